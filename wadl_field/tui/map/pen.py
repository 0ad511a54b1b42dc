"""Drawing on a canvas by metres, as every layer of the map does."""

import numpy as np
import shapely
from rich.cells import cell_len

from wadl_field.tui.map.canvas import SOLID, Canvas, Dash, Ink
from wadl_field.tui.map.look import MapLook
from wadl_field.tui.map.viewport import CELL_DOTS, Viewport

ROOMY_COLUMNS = 60  # on a narrower map, labels are cut to the bone
LABELLED_SHARE = 0.07  # of the map's cells. Past that, only labels that must show are written


class Pen:
    """A new canvas, and the viewport that says where a spot lies on it."""

    def __init__(self, view: Viewport, look: MapLook) -> None:
        self.view, self.look, self.glyphs, self.palette = view, look, look.glyphs, look.palette
        self.canvas = Canvas(view.columns, view.rows, look.glyphs, look.palette.paper, look.depth)
        self.roomy = view.columns >= ROOMY_COLUMNS
        self.x_m = view.from_dots(CELL_DOTS * (np.arange(view.columns)[:, None] + 0.5))[:, 0]
        self.y_m = view.from_dots(CELL_DOTS * (np.arange(view.rows)[:, None] + 0.5))[:, 1]
        self.halves_y_m = np.add.outer(self.y_m, (view.dot_m, -view.dot_m)).ravel()
        self._label_cells = LABELLED_SHARE * view.columns * view.rows  # those still to spare

    def inside(self, shape: shapely.Geometry) -> np.ndarray:
        """Which cells have their centres in a shape."""
        cells = np.zeros((self.view.rows, self.view.columns), dtype=bool)
        west, south, east, north = shape.bounds
        columns = (self.x_m >= west) & (self.x_m <= east)
        rows = (self.y_m >= south) & (self.y_m <= north)
        x_m, y_m = self.x_m[None, columns], self.y_m[rows, None]
        cells[np.ix_(rows, columns)] = shapely.contains_xy(shape, x_m, y_m)
        return cells

    def under(self, xy: np.ndarray) -> np.ndarray:
        """Which cells hold any of some spots."""
        cells = np.zeros((self.view.rows, self.view.columns), dtype=bool)
        columns, rows = (self.view.to_dots(xy[self.view.shows(xy)]) // CELL_DOTS).astype(np.intp).T
        cells[rows, columns] = True
        return cells

    def sprinkled(self, cells: np.ndarray, every: int) -> np.ndarray:
        """One in every so many of a mask's cells, in a pattern that moves with the ground."""
        columns, rows = (
            np.floor(m / size_m + 0.25).astype(np.intp)
            for m, size_m in zip((self.x_m, self.y_m), self.view.cell_m, strict=True)
        )
        return cells & (np.add.outer(rows * (every // 2), columns) % every == 0)

    def lines(self, pairs: np.ndarray, ink: Ink, dash: Dash = SOLID, cover: bool = False) -> None:
        """Draw (n, 2, 2) legs."""
        self.canvas.lines(self.view.to_dots(pairs), ink, dash, cover)

    def hatch(self, cells: np.ndarray, ink: str, lean: int) -> None:
        """Fill cells with diagonal lines, leaning right for 1 and left for -1."""
        y, x = np.nonzero(cells.repeat(4, axis=0).repeat(2, axis=1))
        on = (x + lean * y) % 6 == 0
        self.canvas.dots(np.column_stack([x[on], y[on]]), ink)

    def mark(self, xy: np.ndarray, text: str, ink: str, paper: str | None = None) -> None:
        """Write at a point, over whatever is there."""
        self.canvas.write(*self.view.to_cell(xy), text, ink, paper)

    def label(
        self,
        xy: np.ndarray,
        text: str,
        ink: str,
        paper: str | None = None,
        beside: bool = False,
        must: bool = False,
    ) -> None:
        """Write on or next to a spot, unless other writing is in the way or there is too much."""
        (column, row), width = self.view.to_cell(xy), cell_len(text)
        is_in_view = 0 <= column < self.view.columns and 0 <= row < self.view.rows
        if not (is_in_view and (must or width <= self._label_cells)):
            return
        middle = min(max(column - width // 2, 0), self.view.columns - width)
        places = [(column + 2, row), (column - width - 1, row)] if beside else [(middle, row)]
        for place in (*places, (middle, row - 1), (middle, row + 1)):
            if self.canvas.is_free(*place, width):
                self.canvas.write(*place, text, ink, paper)
                self._label_cells -= width
                return
