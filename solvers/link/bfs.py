"""Linking by breadth-first search: each flight grows from the farthest free tile."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

import networkx as nx

from solvers.link.path_graph import PathGraph
from solvers.problem import Route
from solvers.routes import best_route_for_loops
from solvers.stopping import StopCheck, never, raise_if_stopped


class LinkedFlight(NamedTuple):
    """One flight made by linking: the tiles that it covers, and its route through them."""

    tiles: list[int]
    route: Route


def link_bfs(graph: PathGraph, tiles: Iterable[int], stop: StopCheck = never) -> list[LinkedFlight]:
    """Link tiles into feasible flights greedily, beginning with the farthest from a home."""
    free, flights = set(tiles), []
    for seed in sorted(free, key=lambda tile: -graph.rank[tile]):
        if seed in free:
            raise_if_stopped(stop)
            flights.append(_grow_flight(graph, seed, free))
    return flights


def _grow_flight(graph: PathGraph, seed: int, free: set[int]) -> LinkedFlight:
    """Grow one flight breadth-first from a seed tile, taking the tiles that fit out of `free`."""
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
    return LinkedFlight(tiles, route)
