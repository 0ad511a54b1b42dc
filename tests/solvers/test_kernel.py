"""The kernel's running totals against sums over whole tours."""

import cmath
import math
from collections import Counter
from itertools import pairwise

import numba
import numpy as np
import pytest

from solvers.prune import drop_spare_points
from solvers.refine.kernel import moves
from solvers.refine.kernel.anneal import anneal
from solvers.refine.kernel.commit import commit
from solvers.refine.kernel.delta import delta_s
from solvers.refine.kernel.edit import mark, undo
from solvers.refine.kernel.measure import SOFT_STEPS
from solvers.refine.kernel.state import HOME, NODE, RULES
from solvers.refine.tours import PointTables, Tours
from tests.sites import at, box, shape
from tests.solvers.problems import linked

K_OPT, BRIDGE, CHANGE_ENTRY = range(3)


@numba.njit(_nrt=False)
def attempt(state, kind, head, side, allowed_s):
    """Make one move and keep it if it is legal. Gives its cost, cuts and the tours touched."""
    nodes, rules, move = state.nodes, state.rules[0], state.move[0]
    if kind == CHANGE_ENTRY:
        mark(nodes, move, head)
        made = True
    else:
        tail = nodes[head].link[side]
        made = moves.sequential_k_opt(nodes, rules, move, tail, head, moves.MAX_DEPTH, allowed_s)
    if made and kind == BRIDGE:
        broken = delta_s(state) == math.inf
        made = broken and moves.double_bridge(nodes, rules, move, move.edits, allowed_s)
    change_s, cuts, tours = delta_s(state) if made else math.inf, (move.edits + 1) // 2, move.tours
    if change_s < allowed_s and commit(state):
        return change_s, cuts, tours
    undo(nodes, move, 0, 0, 0.0)
    return math.inf, 0, 0


def recomputed(tours):
    """From the links and positions alone."""
    state, rules, total_s, seen = tours.state, tours.state.rules[0], 0.0, []
    nodes = state.nodes
    for tour in state.tours:
        walk = [int(tour["first"])]
        while (node := int(nodes["link"][walk[-1], 1])) not in (HOME, walk[0]):
            walk.append(node)
        seen += walk
        walk += walk[:1] * bool(rules["closed"])
        steps = np.diff(nodes["x"][walk] + 1j * nodes["y"][walk])
        angles = [abs(cmath.phase(b / a)) / (math.pi / 2) for a, b in pairwise(steps)]
        turns = [max(1, angle) for angle in angles if angle > 1e-4]
        seconds = abs(steps) @ np.maximum(nodes["pace"][walk[1:]], nodes["pace"][walk[:-1]])
        seconds += rules["turn_unit_s"] * sum(turns)
        seconds += state.entry_s[tour["row"], [walk[0], walk[-1]], [0, 1]].sum()
        over_s = max(seconds - tour["limit_s"], 0)
        over_s += max(len(turns) - tour["limit_corners"], 0) * rules["step_s"]
        total_s += seconds + rules["corner_s"] * len(turns)
        total_s += rules["weight"] * over_s * (1 + over_s / (SOFT_STEPS * rules["step_s"]))
    assert sorted(seen) == list(range(len(nodes)))
    return total_s


def tours_of(closed, turn_s):
    problem, routes = linked(
        areas=[shape(box(0, 0, 360, 300), [box(130, 100, 200, 160)]), shape(box(420, 0, 540, 90))],
        homes=[{"name": "a", "at": at(-20, 40)}, {"name": "b", "at": at(380, 280)}],
        slow_zones=[shape(box(0, 200, 150, 300), speed_mps=3)],
        aircraft={"flight_min": 8, "turn_s": turn_s, "max_waypoints": 34},
        survey={"closed_loops": closed},
    )
    tours = Tours(PointTables(problem), drop_spare_points(problem, routes), seed=1)
    tours.state.rules["weight"] = 0.05
    return tours


@pytest.mark.parametrize(("closed", "turn_s"), [(True, 3), (False, 3), (True, 0)])
def test_every_kind_of_move_is_priced_as_a_full_recomputation_would(closed, turn_s):
    tours, rng, made = tours_of(closed, turn_s), np.random.default_rng(0), Counter()
    before_s = recomputed(tours)
    for _ in range(15_000):
        kind = int(rng.choice(3, p=[0.15, 0.84, 0.01] if closed else [0.2, 0.8, 0]))
        head, side = int(rng.integers(len(tours.point))), int(rng.integers(2))
        if not closed and rng.random() < 0.3:
            head, side = int(rng.choice(tours.state.tours["first"])), 0
        change_s, cuts, touched = attempt(tours.state, kind, head, side, rng.uniform(2, 25))
        if change_s < math.inf:
            after_s = recomputed(tours)
            assert change_s == pytest.approx(after_s - before_s, abs=0.06)  # its rounded angles
            before_s = after_s
            made[kind, min(cuts, 4) * (kind == K_OPT), touched > 1] += 1
    assert recomputed(tours) == before_s
    expected = {(K_OPT, 2, False), (K_OPT, 3, False), (K_OPT, 3, True)}
    assert made[K_OPT, 4, False] + made[K_OPT, 4, True] > 0
    expected |= {(BRIDGE, 0, False), (BRIDGE, 0, True)}
    expected |= {(CHANGE_ENTRY, 0, False)} if closed else {(K_OPT, 2, True)}
    assert set(made) >= expected


@pytest.mark.parametrize("closed", [True, False])
def test_a_hot_search_keeps_every_node_and_crosses_no_wall(closed):
    tours = tours_of(closed, 3)
    anneal(tours.state, 10, 5000, 40.0)
    recomputed(tours)
    for visit in (visit for route in tours.result(best=False) for visit in route.visits):
        assert all(map(tours.problem.costs.in_sight, visit, visit[1:]))


@numba.njit(_nrt=False)
def walk_along(nodes, rules):
    return moves._node_along(nodes, rules[0], 0)


def test_a_walk_to_a_corner_ends_on_a_loop_that_has_none():
    nodes, rules = np.zeros(2, NODE), np.zeros(1, RULES)
    nodes["link"], rules["random"] = [(1, 1), (0, 0)], 1
    assert {walk_along(nodes, rules) for _ in range(20)} == {0, 1}
