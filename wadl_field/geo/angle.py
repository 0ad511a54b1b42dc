"""Choosing the lattice whose angle promises the quickest survey."""

import math
from collections.abc import Callable

import numpy as np
import shapely

from wadl_field.geo.lattice import Lattice

ANGLE_STEP_DEG = 3
EDGES_TRIED = 8
SAMPLES_PER_PITCH = 4
GAP_PITCHES = 1.6  # the length of edge that one extra photo point serves
# As shares of the turns of one lane:
GAP_LANES = 1.0  # an extra photo point lies off every lane
STAIR_LANES = 0.4  # at a corner of the nodes' outline, lanes end unevenly
AROUND = np.array([(column, row) for column in (-1, 0, 1) for row in (-1, 0, 1)])


def choose_lattice(
    shape: shapely.Polygon,
    pitch_m: float,
    angle_deg: float | None,
    origin_m: tuple[float, float] | None,
    lane_steps: float,
    pace: Callable[[float], float] = lambda bearing_deg: 1.0,
) -> Lattice:
    """The lattice for a piece: at the angle given, or else at the one that promises least time.

    Where the angle is free, that with the least steps, a lane's turns counted as so many.
    `pace` gives the cost of a step along a lane at some bearing.
    """

    def lattice(angle_deg: float) -> Lattice:
        if origin_m is None:
            return Lattice.centred(shape, angle_deg, pitch_m)
        return Lattice(origin_m, angle_deg, pitch_m)

    if angle_deg is not None:
        return lattice(angle_deg)
    edge = shape.simplify(pitch_m / 50).boundary.segmentize(pitch_m / SAMPLES_PER_PITCH)
    edge_xy = shapely.get_coordinates(edge)
    angles_deg = dict.fromkeys([*_edge_bearings_deg(shape), *range(0, 90, ANGLE_STEP_DEG)])
    return min(
        map(lattice, angles_deg), key=lambda one: _steps(one, shape, edge_xy, lane_steps, pace)
    )


def _steps(
    lattice: Lattice,
    shape: shapely.Polygon,
    edge_xy: np.ndarray,
    lane_steps: float,
    pace: Callable[[float], float],
) -> float:
    """An estimate of the time to survey a shape on a lattice, in steps from node to node."""
    rows, columns = lattice.lanes(shape, 0), lattice.lanes(shape, 1)
    if not len(rows):
        return math.inf
    # Fewer nodes than the area holds are luck at the edges, and mean worse coverage.
    nodes = max(rows[:, 2].sum(), shape.area / lattice.pitch_m**2)
    gaps = _gaps(rows, lattice.to_cells(edge_xy))
    lanes_steps = min(
        (nodes + gaps) * pace(lattice.angle_deg + turn_deg) + lane_steps * len(lanes)
        for lanes, turn_deg in ((rows, 90), (columns, 0))
    )
    return round(lanes_steps + lane_steps * (GAP_LANES * gaps + STAIR_LANES * _corners(rows)), 6)


def _gaps(rows: np.ndarray, edge: np.ndarray) -> int:
    """About how many extra photo points the edge will need."""
    near = edge.round()[:, None] + AROUND
    close = ((near - edge[:, None]) ** 2).sum(axis=2) <= 1
    close[close] = _are_nodes(rows, near[close].astype(int))
    changes = np.diff(close.any(axis=1), prepend=True, append=True)
    starts, ends = np.flatnonzero(changes).reshape(-1, 2).T
    return int(np.ceil((ends - starts) / SAMPLES_PER_PITCH / GAP_PITCHES).sum())


def _corners(rows: np.ndarray) -> int:
    """Count the outer corners of the nodes' outline, at which lanes end unevenly."""
    row, first, count = rows.T
    beside = [(end, row + step) for end in (first, first + count - 1) for step in (-1, 1)]
    return int((~_are_nodes(rows, np.concatenate(beside, axis=1).T)).sum())


def _are_nodes(rows: np.ndarray, cells: np.ndarray) -> np.ndarray:
    """Whether each cell lies on one of the rows.

    With the rows laid end to end, a node lies after an odd number of lanes' ends.
    """
    starts = (rows[:, 0].astype(np.int64) << 32) + rows[:, 1]
    ends = np.column_stack([starts, starts + rows[:, 2]]).ravel()
    places = (cells[:, 1].astype(np.int64) << 32) + cells[:, 0]
    return np.searchsorted(ends, places, "right") % 2 > 0


def _edge_bearings_deg(shape: shapely.Polygon) -> list[float]:
    """The bearings of the longest edges of a shape's convex hull, from 0 to 90 degrees."""
    edges = np.diff(shapely.get_coordinates(shape.convex_hull), axis=0)
    longest = edges[np.argsort(-np.hypot(*edges.T).round(2), kind="stable")[:EDGES_TRIED]]
    return (np.degrees(np.arctan2(*longest.T)).round(2) % 90).round(2).tolist()
