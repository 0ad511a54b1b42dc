"""The map widget: it draws the scene, pans and zooms, and reports what the mouse does."""

from dataclasses import dataclass

import numpy as np
from textual import events, on
from textual.geometry import Offset
from textual.message import Message
from textual.strip import Strip

from wadl_field.tui.base import BaseWidget
from wadl_field.tui.map.canvas import Canvas
from wadl_field.tui.map.painter import Painter
from wadl_field.tui.state.site_state import SiteState

ZOOM = 1.5
LEFT_BUTTON = 1


class MapView(BaseWidget):
    """The state's scene, as seen through the state's viewport."""

    class CursorMoved(Message):
        """The cursor may be over other ground than before."""

    @dataclass
    class MouseUsed(Message):
        """The mouse did something over a cell. What that means depends on the panel that shows."""

        gesture: str  # hover, press, drag, release, click, double click or right click
        cell: Offset

    def __init__(self, state: SiteState) -> None:
        super().__init__()
        self.state, self.view = state, state.view
        self._canvas: Canvas | None = None
        self._fitted = True  # until the operator pans or zooms, a resize fits again
        self._pressed_at: Offset | None = None
        self._dragged = False

    def repaint(self) -> None:
        """Draw the map again, after a change to the scene or the viewport."""
        self._canvas = None
        self.refresh()

    def render_line(self, y: int) -> Strip:
        if (self.view.columns, self.view.rows) != self.size:
            self.on_resize()
        if self._canvas is None:
            painter = Painter(self.state.scene, self.view, self.app.glyphs, self.app.palette)
            self._canvas = painter.paint()
        return Strip(self._canvas.row(y), self.view.columns)

    def on_resize(self) -> None:
        self.view.columns, self.view.rows = max(self.size.width, 1), max(self.size.height, 1)
        self._canvas = None
        if self._fitted:
            self.view.fit(self.state.scene.extent())
        self.post_message(self.CursorMoved())

    def fit(self, xy: np.ndarray | None = None) -> None:
        """Fill the map with some points, or else with the whole site."""
        self.view.fit(self.state.scene.extent() if xy is None else xy)
        self._moved(fitted=xy is None)

    def zoom(self, steps: int) -> None:
        """Zoom in at the cursor, or out for negative steps."""
        self.view.zoom(ZOOM**steps)
        self._moved(fitted=False)

    def pan(self, columns: int, rows: int, with_cursor: bool = True) -> None:
        """Look farther east and north by whole cells."""
        shift_m = self.view.cell_m * (columns, rows)
        self.view.centre = self.view.centre + shift_m
        self.view.cursor = self.view.cursor + shift_m * with_cursor
        self._moved(fitted=False)

    def put_cursor(self, xy: np.ndarray) -> None:
        """Move the cursor to a point, and pan if that is out of view."""
        self.view.cursor = xy
        self._moved(fitted=not self.view.reveal(xy) and self._fitted)

    def point_at(self, cell: Offset) -> None:
        """Move the cursor to a cell. This never pans, since the mouse is there."""
        self.view.cursor = self.view.from_cell(*cell)
        self._moved(self._fitted)

    def _moved(self, fitted: bool) -> None:
        """Redraw after the view or the cursor moved. `fitted` is whether a resize fits again."""
        self._fitted = fitted
        self.repaint()
        self.post_message(self.CursorMoved())

    def on_mouse_down(self, event: events.MouseDown) -> None:
        self._dragged = False
        if event.button == LEFT_BUTTON:
            self.capture_mouse()
            self._pressed_at = event.offset
            self.post_message(self.MouseUsed("press", event.offset))

    def on_mouse_move(self, event: events.MouseMove) -> None:
        if self._pressed_at is None:
            self.post_message(self.MouseUsed("hover", event.offset))
        elif event.offset != self._pressed_at:
            self._pressed_at, self._dragged = event.offset, True
            self.post_message(self.MouseUsed("drag", event.offset))

    def on_mouse_up(self, event: events.MouseUp) -> None:
        self.release_mouse()
        self._pressed_at = None
        self.post_message(self.MouseUsed("release", event.offset))

    def on_click(self, event: events.Click) -> None:
        if not self._dragged:
            kind = "right " if event.button > LEFT_BUTTON else "double " * (event.chain == 2)
            self.post_message(self.MouseUsed(f"{kind}click", event.offset))

    @on(events.MouseScrollUp)
    @on(events.MouseScrollDown)
    def _wheel_turned(self, event: events.MouseEvent) -> None:
        self.point_at(event.offset)
        self.zoom(1 if isinstance(event, events.MouseScrollUp) else -1)
