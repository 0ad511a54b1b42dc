"""What every side panel can do, and the messages by which it tells its screen what happened."""

from dataclasses import dataclass

import numpy as np
from textual.containers import Vertical
from textual.message import Message

from wadl_field.planning.plan import Flight
from wadl_field.tui.base import BaseApp
from wadl_field.tui.editing.draft import Draft
from wadl_field.tui.map.scene import Scene
from wadl_field.tui.state.site_state import SiteState


class PanelMessage(Message):
    """Something that happened in a panel, for the screen to act on."""


class Panel(Vertical, can_focus=True):
    """One side panel. The one that shows has the keys, and says what the map's mouse does."""

    app: BaseApp
    HELP_TOPIC = "Flights"
    SHOWS_FLIGHTS = False

    class SiteEdited(PanelMessage):
        """The panel changed the workspace's draft."""

    class Changed(PanelMessage):
        """The panel's own selection or drawing changed, so the screen is out of date."""

    class Closed(PanelMessage):
        """The operator is done with the panel."""

    class PlanRequested(PanelMessage):
        """The operator asked for a plan."""

    @dataclass
    class Reported(PanelMessage):
        """The panel has a few words for the status line."""

        text: str

    @dataclass
    class PointChosen(PanelMessage):
        """The operator went to a point, where the cursor should follow."""

        xy: np.ndarray

    @dataclass
    class ZoomRequested(PanelMessage):
        """The map should be filled with some points, or for None with the whole site."""

        xy: np.ndarray | None

    def __init__(self, state: SiteState, id: str) -> None:
        super().__init__(id=id)
        self.state, self.workspace, self.view = state, state.workspace, state.view

    @property
    def flight(self) -> Flight | None:
        """The flight that is selected in this panel, whose card goes under it."""
        return None

    def post_message(self, message: Message) -> bool:
        """Post a message. The next key waits until a panel's messages have been acted on."""
        if isinstance(message, PanelMessage):
            self.app.typeahead.wait_again()
        return super().post_message(message)

    def apply(self, draft: Draft, label: str, gesture: object = None) -> None:
        """Make an edit that can be undone, and tell the screen."""
        self.workspace.apply(draft, label, gesture)
        self.post_message(self.SiteEdited())

    def enter(self) -> None:
        """Take the focus, as the panel has just been shown."""
        self.screen.set_focus(
            self
        )  # at once, since the redraw that follows names the keys that work

    def leave(self) -> None:
        """End any edit that is under way, as the panel is about to be hidden or an edit undone."""
        self.workspace.history.end_gesture()

    def redraw(self) -> None:
        """Show the state as it now is."""

    def populate_scene(self, scene: Scene) -> None:
        """Add the panel's own selection or drawing to what the map shows."""

    def hint(self) -> str:
        """A few words of help for the status line."""
        return ""

    def take_arrow(self, east: int, north: int, shifted: bool) -> bool:
        """Act on an arrow key. False leaves it to move the cursor or, with shift, to pan."""
        return False

    def follow_cursor(self) -> None:
        """Act on the cursor having been sent to a typed or pasted place."""

    def grab(self) -> bool:
        """Act on a mouse press at the cursor. True takes the drag, which would otherwise pan."""
        return False

    def drag(self) -> None:
        """Move what was grabbed to the cursor."""

    def drop(self) -> None:
        """Let go of what was grabbed."""

    def click_map(self, right: bool, twice: bool) -> None:
        """Act on a click at the cursor."""

    def action_close(self) -> None:
        self.post_message(self.Closed())

    def action_request_plan(self) -> None:
        self.post_message(self.PlanRequested())

    def on_resize(self) -> None:
        if self.display:
            self.redraw()
