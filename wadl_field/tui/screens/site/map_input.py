"""Sharing the mouse and the arrow keys between the map and the panel that shows."""

from textual.geometry import Offset

from wadl_field.tui.panels.base import Panel
from wadl_field.tui.widgets.map_view import MapView


class MapInput:
    """Offers each gesture to the panel, and moves the map with those that the panel leaves."""

    def __init__(self, map_view: MapView) -> None:
        self.map = map_view
        self._cell = Offset()  # where the mouse last was
        self._grabbed = False  # whether the panel has the drag

    def use_arrow(self, panel: Panel, east: int, north: int, shifted: bool) -> None:
        """Move the cursor by a cell, or with shift pan by a quarter of the map."""
        view = self.map.view
        if panel.take_arrow(east, north, shifted):
            return
        if shifted:
            self.map.pan(east * max(view.columns // 4, 1), north * max(view.rows // 4, 1))
        else:
            self.map.put_cursor(view.beside_cursor(east, north))

    def use_mouse(self, panel: Panel, gesture: str, cell: Offset) -> None:
        """Act on a `MapView.MouseUsed`. The cursor moves here, so it keeps in step with a drag."""
        moved, self._cell = cell - self._cell, cell
        if gesture == "drag" and not self._grabbed:
            self.map.pan(-moved.x, moved.y, with_cursor=False)
        elif gesture != "release" and not (gesture == "hover" and self.map.state.scene.holding):
            self.map.point_at(cell)
        if gesture == "press":
            self._grabbed = panel.grab()
        elif gesture == "drag" and self._grabbed:
            panel.drag()
        elif gesture == "release" and self._grabbed:
            self._grabbed = False
            panel.drop()
        elif gesture.endswith("click"):
            panel.click_map(right=gesture == "right click", twice=gesture == "double click")
