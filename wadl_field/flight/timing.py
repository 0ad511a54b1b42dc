"""The time that flying takes: the one place outside the verifier that knows what a turn costs."""

import cmath
import math
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from solvers.problem import TurnCosts
from wadl_field.flight.waypoints import LocalWaypoint
from wadl_field.site.settings import Aircraft

VERTICAL_M = 0.5  # a leg that moves no farther sideways is vertical


class Timing(NamedTuple):
    """When a flight reaches and leaves each waypoint, in seconds since take-off, and its totals."""

    arrive_s: list[float]
    leave_s: list[float]
    seconds: float  # to touch-down
    stops: int  # at waypoints between two level legs


def turn_costs(aircraft: Aircraft) -> TurnCosts:
    """The cost of a turn as the solvers take it: a table by angle."""
    return TurnCosts(stop_s(aircraft), tuple(_turn_factor(angle) for angle in (0.0, 1.0, 2.0)))


def stop_s(aircraft: Aircraft) -> float:
    """The time lost by stopping at a waypoint to turn by a right angle or less."""
    return aircraft.turn_s


def _turn_factor(right_angles: float) -> float:
    """What a turn costs, in stops. Past a right angle, it grows with the angle."""
    return max(1.0, right_angles)


def vertical_s(rise_m: float, aircraft: Aircraft) -> float:
    """The time to climb so far, or to descend if the rise is negative."""
    return rise_m / aircraft.climb_mps if rise_m > 0 else -rise_m / aircraft.descent_mps


def up_and_down_s(rise_m: float, aircraft: Aircraft) -> float:
    """The time to climb so far and to come down again."""
    return vertical_s(rise_m, aircraft) + vertical_s(-rise_m, aircraft)


def time_flight(waypoints: Sequence[LocalWaypoint], launch_m: float, aircraft: Aircraft) -> Timing:
    """Time a flight from take-off to touch-down. `launch_m` is the height of the launch spot."""
    clock_s, stops, heading = vertical_s(waypoints[0].height_m - launch_m, aircraft), 0, 0j
    arrive_s, leave_s, each_stop_s = [clock_s], [], stop_s(aircraft)
    for a, b in pairwise(waypoints):
        run = b.at - a.at
        length_m = abs(run)
        if heading and length_m > VERTICAL_M:
            clock_s += each_stop_s * _turn_factor(abs(cmath.phase(run / heading)) / (math.pi / 2))
            stops += 1
        leave_s.append(clock_s)
        clock_s += max(length_m / a.speed_mps, vertical_s(b.height_m - a.height_m, aircraft))
        arrive_s.append(clock_s)
        heading = run if length_m > VERTICAL_M else 0j
    landing_s = vertical_s(launch_m - waypoints[-1].height_m, aircraft)
    return Timing(arrive_s, [*leave_s, clock_s], clock_s + landing_s, stops)
