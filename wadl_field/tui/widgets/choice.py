"""One of a few values, on a single line."""

from collections.abc import Sequence
from dataclasses import dataclass

from rich.text import Text
from textual.binding import Binding
from textual.message import Message
from textual.reactive import reactive
from textual.widget import Widget

from wadl_field.tui.text import clip_name


class Choice(Widget, can_focus=True):
    """A field that steps through a few values with Space, the arrows or a click."""

    BINDINGS = [
        Binding("space", "turn(1)", "Change"),
        Binding("right", "turn(1)", show=False),
        Binding("left", "turn(-1)", show=False),
    ]
    value = reactive("")

    @dataclass
    class Changed(Message):
        """The operator chose another value. The fields are named as those of Input.Changed."""

        input: "Choice"
        value: str

    def __init__(self, choices: Sequence[str], value: str, name: str) -> None:
        super().__init__(name=name)
        self.choices, self.value = list(choices), value

    def render(self) -> Text:
        gap = " " * (len(self.value) + 4 <= self.size.width)
        return Text(f"◄{gap}{clip_name(self.value, self.size.width - 2)}{gap}►")

    def action_turn(self, step: int) -> None:
        at = self.choices.index(self.value) + step if self.value in self.choices else 0
        self.value = self.choices[at % len(self.choices)]
        self.post_message(self.Changed(self, self.value))

    def on_click(self) -> None:
        self.action_turn(1)
