"""The timetable after a recall, which gives loaded flights to other aircraft only if that pays."""

from collections.abc import Sequence
from functools import partial

from solvers.problem import Route
from wadl_field.flight.model import FlightModel
from wadl_field.planning.fleet import Schedule, schedule
from wadl_field.planning.fleet.outset import Outset
from wadl_field.planning.flights import flight_options
from wadl_field.planning.plan import Flight

RELOADING_IS_WORTH = 0.1  # the share of the day that must be saved to reassign unchanged flights
FILE_S = 60.0  # and the time that must be saved beyond that, for each but the first
NEARLY_AS_SHORT = 0.05  # the share of the day that is given up to reassign one flight, not all
SINGLE_MOVES_TRIED = 3


def reschedule(
    model: FlightModel,
    routes: dict[int, Route],
    before: dict[int, Flight],
    as_written: dict[Route, Flight],
    fixed: Sequence[Flight],
    outset: Outset,
) -> Schedule:
    """Schedule the routes that are left, by their flight numbers, with the `fixed` flights.

    Unchanged flights stay with their aircraft, unless that makes the day much longer. Those
    `as_written` also keep the speeds and the direction that an earlier wind gave them.
    """
    site, aircraft = model.site, range(1, model.site.fleet.drones + 1)
    rows = {f.number: [f if f.aircraft == k else None for k in aircraft] for f in fixed}
    for number, route in routes.items():
        rows[number] = options = flight_options(model, route, number)
        if (old := as_written.get(route)) and old.number == number:
            new = options[old.aircraft - 1]
            options[old.aircraft - 1] = new if new and new.mission == old.mission else old
    free, pinned = [rows[number] for number in sorted(rows)], []
    for number, options in zip(sorted(rows), free, strict=True):
        loaded = before[number].mission if number in before else None
        same = [flight if flight and flight.mission == loaded else None for flight in options]
        pinned.append(same if any(same) else options)
    timed = partial(schedule, site=site, frame=model.geometry.frame, outset=outset, keep_order=True)
    staying = timed(pinned)
    if pinned == free:
        return staying
    moving = timed(free)
    enough_s = (1 - RELOADING_IS_WORTH) * staying.makespan_s
    if moving.makespan_s >= enough_s:
        return staying
    aircraft_of = {flight.number: flight.aircraft for flight in staying.flights}
    reassigned = sum(
        f.number in before and f.aircraft != aircraft_of[f.number] for f in moving.flights
    )
    pays = moving.makespan_s + FILE_S * (reassigned - 1) < enough_s
    # Often one flight that changes aircraft gains as much as a whole new order.
    if pays:
        enough_s = min(enough_s, (1 + NEARLY_AS_SHORT) * moving.makespan_s)
    last = max(staying.flights, key=lambda flight: flight.end_s).aircraft
    late = [k for k, options in enumerate(pinned) if options[last - 1] and options != free[k]]
    for k in late[::-1][:SINGLE_MOVES_TRIED]:
        if (day := timed([*pinned[:k], free[k], *pinned[k + 1 :]])).makespan_s < enough_s:
            return day
    return moving if pays else staying
