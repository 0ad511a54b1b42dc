"""How an aircraft moves by the measured rule: one acceleration, along legs and round curves."""

import math
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from wadl_field.flight.waypoints import LocalWaypoint, turn_angles
from wadl_field.site.settings import Aircraft

RIGHT_ANGLE = math.pi / 2
LEAST_ANGLE = 1e-6  # keeps a curve's radius finite, and above zero
KNOT_S = 1.0  # between knots so far apart, even motion is out by a third of a metre at most


class Passage(NamedTuple):
    """How a waypoint is passed: at rest, or round a curve at an even speed."""

    seconds: float = 0.0
    speed_mps: float = 0.0


class Straight(NamedTuple):
    """The part of a leg between the curves at its ends: speeding up, cruising and braking."""

    length_m: float
    start_mps: float
    top_mps: float
    end_mps: float
    accel_mps2: float

    @property
    def seconds(self) -> float:
        gained = (self.top_mps - self.start_mps) ** 2 + (self.top_mps - self.end_mps) ** 2
        return (self.length_m + gained / (2 * self.accel_mps2)) / self.top_mps

    def knots(self) -> list[tuple[float, float]]:
        """Shares of its time and of its length, from 0 to 1, between which the motion is even."""
        rising, braking = self._ramp(self.start_mps), self._ramp(self.end_mps)
        seconds, length_m = self.seconds, self.length_m
        if not length_m or rising[-1][1] + braking[-1][1] > length_m + 1e-6:
            return [(0.0, 0.0), (1.0, 1.0)]  # too short for the change of speed that it is given
        return [(s / seconds, m / length_m) for s, m in rising] + [
            (1 - s / seconds, 1 - m / length_m) for s, m in reversed(braking)
        ]

    def _ramp(self, from_mps: float) -> list[tuple[float, float]]:
        """Seconds and metres along the way from some speed up to the top speed."""
        ramp_s = (self.top_mps - from_mps) / self.accel_mps2
        parts = math.ceil(ramp_s / KNOT_S)
        times_s = [0.0, *(ramp_s * (k + 1) / parts for k in range(parts))]
        return [(s, (from_mps + self.accel_mps2 * s / 2) * s) for s in times_s]


def vertical_s(rise_m: float, aircraft: Aircraft) -> float:
    """The time to climb so far at full rate, or to descend if the rise is negative."""
    return rise_m / aircraft.climb_mps if rise_m > 0 else -rise_m / aircraft.descent_mps


def curve(corner_m: float, angle: float, cruise_mps: float, accel_mps2: float) -> Passage:
    """The passage round an arc that begins so far before a waypoint and turns by an angle."""
    angle = min(max(angle, LEAST_ANGLE), math.pi - LEAST_ANGLE)
    radius_m = corner_m / math.tan(angle / 2)
    speed_mps = min(cruise_mps, math.sqrt(accel_mps2 * radius_m))
    return Passage(angle * radius_m / speed_mps, speed_mps)


def cut_per_width(angle: float) -> float:
    """The metres that a curve cuts off the path for each metre of width: two legs, less the arc."""
    return 2 - angle / math.tan(angle / 2)


def stop(angle: float, aircraft: Aircraft) -> Passage:
    """The passage of a waypoint at which the aircraft comes to rest and turns by an angle."""
    return Passage(aircraft.dwell_s + aircraft.yaw_s * angle / RIGHT_ANGLE)


def motion_of(
    waypoints: Sequence[LocalWaypoint], aircraft: Aircraft
) -> tuple[list[Passage], list[Straight]]:
    """How each waypoint is passed and each leg is flown, from rest to rest."""
    accel_mps2 = aircraft.accel_mps2
    assert accel_mps2
    lengths_m, cruises_mps = [], []
    for a, b in pairwise(waypoints):
        rise_m = b.height_m - a.height_m
        lengths_m.append(length_m := max(math.hypot(abs(b.at - a.at), rise_m), 1e-6))
        cruises_mps.append(length_m / max(length_m / a.speed_mps, vertical_s(rise_m, aircraft)))
    passages = [Passage()]
    inner = zip(waypoints[1:-1], turn_angles(waypoints)[1:-1], pairwise(cruises_mps), strict=True)
    for point, angle, cruises in inner:
        if point.corner_m and angle is not None:
            passages.append(curve(point.corner_m, angle, min(cruises), accel_mps2))
        else:
            passages.append(stop(angle or 0.0, aircraft))
    passages.append(Passage())
    straights = []
    for k, (a, b) in enumerate(pairwise(waypoints)):
        length_m = max(lengths_m[k] - a.corner_m - b.corner_m, 0.0)
        start_mps, end_mps = passages[k].speed_mps, passages[k + 1].speed_mps
        reached_mps = math.sqrt(accel_mps2 * length_m + (start_mps**2 + end_mps**2) / 2)
        top_mps = max(min(cruises_mps[k], reached_mps), start_mps, end_mps)
        straights.append(Straight(length_m, start_mps, top_mps, end_mps, accel_mps2))
    return passages, straights
