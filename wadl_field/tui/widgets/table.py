"""A list whose keys belong to the panel around it."""

from collections.abc import Sequence

from rich.text import Text
from textual.widgets import OptionList


class Rows(OptionList, can_focus=False):
    def __init__(self) -> None:
        super().__init__(compact=True)
        self.rows: Sequence[Text] = ()

    def show(self, rows: Sequence[Text], highlighted: int | None) -> None:
        if rows != self.rows:
            self.rows = rows
            self.set_options(rows)
        self.highlighted = highlighted
