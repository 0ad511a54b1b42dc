"""Taking the better parts of one draft into another over the same points.

The legs in which two drafts differ fall into patches that share no point. Each patch can be taken
by itself, so a cooling that gains in one corner and loses in another is not wasted. The idea is
known as iterative partial transcription.
"""

from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from itertools import combinations

from solvers.loops import as_visit
from solvers.problem import Problem, Route
from solvers.refine.draft import Draft
from solvers.refine.regroup import with_visit

PAIRS_TRIED = 20  # two patches may each break a flight, or overload one, and together be sound

Node = tuple[int, int]  # a point, and how often it was passed before
Links = dict[Node, tuple[Node, Node]]
HOME: Node = (-1, 0)


def grafted(draft: Draft, donor: Draft) -> Draft:
    """No dearer than `draft`, and no farther over the limits."""
    problem = draft.problem
    links, offered = _links(problem, draft.routes), _links(problem, donor.routes)
    patches = _patches(links, offered)
    change_s = [
        round(_local_s(problem, offered, patch) - _local_s(problem, links, patch), 3)
        for patch in patches
    ]
    tours = list(_tours(problem, draft.routes))
    taken: set[int] = set()
    for choice in _choices(change_s):
        if taken.isdisjoint(choice):
            change = {node: offered[node] for k in choice for node in patches[k]}
            if found := _relinked(draft, tours, links | change, change):
                draft, tours = found
                links |= change
                taken.update(choice)
    return draft


def _tours(problem: Problem, routes: Sequence[Route]) -> Iterator[tuple[int, list[Node]]]:
    """Each visit's nodes, with the number of its route."""
    passes: Counter[int] = Counter()
    for number, route in enumerate(routes):
        for visit in route.visits:
            nodes = []
            for point in visit[: max(1, len(visit) - problem.limits.closed_loops)]:
                nodes.append((point, passes[point]))
                passes[point] += 1
            yield number, nodes


def _links(problem: Problem, routes: Sequence[Route]) -> Links:
    links = {}
    for _, nodes in _tours(problem, routes):
        first, last = (nodes[0], nodes[-1]) if problem.limits.closed_loops else (HOME, HOME)
        for node, a, b in zip(nodes, [last, *nodes[:-1]], [*nodes[1:], first], strict=True):
            links[node] = (a, b) if a < b else (b, a)
    return links


def _patches(links: Links, offered: Links) -> list[list[Node]]:
    """But for those with a second pass, or a stepping stone, that only one draft has."""
    waiting = {node for node in links.keys() | offered if links.get(node) != offered.get(node)}
    patches = []
    for start in sorted(waiting):
        patch = [start] * (start in waiting)
        waiting.discard(start)
        for node in patch:
            ours, theirs = links.get(node, ()), offered.get(node, ())
            for near in (*ours, *theirs):
                if near in waiting and ours.count(near) != theirs.count(near):
                    waiting.remove(near)
                    patch.append(near)
        if patch and all(node in links and node in offered for node in patch):
            patches.append(patch)
    return patches


def _local_s(problem: Problem, links: Links, patch: Sequence[Node]) -> float:
    """An estimate of the turns at some nodes, and of their halves of the legs."""
    at, seconds = problem.graph.at, 0.0
    for node in patch:
        point, (a, b) = node[0], (near for near, _ in links[node])
        for near in (a, b):
            half_s = abs(at[near] - at[point]) / problem.speed_mps[point] / 2
            seconds += half_s if near >= 0 else problem.transit_s[:, point].min()
        if a >= 0:
            seconds += problem.turns.factor(at[a], at[point], at[b]) * problem.turns.unit_s
    return float(seconds)


def _choices(change_s: list[float]) -> list[tuple[int, ...]]:
    def gainful(size: int) -> list[tuple[int, ...]]:
        choices = combinations(range(len(change_s)), size)
        priced = sorted((sum(change_s[k] for k in choice), choice) for choice in choices)
        return [choice for seconds, choice in priced if seconds < 0]

    return gainful(1) + gainful(2)[:PAIRS_TRIED]


def _relinked(
    draft: Draft, tours: list[tuple[int, list[Node]]], links: Links, changed: Collection[Node]
) -> tuple[Draft, list[tuple[int, list[Node]]]] | None:
    """None unless the links still make one tour for each that was, and a better draft."""
    problem, routes, tours = draft.problem, list(draft.routes), list(tours)
    hit = [k for k, (_, nodes) in enumerate(tours) if any(node in changed for node in nodes)]
    walks = _walks(links, [node for k in hit for node in tours[k][1]], problem.limits.closed_loops)
    if walks is None or len(walks) != len(hit):
        return None
    for k in hit:
        number, piece = tours[k][0], problem.piece[tours[k][1][0][0]]
        alike = [walk for walk in walks if problem.piece[walk[0][0]] == piece]
        if not alike:
            return None
        walks.remove(walk := max(alike, key=lambda w: len(set(w).intersection(tours[k][1]))))
        points = [point for point, _ in walk]
        visit = as_visit(points) if problem.limits.closed_loops else tuple(points)
        rest = tuple(own for own in routes[number].visits if problem.piece[own[0]] != piece)
        if not (route := with_visit(problem, Route(routes[number].home, rest), visit)):
            return None
        routes[number], tours[k] = route, (number, walk)
    other = draft.with_routes(routes)
    better = other.objective_s < draft.objective_s and other.excess_s <= draft.excess_s
    return (other, tours) if better else None


def _walks(links: Links, nodes: list[Node], closed: bool) -> list[list[Node]] | None:
    """The tours through some nodes. None if open ones have left a loop behind."""
    waiting, walks = set(nodes), []
    for start in nodes:
        if start in waiting and (closed or links[start][0] == HOME):
            walk, here = [start], links[start][1]
            while here not in (HOME, start):
                a, b = links[here]
                walk.append(here)
                here = a if b == walk[-2] else b
            waiting.difference_update(walk)
            walks.append(walk)
    return None if waiting else walks
