"""A solution in the search, which may be over the limits, and the best feasible one so far."""

import math
from collections.abc import Collection
from dataclasses import dataclass, replace
from functools import cached_property

from solvers.problem import Problem, Route
from solvers.refine.control import SearchControl

WAYPOINT_S = 5.0  # a waypoint too many is about as hard to shed as this many seconds
EXCESS_WEIGHT = 3.0  # the penalty for each second over the limits
SAFE_SHARE = 0.985  # flights can nearly always be filled to this share of their limits
NEAR_SHARE = 0.01  # an excess below this share of the limits can usually be shed
CHANGE_S = 20.0  # what it must save to change a settled flight, whose file is then loaded again


def excess_s(problem: Problem, route: Route) -> float:
    """How far a route is over its limits, with waypoints counted as seconds. 0 if it fits."""
    cost, limits = problem.costs.price(route), problem.limits
    waypoints = max(cost.waypoints - limits.waypoints, 0)
    return max(cost.seconds - limits.flight_s, 0) + WAYPOINT_S * waypoints


def penalised_s(problem: Problem, route: Route) -> float:
    """A route's flight time, plus a penalty for being over the limits."""
    return problem.costs.price(route).objective_s + EXCESS_WEIGHT * excess_s(problem, route)


@dataclass(frozen=True, eq=False)
class Solution:
    """A set of routes that the search works on. It may be infeasible, that is, over the limits.

    Attributes:
        routes: The routes that the search may change.
        fixed: Feasible routes that belong to the plan, but are left as they are.
        partial: Whether this is a subproblem with only some of a plan's flights, and so no plan.
    """

    problem: Problem
    routes: list[Route]
    fixed: tuple[Route, ...] = ()
    partial: bool = False

    def with_routes(self, routes: list[Route]) -> "Solution":
        """A copy that has these routes in place of those that may change."""
        return replace(self, routes=routes)

    @property
    def all_routes(self) -> list[Route]:
        """The fixed routes, and then those that may change."""
        return [*self.fixed, *self.routes]

    @cached_property
    def num_points(self) -> int:
        """The number of points on the routes that may change."""
        return sum(len(route.points) for route in self.routes)

    @cached_property
    def excess_s(self) -> float:
        """How far the routes are over their limits in all. 0 for a feasible solution."""
        return sum(excess_s(self.problem, route) for route in self.routes)

    @cached_property
    def objective_s(self) -> float:
        """The flight time and battery swaps of all the routes, with no penalty."""
        return self.problem.objective_s(self.all_routes)

    @property
    def nearly_fits(self) -> bool:
        """Whether the excess is small enough that more annealing can usually remove it."""
        return self.excess_s < NEAR_SHARE * self.problem.limits.flight_s * len(self.routes)

    @property
    def penalised_cost_s(self) -> float:
        """The objective plus a penalty for excess: a guess at the cost once it is feasible."""
        return self.objective_s + EXCESS_WEIGHT * self.excess_s

    def flights_needed(self, share: float) -> int:
        """The flights that this work would need, if each used the same share of its limits."""
        problem, limits, flights = self.problem, self.problem.limits, len(self.routes)
        costs = [problem.costs.price(route) for route in self.routes]
        transit_s = sum(map(problem.in_and_out_s, self.routes))
        room_s = share * limits.flight_s - transit_s / flights
        survey_s = sum(cost.seconds for cost in costs) - transit_s
        stops = sum(cost.stops for cost in costs)
        room = share * limits.waypoints - (sum(cost.waypoints for cost in costs) - stops) / flights
        if not (survey_s < math.inf and room_s > 0 and room > 0):
            return flights
        return max(1, math.ceil(survey_s / room_s), math.ceil(stops / room))


class Incumbent:
    """Keeps the best feasible solution found so far, and tells the caller of each new one."""

    def __init__(self, start: Solution, control: SearchControl, settled: Collection[Route]) -> None:
        self.solution, self.control, self.settled = start, control, set(settled)

    def offer(self, other: Solution) -> None:
        """Take a solution if it is feasible, and cheaper even after the charge for changes."""
        cheaper = other.objective_s < self.solution.objective_s - 1e-3
        if cheaper and other.excess_s == 0 and self.score_s(other) < self.score_s(self.solution):
            self.solution = other
            self.control.on_better(other.all_routes)

    def score_s(self, solution: Solution) -> float:
        """A solution's penalised cost, plus a charge for each settled route that it changes."""
        changed = self.settled.difference(solution.all_routes)
        return solution.penalised_cost_s + CHANGE_S * len(changed)
