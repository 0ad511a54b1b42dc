"""Which drafts to cool, and for how long: scouts, rivals, two long coolings, and mending."""

from collections.abc import Collection, Sequence
from contextlib import suppress
from functools import partial

import numpy as np

from solvers.problem import Problem, Route
from solvers.refine.best import Best
from solvers.refine.control import Control
from solvers.refine.cooling import GROUP_POINTS, MILD, Cooler, Heat
from solvers.refine.draft import BOLD_SHARE, SAFE_SHARE, Draft
from solvers.refine.local import refine_locally
from solvers.refine.neighbours import neighbourhoods
from solvers.refine.regroup import relieved
from solvers.refine.starts import Mower, reduced
from solvers.stopping import Stopped, check

SMALL_POINTS = 1_000  # a smaller site is given more moves a point, and spends them on mending
MENDING = Heat(temperature=1.05, weight=0.03)
MENDING_FLIGHTS = 3
OPEN_MOVES = 1.25  # for each move on closed loops, which takes longer
STUCK_SHARE = 0.01
SURE_SHARE = 0.992
MENDING_MOVES_PER_POINT = 500


def refine(
    problem: Problem,
    routes: Sequence[Route],
    control: Control,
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
            _refine_afresh(best, control)
    return best.draft.whole


def _refine_afresh(best: Best, control: Control) -> None:
    problem, points = best.draft.problem, best.draft.points
    large = points > 2 * GROUP_POINTS  # its groups keep the cores busy, so there is no second bet
    # The shares of the moves below add up to 1, with this much more for mending.
    mending = min(max(SMALL_POINTS / points - 1, 0), 0.8) if len(best.draft.routes) > 3 else 0
    moves = control.moves(points) * (1 if problem.limits.closed_loops else OPEN_MOVES)
    cooler = Cooler(problem, control, moves, 1 + mending, best.offer)

    starts, mowers = zip(*_starts(best, control, large), strict=True)
    scouts = cooler.cool(starts, 0.07)
    ranked = sorted(range(len(scouts)), key=lambda k: scouts[k].promise_s)
    leader = scouts[ranked[0]]
    flights = min(leader.flights_needed(SAFE_SHARE if large else BOLD_SHARE), len(leader.routes))

    ladder = [flights] * 4
    if len(np.unique(problem.piece)) > 1:  # load does not spread freely between pieces
        ladder = (
            np.linspace(flights, max(flights, len(leader.routes) - 1), 4)
            .round()
            .astype(int)
            .tolist()
        )
    makers = [
        partial(reduced, leader),
        *(mower.with_flights for k in ranked if (mower := mowers[k])),
    ] * 4
    rivals = [
        make(count) or reduced(leader, count)
        for make, count in zip(makers, ladder[:: 2 if large else 1], strict=False)
    ]
    tried = sorted(cooler.cool(rivals, 0.2 if large else 0.28), key=best.promise_s)
    first, second = tried[:2]
    stuck = first.excess_s > STUCK_SHARE * problem.limits.flight_s * len(first.routes)
    if stuck or (first.excess_s > 0 and first.flights_needed(SURE_SHARE) > len(first.routes)):
        second = reduced(best.draft, len(first.routes) + 1)  # in case that count is too bold

    finished = cooler.cool([first] if large else [first, second], 0.6 if large else 0.52)
    cooler.cool(_last_tries(best, finished), 0.05, MILD)
    _mend(best, cooler, 0.08 + mending)


def _mend(best: Best, cooler: Cooler, share: float) -> None:
    """Cool a few neighbouring flights at a time, and keep whichever groups come out better."""
    problem = best.draft.problem
    passes = max(1, round(share * cooler.moves / best.draft.points / MENDING_MOVES_PER_POINT))
    heat = MENDING if share * cooler.moves > MENDING_MOVES_PER_POINT * best.draft.points else MILD
    for _ in range(passes):
        count = round(len(best.draft.routes) / MENDING_FLIGHTS)
        groups = neighbourhoods(problem, best.draft.routes, count, next(cooler.serial))
        before = [Draft(problem, group, partial=True) for group in groups]
        after = cooler.cool(before, share / passes, heat)
        pairs = zip(before, after, strict=True)
        kept = [min(pair, key=lambda d: (d.excess_s > 0, d.objective_s)) for pair in pairs]
        best.offer(Draft(problem, [route for draft in kept for route in draft.routes]))


def _starts(best: Best, control: Control, large: bool) -> list[tuple[Draft, Mower | None]]:
    """Lanes along each axis, and the linked plan. The lanes may be a better plan already."""
    linked, problem = best.draft, best.draft.problem
    starts: list[tuple[Draft, Mower | None]] = []
    for axis, offset in ((0, 0), (1, 0), (0, 1), (1, 1)):
        check(control.stop)
        mower = Mower(problem, axis, (offset + control.seed) % 2, by_home=offset == 0)
        if draft := mower.flyable:
            best.offer(draft)
            starts.append((draft, mower))
    starts.sort(key=lambda start: start[0].objective_s)
    if large and starts and starts[0][0].objective_s < linked.objective_s:
        return starts[:2]
    return [*starts[:3], (linked, None)]


def _last_tries(best: Best, finished: list[Draft]) -> list[Draft]:
    """Polish the best, and try once more for what came nearest to doing better."""
    hope = min(finished, key=lambda draft: draft.objective_s + draft.excess_s / 2)
    if hope.excess_s == 0:
        fewer = max(best.draft.flights_needed(1.0), len(best.draft.routes) - 1)
        return [best.draft, reduced(best.draft, fewer)]
    safe = hope.with_routes(relieved(hope.problem, hope.routes))
    best.offer(safe)
    return [hope, best.draft if len(safe.routes) > len(best.draft.routes) else safe]
