"""`wadl-field export`"""

from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from wadl_field.cli import options, output
from wadl_field.errors import InputError, NoPlanError, StoppedError, WriteError

if TYPE_CHECKING:
    from wadl_field.planning.plan import Plan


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
    settings: options.Settings = None,
    jobs: options.Jobs = None,
    time_limit_s: options.TimeLimit = None,
    as_json: options.AsJson = False,
) -> None:
    """Write the mission files, by default in every format."""
    from wadl_field.cli import missions, record, saving
    from wadl_field.cli.reading import stale_warnings
    from wadl_field.exporting.export import export_plan, format_names
    from wadl_field.planning.planfile import is_plan_file, load_plan, missions_path

    typed = [name.strip().lower() for text in formats or () for name in text.split(",")]
    names = format_names(typed)
    out = out or missions_path(source)
    saving.check_writable(out)
    with saving.taking_turns(source):
        if is_plan_file(source):
            saved = load_plan(source)
            cautions = list(stale_warnings(saved, source))
            plan, saved_at = with_settings(saved, source, settings or []), source
        else:
            plan, saved_at, cautions = current_plan(source, settings or [], out, jobs, time_limit_s)

        cautions += record.waiting_warnings(plan, saved_at)
        result = export_plan(plan, out, names, saved_at)
    result.warnings += cautions
    missions.report_export(plan, result, out, wanted=typed, saved_at=saved_at, as_json=as_json)
    if result.refused.keys() & typed:
        raise typer.Exit(NoPlanError.exit_status)


def with_settings(plan: "Plan", path: Path, settings: list[str]) -> "Plan":
    """A saved plan, with any settings that leave its flights as they are."""
    from wadl_field.site.load import with_overrides

    if not settings:
        return plan
    site = with_overrides(plan.site, settings)
    orders = site.mission.model_copy(update={"descend_to_m": plan.site.mission.descend_to_m})
    if plan.site.model_copy(update={"mission": orders}).digest() != site.digest():
        replan = output.command_line("replan", path, *(w for s in settings for w in ("--set", s)))
        raise InputError(f"That would change the flights in {path}. First run: {replan}")
    return plan.model_copy(update={"site": site})


def current_plan(
    site_file: Path, settings: list[str], out: Path, jobs: int | None, time_limit_s: float | None
) -> tuple["Plan", Path, list[str]]:
    """The site's saved plan or else a new one, its path, and warnings.

    A new plan is saved too: a recall will need it.
    """
    from wadl_field.cli import record, saving
    from wadl_field.cli.reading import unasked_changes
    from wadl_field.cli.running import run_planner
    from wadl_field.planning.pipeline import plan_site
    from wadl_field.planning.planfile import is_current, plan_path
    from wadl_field.site.changes import changes
    from wadl_field.site.load import load_site

    site, path = load_site(site_file, settings), plan_path(site_file)
    try:
        saving.check_writable(path.parent)
    except WriteError:
        if not record.records_flown(path):
            path = out / path.name
            output.note(f"The site's folder is read-only, so its plan goes in {path}.")
    saved = saving.readable_plan(path) if path.exists() else None
    if saved and is_current(saved, site):
        output.note(f"Using the saved plan {path}.")
        return saved.model_copy(update={"site": site}), path, []  # with today's warnings
    record.refuse_if_flown(path, site_file)
    saving.check_target(path)
    cautions = []
    if saved:
        found = output.listed(changes(saved.site, site))
        output.note(f"The site differs from {path}, so it is planned anew.{found}")
        if unasked := unasked_changes(saved, site, settings):
            cautions.append(
                f"These missions do NOT have the settings of the plan that was saved before:"
                f"{output.listed(unasked)}\nIf you gave those with --set, do not fly these. Plan "
                f"with that --set again, then export the plan file {path} and not the site."
            )
    outcome = run_planner(partial(plan_site, site, jobs=jobs, time_limit_s=time_limit_s))
    record.refuse_if_flown(path, site_file)  # a recall may have been recorded meanwhile
    saving.save(outcome, path)
    if outcome.interrupted:
        raise StoppedError("Nothing was exported. Run the same command to export that plan.")
    return outcome.plan, path, cautions
