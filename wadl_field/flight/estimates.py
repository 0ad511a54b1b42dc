"""The flight model as numbers for the searches, which cannot afford to time every route exactly."""

import math
from collections.abc import Sequence

import numpy as np

from solvers.problem import STRAIGHT, TurnCosts
from wadl_field.flight.motion import RIGHT_ANGLE, curve, cut_per_width
from wadl_field.flight.timing import on_ground_s, stop_s
from wadl_field.flight.waypoints import LocalWaypoint, turn_angles
from wadl_field.flight.wind import Air
from wadl_field.site.settings import Aircraft

LEAST_ORDER_S = 0.1  # so that the slightest turn still costs something
CURVE_ANGLES = np.linspace(0, math.pi, 13).tolist()
TYPICAL_BEND = math.radians(50)  # of a transit round a zone


def turn_costs(aircraft: Aircraft, lane_pitch_m: float) -> TurnCosts:
    """The cost of a turn while surveying, as the solvers take it: a table by angle.

    A curve is shorter than its corner, so a search that saw true times would fly staircases. It is
    charged as much for a curved right angle as for a stop, though the battery is not.
    """
    speed_mps, order_s = aircraft.survey_mps, 0.0
    if aircraft.flies_curves:
        corner_m = min(aircraft.corner_m, lane_pitch_m / 2)
        order_s = stop_s(aircraft, speed_mps) - _slowing_s(
            aircraft, speed_mps, corner_m, RIGHT_ANGLE
        )
        order_s = max(order_s, LEAST_ORDER_S)
        costs_s = [order_s + _slowing_s(aircraft, speed_mps, corner_m, a) for a in CURVE_ANGLES]
    else:
        costs_s = [stop_s(aircraft, speed_mps, k * RIGHT_ANGLE) for k in range(3)]
    if not (unit_s := costs_s[len(costs_s) // 2]):  # free turns must still be told from no turn
        return TurnCosts(0.0, (1.0, 1.0, 2.0))
    return TurnCosts(unit_s, tuple(cost_s / unit_s for cost_s in costs_s), order_s)


def disorder_s(waypoints: Sequence[LocalWaypoint], order_s: float) -> float:
    """What the search is charged for a flight's curves, beyond the time that they take."""
    seconds = 0.0
    for before, point, angle in zip(
        waypoints, waypoints[1:], turn_angles(waypoints)[1:], strict=False
    ):
        if angle and angle > 100 * STRAIGHT and None not in (before.piece, point.piece):
            cut_m = point.corner_m * cut_per_width(angle)
            seconds += order_s + cut_m / point.speed_mps
    return seconds


def bend_s(aircraft: Aircraft, clear_m: float) -> float:
    """The time that a transit loses at a bend which keeps so far from what it goes round."""
    if not aircraft.flies_curves:
        return stop_s(aircraft, aircraft.transit_mps)
    corner_m = min(aircraft.corner_m, clear_m / math.sin(TYPICAL_BEND / 2))
    return _slowing_s(aircraft, aircraft.transit_mps, corner_m, TYPICAL_BEND)


def overhead_s(aircraft: Aircraft) -> float:
    """What every flight loses to take-off, landing and the stops at its three vertical legs."""
    if aircraft.accel_mps2 is None:
        return 0.0
    rates_mps = (aircraft.climb_mps, aircraft.descent_mps, aircraft.descent_mps)
    vertical_mps = sum(min(rate_mps, aircraft.survey_mps) for rate_mps in rates_mps)
    speeds_mps = vertical_mps + 2 * aircraft.transit_mps + aircraft.survey_mps
    return sum(on_ground_s(aircraft)) + 5 * aircraft.dwell_s + speeds_mps / aircraft.accel_mps2


def lane_pace(air: Air, bearing_deg: float) -> float:
    """How many times its battery in still air a lane takes, in the mean of its two directions."""
    run, speed_mps = np.exp(1j * math.radians(90 - bearing_deg)), air.aircraft.survey_mps
    return round(float(np.mean(speed_mps / air.battery_mps(np.array([run, -run]), speed_mps))), 6)


def survey_stretch(air: Air) -> np.ndarray | None:
    """The map of the plane under which a lane's length is its cost in the wind, if any is needed.

    It is exact along the wind and across it, and close in between.
    """
    if air.wind is None:
        return None
    along, across = (lane_pace(air, air.wind.from_deg + turn_deg) for turn_deg in (0, 90))
    if along == across == 1:
        return None
    axis = np.array([air.wind.downwind.real, air.wind.downwind.imag])
    return (across * np.eye(2) + (along - across) * np.outer(axis, axis)).round(9)


def _slowing_s(aircraft: Aircraft, speed_mps: float, corner_m: float, angle: float) -> float:
    """The time lost by slowing for a curve, with nothing off for the distance that it cuts."""
    assert aircraft.accel_mps2
    seconds, curve_mps = curve(corner_m, angle, speed_mps, aircraft.accel_mps2)
    braking_s = (speed_mps - curve_mps) ** 2 / (aircraft.accel_mps2 * speed_mps)
    return braking_s + seconds * (1 - curve_mps / speed_mps)
