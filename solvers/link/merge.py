"""Merging routes that can share a battery, as the Clarke-Wright savings heuristic does."""

from collections.abc import Sequence

import numpy as np

from solvers.problem import Problem, Route
from solvers.routes import merge_pair
from solvers.stopping import StopCheck, never

PARTNERS_TRIED = 6


def merge_routes(problem: Problem, routes: Sequence[Route], stop: StopCheck = never) -> list[Route]:
    """Merge routes wherever the result is feasible and saves time.

    The farthest route goes first, and takes in the nearest of the others one by one.
    """
    waiting = sorted(routes, key=lambda route: round(_transit_s(problem, route), 6))
    centres = {route: problem.xy[route.points].mean(axis=0) for route in routes}
    survey_s = {route: problem.seconds(route) - 2 * _transit_s(problem, route) for route in routes}

    def first_merge(route: Route) -> tuple[Route, Route] | None:
        """The first merge with a waiting route that is feasible and saves time, and that route."""
        room_s = problem.limits.flight_s - problem.seconds(route)
        room_s += _transit_s(problem, route)  # a partner may be nearer home
        partners = [other for other in waiting if survey_s[other] < room_s]
        partners.sort(key=lambda other: _gap_m(problem, route, centres[other]))
        for partner in partners[:PARTNERS_TRIED]:
            both = merge_pair(problem, route, partner)
            apart_s = problem.objective_s([route, partner])
            if both and problem.is_feasible(both) and problem.objective_s([both]) < apart_s:
                return both, partner
        return None

    packed = []
    while waiting and not stop():
        route = waiting.pop()
        while found := first_merge(route):
            route, partner = found
            waiting.remove(partner)
        packed.append(route)
    return packed + waiting


def _transit_s(problem: Problem, route: Route) -> float:
    """The transit from a route's home to the nearest of its points."""
    return float(problem.transit_s[route.home, route.points].min())


def _gap_m(problem: Problem, route: Route, centre: np.ndarray) -> float:
    """The distance from a position to the nearest point of a route."""
    return round(float(np.hypot(*(problem.xy[route.points] - centre).T).min()), 3)
