"""Notices, questions and lists to choose from. All text in them is shown as it is."""

from collections.abc import Collection, Mapping
from typing import Any, Generic, TypeVar

from rich.text import Text
from textual import events
from textual.app import ComposeResult
from textual.binding import Binding
from textual.containers import Horizontal, Vertical, VerticalScroll
from textual.content import Content
from textual.screen import ModalScreen
from textual.widgets import Button, OptionList, Static

from wadl_field.errors import NoPlanError, WadlError
from wadl_field.tui.base import BaseApp
from wadl_field.tui.editing.problem_words import with_labels
from wadl_field.tui.text import one_line, plain
from wadl_field.tui.widgets.checkboxes import CheckboxList
from wadl_field.wording import for_app

Answer = TypeVar("Answer")


class Dialog(ModalScreen[Answer | None], Generic[Answer]):
    """A titled box over the screen. Escape closes it with the answer None."""

    app: BaseApp
    KEYS = "esc closes"
    BINDINGS = [
        Binding("escape", "answer(None)"),
        Binding("left", "app.focus_previous"),
        Binding("right", "app.focus_next"),
    ]

    def __init__(self, heading: str, intro: str = "", classes: str | None = None) -> None:
        super().__init__(classes=classes)
        self.heading, self.intro = heading, intro

    async def ask(self) -> Answer | None:
        """Show the dialog and wait for its answer. Only a `dialog_worker` may wait."""
        return await self.app.push_screen_wait(self)

    def compose(self) -> ComposeResult:
        with Vertical(classes="box") as box:
            box.border_title = Content(one_line(self.heading))
            box.border_subtitle = Content(self.KEYS)
            if self.intro:
                yield Static(Text(plain(self.intro)), classes="prose")
            yield from self.body()

    def body(self) -> ComposeResult:
        """The widgets inside the box, under the intro."""
        raise NotImplementedError

    def action_answer(self, answer: Answer | None) -> None:
        """Close the dialog with an answer."""
        if self.is_active:  # a second key press may arrive before the box has gone
            self.dismiss(answer)

    def action_accept(self) -> None:
        """Answer with what the dialog holds, on Enter or the button whose id is "accept"."""

    def on_input_submitted(self) -> None:
        self.action_accept()

    def on_button_pressed(self, event: Button.Pressed) -> None:
        """Act on a button. The id of any but "accept" and "cancel" is itself the answer."""
        pressed: Any = event.button.id
        if pressed == "accept":
            self.action_accept()
        else:
            self.action_answer(None if pressed == "cancel" else pressed)


def buttons(**labels: str) -> Horizontal:
    """A row of buttons, from their ids and labels."""
    row = [Button(Content(label), id=name, compact=True) for name, label in labels.items()]
    return Horizontal(*row, classes="buttons")


class Notice(Dialog[Any]):
    """A dialog with some text to read, and nothing to answer."""

    AUTO_FOCUS = "VerticalScroll"
    KEYS = "enter or esc closes"
    MORE_KEYS = "more below: space or arrows read on, esc closes"
    LAST_ANSWER: str | None = None  # of reading on past the end
    BINDINGS = [Binding("enter", "answer(None)"), Binding("space", "read_on")]

    def __init__(self, heading: str, text: str | Text, *, error: bool = False) -> None:
        super().__init__(heading, classes="-error" if error else None)
        self.text = Text(plain(text)) if isinstance(text, str) else text

    def body(self) -> ComposeResult:
        yield VerticalScroll(*self.prose(), classes="prose")
        yield self.button_row()

    def prose(self) -> ComposeResult:
        """The widgets that scroll."""
        yield Static(self.text)

    def button_row(self) -> Horizontal:
        return buttons(cancel="Close")

    def on_mount(self) -> None:
        prose = self.query_one(VerticalScroll)
        for name in ("scroll_y", "virtual_size"):
            self.watch(prose, name, self._check_for_more)

    def on_resize(self) -> None:
        self._check_for_more()

    def _check_for_more(self) -> None:
        self.call_after_refresh(self._tell_of_more)

    @property
    def has_more(self) -> bool:
        """Whether some of the text is below what shows."""
        return any(prose.scroll_y < prose.max_scroll_y for prose in self.query(VerticalScroll))

    def _tell_of_more(self) -> None:
        """Name the keys that scroll while there is more to read: a scroll bar is easily missed."""
        for box in self.query(".box"):
            box.border_subtitle = Content(self.MORE_KEYS if self.has_more else self.KEYS)

    def action_read_on(self) -> None:
        """Show the next page or, from the last, go on."""
        if self.has_more:
            prose = self.query_one(VerticalScroll)
            prose.scroll_relative(y=max(prose.size.height - 2, 1), animate=False, immediate=True)
        else:
            self.action_answer(self.LAST_ANSWER)


class ErrorNotice(Notice):
    """A failure in the app's words. A map that comes with it has a page of its own."""

    BINDINGS = [Binding("m", "accept")]

    def __init__(self, error: WadlError) -> None:
        # Any other error may be of a site file that must be mended by hand, so its keys stay.
        text = with_labels(for_app(error)) if isinstance(error, NoPlanError) else for_app(error)
        super().__init__(error.title, text, error=True)
        self.sketch = error.sketch

    def button_row(self) -> Horizontal:
        return buttons(**{"accept": "Show where (m)"} if self.sketch else {}, cancel="Close")

    def action_accept(self) -> None:
        if self.sketch:
            self.app.push_screen(Notice("Where", self.sketch))


class Question(Dialog[str]):
    """A dialog with a button for each answer. `answers` maps each answer's key to its label."""

    AUTO_FOCUS = "Button"
    KEYS = "esc cancels"

    def __init__(self, heading: str, text: str, **answers: str) -> None:
        super().__init__(heading, text)
        self.answers = answers

    def body(self) -> ComposeResult:
        yield buttons(**{key: f"{label} ({key})" for key, label in self.answers.items()})

    def on_key(self, event: events.Key) -> None:
        if event.key.lower() in self.answers:
            event.stop()
            self.action_answer(event.key.lower())


class Menu(Dialog[str]):
    """A dialog with a list to choose from. `choices` maps each choice's key to its label."""

    KEYS = "enter chooses, esc cancels"

    def __init__(self, heading: str, choices: Mapping[str, str]) -> None:
        super().__init__(heading, classes="-narrow")
        self.choices = choices

    def body(self) -> ComposeResult:
        rows = [Text.assemble((f" {k}  ", "bold"), one_line(v)) for k, v in self.choices.items()]
        yield OptionList(*rows, compact=True)

    def on_key(self, event: events.Key) -> None:
        if event.key in self.choices:
            event.stop()
            self.action_answer(event.key)

    def on_option_list_option_selected(self, event: OptionList.OptionSelected) -> None:
        self.action_answer(list(self.choices)[event.option_index])


class Checklist(Dialog[list[str]]):
    """A dialog that answers with the values ticked. `labels` maps each value to its label."""

    KEYS = "space ticks, a all or none, enter accepts"

    def __init__(
        self, heading: str, text: str, labels: Mapping[str, str], ticked: Collection[str]
    ) -> None:
        super().__init__(heading, text)
        self.list = CheckboxList(labels, ticked)

    def body(self) -> ComposeResult:
        yield self.list
        yield buttons(accept="OK", cancel="Cancel")

    def action_accept(self) -> None:
        self.action_answer(self.list.values)
