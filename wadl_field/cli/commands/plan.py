"""The command `wadl-field plan`."""

from pathlib import Path
from typing import Annotated

import typer

from wadl_field.cautions.ranks import worst_first
from wadl_field.cli import options, output


def plan(
    site_file: options.SiteArgument,
    out: Annotated[
        Path | None,
        typer.Option(metavar="PLAN", help="Where to save. By default, STEM.plan.json by the site."),
    ] = None,
    start_from: Annotated[
        Path | None,
        typer.Option(
            "--from",
            metavar="PLAN",
            help="Keep this plan's grid, and its flights far from an edit.",
        ),
    ] = None,
    force: Annotated[
        bool, typer.Option("--force", help="Plan it all again although some of it was flown.")
    ] = False,
    settings: options.Overrides = None,
    jobs: options.Jobs = None,
    time_limit_s: options.TimeLimit = None,
    as_json: options.AsJson = False,
) -> None:
    """Plan the flights of a site and save them."""
    from wadl_field.cli import summary
    from wadl_field.cli.terminal import Terminal
    from wadl_field.project.workflows import plan_and_save

    front = Terminal(jobs, time_limit_s)
    saved = plan_and_save(
        site_file, front, settings or (), out=out, start_from=start_from, force=force
    )
    warnings = worst_first(saved.warnings + saved.plan.all_warnings)
    if as_json:
        extra = {"plan": str(saved.file), "interrupted": front.interrupted, "warnings": warnings}
        output.say_json(summary.plan_json(saved.plan) | extra)
    else:
        summary.show_plan(saved.plan)
        output.suggest("Saved. To write the missions", "export", saved.file)
    output.warn_by_urgency(warnings)
    front.exit_if_interrupted()
