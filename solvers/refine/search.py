"""Which drafts to cool, and for how long: scouts, then the flight count, then a long cooling."""

from collections.abc import Collection, Sequence
from contextlib import suppress

import numpy as np

from solvers.problem import Problem, Route
from solvers.refine.control import Control
from solvers.refine.cooling import GROUP_POINTS, Cooler, Heat
from solvers.refine.draft import Draft
from solvers.refine.regroup import gaps_m, one_more
from solvers.refine.starts import Mower, reduced
from solvers.stopping import Stopped, check

HOT = Heat(temperature=1.35, weight=0.02)  # flights change their shapes
WARM = Heat(temperature=0.9, weight=0.04)  # lanes last, and their ends are rearranged
MILD = Heat(temperature=0.6, weight=0.15)
HOT_MOVES_PER_POINT = 700  # with fewer, what is melted does not set again as well

BOLD_SHARE = 1.004  # of the limits, that a scout's load may need: a long cooling lightens it
SAFE_SHARE = 0.985
REPLICA_MOVES = 3_000_000  # the long cooling is run twice, or more often if each gets so many
MOST_REPLICAS = 8

EDIT_EFFORT = 0.4  # of the moves that the same points would get in a fresh plan
NEIGHBOURS = 2
CHANGE_S = 15.0  # what it must save to change a settled flight


def refine(
    problem: Problem, routes: Sequence[Route], control: Control, settled: Collection[Route] = ()
) -> list[Route]:
    """Flyable routes, never dearer than those given. Settled ones change only near the others."""
    best = _Best(Draft(problem, list(routes)), control, settled)
    with suppress(Stopped):
        if any(route in settled for route in routes):
            _after_edit(best, control)
        else:
            _afresh(best, control)
    return best.draft.whole


class _Best:
    def __init__(self, start: Draft, control: Control, settled: Collection[Route]) -> None:
        self.draft, self.control, self.settled = start, control, set(settled)

    def offer(self, draft: Draft) -> None:
        if draft.excess_s > 0 or draft.objective_s >= self.draft.objective_s - 1e-3:
            return
        if self.promise_s(draft) < self.promise_s(self.draft):
            self.draft = draft
            self.control.on_better(draft.whole)

    def promise_s(self, draft: Draft) -> float:
        return draft.promise_s + CHANGE_S * len(self.settled.difference(draft.whole))


def _afresh(best: _Best, control: Control) -> None:
    problem, points = best.draft.problem, best.draft.points
    cooler = Cooler(problem, control, control.moves(points), best.offer)

    def cool(drafts: list[Draft], share: float) -> list[Draft]:
        long = share * cooler.moves / points / len(drafts) >= HOT_MOVES_PER_POINT
        return cooler.cool(drafts, HOT if long else WARM, share)

    starts = _starts(best, control)
    scouts = cool([draft for draft, _ in starts], 0.14)
    leader = min(scouts, key=best.promise_s)
    mown = [(scout, mower) for scout, (_, mower) in zip(scouts, starts, strict=True) if mower]
    mower = min(mown, key=lambda pair: pair[0].objective_s)[1] if mown else None

    def with_flights(flights: int) -> list[Draft]:
        fresh = mower.draft(flights) if mower else None
        return [reduced(leader, flights), fresh or reduced(leader, flights)]

    large = points > 2 * GROUP_POINTS  # one cooling keeps the cores busy, so there is no second bet
    flights = min(leader.flights_needed(SAFE_SHARE if large else BOLD_SHARE), len(leader.routes))
    tried = sorted(cool(with_flights(flights), 0.14), key=best.promise_s)
    bets = tried[:1]
    if not large:
        bets = [tried[0], tried[1] if tried[1].promise_s < 1.005 * tried[0].promise_s else tried[0]]
        if tried[0].excess_s > 0 and tried[0].flights_needed(SAFE_SHARE) > len(tried[0].routes):
            bets[1] = reduced(best.draft, flights + 1)
        bets *= (
            int(np.clip(0.64 * cooler.moves / REPLICA_MOVES / 2, 1, MOST_REPLICAS // 2))
            if points < 1500 or control.effort == "thorough"
            else 1
        )
    finished = cool(bets, 0.64)
    cooler.cool(_last_tries(best, finished), MILD, 0.08)


def _starts(best: _Best, control: Control) -> list[tuple[Draft, Mower | None]]:
    """The linked plan, and lanes along each axis. The lanes may be a better plan already."""
    problem, linked = best.draft.problem, best.draft
    homes = len(problem.transit_s) > 1
    starts: list[tuple[Draft, Mower | None]] = []
    for axis in (0, 1):
        options = []
        for offset, by_home in [(0, homes), (1, False)]:
            check(control.stop)
            mower = Mower(problem, axis, (offset + control.seed) % 2, by_home)
            if draft := mower.draft():
                best.offer(draft)
                options.append((draft, mower))
        starts += options
    starts = sorted(starts, key=lambda start: start[0].objective_s)
    if (
        linked.points > 2 * GROUP_POINTS
        and starts
        and starts[0][0].objective_s < linked.objective_s
    ):
        return starts[:2]
    return [*starts[:3], (linked, None)]


def _last_tries(best: _Best, finished: list[Draft]) -> list[Draft]:
    """Polish the best, and try once more for the one that came nearest to doing better."""
    hope = min(finished, key=lambda draft: draft.objective_s + draft.excess_s / 2)
    if hope.excess_s == 0:
        fewer = min(hope.flights_needed(1.0), len(hope.routes))
        return [best.draft, reduced(best.draft, max(fewer, len(best.draft.routes) - 1))]
    relieved = hope.with_routes(one_more(hope.problem, hope.routes))
    return [hope, min(relieved, best.draft, key=lambda draft: draft.objective_s)]


def _after_edit(best: _Best, control: Control) -> None:
    """Cool the changed flights alone, with their neighbours, and with a flight fewer."""
    start = best.draft
    changed = [route for route in start.routes if route not in best.settled]
    others = [route for route in start.routes if route in best.settled]
    points = np.concatenate([route.points for route in changed])
    gap_m = gaps_m(start.problem, points, others)
    others = [others[k] for k in np.argsort(gap_m, kind="stable")]

    def with_nearest(count: int) -> Draft:
        return Draft(start.problem, changed + others[:count], tuple(others[count:]))

    # The farthest flight is never drawn in for a mere saving of seconds.
    drafts = [with_nearest(0), with_nearest(min(NEIGHBOURS, len(others) - 1))]
    for count in range(len(others) + 1):
        draft = with_nearest(count)
        if (flights := draft.flights_needed(SAFE_SHARE)) < len(draft.routes):
            wider = with_nearest(count + NEIGHBOURS)
            drafts += [reduced(draft, flights), reduced(wider, len(wider.routes) - 1)]
            break
    moves = EDIT_EFFORT * control.moves(max(draft.points for draft in drafts))
    Cooler(start.problem, control, moves, best.offer).cool(drafts, WARM, 1.0)
