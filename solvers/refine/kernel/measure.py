"""The kernel's cost function: what legs, turns and whole tours cost."""

import math

import numpy as np

from solvers.problem import STRAIGHT
from solvers.refine.kernel.state import HOME, Array, KernelState, Record, compiled

SOFT_STEPS = 6  # at this many steps over its limit, a tour's penalty has doubled


@compiled
def leg_s(nodes: Array, a: int, b: int) -> float:
    """The time of a leg. To or from HOME it is a guide only: `delta_s` has the exact time."""
    if a == HOME or b == HOME:
        return nodes[max(a, b)].home_s
    p, q = nodes[a], nodes[b]
    return math.sqrt((p.x - q.x) ** 2 + (p.y - q.y) ** 2) * max(p.pace, q.pace)


@compiled
def turn_factor_at(nodes: Array, rules: Record, a: int, b: int, c: int) -> float:
    """The factor of the turn at b between a and c, from the table of turn costs. 0 if none."""
    if a < 0 or c < 0:
        return 0.0
    p, q, r = nodes[a], nodes[b], nodes[c]
    along = (q.x - p.x) * (r.x - q.x) + (q.y - p.y) * (r.y - q.y)
    across = abs((q.x - p.x) * (r.y - q.y) - (q.y - p.y) * (r.x - q.x))
    if across <= STRAIGHT * along:
        return 0.0
    if along >= -STRAIGHT * across:
        if rules.flat_to_right_angle:  # the usual case, which needs no arc tangent
            return 1.0
        angle = _right_angles(across, abs(along))
    else:
        angle = 2.0 - _right_angles(across, -along)
    place = angle * rules.turn_steps
    k, table = np.uint32(place), rules.turn_factors
    return table[k] + (table[k + np.uint32(1)] - table[k]) * (place - k)


@compiled
def _right_angles(rise: float, run: float) -> float:
    """An arc tangent in right angles, good to 0.1 degree: quick, and alike on any machine."""
    ratio = min(rise, run) / max(rise, run)
    angle = 0.5 * ratio + ratio * (1 - ratio) * (0.1558 + 0.0422 * ratio)
    return angle if rise <= run else 1 - angle


@compiled
def turn_cost_s(rules: Record, turn: float) -> float:
    """What the search is charged, in seconds, for a turn with this factor."""
    return turn * rules.turn_unit_s + rules.corner_s if turn > 0 else 0.0


@compiled
def excess_s(rules: Record, tour: Record, seconds: float, corners: int) -> float:
    """How far a tour is over its limits, a waypoint counting as a step."""
    over_s = seconds - corners * rules.order_s - tour.limit_s
    return max(over_s, 0.0) + max(corners - tour.limit_corners, 0) * rules.step_s


@compiled
def penalty_s(rules: Record, tour: Record, seconds: float, corners: int) -> float:
    """The penalty for a tour's excess over its soft limits.

    It grows faster than the excess, so that load is passed on through neighbours that are full.
    """
    over_s = excess_s(rules, tour, seconds + tour.shift_s, corners)
    return rules.weight * over_s * (1 + over_s / (SOFT_STEPS * rules.step_s))


@compiled
def tour_cost_s(rules: Record, tour: Record, seconds: float, corners: int) -> float:
    """What the search minimises for one tour: its time, its corners and its penalty."""
    return seconds + corners * rules.corner_s + penalty_s(rules, tour, seconds, corners)


@compiled
def renumber(state: KernelState, number: int, first: int) -> None:
    """Walk a tour from its first node, pointing links that way and adding up the totals."""
    nodes, tour, unit_s = state.nodes, state.tours[number], state.rules[0].turn_unit_s
    here, place, corners, seconds = first, 0, 0, 0.0
    before = HOME if nodes[first].link[1] == HOME else nodes[first].link[0]
    while True:
        node = nodes[here]
        if node.link[0] != before:
            node.link[1], node.link[0] = node.link[0], before
        node.tour, node.place, node.corners_before, node.before_s = number, place, corners, seconds
        seconds += node.turn * unit_s
        corners += node.turn > 0
        after = node.link[1]
        if after != HOME:
            seconds += leg_s(nodes, here, after)
        if after == HOME or after == first:
            break
        before, here, place = here, after, place + 1
    entry_s = state.entry_s[tour.row]
    leaving = first if state.rules[0].closed else here
    tour.first, tour.last = first, here
    tour.seconds = seconds + entry_s[first, 0] + entry_s[leaving, 1] - nodes[first].turn * unit_s
    tour.corners = corners - (nodes[first].turn > 0)
