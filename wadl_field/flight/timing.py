"""The time that flying takes, by either rule: the measured one, or a flat time for each turn.

With `motion`, this is the one place outside the verifier that knows what a turn costs.
"""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from wadl_field.flight.motion import RIGHT_ANGLE, motion_of, stop, vertical_s
from wadl_field.flight.waypoints import LocalWaypoint, turn_angles
from wadl_field.site.settings import Aircraft


class Timing(NamedTuple):
    """When a flight reaches and leaves each waypoint, in seconds since take-off, and its totals.

    It reaches a curved corner where the curve begins, and leaves it where the curve ends.
    """

    arrive_s: list[float]
    leave_s: list[float]
    seconds: float  # to touch-down
    stops: int  # the waypoints between two level legs, curved or not


def stop_s(aircraft: Aircraft, speed_mps: float, angle: float = RIGHT_ANGLE) -> float:
    """The time lost by stopping at a waypoint from some speed, to turn by an angle."""
    if aircraft.accel_mps2 is None:
        return aircraft.turn_s * _turn_factor(angle / RIGHT_ANGLE)
    return speed_mps / aircraft.accel_mps2 + stop(angle, aircraft).seconds


def _turn_factor(right_angles: float) -> float:
    """What a turn costs by the flat rule, in stops. Past a right angle, it grows with the angle."""
    return max(1.0, right_angles)


def up_and_down_s(rise_m: float, aircraft: Aircraft) -> float:
    """The time to climb so far and to come down again, at full rate."""
    return vertical_s(rise_m, aircraft) + vertical_s(-rise_m, aircraft)


def on_ground_s(aircraft: Aircraft) -> tuple[float, float]:
    """The time that a take-off adds to its climb, and a landing to its descent."""
    return (aircraft.takeoff_s, aircraft.landing_s) if aircraft.is_measured else (0.0, 0.0)


def time_flight(waypoints: Sequence[LocalWaypoint], launch_m: float, aircraft: Aircraft) -> Timing:
    """Time a flight from take-off to touch-down. `launch_m` is the height of the launch spot."""
    angles = turn_angles(waypoints)
    if aircraft.is_measured:
        passages, straights = motion_of(waypoints, aircraft)
        waits_s, legs_s = [p.seconds for p in passages], [s.seconds for s in straights]
    else:
        waits_s = [0.0 if angle is None else stop_s(aircraft, 0, angle) for angle in angles]
        legs_s = [
            max(abs(b.at - a.at) / a.speed_mps, vertical_s(b.height_m - a.height_m, aircraft))
            for a, b in pairwise(waypoints)
        ]
    takeoff_s, landing_s = on_ground_s(aircraft)
    clock_s = takeoff_s + vertical_s(waypoints[0].height_m - launch_m, aircraft)
    arrive_s, leave_s = [clock_s], []
    for wait_s, leg_s in zip(waits_s, legs_s, strict=False):
        leave_s.append(clock_s := clock_s + wait_s)
        arrive_s.append(clock_s := clock_s + leg_s)
    landing_s += vertical_s(launch_m - waypoints[-1].height_m, aircraft)
    stops = len(angles) - angles.count(None)
    return Timing(arrive_s, [*leave_s, clock_s], clock_s + landing_s, stops)
