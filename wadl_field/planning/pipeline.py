"""From a site to a verified plan."""

from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from functools import partial
from operator import attrgetter
from typing import NamedTuple, Unpack

import numpy as np

from solvers.problem import Route
from wadl_field.errors import NoPlanError, StoppedError
from wadl_field.planning import events
from wadl_field.planning.fleet import Schedule, schedule
from wadl_field.planning.flights import flight_options
from wadl_field.planning.instance import RoutingInstance, build_instance
from wadl_field.planning.layout import Layout, lay_out
from wadl_field.planning.least_flying import least_flying, refined_again
from wadl_field.planning.plan import Plan
from wadl_field.planning.reuse import ReusedFlight, reusable_flights
from wadl_field.planning.room import with_room_to_mend
from wadl_field.planning.run import PlanningRun
from wadl_field.planning.share import Share
from wadl_field.planning.sharing import GroundSharing, is_shared
from wadl_field.planning.sharing.lone_crew import fewer_homes_advice
from wadl_field.planning.sharing.routing import FEW_ROUNDS, shared_routes
from wadl_field.planning.sharing.workload import FLIGHT_S, TOTAL_WEIGHT
from wadl_field.site.model import Site

SMALL_EDIT = 0.25  # the share of the photo points that may be gained or lost
UNCUT_SHARE = 0.93  # of the survey time of shared ground, that it might take in fewer flights
MOVE_S = 300.0  # what it must take off the day, to have a crew pack up that could stay put
COMMON_TO_FLIGHTS = attrgetter("aircraft", "survey", "solver", "fleet", "homes", "gates")


class RoutedDay(NamedTuple):
    """A day that is not yet verified, with the route of each flight by its number."""

    day: Schedule
    routes: dict[int, Route]

    @property
    def score_s(self) -> float:
        """The day, with a little for all the flying, each flight and each move."""
        flights = self.day.flights
        moves = len({(f.aircraft, f.home) for f in flights}) - len({f.aircraft for f in flights})
        flying_s = sum(TOTAL_WEIGHT * flight.seconds + FLIGHT_S for flight in flights)
        return self.day.makespan_s + flying_s + MOVE_S * moves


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
    whole = Share(instance, [old.route for old in earlier])
    whole = whole._replace(flights_before=len(previous.flights) if previous else 0)
    # Planning again with no edit asks for more refinement, perhaps of a run that was stopped.
    is_again = bool(previous and earlier and previous.site.digest() == site.digest())
    if is_again:
        shares = GroundSharing(instance, earlier).shares if is_shared(site) else [whole]
        routed = _scheduled(run, instance, refined_again(run, instance, shares))
    elif is_shared(site):
        routed = _shared_day(run, whole, earlier)
    else:
        routed = _scheduled(
            run, instance, least_flying(run, whole, earlier, may_squeeze=not reserve)
        )
    advice = list(fewer_homes_advice(instance, routed.routes.values()))
    return run.finish(instance, routed.day, routed.routes, warnings=advice)


def _scheduled(run: PlanningRun, instance: RoutingInstance, routes: list[Route]) -> RoutedDay:
    """Trimmed routes with their timetable."""
    run.begin("schedule")
    # In a fixed order, so that the same flights get the same numbers however they were found.
    routes.sort(key=lambda route: (route.home, route.visits[0][0], route.visits[-1][-1]))
    choices = [flight_options(instance.model, route, k + 1) for k, route in enumerate(routes)]
    day = schedule(choices, instance.model.site, instance.layout.geometry.frame)
    route_of = {f.waypoints: r for r, row in zip(routes, choices, strict=True) for f in row if f}
    return RoutedDay(day, {flight.number: route_of[flight.waypoints] for flight in day.flights})


def _shared_day(run: PlanningRun, whole: Share, earlier: Sequence[ReusedFlight]) -> RoutedDay:
    """The day with the ground shared among the crews, or else the day with the least flying.

    Sharing goes by estimates, and may add flights. So the other is planned too if a crew cannot fly
    its share, or if the added flights may have made the day longer.
    """
    instance, model = whole.instance, whole.instance.model
    untouched = dict(model.trims)

    def unshared() -> RoutedDay:
        model.set_trims(untouched)
        return _scheduled(run, instance, least_flying(run, whole, earlier, may_squeeze=True))

    try:
        shared = _scheduled(run, instance, shared_routes(run, instance, earlier))
    except NoPlanError:
        run.with_reserve(instance, 0)  # forget the routes that were reported
        return unshared()
    trims = model.trims
    if _may_have_too_many(shared, instance) and not (earlier or run.should_finish()):
        with suppress(NoPlanError, StoppedError), run.keeping_quiet():
            if (other := unshared()).score_s < shared.score_s:
                return other
    model.set_trims(trims)
    return shared


def _may_have_too_many(routed: RoutedDay, instance: RoutingInstance) -> bool:
    """Whether fuller flights might save a wait for a battery, or a round of a short day."""
    problem, fleet, routes = instance.problem, instance.model.site.fleet, routed.routes.values()
    rounds = max(Counter(flight.aircraft for flight in routed.day.flights).values())
    transit_s = np.array([problem.in_and_out_s(route) for route in routes])
    survey_s = UNCUT_SHARE * (sum(map(problem.seconds, routes)) - transit_s.sum())
    room_s = problem.limits.flight_s - transit_s.mean()
    saves_a_round = rounds <= FEW_ROUNDS and survey_s <= (rounds - 1) * fleet.drones * room_s
    return saves_a_round or len(routes) > (fleet.batteries or len(routes))


def _flights_to_keep(instance: RoutingInstance, previous: Plan) -> list[ReusedFlight]:
    """The previous plan's flights that are kept after a small edit.

    New limits, homes or solver settings bear on every flight, so they mean a fresh start.
    """
    site, old = instance.model.site, previous.site
    if previous.is_begun or COMMON_TO_FLIGHTS(site) != COMMON_TO_FLIGHTS(old):
        return []
    earlier = reusable_flights(instance, previous, previous.flights)
    points, before = int(instance.problem.required.sum()), previous.statistics.points
    kept = len({point for flight in earlier for point in flight.route.points.tolist()})
    return earlier if kept >= (1 - SMALL_EDIT) * max(points, before) else []
