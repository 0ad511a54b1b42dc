"""Converting routes to the kernel's arrays and back. In the kernel, each visit is a tour."""

import math
from collections.abc import Sequence

import numpy as np
import shapely

from solvers.problem import Problem, Route, RouteCost
from solvers.refine.kernel import state
from solvers.refine.kernel.anneal import anneal

FEW_NEIGHBOURS = 4  # a node with fewer short legs is also offered the nearest nodes beyond them
CORNER_STEPS = 0.02  # the least cost of a corner, which keeps lanes straight if turns are free
SPARE_S = 0.02  # battery time held back for the kernel's rounding of angles


class PointTables:
    """Each point's neighbour list and distance from the walls, worked out once per search."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        walls = shapely.STRtree(shapely.linestrings(problem.walls[:, :4].reshape(-1, 2, 2)))
        spots = shapely.points(problem.xy)
        _, self.clear_m = walls.query_nearest(spots, return_distance=True, all_matches=False)
        graph = problem.graph
        slots = graph.start[:-1, None] + np.arange(2 * state.NEAR)
        self.near = np.append(graph.target, -1)[np.where(slots < graph.start[1:, None], slots, -1)]


def movable_visits(problem: Problem, routes: Sequence[Route]) -> list[tuple[int, int]]:
    """The visits that the kernel can change, each as its route's index and its own.

    A closed loop of one or two points has no link to spare.
    """
    return [
        (r, v)
        for r, route in enumerate(routes)
        for v, visit in enumerate(route.visits)
        if len(visit) > 3 or not problem.limits.closed_loops
    ]


class Tours:
    """Some routes as the kernel's `state`, ready to anneal. Some visit must be movable.

    `point` gives the problem's point for each of the kernel's nodes.
    """

    def __init__(self, tables: PointTables, routes: Sequence[Route], seed: int) -> None:
        self.problem = problem = tables.problem
        self.routes, self.closed = list(routes), problem.limits.closed_loops
        self.slots = movable_visits(problem, routes)
        visits = [problem.passes(self.routes[r].visits[v]) for r, v in self.slots]
        self.point = np.concatenate(visits)
        entry_s, rows = self._entries()
        walls = problem.walls[np.isin(problem.walls[:, 4], problem.piece[self.point]), :4]
        self.state = state.KernelState(
            nodes=self._nodes(tables),
            tours=np.zeros(len(visits), state.TOUR),
            rules=np.zeros(1, state.RULES),
            move=np.zeros(1, state.MOVE),
            entry_s=entry_s,
            walls=np.ascontiguousarray(problem.stretched(walls.reshape(-1, 2)).reshape(-1, 4)),
            best_links=np.zeros(len(self.point), np.int32),
        )
        sizes = [len(visit) for visit in visits]
        self.state.tours["row"] = rows
        own_s = entry_s[np.repeat(rows, sizes), np.arange(len(self.point))]
        self.state.nodes["home_s"] = own_s.min(axis=1)
        self._link(sizes)
        self._set_rules(seed)
        self._calibrate()

    def result(self, best: bool) -> list[Route]:
        """The kernel's current routes; or, with `best`, the best feasible ones if it saw any."""
        tours, routes = self.state.tours, list(self.routes)
        if best and self.state.rules["best_s"][0] < np.inf:
            after, firsts = self.state.best_links.tolist(), tours["best_first"]
        else:
            after, firsts = self.state.nodes["link"][:, 1].tolist(), tours["first"]
        for (r, v), first in zip(self.slots, firsts.tolist(), strict=True):
            walk = [first]
            while (node := after[walk[-1]]) not in (first, state.HOME):
                walk.append(node)
            visit = tuple(self.point[walk + [first] * self.closed].tolist())
            visits = routes[r].visits
            routes[r] = Route(routes[r].home, (*visits[:v], visit, *visits[v + 1 :]))
        return routes

    def _entries(self) -> tuple[np.ndarray, list[int]]:
        """The table of times to enter and leave a tour at each node, and each tour's row.

        A tour is entered from its home or from the visit before, and is left likewise.
        """
        problem, rows = self.problem, []
        numbers: dict[tuple[int, int, int], int] = {}
        for r, v in self.slots:
            home, visits = self.routes[r].home, self.routes[r].visits
            before = visits[v - 1][-1] if v else -1
            after = visits[v + 1][0] if v + 1 < len(visits) else -1
            rows.append(numbers.setdefault((home, before, after), len(numbers)))
        entry_s = np.empty((len(numbers), len(self.point), 2))
        for row, (home, *ends) in enumerate(numbers):
            home_s = problem.transit_s[home, self.point]
            skew_s = 0.0 if problem.skew_s is None else problem.skew_s[home, self.point]
            for side, end in enumerate(ends):
                hop_m = np.sqrt(((problem.xy[self.point] - problem.xy[end]) ** 2).sum(axis=1))
                hop_s = np.where(np.isfinite(home_s), hop_m / problem.limits.transit_mps, np.inf)
                entry_s[row, :, side] = home_s + (-skew_s if side else skew_s) if end < 0 else hop_s
        return entry_s, rows

    def _nodes(self, tables: PointTables) -> np.ndarray:
        """The kernel's nodes with their positions and neighbour lists, but no links yet."""
        problem, point = self.problem, self.point
        nodes = np.zeros(len(point), state.NODE)
        nodes["x"], nodes["y"] = problem.stretched(problem.xy[point]).T
        nodes["pace"], nodes["clear_m"] = 1 / problem.speed_mps[point], tables.clear_m[point]
        nodes["mark"] = -1
        node_of = np.full(len(problem.xy) + 1, -1)
        node_of[point] = np.arange(len(point))
        near = node_of[tables.near[point]]
        near = np.take_along_axis(near, np.argsort(near < 0, axis=1, kind="stable"), axis=1)
        visible = np.minimum((near >= 0).sum(axis=1), state.NEAR)
        near = np.take_along_axis(near, np.arange(state.NEAR) % np.maximum(visible, 1)[:, None], 1)
        xy, piece = problem.xy[point], problem.piece[point]
        for node in np.flatnonzero(visible < FEW_NEIGHBOURS).tolist():
            fellows = np.flatnonzero(piece == piece[node])
            apart = ((xy[fellows] - xy[node]) ** 2).sum(axis=1).round(3)
            beyond = fellows[np.argsort(apart, kind="stable")[visible[node] + 1 : state.NEAR + 1]]
            near[node, visible[node] :] = np.resize([*beyond, node], state.NEAR - visible[node])
        nodes["near"], nodes["visible"] = near, visible
        return nodes

    def _link(self, sizes: list[int]) -> None:
        """Link consecutive nodes into tours of these sizes."""
        link, last = self.state.nodes["link"], np.cumsum(sizes) - 1
        first = last + 1 - sizes
        link[:] = np.arange(len(link))[:, None] + [-1, 1]
        link[first, 0], link[last, 1] = (last, first) if self.closed else (state.HOME, state.HOME)
        self.state.tours["first"] = first

    def _set_rules(self, seed: int) -> None:
        """Fill in the kernel's parameters: the cost of a step and of turns, and the seed."""
        rules, nodes, turns = self.state.rules, self.state.nodes, self.problem.turns
        xy = self.problem.xy[self.point]
        steps_m = np.sqrt(((xy - xy[nodes["near"][:, 0]]) ** 2).sum(axis=1))
        rules["step_s"] = step_s = max(round(float(np.median(steps_m * nodes["pace"])), 3), 0.01)
        rules["closed"], rules["restricted"] = self.closed, np.isinf(self.state.entry_s).any()
        rules["corner_s"] = max(CORNER_STEPS * step_s - turns.unit_s, 0)
        rules["order_s"] = turns.order_s
        steps = min(len(turns.factors) - 1, state.MAX_TURN_STEPS)
        given_deg, kept_deg = (np.linspace(0, 180, n) for n in (len(turns.factors), steps + 1))
        rules["turn_factors"][0, : steps + 1] = np.interp(kept_deg, given_deg, turns.factors)
        rules["turn_unit_s"], rules["turn_steps"] = turns.unit_s, steps / 2
        rules["flat_to_right_angle"] = set(turns.factors[: len(turns.factors) // 2 + 1]) == {1}
        rules["best_s"], rules["random"] = np.inf, (seed * 0x9E3779B97F4A7C15 | 1) % 2**64

    def _calibrate(self) -> None:
        """Set each tour's limits from the exact cost of its route.

        The kernel knows nothing of terrain or hops, so the room that a route truly has left is
        shared between its tours.
        """
        anneal(self.state, 0, 0, 0.0)
        tours, limits = self.state.tours, self.problem.limits
        route = np.array([r for r, _ in self.slots])
        shares = (tours["seconds"] + 1) / np.bincount(route, tours["seconds"] + 1)[route]
        for tour, r, share in zip(tours, route.tolist(), shares.tolist(), strict=True):
            cost = self.problem.costs.price(self.routes[r])
            if cost.seconds == np.inf:
                cost = RouteCost(tour["seconds"] / share, int(tour["corners"] / share))
            room_s = limits.flight_s - cost.seconds - SPARE_S
            battery_s = tour["seconds"] - tour["corners"] * self.problem.turns.order_s
            tour["limit_s"] = round(battery_s + share * room_s, 3)
            room = math.floor(share * (limits.waypoints - cost.waypoints) + 1e-6)
            tour["limit_corners"] = min(int(tour["corners"]) + room, 2**30)
