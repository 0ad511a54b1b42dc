"""The way in to refinement."""

from collections.abc import Collection, Sequence
from contextlib import suppress

from solvers.problem import Problem, Route
from solvers.refine.afresh import refine_afresh
from solvers.refine.best import Best
from solvers.refine.control import SearchControl
from solvers.refine.draft import Draft
from solvers.refine.local import refine_locally
from solvers.stopping import Stopped


def refine(
    problem: Problem,
    routes: Sequence[Route],
    control: SearchControl,
    settled: Collection[Route] = (),
    flights_before: int = 0,
) -> list[Route]:
    """Flyable routes, never dearer than those given.

    Settled routes change only near the others, or to keep to the number of flights before.
    """
    best = Best(Draft(problem, list(routes)), control, settled)
    with suppress(Stopped):
        if any(route in settled for route in routes):
            refine_locally(best, control, flights_before)
        else:
            refine_afresh(best, control)
    return best.draft.whole
