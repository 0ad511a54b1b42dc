"""Initial solutions for the search: straight lanes, or another solution with fewer flights."""

import math
from functools import cached_property

import numpy as np

from solvers.graph import indices_by_label
from solvers.lanes import Boustrophedon
from solvers.link.merge import merge_routes
from solvers.problem import Problem
from solvers.refine.regroup import eliminate_route
from solvers.refine.solution import Solution


class LanePattern:
    """One boustrophedon (lawnmower) pattern over the whole site, to make solutions from.

    Each piece gets its own lanes. With `by_home`, so does each home's part of a piece.
    """

    def __init__(self, problem: Problem, axis: int, offset: int, by_home: bool) -> None:
        self.problem = problem
        points = np.flatnonzero(problem.required)
        home = problem.transit_s[:, points].argmin(axis=0) * by_home
        regions = indices_by_label(problem.piece[points] * len(problem.transit_s) + home)
        paired = problem.limits.closed_loops
        self.lanes = [Boustrophedon(problem, points[r], axis, offset, paired) for r in regions]

    @cached_property
    def feasible_solution(self) -> Solution | None:
        """The lanes cut into flights that fit the limits. None if that fails."""
        parts = [lanes.feasible_routes() for lanes in self.lanes]
        if not all(parts):
            return None
        routes = [route for part in parts for route in part or ()]
        return Solution(self.problem, merge_routes(self.problem, routes))

    def with_flights(self, flights: int) -> Solution | None:
        """The lanes cut into about this many flights, which may be over the limits."""
        if len(self.lanes) == 1 and (routes := self.lanes[0].routes(flights)):
            solution = Solution(self.problem, routes)
            if solution.objective_s < math.inf:
                return solution
        return self.feasible_solution and reduce_routes(self.feasible_solution, flights)


def reduce_routes(solution: Solution, flights: int) -> Solution:
    """Eliminate routes until a solution has this many, or until no more can go."""
    routes = solution.routes
    while len(routes) > flights and (fewer := eliminate_route(solution.problem, routes)):
        routes = fewer
    return solution.with_routes(routes)
