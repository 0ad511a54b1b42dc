"""The rows of a form."""

from dataclasses import dataclass

from rich.text import Text
from textual.binding import Binding
from textual.containers import VerticalScroll
from textual.message import Message
from textual.reactive import reactive
from textual.widget import Widget

from wadl_field.tui.text import cell, clip_name


class FieldRows(VerticalScroll, can_focus=False, inherit_bindings=False):
    """A scrolling list of fields. It leaves the focus and the arrow keys to them."""

    def on_resize(self) -> None:
        """Keep the field in view, as a note on it may just have taken some of the room."""
        if (field := self.screen.focused) and self in field.ancestors:
            field.scroll_visible(animate=False, immediate=True)


class DialogField(Widget, can_focus=True):
    """A field whose value is changed in a dialog, on Enter, Space or a click."""

    DEFAULT_CSS = """
    DialogField { width: 1fr; height: 1; background: $panel; }
    DialogField:focus { background: $field-focus; text-style: bold; }
    DialogField.-wrong { color: $error; text-style: bold underline; }
    """
    BINDINGS = [Binding("enter", "open", "Change"), Binding("space", "open", show=False)]
    value = reactive("")

    @dataclass
    class Opened(Message):
        """The operator asked for a field's dialog."""

        field: "DialogField"

    def __init__(self, value: str, name: str) -> None:
        super().__init__(name=name)
        self.value = value

    def render(self) -> Text:
        room = max(self.size.width - len(" ..."), 1)
        return Text(f"{cell(clip_name(self.value, room), room)} ...")

    def action_open(self) -> None:
        self.post_message(self.Opened(self))

    def on_click(self) -> None:
        self.action_open()
