"""A square lattice, and its nodes within a shape."""

import math
from dataclasses import dataclass

import numpy as np
import shapely

OVERHANG = 0.02  # of a spacing: a shape so little wider than its lanes gets no further lane


@dataclass(frozen=True)
class Lattice:
    """A square grid without edges, whose rows and columns are the lanes that may be flown."""

    origin_m: tuple[float, float]
    angle_deg: float  # the bearing of its second axis
    pitch_m: float

    def centred(self, shape: shapely.Polygon, edge_m: tuple[float, ...]) -> "Lattice":
        """This lattice moved to equal margins on opposite sides of a shape, with fewest lanes.

        No margin is over `edge_m`, which has a figure for the columns and one for the rows.
        """
        outline = self.to_cells(shapely.get_coordinates(shape.exterior))
        low, high = outline.min(axis=0), outline.max(axis=0)
        gaps = np.ceil(high - low - 2 * np.array(edge_m) / self.pitch_m - OVERHANG).clip(0)
        return self.moved_to((low + high - gaps) / 2)

    def moved_to(self, cell: np.ndarray) -> "Lattice":
        """This lattice with its origin at one of its places, given as a column and a row."""
        x, y = self.to_xy(cell).tolist()
        return Lattice((x, y), self.angle_deg, self.pitch_m)

    @property
    def _axes(self) -> np.ndarray:
        cos, sin = math.cos(math.radians(self.angle_deg)), math.sin(math.radians(self.angle_deg))
        return np.array([(cos, -sin), (sin, cos)])

    def to_xy(self, cells: np.ndarray) -> np.ndarray:
        """Metres in the frame, from columns and rows."""
        # Rounded, so that the last digits of a sine do not decide a tie on one machine only.
        return (self.origin_m + self.pitch_m * cells @ self._axes).round(6)

    def to_cells(self, xy: np.ndarray) -> np.ndarray:
        """Columns and rows, not rounded, from metres in the frame."""
        return (xy - self.origin_m) @ self._axes.T / self.pitch_m

    def lanes(self, shape: shapely.Polygon, axis: int = 0) -> np.ndarray:
        """(lanes, 3): the row, first node and length of each unbroken run along an axis."""
        rings = [self.to_cells(np.array(r.coords)) for r in (shape.exterior, *shape.interiors)]
        a, b = np.concatenate([r[:-1] for r in rings]), np.concatenate([r[1:] for r in rings])
        across = 1 - axis
        first = np.ceil(np.minimum(a[:, across], b[:, across])).astype(int)
        beyond = np.ceil(np.maximum(a[:, across], b[:, across])).astype(int)
        edge, row = _ranges(first, beyond - first)
        a, step = a[edge], (b - a)[edge]
        crossing = a[:, axis] + step[:, axis] * (row - a[:, across]) / step[:, across]
        order = np.lexsort((crossing, row))
        ends = np.ceil(crossing[order]).astype(int).reshape(-1, 2)
        lanes = np.column_stack([row[order][::2], ends[:, 0], ends[:, 1] - ends[:, 0]])
        return lanes[lanes[:, 2] > 0]

    def cells_in(self, shape: shapely.Polygon) -> np.ndarray:
        """(nodes, 2): the column and row of every node in a shape, row by row."""
        row, first, count = self.lanes(shape).T
        lane, column = _ranges(first, count)
        return np.column_stack([column, row[lane]])


def _ranges(first: np.ndarray, count: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Runs of whole numbers, end to end: the run that each belongs to, and its value."""
    run = np.repeat(np.arange(len(first)), count)
    return run, first[run] + np.arange(len(run)) - (np.cumsum(count) - count)[run]
