"""`wadl-field plan`"""

from functools import partial
from pathlib import Path
from typing import Annotated

import typer

from wadl_field.cli import options, output


def plan(
    site_file: options.SiteFile,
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
    settings: options.Settings = None,
    jobs: options.Jobs = None,
    time_limit_s: options.TimeLimit = None,
    as_json: options.AsJson = False,
) -> None:
    """Plan the flights of a site and save them."""
    from wadl_field.cli import record, saving, summary
    from wadl_field.cli.reading import read_site
    from wadl_field.cli.running import run_planner
    from wadl_field.planning.pipeline import plan_site
    from wadl_field.planning.planfile import load_plan, plan_path

    site = read_site(site_file, settings)
    target = out or plan_path(site_file)
    with saving.taking_turns(target):
        previous = load_plan(start_from) if start_from else None
        saving.check_target(target)
        if not force:
            record.refuse_if_flown(target, site_file)
        passed_over = [
            f"{path} records flights that were flown. This plan covers that ground again."
            for path in sorted({plan_path(site_file), start_from or target, target})
            if record.records_flown(path)
        ]

        outcome = run_planner(
            partial(plan_site, site, jobs=jobs, previous=previous, time_limit_s=time_limit_s)
        )
        if not force:
            record.refuse_if_flown(target, site_file)  # a recall may have been recorded meanwhile
        saving.save(outcome, target)

    warnings = passed_over + outcome.plan.all_warnings
    if as_json:
        extra = {"plan": str(target), "interrupted": outcome.interrupted, "warnings": warnings}
        output.say_json(summary.plan_json(outcome.plan) | extra)
    else:
        summary.show_plan(outcome.plan)
        output.suggest("Saved. To write the missions", "export", target)
    output.warn(warnings)
    outcome.exit_if_interrupted()
