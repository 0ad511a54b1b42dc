"""What the app asks of a screen that fills the terminal."""

from typing import TYPE_CHECKING

from textual.messages import Prune
from textual.screen import Screen

if TYPE_CHECKING:
    from wadl_field.tui.app import FieldApp


class MainScreen(Screen[None]):
    app: "FieldApp"

    @property
    def help_topic(self) -> str:
        return "Start"

    async def on_prune(self, event: Prune) -> None:
        """Textual would cancel the workers only after removing the widgets that they draw on."""
        for node in self.walk_children(with_self=True):
            self.workers.cancel_node(node)

    def redraw(self) -> None:
        """Show the present state, in the present theme and characters."""

    def abandon(self) -> None:
        """The process is about to die. Leave nothing running, and nothing unrecorded."""

    async def may_leave(self) -> bool:
        return True
