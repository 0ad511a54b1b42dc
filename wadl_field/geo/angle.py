"""Choosing the lattice whose angle and phase promise the quickest survey."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from itertools import product

import numpy as np
import shapely

from wadl_field.geo.edge import CENTRED, FARTHEST, is_rectangular
from wadl_field.geo.lattice import OVERHANG, Lattice

ANGLE_STEP_DEG = 3
EDGES_TRIED = 8
ANGLES_KEPT = 6  # of the best, for which more phases are tried
PHASES = [np.array(cell) / 4 for cell in product(range(4), repeat=2) if any(cell)]
ASKEW = 1.01  # what a lattice along none of the long edges is taken to cost
ODD_LANE = 1.2  # the steps charged for each that is flown twice: another whole lane is tidier
SAMPLES_PER_PITCH = 4
GAP_PITCHES = 1.6  # the length of edge that one extra photo point serves
# As shares of the turns of one lane:
GAP_LANES = 1.0  # an extra photo point lies off every lane
STAIR_LANES = 0.4  # at a corner of the nodes' outline, lanes end unevenly
AROUND = np.array([(column, row) for column in (-1, 0, 1) for row in (-1, 0, 1)])


@dataclass(frozen=True)
class LatticeChooser:
    """Compares lattices over one piece, by an estimate of the time to survey it on each."""

    shape: shapely.Polygon
    pitch_m: float
    edge_m: float  # the most ground that may lie beyond the outer lane
    lane_steps: float  # what a lane's turns cost, in steps from node to node
    closed_loops: bool
    pace: Callable[[float], float]  # the cost of a step along a lane at some bearing

    def choose(self, angle_deg: float | None, origin_m: tuple[float, float] | None) -> Lattice:
        """The best lattice, of those with the angle and the origin that are given."""
        angles_deg = self._angles_deg() if angle_deg is None else [angle_deg]
        if origin_m is not None:
            return min((Lattice(origin_m, a, self.pitch_m) for a in angles_deg), key=self._steps)
        sizes_m = {min(share * self.pitch_m, self.edge_m) for share in (CENTRED, FARTHEST, 1)}
        margins_m = list(product(sorted(sizes_m), repeat=2))
        centred = []
        for loose in (Lattice((0.0, 0.0), a, self.pitch_m) for a in angles_deg):
            lattices = dict.fromkeys(loose.centred(self.shape, edge_m) for edge_m in margins_m)
            centred.append(min(((self._steps(one), one) for one in lattices), key=_first))
        best = sorted(centred, key=_first)[:ANGLES_KEPT]
        if not is_rectangular(self.shape):
            moved = (lattice.moved_to(phase) for _, lattice in best for phase in PHASES)
            best = [*best, *((self._steps(one), one) for one in moved)]
        return min(best, key=_first)[1]

    def _angles_deg(self) -> list[float]:
        if is_rectangular(self.shape):
            return _edge_bearings_deg(self.shape.oriented_envelope)[:1]
        return [*dict.fromkeys([*self._edges_deg, *range(0, 90, ANGLE_STEP_DEG)])]

    @cached_property
    def _edges_deg(self) -> list[float]:
        return _edge_bearings_deg(self.shape)

    @cached_property
    def _edge_xy(self) -> np.ndarray:
        edge = self.shape.simplify(self.pitch_m / 50).boundary
        return shapely.get_coordinates(edge.segmentize(self.pitch_m / SAMPLES_PER_PITCH))

    def _steps(self, lattice: Lattice) -> float:
        """An estimate of the time to survey the shape on a lattice, in steps from node to node."""
        rows, columns = lattice.lanes(self.shape, 0), lattice.lanes(self.shape, 1)
        if not len(rows):
            return math.inf
        # A lane's end can slide, so only ground beside the outer lanes is held to `edge_m`.
        reach = math.hypot(self.edge_m / self.pitch_m + OVERHANG / 2, 0.5)
        gaps = _gaps(rows, lattice.to_cells(self._edge_xy), reach)
        lanes_steps = min(
            (rows[:, 2].sum() + gaps) * self.pace(lattice.angle_deg + turn_deg)
            + self.lane_steps * len(lanes)
            + self._way_back_steps(lanes)
            for lanes, turn_deg in ((rows, 90), (columns, 0))
        )
        steps = lanes_steps + self.lane_steps * (GAP_LANES * gaps + STAIR_LANES * _corners(rows))
        return round(steps * (1 if lattice.angle_deg in self._edges_deg else ASKEW), 6)

    def _way_back_steps(self, lanes: np.ndarray) -> float:
        """What a closed loop loses over an odd number of lanes: it spirals in to one too many."""
        if not (self.closed_loops and len(lanes) % 2):
            return 0.0
        return max(float(lanes[:, 2].min()) - len(lanes) + 1, 0) * ODD_LANE


def _first(pair: tuple[float, Lattice]) -> float:
    return pair[0]


def _gaps(rows: np.ndarray, edge: np.ndarray, reach: float) -> int:
    """About how many extra photo points the edge needs, where no node is within `reach` cells."""
    edge = _at_cell_borders(edge)
    near = edge.round()[:, None] + AROUND
    close = ((near - edge[:, None]) ** 2).sum(axis=2) <= reach**2
    close[close] = _are_nodes(rows, near[close].astype(int))
    changes = np.diff(close.any(axis=1), prepend=True, append=True)
    starts, ends = np.flatnonzero(changes).reshape(-1, 2).T
    return int(np.ceil((ends - starts) / SAMPLES_PER_PITCH / GAP_PITCHES).sum())


def _at_cell_borders(edge: np.ndarray) -> np.ndarray:
    """The samples of an edge, moved back to any border between two cells that it has just crossed.

    There it is farthest from the nodes.
    """
    a, b = edge[:-1], edge[1:]
    crossed = a.round() != b.round()
    border = (a.round() + b.round()) / 2
    back = np.divide(b - border, b - a, where=crossed, out=np.zeros(a.shape)).max(axis=1)
    return np.vstack([edge[:1], b - (b - a) * back[:, None]])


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
