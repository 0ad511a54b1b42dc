"""The paper's path graph: which tile loops touch, and how far each is from a home."""

from collections.abc import Sequence

import networkx as nx
import numpy as np

from solvers.loops import cheapest_join, splice
from solvers.problem import Loop, Problem

TINY_LOOP_POINTS = 4


class PathGraph:
    """The tiles' loops, as linking sees them. A tile is known by its index in `loops`.

    Attributes:
        touching: A node for each tile, and an edge between each two whose loops touch.
        transit_s: (tiles, homes) the time from each home to the nearest point of each tile.
        rank: Each tile's place in order of distance from its nearest home. This is the paper's z,
            as a rank so that ties have an order too.
    """

    def __init__(self, problem: Problem, loops: Sequence[Loop]) -> None:
        self.problem, self.loops = problem, list(loops)
        self.touching = touch_graph(problem, loops)
        columns = [problem.nearest_s(loop) for loop in loops]
        self.transit_s = np.array(columns).reshape(len(loops), len(problem.transit_s))
        outward = np.argsort(self.transit_s.min(axis=1).round(6), kind="stable")
        self.rank = np.argsort(outward).tolist()

    def attach(self, loop: Loop, tile: int) -> Loop | None:
        """A loop with a tile's own loop joined into it. None if the two do not touch."""
        join = cheapest_join(self.problem, loop, self.loops[tile])
        return splice(loop, self.loops[tile], join) if join else None


def touch_graph(problem: Problem, loops: Sequence[Loop]) -> "nx.Graph[int]":
    """A node for each loop, and an edge between two loops if one of the problem's edges is."""
    graph: nx.Graph[int] = nx.empty_graph(len(loops))
    graph.add_edges_from(np.unique(problem.edges_between(loops), axis=0).tolist())
    return graph


def absorb_tiny_loops(problem: Problem, loops: Sequence[Loop]) -> list[Loop]:
    """Join each tiny loop to its cheapest neighbour, so that linking does not strand it."""
    graph, kept = touch_graph(problem, loops), dict(enumerate(loops))
    for tile in sorted(graph, key=lambda tile: (len(loops[tile]), tile)):
        if len(kept[tile]) > TINY_LOOP_POINTS:
            continue
        joins = [(cheapest_join(problem, kept[other], kept[tile]), other) for other in graph[tile]]
        if options := [(join, other) for join, other in joins if join]:
            join, other = min(options)
            kept[other] = splice(kept[other], kept.pop(tile), join)
            nx.contracted_nodes(graph, other, tile, self_loops=False, copy=False)
    return list(kept.values())
