"""The visits of some routes as the kernel's tours, and back."""

import math
from collections.abc import Sequence

import numpy as np
import shapely

from solvers.problem import Problem, Route, RouteCost, Visit
from solvers.refine.kernel import state
from solvers.refine.kernel.anneal import anneal

FEW_NEIGHBOURS = 4  # a node with fewer short legs is also offered the nearest nodes beyond them
TIDY_STEPS = 0.02  # what a corner costs at least, so that lanes are straight where turns are free
SPARE_S = 0.02  # of the battery, for the kernel's rounding of angles


class Surroundings:
    """What every search over one problem needs to know of each point."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        walls = shapely.STRtree(shapely.linestrings(problem.walls[:, :4].reshape(-1, 2, 2)))
        spots = shapely.points(problem.xy)
        _, self.clear_m = walls.query_nearest(spots, return_distance=True, all_matches=False)
        graph = problem.graph
        slots = graph.start[:-1, None] + np.arange(2 * state.NEAR)
        self.near = np.append(graph.target, -1)[np.where(slots < graph.start[1:, None], slots, -1)]


def movable(problem: Problem, routes: Sequence[Route]) -> list[tuple[int, int]]:
    """The route and the place in it of each visit. A loop of two points has no link to spare."""
    return [
        (r, v)
        for r, route in enumerate(routes)
        for v, visit in enumerate(route.visits)
        if len(visit) > 3 or not problem.limits.closed_loops
    ]


class Tours:
    """Some visit must be movable."""

    def __init__(self, around: Surroundings, routes: Sequence[Route], seed: int) -> None:
        self.problem = problem = around.problem
        self.routes, self.closed = list(routes), problem.limits.closed_loops
        self.slots = movable(problem, routes)
        visits = [self.routes[r].visits[v][: -1 if self.closed else None] for r, v in self.slots]
        self.point = np.concatenate(visits)
        entry_s, rows = self._entries()
        pieces = np.unique(problem.piece[self.point])
        self.search = state.Search(
            nodes=self._nodes(around),
            tours=np.zeros(len(visits), state.TOUR),
            rules=np.zeros(1, state.RULES),
            move=np.zeros(1, state.MOVE),
            entry_s=entry_s,
            walls=np.ascontiguousarray(problem.walls[np.isin(problem.walls[:, 4], pieces), :4]),
            best_links=np.zeros(len(self.point), np.int32),
        )
        sizes = [len(visit) for visit in visits]
        self.search.tours["row"] = rows
        own_s = entry_s[np.repeat(rows, sizes), np.arange(len(self.point))]
        self.search.nodes["home_s"] = own_s.min(axis=1)
        self._link(sizes)
        self._set_rules(seed)
        self._calibrate()

    @property
    def step_s(self) -> float:
        return float(self.search.rules["step_s"][0])

    def result(self, best: bool) -> list[Route]:
        """The kernel's last routes; or, if asked, the best that it saw within its limits."""
        search, routes = self.search, list(self.routes)
        if best and search.rules["best_s"][0] < np.inf:
            after, firsts = search.best_links.tolist(), search.tours["best_first"]
        else:
            after, firsts = search.nodes["link"][:, 1].tolist(), search.tours["first"]
        for (r, v), first in zip(self.slots, firsts.tolist(), strict=True):
            walk = [first]
            while (node := after[walk[-1]]) not in (first, state.HOME):
                walk.append(node)
            visit: Visit = tuple(self.point[walk + [first] * self.closed].tolist())
            visits = routes[r].visits
            routes[r] = Route(routes[r].home, (*visits[:v], visit, *visits[v + 1 :]))
        return routes

    def _entries(self) -> tuple[np.ndarray, list[int]]:
        """A tour is entered from its home or the visit before, and left likewise."""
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
            for side, end in enumerate(ends):
                hop_m = np.sqrt(((problem.xy[self.point] - problem.xy[end]) ** 2).sum(axis=1))
                hop_s = np.where(np.isfinite(home_s), hop_m / problem.limits.transit_mps, np.inf)
                entry_s[row, :, side] = home_s if end < 0 else hop_s
        return entry_s, rows

    def _nodes(self, around: Surroundings) -> np.ndarray:
        problem, point = self.problem, self.point
        nodes = np.zeros(len(point), state.NODE)
        nodes["x"], nodes["y"] = problem.xy[point].T
        nodes["pace"], nodes["clear_m"] = 1 / problem.speed_mps[point], around.clear_m[point]
        nodes["mark"] = -1
        node_of = np.full(len(problem.xy) + 1, -1)
        node_of[point] = np.arange(len(point))
        near = node_of[around.near[point]]
        near = np.take_along_axis(near, np.argsort(near < 0, axis=1, kind="stable"), axis=1)
        sure = np.minimum((near >= 0).sum(axis=1), state.NEAR)
        near = np.take_along_axis(near, np.arange(state.NEAR) % np.maximum(sure, 1)[:, None], 1)
        xy, piece = problem.xy[point], problem.piece[point]
        for node in np.flatnonzero(sure < FEW_NEIGHBOURS).tolist():
            fellows = np.flatnonzero(piece == piece[node])
            apart = ((xy[fellows] - xy[node]) ** 2).sum(axis=1).round(3)
            beyond = fellows[np.argsort(apart, kind="stable")[sure[node] + 1 : state.NEAR + 1]]
            near[node, sure[node] :] = np.resize([*beyond, node], state.NEAR - sure[node])
        nodes["near"], nodes["sure"] = near, sure
        return nodes

    def _link(self, sizes: list[int]) -> None:
        link, last = self.search.nodes["link"], np.cumsum(sizes) - 1
        first = last + 1 - sizes
        link[:] = np.arange(len(link))[:, None] + [-1, 1]
        link[first, 0], link[last, 1] = (last, first) if self.closed else (state.HOME, state.HOME)
        self.search.tours["first"] = first

    def _set_rules(self, seed: int) -> None:
        rules, nodes, turns = self.search.rules, self.search.nodes, self.problem.turns
        xy = self.problem.xy[self.point]
        steps_m = np.sqrt(((xy - xy[nodes["near"][:, 0]]) ** 2).sum(axis=1))
        rules["step_s"] = step_s = max(round(float(np.median(steps_m * nodes["pace"])), 3), 0.01)
        rules["closed"], rules["restricted"] = self.closed, np.isinf(self.search.entry_s).any()
        rules["tidy_s"] = max(TIDY_STEPS * step_s - turns.unit_s, 0)
        steps = min(len(turns.factors) - 1, state.MAX_TURN_STEPS)
        places = np.linspace(0, len(turns.factors) - 1, steps + 1)
        table = np.interp(places, range(len(turns.factors)), turns.factors)
        rules["turn_factors"][0, : steps + 1] = table
        rules["turn_unit_s"], rules["turn_steps"] = turns.unit_s, steps / 2
        rules["flat_to_right_angle"] = set(turns.factors[: len(turns.factors) // 2 + 1]) == {1}
        rules["best_s"], rules["random"] = np.inf, (seed * 0x9E3779B97F4A7C15 | 1) % 2**64

    def _calibrate(self) -> None:
        """The kernel knows nothing of terrain or hops. A flight's tours share its true room."""
        anneal(self.search, 0, 0, 0.0)
        tours, limits = self.search.tours, self.problem.limits
        route = np.array([r for r, _ in self.slots])
        shares = (tours["seconds"] + 1) / np.bincount(route, tours["seconds"] + 1)[route]
        for tour, r, share in zip(tours, route.tolist(), shares.tolist(), strict=True):
            load = self.problem.costs.price(self.routes[r])
            if load.seconds == np.inf:
                load = RouteCost(tour["seconds"] / share, int(tour["corners"] / share))
            room_s = limits.flight_s - load.seconds - SPARE_S
            tour["limit_s"] = round(tour["seconds"] + share * room_s, 3)
            room = math.floor(share * (limits.waypoints - load.waypoints) + 1e-6)
            tour["limit_corners"] = min(int(tour["corners"]) + room, 2**30)
