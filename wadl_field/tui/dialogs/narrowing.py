"""A dialog with a list that narrows as one types."""

from textual.app import ComposeResult
from textual.binding import Binding
from textual.widgets import Input, OptionList, Static

from wadl_field.tui.dialogs.basic import Answer, Dialog


class NarrowingList(Dialog[Answer]):
    """A line of news, a field that keeps the focus, and a list that the arrows move through."""

    AUTO_FOCUS = "Input"
    BINDINGS = [Binding("up", "move(-1)"), Binding("down", "move(1)")]

    def __init__(self, heading: str, hint: str) -> None:
        super().__init__(heading)
        self.place = Static(classes="place")
        self.typed = Input(placeholder=hint, compact=True)
        self.list = OptionList(compact=True, classes="files")
        self.list.can_focus = False

    def body(self) -> ComposeResult:
        yield from (self.place, self.typed, self.list)

    def choose(self, index: int | None) -> None:
        """Act on the row that was chosen, or on Enter while the list is empty."""
        raise NotImplementedError

    def action_move(self, step: int) -> None:
        if self.list.highlighted is not None:
            self.list.highlighted = (self.list.highlighted + step) % self.list.option_count

    def action_accept(self) -> None:
        self.choose(self.list.highlighted)

    def on_option_list_option_selected(self, event: OptionList.OptionSelected) -> None:
        self.choose(event.option_index)
