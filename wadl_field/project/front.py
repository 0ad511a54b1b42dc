"""What a use case asks of whoever drives it: a command, the app or a script."""

import math
from collections.abc import Callable
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from wadl_field.planning.plan import Plan

Planner = Callable[..., "Plan"]  # takes the keywords of `planning.events.RunOptions`
ChoicePlanner = Callable[..., list["Plan"]]  # likewise, and gives one plan or two to choose from


class Front:
    """Takes messages and runs the planner. This one is silent, and each front overrides that."""

    lock_wait_s = math.inf  # for another run on the same site
    interrupted = False  # the operator stopped the last run, and its best plan so far was kept

    def __init__(self, jobs: int | None = None, time_limit_s: float | None = None) -> None:
        self.jobs, self.time_limit_s = jobs, time_limit_s

    def note(self, text: str) -> None:
        """Tell of something that needs no action, such as where a backup is."""

    def warn(self, text: str) -> None:
        """Tell of something that the operator should act on."""

    def reading(self, done: int, files: int) -> None:
        """Tell how many of a card's files have been read. It may raise, to stop the reading."""

    def run(self, planner: Planner) -> "Plan":
        """Run a planner to its end."""
        return planner(jobs=self.jobs, time_limit_s=self.time_limit_s)
