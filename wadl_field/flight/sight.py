"""Keeping an aircraft in its pilot's sight: higher where that will do, or else another way round.

A shadow is ground over which the pilot could not see an aircraft, even at the ceiling.
"""

from collections.abc import Iterator
from functools import cached_property
from itertools import pairwise

import numpy as np
import shapely

from wadl_field.flight.heights import MARGIN_M, HeightCorridor, HeightPlanner, UnflyableError
from wadl_field.flight.transit import Airspace, LaunchSpot, TransitPath
from wadl_field.geo.geometry import SiteGeometry
from wadl_field.geo.terrain_following import LIFT_M, height_waypoints, raised_m
from wadl_field.geo.viewshed import Viewshed
from wadl_field.site.settings import Survey

ROOM_M = 4.0  # under the ceiling, for a transit to pass over what it must
SHADOW_CELLS = 240  # across the site
LEAST_CELL_M = 3.0


class HiddenError(UnflyableError):
    """A route passes behind a hill. Its message is worked out when read, which is seldom."""

    def __init__(self, viewshed: Viewshed, xy: np.ndarray) -> None:
        super().__init__()
        self.viewshed, self.xy = viewshed, xy

    def __str__(self) -> str:
        return (
            f"Its pilot would lose sight of it at {self.viewshed.terrain.frame.describe(self.xy)}, "
            f"where it must be {self.viewshed.needed_m(self.xy)[0]:.0f} m above the ground to be "
            "seen. Add a home that sees that place, fly higher, or set aircraft.line_of_sight = "
            "false."
        )


class SightedHeights(HeightPlanner):
    """Heights for one launch spot: raised within their corridor where a hill would hide them."""

    def __init__(self, survey: Survey, viewshed: Viewshed) -> None:
        super().__init__(survey, viewshed.terrain)
        self.viewshed = viewshed
        self._height_m: dict[tuple[complex, HeightCorridor], float] = {}

    def height_m(self, at: complex, corridor: HeightCorridor) -> float:
        if (at, corridor) not in self._height_m:
            ground_m, xy = self.ground_m(at), np.array([at.real, at.imag])
            if (needed_m := self.viewshed.safe_m(xy) - ground_m)[0] > corridor.high_m:
                raise HiddenError(self.viewshed, xy)
            above_m = raised_m(corridor.wanted_m, needed_m, corridor.high_m)
            self._height_m[at, corridor] = ground_m + float(above_m[0])
        return self._height_m[at, corridor]

    def needed_m(self, xy: np.ndarray) -> np.ndarray:
        return self.viewshed.needed_m(xy)

    def _waypoints(
        self, xy: np.ndarray, along_m: np.ndarray, ground_m: np.ndarray, corridor: HeightCorridor
    ) -> list[tuple[int, float]]:
        needed_m = self.viewshed.safe_m(xy) - ground_m
        if needed_m.max() + LIFT_M <= corridor.low_m:
            return super()._waypoints(xy, along_m, ground_m, corridor)
        if needed_m.max() <= corridor.high_m:
            found = height_waypoints(along_m, ground_m, *corridor[:3], needed_m)
            if found is not None:
                return found
        raise HiddenError(self.viewshed, xy[needed_m.argmax()])


class Lookout:
    """A launch spot whose pilot must see the aircraft, with the heights and ways that allow it."""

    def __init__(self, geometry: SiteGeometry, launch: LaunchSpot, viewshed: Viewshed) -> None:
        self.geometry, self.launch, self.viewshed = geometry, launch, viewshed
        self.heights = SightedHeights(geometry.site.survey, viewshed)
        self.most_m = geometry.site.survey.max_altitude_m - MARGIN_M

    def seconds(self, targets: np.ndarray, above_m: np.ndarray, homeward: bool) -> np.ndarray:
        """As `LaunchSpot.seconds`, but infinite unless a target and a way to it are in sight."""
        usual_s = self.launch.seconds(targets, homeward)
        seen = np.isfinite(usual_s) & (self.viewshed.needed_m(targets) + LIFT_M <= above_m)
        seconds = np.full(len(targets), np.inf)
        seconds[seen] = self._round_shadows.seconds(targets[seen], homeward)
        # Shadows are drawn large, so the usual way may do where there seems to be none.
        for k in np.flatnonzero(seen & np.isinf(seconds)).tolist():
            if any(map(self._can_be_seen, self.launch.paths(targets[k]))):
                seconds[k] = usual_s[k]
        return seconds

    def paths(self, target: np.ndarray, homeward: bool) -> Iterator[TransitPath]:
        """The usual transits to a survey point, and then those that go round the shadows."""
        yield from self.launch.paths(target, homeward)
        yield from self._round_shadows.paths(target, homeward)

    def hops(self, a: np.ndarray, b: np.ndarray) -> Iterator[TransitPath]:
        """The usual transit between two points, and then one that goes round the shadows."""
        for launch in (self.launch, self._round_shadows):
            if path := launch.airspace.hop(a, b):
                yield path

    def _can_be_seen(self, path: TransitPath) -> bool:
        legs = [np.linspace(a, b, int(np.hypot(*(b - a))) // 2 + 2) for a, b in pairwise(path.xy)]
        return not (self.viewshed.needed_m(np.concatenate(legs)) + LIFT_M > self.most_m).any()

    @cached_property
    def _round_shadows(self) -> LaunchSpot:
        shadows = _shadows(self.viewshed, self.most_m - ROOM_M)
        return LaunchSpot(Airspace(self.geometry, shadows), self.launch.xy)


def _shadows(viewshed: Viewshed, above_m: float) -> shapely.Geometry:
    """The ground over which an aircraft at some height is hidden, and a rim round it."""
    low, high = np.reshape(viewshed.terrain.bounds, (2, 2))
    cell_m = max((high - low).max() / SHADOW_CELLS, LEAST_CELL_M)
    east, north = (np.arange(a, b + cell_m, cell_m) for a, b in zip(low, high, strict=True))
    needed_m = viewshed.needed_m(np.stack(np.meshgrid(east, north), axis=-1))
    hidden = needed_m.reshape(len(north), len(east)) > above_m
    # Each run of hidden cells in a row is one box, out to the seen cells on every side.
    rows, columns = np.nonzero(np.diff(np.pad(hidden, ((0, 0), (1, 1))), axis=1))
    first_m, after_m = low[0] + cell_m * columns.reshape(-1, 2).T
    row_m = north[rows[::2]]
    boxes = shapely.box(first_m - cell_m, row_m - cell_m, after_m, row_m + cell_m)
    return (
        shapely.union_all(boxes).simplify(cell_m).buffer(cell_m, join_style="mitre", mitre_limit=2)
    )
