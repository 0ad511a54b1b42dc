"""Exporting: choosing formats and a folder, then what was written and what to do with it."""

import asyncio
from collections.abc import Callable, Collection, Iterator, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple, TypeVar

from rich.text import Text
from textual.app import ComposeResult
from textual.binding import Binding
from textual.containers import Horizontal, VerticalScroll
from textual.widgets import Button, Input, Label, Static

from exporters import FORMATS
from wadl_field.errors import InputError
from wadl_field.exporting.export import ExportResult, PreparedExport
from wadl_field.planning import cautions
from wadl_field.planning.plan import Plan
from wadl_field.site.entries import GUESS_WARNING
from wadl_field.tui import reports
from wadl_field.tui.dialogs.basic import Dialog, Notice, buttons
from wadl_field.tui.dialogs.files import typed_path
from wadl_field.tui.text import one_line, plain
from wadl_field.tui.themes import Palette
from wadl_field.tui.widgets.checkboxes import CheckboxList
from wadl_field.wording import count

if TYPE_CHECKING:
    from wadl_field.tui.screens.site.screen import SiteScreen

Result = TypeVar("Result")

GUESSED_HOME = "! The home is only a guess. Move it to where you will really launch."
NO_TERRAIN = "! No terrain file: heights are above take-off, and hills are unknown."


class NotReadyError(InputError):
    title = "Cannot export yet"


class ExportChoice(NamedTuple):
    formats: list[str]
    folder: str


class ExportDialog(Dialog[ExportChoice]):
    KEYS = "space ticks, a all or none, enter exports"

    def __init__(self, plan: Plan, formats: Collection[str], folder: str, saves: bool) -> None:
        super().__init__(f"Export {count(len(plan.flights), 'flight')}")
        self.list = CheckboxList(
            {name: f"{name:10} {f.title}" for name, f in FORMATS.items()}, formats
        )
        self.folder = Input(folder, compact=True)
        self.note = Static(Text("\n".join(first_cautions(plan))), classes="note -caution")
        self.verb = "Save the site and export" if saves else "Export"

    def body(self) -> ComposeResult:
        yield self.list
        yield Horizontal(Label("Folder"), self.folder, classes="row")
        yield self.note
        yield buttons(accept=self.verb, cancel="Cancel")

    def _accept(self) -> None:
        if self.list.values and self.folder.value.strip():
            self.action_answer(ExportChoice(self.list.values, self.folder.value))
        else:
            self.note.update("! Tick a format with space, and name a folder.")

    def on_checkbox_list_accepted(self) -> None:
        self._accept()

    def on_input_submitted(self) -> None:
        self._accept()

    def on_button_pressed(self, event: Button.Pressed) -> None:
        if event.button.id == "accept":
            self._accept()
        else:
            self.action_answer(None)


def first_cautions(plan: Plan) -> Iterator[str]:
    """The two warnings that are reason not to go on at all, short enough for the dialog."""
    if any(warning.startswith(GUESS_WARNING) for warning in plan.site.warnings):
        yield GUESSED_HOME
    if not plan.site.survey.terrain:
        yield NO_TERRAIN


class WarningsDialog(Dialog[bool]):
    """Every warning of an export, while nothing has been written yet."""

    AUTO_FOCUS = "VerticalScroll"
    KEYS = "enter reads on, and at the end exports; esc cancels"
    BINDINGS = [Binding("enter", "read_on")]

    def __init__(self, warnings: Sequence[str]) -> None:
        super().__init__(f"Before you export: {count(len(warnings), 'warning')}")
        self.text = Text("\n\n".join(f"! {plain(warning)}" for warning in warnings))

    def body(self) -> ComposeResult:
        yield VerticalScroll(Static(self.text, classes="note -caution"), classes="prose")
        yield buttons(accept="Export", cancel="Cancel")

    def action_read_on(self) -> None:
        """On a small screen, so that no warning stays below the fold."""
        page = self.query_one(VerticalScroll)
        if page.scroll_y < page.max_scroll_y:
            page.scroll_relative(y=max(page.size.height - 2, 1), animate=False, immediate=True)
        else:
            self.action_answer(True)

    def on_button_pressed(self, event: Button.Pressed) -> None:
        self.action_answer(event.button.id == "accept")


