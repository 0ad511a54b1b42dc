"""Improving solutions by short annealing runs, of which crossover keeps only the gains."""

from collections.abc import Sequence
from functools import reduce

from solvers.refine.annealer import MILD, Annealer, CoolingSchedule
from solvers.refine.crossover import partition_crossover
from solvers.refine.neighbours import neighbour_groups
from solvers.refine.solution import Incumbent, Solution
from solvers.stopping import raise_if_stopped

REHEATING = CoolingSchedule(temperature=1.05, weight=0.03)
REHEAT_MOVES_PER_POINT = 500
POPULATION_SIZES = (4, 2)  # one for each stage
SUBPROBLEM_FLIGHTS = 3


def evolve(annealer: Annealer, population: list[Solution], share: float) -> list[Solution]:
    """Improve a population, as a memetic algorithm does: recombine, select, and reheat."""
    for size in POPULATION_SIZES:
        population = recombine(annealer.incumbent, population, population)[:size]
        part = share / len(POPULATION_SIZES)
        passes = max(1, round(annealer.moves_per_point(population, part) / REHEAT_MOVES_PER_POINT))
        for _ in range(passes):
            population = _reheat(annealer, population, part / passes, REHEATING)
            for solution in population:
                annealer.incumbent.offer(solution)
    return population


def improve_subproblems(annealer: Annealer, share: float) -> None:
    """Improve the incumbent by decomposition: reheat a few neighbouring flights at a time."""
    problem, incumbent = annealer.problem, annealer.incumbent
    reheats = annealer.moves_per_point([incumbent.solution], share) / REHEAT_MOVES_PER_POINT
    passes = max(1, round(reheats))
    for _ in range(passes):
        count = round(len(incumbent.solution.routes) / SUBPROBLEM_FLIGHTS)
        groups = neighbour_groups(problem, incumbent.solution.routes, count, next(annealer.serial))
        before = [Solution(problem, group, partial=True) for group in groups]
        after = _reheat(annealer, before, share / passes, REHEATING if reheats > 1 else MILD)
        incumbent.offer(Solution(problem, [route for part in after for route in part.routes]))


def recombine(best: Incumbent, parents: list[Solution], donors: list[Solution]) -> list[Solution]:
    """Each parent after crossover with every donor, in order of penalised cost."""
    children = []
    for parent in parents:
        raise_if_stopped(best.control.stop)
        children.append(reduce(partition_crossover, donors, parent))
        best.offer(children[-1])
    return sorted(children, key=best.score_s)


def _reheat(
    annealer: Annealer, solutions: Sequence[Solution], share: float, schedule: CoolingSchedule
) -> list[Solution]:
    """Anneal each solution again, and cross the better of its two versions with the other."""
    children = []
    for pair in zip(solutions, annealer.run(solutions, share, schedule), strict=True):
        raise_if_stopped(annealer.control.stop)
        better, worse = sorted(pair, key=lambda one: (one.excess_s > 0, one.penalised_cost_s))
        children.append(partition_crossover(better, worse))
    return children
