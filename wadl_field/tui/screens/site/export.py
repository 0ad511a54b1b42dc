"""Exporting the open site's plan, from the first dialog to the report of what was written."""

import asyncio
from collections.abc import Callable
from typing import TypeVar

from exporters import FORMATS
from wadl_field.errors import InputError
from wadl_field.planning.plan import Plan
from wadl_field.tui import reports
from wadl_field.tui.dialogs.basic import Notice
from wadl_field.tui.dialogs.export import ExportDialog, WarningsDialog, outcome, warnings_of
from wadl_field.tui.dialogs.files import typed_path
from wadl_field.tui.screens.site.file_sync import FileSync
from wadl_field.tui.screens.site.layout import SiteLayout

Result = TypeVar("Result")


class NotReadyError(InputError):
    """There is no plan that may be exported just now."""

    title = "Cannot export yet"


def _exportable_plan(screen: SiteLayout, files: FileSync) -> Plan:
    """The plan for the site as its files now have it, or an error that says what to do first."""
    site = files.checked_site()
    if screen.state.run:
        text = "Planning is under way. Let it end, or stop it with Escape, then export."
    elif screen.workspace.plan is None:
        text = "There is no plan to export yet. Press r to plan."
    elif plan := screen.workspace.project.current_plan(site):
        return plan
    else:
        text = "The plan is stale: the site was edited after it was made. Press r to plan again"
        text += ", or u to undo the edit." if screen.check_action("undo", ()) else "."
    raise NotReadyError(text)


async def export(screen: SiteLayout, files: FileSync) -> None:
    """Ask what to export and show its warnings, then save the site and write the missions."""
    app, workspace, preferences = screen.app, screen.workspace, screen.app.preferences
    formats = [name for name in preferences.formats if name in FORMATS] or list(FORMATS)
    folder = preferences.export_folder(workspace.path)
    dialog = ExportDialog(_exportable_plan(screen, files), formats, folder, workspace.unsaved)
    if not (choice := await dialog.ask()):
        return
    plan = _exportable_plan(screen, files)
    prepared = await _in_thread(screen, workspace.project.prepare_export, plan, choice.formats)
    warnings = warnings_of(prepared)
    if warnings and not await WarningsDialog(warnings).ask():
        return
    if workspace.unsaved and not await files.save():
        return
    preferences.folders[str(workspace.path)], preferences.formats = choice.folder, choice.formats
    preferences.save(app.state_folder)
    if _exportable_plan(screen, files) != plan:
        raise NotReadyError("Another program changed the plan just now. Press x to export that.")
    out = typed_path(choice.folder, workspace.path.parent)
    todo = reports.files_to_change(workspace.plans.reloads, "Load again")
    result = await _in_thread(screen, workspace.project.write_export, prepared, out)
    await asyncio.to_thread(workspace.plans.refresh_reloads)
    screen.redraw()
    heading = "Exported" if result.files else "Nothing was exported"
    text = outcome(plan, result, out, todo, app.palette)
    app.push_screen(Notice(heading, text, error=not result.files))


async def _in_thread(screen: SiteLayout, job: Callable[..., Result], *arguments: object) -> Result:
    """Run a slow step of the export on a thread, and say so meanwhile."""
    screen.say("Exporting...")
    try:
        return await asyncio.to_thread(job, *arguments)
    finally:
        screen.say("")
