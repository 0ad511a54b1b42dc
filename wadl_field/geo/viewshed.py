"""What a pilot can see from one spot, over the terrain and the curve of the earth.

Ground of unknown height hides nothing, and nor does anything that the elevation file leaves out.
"""

import math
from functools import lru_cache

import numpy as np

from wadl_field.geo.elevation.raster import bilinear
from wadl_field.geo.terrain import Terrain

EYE_M = 1.5
EARTH_RADIUS_M = 6_371_000.0
RAYS = 1440
STEP = 2 * math.pi / RAYS  # between rays; along one, the same share of the distance so far
LEAST_STEP_M = 0.5
RAYS_AT_ONCE = 48  # more are slower, as they outgrow the processor's cache
CREST_M = 0.25  # a cell so far above its two neighbours may be missed between samples
# What `safe_m` leaves for ground between the samples: at the eye, as a slope, and at the aircraft.
SPARE_EYE_M = 0.2
SPARE_SLOPE = 0.001
SPARE_M = 1.0
OPEN = -1e3  # the slope of a skyline that hides nothing
VIEWSHEDS_KEPT = 8  # of up to about 20 MB each


def seen_from(
    terrain: Terrain, spot: np.ndarray, xy: np.ndarray, above_m: np.ndarray | float
) -> np.ndarray:
    """Whether a pilot at a spot is sure to see an aircraft so far above each of some points.

    All must lie within the terrain's bounds. The cost grows with the number of bearings, so a
    sample of the points is quicker. To ask twice from one spot, use `viewshed_at`.
    """
    return Viewshed(terrain, spot).needed_m(xy) <= above_m


class Viewshed:
    """The skyline from a pilot's eye, by bearing and distance. Rays are cast when first needed."""

    def __init__(self, terrain: Terrain, spot: np.ndarray) -> None:
        self.terrain, self.spot = terrain, np.asarray(spot, dtype=float)
        self.eye_m = float(terrain.heights_m(self.spot)[0]) + EYE_M
        corners = np.reshape(terrain.bounds, (2, 2))
        self._rings_m = _rings_m(math.hypot(*abs(corners - self.spot).max(axis=0)))
        # The steepest slope up to the ground within each ring: as it is, and from a lower eye.
        self._slopes = np.empty((2, RAYS, len(self._rings_m)), dtype=np.float32)
        self._is_cast = np.zeros(RAYS, dtype=bool)
        self._crests = self._far_crests()

    def lowest_m(self, xy: np.ndarray) -> np.ndarray:
        """The elevation above which an aircraft is in sight over each point, as best known."""
        left, right, share, ring, range_m = self._locate(xy)
        slope = self._slopes[0, left, ring] * (1 - share) + self._slopes[0, right, ring] * share
        return self.eye_m + slope * range_m + _drop_m(range_m)

    def safe_m(self, xy: np.ndarray) -> np.ndarray:
        """The same with a margin, so that an aircraft which keeps above it is surely in sight."""
        left, right, _, ring, range_m = self._locate(xy)
        slope = np.maximum(self._slopes[1, left, ring], self._slopes[1, right, ring]) + SPARE_SLOPE
        return self.eye_m - SPARE_EYE_M + slope * range_m + _drop_m(range_m) + SPARE_M

    def needed_m(self, xy: np.ndarray) -> np.ndarray:
        """`safe_m` as a height above the ground. NaN over unknown ground."""
        return self.safe_m(xy) - self.terrain.heights_m(xy)

    def _locate(self, xy: np.ndarray) -> tuple[np.ndarray, ...]:
        """For each point: the rays on either side, its place between them, its ring and range."""
        left, share, ring, range_m = self._polar(xy)
        right = (left + 1) % RAYS
        if not (self._is_cast[left].all() and self._is_cast[right].all()):
            rays = np.union1d(left, right)
            rays = rays[~self._is_cast[rays]]
            for first in range(0, len(rays), RAYS_AT_ONCE):
                self._cast(rays[first : first + RAYS_AT_ONCE])
        return left, right, share, ring, range_m

    def _polar(self, xy: np.ndarray) -> tuple[np.ndarray, ...]:
        east_m, north_m = (np.reshape(xy, (-1, 2)) - self.spot).T
        range_m = np.hypot(east_m, north_m)
        ray, share = np.divmod(np.arctan2(north_m, east_m) / STEP, 1)
        ring = np.searchsorted(self._rings_m, range_m).clip(max=len(self._rings_m) - 1)
        return ray.astype(int) % RAYS, share, ring, range_m

    def _cast(self, rays: np.ndarray) -> None:
        terrain, rings_m = self.terrain, self._rings_m
        ahead = np.column_stack([np.cos(rays * STEP), np.sin(rays * STEP)]) * rings_m[-1]
        # Across the raster a ray is all but straight, so three spots fix it.
        start, middle, end = (
            terrain.pixels(self.spot + ahead * k).T[..., None] for k in (0, 0.5, 1)
        )
        along = rings_m / rings_m[-1]
        bend = 2 * (start + end) - 4 * middle
        pixels = start + along * (end - start + (along - 1) * bend)
        pixels = pixels.reshape(2, -1).T.clip(0, np.array(terrain.cells_m.shape[::-1]) - 1)
        ground_m = bilinear(terrain.cells_m, pixels).reshape(len(rays), -1)
        if self._crests is not None:
            ground_m = np.fmax(ground_m, self._crests[rays])
        rise_m = ground_m - _drop_m(rings_m) - self.eye_m
        slopes = np.fmax([rise_m / rings_m, (rise_m + SPARE_EYE_M) / rings_m], OPEN)
        self._slopes[:, rays] = np.maximum.accumulate(slopes, axis=2)
        self._is_cast[rays] = True

    def _far_crests(self) -> np.ndarray | None:
        """By ray and ring, the highest crest nearby, where cells are too fine for the samples."""
        from_m = self.terrain.cell_m / STEP / 4
        if from_m > self._rings_m[-1]:
            return None
        xy, heights_m = _crests(self.terrain)
        ray, _, ring, range_m = self._polar(xy)
        far = (from_m < range_m) & (range_m < self._rings_m[-1])
        highest_m = np.full((RAYS, len(self._rings_m)), -np.inf, dtype=np.float32)
        for side in (ray, (ray + 1) % RAYS):
            np.maximum.at(highest_m, (side[far], ring[far]), heights_m[far])
        return highest_m


