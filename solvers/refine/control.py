"""The caller's controls over refinement."""

from collections.abc import Callable
from dataclasses import dataclass

from solvers.problem import Route
from solvers.stopping import StopCheck, never
from solvers.tasks import CoreTask

# Effort is counted in moves tried and not in seconds, so that a result repeats on any machine.
MOVES_PER_POINT = {"quick": 3_000, "normal": 12_500, "thorough": 100_000}
FULL_EFFORT_POINTS = 2_500  # beyond this, the work grows more slowly than the site


@dataclass(frozen=True)
class SearchControl:
    """How hard refinement searches, with which seed and threads, and whom it reports to.

    `effort` is a key of MOVES_PER_POINT. `on_progress` gets the fraction done, `on_better` the
    routes of each new incumbent, and `on_tasks` what each core is doing. All are called on the
    caller's thread. The result does not depend on `jobs`.
    """

    effort: str
    seed: int = 0
    jobs: int = 1
    stop: StopCheck = never
    on_progress: Callable[[float], None] = lambda fraction: None
    on_better: Callable[[list[Route]], None] = lambda routes: None
    on_tasks: Callable[[tuple[CoreTask, ...]], None] = lambda tasks: None

    def moves(self, points: int) -> float:
        """The budget of moves for a search over this many points."""
        scale = min(1.0, FULL_EFFORT_POINTS / points) ** 0.25
        return round(MOVES_PER_POINT[self.effort] * points * scale)
