"""The lines above and below the map."""

from rich.text import Text
from textual import events
from textual.reactive import reactive
from textual.widget import Widget


class Bar(Widget):
    """A line with text at both `ends`. The left is cut short if they do not fit.

    A click on text whose style has the meta "action" runs that action of the screen.
    """

    ends = reactive((Text(), Text()))

    def render(self) -> Text:
        left, right = self.ends[0].copy(), self.ends[1]
        left.truncate(max(self.size.width - right.cell_len - 1, 0), overflow="ellipsis", pad=True)
        return Text.assemble(left, " ", right, no_wrap=True)

    async def on_click(self, event: events.Click) -> None:
        if action := event.style.meta.get("action"):
            await self.app.run_action(action, self.screen)
