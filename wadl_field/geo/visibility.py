"""Shortest paths within a region, by a visibility graph that is built on demand."""

from collections.abc import Callable
from functools import cached_property

import numpy as np
import shapely

from solvers.problem import SHORTEST_LEG_M
from wadl_field.site.frame import polygons

SLACK_M = 0.01
# Each bend is a stop, or a curve that needs room, so a coarse way round often beats a tight one.
# Corners are taken from the region shrunk and simplified at each of these scales; sight is always
# tested on the true one.
SCALES_M = (0.1, 1.5, 6.0, 24.0)
MAX_CORNERS = 1200  # per scale, but for the coarsest that is needed
SIGHT_BATCH = 4000


class VisibilityGraph:
    """The corners of a region that paths may bend at, joined where they see each other."""

    def __init__(
        self, region: shapely.Geometry, bend_m: Callable[[float], float] = lambda clear_m: 0
    ) -> None:
        """`bend_m` gives the distance that is as costly as a bend so far from the region's edge."""
        self.region, self._bend_m = region, bend_m
        self.lenient = region.buffer(SLACK_M, join_style="bevel")
        shapely.prepare(self.lenient)
        self._links: dict[int, np.ndarray] = {}

    def in_sight(self, a: np.ndarray, b: np.ndarray) -> np.ndarray:
        """Whether the straight legs from a to b, (..., 2) each, stay in the region."""
        a, b = np.broadcast_arrays(a, b)
        return shapely.covers(self.lenient, shapely.linestrings(np.stack([a, b + 1e-9], axis=-2)))

    def paths_from(
        self, source: np.ndarray, allowed: shapely.Geometry | None = None
    ) -> "ShortestPathTree":
        """The shortest paths from one point to anywhere, bending only within `allowed`."""
        return ShortestPathTree(self, source, allowed)

    def path(self, a: np.ndarray, b: np.ndarray) -> np.ndarray | None:
        """The points of the shortest path from a to b, or None if there is none."""
        return self.paths_from(a).path(b)

    @cached_property
    def corners(self) -> np.ndarray:
        """(corners, 3, 2): each vertex that juts into the region, between its two neighbours."""
        return np.concatenate(list(self._corners_by_scale.values()))

    @cached_property
    def bends_m(self) -> np.ndarray:
        """For each corner, the distance that is as costly as bending there."""
        found = self._corners_by_scale
        return np.repeat([*map(self._bend_m, found)], [*map(len, found.values())])

    @cached_property
    def _corners_by_scale(self) -> dict[float, np.ndarray]:
        found = {}
        for scale_m in SCALES_M:
            inner = self.region.buffer(-scale_m, join_style="mitre", mitre_limit=2)
            rings = shapely.get_rings(
                polygons(shapely.orient_polygons(inner.simplify(scale_m / 2)))
            )
            triples = [_jutting(shapely.get_coordinates(ring)[:-1]) for ring in rings]
            found[scale_m] = np.concatenate([np.empty((0, 3, 2)), *triples])
        while len(found) > 2 and len(found[min(found)]) > MAX_CORNERS:
            del found[min(found)]
        return found

    def tangent(self, corner: np.ndarray | int, spot: np.ndarray) -> np.ndarray:
        """Whether the line from a spot only grazes the corner, as a pulled string would."""
        before, here, after = np.moveaxis(self.corners[corner], -2, 0)
        ray = here - spot
        return _cross(ray, before - here) * _cross(ray, after - here) >= -1e-6

    def links(self, corner: int) -> np.ndarray:
        """The corners that a taut path can reach from this one in a straight line."""
        if corner not in self._links:
            xy, everyone = self.corners[:, 1], np.arange(len(self.corners))
            grazing = everyone[self.tangent(corner, xy) & self.tangent(everyone, xy[corner])]
            grazing = grazing[np.hypot(*(xy[grazing] - xy[corner]).T) >= SHORTEST_LEG_M]
            self._links[corner] = grazing[self.in_sight(xy[corner], xy[grazing])]
        return self._links[corner]


