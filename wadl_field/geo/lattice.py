"""A square lattice, its nodes within a shape, and the choice of its angle."""

import math
from dataclasses import dataclass

import numpy as np
import shapely

ANGLE_STEP_DEG = 3
EDGES_TRIED = 8
OVERHANG = 0.02  # of a spacing: a shape so little wider than its lanes gets no further lane


@dataclass(frozen=True)
class Lattice:
    origin_m: tuple[float, float]
    angle_deg: float  # the bearing of its second axis
    spacing_m: float

    @classmethod
    def centred(cls, shape: shapely.Polygon, angle_deg: float, spacing_m: float) -> "Lattice":
        """With equal margins on opposite sides, none over half a spacing."""
        loose = cls((0.0, 0.0), angle_deg, spacing_m)
        outline = loose.to_cells(shapely.get_coordinates(shape.exterior))
        low, high = outline.min(axis=0), outline.max(axis=0)
        lanes = np.maximum(np.ceil(high - low - OVERHANG), 1)
        x, y = loose.to_xy((low + high - lanes + 1) / 2).tolist()
        return cls((x, y), angle_deg, spacing_m)

    @property
    def _axes(self) -> np.ndarray:
        cos, sin = math.cos(math.radians(self.angle_deg)), math.sin(math.radians(self.angle_deg))
        return np.array([(cos, -sin), (sin, cos)])

    def to_xy(self, cells: np.ndarray) -> np.ndarray:
        # Rounded, so that the last digits of a sine do not decide a tie on one machine only.
        return (self.origin_m + self.spacing_m * cells @ self._axes).round(6)

    def to_cells(self, xy: np.ndarray) -> np.ndarray:
        return (xy - self.origin_m) @ self._axes.T / self.spacing_m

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


def choose_lattice(
    shape: shapely.Polygon,
    spacing_m: float,
    angle_deg: float | None,
    origin_m: tuple[float, float] | None,
    lane_steps: float,
) -> Lattice:
    """Where the angle is free, that with the least steps, a lane's turns counted as so many."""

    def lattice(angle_deg: float) -> Lattice:
        if origin_m is None:
            return Lattice.centred(shape, angle_deg, spacing_m)
        return Lattice(origin_m, angle_deg, spacing_m)

    def steps(candidate: Lattice) -> float:
        rows, columns = candidate.lanes(shape, 0), candidate.lanes(shape, 1)
        # Fewer nodes than the area holds are luck at the edges, and mean worse coverage.
        nodes = max(rows[:, 2].sum(), shape.area / spacing_m**2) if len(rows) else math.inf
        return nodes + lane_steps * min(len(rows), len(columns))

    if angle_deg is not None:
        return lattice(angle_deg)
    angles_deg = [*_edge_bearings_deg(shape), *range(0, 90, ANGLE_STEP_DEG)]
    return min(map(lattice, angles_deg), key=steps)


def _edge_bearings_deg(shape: shapely.Polygon) -> list[float]:
    edges = np.diff(shapely.get_coordinates(shape.convex_hull), axis=0)
    longest = edges[np.argsort(-np.hypot(*edges.T).round(2), kind="stable")[:EDGES_TRIED]]
    return (np.degrees(np.arctan2(*longest.T)).round(2) % 90).round(2).tolist()


def _ranges(first: np.ndarray, count: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Runs of whole numbers, end to end: the run that each belongs to, and its value."""
    run = np.repeat(np.arange(len(first)), count)
    return run, first[run] + np.arange(len(run)) - (np.cumsum(count) - count)[run]
