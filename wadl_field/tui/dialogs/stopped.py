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
    """A form for where a flight stopped: at a waypoint, a time or a position.

    Ground stations number waypoints in their own ways, so the one last exported to is offered.
    """
    missions = [name for name, entry in FORMATS.items() if entry.is_flown]
    usual = next((name for name in exported if name in missions), missions[0])
    landing = clock(flight.seconds)
    fields = [
        FormField("waypoint", "Last waypoint reached", hint="0 if none"),
        FormField("numbering", "  as numbered in", usual, choices=missions),
        FormField("time", "Or time since take-off", hint=f"minutes:seconds, to {landing}"),
        FormField("position", "Or position", hint="latitude, longitude"),
    ]

    def read(texts: dict[str, str]) -> FlightMark:
        waypoint, time, position = texts["waypoint"], texts["time"], texts["position"]
        if sum(map(bool, (waypoint, time, position))) != 1:
            raise InputError("Give a waypoint, a time or a position, and only one of them.")
        if position:
            return mark_at_spot(plan, flight.number, parse_position(position))
        if time:
            return stop_at_time(plan, flight.number, time)
        return stop_at_waypoint(plan, flight.number, waypoint, texts["numbering"])

    text = "Fill in one of the three. If in doubt, give an earlier place."
    return Form(f"Where did flight {flight.number} stop?", text, fields, read, describe_mark)
