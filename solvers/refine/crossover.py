"""Partition crossover: taking the better parts of one solution into another.

The legs in which two solutions differ fall into components that share no point. Each component can
be taken by itself, so a run that gains in one corner and loses in another is not wasted. The idea
is also known as iterative partial transcription.
"""

from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from itertools import combinations

from solvers.loops import as_visit
from solvers.problem import Problem, Route
from solvers.refine.regroup import insert_visit
from solvers.refine.solution import Solution

PAIRS_TRIED = 20  # two components may each break a tour, and yet be sound together

PointPass = tuple[int, int]  # a point, and how often it was passed before
Adjacency = dict[PointPass, tuple[PointPass, PointPass]]
NumberedTours = list[tuple[int, list[PointPass]]]  # each visit, with the index of its route
HOME: PointPass = (-1, 0)


def partition_crossover(solution: Solution, donor: Solution) -> Solution:
    """A solution with those components of the donor that improve it.

    The result costs no more, and is no farther over the limits.
    """
    problem = solution.problem
    links, offered = _links(problem, solution.routes), _links(problem, donor.routes)
    components = _components(links, offered)
    change_s = [
        round(_local_s(problem, offered, component) - _local_s(problem, links, component), 3)
        for component in components
    ]
    tours = list(_tours(problem, solution.routes))
    taken: set[int] = set()
    for choice in _choices(change_s):
        if taken.isdisjoint(choice):
            change = {node: offered[node] for k in choice for node in components[k]}
            if found := _relinked(solution, tours, links | change, change):
                solution, tours = found
                links |= change
                taken.update(choice)
    return solution


def _tours(problem: Problem, routes: Sequence[Route]) -> Iterator[tuple[int, list[PointPass]]]:
    """Each visit as a list of passes over points, with the index of its route."""
    passes: Counter[int] = Counter()
    for number, route in enumerate(routes):
        for visit in route.visits:
            nodes = []
            for point in problem.passes(visit):
                nodes.append((point, passes[point]))
                passes[point] += 1
            yield number, nodes


def _links(problem: Problem, routes: Sequence[Route]) -> Adjacency:
    """For each pass over a point, the two passes that it is linked to."""
    links = {}
    for _, nodes in _tours(problem, routes):
        first, last = (nodes[0], nodes[-1]) if problem.limits.closed_loops else (HOME, HOME)
        for node, a, b in zip(nodes, [last, *nodes[:-1]], [*nodes[1:], first], strict=True):
            links[node] = (a, b) if a < b else (b, a)
    return links


def _components(links: Adjacency, offered: Adjacency) -> list[list[PointPass]]:
    """The connected components of the links in which two solutions differ.

    A component is left out if it has a pass that only one of the solutions makes.
    """
    waiting = {node for node in links.keys() | offered if links.get(node) != offered.get(node)}
    components = []
    for start in sorted(waiting):
        component = [start] * (start in waiting)
        waiting.discard(start)
        for node in component:
            ours, theirs = links.get(node, ()), offered.get(node, ())
            for near in (*ours, *theirs):
                if near in waiting and ours.count(near) != theirs.count(near):
                    waiting.remove(near)
                    component.append(near)
        if component and all(node in links and node in offered for node in component):
            components.append(component)
    return components


def _local_s(problem: Problem, links: Adjacency, component: Sequence[PointPass]) -> float:
    """Estimate the time of a component: its turns, and its half of each leg that it touches."""
    at, seconds = problem.graph.at, 0.0
    for node in component:
        point, (a, b) = node[0], (near for near, _ in links[node])
        for near in (a, b):
            half_s = abs(at[near] - at[point]) / problem.speed_mps[point] / 2
            seconds += half_s if near >= 0 else problem.transit_s[:, point].min()
        if a >= 0:
            seconds += problem.turns.factor(at[a], at[point], at[b]) * problem.turns.unit_s
    return float(seconds)


def _choices(change_s: list[float]) -> list[tuple[int, ...]]:
    """The components to try, as indices: each that gains, and then the best pairs."""

    def gainful(size: int) -> list[tuple[int, ...]]:
        choices = combinations(range(len(change_s)), size)
        priced = sorted((sum(change_s[k] for k in choice), choice) for choice in choices)
        return [choice for seconds, choice in priced if seconds < 0]

    return gainful(1) + gainful(2)[:PAIRS_TRIED]


def _relinked(
    solution: Solution, tours: NumberedTours, links: Adjacency, changed: Collection[PointPass]
) -> tuple[Solution, NumberedTours] | None:
    """The solution and its tours under new links, if they are as many tours and cost less."""
    problem, routes, tours = solution.problem, list(solution.routes), list(tours)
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
        if not (route := insert_visit(problem, Route(routes[number].home, rest), visit)):
            return None
        routes[number], tours[k] = route, (number, walk)
    other = solution.with_routes(routes)
    better = other.objective_s < solution.objective_s and other.excess_s <= solution.excess_s
    return (other, tours) if better else None


def _walks(links: Adjacency, nodes: list[PointPass], closed: bool) -> list[list[PointPass]] | None:
    """Follow the links through some nodes into tours. None if open tours leave a subtour."""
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
