"""Routes for ground whose lanes are given: corridors, and the two passes of a crosshatch."""

from collections.abc import Sequence
from itertools import product

import numpy as np

from solvers.graph import indices_by_label
from solvers.lanes import Boustrophedon
from solvers.problem import Problem, Route
from solvers.routes import best_route_for_loops, split_to_fit
from wadl_field.planning.instance import RoutingInstance


def lane_routes(instance: RoutingInstance, wanted: np.ndarray) -> list[Route]:
    """Routes back and forth over the wanted points of those passes. Raises UnreachableError."""
    problem, routes = instance.problem, []
    for number, axis in instance.layout.lane_axes.items():
        if len(points := np.flatnonzero(wanted & (problem.piece == number))):
            # Paired lanes are joined by a spine, which in a crosshatch would lie the wrong way.
            may_pair = instance.layout.geometry.passes[number].axis is None
            routes += _quickest(problem, points, axis, (False, True) if may_pair else (False,))
    return routes


def keeps_its_lanes(instance: RoutingInstance, route: Route) -> bool:
    """Whether a route has a pass of a crosshatch, whose direction the search would not respect."""
    passes, piece = instance.layout.geometry.passes, instance.problem.piece
    return any(passes[piece[visit[0]]].axis is not None for visit in route.visits)


def _quickest(
    problem: Problem, points: np.ndarray, axis: int, pairings: Sequence[bool]
) -> list[Route]:
    """The best of the patterns from either side, over all the points or each home's own."""
    homes = problem.transit_s[:, points].argmin(axis=0)
    divisions = [[points]] + [[points[k] for k in indices_by_label(homes)]] * bool(np.ptp(homes))
    found = []
    for parts, offset, paired in product(divisions, (0, 1), pairings):
        routes = [
            Boustrophedon(problem, part, axis, offset, paired).feasible_routes() for part in parts
        ]
        if all(routes):
            found.append([route for some in routes for route in some or ()])
    if found:
        return min(found, key=problem.objective_s)
    loops = split_to_fit(problem, [[point] for point in points.tolist()])
    return [best_route_for_loops(problem, [loop]) for loop in loops]
