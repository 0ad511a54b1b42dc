"""Refining after an edit or a recall: the changed flights, and as few others as will do."""

import numpy as np

from solvers.refine.annealer import Annealer
from solvers.refine.neighbours import gaps_m
from solvers.refine.solution import SAFE_SHARE, Incumbent, Solution
from solvers.refine.starts import reduce_routes

EFFORT = 0.3  # the share of the moves that the same points would get in a new plan
NEIGHBOURS = 2


def refine_incrementally(incumbent: Incumbent, flights_before: int) -> None:
    """Improve the incumbent's unsettled routes, drawing in settled ones only where that pays."""
    start, problem = incumbent.solution, incumbent.solution.problem
    changed = [route for route in start.routes if route not in incumbent.settled]
    others = [route for route in start.routes if route in incumbent.settled]
    gap_m = gaps_m(problem, np.concatenate([route.points for route in changed]), others)
    others = [others[k] for k in np.argsort(gap_m, kind="stable")]

    def with_nearest(count: int) -> Solution:
        return Solution(problem, changed + others[:count], tuple(others[count:]))

    alone, near = with_nearest(0), with_nearest(min(NEIGHBOURS, len(others) // 2))
    annealer = Annealer(incumbent, EFFORT * incumbent.control.moves(near.num_points), 1.0)
    fewer = [_without_spare_flights(one) for one in (alone, near) if _has_spare_flight(one)]
    annealer.run([alone, near, *fewer[:1]], 1.0)

    # Only to avoid adding a flight are more drawn in: one with room, or else a few, or all.
    pairs = [
        Solution(problem, [*changed, r], tuple(o for o in others if o is not r)) for r in others
    ]
    widening = [with_nearest(count) for count in range(2, len(others) + 1)]
    roomy, wide = [*filter(_has_spare_flight, pairs)], [*filter(_has_spare_flight, widening)]
    for solutions, share in ((roomy[:2], 0.3), (wide[:1] + wide[1:][-1:], 0.7)):
        if solutions and len(incumbent.solution.all_routes) > flights_before:
            annealer.run([_without_spare_flights(solution) for solution in solutions], share)


def _has_spare_flight(solution: Solution) -> bool:
    return solution.flights_needed(SAFE_SHARE) < len(solution.routes)


def _without_spare_flights(solution: Solution) -> Solution:
    return reduce_routes(solution, solution.flights_needed(SAFE_SHARE))
