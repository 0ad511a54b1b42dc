"""The map widget: it draws the scene, pans and zooms, and reports what the mouse does."""

from dataclasses import dataclass

import numpy as np
from textual import events, on
from textual.constants import COLOR_SYSTEM
from textual.filter import ANSIToTruecolor
from textual.geometry import Offset, Region
from textual.message import Message
from textual.strip import Strip
from textual.worker import Worker

from wadl_field.tui.base import BaseWidget
from wadl_field.tui.map.canvas import Canvas
from wadl_field.tui.map.look import MapLook
from wadl_field.tui.map.painter import Painter
from wadl_field.tui.map.rgb import ColourDepth
from wadl_field.tui.state.site_state import SiteState

ZOOM = 1.5
LEFT_BUTTON = 1
DEPTHS: dict[str, ColourDepth] = {"truecolor": "true", "256": "256"}  # by Rich's names


class MapView(BaseWidget):
    """The state's scene, as seen through the state's viewport."""

    class CursorMoved(Message):
        """The cursor may be over other ground than before."""

    class WarningsChanged(Message):
        """A file of the map has proved unreadable, or can be read again."""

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
        self._reader: Worker[None] | None = None
        self._warnings: list[str] = []  # as last told

    @property
    def look(self) -> MapLook:
        """What the map is drawn with, on this terminal and in the present theme."""
        app = self.app
        # A screenshot has every colour, whatever terminal it is taken from.
        system = (
            "truecolor" if app.is_headless and COLOR_SYSTEM == "auto" else app.console.color_system
        )
        return MapLook(
            app.glyphs, app.palette, "16" if app.no_color else DEPTHS.get(system or "", "16")
        )

    def repaint(self) -> None:
        """Draw the map again, after a change to the scene or the viewport."""
        self._canvas = None
        self.refresh()
        self.call_after_refresh(self._fetch_ground)

    def _fetch_ground(self) -> None:
        """Have the ground read. This follows each frame, so that no frame waits for it."""
        if self.state.ground.has_files and (self._reader is None or self._reader.is_finished):
            self._reader = self.run_worker(self._read_ground)

    async def _read_ground(self) -> None:
        with self.app.reporting_errors():
            await self.state.ground.catch_up(lambda: self.state.preview, self._show_ground)

    def _show_ground(self) -> None:
        if self.state.scene.ground is not self.state.ground.layers:
            self.repaint()
            self.post_message(self.CursorMoved())
        if self._warnings != self.state.map_warnings:
            self._warnings = [*self.state.map_warnings]
            self.post_message(self.WarningsChanged())

    def render_lines(self, crop: Region) -> list[Strip]:
        """Textual's own way treats each cell's style several times, which the ground makes slow."""
        if (self.view.columns, self.view.rows) != self.size:
            self.on_resize()
        if self._canvas is None:
            self.state.scene.ground = self.state.ground.layers
            self._canvas = Painter(self.state.scene, self.view, self.look).paint()
        columns, rows = self.view.columns, range(crop.y, min(crop.bottom, self.view.rows))
        strips = [Strip(self._canvas.row(y), columns).crop(crop.x, crop.right) for y in rows]
        for line_filter in self.get_line_filters():
            if line_filter.enabled and not isinstance(line_filter, ANSIToTruecolor):
                strips = [
                    strip.apply_filter(line_filter, self.styles.background) for strip in strips
                ]
        return strips

    def on_resize(self) -> None:
        self.view.columns, self.view.rows = max(self.size.width, 1), max(self.size.height, 1)
        self._canvas = None
        if self._fitted:
            self.view.fit(self.state.scene.extent())
        self.call_after_refresh(self._fetch_ground)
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
        if self.view.reveal(xy):
            self.view.cursor = xy
            self._moved(fitted=False)
        else:
            self._move_cursor(xy)

    def go_to(self, xy: np.ndarray) -> None:
        """Move the cursor to a point, and make that the middle of the map if it is out of view."""
        if not self.view.shows(xy):
            self.view.centre, self._fitted = xy, False
        self.view.cursor = xy
        self._moved(self._fitted)

    def point_at(self, cell: Offset) -> None:
        """Move the cursor to a cell. This never pans, since the mouse is there."""
        self._move_cursor(self.view.from_cell(*cell))

    def _move_cursor(self, xy: np.ndarray) -> None:
        """Redraw just the two rows that the cursor leaves and enters, unless a line follows it."""
        rows = [self.view.to_cell(spot)[1] for spot in (self.view.cursor, xy)]
        self.view.cursor, scene = xy, self.state.scene
        if scene.sketch is not None or scene.ruler is not None:
            self._moved(self._fitted)
            return
        self._canvas = None
        self.refresh(*(Region(0, row, self.view.columns, 1) for row in rows))
        self.post_message(self.CursorMoved())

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
