"""Planning what is left after some flights were flown, or came home early."""

from collections.abc import Collection, Sequence
from functools import partial
from typing import Unpack

import numpy as np

from solvers.problem import Route
from solvers.prune import drop_spare_points
from solvers.routes import best_route_for_loops, loops_of
from wadl_field.errors import InputError, NoPlanError
from wadl_field.planning import events
from wadl_field.planning.fixed_flights import fix_flights
from wadl_field.planning.fleet.outset import flights_in_the_air, outset_after, overdue_warnings
from wadl_field.planning.instance import RoutingInstance, build_instance
from wadl_field.planning.layout import Layout, lay_out
from wadl_field.planning.new_wind import flights_that_fit, flown_alike
from wadl_field.planning.plan import Flight, FlightMark, Plan
from wadl_field.planning.recall_terms import USUAL_TERMS, RecallTerms
from wadl_field.planning.reschedule import reschedule
from wadl_field.planning.reuse import ReusedFlight, reusable_flights
from wadl_field.planning.room import with_room_to_mend
from wadl_field.planning.run import PlanningRun
from wadl_field.planning.share import Share
from wadl_field.planning.sharing import GroundSharing, is_shared
from wadl_field.planning.taken.wanted import after_review
from wadl_field.site.model import Site


def replan(
    plan: Plan,
    flown: Sequence[FlightMark],
    site: Site | None = None,
    terms: RecallTerms = USUAL_TERMS,
    **options: Unpack[events.RunOptions],
) -> Plan:
    """Plan the ground that is left after a recall, from the day as it stands.

    `flown` are the new marks. Unflown flights keep their numbers, and their legs if they can.
    Which files that changes is for `exporting.reloading` to say.
    """
    run, site = PlanningRun(**options), site or plan.site
    marked = [mark.flight.number for mark in flown]
    if twice := [number for number in marked if marked.count(number) > 1]:
        raise InputError(f"Flight {twice[0]} is marked twice. Mark it as flown or as stopped.")
    run.begin("grid")
    news = {"flown": (*plan.flown, *flown), "reviewed": terms.reviewed or plan.reviewed}
    recalled, superseded = plan.model_copy(update=news), frozenset[int]()
    layout = lay_out(site, plan, recalled.trusted_marks)
    if recalled.reviewed:
        fixed = plan.flights if terms.keep_loaded else flights_in_the_air(plan, flown, terms)
        numbers = {flight.number for flight in fixed}
        layout, record, superseded = after_review(layout, recalled, plan.reviewed, numbers)
        recalled = recalled.model_copy(update={"reviewed": record})
    return with_room_to_mend(partial(_replan, run, layout, plan, recalled, superseded, terms))


def _replan(
    run: PlanningRun,
    layout: Layout,
    plan: Plan,
    recalled: Plan,
    superseded: Collection[int],
    terms: RecallTerms,
    reserve: float,
) -> Plan:
    """One attempt. `recalled` is the plan with the new marks and photos on its record."""
    whole = build_instance(layout)
    site, flown = whole.model.site, recalled.flown[len(plan.flown) :]
    marked = {mark.flight.number for mark in flown}
    left = {flight.number: flight for flight in plan.flights if flight.number not in marked}
    aloft = flights_in_the_air(plan, flown, terms)
    fixed = fix_flights(whole, plan, [*left.values()], aloft, terms)
    outset = outset_after(plan, flown, fixed.flying, terms, site)

    instance = run.with_reserve(whole, reserve)
    free = [flight for number, flight in left.items() if number not in fixed.numbers]
    earlier = reusable_flights(instance, plan, [f for f in free if f.number not in superseded])
    fitting = flights_that_fit(plan, free, site)
    settled = {old.route for old in earlier if old.intact}
    as_written = {
        o.route: fitting[n] for o in earlier if o.intact and (n := o.flight.number) in fitting
    }
    has_news = flown or terms.reviewed
    is_new_wind = not has_news and site.wind != plan.site.wind and flown_alike(plan.site, site)
    if is_new_wind and not is_shared(site, outset):
        rest = run.hold(instance, [*fixed.flights])
        routes = _routes_in_new_wind(run, rest, earlier, as_written, len(free))
    else:
        # In a new wind, what still fits is beyond the search, and only takes up its crew's time.
        held = [old for old in earlier if is_new_wind and old.intact]
        kept = [old for old in earlier if old not in held]
        rest = run.hold(instance, [*fixed.flights, *(old.route for old in held)])
        cut_short = [m.flight for m in flown if m.reached is not None or m.from_review]
        stopped = reusable_flights(rest, plan, cut_short)
        tries = [[Share(rest, [old.route for old in kept], flights_before=len(free))]]
        if is_shared(site, outset):
            booked = [*fixed.waiting, *(old.flight for old in held)]
            tries.insert(0, GroundSharing(rest, kept, outset, booked, stopped).shares)
        routes = [*(old.route for old in held), *_routes_of_shares(run, tries, stopped, settled)]
    trims, unchanged = dict(instance.model.trims), {*settled, *fixed.flights}
    try:
        run.trim(
            instance, [*fixed.flights, *routes], unchanged, recalled.trusted_marks, fixed.flights
        )
    except NoPlanError as error:
        raise type(error)(f"{error}{fixed.way_out}") from None
    as_written = {
        route: flight
        for route, flight in as_written.items()
        if all(trims.get(visit) == instance.model.trims.get(visit) for visit in route.visits)
    }

    run.begin("schedule")
    used = [flight.number for flight in (*plan.flights, *(mark.flight for mark in recalled.flown))]
    numbered = dict(zip(_numbers(routes, earlier, free, max(used, default=0)), routes, strict=True))
    day = reschedule(instance.model, numbered, left, as_written, fixed.waiting, outset)
    numbered |= {flight.number: route for route, flight in fixed.flights.items()}
    warnings = [*fixed.warnings, *overdue_warnings(plan, flown, terms)]
    return run.finish(instance, day, numbered, recalled, warnings)


def _routes_of_shares(
    run: PlanningRun,
    tries: list[list[Share]],
    stopped: list[ReusedFlight],
    settled: Collection[Route],
) -> list[Route]:
    """The kept routes and new ones, by the first division into shares that can be flown."""
    shares = [share._replace(ready=_remainders(share, stopped)) for share in tries[0]]
    try:
        groups = run.link_shares(shares)
    except NoPlanError:
        if not tries[1:]:
            raise
        return _routes_of_shares(run, tries[1:], stopped, settled)
    return [route for group in run.refine_shares(shares, groups, settled) for route in group]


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
    fixed, fitting = run.held, [old.route for old in earlier if old.intact]
    rest = run.hold(instance, [*fixed, *fitting])
    mended = [old.route for old in earlier if not old.intact]
    new = run.refine(rest, run.link(rest, mended), (), 0)
    slowed = [route for route in fitting if route not in as_written]
    if slowed and len(fitting) + len(new) > flights_before:
        rest = run.hold(instance, [*fixed, *as_written])
        fewer = run.refine(rest, [*slowed, *new], slowed, flights_before - len(as_written))
        if len(fewer) < len(slowed) + len(new):
            return [*as_written, *fewer]
    return [*fitting, *new]


def _remainders(share: Share, stopped: list[ReusedFlight]) -> list[Route]:
    """What is left of the stopped flights in a share, along their own lanes."""
    problem = share.instance.problem
    if not (routes := [old.route for old in stopped if problem.required[old.route.points].any()]):
        return []
    rests = drop_spare_points(problem, routes, share.kept)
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
