"""Routes with the least flight time and battery swaps, refined and trimmed."""

from collections.abc import Sequence
from contextlib import suppress
from math import inf

from solvers.problem import Route
from wadl_field.errors import NoPlanError
from wadl_field.planning.instance import RoutingInstance
from wadl_field.planning.reuse import ReusedFlight
from wadl_field.planning.run import PlanningRun
from wadl_field.planning.share import Share

MOST_FLIGHTS_SQUEEZED = 4  # of more, those far from the edge gain nothing by trimming


def least_flying(
    run: PlanningRun, whole: Share, earlier: Sequence[ReusedFlight], may_squeeze: bool
) -> list[Route]:
    """The trimmed routes with the least flight time and battery swaps, whoever flies them."""
    instance, settled = whole.instance, {old.route for old in earlier if old.intact}
    (routes,) = run.refine_shares([whole], run.link_shares([whole]), settled)
    on_grid_s = sum(map(instance.problem.seconds, routes))
    run.trim(instance, routes, settled)
    if may_squeeze and not earlier:
        return _with_a_flight_fewer(run, instance, routes, on_grid_s)
    return routes


def refined_again(run: PlanningRun, instance: RoutingInstance, shares: list[Share]) -> list[Route]:
    """The kept routes refined further, as planning again with no edit asks."""
    groups = run.link_shares(shares)
    if instance.model.trims:
        routes = [route for group in groups for route in group]
        run.trim(instance, routes, routes)
        run.begin("refine")
        return _better_afresh(run, instance, shares, groups)
    routes = [route for group in run.refine_shares(shares, groups, ()) for route in group]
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
    transit_s = min(map(problem.in_and_out_s, routes))
    lacking_s = on_grid_s - transit_s - fewer * limits.flight_s
    if not (0 < fewer <= MOST_FLIGHTS_SQUEEZED and -saved_s < lacking_s < saved_s):
        return routes
    lent_s = (max(lacking_s, 0) + saved_s) / 2 / fewer
    searched = Share(instance).with_battery(limits.flight_s + lent_s)
    return _better_afresh(run, instance, [searched], [routes], most=fewer)


def _better_afresh(
    run: PlanningRun,
    instance: RoutingInstance,
    shares: list[Share],
    groups: list[list[Route]],
    most: float = inf,
) -> list[Route]:
    """The better of some trimmed routes, and what a new search and trimming make of them.

    That may have no more than `most` flights. No routes are reported on the way, since those that
    are not yet trimmed would seem worse.
    """
    model, problem = instance.model, instance.problem
    routes = [route for group in groups for route in group]
    before_s, trims = problem.objective_s(routes), model.trims
    model.set_trims({})
    pairs = zip(shares, groups, strict=True)
    if all(share.instance.problem.is_feasible(r) for share, group in pairs for r in group):
        with suppress(NoPlanError), run.keeping_quiet():
            again = [route for group in run.refine_shares(shares, groups, ()) for route in group]
            if again != routes and len(again) <= most:
                run.trim(instance, again, ())
                if all(map(problem.is_feasible, again)) and problem.objective_s(again) < before_s:
                    routes, trims = again, model.trims
    model.set_trims(trims)
    run.offer(instance, routes)
    return routes
