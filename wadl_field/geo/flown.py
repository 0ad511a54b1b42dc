"""What flights before a recall have covered of one piece's points, and what they leave in doubt."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
import shapely

from wadl_field.geo.geometry import Piece

ON_LEG_M = 0.3
SEEN_SLACK_M = 0.35  # more than trimming allows itself, and less than the verifier does


class FlownRun(NamedTuple):
    """A run of survey legs that was flown before a recall, in metres."""

    xy: np.ndarray
    route_xy: np.ndarray  # the corners of its visit before that was trimmed; else as `xy`
    rest_xy: np.ndarray  # the legs of a trimmed visit that were not reached; else empty
    axis: int | None = None  # as `Piece.axis`

    def is_of(self, piece: Piece) -> bool:
        """Whether it counts for a pass. Lanes that kept to no axis stand for the first one."""
        return piece.axis is None or piece.axis == (self.axis or 0)


class WantedGround(NamedTuple):
    """What real photos lack of one piece, and so what new flights must cover."""

    shape: shapely.Geometry
    beyond_reach: shapely.Geometry  # the part that is too far from every photo
    views_at: Callable[[np.ndarray], np.ndarray]  # of complex places; plenty outside the shape


def run_shape(xy: np.ndarray) -> shapely.Geometry:
    """A run of survey legs as a line, or a lone photo as a point."""
    return shapely.LineString(xy) if len(xy) > 1 else shapely.Point(*xy)


def single_legs(runs_xy: Sequence[np.ndarray]) -> np.ndarray:
    """Each leg of some runs as a shape to buffer. GEOS may leave holes in a whole loop's buffer."""
    legs = [run_shape(xy[k : k + 2]) for xy in runs_xy for k in range(max(len(xy) - 1, 1))]
    return np.array(legs, dtype=object)


class FlownRuns:
    """Flown runs against the points of one piece. A foreign run was flown on another grid."""

    def __init__(self, flown: Sequence[FlownRun], shape: shapely.Polygon, xy: np.ndarray) -> None:
        self.flown, self.shape = flown, shape
        self.points = shapely.STRtree(shapely.points(xy))
        self.runs = np.array([run_shape(run.xy) for run in flown])
        over = shapely.dwithin(shape, self.runs, ON_LEG_M)
        self.trimmed = over & [not np.array_equal(run.route_xy, run.xy) for run in flown]
        hits = [_on_points(self.points, run.route_xy) for run in flown]
        # A saved route may begin at a stepping stone, which is not among the points yet.
        begins_at_one = self.trimmed | [hit[0] for hit in hits]
        self.foreign = over & ~(begins_at_one & [3 * hit.sum() >= len(hit) for hit in hits])

    def covered(self, fixed: np.ndarray, pitch_m: float) -> np.ndarray:
        """The indices of the points that need no photo.

        A run covers the points of its route, as far as it got; a foreign one, those it came near.
        """
        reach_m = np.where(self.foreign, pitch_m / 2, ON_LEG_M)
        found = [self.points.query(self.runs, "dwithin", reach_m)[1]]
        for k in np.flatnonzero(self.trimmed).tolist():
            under = self.points.query(run_shape(self.flown[k].route_xy), "dwithin", ON_LEG_M)
            spots, reach_m = self.points.geometries[under], np.where(fixed[under], ON_LEG_M, np.inf)
            if len(rest_xy := self.flown[k].rest_xy):
                reach_m = np.minimum(reach_m, shapely.distance(run_shape(rest_xy), spots) + 1e-3)
            found.append(under[shapely.distance(self.runs[k], spots) <= reach_m])
        return np.concatenate(found)

    def beside_foreign_runs(self, radius_m: float) -> shapely.Geometry:
        """The ground near foreign runs that no run is within the coverage radius of."""
        if self.trimmed.any() or not self.foreign.any():
            return shapely.Polygon()
        near = _around(self.runs[self.foreign], 1.6 * radius_m)
        return near.difference(_around(self.runs, radius_m)).intersection(self.shape)

    def beside_trimmed_runs(self, radius_m: float, left_xy: np.ndarray) -> shapely.Geometry:
        """The like once any run is trimmed: with trimming's slack, and not where that can mend it.

        It can near any point that is still to be flown.
        """
        if not self.trimmed.any():
            return shapely.Polygon()
        near = _around(self.runs[self.trimmed | self.foreign], 2 * radius_m).intersection(
            self.shape
        )
        near -= _around(single_legs([run.xy for run in self.flown]), radius_m + SEEN_SLACK_M, 32)
        left = shapely.points(left_xy)
        return near - _around(left[shapely.dwithin(near, left, 2 * radius_m)], 2 * radius_m)


def _around(shapes: np.ndarray, radius_m: float, quad_segs: int = 8) -> shapely.Geometry:
    return shapely.union_all(shapely.buffer(shapes, radius_m, quad_segs=quad_segs))


def _on_points(points: shapely.STRtree, corners: np.ndarray) -> np.ndarray:
    """Which of a run's corners lie on these points."""
    hit = points.query(shapely.points(corners), "dwithin", ON_LEG_M)[0]
    return np.isin(np.arange(len(corners)), hit)
