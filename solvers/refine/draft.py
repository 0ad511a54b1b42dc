"""A plan in the making, whose routes may be over the limits."""

import math
from dataclasses import dataclass
from functools import cached_property

from solvers.problem import Problem, Route

WAYPOINT_S = 5.0  # a waypoint too many is about as hard to lose as so many seconds
EXCESS_WEIGHT = 3.0
SAFE_SHARE = 0.985  # of the limits: flights can nearly always be filled so far
NEAR_SHARE = 0.01  # of the limits: so small an excess can usually be shed


def excess_s(problem: Problem, route: Route) -> float:
    load, limits = problem.costs.price(route), problem.limits
    waypoints = max(load.waypoints - limits.waypoints, 0)
    return max(load.seconds - limits.flight_s, 0) + WAYPOINT_S * waypoints


def strain_s(problem: Problem, route: Route) -> float:
    """A route's seconds, with a charge for being over the limits."""
    return problem.seconds(route) + EXCESS_WEIGHT * excess_s(problem, route)


@dataclass(frozen=True, eq=False)
class Draft:
    problem: Problem
    routes: list[Route]
    fixed: tuple[Route, ...] = ()  # flyable, and left as they are
    partial: bool = False  # only some of the plan's flights, so no plan by itself

    def with_routes(self, routes: list[Route]) -> "Draft":
        return Draft(self.problem, routes, self.fixed, self.partial)

    @property
    def whole(self) -> list[Route]:
        return [*self.fixed, *self.routes]

    @cached_property
    def points(self) -> int:
        return sum(len(route.points) for route in self.routes)

    @cached_property
    def excess_s(self) -> float:
        return sum(excess_s(self.problem, route) for route in self.routes)

    @cached_property
    def objective_s(self) -> float:
        return self.problem.objective_s(self.whole)

    @property
    def nearly_fits(self) -> bool:
        return self.excess_s < NEAR_SHARE * self.problem.limits.flight_s * len(self.routes)

    @property
    def promise_s(self) -> float:
        """What it might cost once it is within the limits."""
        return self.objective_s + EXCESS_WEIGHT * self.excess_s

    def flights_needed(self, share: float) -> int:
        """If the load were spread evenly, and each flight used this share of its limits."""
        problem, limits = self.problem, self.problem.limits
        loads = [problem.costs.price(route) for route in self.routes]
        transit_s = sum(
            problem.transit_s[route.home, route.points[[0, -1]]].sum() for route in self.routes
        )
        room_s = share * limits.flight_s - transit_s / len(loads)
        survey_s = sum(load.seconds for load in loads) - transit_s
        stops = sum(load.stops for load in loads)
        room = share * limits.waypoints - (sum(load.waypoints for load in loads) - stops) / len(
            loads
        )
        if not (survey_s < math.inf and room_s > 0 and room > 0):
            return len(loads)
        return max(1, math.ceil(survey_s / room_s), math.ceil(stops / room))
