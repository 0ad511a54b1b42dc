"""Drafts to start from: straight lanes, or another draft with fewer flights."""

import math
from functools import cached_property

import numpy as np

from solvers.graph import indices_by_label
from solvers.link.merge import merge_routes
from solvers.problem import Problem
from solvers.refine.draft import Draft
from solvers.refine.lanes import Lanes
from solvers.refine.regroup import one_fewer


class Mower:
    """One way to mow the whole site: each piece by itself, and perhaps each home's part of it."""

    def __init__(self, problem: Problem, axis: int, offset: int, by_home: bool) -> None:
        self.problem = problem
        points = np.flatnonzero(problem.required)
        home = problem.transit_s[:, points].argmin(axis=0) * by_home
        regions = indices_by_label(problem.piece[points] * len(problem.transit_s) + home)
        self.lanes = [Lanes(problem, points[r], axis, offset, bool(offset)) for r in regions]

    @cached_property
    def flyable(self) -> Draft | None:
        parts = [lanes.flyable_routes() for lanes in self.lanes]
        if not all(parts):
            return None
        return Draft(
            self.problem, merge_routes(self.problem, [r for part in parts for r in part or ()])
        )

    def with_flights(self, flights: int) -> Draft | None:
        """Or as near as may be. They may be over the limits."""
        if len(self.lanes) == 1 and (routes := self.lanes[0].routes(flights)):
            draft = Draft(self.problem, routes)
            if draft.objective_s < math.inf:
                return draft
        return self.flyable and reduced(self.flyable, flights)


def reduced(draft: Draft, flights: int) -> Draft:
    """With so many flights, or as near as may be."""
    routes = draft.routes
    while len(routes) > flights and (fewer := one_fewer(draft.problem, routes)):
        routes = fewer
    return draft.with_routes(routes)
