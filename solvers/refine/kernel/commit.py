"""Accepting a move, once its new legs are found to be legal."""

import math

from solvers.problem import SHORTEST_LEG_M
from solvers.refine.kernel.edit import other_link, undo, were_linked
from solvers.refine.kernel.measure import renumber
from solvers.refine.kernel.state import HOME, Array, KernelState, compiled


@compiled
def commit(state: KernelState) -> bool:
    """Keep the current move and update the running totals. False, with no change, if illegal."""
    nodes, move = state.nodes, state.move[0]
    if not _legs_are_legal(state) or (state.rules[0].restricted and not _homes_reach(state)):
        return False
    for m in range(move.marks):
        nodes[move.marked[m]].turn = nodes[move.marked[m]].new_turn
    move.edits = 0
    undo(nodes, move, 0, 0, 0.0)
    for k in range(move.tours):
        renumber(state, move.tour[k], move.first[k])
    return True


@compiled
def _legs_are_legal(state: KernelState) -> bool:
    """Whether every link that the current move has added may be flown."""
    nodes, move = state.nodes, state.move[0]
    for m in range(move.marks):
        a = move.marked[m]
        for side in range(2):
            b = nodes[a].link[side]
            new = b > a and not were_linked(nodes[a], nodes[b])
            if new and not _in_sight(nodes, state.walls, a, b):
                return False
    return True


@compiled
def _in_sight(nodes: Array, walls: Array, a: int, b: int) -> bool:
    """Whether a leg between two nodes is long enough and crosses no wall."""
    p, q = nodes[a], nodes[b]
    for k in range(p.visible):
        if p.near[k] == b:
            return True
    dx, dy = q.x - p.x, q.y - p.y
    length_m = math.sqrt(dx * dx + dy * dy)
    if length_m < SHORTEST_LEG_M or length_m < p.clear_m + q.clear_m:
        return length_m >= SHORTEST_LEG_M
    for w in range(len(walls)):
        ax, ay, bx, by = walls[w, 0] - p.x, walls[w, 1] - p.y, walls[w, 2] - p.x, walls[w, 3] - p.y
        if (dx * ay - dy * ax) * (dx * by - dy * bx) <= 0:  # the wall's ends straddle the line
            wx, wy = bx - ax, by - ay
            if (wy * ax - wx * ay) * (wx * (dy - ay) - wy * (dx - ax)) < 0:
                return False
    return True


@compiled
def _homes_reach(state: KernelState) -> bool:
    """Whether the home of each changed tour may go to all of that tour's nodes."""
    nodes, move = state.nodes, state.move[0]
    for k in range(move.tours):
        entry_s, first = state.entry_s[state.tours[move.tour[k]].row], move.first[k]
        here, before = first, HOME if nodes[first].link[1] == HOME else nodes[first].link[0]
        while True:
            if entry_s[here, 0] == math.inf:
                return False
            before, here = here, other_link(nodes[here], before)
            if here == HOME or here == first:
                break
    return True
