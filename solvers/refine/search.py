"""The entry point of refinement, which chooses between a whole and an incremental search."""

from collections.abc import Collection, Sequence
from contextlib import suppress

from solvers.problem import Problem, Route
from solvers.refine.control import SearchControl
from solvers.refine.incremental import refine_incrementally
from solvers.refine.solution import Incumbent, Solution
from solvers.refine.whole_plan import refine_whole_plan
from solvers.stopping import Stopped


def refine(
    problem: Problem,
    routes: Sequence[Route],
    control: SearchControl,
    settled: Collection[Route] = (),
    flights_before: int = 0,
) -> list[Route]:
    """Improve feasible routes. The result is feasible and never costs more, even if stopped.

    `settled` routes are those kept from an earlier plan of `flights_before` flights. They change
    only near the other routes, or to avoid adding a flight.
    """
    incumbent = Incumbent(Solution(problem, list(routes)), control, settled)
    with suppress(Stopped):
        if any(route in settled for route in routes):
            refine_incrementally(incumbent, flights_before)
        else:
            refine_whole_plan(incumbent)
    return incumbent.solution.all_routes
