"""A grid of ground heights, and the reason for each cell that has none."""

from dataclasses import dataclass
from enum import IntEnum
from typing import TYPE_CHECKING, Any

import numpy as np
import pyproj

if TYPE_CHECKING:
    from rasterio import Affine


class NoDataReason(IntEnum):
    """Why the height of a cell is unknown."""

    NONE = 0
    OUTSIDE = 1  # no file reaches it
    NO_DATA = 2
    ZEROS = 3  # exact zeros behind a sheer edge, which stand for no data or for the sea
    TOO_HIGH = 4  # above any mountain


@dataclass(frozen=True, eq=False)
class Raster:
    """Heights in metres on the cells of an elevation file. They are mended in place."""

    cells_m: np.ndarray  # NaN where unknown
    gaps: np.ndarray  # a NoDataReason for each cell
    crs: pyproj.CRS
    transform: "Affine"  # from column and row to the crs; whole numbers are the corners of cells

    def set_unknown(self, cells: np.ndarray, gap: NoDataReason) -> None:
        self.cells_m[cells], self.gaps[cells] = np.nan, gap

    def set_heights(self, cells: np.ndarray, heights_m: np.ndarray | float) -> None:
        self.cells_m[cells], self.gaps[cells] = heights_m, NoDataReason.NONE


def apply_affine(transform: "Affine", x: Any, y: Any) -> tuple[Any, Any]:
    """Apply an affine transform to numbers or arrays, such as from column and row to x and y.

    affine's own operator for this is `*` up to version 2, and `@` from version 3.
    """
    a, b, c, d, e, f = tuple(transform)[:6]
    return a * x + b * y + c, d * x + e * y + f


def bilinear(values: np.ndarray, at: np.ndarray) -> np.ndarray:
    """Interpolate values at (n, 2) of fractional column and row, linearly past the edges too."""
    corner = np.clip(np.floor(at).astype(int), 0, np.array(values.shape[1::-1]) - 2)
    column, row = corner.T
    u, v = (at - corner).T.reshape(2, -1, *[1] * (values.ndim - 2))
    upper = values[row, column] * (1 - u) + values[row, column + 1] * u
    lower = values[row + 1, column] * (1 - u) + values[row + 1, column + 1] * u
    return upper * (1 - v) + lower * v
