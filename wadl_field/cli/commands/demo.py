"""The command `wadl-field demo`."""

from pathlib import Path
from typing import Annotated

import typer

from wadl_field.cli import options, output
from wadl_field.errors import InputError


def demo(
    out: Annotated[
        Path, typer.Option(metavar="DIR", help="The folder for the site, its plan and missions.")
    ] = Path("wadl-field-demo"),
    sample: Annotated[
        str, typer.Option(metavar="NAME", help="crozier, mono-lake or marin-ranch.")
    ] = "crozier",
    settings: options.Overrides = None,
    jobs: options.Jobs = None,
    time_limit_s: options.TimeLimit = None,
    as_json: options.AsJson = False,
) -> None:
    """Plan and export a sample site."""
    from sample_sites import SAMPLES
    from wadl_field.cli.commands.export import export
    from wadl_field.project.site_files import copy_sample
    from wadl_field.site.load import load_site

    if sample not in SAMPLES:
        raise InputError(f'There is no sample "{sample}". Choose from {", ".join(SAMPLES)}.')
    load_site(SAMPLES[sample], settings or ())  # a bad --set must leave no folder behind
    site_file = out / SAMPLES[sample].name
    if not copy_sample(SAMPLES[sample], site_file):
        output.note(f"Using your edited {site_file}. Delete it to get the sample back.")

    export(
        site_file, out=out, settings=settings, jobs=jobs, time_limit_s=time_limit_s, as_json=as_json
    )
    if not as_json:
        output.say("The samples' outlines are made up. They are not for flight.")
        output.suggest("To see and edit this one in the app", site_file)
