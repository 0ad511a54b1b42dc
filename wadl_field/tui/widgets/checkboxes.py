"""A list of things to tick. Textual's own shows the difference by colour alone."""

from collections.abc import Collection, Mapping

from rich.text import Text
from textual.binding import Binding
from textual.widgets import OptionList

from wadl_field.tui.text import one_line


class CheckboxList(OptionList):
    """A list of values, each under its label with an [x] or a [ ]. Enter accepts its dialog."""

    BINDINGS = [Binding("space", "select"), Binding("a", "all"), Binding("enter", "screen.accept")]

    def __init__(self, labels: Mapping[str, str], ticked: Collection[str]) -> None:
        self.labels, self.ticked = labels, set(ticked)
        super().__init__(*map(self._row, labels), compact=True)

    @property
    def values(self) -> list[str]:
        """The values that are ticked, in the order of the list."""
        return [value for value in self.labels if value in self.ticked]

    def _row(self, value: str) -> Text:
        box = ("[x] ", "bold") if value in self.ticked else "[ ] "
        return Text.assemble(box, one_line(self.labels[value]))

    def on_option_list_option_selected(self, event: OptionList.OptionSelected) -> None:
        event.stop()
        value = list(self.labels)[event.option_index]
        self.ticked ^= {value}
        self.replace_option_prompt_at_index(event.option_index, self._row(value))

    def action_all(self) -> None:
        self.ticked = set() if len(self.values) == len(self.labels) else set(self.labels)
        for index, value in enumerate(self.labels):
            self.replace_option_prompt_at_index(index, self._row(value))
