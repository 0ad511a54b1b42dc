"""Operations on loops of points: joining two into one, closing a path, and splitting one in two."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from solvers.problem import Loop, Problem, Visit


class LoopJoin(NamedTuple):
    """A way to join two loops (subtour patching), and the seconds that it adds.

    The joined loop leaves loop a at index i for index j of loop b, goes round b, and comes back.
    With a step of 0, both points are flown again on the way back. With 1 or -1, b is flown in that
    direction, and one edge of each loop gives way to two edges between them.
    """

    seconds: float
    i: int
    j: int
    step: int


def path_seconds(problem: Problem, points: Sequence[int]) -> float:
    """Estimate the time to fly along some points, from lengths and turns but not terrain."""
    at = [problem.graph.at[point] for point in points]
    length_m = sum(abs(b - a) for a, b in pairwise(at))
    turns = sum(map(problem.turns.factor, at, at[1:], at[2:]))
    return length_m / float(problem.speed_mps[points[0]]) + turns * problem.turns.unit_s


def as_visit(loop: Loop, start: int = 0) -> Visit:
    """A loop as a closed visit, which begins and ends at the given index."""
    return (*loop[start:], *loop[: start + 1]) if len(loop) > 1 else tuple(loop)


def as_loop(problem: Problem, visit: Sequence[int]) -> Loop | None:
    """A visit as a loop, with a path back to its start if it is open. None if there is none."""
    if visit[0] == visit[-1]:
        return list(visit[:-1] or visit)
    back = legal_path(problem, visit[-1], visit[0])
    return None if back is None else [*visit, *back[1:-1]]


def legal_path(problem: Problem, source: int, target: int) -> list[int] | None:
    """A path of legal survey legs between two points of a piece. None if there is none.

    It is the shortest path in the graph, straightened by string pulling.
    """
    in_sight = problem.costs.in_sight
    if in_sight(source, target):
        return [source, target]
    path = problem.graph.path(source, target)
    if path is None:
        return None
    pulled = [source]
    for point, following in pairwise(path[1:]):
        if not in_sight(pulled[-1], following):
            pulled.append(point)
    return [*pulled, target]


def with_legal_legs(problem: Problem, points: Sequence[int]) -> list[int] | None:
    """A path through the points, with a detour wherever a straight leg is not legal.

    None if some point cannot be reached from the one before.
    """
    path = list(points[:1])
    for a, b in pairwise(points):
        way = [a, b] if b in problem.graph.neighbours(a) else legal_path(problem, a, b)
        if way is None:
            return None
        path += way[1:]
    return path


def cheapest_join(problem: Problem, a: Loop, b: Loop) -> LoopJoin | None:
    """The cheapest way to join two loops that touch. None if they do not touch."""
    return min(_joins(problem, a, b), default=None)


def _joins(problem: Problem, a: Loop, b: Loop) -> Iterator[LoopJoin]:
    """Every way to join two loops along a short leg. Parallel edges add no length."""
    near, points_of_a = problem.graph.neighbours, set(a)
    touching: dict[int, list[int]] = defaultdict(list)
    for j, q in enumerate(b):
        for p in points_of_a.intersection(near(q)):
            touching[p].append(j)

    def cost(*points: int) -> float:
        return path_seconds(problem, points)

    n, m = len(a), len(b)
    for i, p in enumerate(a):
        if p not in touching:
            continue
        p0, p1, p2 = a[i - 1], a[(i + 1) % n], a[(i + 2) % n]
        for j in touching[p]:
            q, crossed = b[j], False
            for step in (1, -1) if n > 1 else ():
                k = (j - step) % m
                if k in touching.get(p1, ()):
                    after, before, crossed = b[(j + step) % m], b[(k - step) % m], True
                    added = cost(p0, p, q, after) + cost(before, b[k], p1, p2)
                    removed = cost(p0, p, p1, p2) + cost(before, b[k], q, after)
                    if m == 1:
                        added = cost(p0, p, q, p1, p2)
                    yield LoopJoin(round(added - removed, 6), i, j, step)
            if not crossed:
                added = cost(p0, p, q, b[(j + 1) % m]) + cost(b[j - 1], q, p, p1)
                removed = cost(p0, p, p1) + cost(b[j - 1], q, b[(j + 1) % m])
                yield LoopJoin(round(added - removed, 6), i, j, 0)


def splice(a: Loop, b: Loop, loop_join: LoopJoin, between: Sequence[int] = ()) -> Loop:
    """Join two loops as `loop_join` says, through the points `between` if they do not touch."""
    _, i, j, step = loop_join
    round_b = b[j:] + b[:j] if step >= 0 else b[j::-1] + b[:j:-1]
    if step == 0:
        round_b = [*between, *as_visit(round_b), *reversed(between)] + [a[i]] * (len(a) > 1)
    return a[: i + 1] + round_b + a[i + 1 :]


def join(problem: Problem, a: Loop, b: Loop) -> Loop | None:
    """Join two loops of one piece, whether they touch or not. None if no path connects them."""
    if loop_join := cheapest_join(problem, a, b):
        return splice(a, b, loop_join)
    apart_m2 = ((problem.xy[a, None] - problem.xy[b]) ** 2).sum(axis=2).round(3)
    i, j = divmod(int(apart_m2.argmin()), len(b))  # the two points that are nearest each other
    if a[i] == b[j]:
        return a[:i] + (b[j:] + b[:j]) * (len(b) > 1) + a[i : len(a) - (len(a) == 1 < len(b))]
    way = legal_path(problem, a[i], b[j])
    return None if way is None else splice(a, b, LoopJoin(0, i, j, 0), way[1:-1])


def split_loop(problem: Problem, loop: Loop, share: float = 0.5) -> list[Loop]:
    """Split a loop in two at a narrow place, the first part with this share of the points.

    If that gives no shorter loops, each point becomes a loop by itself.
    """
    half = max(1, int(len(loop) * share))
    gap = problem.xy[loop] - problem.xy[np.roll(loop, -half)]
    start = int((gap**2).sum(axis=1).round(3).argmin())
    turned = loop[start:] + loop[:start]
    parts = []
    for arc in (turned[:half], turned[half:]):
        closed = as_loop(problem, arc)
        if closed is None or len(closed) >= len(loop):
            return [[point] for point in dict.fromkeys(loop)]
        parts.append(closed)
    return parts
