"""Routes made of straight lanes, route first and split second, for the search to start from."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from solvers.graph import connected_components, indices_by_label
from solvers.loops import as_loop, join, with_legal_legs
from solvers.problem import Loop, Problem, Route
from solvers.routes import best_route_for_loops, from_best_home


class Boustrophedon:
    """Some points of one piece in back-and-forth (lawnmower) order, to cut into routes.

    Lanes run along `axis`. An `offset` of 1 in place of 0 starts from the other side, and pairs the
    lanes the other way. With `paired`, the order goes by strips two lanes wide, since such a strip
    is a closed loop by itself. Without, a loop is closed by a way back across the lanes.
    """

    def __init__(
        self, problem: Problem, points: np.ndarray, axis: int, offset: int, paired: bool
    ) -> None:
        self.problem, self.offset, self.paired = problem, offset, paired
        self.along, self.row = problem.cell[:, axis], problem.cell[:, 1 - axis]
        self.band = (self.row + offset) // (2 if self.paired else 1)
        strips = list(self._nearest_first(self._strips(points)))
        self.order = np.concatenate(strips)
        self.strip = np.repeat(np.arange(len(strips)), [len(strip) for strip in strips])
        turns = np.diff(self.strip, prepend=-1) * (4 if self.paired else 2)
        steps_m = np.hypot(*np.diff(problem.xy[self.order], axis=0).T).round(3)
        step_m = np.percentile(steps_m, 25, method="lower") if len(steps_m) else 0.0
        turn_s = problem.turns.unit_s - problem.turns.order_s
        seconds = step_m * self._stretch(points) / problem.speed_mps[self.order] + turns * turn_s
        self.before_s, self.turns_before = np.cumsum([0, *seconds]), np.cumsum([0, *turns])

    def feasible_routes(self) -> list[Route] | None:
        """Cut the order into routes, each as long as the limits allow. None if that fails."""
        routes, start = [], 0
        while start < len(self.order):
            share = 1.0
            while True:
                end = self._cut(start, share)
                route = self._route(start, end)
                if route and self.problem.is_feasible(route):
                    break
                if end == start + 1:
                    return None
                seconds = self.problem.seconds(route) if route else np.inf
                share *= float(np.clip(self.problem.limits.flight_s / seconds - 0.003, 0.85, 0.995))
                share -= 0.03 * (seconds <= self.problem.limits.flight_s)  # too many waypoints
            routes.append(route)
            start = end
        return routes

    def routes(self, flights: int) -> list[Route] | None:
        """Cut the order into at most this many routes of even load, perhaps over the limits.

        None if the points of some route cannot be joined up.
        """
        low, high = 0.0, 4.0
        for _ in range(14):
            middle = (low + high) / 2
            low, high = (low, middle) if len(self._cuts(middle)) <= flights + 1 else (middle, high)
        routes = [self._route(start, end) for start, end in pairwise(self._cuts(high))]
        return [route for route in routes if route] if all(routes) else None

    def _stretch(self, points: np.ndarray) -> float:
        """How many times its length a step along a lane costs."""
        if self.problem.stretch is None:
            return 1.0
        a, b = self.problem.edges[np.isin(self.problem.edges[:, 0], points)].T
        in_lane = (self.row[a] == self.row[b]) & self.problem.on_grid[a] & self.problem.on_grid[b]
        if not in_lane.any():
            return 1.0
        step = (self.problem.xy[b] - self.problem.xy[a])[in_lane.argmax()]
        return float(np.hypot(*self.problem.stretched(step)) / np.hypot(*step))

    def _strips(self, points: np.ndarray) -> list[np.ndarray]:
        """Group points into connected strips, each sorted along its lanes."""
        wanted = np.zeros(len(self.band), dtype=bool)
        wanted[points] = True
        a, b = self.problem.edges.T
        edges = self.problem.edges[wanted[a] & wanted[b] & (self.band[a] == self.band[b])]
        points = points[np.lexsort((self.row[points], self.along[points]))]
        strip = connected_components(len(wanted), edges)[points]
        return [points[group] for group in indices_by_label(strip)]

    def _nearest_first(self, strips: list[np.ndarray]) -> Iterator[np.ndarray]:
        """Order and turn the strips by nearest neighbour, from one side of the ground."""
        ends = np.array([(strip[0], strip[-1]) for strip in strips])
        band = self.band[ends] * (-1 if self.offset else 1)
        cell = np.stack([self.along[ends], self.row[ends]], axis=-1)
        waiting = np.ones(ends.shape, dtype=bool)
        pick = int(band.argmin()) + (0 if self.paired else self.offset)
        while waiting.any():
            strip, end = divmod(pick, 2)
            waiting[strip] = False
            yield strips[strip][:: -1 if end else 1]
            away = np.abs(cell - cell[strip, 1 - end])
            # A step across lanes counts for more, or ragged ends would make it skip some.
            pick = int(np.where(waiting, away[..., 0] + 12 * away[..., 1], np.inf).argmin())

    def _cuts(self, share: float) -> list[int]:
        """The indices in the order that divide it into flights using this share of the limits."""
        cuts = [0]
        while cuts[-1] < len(self.order):
            cuts.append(self._cut(cuts[-1], share))
        return cuts

    def _cut(self, start: int, share: float) -> int:
        """Where a flight ends that uses, by estimate, this share of its limits."""
        limits = self.problem.limits
        end = np.searchsorted(self.before_s, self.before_s[start] + share * limits.flight_s)
        end = min(max(end, start + 1), len(self.order))
        transit_s = self.problem.transit_s[:, self.order[start:end]]
        if self.paired:
            both_s = 2 * np.minimum.accumulate(transit_s, axis=1)
        else:
            both_s = transit_s[:, :1] + transit_s
        both_s[np.maximum.accumulate(np.isinf(transit_s), axis=1)] = np.inf
        seconds = self.before_s[start + 1 : end + 1] - self.before_s[start] + both_s.min(axis=0)
        turns = self.turns_before[start + 1 : end + 1] - self.turns_before[start]
        fits = (seconds <= share * limits.flight_s) & (turns + 6 <= share * limits.waypoints)
        return start + 1 + int(np.flatnonzero(fits).max(initial=0))

    def _route(self, start: int, end: int) -> Route | None:
        """A route through one slice of the order. None if it cannot be joined up."""
        problem, points = self.problem, self.order[start:end]
        if not self.paired:
            visit = with_legal_legs(problem, points.tolist())
            if visit and problem.limits.closed_loops:
                return self._loop_route(as_loop(problem, visit))
            return from_best_home(problem, (tuple(visit),)) if visit else None
        whole: Loop | None = []
        for group in indices_by_label(self.strip[start:end]):
            loop = self._strip_loop(points[group])
            whole = join(problem, whole, loop) if whole and loop else loop
            if whole is None:
                return None
        return self._loop_route(whole)

    def _loop_route(self, loop: Loop | None) -> Route | None:
        route = best_route_for_loops(self.problem, [loop]) if loop else None
        return route if route and self.problem.home_can_serve(route) else None

    def _strip_loop(self, strip: np.ndarray) -> Loop | None:
        """A loop out along one lane of a strip and back along the other."""
        outward = (self.row[strip] + self.offset) % 2 == 0
        points = [*strip[outward].tolist(), *strip[~outward][::-1].tolist()]
        visit = with_legal_legs(self.problem, [*points, points[0]]) if points[1:] else points * 2
        return None if visit is None else visit[:-1]
