"""From a site to a verified plan."""

from typing import Unpack

from wadl_field.planning import events
from wadl_field.planning.earlier import Earlier, recover
from wadl_field.planning.fleet import schedule
from wadl_field.planning.flying.flight import flight_options
from wadl_field.planning.layout import lay_out
from wadl_field.planning.plan import Plan
from wadl_field.planning.run import Run
from wadl_field.planning.space import Space, make_space
from wadl_field.site.model import Site

SMALL_EDIT = 0.25  # the share of the photo points that may be gained or lost


def plan_site(
    site: Site, *, previous: Plan | None = None, **options: Unpack[events.RunOptions]
) -> Plan:
    """Raises NoPlanError with the reason, or StoppedError if stopped before a first plan.

    With `previous`, its grids are kept, and after a small edit so are its flights far from that.
    """
    run = Run(**options)
    run.begin("grid")
    space = make_space(lay_out(site, previous))
    earlier = _still_good(space, previous) if previous else []
    routes = run.link(space, [old.route for old in earlier])
    settled = {old.route for old in earlier if old.intact}
    # Planning again with no edit asks for more refinement, perhaps of a run that was stopped.
    unedited = previous and previous.site.digest() == site.digest()
    routes = run.refine(
        space, routes, () if unedited else settled, len(previous.flights) if previous else 0
    )
    run.begin("schedule")
    # In a fixed order, so that the same flights get the same numbers however they were found.
    routes.sort(key=lambda route: (route.home, route.visits[0][0], route.visits[-1][-1]))
    choices = [flight_options(space.pilot, route, k + 1) for k, route in enumerate(routes)]
    return run.finish(space, schedule(choices, site, space.layout.ground.frame))


def _still_good(space: Space, previous: Plan) -> list[Earlier]:
    """New limits, homes or solver settings bear on every flight, so they mean a fresh start."""
    site, old = space.pilot.site, previous.site
    if previous.flown or _flown_with(site) != _flown_with(old):
        return []
    earlier = recover(space, previous)
    points, before = int(space.problem.required.sum()), previous.statistics.points
    kept = len({point for flight in earlier for point in flight.route.points.tolist()})
    return earlier if kept >= (1 - SMALL_EDIT) * max(points, before) else []


def _flown_with(site: Site) -> tuple[object, ...]:
    return site.aircraft, site.survey, site.solver, site.fleet, site.homes, site.gates
