"""The path graph: which tile loops touch, and how far each is from home."""

from collections import defaultdict
from collections.abc import Iterable, Sequence

import numpy as np

from solvers.loops import best_joint, splice
from solvers.problem import Loop, Problem


class PathGraph:
    def __init__(self, problem: Problem, loops: Sequence[Loop]) -> None:
        self.problem, self.loops = problem, list(loops)
        self.neighbours = touching(problem, loops)
        columns = [problem.nearest_s(loop) for loop in loops]
        self.transit_s = np.array(columns).reshape(len(loops), len(problem.transit_s))
        # The paper's z, as a rank, so that ties have an order too.
        self.outward = np.argsort(self.transit_s.min(axis=1).round(6), kind="stable").tolist()
        self.rank = np.argsort(self.outward).tolist()

    def attach(self, loop: Loop, tile: int) -> Loop | None:
        """A loop with a tile's joined into it, if they touch."""
        joint = best_joint(self.problem, loop, self.loops[tile])
        return splice(loop, self.loops[tile], joint) if joint else None


def touching(problem: Problem, loops: Sequence[Iterable[int]]) -> dict[int, list[int]]:
    """For each loop, those that a short legal leg reaches from it."""
    owner = np.full(len(problem.xy), -1)
    for number, loop in enumerate(loops):
        owner[list(loop)] = number
    pairs = owner[problem.edges]
    pairs = pairs[(pairs.min(axis=1) >= 0) & (pairs[:, 0] != pairs[:, 1])]
    neighbours = defaultdict(list)
    for a, b in np.unique(np.sort(pairs, axis=1), axis=0).tolist():
        neighbours[a].append(b)
        neighbours[b].append(a)
    return neighbours


def absorb_scraps(problem: Problem, loops: Sequence[Loop], scrap_points: int) -> list[Loop]:
    """Join each tiny loop to its cheapest neighbour, so that linking does not strand it."""
    loops, neighbours = list(loops), touching(problem, loops)
    host = list(range(len(loops)))

    def root(tile: int) -> int:
        while host[tile] != tile:
            tile = host[tile]
        return tile

    for tile in sorted(neighbours, key=lambda tile: (len(loops[tile]), tile)):
        if len(loops[tile]) > scrap_points:
            continue
        others = sorted({root(other) for other in neighbours[tile]} - {tile})
        joints = [(best_joint(problem, loops[other], loops[tile]), other) for other in others]
        if options := [(joint, other) for joint, other in joints if joint]:
            joint, other = min(options)
            loops[other], host[tile] = splice(loops[other], loops[tile], joint), other
    return [loop for tile, loop in enumerate(loops) if host[tile] == tile]
