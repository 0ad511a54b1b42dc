"""The offsets in time between two launches that would bring the aircraft too close.

If one aircraft is somewhere a seconds after its launch, and another is near there b seconds
after its own, they meet when the second launches a - b seconds after the first.
"""

from functools import cache

import numpy as np
import shapely

from wadl_field.planning.fleet.trajectory import Trajectory
from wadl_field.site.settings import Fleet

Spans = list[tuple[float, float]]


class ForbiddenOffsets:
    """The forbidden offsets between launches, worked out once for each pair of trajectories."""

    def __init__(self, fleet: Fleet, earlier: "ForbiddenOffsets | None" = None) -> None:
        """With `earlier`, what that has worked out is used again, if its separation is the same."""
        self.fleet = fleet
        self.late_s = fleet.late_s if fleet.separation_m else 0.0
        self.comparisons = 0  # as if nothing were known from before, so that results repeat
        self._known: dict[tuple[Trajectory, Trajectory], Spans] = {}
        self._surroundings = cache(self._boxes_round)
        is_alike = earlier and earlier.fleet.separation_m == fleet.separation_m
        self._earlier = earlier._known if earlier and is_alike else {}

    def between(self, first: Trajectory, second: Trajectory) -> Spans:
        """The spans of time after `first` (negative: before) when `second` must not launch."""
        if (first, second) not in self._known:
            self.comparisons += bool(self.fleet.separation_m)
            if (spans := self._earlier.get((first, second))) is None:
                either_late_s = np.array([-self.late_s, self.late_s])
                spans = _merge(self._meetings(first, second) + either_late_s)
            self._known[first, second] = spans
            self._known[second, first] = [(-end, -begin) for begin, end in reversed(spans)]
        return self._known[first, second]

    def _meetings(self, first: Trajectory, second: Trajectory) -> np.ndarray:
        """For each place where two flights come too close, the offsets at which they meet."""
        gaps = [np.empty((0, 2))]
        if first.shares_spot(second):
            gaps += [first.over_spot_s - span[::-1] for span in second.over_spot_s]
        if self.fleet.separation_m:
            a, b = first.segments, second.segments
            i, j = b.tree.query(self._surroundings(first))
            if first.shares_datum(second):
                low_m = np.maximum(a.heights_m[i, 0], b.heights_m[j, 0])
                high_m = np.minimum(a.heights_m[i, 1], b.heights_m[j, 1])
                level = low_m - high_m < self.fleet.separation_height_m - 1e-6
                i, j = i[level], j[level]
            near = shapely.dwithin(
                a.tree.geometries[i], b.tree.geometries[j], self.fleet.separation_m
            )
            gaps.append(a.times_s[i[near]] - b.times_s[j[near], ::-1])
        return np.concatenate(gaps)

    def _boxes_round(self, path: Trajectory) -> np.ndarray:
        """For each segment of a path, a box that holds all that is within the separation of it."""
        growth_m = self.fleet.separation_m * np.array([-1, -1, 1, 1])
        return shapely.box(*(shapely.bounds(path.segments.tree.geometries) + growth_m).T)


def _merge(spans: np.ndarray) -> Spans:
    """Spans of time in order, without overlaps, and widened to whole seconds."""
    if not len(spans):
        return []
    spans = spans[spans[:, 0].argsort()].round(3)
    begins, ends = np.ceil(spans[:, 0]) - 1, np.maximum.accumulate(np.floor(spans[:, 1]) + 1)
    opens = np.append(True, begins[1:] >= ends[:-1])
    return list(zip(begins[opens].tolist(), ends[np.roll(opens, -1)].tolist(), strict=True))
