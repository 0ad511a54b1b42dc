"""A flight's waypoints in metres: what a controller accepts of them, and the time they take."""

import cmath
import math
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from wadl_field.planning.plan import MAX_LEG_M, MIN_LEG_M
from wadl_field.site.settings import Aircraft

SHORTEST_M = MIN_LEG_M + 0.04  # with room for the rounding of an export
LONGEST_M = MAX_LEG_M - 1
SAME_SPOT_M = 0.3
VERTICAL_M = 0.5  # a leg that moves no farther sideways is vertical


class Stop(NamedTuple):
    """Speed and spacing belong to the leg that leaves it."""

    at: complex  # metres east and north
    height_m: float  # above the elevation file's datum, or else the launch spot
    speed_mps: float
    photo: bool = False
    spacing_m: float | None = None


def tidy(stops: Sequence[Stop]) -> list[Stop]:
    """The same flight with no leg too short or too long. No stop moves by more than 0.35 m."""
    kept = _spread(_merged(stops))
    return [part for a, b in pairwise(kept) for part in _divided(a, b)] + kept[-1:]


def _too_short(a: Stop, b: Stop) -> bool:
    return math.hypot(abs(b.at - a.at), b.height_m - a.height_m) < SHORTEST_M


def _merged(stops: Sequence[Stop]) -> list[Stop]:
    """Stops at one spot become one. A photo, or else the start, keeps its place."""
    kept = [stops[0]]
    for stop in stops[1:]:
        last = kept[-1]
        if abs(stop.at - last.at) <= SAME_SPOT_M and _too_short(last, stop):
            place = last if last.photo or (len(kept) == 1 and not stop.photo) else stop
            kept[-1] = stop._replace(at=place.at, height_m=place.height_m, photo=place.photo)
        else:
            kept.append(stop)
    if len(kept) == 1:  # one photo from above the launch spot, and a mission needs two waypoints
        kept.insert(0, kept[0]._replace(height_m=kept[0].height_m + SHORTEST_M + 0.01, photo=False))
    return kept


def _spread(stops: list[Stop]) -> list[Stop]:
    for k in range(1, len(stops)):
        a, b = stops[k - 1 : k + 1]
        if _too_short(a, b) and a.at != b.at:
            push = (b.at - a.at) * ((SHORTEST_M + 1e-6) / abs(b.at - a.at) - 1)
            if b.at == stops[-1].at:  # above the launch spot, so it stays where it is
                stops[k - 1] = a._replace(at=a.at - push)
            else:
                stops[k] = b._replace(at=b.at + push)
    return stops


def _divided(a: Stop, b: Stop) -> list[Stop]:
    run, rise_m = b.at - a.at, b.height_m - a.height_m
    parts = math.ceil(math.hypot(abs(run), rise_m) / LONGEST_M)
    return [a] + [
        a._replace(
            at=a.at + run * k / parts,
            height_m=a.height_m + rise_m * k / parts,
            photo=a.spacing_m is not None,
        )
        for k in range(1, parts)
    ]


class Timing(NamedTuple):
    arrive_s: list[float]
    leave_s: list[float]
    seconds: float
    turns: int


def vertical_s(rise_m: float, aircraft: Aircraft) -> float:
    return rise_m / aircraft.climb_mps if rise_m > 0 else -rise_m / aircraft.descent_mps


def timing(stops: Sequence[Stop], launch_m: float, aircraft: Aircraft) -> Timing:
    clock_s, turns, heading = vertical_s(stops[0].height_m - launch_m, aircraft), 0, 0j
    arrive_s, leave_s = [clock_s], []
    for a, b in pairwise(stops):
        run = b.at - a.at
        length_m = abs(run)
        if heading and length_m > VERTICAL_M:
            clock_s += aircraft.turn_s * max(1.0, abs(cmath.phase(run / heading)) / (math.pi / 2))
            turns += 1
        leave_s.append(clock_s)
        clock_s += max(length_m / a.speed_mps, vertical_s(b.height_m - a.height_m, aircraft))
        arrive_s.append(clock_s)
        heading = run if length_m > VERTICAL_M else 0j
    landing_s = vertical_s(launch_m - stops[-1].height_m, aircraft)
    return Timing(arrive_s, [*leave_s, clock_s], clock_s + landing_s, turns)
