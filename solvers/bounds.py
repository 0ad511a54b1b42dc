"""Lower bounds on flights and seconds, for any plan that passes these lattice nodes.

Nodes are a step apart or more, so a visit to n of them takes n - 1 steps at least, and a flight
makes at most one visit to each piece. Count each node for one flight only: then every flight has
a first and a last node of its own, and must get there from a home and back.

A closed visit takes n steps, unless it is a lone photo. That gives a second bound, in which a
flight only has to get to the edge of the ground.

A path that cuts its corners only passes near each node. It gets a looser bound of the second kind.
"""

import math
from typing import NamedTuple

import numpy as np

from solvers.problem import Problem


class LowerBounds(NamedTuple):
    """The fewest flights, and the least flight time, that any plan over the grid can have."""

    flights: int
    seconds: float


def lower_bounds(
    problem: Problem, step_s: np.ndarray, reach_s: np.ndarray, edge_s: float, miss: np.ndarray
) -> LowerBounds:
    """Bound the number of flights and their time from below.

    `step_s` is the least time for a step in each piece, `reach_s` the least from a home to each
    point, and `edge_s` the least from a home to any of the ground. `miss` is how far from a node
    the path may pass in each piece, in steps.
    """
    counted = problem.required & problem.on_grid
    if not counted.any():
        return LowerBounds(int(problem.required.any()), 2 * edge_s * bool(problem.required.any()))
    nodes = np.bincount(problem.piece[counted], minlength=len(step_s))
    flights = np.arange(1, nodes.sum() + 1)

    def steps_s(short_visits: np.ndarray) -> np.ndarray:
        """The time of the steps for each flight count, if this many visits save one each."""
        total_s = np.zeros(len(flights))
        for count, seconds in zip(nodes, step_s, strict=True):
            total_s += np.where(count > flights, count - short_visits, 0) * seconds
        return total_s

    if miss.any():
        pieces = zip(nodes, step_s, miss, strict=True)
        seconds = 2 * edge_s * flights + sum(s * _steps_near(n, flights, m) for n, s, m in pieces)
    else:
        seconds = steps_s(flights) + 2 * np.cumsum(np.sort(reach_s[counted]))
        if problem.limits.closed_loops:
            seconds = np.maximum(seconds, steps_s(flights - 1) + 2 * edge_s * flights)
    possible = seconds <= flights * problem.limits.flight_s + 1e-6
    fewest = int(possible.argmax())
    return LowerBounds(fewest + 1, float(seconds[fewest:].min()))


def _steps_near(nodes: int, paths: np.ndarray, miss: float) -> np.ndarray:
    """The least length, in steps, of so many paths that together pass within `miss` of some nodes.

    From near one node to near the next is a step less twice the miss. And each node's square cell
    lies within a band along its path, whose area is at most that of a strip with two round ends.
    """
    reach = miss + math.sqrt(0.5)
    by_area = (nodes - paths * math.pi * reach**2) / (2 * reach)
    return np.maximum(by_area, np.maximum(nodes - paths, 0) * max(1 - 2 * miss, 0))