def warnings_of(prepared: PreparedExport) -> list[str]:
    """Less the lack of terrain, which the export dialog has shown."""
    warnings = dict.fromkeys([*prepared.plan.all_warnings, *prepared.warnings])
    others = [warning for warning in warnings if warning != cautions.NO_TERRAIN]
    return sorted(others, key=lambda warning: not warning.startswith(GUESS_WARNING))


def exportable(page: "SiteScreen") -> Plan:
    workspace = page.workspace
    site = page.checked_site()
    if page.planning.running:
        raise NotReadyError(
            "Planning is under way. Let it end, or stop it with Escape, then export."
        )
    if workspace.plan is None:
        raise NotReadyError("There is no plan to export yet. Press r to plan.")
    if not (plan := workspace.project.current_plan(site)):
        undo = ", or u to undo the edit" if page.check_action("undo", ()) else ""
        raise NotReadyError(
            "The plan is stale: the site was edited after it was made. "
            f"Press r to plan again{undo}."
        )
    return plan


async def export(page: "SiteScreen") -> None:
    app, workspace = page.app, page.workspace
    formats = [name for name in app.preferences.formats if name in FORMATS] or list(FORMATS)
    folder = app.preferences.export_folder(workspace.path)
    order = await app.push_screen_wait(
        ExportDialog(exportable(page), formats, folder, workspace.unsaved)
    )
    if not order:
        return
    plan = exportable(page)
    prepared = await while_busy(page, workspace.project.prepare_export, plan, order.formats)
    if (warnings := warnings_of(prepared)) and not await app.push_screen_wait(
        WarningsDialog(warnings)
    ):
        return
    if workspace.unsaved and not await page.files.save():
        return
    app.preferences.folders[str(workspace.path)], app.preferences.formats = (
        order.folder,
        order.formats,
    )
    app.save_preferences()
    if exportable(page) != plan:
        raise NotReadyError("Another program changed the plan just now. Press x to export that.")
    out = typed_path(order.folder, workspace.path.parent)
    to_do = reports.files_to_change(workspace.plans.reloads, "Load again")
    result = await while_busy(page, workspace.project.write_export, prepared, out)
    await asyncio.to_thread(workspace.plans.refresh_reloads)
    page.redraw()
    heading = "Exported" if result.files else "Nothing was exported"
    text = outcome(plan, result, out, to_do, app.palette)
    app.push_screen(Notice(heading, text, error=not result.files))


async def while_busy(page: "SiteScreen", job: Callable[..., Result], *arguments: object) -> Result:
    page.say("Exporting...")
    try:
        return await asyncio.to_thread(job, *arguments)
    finally:
        page.say("")


def outcome(
    plan: Plan, result: ExportResult, out: Path, to_do: list[str], palette: Palette
) -> Text:
    parts = [Text.assemble("In ", (one_line(out), "bold"))]
    if result.files:
        parts[0].append("\nRead the pilot's notes in a folder before you load its files.")
    warnings = list(dict.fromkeys([*result.warnings, *plan.all_warnings]))
    if warnings:
        parts[0].append(f"\n! {count(len(warnings), 'warning')}, at the end.", palette.caution)
    parts += [Text(line, "bold") for line in to_do]
    for name, why in result.refused.items():
        parts.append(
            Text.assemble((f"! {name} was not written. ", f"bold {palette.danger}"), plain(why))
        )
    for name, paths in result.files.items():
        heading = (f"{name}/  {count(len(paths), 'file')}\n", f"bold {palette.good}")
        parts.append(Text.assemble(heading, FORMATS[name].how_to_load if plan.flights else ""))
    for warning in warnings:
        parts.append(Text(f"! {plain(warning)}", palette.caution))
    return Text("\n\n").join(parts)
