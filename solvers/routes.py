"""Making routes of loops: choosing the home, the order of pieces, and each loop's entry."""

from collections.abc import Iterable, Sequence
from itertools import zip_longest

import numpy as np

from solvers.loops import as_loop, as_visit, join, split_loop
from solvers.problem import Loop, Problem, Route, UnreachableError, Visit

ENTRIES_TRIED = 3


def best_route_for_loops(problem: Problem, loops: Sequence[Loop]) -> Route:
    """The cheapest route found through loops in different pieces. It may not fit the limits."""
    nearest_s = problem.nearest_s([point for loop in loops for point in loop])
    best = Route(0, tuple(as_visit(loop) for loop in loops))
    homes = np.argsort(nearest_s, kind="stable")[: np.isfinite(nearest_s).sum()].tolist()
    for home, following in zip_longest(homes, homes[1:]):
        best = cheapest_route(problem, [best, route := _route_from(problem, home, loops)])
        if following is not None and len(loops) == 1 and problem.seconds(route) < np.inf:
            farther_s = nearest_s[following] - nearest_s[home]
            if farther_s > problem.turns.dearest_s + _unforeseen_s(problem, route):
                break
    return best


def cheapest_route(problem: Problem, routes: Iterable[Route]) -> Route:
    """The quickest of the feasible routes, or of all if none is feasible."""
    return min(routes, key=lambda route: (not problem.is_feasible(route), problem.seconds(route)))


def from_best_home(problem: Problem, visits: tuple[Visit, ...]) -> Route | None:
    """A route of these visits from the home with least transit. None if no home may go."""
    points = np.concatenate(visits)
    both_s = problem.transit_s[:, points[[0, -1]]].sum(axis=1)
    both_s[np.isinf(problem.nearest_s(points))] = np.inf
    return Route(int(both_s.argmin()), visits) if both_s.min() < np.inf else None


def _unforeseen_s(problem: Problem, route: Route) -> float:
    """How much longer the transit to a route is than its estimate, as over a ridge."""
    entry = route.visits[0][0]
    cost = problem.costs.price(Route(route.home, ((entry,),)))
    return cost.seconds / 2 - problem.transit_s[route.home, entry] if problem.fits(cost) else np.inf


def _route_from(problem: Problem, home: int, loops: Sequence[Loop]) -> Route:
    """A route from one home through the loops, with each entered at a good place."""
    if len(loops) > 1:
        return Route(home, _order_visits(problem, home, loops))
    for start in _entries(problem, home, loops[0]):
        route = Route(home, (as_visit(loops[0], start),))
        if problem.seconds(route) < np.inf:  # else its transit is over unknown ground
            break
    return route


def _entries(problem: Problem, home: int, loop: Loop) -> list[int]:
    """Indices at which to enter a loop, the best first. The turn at an entry is free."""
    at, transit_s = problem.graph.at, 2 * problem.transit_s[home, loop]
    close = np.flatnonzero(transit_s <= transit_s.min() + problem.turns.dearest_s).tolist()

    def seconds(i: int) -> float:
        turn = problem.turns.factor(at[loop[i - 1]], at[loop[i]], at[loop[(i + 1) % len(loop)]])
        return round(transit_s[i] - turn * problem.turns.unit_s, 6)

    return [min(close, key=seconds), *range(0, len(loop), -(-len(loop) // ENTRIES_TRIED))]


def _order_visits(problem: Problem, home: int, loops: Sequence[Loop]) -> tuple[Visit, ...]:
    """Order loops by cheapest insertion, then enter each where the detour to it is least."""
    transit_s, at = problem.transit_s[home], problem.graph.at

    def hop_s(a: int | None, b: int | None) -> float:
        if a is None or b is None:
            return float(transit_s[b if a is None else a])
        return abs(at[a] - at[b]) / problem.limits.transit_mps

    def detour_s(before: int | None, point: int, after: int | None) -> float:
        direct_s = 0.0 if before is after is None else hop_s(before, after)
        return round(hop_s(before, point) + hop_s(point, after) - direct_s, 6)

    order: list[Loop] = []
    stops: list[int | None] = [None, None]
    for loop in sorted(loops, key=lambda loop: -transit_s[loop].min()):
        point = loop[int(transit_s[loop].argmin())]
        slot = min(range(len(order) + 1), key=lambda k: detour_s(stops[k], point, stops[k + 1]))
        order.insert(slot, loop)
        stops.insert(slot + 1, point)
    for k in [*range(len(order))] * 2:
        stops[k + 1] = min(order[k], key=lambda point: detour_s(stops[k], point, stops[k + 2]))
    entries = [point for point in stops if point is not None]
    return tuple(as_visit(loop, loop.index(p)) for loop, p in zip(order, entries, strict=True))


def loops_of(problem: Problem, route: Route) -> list[Loop]:
    """A route's visits as loops. An open visit with no way back falls apart into its points."""
    loops = []
    for visit in route.visits:
        loop = as_loop(problem, visit)
        loops += [[point] for point in visit] if loop is None else [loop]
    return loops


def merge_pair(problem: Problem, a: Route, b: Route) -> Route | None:
    """One route through the points of two, perhaps over the limits. None if none is found."""
    by_piece: dict[int, Loop] = {}
    for loop in loops_of(problem, a) + loops_of(problem, b):
        piece = int(problem.piece[loop[0]])
        joined = join(problem, by_piece[piece], loop) if piece in by_piece else loop
        if joined is None:
            return None
        by_piece[piece] = joined
    return best_route_for_loops(problem, list(by_piece.values()))


def split_to_fit(problem: Problem, loops: Iterable[Loop]) -> list[Loop]:
    """Split loops until each can be flown alone. Raises UnreachableError if a point cannot."""
    fitting, waiting = [], list(loops)[::-1]
    while waiting:
        loop = waiting.pop()
        if problem.is_feasible(best_route_for_loops(problem, [loop])):
            fitting.append(loop)
        elif len(loop) == 1:
            raise UnreachableError(loop[0])
        else:
            waiting += [part for part in split_loop(problem, loop) if problem.required[part].any()]
    return fitting
