"""Refining a whole plan: scouts, rivals, two long coolings or breeding, and mending."""

from itertools import cycle

import numpy as np

from solvers.refine.best import Best
from solvers.refine.breed import breed, mend, pooled
from solvers.refine.control import SearchControl
from solvers.refine.cooling import GROUP_POINTS, MILD, Cooler
from solvers.refine.draft import SAFE_SHARE, Draft
from solvers.refine.squeeze import squeeze
from solvers.refine.starts import Mower, reduced
from solvers.stopping import raise_if_stopped

OPEN_MOVES = 1.75  # for each move on closed loops, which takes longer
FREE_TURN_MOVES = 0.55  # where turns are free, far more moves are kept, and each takes longer
SMALL_POINTS = 1_000  # a smaller site is given more moves a point, and spends them on mending

BOLD_SHARE = 1.004  # of the limits: a load that needs no more may fit after a long cooling
SURE_SHARE = 0.992  # and one that needs no more nearly always does


def refine_afresh(best: Best, control: SearchControl) -> None:
    problem, points = best.draft.problem, best.draft.points
    large = points > 2 * GROUP_POINTS  # its groups keep the cores busy, so there is no second bet
    # The shares of the moves below add up to 1, with this much more for mending.
    mending = min(max(SMALL_POINTS / points - 1, 0), 0.8) if len(best.draft.routes) > 3 else 0
    moves = control.moves(points) * (1 if problem.limits.closed_loops else OPEN_MOVES)
    moves *= 1 if problem.turns.unit_s else FREE_TURN_MOVES
    cooler = Cooler(problem, control, moves, 1 + mending, best.offer)

    starts, mowers = zip(*_starts(best, control, large), strict=True)
    scouts = cooler.cool(starts, 0.07)
    ranked = sorted(zip(scouts, mowers, strict=True), key=lambda pair: pair[0].promise_s)
    rivals = _rivals(ranked[0][0], [mower for _, mower in ranked if mower], large)
    tried = cooler.cool(rivals, 0.2 if large else 0.28)
    first, second = _bets(best, ranked[0][0], tried)
    if large:
        finished = cooler.cool([first], 0.6)
    else:
        # Closed loops, and a load that does not fit yet, gain more from slow cooling.
        if mending and not problem.limits.closed_loops and first.excess_s == 0:
            finished = breed(best, cooler, tried, 0.52 + mending)
        else:
            finished = cooler.cool([first, second], 0.52)
        finished = pooled(best, finished, [*finished, *tried])
    hope = min(finished, key=lambda draft: draft.objective_s + draft.excess_s / 2)
    if hope.excess_s == 0:
        fewer = max(best.draft.flights_needed(1.0), len(best.draft.routes) - 1)
        cooler.cool([best.draft, reduced(best.draft, fewer)], 0.05, MILD)
    else:
        squeeze(best, cooler, finished, 0.1)
    mend(best, cooler, max(cooler.shares - cooler.done, 0.02))


def _starts(best: Best, control: SearchControl, large: bool) -> list[tuple[Draft, Mower | None]]:
    """Lanes along each axis, and the linked plan. The lanes may be a better plan already."""
    linked, problem = best.draft, best.draft.problem
    starts: list[tuple[Draft, Mower | None]] = []
    for axis, offset in ((0, 0), (1, 0), (0, 1), (1, 1)):
        raise_if_stopped(control.stop)
        mower = Mower(problem, axis, (offset + control.seed) % 2, by_home=offset == 0)
        if draft := mower.flyable:
            best.offer(draft)
            starts.append((draft, mower))
    starts.sort(key=lambda start: start[0].objective_s)
    if large and starts and starts[0][0].objective_s < linked.objective_s:
        return starts[:2]
    return [*starts[:3], (linked, None)]


def _rivals(leader: Draft, mowers: list[Mower], large: bool) -> list[Draft]:
    """Drafts of different descent, with as many flights as the leading scout's load needs."""
    fewest = min(leader.flights_needed(SAFE_SHARE if large else BOLD_SHARE), len(leader.routes))
    # Load does not spread freely between pieces, so there more flights are tried too.
    cut_up = len(np.unique(leader.problem.piece)) > 1
    most = max(fewest, len(leader.routes) - 1) if cut_up else fewest
    counts = [round(count) for count in np.linspace(fewest, most, 4)[:: 2 if large else 1]]
    pairs = zip(counts, cycle([None, *mowers]))
    return [(mower and mower.with_flights(n)) or reduced(leader, n) for n, mower in pairs]


def _bets(best: Best, leader: Draft, tried: list[Draft]) -> tuple[Draft, Draft]:
    """The two most promising; or, if the first may never fit, that and one with a flight more."""
    first, second, *_ = sorted(tried, key=best.promise_s)
    tight = first.flights_needed(SURE_SHARE) > len(first.routes)
    if first.excess_s > 0 and (tight or not first.nearly_fits):
        second = reduced(leader, len(first.routes) + 1)
    return first, second
