"""The routing problem that the solvers are given, and the routes that they return.

It is a vehicle routing problem with several depots and a limit on each route's duration. A home is
a depot, a photo point is a client, and a route is one flight on one battery. A piece is a connected
part of the ground. Survey legs stay within a piece, and transit leads to and from it.
"""

import cmath
import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Protocol

import numpy as np

from solvers.graph import PointGraph

SHORTEST_LEG_M = 0.7  # a controller refuses waypoints much closer
STRAIGHT = 1e-5  # the sine of the largest angle that is no turn

Loop = list[int]  # points in order; the last leads back to the first
Visit = tuple[int, ...]  # points in order; a closed visit ends with its first point again


@dataclass(frozen=True)
class Route:
    """One flight: from a home (its depot) through its visits, each in another piece, and back."""

    home: int
    visits: tuple[Visit, ...]

    @cached_property
    def points(self) -> np.ndarray:
        """The points of all the visits, in the order flown."""
        return np.array([point for visit in self.visits for point in visit])


@dataclass(frozen=True)
class RouteCost:
    """The battery, waypoints and stops of one route. Infinite seconds: it cannot be flown."""

    seconds: float = math.inf  # of battery
    waypoints: int = 0
    stops: int = 0  # the waypoints that are turns
    drain_s: float = 0.0  # the part of `seconds` that takes no time, as in a wind
    order_s: float = 0.0  # charged for turns beyond their time, to keep lanes orderly

    @property
    def objective_s(self) -> float:
        """What the route adds to that which planning minimises, but for its battery swap."""
        return self.seconds - self.drain_s + self.order_s


class CostEvaluator(Protocol):
    """The caller's exact model of flight. Solvers may estimate, but this has the last word."""

    def price(self, route: Route) -> RouteCost:
        """The exact cost of flying a route."""

    def in_sight(self, a: int, b: int) -> bool:
        """Whether a straight survey leg may join two points of one piece."""


@dataclass(frozen=True)
class TurnCosts:
    """What a turn costs, as a table by angle that the caller works out. Going straight is free.

    `factors` are multiples of `unit_s`, at evenly spaced angles from just over 0 to 180 degrees.
    Between two of those angles the cost is interpolated, and a single factor holds for all.
    Each must be above 0, since the solvers know a corner by its factor.
    """

    unit_s: float  # about the cost of a right angle, as it also scales the search's estimates
    factors: tuple[float, ...]
    order_s: float = 0.0  # the part of each turn's cost that uses no battery

    def __post_init__(self) -> None:
        if not self.factors or not all(0 < factor < math.inf for factor in self.factors):
            raise ValueError(f"turn factors must be finite and above 0, not {self.factors}")

    @property
    def dearest_s(self) -> float:
        """The most that any one turn costs."""
        return max(self.factors) * self.unit_s

    def factor(self, a: complex, b: complex, c: complex) -> float:
        """The cost of the turn at b on the way from a to c, as a multiple of `unit_s`."""
        half_turns = 0.0 if b in (a, c) else abs(cmath.phase((c - b) / (b - a))) / math.pi
        if half_turns < 5e-5:
            return 0.0
        table, place = self.factors, half_turns * (len(self.factors) - 1)
        below = table[int(place)]
        return below + (table[math.ceil(place)] - below) * (place % 1)


@dataclass(frozen=True)
class Limits:
    """What one flight may use, and the other numbers that hold for every flight."""

    flight_s: float  # of one battery
    waypoints: int  # in one flight
    swap_s: float  # what each flight adds to the objective
    transit_mps: float
    closed_loops: bool  # each visit must end where it began


