import itertools
import random
from collections import Counter

import pytest

from solvers.link.forest import lightest_forest
from solvers.stopping import never
from tests.sites import box, shape
from tests.solvers.problems import assert_sound, linked

CAPACITY = (100.0, 30.0)


def path_graph(seed):
    """Six tiles in two rows, and two homes of which the second serves only some."""
    rng, weights = random.Random(seed), {}
    own = [(rng.randint(15, 45), rng.randint(4, 14)) for _ in range(6)]
    for tile, (seconds, waypoints) in enumerate(own):
        for home in (-1, -2)[: 1 + (rng.random() < 0.6)]:
            weights[home, tile] = (seconds + rng.randint(2, 30), waypoints + 4)
    for a, b in [(0, 1), (1, 2), (3, 4), (4, 5), (0, 3), (1, 4), (2, 5)]:
        weights[a, b], weights[b, a] = own[b], own[a]
    return weights


def rank(weights, arcs):
    """Trees and seconds, or None if the arcs are no forest within the capacity."""
    parent_of, loads = {child: parent for parent, child in arcs}, [Counter(), Counter()]
    for arc in arcs:
        root = arc[1]
        for _ in arcs:
            root = root if parent_of[root] < 0 else parent_of[root]
        if parent_of[root] >= 0 or (parent_of[root], arc[1]) not in weights:
            return None
        for load, weight in zip(loads, weights[arc], strict=True):
            load[root] += weight
    if any(max(load.values()) > most for load, most in zip(loads, CAPACITY, strict=True)):
        return None
    return len(loads[0]), loads[0].total()


@pytest.mark.parametrize("seed", range(12))
def test_the_milp_matches_brute_force(seed):
    weights = path_graph(seed)
    choices = [[arc for arc in weights if arc[1] == tile] for tile in range(6)]
    best = min(filter(None, (rank(weights, arcs) for arcs in itertools.product(*choices))))
    forest = lightest_forest(weights, CAPACITY, [(-1, tile) for tile in range(6)], 1000, never)
    assert rank(weights, forest.arcs) == best
    assert forest.proven


def test_milp_linking_is_sound_and_no_worse_than_bfs():
    site = {"areas": [shape(box(0, 0, 480, 420))], "aircraft": {"flight_min": 9}}
    tiles = {"tile_min": 6, "tile_size": 16, "tile_max": 20}
    problem, bfs = linked(**site, solver=tiles)
    problem, milp = linked(**site, solver=tiles | {"link": "milp"})
    assert_sound(problem, milp)
    assert len(bfs) > 2
    assert problem.objective_s(milp) <= problem.objective_s(bfs)
