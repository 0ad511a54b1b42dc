"""Which corners ArduCopter and PX4 may curve, and at which they must hold.

PX4 turns where it enters a waypoint's acceptance radius, so each waypoint carries its own.
ArduCopter ignores that. It blends the braking on one leg with the start of the next, and passes
within one radius, a parameter, of every waypoint. Where that curve is wider than the plan's, which
is all that was checked against no-fly zones, boundary and ground, the aircraft holds instead.
"""

import math
from collections.abc import Iterator
from itertools import pairwise

from exporters.mission import Mission, MissionLeg, Rules

HOLD_S = 1  # with less, ArduCopter rounds the corner without stopping
STRAY_M = 0.4  # the most by which a curve may leave the planned legs and corner
_FACTORY_RADIUS_M, _LARGEST_RADIUS_M = 2, 10
_ACCEL_MPS2, _JERK_MPS3 = 2.5, 1.0  # ArduCopter's factory tuning, the gentler of the two


def radius_m(rules: Rules) -> int:
    """The waypoint radius with which ArduCopter turns a right angle like the widest curve.

    It is never below the factory's, so a pilot who forgets to set it loses only time.
    """
    miss_m = math.floor(rules.corner_m * math.sin(math.pi / 4) / 2)
    return min(max(miss_m, _FACTORY_RADIUS_M), _LARGEST_RADIUS_M)


def holds(mission: Mission, index: int, rules: Rules) -> bool:
    """Whether the aircraft must come to rest at a waypoint."""
    # An acceptance radius below the factory's might never be entered.
    if mission.waypoints[index].corner_m < _FACTORY_RADIUS_M:
        return True
    return _stray_m(mission.legs[index - 1], mission.legs[index], radius_m(rules)) > STRAY_M


def held_curves_s(mission: Mission, rules: Rules) -> list[float]:
    """For each planned curve at which the aircraft holds instead, the time that this adds."""
    return list(_added_s(mission, rules, rules.accel_mps2)) if rules.accel_mps2 else []


def _added_s(mission: Mission, rules: Rules, accel_mps2: float) -> Iterator[float]:
    for index, (before, after) in enumerate(pairwise(mission.legs), 1):
        if (corner_m := after.start.corner_m) and holds(mission, index, rules):
            cruise_mps = min(before.start.speed_mps, after.start.speed_mps)
            curve_radius_m = corner_m / math.tan(_angle(before, after) / 2)
            curve_mps = min(cruise_mps, math.sqrt(accel_mps2 * curve_radius_m))
            yield HOLD_S + curve_mps * (2 - curve_mps / cruise_mps) / accel_mps2


def _stray_m(before: MissionLeg, after: MissionLeg, radius_m: float) -> float:
    """How far ArduCopter's curve, taken as a parabola, lies off a leg where the plan's begins."""
    angle, speed_mps = _angle(before, after), before.start.speed_mps
    braking_m = speed_mps * (speed_mps / _ACCEL_MPS2 + _ACCEL_MPS2 / _JERK_MPS3) / 2
    begins_m = min(
        braking_m, 2 * radius_m / math.sin(angle / 2), before.length_m / 2, after.length_m / 2
    )
    if begins_m <= after.start.corner_m:
        return 0
    # The share of the parabola that is flown before it enters the corner, or else its middle.
    share = (1 - math.sqrt(max(2 * after.start.corner_m / begins_m - 1, 0))) / 2
    return begins_m * share**2 * math.sin(angle)


def _angle(before: MissionLeg, after: MissionLeg) -> float:
    """The radians turned from one leg to the next, a change of slope included. Never quite 0."""
    level = before.horizontal_m * after.horizontal_m
    along = level * math.cos(math.radians(after.bearing_deg - before.bearing_deg))
    cosine = (along + before.rise_m * after.rise_m) / (before.length_m * after.length_m)
    return max(math.acos(min(max(cosine, -1), 1)), 1e-6)
