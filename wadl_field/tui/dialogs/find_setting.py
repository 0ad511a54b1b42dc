"""Going to a section of the settings, or to one setting by a word of its name."""

from rich.text import Text
from textual import events, on
from textual.widgets import Input

from wadl_field.tui.dialogs.narrowing import NarrowingList
from wadl_field.tui.editing.fields import GROUPS
from wadl_field.tui.text import cell, one_line

NAME_CELLS, MORE_CELLS = 23, 46


class SettingFinder(NarrowingList[str]):
    """A dialog that answers with a setting's name. Until a word is typed, it lists the sections."""

    KEYS = "up and down choose, enter goes there, esc cancels"

    def __init__(self) -> None:
        super().__init__("Find a setting", "Type a word, such as battery, or choose a section")
        self.names: list[str] = []

    @on(events.Mount)
    @on(Input.Changed)
    def _list_matches(self) -> None:
        words = self.typed.value.casefold().split()
        rows = _settings_with(words) if words else _sections()
        self.names = [name for name, _, _ in rows]
        self.list.set_options(
            Text.assemble((cell(title, NAME_CELLS), "bold"), " ", one_line(more, MORE_CELLS))
            for _, title, more in rows
        )
        self.list.highlighted = 0 if rows else None
        self.place.update("" if rows else "No setting has that in its name or its help.")
        self.place.display = not rows

    def choose(self, index: int | None) -> None:
        if index is not None:
            self.action_answer(self.names[index])


def _sections() -> list[tuple[str, str, str]]:
    """Each section's first setting, its heading, and the start of what it holds."""
    return [
        (rows[0].name, heading, ", ".join(row.label.partition(",")[0].lower() for row in rows))
        for heading, rows in GROUPS.items()
    ]


def _settings_with(words: list[str]) -> list[tuple[str, str, str]]:
    """The name, label and section of each setting that has the words, by its label first."""
    found = [
        (row.name, row.label, heading)
        for heading, rows in GROUPS.items()
        for row in rows
        if all(word in f"{row.label} {row.name} {row.help} {heading}".casefold() for word in words)
    ]
    return sorted(found, key=lambda row: not all(word in row[1].casefold() for word in words))
