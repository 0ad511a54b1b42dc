"""The annealing loop."""

import math

from solvers.refine.kernel.chance import below, uniform
from solvers.refine.kernel.commit import commit
from solvers.refine.kernel.edit import undo
from solvers.refine.kernel.measure import excess_s, penalty_s, renumber, turn_at
from solvers.refine.kernel.moves import MAX_DEPTH, bridge, exchange, reenter
from solvers.refine.kernel.state import Array, Record, Search, compiled, entry_point
from solvers.refine.kernel.trace import price

END_SHARE = 0.03  # of the moves, which begin at an end of a tour
REENTER_SHARE = 0.005
BRIDGES_TRIED = 4
CORNER_TRIES = 3
ENTRY_GAIN_STEPS = 0.3
MOST_WEIGHT = 20.0
SHIFT_RATE = 0.005  # of a tour's time over its limit, in each sweep
FINISHING_SHIFT_RATE = 0.03
MOST_SHIFT_STEPS = 15


@entry_point
def anneal(search: Search, sweeps: int, moves: int, temperature_s: float) -> None:
    """Measure the tours as they are linked, then try so many sweeps of so many moves."""
    nodes, rules = search.nodes, search.rules[0]
    for a in range(len(nodes)):
        node = nodes[a]
        node.turn = node.new_turn = turn_at(nodes, rules, node.link[0], a, node.link[1])
    for number in range(len(search.tours)):
        renumber(search, number, search.tours[number].first)
    for _ in range(sweeps):
        for _ in range(moves):
            allowed_s = -temperature_s * math.log(uniform(rules))
            if not (propose(search, allowed_s) < allowed_s and commit(search)):
                undo(nodes, search.move[0], 0, 0, 0.0)
        _review(search)


@compiled
def propose(search: Search, allowed_s: float) -> float:
    """Make a random move and return its price, which is infinite if it is not worth finding."""
    nodes, rules, move = search.nodes, search.rules[0], search.move[0]
    kind = uniform(rules)
    if kind < REENTER_SHARE and rules.closed:
        reenter(nodes, move, below(rules, len(nodes)))
        return price(search)
    head = _pick(nodes, search.tours, rules, kind < END_SHARE)
    tail = nodes[head].link[below(rules, 2)]
    local_s = allowed_s + _hidden_gain_s(rules, search.tours[nodes[head].tour])
    if not exchange(nodes, rules, move, tail, head, MAX_DEPTH, local_s):
        return math.inf
    change_s = price(search)
    edits, marks, first_s = move.edits, move.marks, move.local_s
    for _ in range(BRIDGES_TRIED):
        if change_s < math.inf:
            break
        undo(nodes, move, edits, marks, first_s)
        if bridge(nodes, rules, move, edits, local_s):
            change_s = price(search)
    return change_s


@compiled
def _pick(nodes: Array, tours: Array, rules: Record, at_end: bool) -> int:
    """Mostly a corner, since little is gained in the middle of a lane."""
    if at_end:
        tour = tours[below(rules, len(tours))]
        return tour.first if below(rules, 2) else tour.last
    a = below(rules, len(nodes))
    for _ in range(CORNER_TRIES):
        if nodes[a].turn > 0:
            break
        a = below(rules, len(nodes))
    return a


@compiled
def _hidden_gain_s(rules: Record, tour: Record) -> float:
    """What a move may gain beyond its legs and turns: a better entry, or less excess."""
    relief_s = penalty_s(rules, tour, tour.seconds, tour.corners)
    most_s = 3 * rules.step_s + (8 * rules.turn_unit_s if rules.finishing else 0.0)
    return uniform(rules) ** 2 * (ENTRY_GAIN_STEPS * rules.step_s + min(relief_s, most_s))


@compiled
def _review(search: Search) -> None:
    """Remember the best state within the limits, and steer the penalty by whether this is one."""
    rules, cost_s, over_s = search.rules[0], 0.0, 0.0
    for number in range(len(search.tours)):
        tour = search.tours[number]
        cost_s += tour.seconds + tour.corners * rules.tidy_s
        over_s += excess_s(rules, tour, tour.seconds, tour.corners)
        if rules.closed:  # an open flight sheds load at its ends unaided
            _shift_limit(rules, tour)
    if rules.finishing:
        rules.weight *= 1.02 if over_s > 0 else 0.99
    rules.weight = min(max(rules.weight, rules.least_weight), MOST_WEIGHT)
    if over_s == 0 and cost_s < rules.best_s - 1e-6:
        rules.best_s = cost_s
        for a in range(len(search.nodes)):
            search.best_links[a] = search.nodes[a].link[1]
        for number in range(len(search.tours)):
            search.tours[number].best_first = search.tours[number].first


@compiled
def _shift_limit(rules: Record, tour: Record) -> None:
    """A tour that stays over its limit is charged from lower down, until it sheds its load."""
    rate = FINISHING_SHIFT_RATE if rules.finishing else SHIFT_RATE
    shift_s = tour.shift_s + rate * (tour.seconds - tour.limit_s)
    tour.shift_s = min(max(shift_s, 0.0), MOST_SHIFT_STEPS * rules.step_s)
