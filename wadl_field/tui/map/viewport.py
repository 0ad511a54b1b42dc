"""Which ground the map shows. A cell is twice as tall as wide, so its dots are square."""

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

CELL_DOTS = np.array([2, 4])
NORTH_UP = np.array([1, -1])
FINEST_M, COARSEST_M = 0.02, 5000.0


@dataclass
class Viewport:
    columns: int = 80
    rows: int = 24
    dot_m: float = 10
    centre: np.ndarray = field(default_factory=lambda: np.zeros(2))

    @property
    def dots(self) -> np.ndarray:
        return CELL_DOTS * (self.columns, self.rows)

    @property
    def cell_m(self) -> np.ndarray:
        return CELL_DOTS * self.dot_m

    def to_dots(self, xy: ArrayLike) -> np.ndarray:
        return (np.asarray(xy) - self.centre) * NORTH_UP / self.dot_m + self.dots / 2

    def from_dots(self, dots: ArrayLike) -> np.ndarray:
        return (np.asarray(dots) - self.dots / 2) * self.dot_m * NORTH_UP + self.centre

    def to_cell(self, xy: ArrayLike) -> tuple[int, int]:
        column, row = self.to_dots(xy) // CELL_DOTS
        return int(column), int(row)

    def from_cell(self, column: int, row: int) -> np.ndarray:
        return self.from_dots(CELL_DOTS * (column + 0.5, row + 0.5))

    def shows(self, xy: np.ndarray) -> bool:
        dots = self.to_dots(xy)
        return bool(((dots >= 0) & (dots < self.dots)).all())

    def fit(self, xy: np.ndarray) -> None:
        low, high = xy.min(axis=0), xy.max(axis=0)
        room = np.maximum(self.dots - CELL_DOTS * (4, 3), 1)
        self.dot_m = float(min((np.maximum(high - low, 50) / room).max(), COARSEST_M))
        self.centre = (low + high - (0, self.cell_m[1])) / 2  # clear of the scale bar

    def zoom(self, factor: float, about: np.ndarray) -> None:
        """Magnify, keeping the spot `about` where it is on the screen."""
        dot_m = min(max(self.dot_m / factor, FINEST_M), COARSEST_M)
        self.centre = about + (self.centre - about) * dot_m / self.dot_m
        self.dot_m = dot_m

    def reveal(self, xy: np.ndarray) -> bool:
        """Pan by whole cells until a spot is in view. True if that took a move."""
        reach = np.maximum(self.dots / 2 - CELL_DOTS, 0) * self.dot_m
        offset = xy - self.centre
        cells = np.ceil(np.maximum(abs(offset) - reach, 0) / self.cell_m)
        self.centre = self.centre + np.sign(offset) * cells * self.cell_m
        return bool(cells.any())
