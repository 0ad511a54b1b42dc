"""How many photos hold each spot of ground. Ground that a hill hides is not looked for."""

import numpy as np

FARTHEST_HEIGHTS = 3.0  # ahead of the camera or behind it; farther ground does not count
PAIRS_AT_ONCE = 30_000  # of a photo and a spot


class Footprints:
    """Some photos of one camera, each with its place, its bearing and its tilt from the vertical.

    Places and spots are rows of east, north and height. Angles are in radians.
    """

    def __init__(
        self,
        picture_m: tuple[float, float],
        places: np.ndarray,
        bearing: np.ndarray,
        tilt: np.ndarray,
        grow_m: float = 0.0,
    ) -> None:
        """`picture_m` is the picture's width and height, one metre in front of the lens."""
        self.places, self.bearing, self.tilt, self.grow_m = places, bearing, tilt, grow_m
        self.half_long, self.half_short = picture_m[0] / 2, picture_m[1] / 2
        flattest = abs(tilt).max(initial=0) + np.arctan(self.half_short)
        ahead = np.tan(min(flattest, np.arctan(FARTHEST_HEIGHTS)))
        # No photo holds ground farther away than this many times the camera's height above it.
        self.reach_heights = np.hypot(ahead, self.half_long * np.hypot(1, ahead))

    def views(self, spots: np.ndarray) -> np.ndarray:
        """The number of photos that hold each spot.

        Photos that follow each other lie close together. So halve them again and again, and give
        each half only the spots within its reach.
        """
        views = np.zeros(len(spots), dtype=int)
        waiting = [(0, len(self.places), np.arange(len(spots)))] if len(self.places) else []
        while waiting:
            first, end, near = waiting.pop()
            near = near[self._within_reach(slice(first, end), spots[near])]
            if end - first > 1 and (end - first) * len(near) > PAIRS_AT_ONCE:
                middle = (first + end) // 2
                waiting += [(first, middle, near), (middle, end, near)]
            elif len(near):
                views[near] += self._hold(slice(first, end), spots[near]).sum(axis=1)
        return views

    def _within_reach(self, photos: slice, spots: np.ndarray) -> np.ndarray:
        least, most = self.places[photos].min(axis=0), self.places[photos].max(axis=0)
        east_m, north_m, up_m = spots.T
        outside_m = np.maximum(
            np.maximum(least[0] - east_m, east_m - most[0]),
            np.maximum(least[1] - north_m, north_m - most[1]),
        )
        return outside_m <= self.reach_heights * (most[2] - up_m) + 2 * self.grow_m

    def _hold(self, photos: slice, spots: np.ndarray) -> np.ndarray:
        """Whether each spot (a row) falls in each picture (a column), as seen from the lens."""
        east_m, north_m, up_m = spots.T[:, :, None] - self.places[photos].T[:, None]
        bearing, tilt = self.bearing[photos], self.tilt[photos]
        ahead_m = east_m * np.sin(bearing) + north_m * np.cos(bearing)
        right_m = east_m * np.cos(bearing) - north_m * np.sin(bearing)
        depth_m = ahead_m * np.sin(tilt) - up_m * np.cos(tilt)
        above_axis_m = ahead_m * np.cos(tilt) + up_m * np.sin(tilt)
        return (
            (abs(right_m) <= self.half_long * depth_m + self.grow_m)
            & (abs(above_axis_m) <= self.half_short * depth_m + self.grow_m)
            & (abs(ahead_m) <= FARTHEST_HEIGHTS * -up_m + self.grow_m)
        )
