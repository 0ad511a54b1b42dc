"""The path that a flight really takes: along its legs, and round its curves."""

import cmath
import math
from collections.abc import Sequence
from typing import NamedTuple

from wadl_field.flight.waypoints import LocalWaypoint, turn_angles

CHORD_ANGLE = math.radians(15)  # the most that a curve turns within one chord


class PathPoint(NamedTuple):
    """A place on the path. The path runs straight from each to the next."""

    at: complex  # metres east and north
    height_m: float
    leg: int  # the waypoint, counted from 0, whose leg is being flown from here on


def flown_path(waypoints: Sequence[LocalWaypoint]) -> list[PathPoint]:
    """The whole path. With no curves, it is the waypoints themselves."""
    return [spot for corner in corner_paths(waypoints) for spot in corner]


def corner_paths(waypoints: Sequence[LocalWaypoint]) -> list[list[PathPoint]]:
    """The path at each waypoint: the waypoint alone at a stop, or evenly spaced along its arc."""
    return [
        _arc(waypoints, k)
        if point.corner_m and angle is not None
        else [PathPoint(point.at, point.height_m, k)]
        for k, (point, angle) in enumerate(zip(waypoints, turn_angles(waypoints), strict=True))
    ]


def curve_triangles(waypoints: Sequence[LocalWaypoint]) -> list[tuple[complex, complex, complex]]:
    """For each curve: where it begins, its waypoint, and where it ends."""
    corners = zip(waypoints, corner_paths(waypoints), strict=True)
    return [(path[0].at, point.at, path[-1].at) for point, path in corners if len(path) > 1]


def _arc(waypoints: Sequence[LocalWaypoint], k: int) -> list[PathPoint]:
    """An arc of a circle that touches both legs of the kth waypoint, from end to end."""
    before, here, after = waypoints[k - 1 : k + 2]
    back, on = before.at - here.at, after.at - here.at
    rises_m = [
        (end.height_m - here.height_m) * here.corner_m / abs(end.at - here.at)
        for end in (before, after)
    ]
    back, on = back / abs(back), on / abs(on)
    turn = cmath.phase(-on / back) or 1e-9
    chords = 2 * math.ceil(abs(turn) / CHORD_ANGLE / 2)
    radius_m = here.corner_m / math.tan(min(abs(turn), math.pi - 1e-9) / 2)
    points = []
    for step in range(chords + 1):
        share = step / chords
        chord_m = 2 * radius_m * math.sin(abs(turn) * share / 2)
        at = here.at + back * (here.corner_m - cmath.rect(chord_m, turn * share / 2))
        height_m = here.height_m + rises_m[0] * (1 - share) ** 2 + rises_m[1] * share**2
        points.append(PathPoint(at, height_m, k - (share < 0.5)))
    return points
