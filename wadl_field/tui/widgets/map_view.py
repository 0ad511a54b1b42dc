"""The map: it pans, zooms and moves its cursor, and passes the mouse on to the panel."""

from typing import TYPE_CHECKING

import numpy as np
from textual import events
from textual.geometry import Offset
from textual.strip import Strip
from textual.widget import Widget

from wadl_field.tui.map.canvas import Canvas
from wadl_field.tui.map.painter import Painter
from wadl_field.tui.map.scene import Scene
from wadl_field.tui.map.viewport import Viewport

if TYPE_CHECKING:
    from wadl_field.tui.app import FieldApp
    from wadl_field.tui.screens.site.screen import SiteScreen

ZOOM = 1.5
LEFT_BUTTON = 1


class MapView(Widget):
    app: "FieldApp"

    def __init__(self, page: "SiteScreen") -> None:
        super().__init__()
        self.page = page
        self.view, self.scene = Viewport(), Scene()
        self.cursor = np.zeros(2)
        self.follows_mouse = True
        self._canvas: Canvas | None = None
        self._fitted = True  # until the operator pans or zooms, a resize fits again
        self._placed = False
        self._pressed_at: Offset | None = None
        self._grabbed = self._dragged = False

    def show(self, scene: Scene) -> None:
        self.scene = scene
        self._repaint()

    def _repaint(self) -> None:
        self._canvas = None
        self.refresh()

    def render_line(self, y: int) -> Strip:
        if (self.view.columns, self.view.rows) != self.size:
            self._take_size()
        if self._canvas is None:
            painter = Painter(self.scene, self.view, self.app.glyphs, self.app.palette)
            self._canvas = painter.paint(self.cursor)
        return Strip(self._canvas.row(y), self.view.columns)

    def on_resize(self) -> None:
        self._take_size()
        self.page.cursor_moved()

    def _take_size(self) -> None:
        self.view.columns, self.view.rows = max(self.size.width, 1), max(self.size.height, 1)
        self._canvas = None
        if self._fitted:
            self._fit(self.scene.extent())

    def fit(self, xy: np.ndarray | None = None) -> None:
        """Fill the map with some spots, or else with the whole site."""
        self._fitted = xy is None
        self._fit(self.scene.extent() if xy is None else xy)
        self._moved()

    def _fit(self, xy: np.ndarray) -> None:
        if len(xy):
            self.view.fit(xy)
            if not (self._placed and self.view.shows(self.cursor)):
                self.cursor, self._placed = self.view.centre, True

    def zoom(self, steps: int) -> None:
        self._fitted = False
        self.view.zoom(ZOOM**steps, self.cursor)
        self._moved()

    def pan(self, columns: int, rows: int, with_cursor: bool = True) -> None:
        """Look farther east and north by whole cells."""
        self._fitted = False
        shift_m = self.view.cell_m * (columns, rows)
        self.view.centre = self.view.centre + shift_m
        self.cursor = self.cursor + shift_m * with_cursor
        self._moved()

    def step_cursor(self, columns: int, rows: int) -> None:
        self.put_cursor(self.cursor + self.view.cell_m * (columns, rows))

    def put_cursor(self, xy: np.ndarray) -> None:
        self.cursor = xy
        if self.view.reveal(xy):
            self._fitted = False
        self._moved()

    def _moved(self) -> None:
        self._repaint()
        self.page.cursor_moved()

    def _point_at(self, event: events.MouseEvent) -> None:
        self.cursor = self.view.from_cell(event.x, event.y)
        self._moved()

    def on_mouse_down(self, event: events.MouseDown) -> None:
        self._point_at(event)
        self._dragged = False
        if event.button == LEFT_BUTTON:
            self.capture_mouse()
            self._pressed_at = event.offset
            with self.app.reporting():
                self._grabbed = self.page.panel.grab()

    def on_mouse_move(self, event: events.MouseMove) -> None:
        if self._pressed_at is None:
            if self.follows_mouse:
                self._point_at(event)
        elif event.offset != self._pressed_at:
            moved, self._pressed_at = event.offset - self._pressed_at, event.offset
            self._dragged = True
            if self._grabbed:
                self._point_at(event)
                with self.app.reporting():
                    self.page.panel.drag()
            else:
                self.pan(-moved.x, moved.y, with_cursor=False)

    def on_mouse_up(self) -> None:
        self.release_mouse()
        self._pressed_at = None
        if self._grabbed:
            self._grabbed = False
            self.page.panel.drop()

    def on_click(self, event: events.Click) -> None:
        if not self._dragged:
            with self.app.reporting():
                self.page.panel.click_map(right=event.button > LEFT_BUTTON, twice=event.chain == 2)

    def on_mouse_scroll_up(self, event: events.MouseScrollUp) -> None:
        self._point_at(event)
        self.zoom(1)

    def on_mouse_scroll_down(self, event: events.MouseScrollDown) -> None:
        self._point_at(event)
        self.zoom(-1)
