"""MILP linking: regroup the tiles of the BFS flights into fewer and shorter ones."""

from collections.abc import Iterator, Sequence

import networkx as nx
import numpy as np

from solvers.link.bfs import LinkedFlight, link_bfs
from solvers.link.forest import Arc, Weight, lightest_forest
from solvers.link.path_graph import PathGraph
from solvers.loops import cheapest_join, splice
from solvers.problem import Loop, Problem
from solvers.routes import best_route_for_loops
from solvers.stopping import StopCheck

NODE_LIMIT = 300  # of branch and bound, shared between the windows
WINDOW_TILES = 90  # a larger site is linked in windows of neighbouring flights
ATTEMPTS = 2
LEAST_WEIGHT = 0.01

Linking = list[LinkedFlight]


def link_milp(graph: PathGraph, start: Linking, stop: StopCheck) -> tuple[Linking, bool]:
    """Relink tiles by MILP, into flights no worse than those of the start.

    Also returns whether it is proven that no fewer flights can link these tiles.
    """
    windows = list(_windows(graph, start))
    flights, proven = [], len(windows) == 1
    for window in windows:
        linked, fewest = _relink(graph, window, NODE_LIMIT // len(windows), stop)
        flights += linked
        proven &= fewest
    return flights, proven


def _windows(graph: PathGraph, flights: Linking) -> Iterator[Linking]:
    """Divide flights into groups of neighbours, each with few enough tiles for one MILP."""

    def centre(flight: LinkedFlight) -> complex:
        return complex(*graph.problem.xy[flight.route.points].mean(axis=0).round(3))

    left = list(flights)
    while left:
        seed = centre(left[0])
        left.sort(key=lambda flight: abs(centre(flight) - seed))
        tiles = np.cumsum([len(flight.tiles) for flight in left])
        count = max(1, int((tiles <= WINDOW_TILES).sum()))
        yield left[:count]
        left = left[count:]


def _relink(graph: PathGraph, start: Linking, nodes: int, stop: StopCheck) -> tuple[Linking, bool]:
    """Relink one window of flights, and say whether their number is proven the least."""
    problem, best, fewest = graph.problem, start, 1
    if len(start) == 1:
        return start, True
    weights = _weigh(graph, sorted(tile for flight in start for tile in flight.tiles))
    capacity = (problem.limits.flight_s, float(problem.limits.waypoints))
    for attempt in range(ATTEMPTS):
        if stop():
            break
        usable = _capped(weights, capacity)
        forest = lightest_forest(usable, capacity, _arcs_of(best, usable, capacity), nodes, stop)
        if attempt == 0 and forest.proven:
            fewest = forest.trees
        flights = [_assemble(graph, tiles) for tiles in _trees(forest.arcs)]
        costs = [problem.costs.price(flight.route) for flight in flights]
        best = min(best, _repair(graph, flights), key=lambda found: _rank(problem, found))
        if all(map(problem.fits, costs)):
            break
        # Weights add up only roughly, since a join uses up edges. Leave room for the error.
        seconds = max((cost.seconds for cost in costs if cost.seconds < np.inf), default=0)
        over_s = max(0, seconds - problem.limits.flight_s)
        over_waypoints = max(0, max(cost.waypoints for cost in costs) - problem.limits.waypoints)
        capacity = (capacity[0] - over_s, capacity[1] - over_waypoints)
    return best, len(best) <= fewest


def _rank(problem: Problem, flights: Sequence[LinkedFlight]) -> tuple[int, float]:
    """The key by which linkings are compared: fewer flights first, then less time."""
    return len(flights), problem.objective_s(flight.route for flight in flights)


def _corners(problem: Problem, loop: Loop) -> int:
    """The number of points at which a loop turns."""
    at = [problem.graph.at[point] for point in [loop[-1], *loop, loop[0]]]
    return sum(factor > 0 for factor in map(problem.turns.factor, at, at[1:], at[2:]))


def _weigh(graph: PathGraph, tiles: list[int]) -> dict[Arc, Weight]:
    """The MILP's arcs, each with the seconds and waypoints that its child tile adds.

    From a home, that is the tile's loop and the transit both ways (the paper's 2 z + b). From a
    neighbouring tile, it is the loop and the join.
    """
    problem, weights = graph.problem, {}
    for tile in tiles:
        loop, transit_s = graph.loops[tile], graph.transit_s[tile]
        alone = problem.costs.price(best_route_for_loops(problem, [loop]))
        survey_s = alone.seconds - 2 * transit_s.min()
        for home in np.flatnonzero(np.isfinite(transit_s)).tolist():
            weights[-1 - home, tile] = (survey_s + 2 * transit_s[home], float(alone.waypoints))
        for parent in set(graph.touching[tile]).intersection(tiles):
            if loop_join := cheapest_join(problem, graph.loops[parent], loop):
                both = splice(graph.loops[parent], loop, loop_join)
                corners = _corners(problem, both) - _corners(problem, graph.loops[parent])
                added_s = survey_s + problem.turns.unit_s + loop_join.seconds
                weights[parent, tile] = (added_s, float(corners))
    return {
        arc: (max(round(seconds, 2), LEAST_WEIGHT), max(waypoints, LEAST_WEIGHT))
        for arc, (seconds, waypoints) in sorted(weights.items())
    }


def _capped(weights: dict[Arc, Weight], capacity: Weight) -> dict[Arc, Weight]:
    """The weights cut down to the capacity, since every tile is known to fit alone."""
    return {
        arc: (min(seconds, capacity[0]), min(waypoints, capacity[1]))
        for arc, (seconds, waypoints) in weights.items()
    }


def _arcs_of(flights: Linking, weights: dict[Arc, Weight], capacity: Weight) -> list[Arc]:
    """The flights as trees, to start the MILP from. One too heavy by estimate is split."""
    arcs = []
    for flight in flights:
        left, home = set(flight.tiles), -1 - flight.route.home
        inside = [arc for arc in weights if arc[1] in left]
        while left:
            roots = [(home, tile) for tile in sorted(left)]
            arc: Arc | None = min(roots, key=lambda root: _transit_share(weights, root, inside))
            tree, room = set(), np.array(capacity)
            while arc:
                arcs.append(arc)
                tree.add(arc[1])
                left.remove(arc[1])
                room -= weights[arc]
                outward = [arc for arc in inside if arc[0] in tree and arc[1] in left]
                fitting = [arc for arc in outward if (weights[arc] <= room).all()]
                arc = min(fitting, key=weights.__getitem__, default=None)
    return arcs


def _transit_share(weights: dict[Arc, Weight], root: Arc, arcs: list[Arc]) -> float:
    """How much more a tile costs as the root of a tree than on its cheapest arc."""
    return weights[root][0] - min(weights[arc][0] for arc in arcs if arc[1] == root[1])


def _trees(arcs: list[Arc]) -> list[list[int]]:
    """The tiles of each tree, parents before children."""
    forest: nx.DiGraph[int] = nx.DiGraph(arcs)
    return [list(nx.bfs_tree(forest, root)) for parent, root in arcs if parent < 0]


def _assemble(graph: PathGraph, tiles: list[int]) -> LinkedFlight:
    """Join the loops of a tree's tiles, given parents first, into one flight."""
    loop = graph.loops[tiles[0]]
    for tile in tiles[1:]:
        longer = graph.attach(loop, tile)
        assert longer, "a tile touches its parent"
        loop = longer
    return LinkedFlight(tiles, best_route_for_loops(graph.problem, [loop]))


def _repair(graph: PathGraph, flights: Linking) -> Linking:
    """The flights, with the tiles of the infeasible ones linked again by breadth-first search."""
    broken = [flight for flight in flights if not graph.problem.is_feasible(flight.route)]
    whole = [flight for flight in flights if flight not in broken]
    return whole + link_bfs(graph, (tile for flight in broken for tile in flight.tiles))
