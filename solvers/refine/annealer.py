"""Simulated annealing of several solutions side by side, in rounds.

Between rounds each route is priced exactly and the kernel's limits are set again. Only the kernel
runs on the thread pool, and how work is divided never depends on the pool's size.
"""

import math
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from functools import partial
from itertools import count, pairwise
from typing import NamedTuple

import numpy as np

from solvers.problem import Route
from solvers.prune import drop_spare_points
from solvers.refine.kernel.anneal import anneal
from solvers.refine.neighbours import neighbour_groups
from solvers.refine.regroup import reassign_home, relocate_visits, share_pieces
from solvers.refine.solution import Incumbent, Solution
from solvers.refine.tours import PointTables, Tours, movable_visits
from solvers.stopping import StopCheck, raise_if_stopped
from solvers.tasks import CoreTask, TaskBoard

GROUP_POINTS = 3_000  # a larger solution is annealed in groups of flights, drawn anew each round
GROUP_FLIGHTS = 7  # the fewest flights in such a group
MOVES_PER_CALL = 50_000  # after this many the kernel returns, so that a stop is noticed
LEAST_CALLS = 6
FINISHING = 0.85  # from this share of a run on, the limits are enforced
FREEZING_TEMPERATURE = 0.5  # lanes no longer change below it, so little time is spent there
LAST_TEMPERATURE = 0.08
LAST_WEIGHT = 0.4
REPAIRS = 4
REPAIR_MOVES_PER_POINT = 60
REPORT_S = 0.03  # between reports of what the threads are doing


class CoolingSchedule(NamedTuple):
    """The temperature and penalty that an annealing run begins with. All runs end alike.

    Attributes:
        temperature: In units of half a turn plus about a third of a step.
        weight: The penalty for each second over the limit. A light one lets flights trade points.
    """

    temperature: float
    weight: float

    def at(self, progress: float) -> tuple[float, float]:
        """The temperature and the weight when this share of the run is done."""
        curve = (self.temperature, min(FREEZING_TEMPERATURE, self.temperature), LAST_TEMPERATURE)
        weight = self.weight * max(LAST_WEIGHT / self.weight, 1) ** progress
        return round(float(np.interp(progress, (0, FINISHING, 1), curve)), 6), round(weight, 6)


HOT = CoolingSchedule(temperature=1.25, weight=0.02)  # flights change their shapes
WARM = CoolingSchedule(temperature=0.9, weight=0.04)  # lanes last, and their ends are rearranged
MILD = CoolingSchedule(temperature=0.6, weight=0.15)
COOL = CoolingSchedule(FREEZING_TEMPERATURE / 2, LAST_WEIGHT)
HOT_MOVES_PER_POINT = 700  # with fewer, a hot run ends worse than a warm one


class _Round(NamedTuple):
    """The part of an annealing run between two exact pricings: from `start` to `end`, of 0 to 1."""

    schedule: CoolingSchedule
    start: float
    end: float
    moves_per_point: float


