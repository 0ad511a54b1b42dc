"""The kernel's moves. Each leaves its edits in place, and says if they are worth evaluating."""

from solvers.refine.kernel.edit import bend_s, cut, linked, other_link, tie, tie_fits, were_linked
from solvers.refine.kernel.measure import leg_s, turn_cost_s
from solvers.refine.kernel.rng import random_below, uniform
from solvers.refine.kernel.state import HOME, LOOSE, NEAR, Array, Record, compiled

MAX_DEPTH = 5
STEPS_TRIED = 4
FAR_ONE_IN = 24  # one step in this many goes to a neighbour's neighbour
TO_CORNER_SHARE = 0.6
FARTHEST_ALONG = 40


@compiled
def sequential_k_opt(
    nodes: Array, rules: Record, move: Record, tail: int, head: int, depth: int, allowed_s: float
) -> bool:
    """A sequential k-opt move in the manner of Lin-Kernighan, for k up to `depth` + 1.

    It cuts the link from tail to head, ties the loose head to a near node and cuts there, and so on
    until the ends can meet. One round is 2-opt, or swap tails (2-opt*) between two open tours. Two
    are 3-opt, which includes relocate and Or-opt within or between tours. More shift the turns of
    several lanes at once.
    """
    cut(nodes, rules, move, tail, head)
    for _ in range(depth):
        target, freed = _promising_step(nodes, rules, move, tail, head, allowed_s)
        if target < 0:
            return False
        cut(nodes, rules, move, target, freed)
        tie(nodes, rules, move, head, target)
        if freed == HOME and tail == HOME:
            return _split_tour(nodes, rules, move, head, allowed_s)
        head = freed
        can_meet = head != tail and (min(head, tail) == HOME or _may_tie(nodes, head, tail))
        if can_meet and tie_fits(nodes, rules, move, head, tail, allowed_s):
            tie(nodes, rules, move, head, tail)
            return True
        if head == HOME:
            return False
    return False


@compiled
def _may_tie(nodes: Array, a: int, b: int) -> bool:
    """Whether two nodes may be linked. A cut link stays cut, or moves would undo themselves."""
    return a != b and not linked(nodes, a, b) and not were_linked(nodes[a], nodes[b])


@compiled
def _promising_step(
    nodes: Array, rules: Record, move: Record, tail: int, head: int, allowed_s: float
) -> tuple[int, int]:
    """A node to tie the head to, and the neighbour that this frees; or -1 if none was found."""
    room_s = allowed_s - move.local_s - rules.step_s  # the ends will take a step to meet
    for _ in range(STEPS_TRIED):
        draw = random_below(rules, 2 * NEAR * NEAR * FAR_ONE_IN)  # one draw makes four choices
        target = nodes[head].near[draw % NEAR]
        if draw < 2 * NEAR * NEAR:
            target = nodes[target].near[draw // (2 * NEAR) % NEAR]
        freed = nodes[target].link[draw // NEAR % 2]
        if target == tail or not _may_tie(nodes, head, target):
            continue
        node = nodes[target]
        if freed != HOME and not were_linked(node, nodes[freed]) and node.mark >= 0:
            continue  # this move tied that link itself
        change_s = leg_s(nodes, head, target) - leg_s(nodes, target, freed)
        change_s -= turn_cost_s(rules, node.new_turn)
        if freed != HOME:
            change_s -= turn_cost_s(rules, nodes[freed].new_turn)
        if change_s >= room_s:
            continue
        change_s += bend_s(nodes, rules, head, LOOSE, target)
        if change_s < room_s and change_s + bend_s(nodes, rules, target, freed, head) < room_s:
            return target, freed
    return -1, -1


@compiled
def double_bridge(nodes: Array, rules: Record, move: Record, edited: int, allowed_s: float) -> bool:
    """Complete a double-bridge move, after a first k-opt joined two tours or split one.

    A 2-opt some way along restores the number of tours. Together they hand a pair of lanes, or any
    length of it, from one flight to another.
    """
    here = _node_along(nodes, rules, move.edited[random_below(rules, edited)])
    tail = nodes[here].link[random_below(rules, 2)]
    return sequential_k_opt(nodes, rules, move, tail, here, 1, allowed_s)


@compiled
def _split_tour(nodes: Array, rules: Record, move: Record, seam: int, allowed_s: float) -> bool:
    """After a move joined two open tours end to end, split them again at another place."""
    a = _node_along(nodes, rules, seam)
    b = nodes[a].link[random_below(rules, 2)]
    if b == HOME:
        return False
    cut(nodes, rules, move, a, b)
    tie(nodes, rules, move, a, HOME)
    tie(nodes, rules, move, b, HOME)
    return move.local_s < allowed_s


@compiled
def _node_along(nodes: Array, rules: Record, here: int) -> int:
    """A random node some way along the links: more often near than far, and often a corner."""
    before = nodes[here].link[random_below(rules, 2)]
    to_corner = uniform(rules) < TO_CORNER_SHARE
    steps = 1 + int(uniform(rules) ** 2 * FARTHEST_ALONG)
    # A loop of two passes of one point has no corner at all.
    while steps > 0 or (to_corner and nodes[here].new_turn == 0 and steps > -len(nodes)):
        after = other_link(nodes[here], before)
        if after == HOME:
            break
        before, here, steps = here, after, steps - 1
    return here
