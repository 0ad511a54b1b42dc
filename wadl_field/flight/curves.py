"""Curved corners: how wide each may be.

Controllers differ in the curve that they fly, but all stay in the corner's triangle: from where
the curve begins, to the waypoint, to where it ends. So the whole triangle keeps a leg's rules.
"""

import math
from collections.abc import Callable, Sequence
from functools import lru_cache
from itertools import pairwise

import numpy as np
import shapely

from wadl_field.flight.heights import HeightCorridor, HeightPlanner
from wadl_field.flight.motion import cut_per_width
from wadl_field.flight.transit import GATE_MISS_M, Airspace
from wadl_field.flight.waypoints import LocalWaypoint, turn_angles
from wadl_field.geo.geometry import SiteGeometry
from wadl_field.geo.visibility import VisibilityGraph

# Widths are counted in tenths of a metre, which is how the mission files hold them.
LEAST_TENTHS = 2  # what Litchi takes for a stop
SPARE_TENTHS = 1  # between two curves on one leg
LANE_MISS = 0.5  # the share of the lane pitch by which a curve may pass its waypoint
# The share of its two legs that a survey curve may cut off the path. So half of any visit is flown,
# and that holds a photo, as `SurveyLegs.triggered` leaves a visit two trigger distances long.
LANE_CUT = 0.25
AT_GATE_M = 0.5
SAMPLE_M = 1.0  # over terrain
HEIGHT_SLACK_M = 0.04  # well within the margin that a corridor keeps
CORNERS_KEPT = 2**16

LegEnd = tuple[float, float, float]  # east, north and height


class CornerRounder:
    """Gives each corner of a flight the widest curve that is legal there."""

    def __init__(
        self,
        geometry: SiteGeometry,
        airspace: Airspace,
        grounds: Sequence[VisibilityGraph],
        heights: HeightPlanner,
    ) -> None:
        self.pieces, self.heights = geometry.passes, heights
        self.most_m = geometry.site.aircraft.corner_m
        self.gates = [complex(x, y) for x, y in airspace.gates.tolist()]
        self.slow_zones = [(zone.speed_mps, shape) for zone, shape in geometry.slow_zones]
        self.sky = airspace.visibility.lenient
        self.grounds = [ground.lenient for ground in grounds]
        self._legal_tenths = lru_cache(CORNERS_KEPT)(self._new_legal_tenths)
        self._within_heights_m = lru_cache(CORNERS_KEPT)(self._new_within_heights_m)

    def rounded(self, waypoints: list[LocalWaypoint], band: HeightCorridor) -> list[LocalWaypoint]:
        """The same flight with its corners curved. It still stops at the ends of vertical legs."""
        angles = turn_angles(waypoints)
        legal = [
            LEAST_TENTHS if angle is None else self._legal_tenths(*waypoints[k - 1 : k + 2], band)
            for k, angle in enumerate(angles)
        ]
        return [
            point if angle is None else point._replace(corner_m=tenths / 10)
            for point, angle, tenths in zip(
                waypoints, angles, _sharing_legs(waypoints, legal), strict=True
            )
        ]

    def _new_legal_tenths(
        self, before: LocalWaypoint, here: LocalWaypoint, after: LocalWaypoint, band: HeightCorridor
    ) -> int:
        """The widest curve that one corner may have, whatever its neighbours take of the legs."""
        if before.piece != here.piece:  # photos must begin and end at the waypoint itself
            return LEAST_TENTHS
        back, on = before.at - here.at, after.at - here.at
        most_m = min(self.most_m, abs(back), abs(on))
        region, corridor, miss_m, cut_m, zones = self.sky, band, math.inf, math.inf, []
        if here.piece is not None:
            area = self.pieces[here.piece].area
            region, corridor = self.grounds[here.piece], self.heights.surveying(area.altitude_m)
            miss_m, speed_mps = LANE_MISS * area.lane_pitch_m, min(before.speed_mps, here.speed_mps)
            zones = [zone for limit_mps, zone in self.slow_zones if limit_mps < speed_mps]
            cut_m = LANE_CUT * (abs(back) + abs(on))
        elif any(abs(here.at - gate) <= AT_GATE_M for gate in self.gates):
            miss_m = GATE_MISS_M
        if angle := turn_angles([before, here, after])[1]:
            cut_per_m = max(cut_per_width(angle), 1e-9)
            most_m = min(most_m, miss_m / math.tan(angle / 4), cut_m / cut_per_m)
        if self.heights.terrain:
            # In one order, so that both ways round a route share the work.
            ends = sorted((end.at.real, end.at.imag, end.height_m) for end in (before, after))
            most_m = self._within_heights_m(
                here.at, here.height_m, *ends, corridor, round(most_m, 6)
            )

        def is_legal(tenths: int) -> bool:
            spots = [here.at + run / abs(run) * tenths / 10 for run in (back, on)]
            triangle = shapely.convex_hull(
                shapely.multipoints([(at.real, at.imag) for at in (here.at, *spots)])
            )
            return region.covers(triangle) and not any(z.intersects(triangle) for z in zones)

        return _widest(is_legal, math.floor(10 * most_m + 1e-6))

    def _new_within_heights_m(
        self,
        tip: complex,
        tip_m: float,
        one: LegEnd,
        other: LegEnd,
        corridor: HeightCorridor,
        most_m: float,
    ) -> float:
        """The widest curve, up to some width, whose triangle keeps its height above the ground."""
        terrain = self.heights.terrain
        assert terrain
        steps = math.ceil(most_m / SAMPLE_M)
        width, on = np.tril_indices(steps + 1)  # each row of samples is one chord, narrowest first
        at, height_m = np.full(len(on), tip), np.full(len(on), tip_m)
        for (east_m, north_m, end_m), count in ((one, width - on), (other, on)):
            run = complex(east_m, north_m) - tip
            share = count * most_m / steps / abs(run)
            at, height_m = at + run * share, height_m + (end_m - tip_m) * share
        xy = np.column_stack([at.real, at.imag])
        above_m = height_m - terrain.heights_m(xy)
        kept = (corridor.low_m - HEIGHT_SLACK_M <= above_m) & (
            above_m <= corridor.high_m + HEIGHT_SLACK_M
        )
        if (needed_m := self.heights.needed_m(xy)) is not None:
            kept &= needed_m - HEIGHT_SLACK_M <= above_m
        return most_m if kept.all() else (width[kept.argmin()] - 1) * most_m / steps


def _widest(is_legal: Callable[[int], bool], most: int) -> int:
    """The greatest legal width up to some, by bisection: a wider triangle holds a narrower."""
    if most <= LEAST_TENTHS or is_legal(most):
        return max(most, LEAST_TENTHS)
    low, high = LEAST_TENTHS, most - 1
    while low < high:
        middle = (low + high + 1) // 2
        low, high = (middle, high) if is_legal(middle) else (low, middle - 1)
    return low


def _sharing_legs(waypoints: Sequence[LocalWaypoint], legal: list[int]) -> list[int]:
    """Widths that never overlap: each has half of either leg, and then what its neighbour left."""
    rooms = [
        max(math.floor(10 * abs(b.at - a.at) + 1e-3) - SPARE_TENTHS, 2 * LEAST_TENTHS)
        for a, b in pairwise(waypoints)
    ]
    inner = range(1, len(waypoints) - 1)
    widths = [
        legal[0],
        *(min(legal[k], rooms[k - 1] // 2, rooms[k] // 2) for k in inner),
        legal[-1],
    ]
    for k in inner:
        widths[k] = min(legal[k], rooms[k - 1] - widths[k - 1], rooms[k] - widths[k + 1])
    return widths
