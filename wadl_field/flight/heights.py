"""The heights of level legs: constant, or following the terrain."""

from typing import NamedTuple

import numpy as np

from wadl_field.geo.terrain import Terrain
from wadl_field.geo.terrain_advice import unknown_ground
from wadl_field.geo.terrain_following import height_waypoints
from wadl_field.site.settings import Survey

MARGIN_M = 0.25  # for ground between the samples
HEADROOM_M = 3.0  # above its band, so that not every bump under a transit costs a waypoint


class UnflyableError(Exception):
    """A route cannot be flown at all. The message says why, and the remedy."""


class UnknownGroundError(UnflyableError):
    """A route crosses ground whose height is unknown.

    The search meets this often and reads it seldom, so its message is worked out when read.
    """

    def __init__(self, terrain: Terrain, xy: np.ndarray) -> None:
        super().__init__()
        self.terrain, self.xy = terrain, xy

    def __str__(self) -> str:
        return unknown_ground(self.terrain, self.xy, "under a flight")


class HeightCorridor(NamedTuple):
    """The heights above ground between which a leg must stay, and the one that it aims for."""

    low_m: float
    wanted_m: float
    high_m: float
    widened_by: str = "survey.max_altitude_m"  # the setting to raise for more room


class HeightPlanner:
    """Gives each leg its heights, with waypoints added wherever the terrain needs them."""

    def __init__(self, survey: Survey, terrain: Terrain | None) -> None:
        self.survey, self.terrain = survey, terrain
        self._legs: dict[tuple[complex, complex, HeightCorridor], list[tuple[complex, float]]] = {}
        self._ground_m: dict[complex, float] = {}

    def surveying(self, altitude_m: float) -> HeightCorridor:
        """The corridor of a survey leg: the area's altitude, within the terrain tolerance."""
        tolerance_m = min(self.survey.terrain_tolerance_m, altitude_m / 2)
        play_m = max(tolerance_m - MARGIN_M, tolerance_m / 2)
        highest_m = max(altitude_m, self.survey.max_altitude_m - MARGIN_M)
        setting = "survey.terrain_tolerance_m" if tolerance_m < altitude_m / 2 else "altitude_m"
        if highest_m < altitude_m + play_m:
            setting = "survey.max_altitude_m"
        high_m = min(altitude_m + play_m, highest_m)
        return HeightCorridor(altitude_m - play_m, altitude_m, high_m, setting)

    def in_transit(self, band_m: float) -> HeightCorridor:
        """The corridor of a transit leg: from the aircraft's band up to the ceiling."""
        if self.terrain is None:
            return HeightCorridor(band_m, band_m, band_m)
        low_m, high_m = band_m + MARGIN_M, self.survey.max_altitude_m - MARGIN_M
        return HeightCorridor(low_m, min(low_m + HEADROOM_M, (low_m + high_m) / 2), high_m)

    def ground_m(self, at: complex) -> float:
        """The height of the ground at a point; 0 without terrain."""
        if self.terrain is None:
            return 0.0
        if at not in self._ground_m:
            xy = np.array([at.real, at.imag])
            if np.isnan(ground_m := self.terrain.heights_m(xy)[0]):
                raise UnknownGroundError(self.terrain, xy)
            self._ground_m[at] = float(ground_m)
        return self._ground_m[at]

    def height_m(self, at: complex, corridor: HeightCorridor) -> float:
        """The height of a waypoint at which a leg begins or ends."""
        return self.ground_m(at) + corridor.wanted_m

    def needed_m(self, xy: np.ndarray) -> np.ndarray | None:
        """The height above the ground that each point needs, if any, whatever its corridor."""
        return None

    def leg(self, a: complex, b: complex, corridor: HeightCorridor) -> list[tuple[complex, float]]:
        """The places and heights of the start of a leg and of the waypoints added along it."""
        start = (a, self.height_m(a, corridor))
        if self.terrain is None or a == b:
            return [start]
        # One direction is worked out, so that a leg costs the same both ways.
        backwards = (b.real, b.imag) < (a.real, a.imag)
        key = (b, a, corridor) if backwards else (a, b, corridor)
        if key not in self._legs:
            self._legs[key] = self._follow(*key)
        return [start, *self._legs[key][:: -1 if backwards else 1]]

    def _follow(
        self, a: complex, b: complex, corridor: HeightCorridor
    ) -> list[tuple[complex, float]]:
        """The waypoints to add between two points, so that the leg stays in its corridor."""
        terrain = self.terrain
        assert terrain
        along_m, ground_m = terrain.profile(np.array([a.real, a.imag]), np.array([b.real, b.imag]))
        at = a + (b - a) * along_m / along_m[-1]
        xy = np.column_stack([at.real, at.imag])
        if np.isnan(ground_m).any():
            raise UnknownGroundError(terrain, xy[np.isnan(ground_m)][0])
        found = self._waypoints(xy, along_m, ground_m, corridor)
        return [
            (complex(at[sample]), float(ground_m[sample]) + above_m) for sample, above_m in found
        ]

    def _waypoints(
        self, xy: np.ndarray, along_m: np.ndarray, ground_m: np.ndarray, corridor: HeightCorridor
    ) -> list[tuple[int, float]]:
        """Which samples of a leg become waypoints, and at what height above the ground."""
        assert self.terrain
        if (found := height_waypoints(along_m, ground_m, *corridor[:3])) is None:
            steepest = np.abs(np.diff(ground_m) / np.maximum(np.diff(along_m), 0.01)).argmax()
            raise UnflyableError(
                f"The ground at {self.terrain.frame.describe(xy[steepest])} is too steep to follow "
                f"between {corridor.low_m:.0f} and {corridor.high_m:.0f} m above it. Raise "
                f"{corridor.widened_by}, or draw a no-fly zone over it."
            )
        return found
