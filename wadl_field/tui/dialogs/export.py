"""The dialogs of an export: its formats and folder, its warnings, and what was written."""

from collections.abc import Collection, Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from rich.text import Text
from textual.app import ComposeResult
from textual.binding import Binding
from textual.containers import Horizontal, VerticalScroll
from textual.widgets import Input, Label, Static

from exporters import FORMATS
from wadl_field.exporting.export import ExportResult, PreparedExport
from wadl_field.planning import cautions
from wadl_field.planning.plan import Plan
from wadl_field.site.entries import GUESS_WARNING
from wadl_field.tui.dialogs.basic import Dialog, buttons
from wadl_field.tui.text import one_line, plain
from wadl_field.tui.themes import Palette
from wadl_field.tui.widgets.checkboxes import CheckboxList
from wadl_field.wording import count


class ExportChoice(NamedTuple):
    """The formats to export, and the folder as it was typed."""

    formats: list[str]
    folder: str


class ExportDialog(Dialog[ExportChoice]):
    """Asks which formats to export, and to which folder."""

    KEYS = "space ticks, a all or none, enter exports"

    def __init__(
        self, plan: Plan, formats: Collection[str], folder: str, saves: bool, news: Sequence[str]
    ) -> None:
        super().__init__(f"Export {count(len(plan.flights), 'flight')}")
        labels = {name: f"{name:10} {entry.title}" for name, entry in FORMATS.items()}
        self.list = CheckboxList(labels, formats)
        self.folder = Input(folder, compact=True)
        self.note = Static(Text("\n".join([*news, *first_cautions(plan)])), classes="note -caution")
        self.verb = "Save the site and export" if saves else "Export"

    def body(self) -> ComposeResult:
        yield self.list
        yield Horizontal(Label("Folder"), self.folder, classes="row")
        yield self.note
        yield buttons(accept=self.verb, cancel="Cancel")

    def action_accept(self) -> None:
        if self.list.values and self.folder.value.strip():
            self.action_answer(ExportChoice(self.list.values, self.folder.value))
        else:
            self.note.update("! Tick a format with space, and name a folder.")


def first_cautions(plan: Plan) -> Iterator[str]:
    """The two warnings that are reason not to go on at all, short enough for the dialog."""
    if any(warning.startswith(GUESS_WARNING) for warning in plan.site.warnings):
        yield "! The home is only a guess. Move it to where you will really launch."
    if not plan.site.survey.terrain:
        yield "! No terrain file: heights are above take-off, and hills are unknown."


class WarningsDialog(Dialog[str]):
    """Shows every warning of an export while nothing is written yet, and asks to go on."""

    AUTO_FOCUS = "VerticalScroll"
    KEYS = "enter reads on, and at the end exports; esc cancels"
    BINDINGS = [Binding("enter", "read_on")]

    def __init__(self, warnings: Sequence[str]) -> None:
        super().__init__(f"Before you export: {count(len(warnings), 'warning')}")
        self.text = Text("\n\n".join(f"! {plain(warning)}" for warning in warnings))

    def body(self) -> ComposeResult:
        yield VerticalScroll(Static(self.text, classes="note -caution"), classes="prose")
        yield buttons(export="Export", cancel="Cancel")

    def action_read_on(self) -> None:
        """Scroll on, and export only from the end, so that no warning goes unseen."""
        prose = self.query_one(VerticalScroll)
        if prose.scroll_y < prose.max_scroll_y:
            prose.scroll_relative(y=max(prose.size.height - 2, 1), animate=False, immediate=True)
        else:
            self.action_answer("export")


def warnings_of(prepared: PreparedExport) -> list[str]:
    """An export's warnings, except the lack of terrain, which the export dialog has shown."""
    warnings = dict.fromkeys([*prepared.plan.all_warnings, *prepared.warnings])
    others = [warning for warning in warnings if warning != cautions.NO_TERRAIN]
    return sorted(others, key=lambda warning: not warning.startswith(GUESS_WARNING))


def outcome(plan: Plan, result: ExportResult, out: Path, todo: list[str], palette: Palette) -> Text:
    """The report of an export: where it went, what to load, what was refused, and warnings."""
    parts = [Text.assemble("In ", (one_line(out), "bold"))]
    if result.files:
        parts[0].append("\nRead the pilot's notes in a folder before you load its files.")
    warnings = list(dict.fromkeys([*result.warnings, *plan.all_warnings]))
    if warnings:
        parts[0].append(f"\n! {count(len(warnings), 'warning')}, at the end.", palette.caution)
    parts += [Text(line, "bold") for line in todo]
    for name, why in result.refused.items():
        heading = f"! {name} was not written. ", f"bold {palette.danger}"
        parts.append(Text.assemble(heading, plain(why)))
    for name, paths in result.files.items():
        heading = (f"{name}/  {count(len(paths), 'file')}\n", f"bold {palette.good}")
        parts.append(Text.assemble(heading, FORMATS[name].how_to_load if plan.flights else ""))
    parts += [Text(f"! {plain(warning)}", palette.caution) for warning in warnings]
    return Text("\n\n").join(parts)
