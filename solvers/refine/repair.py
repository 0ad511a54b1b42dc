"""Repair of solutions that a long annealing run left infeasible."""

from solvers.refine.annealer import MILD, Annealer, CoolingSchedule
from solvers.refine.neighbours import with_neighbours
from solvers.refine.regroup import split_overloaded
from solvers.refine.solution import Solution, excess_s

# A few seconds can seldom be shed without moving whole lanes, and that takes a high temperature.
REPAIRING = CoolingSchedule(temperature=0.95, weight=0.5)
ATTEMPTS = 4
FLIGHTS = 3  # annealed in the first attempt, and one more in each that follows a failure


def repair(annealer: Annealer, solutions: list[Solution], share: float) -> None:
    """Make solutions feasible, by annealing under a heavy penalty or else by splitting flights.

    Those with most flights come first, so that there is a result even if the boldest fails.
    """
    incumbent = annealer.incumbent
    for solution in sorted(solutions, key=lambda solution: -len(solution.routes)):
        if solution.excess_s == 0 or solution.objective_s >= incumbent.solution.objective_s:
            continue
        flights = FLIGHTS
        for _ in range(ATTEMPTS if solution.nearly_fits else 0):
            again = _anneal_near_worst(annealer, solution, flights, share / ATTEMPTS)
            flights += again.excess_s > 0.7 * solution.excess_s
            solution = min(solution, again, key=lambda solution: solution.excess_s)
            incumbent.offer(solution)
            if solution.excess_s == 0:
                break
        if solution.excess_s > 0:
            split = solution.with_routes(split_overloaded(solution.problem, solution.routes))
            incumbent.offer(split)
            if len(split.routes) < len(incumbent.solution.routes) or incumbent.solution is split:
                annealer.run([split, split], share / 2, MILD)


def _anneal_near_worst(annealer: Annealer, start: Solution, flights: int, share: float) -> Solution:
    """Anneal the most overloaded flight with its neighbours, twice, and keep the better result."""
    problem, routes = start.problem, start.routes
    worst = max(range(len(routes)), key=lambda k: excess_s(problem, routes[k]))
    members = with_neighbours(problem, routes, worst, flights)
    group = Solution(problem, [routes[k] for k in members], partial=True)
    tries = annealer.run([group, group], share, REPAIRING)
    better = min(tries, key=lambda solution: (solution.excess_s, solution.objective_s))
    return start.with_routes([r for k, r in enumerate(routes) if k not in members] + better.routes)
