"""A dialog of typed values, which stays open until they make sense."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from rich.text import Text
from textual.app import ComposeResult
from textual.binding import Binding
from textual.containers import Horizontal, VerticalScroll
from textual.widgets import Input, Label, Static, TextArea

from wadl_field.errors import WadlError
from wadl_field.tui.dialogs.basic import Answer, Dialog, buttons
from wadl_field.tui.text import one_line, plain
from wadl_field.tui.widgets.choice import Choice


@dataclass(frozen=True)
class FormField:
    """One value that a form asks for: typed on a line, typed on several, or chosen."""

    name: str
    label: str
    value: str = ""
    hint: str = ""
    choices: Sequence[str] = ()
    lines: bool = False


class Form(Dialog[Answer]):
    """A dialog of typed values, which stays open until they make sense.

    `read` turns the texts into the answer, or raises a WadlError to be shown in the form. With
    `describe`, the answer is worked out and described as it is typed.
    """

    AUTO_FOCUS = "Input, TextArea, Choice"
    KEYS = "tab next, enter accepts, esc cancels"
    BINDINGS = [
        Binding("enter,ctrl+s", "accept"),
        Binding("up", "app.focus_previous"),
        Binding("down", "app.focus_next"),
    ]

    def __init__(
        self,
        heading: str,
        text: str,
        fields: Sequence[FormField],
        read: Callable[[dict[str, str]], Answer],
        describe: Callable[[Answer], str] | None = None,
    ) -> None:
        super().__init__(heading, text)
        self.fields, self.read, self.describe = fields, read, describe
        self.inputs = {field.name: _input_for(field) for field in fields}
        self.note = Static(classes="note")
        if any(field.lines for field in fields):
            self.KEYS = "ctrl+s accepts, esc cancels"

    def body(self) -> ComposeResult:
        for field in self.fields:
            if field.lines:
                yield self.inputs[field.name]
            else:
                yield Horizontal(Label(Text(field.label)), self.inputs[field.name], classes="row")
        yield VerticalScroll(self.note, classes="notes", can_focus=False)
        yield buttons(accept="OK", cancel="Cancel")

    def _texts(self) -> dict[str, str]:
        return {
            name: (field.text if isinstance(field, TextArea) else field.value).strip()
            for name, field in self.inputs.items()
        }

    def _show_outcome(self, step: Callable[[], str | None]) -> None:
        """Run a step, and show under the fields what it returns, or the error that it raises."""
        with self.app.reporting_errors():
            try:
                text, is_error = step() or "", False
            except WadlError as error:
                text, is_error = f"! {error}", True
            self.note.update(Text(plain(text)))
            self.note.set_class(is_error, "-error")

    def on_input_changed(self) -> None:
        texts = self._texts()
        describe = self.describe if any(texts.values()) else None
        self._show_outcome(lambda: describe(self.read(texts)) if describe else "")

    def action_accept(self) -> None:
        self._show_outcome(lambda: self.action_answer(self.read(self._texts())))


def _input_for(field: FormField) -> Input | TextArea | Choice:
    if field.choices:
        return Choice(field.choices, field.value, field.name)
    if field.lines:
        return TextArea(field.value, placeholder=field.hint, compact=True, show_line_numbers=True)
    return Input(one_line(field.value), placeholder=field.hint, compact=True)
