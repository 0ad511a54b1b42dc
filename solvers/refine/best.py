"""The best flyable draft so far."""

from collections.abc import Collection

from solvers.problem import Route
from solvers.refine.control import SearchControl
from solvers.refine.draft import Draft

CHANGE_S = 20.0  # what it must save to change a settled flight, whose file is then loaded again


class Best:
    def __init__(self, start: Draft, control: SearchControl, settled: Collection[Route]) -> None:
        self.draft, self.control, self.settled = start, control, set(settled)

    def offer(self, draft: Draft) -> None:
        cheaper = draft.objective_s < self.draft.objective_s - 1e-3
        if cheaper and draft.excess_s == 0 and self.promise_s(draft) < self.promise_s(self.draft):
            self.draft = draft
            self.control.on_better(draft.whole)

    def promise_s(self, draft: Draft) -> float:
        return draft.promise_s + CHANGE_S * len(self.settled.difference(draft.whole))
