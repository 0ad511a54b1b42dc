"""The keys that apply now, each of which can also be clicked."""

from collections.abc import Collection, Iterable
from dataclasses import replace

from rich.style import Style
from rich.text import Text
from textual import events
from textual.binding import Binding

from wadl_field.tui.base import BaseWidget


class KeyHints(BaseWidget):
    """A widget that names keys, and runs the action of one that is clicked."""

    def on_mount(self) -> None:
        self.screen.bindings_updated_signal.subscribe(self, lambda _: self.refresh())

    def label(self, binding: Binding, key_width: int = 0) -> Text:
        """A key and what it does, as text that can be clicked."""
        key = self.app.get_key_display(binding).rjust(key_width)
        text = Text.assemble((key, f"bold {self.app.palette.key}"), " ", binding.description)
        text.stylize(Style(meta={"key": binding.key}))
        return text

    async def on_click(self, event: events.Click) -> None:
        # By action and not by key, since a text field may have the focus and would take a letter.
        if active := self.screen.active_bindings.get(event.style.meta.get("key", "")):
            await self.app.run_action(active.binding.action, active.node)


class KeyBar(KeyHints):
    """A footer that leaves out what does not fit, but never the way to help."""

    omitted: Collection[str] = ()  # the actions whose keys show elsewhere

    def render(self) -> Text:
        shown: dict[str, Binding] = {}
        for active in self.screen.active_bindings.values():
            if active.binding.show and active.binding.action not in self.omitted:
                shown.setdefault(active.binding.action, active.binding)
        last = [self.label(shown.pop(action)) for action in ("help", "quit") if action in shown]
        tail = Text("  ").join(last)
        line = Text()
        for label in map(self.label, shown.values()):
            longer = line + "  " + label if line else label
            if longer.cell_len + tail.cell_len >= self.size.width:
                break
            line = longer
        return line + " " * (self.size.width - line.cell_len - tail.cell_len) + tail


def pad_keys(*keys: tuple[str, str, str, str]) -> list[Binding]:
    """Bindings for a KeyPad and not the footer, each from its key, action, label and tooltip."""
    return [Binding(key, action, label, False, tooltip=tip) for key, action, label, tip in keys]


class KeyPad(KeyHints):
    """A panel's own keys, in two columns."""

    def __init__(self, bindings: Iterable[Binding]) -> None:
        super().__init__()
        self.keys = [replace(binding, key=binding.key.split(",")[0]) for binding in bindings]
        self.styles.height = (len(self.keys) + 1) // 2

    def render(self) -> Text:
        rows = (len(self.keys) + 1) // 2
        lines = [Text() for _ in range(rows)]
        for column in (self.keys[:rows], self.keys[rows:]):
            width = max(len(self.app.get_key_display(binding)) for binding in column)
            for line, binding in zip(lines, column, strict=False):
                label = self.label(binding, width)
                label.truncate(self.size.width // 2, pad=True)
                line.append(label)
        return Text("\n").join(lines)
