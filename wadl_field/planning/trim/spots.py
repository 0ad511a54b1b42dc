"""The spots of ground that stand for the coverage rule while the lanes of one piece are trimmed."""

import math
from collections.abc import Sequence
from itertools import pairwise

import numpy as np
import shapely

from wadl_field.geo.gaps import INNER_PITCHES
from wadl_field.planning.trim.sight import ViewEstimator, distances_m

# Rings inside the edge, in lane pitches: their depth, the step along them, and how near a leg must
# come. Each radius is a little under the rule's, for the ground between two spots.
RINGS = (
    (0.002, 1 / 7, 0.96),
    (0.2, 1 / 4, 0.9),
    (0.45, 1 / 3, 0.85),
    (INNER_PITCHES, 1 / 6, 0.66),
    (0.95, 0.4, 0.6),
    (1.15, 0.4, 0.6),
    (1.35, 0.4, 0.6),
    (1.6, 0.5, 0.6),
)
VIEWED_PITCHES = 0.8  # deeper ground has views to spare, or else the exact count finds it
ON_LEG_M = 0.02
LEGS_AT_ONCE = 6

SPOT = np.dtype(
    [
        ("at", complex),
        ("radius_m", float),  # within which a leg must pass; infinite if none need
        ("legs", int),  # those that do
        ("need", float),  # views; 0 if none are asked for
        ("views", float),  # by estimate
        ("area_m2", float),  # of the ground that it stands for
        ("below_m", float),  # the camera
        ("sampled", bool),  # one of those that the last exact count found short
    ]
)


def edge_spots(shape: shapely.Polygon, pitch_m: float) -> np.ndarray:
    """Spots in rings along a shape's edge, with the radii and the areas that they stand for."""
    depths = [depth for depth, _, _ in RINGS]
    widths = np.diff([0, *((a + b) / 2 for a, b in pairwise(depths)), depths[-1]])
    rings: list[np.ndarray] = []
    for (depth, step, radius), width in zip(RINGS, widths, strict=True):
        inner = shape.buffer(-min(depth * pitch_m, 0.1 if not rings else math.inf), quad_segs=4)
        edge = inner.boundary.simplify(pitch_m / 200).segmentize(step * pitch_m)
        rings.append(ring := new_spots(shapely.get_coordinates(edge) @ (1, 1j), radius * pitch_m))
        if depth < VIEWED_PITCHES:
            ring["area_m2"] = edge.length * width * pitch_m / max(len(ring), 1)
    return np.concatenate(rings)


def new_spots(at: np.ndarray, radius_m: float | np.ndarray = math.inf) -> np.ndarray:
    """Spots at some places, which ask for no views yet."""
    spots = np.zeros(len(at), dtype=SPOT)
    spots["at"], spots["radius_m"] = at, radius_m
    return spots


class Coverage:
    """The spots of one piece, and what its runs of legs give them."""

    def __init__(
        self, spots: np.ndarray, estimator: ViewEstimator | None, reach_m: float, lanes: complex
    ) -> None:
        """A leg does nothing for a spot beyond `reach_m`. `lanes` is the way that most legs lie."""
        self.spots, self.estimator, self.reach_m = spots[:0], estimator, reach_m
        self._turn = lanes.conjugate() / abs(lanes)
        self.add(spots)

    def add(self, spots: np.ndarray) -> None:
        self.spots = np.concatenate([self.spots, spots])
        turned = self.spots["at"] * self._turn
        self._order = np.argsort(turned.real, kind="stable")
        self._x, self._y = turned.real[self._order], turned.imag[self._order]

    def near(self, run: np.ndarray, beyond_m: float = 0) -> np.ndarray:
        """The indices of the spots that a run may bear on, or might if it moved by so much."""
        turned, reach_m = run * self._turn, self.reach_m + beyond_m
        x, y = turned.real.tolist(), turned.imag.tolist()
        strip = slice(*self._x.searchsorted((min(x) - reach_m, max(x) + reach_m)))
        across = self._y[strip]
        return self._order[strip][(across >= min(y) - reach_m) & (across <= max(y) + reach_m)]

    def given(self, run: np.ndarray, spots: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """For each of some spots, the legs of one run that come near enough, and its views."""
        legs = (distances_m(run[None], spots["at"])[0] <= spots["radius_m"]).sum(axis=0)
        if self.estimator is None:
            return legs, np.zeros(len(spots))
        return legs, self.estimator.views(run[None], spots["at"], spots["below_m"])[0]

    def count(self, runs: Sequence[np.ndarray]) -> np.ndarray:
        """Count afresh what these runs give every spot. Gives each spot's distance from them."""
        spots, nearest_m = self.spots, np.full(len(self.spots), np.inf)
        spots["legs"], spots["views"] = 0, 0
        for run in (np.resize(run, max(len(run), 2)) for run in runs):
            for first in range(0, len(run) - 1, LEGS_AT_ONCE):
                legs = run[first : first + LEGS_AT_ONCE + 1]
                near = self.near(legs)
                away_m = distances_m(legs[None], spots["at"][near])[0]
                spots["legs"][near] += (away_m <= spots["radius_m"][near]).sum(axis=0)
                nearest_m[near] = np.minimum(nearest_m[near], away_m.min(axis=0))
                if self.estimator:
                    spots["views"][near] += self._views_within(run, first, spots[near])
        return nearest_m

    def _views_within(self, run: np.ndarray, first: int, spots: np.ndarray) -> np.ndarray:
        """The views from some of a run's legs, with the curves that their neighbours give them."""
        assert self.estimator
        start = max(first - 1, 0)
        wider = run[None, start : first + LEGS_AT_ONCE + 2]
        by_leg = self.estimator.views_by_leg(wider, spots["at"], spots["below_m"])[0]
        return by_leg[first - start :][:LEGS_AT_ONCE].sum(axis=0)

    def replace(self, old: np.ndarray, new: np.ndarray) -> None:
        """Take one run's part out of the counts, and put another's in."""
        for run, sign in ((old, -1), (new, 1)):
            if len(run) > 1:
                near = self.near(run)
                legs, views = self.given(run, self.spots[near])
                self.spots["legs"][near] += sign * legs
                self.spots["views"][near] += sign * views


def uncovered(spots: np.ndarray) -> np.ndarray:
    """Which spots need a leg near them, and have none."""
    return (spots["legs"] <= 0) & (spots["radius_m"] < math.inf)
