"""A dialog of typed values, which stays open until they make sense."""

from collections.abc import Awaitable, Callable, Sequence
from dataclasses import dataclass

from rich.text import Text
from textual import events, on
from textual.app import ComposeResult
from textual.binding import Binding
from textual.containers import Horizontal, VerticalScroll
from textual.widget import Widget
from textual.widgets import Input, Label, Static, TextArea

from wadl_field.errors import WadlError
from wadl_field.tui.base import dialog_worker
from wadl_field.tui.dialogs.basic import Answer, Dialog, buttons
from wadl_field.tui.editing.problem_words import problem_text
from wadl_field.tui.text import one_line, plain
from wadl_field.tui.widgets.choice import Choice
from wadl_field.tui.widgets.rows import DialogField, FieldRows


@dataclass(frozen=True)
class FormField:
    """One value that a form asks for: typed on a line or on several, chosen, or picked."""

    name: str
    label: str
    value: str = ""
    hint: str = ""
    choices: Sequence[str] = ()
    lines: bool = False
    when: Callable[[dict[str, str]], bool] | None = None  # whether the other texts call for it
    pick: Callable[[], Awaitable[str | None]] | None = None  # the dialog that gives its value
    help: str = ""  # one line, shown in place of the form's text while the field has the focus


class Form(Dialog[Answer]):
    """A dialog of typed values, which stays open until they make sense.

    `read` turns the texts into the answer, or raises a WadlError to be shown in the form. With
    `describe`, the answer is worked out and described as it is typed. Where `read` does more
    than work it out, `preview` takes the texts in place of both.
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
        preview: Callable[[dict[str, str]], str] | None = None,
    ) -> None:
        super().__init__(heading, text)
        self.fields, self.read = fields, read
        self.preview = (lambda texts: describe(read(texts))) if describe else preview
        self.inputs = {field.name: _input_for(field) for field in fields}
        self.rows = {field.name: _row_for(field, self.inputs[field.name]) for field in fields}
        self.note = Static(classes="note")
        if any(field.lines for field in fields):
            self.KEYS = "ctrl+s accepts, esc cancels"
        elif any(field.choices for field in fields):
            self.KEYS = "tab next, space changes a choice, enter accepts, esc cancels"
        elif len(fields) == 1:
            self.KEYS = "enter accepts, esc cancels"

    def body(self) -> ComposeResult:
        yield FieldRows(*self.rows.values())
        yield VerticalScroll(self.note, classes="notes", can_focus=False)
        yield buttons(accept="OK", cancel="Cancel")

    def on_mount(self) -> None:
        self._show_rows()

    def on_descendant_focus(self, event: events.DescendantFocus) -> None:
        helps: dict[Widget, str] = {self.inputs[f.name]: f.help for f in self.fields if f.help}
        if helps and self.intro:
            text = helps.get(event.widget, self.intro)
            self.query_one(".prose", Static).update(Text(plain(text)))

    @property
    def focus_chain(self) -> list[Widget]:
        """In the form's order. Textual goes by position, which a row just shown has yet to get."""
        return sorted(super().focus_chain, key=self.walk_children(Widget).index)

    def _all_texts(self) -> dict[str, str]:
        return {
            name: (field.text if isinstance(field, TextArea) else field.value).strip()
            for name, field in self.inputs.items()
        }

    def _texts(self) -> dict[str, str]:
        """The texts of the fields that show, by name."""
        return {name: text for name, text in self._all_texts().items() if self.rows[name].display}

    def _show_rows(self) -> None:
        texts = self._all_texts()
        for field in self.fields:
            self.rows[field.name].display = field.when is None or field.when(texts)

    def _show_outcome(self, step: Callable[[], str | None]) -> None:
        """Run a step, and show under the fields what it returns, or the error that it raises."""
        with self.app.reporting_errors():
            try:
                text, is_error = step() or "", False
            except WadlError as error:
                text, is_error = f"! {problem_text(error)}", True
            self.note.update(Text(plain(text)))
            self.note.set_class(is_error, "-error")

    @on(Input.Changed)
    @on(Choice.Changed)
    def _field_changed(self) -> None:
        self._show_rows()
        texts = self._texts()
        preview = self.preview if any(texts.values()) else None
        self._show_outcome(lambda: preview(texts) if preview else "")

    @dialog_worker
    async def on_dialog_field_opened(self, event: DialogField.Opened) -> None:
        pick = next(field.pick for field in self.fields if field.name == event.field.name)
        if pick and (value := await pick()):
            event.field.value = value
            self.focus_next()  # or Enter would pick again
            self._field_changed()

    def action_accept(self) -> None:
        self._show_outcome(lambda: self.action_answer(self.read(self._texts())))


def _row_for(field: FormField, box: Widget) -> Widget:
    return box if field.lines else Horizontal(Label(Text(field.label)), box, classes="row")


def _input_for(field: FormField) -> Input | TextArea | Choice | DialogField:
    if field.pick:
        return DialogField(field.value, field.name)
    if field.choices:
        return Choice(field.choices, field.value, field.name)
    if field.lines:
        return TextArea(field.value, placeholder=field.hint, compact=True, show_line_numbers=True)
    return Input(one_line(field.value), placeholder=field.hint, compact=True)
