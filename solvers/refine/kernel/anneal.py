"""The kernel's main loop: propose a move, accept or undo it, and adapt the penalty."""

import math

from solvers.refine.kernel.commit import commit
from solvers.refine.kernel.delta import delta_s
from solvers.refine.kernel.edit import mark, undo
from solvers.refine.kernel.measure import excess_s, penalty_s, renumber, turn_factor_at
from solvers.refine.kernel.moves import MAX_DEPTH, double_bridge, sequential_k_opt
from solvers.refine.kernel.rng import random_below, uniform
from solvers.refine.kernel.state import Array, KernelState, Record, compiled, entry_point

END_SHARE = 0.03  # the share of moves that begin at an end of a tour
ENTRY_SHARE = 0.005  # and the share that only change where a closed tour is entered
BRIDGES_TRIED = 4
CORNER_TRIES = 4
ENTRY_GAIN_STEPS = 0.3  # what a move may gain by offering a better entry
MOST_WEIGHT = 20.0
SHIFT_RATE = 0.005  # each sweep lowers a tour's soft limit by this share of its excess
FINISHING_SHIFT_RATE = 0.03
MOST_SHIFT_STEPS = 15


@entry_point
def anneal(state: KernelState, sweeps: int, moves: int, temperature_s: float) -> None:
    """Anneal the tours in place at one temperature, for `sweeps` times `moves` moves.

    The running totals are worked out first, so with no sweeps this only measures the tours.
    """
    nodes, rules = state.nodes, state.rules[0]
    for a in range(len(nodes)):
        node = nodes[a]
        node.turn = node.new_turn = turn_factor_at(nodes, rules, node.link[0], a, node.link[1])
    for number in range(len(state.tours)):
        renumber(state, number, state.tours[number].first)
    for _ in range(sweeps):
        for _ in range(moves):
            # The Metropolis rule, drawn before the move so that a hopeless one can end early.
            allowed_s = -temperature_s * math.log(uniform(rules))
            if not (propose(state, allowed_s) < allowed_s and commit(state)):
                undo(nodes, state.move[0], 0, 0, 0.0)
        _end_sweep(state)


@compiled
def propose(state: KernelState, allowed_s: float) -> float:
    """Make a random move and return its change in cost. Infinite if it fails or is hopeless."""
    nodes, rules, move = state.nodes, state.rules[0], state.move[0]
    kind = uniform(rules)
    if kind < ENTRY_SHARE and rules.closed:
        mark(nodes, move, random_below(rules, len(nodes)))  # offers it as the tour's entry
        return delta_s(state)
    head = _pick_node(nodes, state.tours, rules, kind < END_SHARE)
    tail = nodes[head].link[random_below(rules, 2)]
    local_s = allowed_s + _hidden_gain_s(rules, state.tours[nodes[head].tour])
    if not sequential_k_opt(nodes, rules, move, tail, head, MAX_DEPTH, local_s):
        return math.inf
    change_s = delta_s(state)
    edits, marks, first_s = move.edits, move.marks, move.local_s
    for _ in range(BRIDGES_TRIED):
        if change_s < math.inf:
            break
        undo(nodes, move, edits, marks, first_s)
        if double_bridge(nodes, rules, move, edits, local_s):
            change_s = delta_s(state)
    return change_s


@compiled
def _pick_node(nodes: Array, tours: Array, rules: Record, at_end: bool) -> int:
    """A random node to begin a move at: mostly a corner, as little is gained within a lane."""
    if at_end:
        tour = tours[random_below(rules, len(tours))]
        return tour.first if random_below(rules, 2) else tour.last
    for _ in range(CORNER_TRIES):
        a = random_below(rules, len(nodes))
        if nodes[a].turn > 0:
            break
    return a


@compiled
def _hidden_gain_s(rules: Record, tour: Record) -> float:
    """A random guess at a move's gain beyond legs and turns: a better entry, less excess."""
    relief_s = penalty_s(rules, tour, tour.seconds, tour.corners)
    most_s = 3 * rules.step_s + (8 * rules.turn_unit_s if rules.finishing else 0.0)
    return uniform(rules) ** 2 * (ENTRY_GAIN_STEPS * rules.step_s + min(relief_s, most_s))


@compiled
def _end_sweep(state: KernelState) -> None:
    """Adapt the penalty to the excess, and record the state if it is the best feasible one."""
    rules, cost_s, over_s = state.rules[0], 0.0, 0.0
    for number in range(len(state.tours)):
        tour = state.tours[number]
        cost_s += tour.seconds + tour.corners * rules.corner_s
        over_s += excess_s(rules, tour, tour.seconds, tour.corners)
        if rules.closed:  # an open flight sheds load at its ends unaided
            _shift_limit(rules, tour)
    if rules.finishing:
        rules.weight *= 1.02 if over_s > 0 else 0.99
    rules.weight = min(max(rules.weight, rules.least_weight), MOST_WEIGHT)
    if over_s == 0 and cost_s < rules.best_s - 1e-6:
        rules.best_s = cost_s
        for a in range(len(state.nodes)):
            state.best_links[a] = state.nodes[a].link[1]
        for number in range(len(state.tours)):
            state.tours[number].best_first = state.tours[number].first


@compiled
def _shift_limit(rules: Record, tour: Record) -> None:
    """Lower the soft limit of a tour that stays overloaded, and raise it back afterwards."""
    rate = FINISHING_SHIFT_RATE if rules.finishing else SHIFT_RATE
    shift_s = tour.shift_s + rate * (tour.seconds - tour.corners * rules.order_s - tour.limit_s)
    tour.shift_s = min(max(shift_s, 0.0), MOST_SHIFT_STEPS * rules.step_s)
