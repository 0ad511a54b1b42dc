"""The row of tabs that leads from one panel to another."""

from dataclasses import dataclass

from rich.style import Style
from rich.text import Text
from textual import events
from textual.message import Message
from textual.reactive import reactive

from wadl_field.tui.base import BaseWidget


@dataclass(frozen=True)
class ModeTab:
    """One tab. Its key is blank while that key does something else, as in a text field."""

    mode: str
    title: str
    key: str
    is_current: bool
    is_ready: bool  # whether it has anything to show yet


class ModeTabs(BaseWidget):
    """A tab for each mode, with its key. Unlike Textual's Tabs, it never takes the focus."""

    tabs: reactive[tuple[ModeTab, ...]] = reactive(())

    @dataclass
    class Clicked(Message):
        """A tab was clicked."""

        mode: str

    def render(self) -> Text:
        return Text(" ", no_wrap=True).join(map(self._label, self.tabs))

    def _label(self, tab: ModeTab) -> Text:
        palette = self.app.palette
        if tab.is_current:
            label = Text(f" {tab.title.center(len(tab.title) + len(tab.key) + 1)} ")
            label.stylize(f"bold {palette.paper} on {palette.focus}")
        elif tab.is_ready:
            label = Text.assemble(" ", (tab.key, f"bold {palette.key}"), f" {tab.title} ")
        else:
            label = Text.assemble((f" {tab.key} {tab.title} ", f"italic {palette.faint}"))
        label.stylize(Style(meta={"mode": tab.mode}))
        return label

    def on_click(self, event: events.Click) -> None:
        if mode := event.style.meta.get("mode"):
            self.post_message(self.Clicked(mode))
