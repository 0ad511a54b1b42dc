"""Which ground the map shows. A cell is twice as tall as wide, so its dots are square."""

from dataclasses import dataclass, field

import numpy as np

CELL_DOTS = np.array([2, 4])
NORTH_UP = np.array([1, -1])
FINEST_M, COARSEST_M = 0.02, 5000.0
# Fitting puts a fence's edges exactly between two dots, where rounding noise would choose the side.
NUDGE_DOTS = 1e-4


@dataclass
class Viewport:
    """The map's size, scale, centre and cursor, and conversion between metres and the screen."""

    columns: int = 80
    rows: int = 24
    dot_m: float = 10
    centre: np.ndarray = field(default_factory=lambda: np.zeros(2))
    cursor: np.ndarray = field(default_factory=lambda: np.zeros(2))
    _cursor_placed: bool = False

    @property
    def dots(self) -> np.ndarray:
        """The view's width and height in dots."""
        return CELL_DOTS * (self.columns, self.rows)

    @property
    def cell_m(self) -> np.ndarray:
        """A cell's width and height on the ground."""
        return CELL_DOTS * self.dot_m

    def to_dots(self, xy: np.ndarray) -> np.ndarray:
        """Points in metres as dots from the top left corner."""
        return (xy - self.centre) * NORTH_UP / self.dot_m + self.dots / 2 + NUDGE_DOTS

    def from_dots(self, dots: np.ndarray) -> np.ndarray:
        """Dots from the top left corner as points in metres."""
        return (dots - self.dots / 2 - NUDGE_DOTS) * self.dot_m * NORTH_UP + self.centre

    def to_cell(self, xy: np.ndarray) -> tuple[int, int]:
        """The column and row that show a point."""
        column, row = self.to_dots(xy) // CELL_DOTS
        return int(column), int(row)

    def from_cell(self, column: int, row: int) -> np.ndarray:
        """The point at the middle of a cell."""
        return self.from_dots(CELL_DOTS * (column + 0.5, row + 0.5))

    def beside_cursor(self, east: int, north: int) -> np.ndarray:
        """The point that lies some cells east and north of the cursor."""
        return self.cursor + self.cell_m * (east, north)

    def shows(self, xy: np.ndarray) -> np.ndarray | np.bool_:
        """Whether a point, or each of some points, is in view."""
        dots = self.to_dots(xy)
        return ((dots >= 0) & (dots < self.dots)).all(axis=-1)

    def fit(self, xy: np.ndarray) -> None:
        """Fill the view with some points, and centre the cursor unless it is already in view."""
        if not len(xy):
            return
        low, high = xy.min(axis=0), xy.max(axis=0)
        room = np.maximum(self.dots - CELL_DOTS * (4, 3), 1)
        self.dot_m = float(min((np.maximum(high - low, 50) / room).max(), COARSEST_M))
        self.centre = (low + high - (0, self.cell_m[1])) / 2  # clear of the scale bar
        if not (self._cursor_placed and self.shows(self.cursor)):
            self.cursor, self._cursor_placed = self.centre, True

    def zoom(self, factor: float) -> None:
        """Magnify the view, keeping the cursor where it is on the screen."""
        dot_m = min(max(self.dot_m / factor, FINEST_M), COARSEST_M)
        self.centre = self.cursor + (self.centre - self.cursor) * dot_m / self.dot_m
        self.dot_m = dot_m

    def reveal(self, xy: np.ndarray) -> bool:
        """Pan by whole cells until a spot is in view. True if that took a move."""
        reach = np.maximum(self.dots / 2 - CELL_DOTS, 0) * self.dot_m
        offset = xy - self.centre
        cells = np.ceil(np.maximum(abs(offset) - reach, 0) / self.cell_m)
        self.centre = self.centre + np.sign(offset) * cells * self.cell_m
        return bool(cells.any())