class ShortestPathTree:
    """The shortest paths from one source to anywhere, with each bend counted as a distance."""

    def __init__(
        self, visibility: VisibilityGraph, source: np.ndarray, allowed: shapely.Geometry | None
    ) -> None:
        self.visibility, self.source, self.allowed = visibility, source, allowed

    @cached_property
    def _tree(self) -> tuple[np.ndarray, np.ndarray]:
        """Dijkstra: the metres to each corner, its own bend included, and the corner before."""
        visibility, xy = self.visibility, self.visibility.corners[:, 1]
        cost_m, before = np.full(len(xy), np.inf), np.full(len(xy), -1)
        waiting = np.ones(len(xy), dtype=bool)
        if self.allowed is not None:
            waiting &= shapely.contains_xy(self.allowed, *xy.T)
        apart = np.hypot(*(xy - self.source).T) >= SHORTEST_LEG_M
        seen = np.flatnonzero(waiting & apart & visibility.in_sight(self.source, xy))
        cost_m[seen] = np.hypot(*(xy[seen] - self.source).T) + visibility.bends_m[seen]
        while (open_m := np.where(waiting, cost_m, np.inf)).min(initial=np.inf) < np.inf:
            corner = int(open_m.argmin())
            waiting[corner] = False
            near = visibility.links(corner)
            through_m = cost_m[corner] + np.hypot(*(xy[near] - xy[corner]).T)
            through_m += visibility.bends_m[near]
            better = waiting[near] & (through_m < cost_m[near])
            cost_m[near[better]], before[near[better]] = through_m[better], corner
        return cost_m, before

    def costs_m(self, targets: np.ndarray) -> np.ndarray:
        """Length plus bends to each target; infinite where there is no way."""
        return self._arrivals(targets)[0]

    def path(self, target: np.ndarray) -> np.ndarray | None:
        """The points of the path to a target, ends included, or None if there is none."""
        (cost_m,), (corner,) = self._arrivals(target[None])
        if cost_m == np.inf:
            return None
        backwards = [target]
        while corner >= 0:
            backwards.append(self.visibility.corners[corner, 1])
            corner = self._tree[1][corner]
        return np.array([self.source, *reversed(backwards)])

    def _arrivals(self, targets: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The cost of the path to each target, and its last corner; -1 if it is straight."""
        cost_m, last = np.hypot(*(targets - self.source).T), np.full(len(targets), -1)
        hidden = np.flatnonzero(~self.visibility.in_sight(self.source, targets))
        cost_m[hidden] = np.inf
        for start in range(0, len(hidden), SIGHT_BATCH):
            batch = hidden[start : start + SIGHT_BATCH]
            for grazing_only in (True, False):
                cost_m[batch], last[batch] = self._last_bends(targets[batch], grazing_only)
                batch = batch[cost_m[batch] == np.inf]
        return cost_m, last

    def _last_bends(self, targets: np.ndarray, grazing_only: bool) -> tuple[np.ndarray, np.ndarray]:
        """For each target, the cheapest corner that it can see."""
        cost_m, last = np.full(len(targets), np.inf), np.full(len(targets), -1)
        reached = np.flatnonzero(np.isfinite(self._tree[0]))
        xy = self.visibility.corners[reached, 1]
        leg_m = np.linalg.norm(targets[:, None] - xy, axis=2)
        through_m = np.where(leg_m >= SHORTEST_LEG_M, self._tree[0][reached] + leg_m, np.inf)
        if grazing_only:
            through_m[~self.visibility.tangent(reached, targets[:, None])] = np.inf
        order = np.argsort(through_m, axis=1, kind="stable")
        waiting, tried = np.arange(len(targets)), 0
        while len(waiting) and tried < len(reached):
            choices = order[waiting, tried : 2 * tried + 2]
            seen = np.isfinite(through_m[waiting[:, None], choices])
            hopeful = seen[:, -1].copy()
            rows, columns = np.nonzero(seen)
            seen[rows, columns] = self.visibility.in_sight(
                targets[waiting[rows]], xy[choices[rows, columns]]
            )
            found = seen.any(axis=1)
            done, choice = waiting[found], choices[found, seen[found].argmax(axis=1)]
            cost_m[done], last[done] = through_m[done, choice], reached[choice]
            waiting, tried = waiting[~found & hopeful], 2 * tried + 2
        return cost_m, last


def _cross(a: np.ndarray, b: np.ndarray) -> np.ndarray:
    return a[..., 0] * b[..., 1] - a[..., 1] * b[..., 0]


def _jutting(ring: np.ndarray) -> np.ndarray:
    """The vertices of a ring that jut into the region, each between its two neighbours.

    With the region on its left, a ring juts into it wherever it turns right.
    """
    before, after = np.roll(ring, 1, axis=0), np.roll(ring, -1, axis=0)
    return np.stack([before, ring, after], axis=1)[_cross(ring - before, after - ring) < 0]
