"""Changes that the kernel cannot make: to the number of flights, their homes, and their visits."""

from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from solvers.link.merge import merge_routes
from solvers.loops import as_visit, join, path_seconds, split_loop, with_legal_legs
from solvers.problem import Problem, Route, Visit
from solvers.refine.neighbours import gaps_m
from solvers.refine.solution import excess_s, penalised_s
from solvers.routes import best_route_for_loops, from_best_home, loops_of

HOSTS_TRIED = 4


def reassign_home(problem: Problem, route: Route) -> Route:
    """A route from its best home (depot), and entered elsewhere if its transit is blocked."""
    if len(problem.transit_s) == 1 and problem.seconds(route) < np.inf:
        return route
    options = [route, from_best_home(problem, route.visits)]
    if problem.limits.closed_loops:
        options.append(best_route_for_loops(problem, loops_of(problem, route)))
    return _least_penalised(problem, options) or route


def eliminate_route(problem: Problem, routes: Sequence[Route]) -> list[Route] | None:
    """Remove a short route and insert its visits in others, which may overload them.

    None if no short route can be removed.
    """
    for light in sorted(routes, key=problem.seconds)[:HOSTS_TRIED]:
        others: list[Route] | None = [route for route in routes if route is not light]
        for visit in light.visits:
            others = _cheapest_insertion(problem, others, visit) if others else None
        if others:
            return others
    return None


def split_overloaded(problem: Problem, routes: Sequence[Route]) -> list[Route]:
    """Halve infeasible routes until they fit, and merge the halves where there is room."""
    fitting, waiting = [], list(routes)
    while waiting:
        route = waiting.pop()
        visits, half = route.visits, len(route.visits) // 2
        if problem.is_feasible(route) or len(route.points) == 1:
            fitting.append(route)
            continue
        parts = [visits[:half], visits[half:]] if half else zip(_split(problem, visits[0], 0.5))
        waiting += [reassign_home(problem, Route(route.home, tuple(part))) for part in parts]
    return merge_routes(problem, fitting) if all(map(problem.is_feasible, fitting)) else fitting


def share_pieces(problem: Problem, routes: Sequence[Route]) -> list[Route]:
    """Let each overloaded route give part of a piece to one that does not go there yet."""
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
        given, kept, *more = _split(problem, visits[v], float(share))
        if more or not (grown := _cheapest_insertion(problem, hosts, given)):
            continue
        moved = list(routes)
        moved[k] = reassign_home(problem, Route(home, (*visits[:v], kept, *visits[v + 1 :])))
        for old, new in zip(hosts, grown, strict=True):
            moved[routes.index(old)] = new
        routes = min(routes, moved, key=lambda option: _total_s(problem, option))
    return routes


def _split(problem: Problem, visit: Visit, share: float) -> list[Visit]:
    """Split a visit, with this share of its points in the first part."""
    if problem.limits.closed_loops:
        return [as_visit(loop) for loop in split_loop(problem, list(visit[:-1]), share)]
    count = max(1, int(len(visit) * share))
    return [visit[:count], visit[count:]]


def relocate_visits(problem: Problem, routes: Sequence[Route]) -> list[Route]:
    """Relocate each visit of a route with several, to wherever it costs least."""
    routes = list(routes)
    for visit in [visit for route in routes if len(route.visits) > 1 for visit in route.visits]:
        k = next((k for k, route in enumerate(routes) if visit in route.visits), None)
        if k is None or len(routes[k].visits) == 1:
            continue
        rest = Route(routes[k].home, tuple(other for other in routes[k].visits if other != visit))
        moved = _cheapest_insertion(problem, [*routes[:k], rest, *routes[k + 1 :]], visit)
        if moved and _total_s(problem, moved) < _total_s(problem, routes) - 1e-3:
            routes = moved
    return routes


def _total_s(problem: Problem, routes: Sequence[Route]) -> float:
    """The penalised time of some routes."""
    return sum(penalised_s(problem, route) for route in routes)


def _cheapest_insertion(problem: Problem, routes: list[Route], visit: Visit) -> list[Route] | None:
    """The routes, with a visit inserted in the nearby one where it adds least."""
    offers = []
    nearest = np.argsort(gaps_m(problem, np.array(visit), routes), kind="stable").tolist()
    lightest = min(nearest[: 3 * HOSTS_TRIED], key=lambda k: problem.seconds(routes[k]))
    for k in dict.fromkeys([*nearest[:HOSTS_TRIED], lightest]):
        if grown := insert_visit(problem, routes[k], visit):
            offers.append((penalised_s(problem, grown) - penalised_s(problem, routes[k]), k, grown))
    if not offers:
        return None
    _, k, grown = min(offers, key=lambda offer: offer[:2])
    return [*routes[:k], grown, *routes[k + 1 :]]


def insert_visit(problem: Problem, route: Route, visit: Visit) -> Route | None:
    """A route with one more visit, inserted as cheaply as found. It may be infeasible."""
    return _least_penalised(problem, _insertions(problem, route, visit))


def _insertions(problem: Problem, route: Route, visit: Visit) -> Iterator[Route | None]:
    """Ways to add a visit to a route: as it is, or joined to the visit in the same piece."""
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


def _least_penalised(problem: Problem, routes: Iterable[Route | None]) -> Route | None:
    """The route with the least penalised time, of those that can be flown at all."""
    legal = [r for r in routes if r and problem.home_can_serve(r) and problem.seconds(r) < np.inf]
    return min(legal, key=lambda route: penalised_s(problem, route), default=None)
