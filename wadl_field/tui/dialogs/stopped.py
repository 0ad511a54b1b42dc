"""Asking how far a flight got."""

from collections.abc import Sequence

from exporters import FORMATS
from wadl_field.errors import InputError
from wadl_field.importers.positions import parse_position
from wadl_field.planning.marks import mark_at_spot
from wadl_field.planning.plan import Flight, FlightMark, Plan
from wadl_field.project.typed_marks import describe_mark, stop_at_time, stop_at_waypoint
from wadl_field.tui.dialogs.form import Form, FormField
from wadl_field.tui.text import clock


def stop_form(plan: Plan, flight: Flight, exported: Sequence[str]) -> Form[FlightMark]:
    """Ground stations count waypoints in their own ways; the last one exported to is offered."""
    missions = [name for name, entry in FORMATS.items() if entry.is_flown]
    usual = next((name for name in exported if name in missions), missions[0])
    fields = [
        FormField("waypoint", "Last waypoint reached", hint="0 if none"),
        FormField("numbering", "  as numbered in", usual, choices=missions),
        FormField(
            "time", "Or time since take-off", hint=f"minutes:seconds, to {clock(flight.seconds)}"
        ),
        FormField("position", "Or position", hint="latitude, longitude"),
    ]
    return Form(
        f"Where did flight {flight.number} stop?",
        "Fill in one of the three. If in doubt, give an earlier place.",
        fields,
        lambda texts: read_stop(plan, flight.number, texts),
        describe_mark,
    )


def read_stop(plan: Plan, number: int, texts: dict[str, str]) -> FlightMark:
    """The mark that the form's fields stand for."""
    waypoint, time, position = texts["waypoint"], texts["time"], texts["position"]
    if sum(map(bool, (waypoint, time, position))) != 1:
        raise InputError("Give a waypoint, a time or a position, and only one of them.")
    if position:
        return mark_at_spot(plan, number, parse_position(position))
    if time:
        return stop_at_time(plan, number, time)
    return stop_at_waypoint(plan, number, waypoint, texts["numbering"])