class Annealer:
    """Spends a budget of moves on annealing runs, and offers every result to the incumbent.

    Work is asked for in shares of `moves`. Progress is reported as if they added up to `shares`.
    """

    def __init__(self, incumbent: Incumbent, moves: float, shares: float) -> None:
        self.incumbent, self.control = incumbent, incumbent.control
        self.problem = incumbent.solution.problem
        self.tables = PointTables(self.problem)
        self.moves, self.shares, self.done = moves, shares, 0.0
        self.serial = count(1)  # varies the seeds and the groups, alike in every search
        self.activity = "Rework flights"  # what the runs are for, in an operator's words

    def run(
        self, solutions: Sequence[Solution], share: float, schedule: CoolingSchedule | None = None
    ) -> list[Solution]:
        """Anneal each solution, spending a share of the budget on them all. Raises Stopped."""
        moves_per_point = self.moves_per_point(solutions, share)
        schedule = schedule or (HOT if moves_per_point >= HOT_MOVES_PER_POINT else WARM)
        rounds = int(np.clip(moves_per_point // 400, 1, 10))
        for start, end in pairwise([*np.linspace(0, FINISHING, rounds + 1).tolist(), 1.0]):
            part = _Round(schedule, start, end, moves_per_point * (end - start))
            solutions = self._run_round(solutions, part)
            self.done += share * (end - start)
            self.control.on_progress(min(self.done / self.shares, 1.0))
        repair_moves = max(min(moves_per_point / 20, 500), REPAIR_MOVES_PER_POINT)
        return [self._shed_excess(solution, repair_moves) for solution in solutions]

    def moves_per_point(self, solutions: Sequence[Solution], share: float) -> float:
        """The moves that each point of these solutions gets from a share of the budget."""
        return share * self.moves / sum(solution.num_points for solution in solutions)

    def _shed_excess(self, solution: Solution, moves_per_point: float) -> Solution:
        """Repeat the last round while that helps: over terrain, the kernel's prices may be low."""
        for _ in range(REPAIRS):
            if solution.excess_s == 0 or not solution.nearly_fits:
                break
            (again,) = self._run_round([solution], _Round(COOL, FINISHING, 1.0, moves_per_point))
            if again.excess_s > 0.8 * solution.excess_s:
                break
            solution = again
        return solution

    def _run_round(self, solutions: Sequence[Solution], part: _Round) -> list[Solution]:
        """Hand the solutions to the kernel for one round, and read its routes back."""
        divided = [[self._tours(group) for group in self._groups(one)] for one in solutions]
        self._on_threads([g for groups in divided for g in groups if isinstance(g, Tours)], part)
        done = []
        for solution, groups in zip(solutions, divided, strict=True):
            results = [g.result(best=part.end == 1) if isinstance(g, Tours) else g for g in groups]
            done.append(solution.with_routes([route for routes in results for route in routes]))
            if not solution.partial:
                self.incumbent.offer(done[-1])
        raise_if_stopped(self.control.stop)
        return done

    def _groups(self, solution: Solution) -> list[list[Route]]:
        """Make the changes that the kernel cannot, and divide the routes into groups to anneal."""
        raise_if_stopped(self.control.stop)
        problem = self.problem
        routes = drop_spare_points(problem, solution.routes, solution.fixed)
        routes = [reassign_home(problem, route) for route in routes]
        routes = share_pieces(problem, relocate_visits(problem, routes))
        pairs = min(len(routes) // GROUP_FLIGHTS, solution.num_points // GROUP_POINTS) // 2
        return neighbour_groups(problem, routes, 2 * pairs, next(self.serial))

    def _tours(self, routes: list[Route]) -> Tours | list[Route]:
        """Routes in the kernel's form, or as they are if it could change none of them."""
        if not movable_visits(self.problem, routes):
            return routes
        return Tours(self.tables, routes, self.control.seed * 1_000_003 + next(self.serial))

    def _on_threads(self, groups: list[Tours], part: _Round) -> None:
        """Anneal the groups in parallel, the largest first."""
        abandoned, board = False, TaskBoard()

        def work(number: int, tours: Tours) -> None:
            report = partial(board.post, f"{self.activity} {number}/{len(groups)}")
            _anneal_tours(tours, part, lambda: abandoned or self.control.stop(), report)
            board.clear()

        with ThreadPoolExecutor(self.control.jobs) as pool:
            try:
                ordered = sorted(enumerate(groups, 1), key=lambda pair: -len(pair[1].point))
                for job in [pool.submit(work, *pair) for pair in ordered]:
                    while not wait([job], REPORT_S).done:
                        self.control.on_tasks(board.tasks)
                    job.result()
            finally:
                abandoned = True  # on Ctrl+C, do not wait for the round to end
        self.control.on_tasks((CoreTask(0, "Time and compare the results"),))


def _anneal_tours(
    tours: Tours, part: _Round, stop: StopCheck, report: Callable[[float], None]
) -> None:
    """Call the kernel at falling temperatures, for one round of one group of routes."""
    rules, moves = tours.state.rules, part.moves_per_point * len(tours.point)
    calls = max(LEAST_CALLS, math.ceil(moves / MOVES_PER_CALL))
    sweeps = max(1, 400 // calls)
    unit_s = 0.35 * float(rules["step_s"][0]) + 0.5 * tours.problem.turns.unit_s
    rules["finishing"] = part.end == 1
    for progress in np.linspace(part.start, part.end, calls).tolist():
        if stop():
            return
        report(progress)
        temperature, rules["least_weight"] = part.schedule.at(progress)
        rules["weight"] = np.maximum(rules["weight"], rules["least_weight"])
        anneal(tours.state, sweeps, math.ceil(moves / calls / sweeps), temperature * unit_s)
