"""Refining after an edit or a recall: the changed flights, and as few others as will do."""

import numpy as np

from solvers.refine.best import Best
from solvers.refine.control import SearchControl
from solvers.refine.cooling import Cooler
from solvers.refine.draft import SAFE_SHARE, Draft
from solvers.refine.neighbours import gaps_m
from solvers.refine.starts import reduced

EFFORT = 0.3  # of the moves that the same points would get in a fresh plan
NEIGHBOURS = 2


def refine_locally(best: Best, control: SearchControl, flights_before: int) -> None:
    start, problem = best.draft, best.draft.problem
    changed = [route for route in start.routes if route not in best.settled]
    others = [route for route in start.routes if route in best.settled]
    gap_m = gaps_m(problem, np.concatenate([route.points for route in changed]), others)
    others = [others[k] for k in np.argsort(gap_m, kind="stable")]

    def with_nearest(count: int) -> Draft:
        return Draft(problem, changed + others[:count], tuple(others[count:]))

    alone, near = with_nearest(0), with_nearest(min(NEIGHBOURS, len(others) // 2))
    moves = EFFORT * control.moves(near.points)
    cooler = Cooler(problem, control, moves, 1.0, best.offer)
    fewer = [_thinned(draft) for draft in (alone, near) if _has_spare_flight(draft)]
    cooler.cool([alone, near, *fewer[:1]], 1.0)

    # Only to avoid adding a flight are more drawn in: one with room, or else a few, or all.
    pairs = [Draft(problem, [*changed, r], tuple(o for o in others if o is not r)) for r in others]
    widening = [with_nearest(count) for count in range(2, len(others) + 1)]
    roomy, wide = [*filter(_has_spare_flight, pairs)], [*filter(_has_spare_flight, widening)]
    for drafts, share in ((roomy[:2], 0.3), (wide[:1] + wide[1:][-1:], 0.7)):
        if drafts and len(best.draft.whole) > flights_before:
            cooler.cool([_thinned(draft) for draft in drafts], share)


def _has_spare_flight(draft: Draft) -> bool:
    return draft.flights_needed(SAFE_SHARE) < len(draft.routes)


def _thinned(draft: Draft) -> Draft:
    return reduced(draft, draft.flights_needed(SAFE_SHARE))
