"""BFS linking: start at the farthest free tile, and grow homeward while the battery lasts."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

import networkx as nx

from solvers.link.path_graph import PathGraph
from solvers.problem import Route
from solvers.routes import best_route_for_loops
from solvers.stopping import StopCheck, never, raise_if_stopped


class Linked(NamedTuple):
    tiles: list[int]
    route: Route


def link_bfs(graph: PathGraph, tiles: Iterable[int], stop: StopCheck = never) -> list[Linked]:
    free, flights = set(tiles), []
    for seed in sorted(free, key=lambda tile: -graph.rank[tile]):
        if seed in free:
            raise_if_stopped(stop)
            flights.append(grow(graph, seed, free))
    return flights


def grow(graph: PathGraph, seed: int, free: set[int]) -> Linked:
    """One flight, breadth-first over free neighbours. It takes its tiles out of `free`."""
    problem, loop, tiles = graph.problem, graph.loops[seed], [seed]
    route = best_route_for_loops(problem, [loop])
    free.remove(seed)

    def free_neighbours(tile: int) -> Iterator[int]:
        # A generator, so that this is asked only after the tile has been taken or refused.
        if tile not in free:
            yield from sorted(free.intersection(graph.touching[tile]), key=lambda t: -graph.rank[t])

    for _, tile in nx.generic_bfs_edges(graph.touching, seed, neighbors=free_neighbours):
        longer = graph.attach(loop, tile)
        if longer and problem.is_feasible(candidate := best_route_for_loops(problem, [longer])):
            loop, route = longer, candidate
            free.remove(tile)
            tiles.append(tile)
    return Linked(tiles, route)
