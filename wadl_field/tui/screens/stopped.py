"""Asking how far a flight got."""

import re
from collections.abc import Sequence

from exporters import FORMATS
from wadl_field.errors import InputError
from wadl_field.importers.positions import parse_position
from wadl_field.planning.marks import mark_at_spot, mark_at_time, mark_at_waypoint
from wadl_field.planning.plan import Flight, FlightMark, Plan
from wadl_field.tui.screens.form import Blank, Form
from wadl_field.tui.text import clock

NOT_MISSIONS = ("kml", "geojson", "briefing")


def stop_form(plan: Plan, flight: Flight, exported: Sequence[str]) -> Form[FlightMark]:
    """Ground stations count waypoints in their own ways; the last one exported to is offered."""
    missions = [name for name in FORMATS if name not in NOT_MISSIONS]
    usual = next((name for name in exported if name in missions), missions[0])
    blanks = [
        Blank("waypoint", "Last waypoint reached", hint="0 if none"),
        Blank("numbering", "  as numbered in", usual, choices=missions),
        Blank(
            "time", "Or time since take-off", hint=f"minutes:seconds, to {clock(flight.seconds)}"
        ),
        Blank("position", "Or position", hint="latitude, longitude"),
    ]
    return Form(
        f"Where did flight {flight.number} stop?",
        "Fill in one of the three. If in doubt, give an earlier place.",
        blanks,
        lambda texts: read_stop(plan, flight.number, texts),
        describe_stop,
    )


def read_stop(plan: Plan, number: int, texts: dict[str, str]) -> FlightMark:
    from wadl_field.exporting import waypoint_number

    waypoint, time, position = texts["waypoint"], texts["time"], texts["position"]
    if sum(map(bool, (waypoint, time, position))) != 1:
        raise InputError("Give a waypoint, a time or a position, and only one of them.")
    if position:
        return mark_at_spot(plan, number, parse_position(position))
    if time:
        if not (parts := re.fullmatch(r"(\d{1,4}):([0-5]\d)", time)):
            raise InputError("Write the time as minutes and seconds, such as 4:30.")
        return mark_at_time(plan, number, 60 * int(parts[1]) + int(parts[2]))
    if not re.fullmatch(r"\d{1,6}", waypoint):
        raise InputError("Write the waypoint as a whole number, such as 17.")
    reached = int(waypoint) and waypoint_number(plan, number, texts["numbering"], int(waypoint))
    return mark_at_waypoint(plan, number, reached)


def describe_stop(flown: FlightMark) -> str:
    flight = flown.flight
    if flown.reached is None:
        return f"Flight {flight.number} was flown to its end."
    where = "at" if flown.reached % 1 == 0 else "past"
    place = f"waypoint {int(flown.reached)} of {len(flight.waypoints)}"
    return f"Flight {flight.number} stopped {where} {place}."
