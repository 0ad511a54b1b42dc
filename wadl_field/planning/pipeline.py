"""From a site to a verified plan."""

from contextlib import suppress
from dataclasses import replace
from functools import partial
from operator import attrgetter
from typing import Unpack

from solvers.problem import Route
from wadl_field.errors import NoPlanError
from wadl_field.planning import events
from wadl_field.planning.fleet import schedule
from wadl_field.planning.flights import flight_options
from wadl_field.planning.instance import RoutingInstance, build_instance
from wadl_field.planning.layout import Layout, lay_out
from wadl_field.planning.plan import Plan
from wadl_field.planning.reuse import ReusedFlight, reusable_flights
from wadl_field.planning.room import with_room_to_mend
from wadl_field.planning.run import PlanningRun
from wadl_field.site.model import Site

SMALL_EDIT = 0.25  # the share of the photo points that may be gained or lost
MOST_FLIGHTS_SQUEEZED = 4  # of more, those far from the edge gain nothing by trimming
COMMON_TO_FLIGHTS = attrgetter("aircraft", "survey", "solver", "fleet", "homes", "gates")


def plan_site(
    site: Site, *, previous: Plan | None = None, **options: Unpack[events.RunOptions]
) -> Plan:
    """Plan the whole of a site, and verify the plan.

    Raises NoPlanError with the reason, or StoppedError if stopped before a first plan.
    With `previous`, its grids are kept, and after a small edit so are its flights far from that.
    """
    run = PlanningRun(**options)
    run.begin("grid")
    return with_room_to_mend(partial(_plan, run, lay_out(site, previous), previous))


def _plan(run: PlanningRun, layout: Layout, previous: Plan | None, reserve: float) -> Plan:
    instance = run.with_reserve(build_instance(layout), reserve)
    site = instance.model.site
    earlier = _flights_to_keep(instance, previous) if previous and not reserve else []
    routes = run.link(instance, [old.route for old in earlier])
    settled = {old.route for old in earlier if old.intact}
    flights_before = len(previous.flights) if previous else 0
    # Planning again with no edit asks for more refinement, perhaps of a run that was stopped.
    if previous and earlier and previous.site.digest() == site.digest():
        routes = _refined_again(run, instance, routes, flights_before)
    else:
        routes = run.refine(instance, routes, settled, flights_before)
        on_grid_s = sum(map(instance.problem.seconds, routes))
        run.trim(instance, routes, settled)
        if not (earlier or reserve):
            routes = _with_a_flight_fewer(run, instance, routes, on_grid_s)
    run.begin("schedule")
    # In a fixed order, so that the same flights get the same numbers however they were found.
    routes.sort(key=lambda route: (route.home, route.visits[0][0], route.visits[-1][-1]))
    choices = [flight_options(instance.model, route, k + 1) for k, route in enumerate(routes)]
    day = schedule(choices, site, instance.layout.geometry.frame)
    route_of = {f.waypoints: r for r, row in zip(routes, choices, strict=True) for f in row if f}
    return run.finish(instance, day, {f.number: route_of[f.waypoints] for f in day.flights})


def _refined_again(
    run: PlanningRun, instance: RoutingInstance, routes: list[Route], flights_before: int
) -> list[Route]:
    """Routes refined further, as planning again with no edit asks."""
    if instance.model.trims:
        run.trim(instance, routes, routes)
        run.begin("refine")
        return _better_afresh(run, instance, instance, routes)
    routes = run.refine(instance, routes, (), flights_before)
    run.trim(instance, routes, ())
    return routes


def _with_a_flight_fewer(
    run: PlanningRun, instance: RoutingInstance, routes: list[Route], on_grid_s: float
) -> list[Route]:
    """The routes, or others with a flight fewer if trimming has saved about enough for that.

    The search knows only the grid, so it is lent the battery that trimming is likely to give back.
    """
    problem, limits, fewer = instance.problem, instance.problem.limits, len(routes) - 1
    saved_s = on_grid_s - sum(map(problem.seconds, routes))
    transit_s = min(problem.transit_s[r.home, r.points[[0, -1]]].sum() for r in routes)
    lacking_s = on_grid_s - transit_s - fewer * limits.flight_s
    if not (0 < fewer <= MOST_FLIGHTS_SQUEEZED and -saved_s < lacking_s < saved_s):
        return routes
    lent = replace(limits, flight_s=limits.flight_s + (max(lacking_s, 0) + saved_s) / 2 / fewer)
    return _better_afresh(
        run, instance, replace(instance, problem=replace(problem, limits=lent)), routes
    )


def _better_afresh(
    run: PlanningRun, instance: RoutingInstance, searched: RoutingInstance, routes: list[Route]
) -> list[Route]:
    """The better of some trimmed routes, and what a new search and trimming make of them.

    No routes are reported on the way, since those that are not yet trimmed would seem worse.
    """
    model, problem = instance.model, instance.problem
    before_s, trims = problem.objective_s(routes), model.trims
    model.set_trims({})
    if all(map(searched.problem.is_feasible, routes)):
        with suppress(NoPlanError), run.keeping_quiet():
            again = run.refine(searched, routes, (), 0)
            if again != routes and (searched is instance or len(again) < len(routes)):
                run.trim(instance, again, ())
                if all(map(problem.is_feasible, again)) and problem.objective_s(again) < before_s:
                    routes, trims = again, model.trims
    model.set_trims(trims)
    run.offer(instance, routes)
    return routes


def _flights_to_keep(instance: RoutingInstance, previous: Plan) -> list[ReusedFlight]:
    """The previous plan's flights that are kept after a small edit.

    New limits, homes or solver settings bear on every flight, so they mean a fresh start.
    """
    site, old = instance.model.site, previous.site
    if previous.flown or COMMON_TO_FLIGHTS(site) != COMMON_TO_FLIGHTS(old):
        return []
    earlier = reusable_flights(instance, previous, previous.flights)
    points, before = int(instance.problem.required.sum()), previous.statistics.points
    kept = len({point for flight in earlier for point in flight.route.points.tolist()})
    return earlier if kept >= (1 - SMALL_EDIT) * max(points, before) else []
