"""What every side panel can do. The one that shows has the keys and the map's mouse."""

from typing import TYPE_CHECKING

from textual.containers import Vertical

from wadl_field.tui.map.scene import Scene
from wadl_field.tui.state.workspace import Workspace
from wadl_field.tui.widgets.map_view import MapView

if TYPE_CHECKING:
    from wadl_field.tui.app import FieldApp
    from wadl_field.tui.screens.site.screen import SiteScreen


class Panel(Vertical, can_focus=True):
    app: "FieldApp"
    HELP_TOPIC = "Flights"
    SHOWS_FLIGHTS = False

    def __init__(self, page: "SiteScreen") -> None:
        super().__init__()
        self.page = page

    @property
    def workspace(self) -> Workspace:
        return self.page.workspace

    @property
    def map(self) -> MapView:
        return self.page.map

    def enter(self) -> None:
        self.screen.set_focus(self)

    def leave(self) -> None:
        self.workspace.history.end_gesture()

    def redraw(self) -> None:
        """Show the workspace as it now is."""

    def populate_scene(self, scene: Scene) -> None:
        """Add to what the map shows."""

    def hint(self) -> str:
        return ""

    def arrow(self, east: int, north: int, shifted: bool) -> None:
        view = self.map.view
        if shifted:
            self.map.pan(east * max(view.columns // 4, 1), north * max(view.rows // 4, 1))
        else:
            self.map.step_cursor(east, north)

    def grab(self) -> bool:
        """The button went down at the cursor. True takes the drag, which would else pan."""
        return False

    def drag(self) -> None:
        pass

    def drop(self) -> None:
        pass

    def click_map(self, right: bool, twice: bool) -> None:
        pass

    def on_resize(self) -> None:
        if self.page.panel is self:
            self.redraw()
