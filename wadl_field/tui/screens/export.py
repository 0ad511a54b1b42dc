"""Exporting: choosing formats and a folder, then what was written and what to do with it."""

import asyncio
from collections.abc import Collection
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from rich.text import Text
from textual.app import ComposeResult
from textual.containers import Horizontal
from textual.widgets import Button, Input, Label, Static

from exporters import FORMATS
from wadl_field.errors import InputError
from wadl_field.exporting import ExportResult, export_plan
from wadl_field.planning.plan import Plan
from wadl_field.tui import reports
from wadl_field.tui.screens.dialogs import Dialog, Notice, buttons
from wadl_field.tui.screens.files import typed_path
from wadl_field.tui.text import count, one_line, plain
from wadl_field.tui.themes import Inks
from wadl_field.tui.widgets.ticks import TickList

if TYPE_CHECKING:
    from wadl_field.tui.screens.site import SiteScreen

NO_TERRAIN = "! No terrain file: heights are above take-off, and hills are unknown."


class NotReadyError(InputError):
    title = "Cannot export yet"


class Order(NamedTuple):
    formats: list[str]
    folder: str


class ExportDialog(Dialog[Order]):
    KEYS = "space ticks, a all or none, enter exports"

    def __init__(self, plan: Plan, formats: Collection[str], folder: str, saves: bool) -> None:
        super().__init__(f"Export {count(len(plan.flights), 'flight')}")
        self.list = TickList({name: f"{name:10} {f.title}" for name, f in FORMATS.items()}, formats)
        self.folder = Input(folder, compact=True)
        self.caution = "" if plan.site.survey.terrain else NO_TERRAIN
        self.note = Static(self.caution, classes="note -caution")
        self.verb = "Save the site and export" if saves else "Export"

    def body(self) -> ComposeResult:
        yield self.list
        yield Horizontal(Label("Folder"), self.folder, classes="row")
        yield self.note
        yield buttons(accept=self.verb, cancel="Cancel")

    def _accept(self) -> None:
        if self.list.values and self.folder.value.strip():
            self.action_answer(Order(self.list.values, self.folder.value))
        else:
            self.note.update("! Tick a format with space, and name a folder.")

    def on_tick_list_accepted(self) -> None:
        self._accept()

    def on_input_submitted(self) -> None:
        self._accept()

    def on_button_pressed(self, event: Button.Pressed) -> None:
        if event.button.id == "accept":
            self._accept()
        else:
            self.action_answer(None)


def exportable(page: "SiteScreen") -> Plan:
    work = page.work
    page.sound_site()
    if page.planning.running:
        raise NotReadyError(
            "Planning is under way. Let it end, or stop it with Escape, then export."
        )
    if work.plan is None:
        raise NotReadyError("There is no plan to export yet. Press r to plan.")
    if work.stale:
        undo = ", or u to undo the edit" if page.check_action("undo", ()) else ""
        raise NotReadyError(
            "The plan is stale: the site was edited after it was made. "
            f"Press r to plan again{undo}."
        )
    if work.logbook.marks:
        raise NotReadyError(
            "Flights have been marked since this plan. Press r to plan what is left."
        )
    return work.plan


async def export(page: "SiteScreen") -> None:
    app, work = page.app, page.work
    formats = [name for name in app.preferences.formats if name in FORMATS] or list(FORMATS)
    folder = app.preferences.export_folder(work.path)
    order = await app.push_screen_wait(
        ExportDialog(exportable(page), formats, folder, work.unsaved)
    )
    if not order or (work.unsaved and not await page.keeper.save()):
        return
    app.preferences.folders[str(work.path)], app.preferences.formats = order.folder, order.formats
    app.save_preferences()
    plan, out = exportable(page), typed_path(order.folder, work.path.parent)
    page.say("Exporting...")
    try:
        result = await asyncio.to_thread(export_plan, plan, out, order.formats)
    finally:
        page.say("")
    heading = "Exported" if result.files else "Nothing was exported"
    app.push_screen(Notice(heading, outcome(plan, result, out, app.inks), error=not result.files))


def outcome(plan: Plan, result: ExportResult, out: Path, inks: Inks) -> Text:
    parts = [Text.assemble("In ", (one_line(out), "bold"))]
    if result.files:
        parts[0].append("\nRead the pilot's notes in a folder before you load its files.")
    warnings = list(dict.fromkeys([*result.warnings, *plan.all_warnings]))
    if warnings:
        parts[0].append(f"\n! {count(len(warnings), 'warning')}, at the end.", inks.caution)
    parts += [Text(line, "bold") for line in reports.files_to_change(None, plan)]
    for name, why in result.refused.items():
        parts.append(
            Text.assemble((f"! {name} was not written. ", f"bold {inks.danger}"), plain(why))
        )
    for name, paths in result.files.items():
        heading = (f"{name}/  {count(len(paths), 'file')}\n", f"bold {inks.good}")
        parts.append(Text.assemble(heading, FORMATS[name].how_to_load if plan.flights else ""))
    for warning in warnings:
        parts.append(Text(f"! {plain(warning)}", inks.caution))
    return Text("\n\n").join(parts)
