"""The dialogs of an export: its formats and folder, its warnings, and what was written."""

from collections.abc import Collection, Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from rich.text import Text
from textual.app import ComposeResult
from textual.binding import Binding
from textual.containers import Horizontal
from textual.widgets import Input, Label, Static

from exporters import FORMATS
from exporters.wording import BEFORE_LAUNCH, GOOD_TO_KNOW, SET_RETURN_HEIGHT
from wadl_field.cautions.ranks import by_urgency
from wadl_field.exporting.export import ExportResult, PreparedExport
from wadl_field.exporting.return_heights import return_height_notes
from wadl_field.planning import cautions
from wadl_field.planning.plan import Plan
from wadl_field.site.entries import GUESS_WARNING
from wadl_field.tui.dialogs.basic import Dialog, buttons
from wadl_field.tui.dialogs.sections import HeadedList, SectionsNotice
from wadl_field.tui.text import one_line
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


class WarningsDialog(SectionsNotice):
    """Shows what must be done before launch while nothing is written yet, and asks to go on."""

    KEYS = "enter exports, esc cancels"
    MORE_KEYS = "more below: enter reads on, esc cancels"
    LAST_ANSWER = "export"
    # It exports only from the end, so that no warning goes unseen.
    BINDINGS = [Binding("enter", "read_on")]

    def __init__(self, warnings: Sequence[str]) -> None:
        super().__init__("Before you export", [HeadedList(BEFORE_LAUNCH, warnings, "pressing")])

    def button_row(self) -> Horizontal:
        return buttons(export="Export", cancel="Cancel")


def to_read_first(prepared: PreparedExport) -> list[str]:
    """An export's pressing warnings. None if the export dialog has told of the only one."""
    pressing = by_urgency([*prepared.plan.all_warnings, *prepared.warnings]).before_launch
    return [] if pressing == [cautions.NO_TERRAIN] else pressing


def export_report(
    plan: Plan, result: ExportResult, out: Path, todo: Sequence[str], read: Collection[str]
) -> SectionsNotice:
    """Where an export went, what to load, what was refused, and the warnings not yet `read`."""
    text = Text.assemble("In ", (one_line(out), "bold"))
    if result.files:
        text.append("\nRead the pilot's notes in a folder before you load its files.")
    read = {*read, cautions.NO_TERRAIN}  # the export dialog has told of that
    warnings = by_urgency(w for w in (*result.warnings, *plan.all_warnings) if w not in read)
    refused = [f"{name} was not written. {why}" for name, why in result.refused.items()]
    written = [
        f"{name}/  {count(len(paths), 'file')}"
        + f"\n{FORMATS[name].how_to_load}" * bool(plan.flights)
        for name, paths in result.files.items()
    ]
    sections = [
        HeadedList(BEFORE_LAUNCH, [*todo, *warnings.before_launch], "pressing"),
        HeadedList("Not written", refused),
        HeadedList(SET_RETURN_HEIGHT, return_height_notes(plan) if written else []),
        HeadedList("Written", written, "good"),
        HeadedList(GOOD_TO_KNOW, warnings.good_to_know),
    ]
    return SectionsNotice(
        "Exported" if written else "Nothing was exported", sections, text, error=not written
    )
