"""What the pilots are told of return heights: a figure to set for each flight, and no warning."""

from exporters.text import flights_in_words, round_up, span_m
from wadl_field.planning.plan import Flight, Plan

HIGH_GROUND_M = 20.0  # above the launch spot: about the lowest return height that aircraft offer


def high_ground_m(plan: Plan, flight: Flight) -> int:
    """How far the ground on a flight's straight ways home rises above its launch spot.

    It is 0 unless the aircraft could hit that ground with a lower return height than its own.
    """
    if plan.site.survey.terrain is None:
        return 0
    # The return height is the aircraft's transit altitude above that ground, rounded up.
    ground_m = round_up(flight.return_height_m - plan.site.transit_altitude_m(flight.aircraft))
    lowest_m = min(point.height_m for point in flight.waypoints[:-1])
    return ground_m if ground_m > max(lowest_m, HIGH_GROUND_M) else 0


def return_height_notes(plan: Plan) -> list[str]:
    """One item that says to set each return height, and for which flights a hill depends on it."""
    flights = [flight for flight in plan.flights if flight.number not in plan.day_start.flying]
    if not flights:
        return []
    heights = span_m(flight.return_height_m for flight in flights)
    differ = len({round_up(flight.return_height_m) for flight in flights}) > 1
    own = "the flight's own figure, " * differ
    text = (
        f"Before every take-off, set the aircraft's return-to-home height to {own}{heights} above "
        "the launch spot."
    )
    if hilly := [flight.number for flight in flights if high_ground_m(plan, flight)]:
        text += f" Set lower, it may fly into high ground on {flights_in_words(hilly)}."
    return [text]
