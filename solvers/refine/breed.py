"""Improving drafts by short coolings, of which only the gains are kept."""

from collections.abc import Sequence
from functools import reduce

from solvers.refine.best import Best
from solvers.refine.cooling import MILD, Cooler, Heat
from solvers.refine.draft import Draft
from solvers.refine.graft import grafted
from solvers.refine.neighbours import neighbourhoods
from solvers.stopping import raise_if_stopped

STIRRING = Heat(temperature=1.05, weight=0.03)
STIRRING_MOVES_PER_POINT = 500
BROODS = (4, 2)  # the drafts kept in each stage
MENDING_FLIGHTS = 3


def breed(best: Best, cooler: Cooler, drafts: Sequence[Draft], share: float) -> list[Draft]:
    """Stir the most promising again and again, and let them learn from each other in between."""
    for size in BROODS:
        drafts, part = pooled(best, drafts, drafts)[:size], share / len(BROODS)
        passes = max(1, round(_stirs(cooler, drafts, part)))
        for _ in range(passes):
            drafts = _stirred(cooler, drafts, part / passes, STIRRING)
            for draft in drafts:
                best.offer(draft)
    return list(drafts)


def mend(best: Best, cooler: Cooler, share: float) -> None:
    """Stir a few neighbouring flights at a time."""
    problem, stirs = best.draft.problem, _stirs(cooler, [best.draft], share)
    passes = max(1, round(stirs))
    for _ in range(passes):
        count = round(len(best.draft.routes) / MENDING_FLIGHTS)
        groups = neighbourhoods(problem, best.draft.routes, count, next(cooler.serial))
        before = [Draft(problem, group, partial=True) for group in groups]
        after = _stirred(cooler, before, share / passes, STIRRING if stirs > 1 else MILD)
        best.offer(Draft(problem, [route for draft in after for route in draft.routes]))


def pooled(best: Best, drafts: Sequence[Draft], donors: Sequence[Draft]) -> list[Draft]:
    """Each draft with what is better in the donors, the most promising first."""
    improved = []
    for draft in drafts:
        raise_if_stopped(best.control.stop)
        improved.append(reduce(grafted, donors, draft))
        best.offer(improved[-1])
    return sorted(improved, key=best.promise_s)


def _stirs(cooler: Cooler, drafts: Sequence[Draft], share: float) -> float:
    return share * cooler.moves / sum(d.points for d in drafts) / STIRRING_MOVES_PER_POINT


def _stirred(cooler: Cooler, drafts: Sequence[Draft], share: float, heat: Heat) -> list[Draft]:
    """The better of each draft and its cooled self, with what is better in the other."""
    improved = []
    for pair in zip(drafts, cooler.cool(drafts, share, heat), strict=True):
        raise_if_stopped(cooler.control.stop)
        improved.append(grafted(*sorted(pair, key=lambda d: (d.excess_s > 0, d.promise_s))))
    return improved