@lru_cache(maxsize=VIEWSHEDS_KEPT)
def viewshed_at(terrain: Terrain, east_m: float, north_m: float) -> Viewshed:
    """The viewshed of a launch spot, kept for the next check or plan over the same terrain."""
    return Viewshed(terrain, np.array([east_m, north_m]))


def _rings_m(reach_m: float) -> np.ndarray:
    """The distances at which each ray is sampled: closest near the eye, where a bump hides most."""
    even_m = LEAST_STEP_M / STEP
    steps = math.ceil(math.log(max(reach_m / even_m, 1)) / math.log1p(STEP))
    near_m = np.arange(LEAST_STEP_M, even_m, LEAST_STEP_M)
    return np.append(near_m, even_m * (1 + STEP) ** np.arange(steps + 1))


def _drop_m(range_m: np.ndarray) -> np.ndarray:
    """How far the earth curves away below the level, at a distance."""
    return range_m**2 / (2 * EARTH_RADIUS_M)


@lru_cache(maxsize=2)
def _crests(terrain: Terrain) -> tuple[np.ndarray, np.ndarray]:
    """The positions and heights of the cells that stand out of a ridge, a wall or a peak."""
    cells_m = terrain.cells_m
    across_m = np.fmin(
        cells_m[:-2, 1:-1] + cells_m[2:, 1:-1], cells_m[1:-1, :-2] + cells_m[1:-1, 2:]
    )
    rows, columns = np.nonzero(cells_m[1:-1, 1:-1] - across_m / 2 > CREST_M)
    pixels = np.column_stack([columns, rows]) + 1
    return terrain.xy_of_pixel(pixels), cells_m[rows + 1, columns + 1].astype(np.float32)
