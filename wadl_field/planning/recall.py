"""Planning what is left after some flights were flown, or came home early."""

from collections.abc import Collection, Sequence
from functools import partial
from typing import Unpack

import numpy as np

from solvers.problem import Problem, Route
from solvers.prune import drop_spare_points
from solvers.routes import best_route_for_loops, loops_of
from wadl_field.errors import InputError
from wadl_field.planning import events
from wadl_field.planning.fleet import Schedule, schedule
from wadl_field.planning.flights import flight_options
from wadl_field.planning.instance import RoutingInstance, build_instance
from wadl_field.planning.layout import Layout, lay_out
from wadl_field.planning.new_wind import flights_that_fit, flown_alike
from wadl_field.planning.plan import Flight, FlightMark, Plan
from wadl_field.planning.recall_terms import USUAL_TERMS, RecallTerms
from wadl_field.planning.reuse import ReusedFlight, reusable_flights
from wadl_field.planning.room import with_room_to_mend
from wadl_field.planning.run import PlanningRun
from wadl_field.site.model import Site

RELOADING_IS_WORTH = 0.1  # the share of the day that must be saved to reassign unchanged flights
NEARLY_AS_SHORT = 0.05  # the share of the day that is given up to reassign one flight, not all
SINGLE_MOVES_TRIED = 3


def replan(
    plan: Plan,
    flown: Sequence[FlightMark],
    site: Site | None = None,
    terms: RecallTerms = USUAL_TERMS,
    **options: Unpack[events.RunOptions],
) -> Plan:
    """Plan the ground that is left after a recall.

    `flown` are the new marks. Unflown flights keep their numbers, and their legs if they can.
    Which files that changes is for `exporting.reloading` to say.
    """
    run, site = PlanningRun(**options), site or plan.site
    marked = [mark.flight.number for mark in flown]
    if twice := [number for number in marked if marked.count(number) > 1]:
        raise InputError(f"Flight {twice[0]} is marked twice. Mark it as flown or as stopped.")
    run.begin("grid")
    layout = lay_out(site, plan, (*plan.flown, *flown))
    return with_room_to_mend(partial(_replan, run, layout, plan, flown))


def _replan(
    run: PlanningRun, layout: Layout, plan: Plan, flown: Sequence[FlightMark], reserve: float
) -> Plan:
    instance = run.with_reserve(build_instance(layout), reserve)
    site, record = instance.model.site, (*plan.flown, *flown)
    marked = {mark.flight.number for mark in flown}
    left = tuple(flight for flight in plan.flights if flight.number not in marked)
    earlier = reusable_flights(instance, plan, left)
    fitting = flights_that_fit(plan, left, instance.model.site)
    as_written = {
        o.route: fitting[n] for o in earlier if o.intact and (n := o.flight.number) in fitting
    }
    if not flown and site.wind != plan.site.wind and flown_alike(plan.site, instance.model.site):
        routes = _routes_in_new_wind(run, instance, earlier, as_written, len(left))
    else:
        kept, settled = [old.route for old in earlier], {old.route for old in earlier if old.intact}
        stopped = [mark.flight for mark in flown if mark.reached is not None]
        rests = _remainders(instance.problem, reusable_flights(instance, plan, stopped), kept)
        routes = run.refine(instance, run.link(instance, kept, rests), settled, len(left))
    trims = dict(instance.model.trims)
    run.trim(instance, routes, {old.route for old in earlier if old.intact}, record)
    as_written = {
        route: flight
        for route, flight in as_written.items()
        if all(trims.get(visit) == instance.model.trims.get(visit) for visit in route.visits)
    }
    run.begin("schedule")
    used = [flight.number for flight in (*plan.flights, *(mark.flight for mark in record))]
    numbers = _numbers(routes, earlier, left, max(used, default=0))
    numbered = dict(zip(numbers, routes, strict=True))
    day = _reschedule(instance, numbered, {flight.number: flight for flight in left}, as_written)
    return run.finish(instance, day, numbered, plan.model_copy(update={"flown": record}))


