"""The steps that moves are made of: cutting a link, tying one, and undoing both.

Each keeps `move.local_s`, the move's change in legs and turns, up to date.
"""

from solvers.refine.kernel.measure import leg_s, turn_cost_s, turn_factor_at
from solvers.refine.kernel.state import HOME, LOOSE, Array, Record, compiled


@compiled
def mark(nodes: Array, move: Record, a: int) -> None:
    """Add a node to those that the current move has touched."""
    if nodes[a].mark < 0:
        nodes[a].mark = move.marks
        move.marked[move.marks] = a
        move.marks += 1


@compiled
def other_link(node: Record, known: int) -> int:
    """Of the two nodes that a node is linked to, the one that is not `known`."""
    return node.link[1] if node.link[0] == known else node.link[0]


@compiled
def linked(nodes: Array, a: int, b: int) -> bool:
    """Whether two nodes are linked now, with the current move's edits."""
    return nodes[a].link[0] == b or nodes[a].link[1] == b


@compiled
def were_linked(p: Record, q: Record) -> bool:
    """Whether two nodes were linked before the current move, but for a tour's closing link."""
    return p.tour == q.tour and abs(p.place - q.place) == 1


@compiled
def cut(nodes: Array, rules: Record, move: Record, a: int, b: int) -> None:
    """Remove the link between two nodes, leaving a loose end at each."""
    move.local_s -= leg_s(nodes, a, b)
    _cut_end(nodes, rules, move, a, b)
    _cut_end(nodes, rules, move, b, a)


@compiled
def tie(nodes: Array, rules: Record, move: Record, a: int, b: int) -> None:
    """Add a link between two nodes that each have a loose end."""
    move.local_s += leg_s(nodes, a, b)
    _tie_end(nodes, rules, move, a, b)
    _tie_end(nodes, rules, move, b, a)


@compiled
def tie_fits(nodes: Array, rules: Record, move: Record, a: int, b: int, most_s: float) -> bool:
    """Whether tying two loose ends would keep `move.local_s` below `most_s`."""
    tie_s = leg_s(nodes, a, b)
    if move.local_s + tie_s >= most_s:  # turns only add to it, and are slow to price
        return False
    tie_s = tie_s + bend_s(nodes, rules, a, LOOSE, b) + bend_s(nodes, rules, b, LOOSE, a)
    return move.local_s + tie_s < most_s


@compiled
def bend_s(nodes: Array, rules: Record, a: int, old: int, new: int) -> float:
    """The cost of the turn at node a, if its link to `old` led to `new` instead."""
    if a == HOME:
        return 0.0
    return turn_cost_s(rules, turn_factor_at(nodes, rules, other_link(nodes[a], old), a, new))


@compiled
def undo(nodes: Array, move: Record, edits: int, marks: int, local_s: float) -> None:
    """Roll the current move back to when it had this many edits and marks."""
    for k in range(move.edits - 1, edits - 1, -1):
        node = nodes[move.edited[k]]
        node.link[0], node.link[1] = move.old_before[k], move.old_after[k]
        node.new_turn = move.old_turn[k]
    for k in range(marks, move.marks):
        nodes[move.marked[k]].mark = -1
    move.edits, move.marks, move.local_s = edits, marks, local_s


@compiled
def _cut_end(nodes: Array, rules: Record, move: Record, a: int, b: int) -> None:
    """Loosen node a's end of its link to b, and log the old state for `undo`."""
    if a == HOME:
        return
    node, k = nodes[a], move.edits
    mark(nodes, move, a)
    move.edited[k], move.old_turn[k] = a, node.new_turn
    move.old_before[k], move.old_after[k] = node.link[0], node.link[1]
    move.edits += 1
    node.link[0 if node.link[0] == b else 1] = LOOSE
    move.local_s -= turn_cost_s(rules, node.new_turn)
    node.new_turn = 0.0


@compiled
def _tie_end(nodes: Array, rules: Record, move: Record, a: int, b: int) -> None:
    """Point node a's loose end at b, and charge for the turn that this makes."""
    if a == HOME:
        return
    node = nodes[a]
    node.link[0 if node.link[0] == LOOSE else 1] = b
    node.new_turn = turn_factor_at(nodes, rules, node.link[0], a, node.link[1])
    move.local_s += turn_cost_s(rules, node.new_turn)
