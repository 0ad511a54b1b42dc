"""Refining after an edit or a recall: the changed flights, and as few others as will do."""

import numpy as np

from solvers.refine.best import Best
from solvers.refine.control import Control
from solvers.refine.cooling import Cooler
from solvers.refine.draft import SAFE_SHARE, Draft
from solvers.refine.neighbours import gaps_m
from solvers.refine.starts import reduced

EFFORT = 0.35  # of the moves that the same points would get in a fresh plan
NEIGHBOURS = 2


def refine_locally(best: Best, control: Control, flights_before: int) -> None:
    start, problem = best.draft, best.draft.problem
    changed = [route for route in start.routes if route not in best.settled]
    others = [route for route in start.routes if route in best.settled]
    gap_m = gaps_m(problem, np.concatenate([route.points for route in changed]), others)
    others = [others[k] for k in np.argsort(gap_m, kind="stable")]

    def with_nearest(count: int) -> Draft:
        return Draft(problem, changed + others[:count], tuple(others[count:]))

    def thinned(draft: Draft) -> list[Draft]:
        flights = draft.flights_needed(SAFE_SHARE)
        return [reduced(draft, flights)] if flights < len(draft.routes) else []

    alone, near = with_nearest(0), with_nearest(min(NEIGHBOURS, len(others) // 2))
    moves = EFFORT * control.moves(near.points)
    cooler = Cooler(problem, control, moves, 1.0, best.offer)
    cooler.cool([alone, near, *(thinned(alone) or thinned(near))], 1.0)

    # Only to avoid adding a flight are more drawn in: one with room, then ever more of the nearest.
    roomy = [Draft(problem, [*changed, r], tuple(o for o in others if o is not r)) for r in others]
    waves = [[draft for pair in roomy for draft in thinned(pair)][:2]]
    wider = [draft for k in range(len(others) + 1) for draft in thinned(with_nearest(k))[:1]]
    waves += [wider[:2], wider[2:][-1:]]
    for drafts in waves:
        if drafts and len(best.draft.whole) > flights_before:
            cooler.cool(drafts, 0.6)
