"""Annealing several drafts side by side, in rounds.

Between rounds each route is priced exactly and the kernel's limits are set afresh. Only the kernel
runs on the pool, and how work is divided never depends on the pool's size.
"""

import math
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from itertools import count, pairwise
from typing import NamedTuple

import numpy as np

from solvers.problem import Problem, Route
from solvers.prune import drop_spare_points
from solvers.refine.control import SearchControl
from solvers.refine.draft import Draft
from solvers.refine.kernel.anneal import anneal
from solvers.refine.neighbours import neighbourhoods
from solvers.refine.regroup import move_visits, rehome, share_pieces
from solvers.refine.tours import Surroundings, Tours, movable
from solvers.stopping import StopCheck, raise_if_stopped

GROUP_POINTS = 3_000  # a larger draft is annealed in groups of flights, drawn anew each round
GROUP_FLIGHTS = 7  # at least
MOVES_PER_CALL = 50_000  # the kernel is left, and a stop noticed, so often
LEAST_CALLS = 6
FINISHING = 0.85  # from this share of the way on, the limits are enforced
SET = 0.5  # lanes have set by this temperature, so little time is spent below it
COLD = 0.08
LAST_WEIGHT = 0.4
REPAIRS = 4
REPAIR_MOVES_PER_POINT = 60


class Heat(NamedTuple):
    """How a cooling begins. A light penalty lets flights trade ground freely."""

    temperature: float  # in units of about one turn, or a third of a step
    weight: float  # of a second over the limit

    def at(self, progress: float) -> "Heat":
        temperatures = (self.temperature, min(SET, self.temperature), COLD)
        return Heat(
            round(float(np.interp(progress, (0, FINISHING, 1), temperatures)), 6),
            round(self.weight * max(LAST_WEIGHT / self.weight, 1) ** progress, 6),
        )


HOT = Heat(temperature=1.25, weight=0.02)  # flights change their shapes
WARM = Heat(temperature=0.9, weight=0.04)  # lanes last, and their ends are rearranged
MILD = Heat(temperature=0.6, weight=0.15)
HOT_MOVES_PER_POINT = 700  # with fewer, what is melted does not set again as well


class Cooler:
    def __init__(
        self,
        problem: Problem,
        control: SearchControl,
        moves: float,
        shares: float,
        offer: Callable[[Draft], None],
    ) -> None:
        """Work is asked for in shares of `moves`, which are expected to add up to `shares`."""
        self.problem, self.control, self.offer = problem, control, offer
        self.around = Surroundings(problem)
        self.moves, self.shares, self.done = moves, shares, 0.0
        self.serial = count(1)

    def cool(self, drafts: Sequence[Draft], share: float, heat: Heat | None = None) -> list[Draft]:
        """Spend a share of all the moves on these drafts together. Raises Stopped."""
        moves_per_point = share * self.moves / sum(draft.points for draft in drafts)
        heat = heat or (HOT if moves_per_point >= HOT_MOVES_PER_POINT else WARM)
        rounds = int(np.clip(moves_per_point // 400, 1, 10))
        for start, end in pairwise([*np.linspace(0, FINISHING, rounds + 1).tolist(), 1.0]):
            drafts = self._round(drafts, heat, (start, end), moves_per_point * (end - start))
            self.done += share * (end - start)
            self.control.on_progress(min(self.done / self.shares, 1.0))
        return [self._repaired(draft, min(moves_per_point / 20, 500)) for draft in drafts]

    def _repaired(self, draft: Draft, moves_per_point: float) -> Draft:
        """Over terrain, what the kernel took to fit may be a little over."""
        for _ in range(REPAIRS):
            if draft.excess_s == 0 or not draft.nearly_fits:
                break
            moves = max(moves_per_point, REPAIR_MOVES_PER_POINT)
            (again,) = self._round([draft], Heat(SET / 2, LAST_WEIGHT), (FINISHING, 1.0), moves)
            if again.excess_s > 0.8 * draft.excess_s:
                break
            draft = again
        return draft

    def _round(
        self, drafts: Sequence[Draft], heat: Heat, span: tuple[float, float], moves_per_point: float
    ) -> list[Draft]:
        divided = [[self._tours(group) for group in self._groups(draft)] for draft in drafts]
        tours = [group for groups in divided for group in groups if isinstance(group, Tours)]
        self._run(tours, heat, span, moves_per_point)
        done = []
        for draft, groups in zip(drafts, divided, strict=True):
            parts = [g.result(best=span[1] == 1) if isinstance(g, Tours) else g for g in groups]
            done.append(draft.with_routes([route for part in parts for route in part]))
            if not draft.partial:
                self.offer(done[-1])
        raise_if_stopped(self.control.stop)
        return done

    def _groups(self, draft: Draft) -> list[list[Route]]:
        raise_if_stopped(self.control.stop)
        problem = self.problem
        routes = [
            rehome(problem, route)
            for route in drop_spare_points(problem, draft.routes, draft.fixed)
        ]
        routes = share_pieces(problem, move_visits(problem, routes))
        pairs = min(len(routes) // GROUP_FLIGHTS, draft.points // GROUP_POINTS) // 2
        return neighbourhoods(problem, routes, 2 * pairs, next(self.serial))

    def _tours(self, routes: list[Route]) -> Tours | list[Route]:
        if not movable(self.problem, routes):
            return routes
        return Tours(self.around, routes, self.control.seed * 1_000_003 + next(self.serial))

    def _run(
        self, groups: list[Tours], heat: Heat, span: tuple[float, float], moves_per_point: float
    ) -> None:
        abandoned = False

        def work(tours: Tours) -> None:
            _anneal(tours, heat, span, moves_per_point, lambda: abandoned or self.control.stop())

        with ThreadPoolExecutor(self.control.jobs) as pool:
            try:
                list(pool.map(work, sorted(groups, key=lambda tours: -len(tours.point))))
            finally:
                abandoned = True  # on Ctrl+C, do not wait for the round to end


def _anneal(
    tours: Tours, heat: Heat, span: tuple[float, float], moves_per_point: float, stop: StopCheck
) -> None:
    rules, moves = tours.search.rules, moves_per_point * len(tours.point)
    calls = max(LEAST_CALLS, math.ceil(moves / MOVES_PER_CALL))
    sweeps = max(1, 400 // calls)
    unit_s = 0.35 * tours.step_s + 0.5 * tours.problem.turns.unit_s
    rules["finishing"] = span[1] == 1
    for progress in np.linspace(*span, calls).tolist():
        if stop():
            return
        temperature, rules["least_weight"] = heat.at(progress)
        rules["weight"] = np.maximum(rules["weight"], rules["least_weight"])
        anneal(tours.search, sweeps, math.ceil(moves / calls / sweeps), temperature * unit_s)