@dataclass(frozen=True, eq=False)
class Problem:
    """Everything that the solvers know of a site. Points and homes are indices into arrays."""

    xy: np.ndarray  # (points, 2) metres
    piece: np.ndarray  # (points,) the connected ground that each lies in
    cell: np.ndarray  # (points, 2) column and row in its piece's lattice
    on_grid: np.ndarray  # (points,) false for points between the lattice's own
    required: np.ndarray  # (points,) false if only there to be passed through, or already flown
    edges: np.ndarray  # (edges, 2) legal survey legs between near points, lower index first
    walls: np.ndarray  # (walls, 5) x, y, x, y, piece: lines that survey legs may not cross
    speed_mps: np.ndarray  # (points,) survey speed there
    transit_s: np.ndarray  # (homes, points) estimate, one way; infinite where the home may not go
    turns: TurnCosts
    limits: Limits
    costs: CostEvaluator
    # (homes, points): how much more than `transit_s` the way out costs, and the way back less.
    skew_s: np.ndarray | None = None
    # (2, 2): a survey leg costs as its length does after this map, which shortens nothing.
    stretch: np.ndarray | None = None
    seam_s: float = 0.0  # charged for each edge between two routes, so that routes stay compact
    # (pieces,): charged for each step along the less used axis of the lattice, against spirals.
    crosswise_s: np.ndarray | None = None

    def stretched(self, xy: np.ndarray) -> np.ndarray:
        """Positions whose distances are in proportion to the cost of survey legs."""
        return xy if self.stretch is None else xy @ self.stretch

    @cached_property
    def graph(self) -> PointGraph:
        """The points and edges, arranged for finding neighbours and paths."""
        return PointGraph(self.xy, self.edges)

    def fits(self, cost: RouteCost) -> bool:
        """Whether a route with this cost is within the battery and the waypoint limit."""
        return cost.seconds <= self.limits.flight_s and cost.waypoints <= self.limits.waypoints

    def nearest_s(self, points: Sequence[int] | np.ndarray) -> np.ndarray:
        """The transit from each home to the nearest of some points.

        It is infinite for a home that may not go to all of them.
        """
        transit_s = self.transit_s[:, points]
        return np.where(np.isfinite(transit_s).all(axis=1), transit_s.min(axis=1), np.inf)

    def in_and_out_s(self, route: Route) -> float:
        """The estimated transit from a route's home to its first point, and back from its last."""
        return float(self.transit_s[route.home, route.points[[0, -1]]].sum())

    def left_by(self, routes: Iterable[Route]) -> np.ndarray:
        """A mask of the required points that none of some routes passes."""
        left = self.required.copy()
        for route in routes:
            left[route.points] = False
        return left

    def passes(self, visit: Visit) -> Visit:
        """A visit's points, without the return to the first that ends a closed one."""
        return visit[: max(1, len(visit) - self.limits.closed_loops)]

    def edges_between(self, groups: Sequence[Sequence[int] | np.ndarray]) -> np.ndarray:
        """For each edge that leads from one group of points to another, the two groups' indices."""
        owner = np.full(len(self.xy), -1)
        for number, points in enumerate(groups):
            owner[points] = number
        pairs = owner[self.edges]
        return pairs[(pairs.min(axis=1) >= 0) & (pairs[:, 0] != pairs[:, 1])]

    def home_can_serve(self, route: Route) -> bool:
        """Whether the route's home may go to all of its points."""
        return bool(np.isfinite(self.transit_s[route.home, route.points]).all())

    def is_feasible(self, route: Route) -> bool:
        """Whether a route can be flown within the battery and the waypoint limit."""
        return self.fits(self.costs.price(route))

    def may_fly(self, route: Route) -> bool:
        """Whether a route is feasible, and its home may go to all of its points."""
        return self.home_can_serve(route) and self.is_feasible(route)

    def seconds(self, route: Route) -> float:
        """The exact battery time of a route. Infinite if it cannot be flown."""
        return self.costs.price(route).seconds

    def objective_s(self, some: Iterable[Route]) -> float:
        """What planning minimises: flight time, a battery swap for each flight, and untidiness."""
        routes = list(some)
        total_s = sum(self.costs.price(route).objective_s + self.limits.swap_s for route in routes)
        if self.seam_s and len(routes) > 1:
            total_s += self.seam_s * len(self.edges_between([route.points for route in routes]))
        if self.crosswise_s is not None:
            total_s += sum(self._crosswise_s(visit) for route in routes for visit in route.visits)
        return total_s

    def _crosswise_s(self, visit: Visit) -> float:
        assert self.crosswise_s is not None
        if not (step_s := float(self.crosswise_s[self.piece[visit[0]]])):
            return 0.0
        return step_s * int(abs(np.diff(self.cell[list(visit)], axis=0)).sum(axis=0).min())


class UnreachableError(Exception):
    """A point is out of reach: not even a flight to it alone fits the limits."""

    def __init__(self, point: int) -> None:
        super().__init__(f"no flight reaches point {point}")
        self.point = point
