"""Changes that the kernel cannot make: to the number of flights, their homes, and their visits."""

from collections.abc import Iterator, Sequence

import numpy as np

from solvers.link.merge import merge_routes
from solvers.loops import as_visit, halves, join, path_seconds, with_legal_legs
from solvers.problem import Problem, Route, Visit
from solvers.refine.draft import excess_s, strain_s
from solvers.refine.neighbours import gaps_m
from solvers.routes import best_route_for_loops, from_best_home, loops_of

HOSTS_TRIED = 4


def rehome(problem: Problem, route: Route) -> Route:
    """From the best home; and entered elsewhere if its transit is blocked."""
    if len(problem.transit_s) == 1 and problem.seconds(route) < np.inf:
        return route
    options = [route, from_best_home(problem, route.visits)]
    if problem.limits.closed_loops:
        options.append(best_route_for_loops(problem, loops_of(problem, route)))
    return _best(problem, options) or route


def one_fewer(problem: Problem, routes: Sequence[Route]) -> list[Route] | None:
    """A light flight's visits go to its neighbours, though that may overload them."""
    for light in sorted(routes, key=problem.seconds)[:HOSTS_TRIED]:
        others: list[Route] | None = [route for route in routes if route is not light]
        for visit in light.visits:
            others = _rehoused(problem, others, visit) if others else None
        if others:
            return others
    return None


def relieved(problem: Problem, routes: Sequence[Route]) -> list[Route]:
    """Overloaded flights are halved until they fit, and the halves merged with what has room."""
    fitting, waiting = [], list(routes)
    while waiting:
        route = waiting.pop()
        visits, half = route.visits, len(route.visits) // 2
        if problem.is_feasible(route) or len(route.points) == 1:
            fitting.append(route)
            continue
        parts = [visits[:half], visits[half:]] if half else zip(_cut(problem, visits[0], 0.5))
        waiting += [rehome(problem, Route(route.home, tuple(part))) for part in parts]
    return merge_routes(problem, fitting) if all(map(problem.is_feasible, fitting)) else fitting


def share_pieces(problem: Problem, routes: Sequence[Route]) -> list[Route]:
    """An overloaded flight gives some of a piece to one that does not go there yet."""
    routes = list(routes)
    for k in range(len(routes)):
        home, visits = routes[k].home, routes[k].visits
        over_s = excess_s(problem, routes[k])
        v = max(range(len(visits)), key=lambda v: len(visits[v]))
        piece = problem.piece[visits[v][0]]
        hosts = [route for route in routes if piece not in problem.piece[route.points]]
        if not (hosts and 0 < over_s < np.inf and len(visits[v]) > 8):
            continue
        share = np.clip(1.3 * over_s / path_seconds(problem, visits[v]), 4 / len(visits[v]), 0.5)
        given, kept, *more = _cut(problem, visits[v], float(share))
        if more or not (grown := _rehoused(problem, hosts, given)):
            continue
        moved = list(routes)
        moved[k] = rehome(problem, Route(home, (*visits[:v], kept, *visits[v + 1 :])))
        for old, new in zip(hosts, grown, strict=True):
            moved[routes.index(old)] = new
        routes = min(routes, moved, key=lambda option: _total_s(problem, option))
    return routes


def _cut(problem: Problem, visit: Visit, share: float) -> list[Visit]:
    if problem.limits.closed_loops:
        return [as_visit(loop) for loop in halves(problem, list(visit[:-1]), share)]
    count = max(1, int(len(visit) * share))
    return [visit[:count], visit[count:]]


def move_visits(problem: Problem, routes: Sequence[Route]) -> list[Route]:
    """Give each visit of a flight with several to another flight, or another place in its own."""
    routes = list(routes)
    for visit in [visit for route in routes if len(route.visits) > 1 for visit in route.visits]:
        k = next((k for k, route in enumerate(routes) if visit in route.visits), None)
        if k is None or len(routes[k].visits) == 1:
            continue
        rest = Route(routes[k].home, tuple(other for other in routes[k].visits if other != visit))
        moved = _rehoused(problem, [*routes[:k], rest, *routes[k + 1 :]], visit)
        if moved and _total_s(problem, moved) < _total_s(problem, routes) - 1e-3:
            routes = moved
    return routes


def _total_s(problem: Problem, routes: Sequence[Route]) -> float:
    return sum(strain_s(problem, route) for route in routes)


def _rehoused(problem: Problem, routes: list[Route], visit: Visit) -> list[Route] | None:
    offers = []
    nearest = np.argsort(gaps_m(problem, np.array(visit), routes), kind="stable").tolist()
    lightest = min(nearest[: 3 * HOSTS_TRIED], key=lambda k: problem.seconds(routes[k]))
    for k in dict.fromkeys([*nearest[:HOSTS_TRIED], lightest]):
        if grown := with_visit(problem, routes[k], visit):
            offers.append((strain_s(problem, grown) - strain_s(problem, routes[k]), k, grown))
    if not offers:
        return None
    _, k, grown = min(offers, key=lambda offer: offer[:2])
    return [*routes[:k], grown, *routes[k + 1 :]]


def with_visit(problem: Problem, route: Route, visit: Visit) -> Route | None:
    """A route that makes one more visit, in the best way found. It may be over the limits."""
    return _best(problem, list(_ways_to_add(problem, route, visit)))


def _ways_to_add(problem: Problem, route: Route, visit: Visit) -> Iterator[Route | None]:
    visits, piece = list(route.visits), problem.piece[visit[0]]
    same = next((k for k, own in enumerate(visits) if problem.piece[own[0]] == piece), None)
    if problem.limits.closed_loops:
        loops = loops_of(problem, Route(route.home, (*visits, visit)))
        if same is None:
            yield best_route_for_loops(problem, loops)
        elif joined := join(problem, loops[same], loops.pop()):
            yield best_route_for_loops(problem, [*loops[:same], joined, *loops[same + 1 :]])
    elif same is None:
        for k in range(len(visits) + 1):
            for way in (visit, visit[::-1]):
                yield from_best_home(problem, (*visits[:k], way, *visits[k:]))
    else:
        own, at = visits[same], problem.graph.at
        pairs = [pair for way in (visit, visit[::-1]) for pair in ((own, way), (way, own))]
        a, b = min(pairs, key=lambda pair: round(abs(at[pair[0][-1]] - at[pair[1][0]]), 3))
        if path := with_legal_legs(problem, a + b[a[-1] == b[0] :]):
            yield from_best_home(problem, (*visits[:same], tuple(path), *visits[same + 1 :]))


def _best(problem: Problem, routes: Sequence[Route | None]) -> Route | None:
    legal = [r for r in routes if r and problem.home_can_serve(r) and problem.seconds(r) < np.inf]
    return min(legal, key=lambda route: strain_s(problem, route), default=None)
