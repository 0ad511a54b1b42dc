"""The command `wadl-field export`."""

from pathlib import Path
from typing import Annotated

import typer

from wadl_field.cautions.ranks import Caution, Rank, worst_first
from wadl_field.cli import options, output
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
    from wadl_field.cli import summary
    from wadl_field.cli.terminal import Terminal
    from wadl_field.project.paths import missions_path
    from wadl_field.project.workflows import export_saved

    typed = [name.strip().lower() for text in formats or () for name in text.split(",")]
    out = out or missions_path(source)
    front = Terminal(jobs, time_limit_s)
    (plan, file, warnings), result = export_saved(source, front, settings or (), out, typed)
    # A refusal is an error for a format that was named, and a warning for the rest.
    errors = {name: why for name, why in result.refused.items() if name in typed}
    skipped = [
        Caution(f"{name} was skipped. {why}", Rank.ADVICE)
        for name, why in result.refused.items()
        if name not in errors
    ]
    warnings = worst_first([*plan.all_warnings, *warnings, *skipped])
    if as_json:
        files = {name: [str(path) for path in paths] for name, paths in result.files.items()}
        written = {"files": files, "refused": result.refused, "warnings": warnings}
        output.say_json(summary.plan_json(plan) | {"plan": str(file)} | written)
    else:
        summary.show_plan(plan)
        summary.show_files(result, out)
    output.warn_by_urgency(warnings)
    for name, why in errors.items():
        output.note(f"Error: {name} was not written. {why}")
    if errors:
        raise typer.Exit(NoPlanError.exit_status)
