"""Finding which flights lie beside each other, to divide a plan into subproblems."""

import math
from collections.abc import Sequence

import numpy as np

from solvers.problem import Problem, Route

GOLDEN_ANGLE = 2.399963


def neighbour_groups(
    problem: Problem, routes: Sequence[Route], count: int, serial: int
) -> list[list[Route]]:
    """Divide routes into `count` groups of neighbours, in another way for each `serial`."""
    if count <= 1:
        return [list(routes)]
    centres = np.array([problem.xy[route.points].mean(axis=0) for route in routes]).round(3)
    across = np.round([math.cos(GOLDEN_ANGLE * serial), math.sin(GOLDEN_ANGLE * serial)], 3)
    place_m = (centres * across).sum(axis=1).round(3)
    border, free = _borders(problem, routes), np.ones(len(routes), dtype=bool)
    groups = []
    for left in range(count, 0, -1):
        size, members = round(free.sum() / left), [int(np.where(free, place_m, np.inf).argmin())]
        apart_km = np.hypot(*(centres - centres[members[0]]).T).round(3) / 1000
        free[members[0]] = False
        while len(members) < size:
            # The distance only decides between flights that share no border with the group.
            pull = border[members].sum(axis=0) - np.minimum(apart_km / 100, 0.9)
            members.append(int(np.where(free, pull, -np.inf).argmax()))
            free[members[-1]] = False
        groups.append([routes[k] for k in members])
    return groups


def with_neighbours(
    problem: Problem, routes: Sequence[Route], number: int, count: int
) -> list[int]:
    """The indices of one route and its closest neighbours by border, `count` in all."""
    border, members = _borders(problem, routes), [number]
    while len(members) < min(count, len(routes)):
        pull = border[members].sum(axis=0) + 2 * border[number]
        pull[members] = -1
        members.append(int(pull.argmax()))
    return members


def gaps_m(problem: Problem, points: np.ndarray, routes: Sequence[Route]) -> np.ndarray:
    """Roughly how near each route comes to some points."""
    sample = problem.xy[points[:: len(points) // 24 + 1], None]
    squares = [((problem.xy[route.points] - sample) ** 2).sum(axis=2).min() for route in routes]
    return np.sqrt(squares).round(3)


def _borders(problem: Problem, routes: Sequence[Route]) -> np.ndarray:
    """A matrix of the border between each two routes, as the number of edges across it."""
    a, b = problem.edges_between([route.points for route in routes]).T
    border = np.zeros((len(routes), len(routes)), dtype=np.int32)
    np.add.at(border, (a, b), 1)
    return border + border.T
