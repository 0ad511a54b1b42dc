"""Following the ground along one leg, within a corridor of heights, with the fewest bends."""

import numpy as np

from solvers.problem import SHORTEST_LEG_M

LEVELS = 5  # heights across the corridor at which a bend may lie
STATIONS = 60  # places along the leg for one, and if need be the sharpest breaks of slope
LIFT_M = 1.0  # by which a raised waypoint clears the height that it needs


def raised_m(above_m: np.ndarray | float, needed_m: np.ndarray, high_m: float) -> np.ndarray:
    """Heights above ground, raised where more is needed, as far as the corridor's top."""
    return np.maximum(above_m, np.minimum(needed_m + LIFT_M, high_m))


def height_waypoints(
    along_m: np.ndarray,
    ground_m: np.ndarray,
    low_m: float,
    wanted_m: float,
    high_m: float,
    needed_m: np.ndarray | None = None,
) -> list[tuple[int, float]] | None:
    """The fewest waypoints that keep a leg in its corridor, each as a sample and a height.

    The leg begins and ends at the wanted height above ground, and keeps between the low and the
    high one. None if the ground is too steep for that. It also keeps above any height above ground
    that is needed at each sample, and its ends are raised for that.
    """
    ends = [0, -1]
    ends_m = wanted_m if needed_m is None else raised_m(wanted_m, needed_m[ends], high_m)
    least_m = low_m if needed_m is None else np.maximum(low_m, needed_m)
    chord_m = np.interp(along_m, along_m[ends], ground_m[ends] + ends_m) - ground_m
    if (least_m - 1e-6 <= chord_m).all() and chord_m.max() <= high_m + 1e-6:
        return []
    levels_m = np.array(sorted({wanted_m, *np.linspace(low_m, high_m, LEVELS).tolist()}))
    levels_m = levels_m[np.argsort(abs(levels_m - wanted_m), kind="stable")]
    even = np.arange(0, len(along_m), max(1, len(along_m) // STATIONS))
    slopes = np.diff(ground_m) / np.maximum(np.diff(along_m), 0.01)
    breaks = 1 + np.argsort(-abs(np.diff(slopes)).round(3), kind="stable")[: 2 * STATIONS]
    for places in (even, np.union1d(even, breaks)):
        stations = places[(places > 0) & (places < len(along_m) - 1)]
        sample = np.concatenate([[0], np.tile(stations, len(levels_m)), [len(along_m) - 1]])
        above_m = np.concatenate([[wanted_m], np.repeat(levels_m, len(stations)), [wanted_m]])
        if needed_m is not None:
            above_m = raised_m(above_m, needed_m[sample], high_m)
        corridor = (along_m, ground_m + least_m - 1e-6, ground_m + high_m + 1e-6)
        if path := _fewest_legs(corridor, sample, ground_m[sample] + above_m):
            return [(int(sample[node]), float(above_m[node])) for node in path[1:-1]]
    return None


def _fewest_legs(
    corridor: tuple[np.ndarray, ...], sample: np.ndarray, height_m: np.ndarray
) -> list[int] | None:
    """Breadth first from the first node to the last. Among equals, earlier nodes are preferred."""
    along_m, floor_m, ceiling_m = corridor
    before = np.full(len(sample), -1)
    frontier, last = np.array([0]), len(sample) - 1
    while len(frontier) and before[last] < 0:
        run_m = along_m - along_m[sample[frontier], None]
        ahead = run_m > 1e-9
        run_m, from_m = np.where(ahead, run_m, 1e-9), height_m[frontier, None]
        least = np.maximum.accumulate(np.where(ahead, (floor_m - from_m) / run_m, -np.inf), axis=1)
        most = np.minimum.accumulate(np.where(ahead, (ceiling_m - from_m) / run_m, np.inf), axis=1)
        slope = (height_m - from_m) / run_m[:, sample]
        seen = (least[:, sample] <= slope) & (slope <= most[:, sample]) & (before < 0)
        seen &= run_m[:, sample] >= SHORTEST_LEG_M
        reached = np.flatnonzero(seen.any(axis=0))
        before[reached] = frontier[seen[:, reached].argmax(axis=0)]
        frontier = reached
    if before[last] < 0:
        return None
    path = [last]
    while path[-1]:
        path.append(int(before[path[-1]]))
    return path[::-1]
