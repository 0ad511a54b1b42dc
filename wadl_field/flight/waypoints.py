"""A flight's waypoints in the local frame, with legs kept to the lengths that controllers take."""

import cmath
import math
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from wadl_field.site.settings import STRAIGHT_DOWN_DEG

# The DJI SDK takes legs of 0.6 to 1999 m in three dimensions. These leave room for rounding.
SHORTEST_M = 0.6 + 0.04
LONGEST_M = 1998.0
SAME_SPOT_M = 0.3
VERTICAL_M = 0.5  # a leg that moves no farther sideways is vertical


class LocalWaypoint(NamedTuple):
    """A waypoint in metres. Its speed and trigger distance are those of the leg that leaves it."""

    at: complex  # metres east and north
    height_m: float  # above the elevation file's datum, or else the launch spot
    speed_mps: float
    photo: bool = False
    trigger_distance_m: float | None = None  # between photos; None in transit
    piece: int | None = None  # the ground that the survey leg lies in; None in transit
    corner_m: float = 0.0  # how far before it a curve begins; 0 for a stop
    gimbal_deg: float = STRAIGHT_DOWN_DEG


def turn_angles(waypoints: Sequence[LocalWaypoint]) -> list[float | None]:
    """The radians turned at each waypoint. None unless it lies between two level legs."""
    runs = [0j, *(b.at - a.at for a, b in pairwise(waypoints)), 0j]
    return [
        abs(cmath.phase(on / before)) if min(abs(before), abs(on)) > VERTICAL_M else None
        for before, on in pairwise(runs)
    ]


def within_leg_limits(waypoints: Sequence[LocalWaypoint]) -> list[LocalWaypoint]:
    """The same flight with no leg too short or too long. No waypoint moves by more than 0.35 m."""
    kept = _spread(_merged(waypoints))
    return [part for a, b in pairwise(kept) for part in _divided(a, b)] + kept[-1:]


def _too_short(a: LocalWaypoint, b: LocalWaypoint) -> bool:
    return math.hypot(abs(b.at - a.at), b.height_m - a.height_m) < SHORTEST_M


def _merged(waypoints: Sequence[LocalWaypoint]) -> list[LocalWaypoint]:
    """Merge waypoints that lie at one spot. A photo, or else the start, keeps its place."""
    kept = [waypoints[0]]
    for point in waypoints[1:]:
        last = kept[-1]
        if abs(point.at - last.at) <= SAME_SPOT_M and _too_short(last, point):
            place = last if last.photo or (len(kept) == 1 and not point.photo) else point
            pitch_deg = (point if point.photo else place).gimbal_deg
            kept[-1] = point._replace(
                at=place.at, height_m=place.height_m, photo=place.photo, gimbal_deg=pitch_deg
            )
        else:
            kept.append(point)
    if len(kept) == 1:  # one photo from above the launch spot, and a mission needs two waypoints
        kept.insert(0, kept[0]._replace(height_m=kept[0].height_m + SHORTEST_M + 0.01, photo=False))
    return kept


def _spread(waypoints: list[LocalWaypoint]) -> list[LocalWaypoint]:
    """Push apart waypoints that are too close for a leg, and too far apart to merge."""
    for k in range(1, len(waypoints)):
        a, b = waypoints[k - 1 : k + 1]
        if _too_short(a, b) and a.at != b.at:
            push = (b.at - a.at) * ((SHORTEST_M + 1e-6) / abs(b.at - a.at) - 1)
            if b.at == waypoints[-1].at:  # above the launch spot, so it stays where it is
                waypoints[k - 1] = a._replace(at=a.at - push)
            else:
                waypoints[k] = b._replace(at=b.at + push)
    return waypoints


def _divided(a: LocalWaypoint, b: LocalWaypoint) -> list[LocalWaypoint]:
    """The start of a leg, and the waypoints that cut it into equal parts if it is too long."""
    run, rise_m = b.at - a.at, b.height_m - a.height_m
    parts = math.ceil(math.hypot(abs(run), rise_m) / LONGEST_M)
    return [a] + [
        a._replace(
            at=a.at + run * k / parts,
            height_m=a.height_m + rise_m * k / parts,
            photo=a.trigger_distance_m is not None,
        )
        for k in range(1, parts)
    ]