def _routes_in_new_wind(
    run: PlanningRun,
    instance: RoutingInstance,
    earlier: Sequence[ReusedFlight],
    as_written: Collection[Route],
    flights_before: int,
) -> list[Route]:
    """The routes that still fit after a change of wind alone, and new ones for the other ground.

    Those that fit as written always stay. Those that must be slowed are loaded again anyway, so
    they may make room for the others, but only if that saves a flight.
    """
    fitting = [old.route for old in earlier if old.intact]
    rest = run.hold(instance, fitting)
    mended = [old.route for old in earlier if not old.intact]
    new = run.refine(rest, run.link(rest, mended), (), 0)
    slowed = [route for route in fitting if route not in as_written]
    if slowed and len(fitting) + len(new) > flights_before:
        rest = run.hold(instance, [*as_written])
        fewer = run.refine(rest, [*slowed, *new], slowed, flights_before - len(as_written))
        if len(fewer) < len(slowed) + len(new):
            return [*as_written, *fewer]
    return [*fitting, *new]


def _remainders(problem: Problem, stopped: list[ReusedFlight], kept: list[Route]) -> list[Route]:
    """What is left of the stopped flights, along their own lanes."""
    if not (routes := [old.route for old in stopped]):
        return []
    rests = drop_spare_points(problem, routes, kept)
    if problem.limits.closed_loops:  # the way in may have gone with what was flown
        rests = [best_route_for_loops(problem, loops_of(problem, route)) for route in rests]
    return list(filter(problem.may_fly, rests))


def _numbers(
    routes: Sequence[Route], earlier: Sequence[ReusedFlight], left: Sequence[Flight], highest: int
) -> list[int]:
    """A number for each route: that of the flight it shares most points with, or a free one."""
    shares = [
        (-len(np.intersect1d(route.points, old.route.points)), k, old.flight.number)
        for k, route in enumerate(routes)
        for old in earlier
    ]
    numbers: dict[int, int] = {}
    for shared, k, number in sorted(shares):
        if shared and k not in numbers and number not in numbers.values():
            numbers[k] = number
    free = [flight.number for flight in left if flight.number not in numbers.values()]
    fresh = iter([*free, *range(highest + 1, highest + 1 + len(routes))])
    return [numbers[k] if k in numbers else next(fresh) for k in range(len(routes))]


def _reschedule(
    instance: RoutingInstance,
    routes: dict[int, Route],
    before: dict[int, Flight],
    as_written: dict[Route, Flight],
) -> Schedule:
    """Schedule the routes that are left, by their flight numbers.

    Unchanged flights stay with their aircraft, unless that makes the day much longer. Those
    `as_written` also keep the speeds and the direction that an earlier wind gave them.
    """
    model, site, frame = instance.model, instance.model.site, instance.model.geometry.frame
    free = [flight_options(model, route, number) for number, route in sorted(routes.items())]
    pinned = []
    for number, options in zip(sorted(routes), free, strict=True):
        if (old := as_written.get(routes[number])) and old.number == number:
            new = options[old.aircraft - 1]
            options[old.aircraft - 1] = new if new and new.mission == old.mission else old
        loaded = before[number].mission if number in before else None
        same = [flight if flight and flight.mission == loaded else None for flight in options]
        pinned.append(same if any(same) else options)
    staying = schedule(pinned, site, frame, keep_order=True)
    if site.fleet.drones == 1 or pinned == free:
        return staying
    moving = schedule(free, site, frame, keep_order=True)
    enough_s = (1 - RELOADING_IS_WORTH) * staying.makespan_s
    if moving.makespan_s >= enough_s:
        return staying
    # Often one flight that changes aircraft gains as much as a whole new order.
    enough_s = min(enough_s, (1 + NEARLY_AS_SHORT) * moving.makespan_s)
    last = max(staying.flights, key=lambda flight: flight.start_s + flight.seconds).aircraft
    late = [k for k, options in enumerate(pinned) if options[last - 1] and options != free[k]]
    for k in late[::-1][:SINGLE_MOVES_TRIED]:
        day = schedule([*pinned[:k], free[k], *pinned[k + 1 :]], site, frame, keep_order=True)
        if day.makespan_s < enough_s:
            return day
    return moving
