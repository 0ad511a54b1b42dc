"""An earlier plan's flights as routes over today's points."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import shapely

from solvers.loops import with_legal_legs
from solvers.problem import Problem, Route, Visit
from solvers.routes import best_route_for_loops, cheapest_route, loops_of
from wadl_field.planning.instance import RoutingInstance
from wadl_field.planning.plan import Flight, Plan
from wadl_field.planning.saved_routes import saved_route

ON_LEG_M = 0.004  # wide enough for a plan without routes, whose degrees hold about a millimetre
SAME_LENGTH_M = 0.05
MOVING_S = 20.0  # what another home must save, for a flight to be changed


@dataclass(frozen=True)
class ReusedFlight:
    """A flight of an earlier plan, with its route over today's points."""

    flight: Flight
    route: Route  # flyable today
    intact: bool  # over the same ground from the same home


def reusable_flights(
    instance: RoutingInstance, plan: Plan, flights: Sequence[Flight]
) -> list[ReusedFlight]:
    """Those of a plan's flights that can still be flown, repaired where the site has changed."""
    problem, frame = instance.problem, instance.layout.geometry.frame
    points = shapely.STRtree(shapely.points(problem.xy))
    homes = {home.name: number for number, home in enumerate(instance.model.site.homes)}
    found = []
    for flight in flights:
        runs = saved_route(plan, flight, frame)
        passed = [under for run in runs if (under := _passed(problem, points, run))]
        visits = [visit for some in passed if (visit := _as_visit(problem, some))]
        pieces = {problem.piece[visit[0]] for visit in visits}
        if not visits or len(pieces) < len(passed):
            continue
        route = Route(homes.get(flight.home, 0), tuple(visits))
        change_m = sum(map(_length_m, runs)) - sum(_length_m(problem.xy[list(v)]) for v in visits)
        intact = flight.home in homes and len(visits) == len(runs) and abs(change_m) < SAME_LENGTH_M
        if not problem.may_fly(route):
            loops = loops_of(problem, route)
            if len(loops) > len(visits):
                continue
            route, intact = best_route_for_loops(problem, loops), False
        if plan.site.homes != instance.model.site.homes:
            moved = cheapest_route(problem, _from_every_home(problem, route))
            if problem.seconds(moved) < problem.seconds(route) - MOVING_S and problem.may_fly(
                moved
            ):
                route, intact = moved, False
        if problem.may_fly(route) and problem.required[route.points].any():
            found.append(ReusedFlight(flight, route, intact))
    return found


def _from_every_home(problem: Problem, route: Route) -> list[Route]:
    routes = [Route(home, route.visits) for home in range(len(problem.transit_s))]
    if problem.limits.closed_loops:
        routes.append(best_route_for_loops(problem, loops_of(problem, route)))
    return routes


def _passed(problem: Problem, points: shapely.STRtree, run: np.ndarray) -> list[int]:
    """The points under a run of survey legs, in order."""
    if len(run) == 1:
        return points.query(shapely.Point(run[0]), "dwithin", ON_LEG_M).tolist()[:1]
    legs = shapely.linestrings(np.stack([run[:-1], run[1:]], axis=1))
    leg, point = points.query(legs, "dwithin", ON_LEG_M)
    point = point[np.lexsort((np.hypot(*(problem.xy[point] - run[leg]).T), leg))]
    return point[np.diff(point, prepend=-1) != 0].tolist()


def _as_visit(problem: Problem, passed: list[int]) -> Visit | None:
    """Points as a visit, with legal legs between them. None if their piece has come apart."""
    if len(set(problem.piece[passed].tolist())) > 1:
        return None
    if problem.limits.closed_loops and passed[0] != passed[-1]:
        passed = [*passed, passed[0]]
    visit = with_legal_legs(problem, passed)
    return tuple(visit) if visit else None


def _length_m(xy: np.ndarray) -> float:
    return float(np.hypot(*np.diff(xy, axis=0).T).sum())
