"""Shortcutting routes: dropping points that are passed twice, or that need no photo."""

from collections.abc import Iterable, Sequence

import numpy as np

from solvers.problem import Problem, Route, Visit


def drop_spare_points(
    problem: Problem, routes: Sequence[Route], others: Iterable[Route] = ()
) -> list[Route]:
    """Shortcut the routes, so long as every required point stays on some route.

    The `others` count as covering their points, but are neither changed nor returned.
    """
    visits = [visit for route in (*routes, *others) for visit in route.visits]
    passes = np.concatenate([problem.passes(visit) for visit in visits])
    spare = np.bincount(passes, minlength=len(problem.xy)) - problem.required
    pruned = []
    for route in routes:
        if spare[route.points].any():
            kept = [_pruned(problem, visit, spare) for visit in route.visits]
            route = Route(route.home, tuple(visit for visit in kept if visit))
        pruned.append(route)
    return [route for route in pruned if route.visits]


def _pruned(problem: Problem, visit: Visit, spare: np.ndarray) -> Visit:
    """A visit without its spare points. `spare` counts the passes that each may still lose."""
    closed = problem.limits.closed_loops
    points, k = list(problem.passes(visit)), 0
    while k < len(points):
        before, after = points[k - 1], points[(k + 1) % len(points)]
        at_end = len(points) <= 2 or (not closed and k in (0, len(points) - 1))
        if spare[points[k]] <= 0:
            k += 1
        elif not at_end and before == after:  # the tip of a spur goes with one pass of its foot
            spare[[points[k], after]] -= 1
            following = (k + 1) % len(points)
            points = [point for i, point in enumerate(points) if i not in (k, following)]
            k = max(k - 2, 0)
        elif at_end or problem.costs.in_sight(before, after):
            spare[points.pop(k)] -= 1
            k = max(k - 1, 0)
        else:
            k += 1
    return tuple(points + points[:1] * (closed and len(points) > 1))
