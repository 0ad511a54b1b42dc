"""Which drafts to cool, and for how long: scouts, then the flight count, then a long cooling."""

from collections.abc import Collection, Sequence
from contextlib import suppress

from solvers.problem import Problem, Route
from solvers.refine.best import Best
from solvers.refine.control import Control
from solvers.refine.cooling import GROUP_POINTS, MILD, Cooler
from solvers.refine.draft import BOLD_SHARE, SAFE_SHARE, Draft
from solvers.refine.local import refine_locally
from solvers.refine.regroup import one_more
from solvers.refine.starts import Mower, reduced
from solvers.stopping import Stopped, check

SCOUTING, COUNTING, COOLING, POLISHING = 0.14, 0.14, 0.64, 0.08  # shares of the moves
CLOSE = 1.005  # a draft so little behind the best may still overtake it
MOST_PAIRS = 4  # of long coolings, side by side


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
    points = best.draft.points
    large = points > 2 * GROUP_POINTS  # its groups keep the cores busy, so there is no second bet
    cooler = Cooler(best.draft.problem, control, control.moves(points), best.offer)

    starts, mowers = zip(*_starts(best, control, large), strict=True)
    scouts = cooler.cool(starts, SCOUTING)
    ranked = sorted(range(len(scouts)), key=lambda k: scouts[k].promise_s)
    leader, mower = scouts[ranked[0]], next((mowers[k] for k in ranked if mowers[k]), None)

    flights = min(leader.flights_needed(SAFE_SHARE if large else BOLD_SHARE), len(leader.routes))
    thinned = reduced(leader, flights)
    tried = cooler.cool([thinned, (mower and mower.draft(flights)) or thinned], COUNTING)
    first, second = sorted(tried, key=best.promise_s)

    if first.excess_s > 0 and first.flights_needed(SAFE_SHARE) > len(first.routes):
        second = reduced(best.draft, flights + 1)  # in case that count is too bold
    elif second.promise_s > CLOSE * first.promise_s:
        second = first
    bets = [first] if large else [first, second] * _pairs(cooler.moves, points)
    cooler.cool(_last_tries(best, cooler.cool(bets, COOLING)), POLISHING, MILD)


def _pairs(moves: float, points: int) -> int:
    """A small site sets as well in a short cooling as in a long one, so it gets more of them."""
    return max(1, min(int(COOLING * moves / (2 * 4 * points**2)), MOST_PAIRS))


def _starts(best: Best, control: Control, large: bool) -> list[tuple[Draft, Mower | None]]:
    """Lanes along each axis, and the linked plan. The lanes may be a better plan already."""
    linked, problem = best.draft, best.draft.problem
    starts: list[tuple[Draft, Mower | None]] = []
    for axis, offset in ((0, 0), (1, 0), (0, 1), (1, 1)):
        check(control.stop)
        mower = Mower(problem, axis, (offset + control.seed) % 2, by_home=offset == 0)
        if draft := mower.draft():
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
    relieved = hope.with_routes(one_more(hope.problem, hope.routes))
    return [hope, min(relieved, best.draft, key=lambda draft: draft.objective_s)]
