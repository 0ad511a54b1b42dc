"""Exporting the open site's plan, from the first dialog to the report of what was written."""

import asyncio
from collections.abc import Callable
from typing import TypeVar

from exporters import FORMATS
from wadl_field.errors import InputError
from wadl_field.planning.new_wind import in_wind
from wadl_field.planning.plan import Plan
from wadl_field.planning.wind_check import describe_wind
from wadl_field.site.settings import Wind
from wadl_field.tui import reports
from wadl_field.tui.dialogs.basic import Question
from wadl_field.tui.dialogs.export import ExportDialog, WarningsDialog, export_report, to_read_first
from wadl_field.tui.dialogs.files import typed_path
from wadl_field.tui.panels.warning_words import unfit_warning
from wadl_field.tui.screens.site.file_sync import FileSync
from wadl_field.tui.screens.site.layout import SiteLayout
from wadl_field.tui.state.plan_history import PlanVersion

Result = TypeVar("Result")


class NotReadyError(InputError):
    """There is no plan that may be exported just now."""

    title = "Cannot export yet"


def _exportable_plan(screen: SiteLayout, files: FileSync) -> Plan:
    """The plan for the site as its files now have it, or an error that says what to do first.

    After a change of wind alone it is still the plan for the old wind, and all its flights fit.
    """
    site, workspace = files.checked_site(), screen.workspace
    if screen.state.run:
        text = "Planning is under way. Let it end, or stop it with Escape, then export."
    elif workspace.plan is None:
        text = "There is no plan to export yet. Press r to plan."
    elif refusal := workspace.wind_refusal or unfit_warning(workspace):
        text = refusal
    elif workspace.wind_changed and workspace.project.marks:
        text = "The wind has changed, and flights are marked. Press r to plan what is left."
    elif plan := workspace.project.current_plan(
        site.model_copy(update={"wind": workspace.plan.site.wind})
    ):
        return plan
    else:
        text = "The plan is stale: the site was edited after it was made. Press r to plan again"
        text += ", or u to undo the edit." if screen.check_action("undo", ()) else "."
    raise NotReadyError(text)


def _wind_words(wind: Wind | None) -> str:
    return f"in {describe_wind(wind)}" if wind else "with no wind"


async def _wind_is_meant(screen: SiteLayout, plan: Plan) -> bool:
    """Whether to export for the site's wind. The plan's own may be the newer, from a `--set`."""
    workspace = screen.workspace
    if not (plan.site.wind and workspace.wind_changed and workspace.wind == workspace.opening_wind):
        return True
    text = (
        f"{reports.planned_wind(plan)} The site file says otherwise, so this export and any "
        f"recall would be for flying {_wind_words(workspace.wind)}."
    )
    question = Question("Which wind?", text, c="Cancel, to set the wind", s="Use the site's")
    return await question.ask() == "s"


async def export(screen: SiteLayout, files: FileSync) -> None:
    """Ask what to export and show its warnings, then save the site and write the missions."""
    app, workspace, preferences = screen.app, screen.workspace, screen.app.preferences
    formats = [name for name in preferences.formats if name in FORMATS] or list(FORMATS)
    folder = preferences.export_folder(workspace.path)
    plan = _exportable_plan(screen, files)
    if not await _wind_is_meant(screen, plan):
        return
    fits = f"{reports.planned_wind(plan)} Every flight still fits {_wind_words(workspace.wind)}."
    news = [fits] * workspace.wind_changed
    if not (choice := await ExportDialog(plan, formats, folder, workspace.unsaved, news).ask()):
        return
    preferences.formats = choice.formats  # also if a warning now sends the operator back
    preferences.save(app.state_folder)
    plan = checked = _exportable_plan(screen, files)
    wind = workspace.wind
    if workspace.wind_changed:
        plan = await _in_thread(screen, in_wind, plan, wind)
    prepared = await _in_thread(
        screen,
        workspace.project.prepare_export,
        plan,
        choice.formats,
        screen.state.ground.sources(),
    )
    warnings = to_read_first(prepared)
    if warnings and not await WarningsDialog(warnings).ask():
        return
    if workspace.unsaved and not await files.save():
        return
    preferences.folders[str(workspace.path)] = choice.folder
    preferences.save(app.state_folder)
    if (_exportable_plan(screen, files), workspace.wind) != (checked, wind):
        raise NotReadyError("The plan or the wind changed just now. Press x to export that.")
    if workspace.wind_changed:  # a recall must start from the plan that the missions came from
        await _in_thread(screen, workspace.plans.adopt, PlanVersion(plan, workspace.draft))
    out = typed_path(choice.folder, workspace.path.parent)
    todo = reports.files_to_change(workspace.plans.reloads, "Load")
    result = await _in_thread(screen, workspace.project.write_export, prepared, out)
    await asyncio.to_thread(workspace.plans.refresh_reloads)
    screen.redraw()
    app.push_screen(export_report(prepared.plan, result, out, todo, warnings))


async def _in_thread(screen: SiteLayout, job: Callable[..., Result], *arguments: object) -> Result:
    """Run a slow step of the export on a thread, and say so meanwhile."""
    screen.say("Exporting...")
    try:
        return await asyncio.to_thread(job, *arguments)
    finally:
        screen.say("")
