"""Delta evaluation: the exact change in cost of a move, without walking whole tours.

The changed tours are followed from one marked node to the next, and running totals give the cost of
the untouched runs between.
"""

import math

from solvers.refine.kernel.edit import linked, mark
from solvers.refine.kernel.measure import leg_s, tour_cost_s
from solvers.refine.kernel.state import HOME, MAX_TOURS, Array, KernelState, Record, compiled


@compiled
def delta_s(state: KernelState) -> float:
    """The current move's change in cost. Infinite if it has changed the number of tours."""
    nodes, rules, move = state.nodes, state.rules[0], state.move[0]
    if not _gather_tours(nodes, state.tours, move):
        return math.inf
    for k in range(move.marks):
        move.seen[k] = False
    change_s, followed = 0.0, 0
    for k in range(move.tours):
        start, tour = _unseen_start(nodes, rules, move, move.tour[k]), state.tours[move.tour[k]]
        if start < 0:
            return math.inf  # two tours became one
        followed += _follow(nodes, rules, move, state.entry_s[tour.row], k, start)
        change_s += tour_cost_s(rules, tour, move.seconds[k], move.corners[k])
        change_s -= tour_cost_s(rules, tour, tour.seconds, tour.corners)
    return change_s if followed == move.marks else math.inf  # else a loop was cut off


@compiled
def _gather_tours(nodes: Array, tours: Array, move: Record) -> bool:
    """List the tours that the move touches, and mark their ends so that no run wraps round."""
    move.tours = 0
    for m in range(move.marks):
        number, k = nodes[move.marked[m]].tour, 0
        while k < move.tours and move.tour[k] != number:
            k += 1
        if k == MAX_TOURS:
            return False
        if k == move.tours:
            move.tour[k] = number
            move.tours += 1
            mark(nodes, move, tours[number].first)
            mark(nodes, move, tours[number].last)
    return True


@compiled
def _unseen_start(nodes: Array, rules: Record, move: Record, number: int) -> int:
    """The marked node to follow a new tour from: the earliest in the old, to keep its home."""
    start, rank = -1, 2**31
    for m in range(move.marks):
        a = move.marked[m]
        if not move.seen[m] and (rules.closed or linked(nodes, a, HOME)):
            own = nodes[a].place if nodes[a].tour == number else 2**30
            if own < rank:
                start, rank = a, own
    return start


@compiled
def _follow(nodes: Array, rules: Record, move: Record, entry_s: Array, k: int, start: int) -> int:
    """Total the move's kth tour, entered where that is cheapest. Returns the marks on it."""
    here, side = start, 0 if nodes[start].link[1] == HOME else 1
    seconds, corners, marks, first, least_s = 0.0, 0, 0, start, math.inf
    while True:
        node = nodes[here]
        move.seen[node.mark] = True
        marks += 1
        seconds += node.new_turn * rules.turn_unit_s
        corners += node.new_turn > 0
        here_s = entry_s[here, 0] + entry_s[here, 1] - node.new_turn * rules.turn_unit_s
        if here_s < least_s:
            first, least_s = here, here_s
        after = node.link[side]
        if after == HOME:
            forward_s = entry_s[start, 0] + entry_s[here, 1]
            backward_s = entry_s[here, 0] + entry_s[start, 1]
            first, least_s = (start, forward_s) if forward_s <= backward_s else (here, backward_s)
            break
        if nodes[after].mark >= 0:
            seconds += leg_s(nodes, here, after)
            side = 1 if nodes[after].link[0] == here else 0
        else:
            after = _next_mark(nodes, move, node, side)
            a, b = (node, nodes[after]) if side == 1 else (nodes[after], node)
            seconds += b.before_s - a.before_s - a.turn * rules.turn_unit_s
            corners += b.corners_before - a.corners_before - (a.turn > 0)
        if after == start:
            break
        here = after
    move.first[k], move.seconds[k] = first, seconds + least_s
    move.corners[k] = corners - (nodes[first].new_turn > 0)
    return marks


@compiled
def _next_mark(nodes: Array, move: Record, node: Record, side: int) -> int:
    """The far end of the untouched run that leaves a node on one side."""
    found, nearest = -1, 2**31
    for m in range(move.marks):
        other = nodes[move.marked[m]]
        ahead = (other.place - node.place) * (2 * side - 1)
        if other.tour == node.tour and 0 < ahead < nearest:
            found, nearest = move.marked[m], ahead
    return found
