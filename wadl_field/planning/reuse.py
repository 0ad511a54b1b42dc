"""An earlier plan's flights as routes over today's points."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import shapely

from solvers.loops import with_legal_legs
from solvers.problem import Problem, Route, Visit
from solvers.routes import best_route_for_loops, cheapest_route, loops_of
from wadl_field.flight.survey_legs import Trim
from wadl_field.planning.flown_ground import length_m
from wadl_field.planning.instance import RoutingInstance
from wadl_field.planning.new_wind import flown_alike
from wadl_field.planning.plan import Flight, Plan, SavedTrim
from wadl_field.planning.saved_routes import saved_route, saved_trims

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
    instance: RoutingInstance, plan: Plan, flights: Sequence[Flight], are_fixed: bool = False
) -> list[ReusedFlight]:
    """Those of a plan's flights that can still be flown, repaired where the site has changed.

    If they `are_fixed`, each whose ground and home are still there is given as it is.
    Whether they keep the limits is then for the caller to judge.
    """
    problem, frame = instance.problem, instance.layout.geometry.frame
    points = shapely.STRtree(shapely.points(problem.xy))
    homes = {home.name: number for number, home in enumerate(instance.model.site.homes)}
    passes = instance.layout.geometry.passes
    axes = np.array([-1 if piece.axis is None else piece.axis for piece in passes])[problem.piece]
    found, is_same_ground = [], flown_alike(plan.site, instance.model.site)
    for flight in flights:
        runs = saved_route(plan, flight, frame)
        trims = saved_trims(plan, flight, frame) or (SavedTrim(),) * len(runs)
        unders = [
            _passed(problem, points, run, axes == (trim.axis if trim.axis is not None else -1))
            for run, trim in zip(runs, trims, strict=True)
        ]
        passed = [under for under in unders if under]
        visits = [visit for some in passed if (visit := _as_visit(problem, some))]
        pieces = {problem.piece[visit[0]] for visit in visits}
        if not visits or len(pieces) < len(passed):
            continue
        route = Route(homes.get(flight.home, 0), tuple(visits))
        change_m = sum(map(length_m, runs)) - sum(length_m(problem.xy[list(v)]) for v in visits)
        intact = flight.home in homes and len(visits) == len(runs) and abs(change_m) < SAME_LENGTH_M
        intact = intact and _restore_trims(instance, route, trims, is_same_ground)
        if are_fixed and intact and problem.seconds(route) < np.inf:
            found.append(ReusedFlight(flight, route, intact))
            continue
        if not problem.may_fly(route):
            for visit in route.visits:
                instance.model.set_trim(visit, None)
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


def _restore_trims(
    instance: RoutingInstance, route: Route, trims: Sequence[SavedTrim], is_same_ground: bool
) -> bool:
    """Have a route flown as it was trimmed, unless that now leaves its ground."""
    model, restored = instance.model, []
    for visit, saved in zip(route.visits, trims, strict=True):
        if saved.corners:
            xy, ground = np.array(saved.corners), model.grounds[instance.problem.piece[visit[0]]]
            closed = saved.corners[0] == saved.corners[-1]
            if not is_same_ground and (
                not ground.in_sight(xy[:-1], xy[1:]).all()
                or closed < instance.problem.limits.closed_loops
            ):
                return False
            restored.append((visit, Trim(tuple((xy @ (1, 1j)).tolist()), saved.photo_spacings_m)))
    for visit, trim in restored:
        model.set_trim(visit, trim)
    return True


def _from_every_home(problem: Problem, route: Route) -> list[Route]:
    routes = [Route(home, route.visits) for home in range(len(problem.transit_s))]
    if problem.limits.closed_loops:
        routes.append(best_route_for_loops(problem, loops_of(problem, route)))
    return routes


def _passed(
    problem: Problem, points: shapely.STRtree, run: np.ndarray, of_pass: np.ndarray
) -> list[int]:
    """The points under a run of survey legs, in order. A mask gives those of its own pass."""
    if len(run) == 1:
        under = points.query(shapely.Point(run[0]), "dwithin", ON_LEG_M)
        return under[of_pass[under]].tolist()[:1]
    legs = shapely.linestrings(np.stack([run[:-1], run[1:]], axis=1))
    leg, point = points.query(legs, "dwithin", ON_LEG_M)
    leg, point = leg[of_pass[point]], point[of_pass[point]]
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
