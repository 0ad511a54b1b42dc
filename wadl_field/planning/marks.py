"""Marking how far a flight got before a recall."""

import math

import numpy as np
import shapely

from wadl_field.errors import InputError
from wadl_field.planning.flown_path import timeline
from wadl_field.planning.plan import Flight, FlightMark, Plan
from wadl_field.site.frame import Frame, position_text
from wadl_field.site.settings import Position

FARTHEST_SPOT_M = 100.0  # from the track; any farther, and the spot or the flight is a mistake
SAME_PASS_M = 1.0  # legs whose distances from a spot differ by less are equally likely


def mark_done(plan: Plan, number: int) -> FlightMark:
    """The mark for a flight that was flown to its end."""
    return FlightMark(flight=_unflown(plan, number))


def mark_at_waypoint(plan: Plan, number: int, waypoint: int) -> FlightMark:
    """The mark for a flight whose last waypoint reached, counted from 1, was this; 0 for none."""
    flight = _unflown(plan, number)
    count = len(flight.waypoints)
    if not 0 <= waypoint <= count:
        raise InputError(
            f"Flight {number} has no waypoint {waypoint}. Give the last one that it reached, "
            f"from 1 to {count}."
        )
    return FlightMark(flight=flight, reached=None if waypoint == count else waypoint)


def mark_at_time(plan: Plan, number: int, seconds: float) -> FlightMark:
    """The mark for a flight that stopped where the plan has it `seconds` after take-off."""
    flight = _unflown(plan, number)
    if not 0 <= seconds <= math.ceil(flight.seconds):
        minutes, rest = divmod(math.ceil(flight.seconds), 60)
        raise InputError(
            f"Flight {number} lasts {minutes}:{rest:02d}, so it cannot have stopped {seconds:g} s "
            "after take-off. Give an earlier time or the last waypoint that it reached, "
            "or mark it as flown."
        )
    rows = timeline(flight, Frame(plan.frame_origin), plan.site.aircraft)
    reached = np.interp(seconds, [0, *rows[:, 0]], [0, *rows[:, -1]])
    return FlightMark(flight=flight, reached=float(reached))


def mark_at_spot(plan: Plan, number: int, at: Position) -> FlightMark:
    """The mark for a flight that stopped at the place on its track nearest to a position.

    A survey leg near the spot wins over a transit leg that passes overhead. Where the track
    comes by twice the first pass counts, since flying ground again is safer than leaving a gap.
    """
    flight = _unflown(plan, number)
    xy = Frame(at).to_xy([point.at for point in flight.waypoints])
    legs = shapely.linestrings(np.stack([xy[:-1], xy[1:]], axis=1))
    spot = shapely.Point(0, 0)
    away_m = shapely.distance(legs, spot)
    if away_m.min() > FARTHEST_SPOT_M:
        raise InputError(
            f"{position_text(at)} is {away_m.min():.0f} m from the track of flight {number}. "
            f"Pick a spot within {FARTHEST_SPOT_M:.0f} m of the track, or check the flight number."
        )
    trigger_distance_m = np.array([point.photo_spacing_m or -1 for point in flight.waypoints[:-1]])
    if (in_lane := away_m <= trigger_distance_m / 2).any():
        away_m = np.where(in_lane, away_m, np.inf)
    leg = int(np.argmax(away_m <= away_m.min() + SAME_PASS_M))
    along = legs[leg].project(spot, normalized=True) if legs[leg].length else 0.0
    return FlightMark(flight=flight, reached=round(leg + 1 + along, 6))


def _unflown(plan: Plan, number: int) -> Flight:
    """The flight of this number that is still to fly, or an error that says why there is none."""
    for flight in plan.flights:
        if flight.number == number:
            return flight
    left = ", ".join(str(flight.number) for flight in plan.flights)
    remedy = f"Still to fly: {left}." if left else "Nothing is left to fly."
    if any(mark.flight.number == number for mark in plan.flown):
        raise InputError(
            f"Flight {number} is already recorded as flown or stopped. {remedy} To correct that "
            "mark, copy the plan from before it over the plan file. Each replan keeps one, as "
            "PLAN.1.bak, PLAN.2.bak and so on, the latest with the highest number."
        )
    raise InputError(f"The plan has no flight {number}. {remedy}")
