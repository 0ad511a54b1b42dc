"""Drafts to start from: straight lanes, or another draft with fewer flights."""

import math

import numpy as np

from solvers.graph import groups
from solvers.link.pack import pack
from solvers.problem import Problem, Route
from solvers.refine.draft import Draft
from solvers.refine.lanes import Lanes
from solvers.refine.regroup import one_fewer


class Mower:
    """One way to mow the whole site: each piece by itself, and perhaps each home's part of it."""

    def __init__(self, problem: Problem, axis: int, offset: int, by_home: bool) -> None:
        self.problem = problem
        points = np.flatnonzero(problem.required)
        home = problem.transit_s[:, points].argmin(axis=0) * by_home
        regions = groups(problem.piece[points] * len(problem.transit_s) + home)
        self.lanes = [Lanes(problem, points[r], axis, offset, bool(offset)) for r in regions]

    def draft(self, flights: int | None = None) -> Draft | None:
        """Of about so many flights, or as many as the lanes take. None if they cannot be flown."""
        counts = [lanes.flights(1.0) for lanes in self.lanes]
        if flights and len(counts) == 1:
            counts = [flights]
        routes: list[Route] = []
        for lanes, number in zip(self.lanes, counts, strict=True):
            if (part := lanes.routes(number)) is None:
                return None
            routes += part
        if len(counts) > 1:
            routes = pack(self.problem, routes)
        draft = reduced(Draft(self.problem, routes), flights or len(routes))
        return draft if draft.objective_s < math.inf else None


def reduced(draft: Draft, flights: int) -> Draft:
    """With so many flights, or as near as may be."""
    routes = draft.routes
    while len(routes) > flights and (fewer := one_fewer(draft.problem, routes)):
        routes = fewer
    return draft.with_routes(routes)
