"""From a site to a verified plan."""

from operator import attrgetter
from typing import Unpack

from wadl_field.planning import events
from wadl_field.planning.fleet import schedule
from wadl_field.planning.flights import flight_options
from wadl_field.planning.instance import RoutingInstance, build_instance
from wadl_field.planning.layout import lay_out
from wadl_field.planning.plan import Plan
from wadl_field.planning.reuse import ReusedFlight, reusable_flights
from wadl_field.planning.run import PlanningRun
from wadl_field.site.model import Site

SMALL_EDIT = 0.25  # the share of the photo points that may be gained or lost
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
    instance = build_instance(lay_out(site, previous))
    earlier = _flights_to_keep(instance, previous) if previous else []
    routes = run.link(instance, [old.route for old in earlier])
    settled = {old.route for old in earlier if old.intact}
    # Planning again with no edit asks for more refinement, perhaps of a run that was stopped.
    unedited = previous and previous.site.digest() == site.digest()
    routes = run.refine(
        instance, routes, () if unedited else settled, len(previous.flights) if previous else 0
    )
    run.trim(instance, routes, () if unedited else settled)
    run.begin("schedule")
    # In a fixed order, so that the same flights get the same numbers however they were found.
    routes.sort(key=lambda route: (route.home, route.visits[0][0], route.visits[-1][-1]))
    choices = [flight_options(instance.model, route, k + 1) for k, route in enumerate(routes)]
    day = schedule(choices, site, instance.layout.geometry.frame)
    route_of = {f.waypoints: r for r, row in zip(routes, choices, strict=True) for f in row if f}
    return run.finish(instance, day, {f.number: route_of[f.waypoints] for f in day.flights})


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
