"""The command `wadl-field export`."""

from pathlib import Path
from typing import Annotated

import typer

from wadl_field.cli import options
from wadl_field.errors import NoPlanError


def export(
    source: Annotated[
        Path,
        typer.Argument(
            metavar="SITE_OR_PLAN",
            help="A plan, or a site, which is planned first unless its saved plan is current.",
        ),
    ],
    formats: Annotated[
        list[str] | None,
        typer.Option("--format", metavar="F", help=f"{options.FORMAT_NAMES} or all. Repeats."),
    ] = None,
    out: Annotated[
        Path | None,
        typer.Option(metavar="DIR", help="Writes DIR/F/. By default, STEM-missions by the file."),
    ] = None,
    settings: options.Overrides = None,
    jobs: options.Jobs = None,
    time_limit_s: options.TimeLimit = None,
    as_json: options.AsJson = False,
) -> None:
    """Write the mission files, by default in every format."""
    from wadl_field.cli.missions import report_export
    from wadl_field.cli.terminal import Terminal
    from wadl_field.project.paths import missions_path
    from wadl_field.project.workflows import export_saved

    typed = [name.strip().lower() for text in formats or () for name in text.split(",")]
    out = out or missions_path(source)
    saved, result = export_saved(source, Terminal(jobs, time_limit_s), settings or (), out, typed)
    report_export(saved.plan, result, out, wanted=typed, saved_at=saved.file, as_json=as_json)
    if result.refused.keys() & typed:
        raise typer.Exit(NoPlanError.exit_status)
