"""The manual, a topic at a time."""

import re
from importlib.resources import files

from textual.app import ComposeResult
from textual.binding import Binding
from textual.containers import Horizontal, VerticalScroll
from textual.widgets import Markdown, OptionList

from wadl_field.tui.dialogs.basic import Dialog


def topics() -> dict[str, str]:
    """The text of help.md under each of its headings."""
    text = files("wadl_field.tui").joinpath("help.md").read_text(encoding="utf-8")
    _, *parts = re.split(r"(?m)^# (.+)\n", text)
    return dict(zip(parts[::2], parts[1::2], strict=True))


class HelpScreen(Dialog[None]):
    """A dialog with the manual, opened at a given topic."""

    AUTO_FOCUS = "VerticalScroll"
    KEYS = "left and right change topic, up and down scroll, esc closes"
    BINDINGS = [
        Binding("question_mark,f1,q", "answer(None)"),
        Binding("left,shift+tab", "turn(-1)", priority=True),
        Binding("right,tab", "turn(1)", priority=True),
    ]

    def __init__(self, topic: str) -> None:
        super().__init__("Help")
        self.topics, self.topic = topics(), topic
        self.list = OptionList(*self.topics, compact=True)
        self.list.can_focus = False

    def body(self) -> ComposeResult:
        self.list.highlighted = list(self.topics).index(self.topic)
        yield Horizontal(self.list, VerticalScroll(Markdown(open_links=False)))

    def action_turn(self, step: int) -> None:
        self.list.highlighted = ((self.list.highlighted or 0) + step) % len(self.topics)

    async def on_option_list_option_highlighted(self, event: OptionList.OptionHighlighted) -> None:
        self.topic = list(self.topics)[event.option_index]
        await self.query_one(Markdown).update(self.topics[self.topic])
        self.query_one(VerticalScroll).scroll_home()
