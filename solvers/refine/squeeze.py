"""Last tries for drafts that a long cooling left over the limits."""

from collections.abc import Sequence

from solvers.refine.best import Best
from solvers.refine.cooling import MILD, Cooler, Heat
from solvers.refine.draft import Draft, excess_s
from solvers.refine.neighbours import beside
from solvers.refine.regroup import relieved

# A few seconds can seldom be shed without moving whole lanes, and that takes heat.
SQUEEZING = Heat(temperature=0.95, weight=0.5)
ATTEMPTS = 4
FLIGHTS = 3  # in the first attempt, and one more in each that follows a failure


def squeeze(best: Best, cooler: Cooler, drafts: Sequence[Draft], share: float) -> None:
    """The safest first, so that there is something to show if the boldest fails."""
    for draft in sorted(drafts, key=lambda draft: -len(draft.routes)):
        if draft.excess_s == 0 or draft.objective_s >= best.draft.objective_s:
            continue
        flights = FLIGHTS
        for _ in range(ATTEMPTS if draft.nearly_fits else 0):
            again = _about_the_worst(cooler, draft, flights, share / ATTEMPTS)
            flights += again.excess_s > 0.7 * draft.excess_s
            draft = min(draft, again, key=lambda draft: draft.excess_s)
            best.offer(draft)
            if draft.excess_s == 0:
                break
        if draft.excess_s > 0:
            safe = draft.with_routes(relieved(draft.problem, draft.routes))
            best.offer(safe)
            if len(safe.routes) < len(best.draft.routes) or best.draft is safe:
                cooler.cool([safe, safe], share / 2, MILD)


def _about_the_worst(cooler: Cooler, draft: Draft, flights: int, share: float) -> Draft:
    problem, routes = draft.problem, draft.routes
    worst = max(range(len(routes)), key=lambda k: excess_s(problem, routes[k]))
    members = beside(problem, routes, worst, flights)
    group = Draft(problem, [routes[k] for k in members], partial=True)
    tries = cooler.cool([group, group], share, SQUEEZING)
    cooled = min(tries, key=lambda draft: (draft.excess_s, draft.objective_s))
    return draft.with_routes([r for k, r in enumerate(routes) if k not in members] + cooled.routes)
