"""A dialog of typed values, which stays open until they make sense."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from rich.text import Text
from textual.app import ComposeResult
from textual.binding import Binding
from textual.containers import Horizontal, VerticalScroll
from textual.widgets import Button, Input, Label, Static, TextArea

from wadl_field.errors import WadlError
from wadl_field.tui.screens.dialogs import Answer, Dialog, buttons
from wadl_field.tui.text import one_line, plain
from wadl_field.tui.widgets.choice import Choice


@dataclass(frozen=True)
class Blank:
    name: str
    label: str
    value: str = ""
    hint: str = ""
    choices: Sequence[str] = ()
    lines: bool = False


class Form(Dialog[Answer]):
    """`read` turns the texts into the answer, or raises a WadlError to be shown in the form.

    With `describe`, the answer is worked out and described as it is typed.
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
        blanks: Sequence[Blank],
        read: Callable[[dict[str, str]], Answer],
        describe: Callable[[Answer], str] | None = None,
    ) -> None:
        super().__init__(heading)
        self.text, self.blanks, self.read, self.describe = plain(text), blanks, read, describe
        self.fields = {blank.name: _field(blank) for blank in blanks}
        self.note = Static(classes="note")
        if any(blank.lines for blank in blanks):
            self.KEYS = "ctrl+s accepts, esc cancels"

    def body(self) -> ComposeResult:
        if self.text:
            yield Static(Text(self.text), classes="prose")
        for blank in self.blanks:
            if blank.lines:
                yield self.fields[blank.name]
            else:
                yield Horizontal(Label(Text(blank.label)), self.fields[blank.name], classes="row")
        yield VerticalScroll(self.note, classes="notes", can_focus=False)
        yield buttons(accept="OK", cancel="Cancel")

    def _texts(self) -> dict[str, str]:
        return {
            name: (field.text if isinstance(field, TextArea) else field.value).strip()
            for name, field in self.fields.items()
        }

    def _say(self, text: str, error: bool = False) -> None:
        self.note.update(Text(f"! {plain(text)}" if error else plain(text)))
        self.note.set_class(error, "-error")

    def on_input_changed(self) -> None:
        self._say("")
        if self.describe and any(self._texts().values()):
            with self.app.reporting():
                try:
                    self._say(self.describe(self.read(self._texts())))
                except WadlError as error:
                    self._say(str(error), error=True)

    def action_accept(self) -> None:
        with self.app.reporting():
            try:
                self.action_answer(self.read(self._texts()))
            except WadlError as error:
                self._say(str(error), error=True)

    def on_input_submitted(self) -> None:
        self.action_accept()

    def on_button_pressed(self, event: Button.Pressed) -> None:
        if event.button.id == "accept":
            self.action_accept()
        else:
            self.action_answer(None)


def _field(blank: Blank) -> Input | TextArea | Choice:
    if blank.choices:
        return Choice(blank.choices, blank.value, blank.name)
    if blank.lines:
        return TextArea(blank.value, placeholder=blank.hint, compact=True, show_line_numbers=True)
    return Input(one_line(blank.value), placeholder=blank.hint, compact=True)
