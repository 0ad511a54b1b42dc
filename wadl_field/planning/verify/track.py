"""A flight as arrays in metres. Leg i leaves waypoint i, and both count from 0.

Controllers differ in the curve that they fly, so a curve counts as its whole triangle: where it
begins, its waypoint, and where it ends. A stretch is a leg or such a triangle; the legs come first.
"""

from dataclasses import dataclass

import numpy as np
import shapely

from wadl_field.planning.plan import Flight
from wadl_field.planning.verify.site_limits import SiteLimits
from wadl_field.site.frame import position_text

MIN_LEG_M = 0.6  # the DJI SDK's limits on a leg, in three dimensions
MAX_LEG_M = 1999.0
VERTICAL_M = 0.5  # a leg that moves no farther sideways is vertical
POINTED_M = 0.5  # a curve no wider is as good as its waypoint


@dataclass(frozen=True)
class SurveyRun:
    """An unbroken run of survey legs from one waypoint to another, or a lone photo."""

    first: int
    last: int
    piece: int


class FlightArrays:
    """One flight's waypoints and legs as arrays in metres, for the rules to check."""

    def __init__(self, flight: Flight, limits: SiteLimits) -> None:
        points = flight.waypoints
        self.flight = flight
        self.launch_xy = limits.frame.to_xy(flight.launch)
        self.xy = limits.frame.to_xy([point.at for point in points])
        self.height_m = np.array([point.height_m for point in points])
        self.ground_m = np.array([point.ground_m for point in points])
        self.arrive_s = np.array([point.arrive_s for point in points])
        self.leave_s = np.array([point.leave_s for point in points])
        self.photo = np.array([point.photo for point in points])
        self.trigger_distance_m = np.array([point.photo_spacing_m or 0 for point in points])
        self.gimbal_deg = np.array([point.gimbal_deg for point in points])
        self.range_m = np.hypot(*(self.xy - self.launch_xy).T)

        self.speed_mps = np.array([point.speed_mps for point in points[:-1]])
        self.step = np.diff(self.xy, axis=0)
        self.length_m = np.hypot(*self.step.T)
        self.rise_m = np.diff(self.height_m)
        self.horizontal = self.length_m > VERTICAL_M
        self.survey = self.horizontal & (self.trigger_distance_m[:-1] > 0)
        self.transit = self.horizontal & ~self.survey

        # A corner is a waypoint between two level legs. Only there can the aircraft turn or curve.
        self.is_corner = np.pad(self.horizontal[:-1] & self.horizontal[1:], 1)
        self.bearing = np.arctan2(*self.step.T)  # in radians, as the turns are
        self.clockwise_turn = np.pad((np.diff(self.bearing) + np.pi) % (2 * np.pi) - np.pi, 1)
        self.clockwise_turn *= self.is_corner
        self.turn = abs(self.clockwise_turn)
        self.corner_m = np.array([point.corner_m for point in points], dtype=float)  # as written
        self.curve_m = self.corner_m * self.is_corner  # as flown
        self.miss_m = self.curve_m * np.tan(self.turn / 4)  # by which an arc passes its waypoint
        self.arc_m = 2 * self.curve_m * np.cos(self.turn / 2) / np.sinc(self.turn / (2 * np.pi))
        self.places = np.column_stack([self.xy, self.height_m])
        self.curve_begins, self.curve_ends = self._towards(-1), self._towards(1)

        legs, curves = np.arange(len(self.step)), np.flatnonzero(self.curve_m)
        self.stretches = self._shapes(curves)
        self._legs_joined = np.hstack([[legs, legs], [curves - 1, curves]])
        self.stretch_mps = self.speed_mps[self._legs_joined].min(axis=0)
        self.visits = self._find_visits(limits)

    def at(self, index: int) -> str:
        """A waypoint as messages name it."""
        return f"waypoint {index + 1} ({position_text(self.flight.waypoints[index].at)})"

    def on(self, stretch: int) -> str:
        """A leg, or any stretch, as messages name it."""
        before, after = self._legs_joined[:, stretch].tolist()
        return f"the {'leg from' if before == after else 'curve at'} {self.at(after)}"

    def stretches_of(self, legs: np.ndarray) -> np.ndarray:
        """From a mask of legs, the mask of those legs and of the curves between two of them."""
        before, after = self._legs_joined
        return legs[before] & legs[after]

    def _towards(self, side: int) -> np.ndarray:
        """Where each curve meets the leg behind (-1) or ahead (1); at a stop, the waypoint."""
        offset = np.roll(self.places, -side, axis=0) - self.places
        share = self.curve_m / np.hypot(*offset[:, :2].T).clip(VERTICAL_M)
        return self.places + offset * share.clip(max=1)[:, None]

    def _shapes(self, curves: np.ndarray) -> np.ndarray:
        lines = shapely.linestrings(np.stack([self.xy[:-1], self.xy[1:]], axis=1))
        legs = np.where(self.length_m > 0, lines, shapely.points(self.xy[:-1]))
        corners = np.stack([self.curve_begins, self.places, self.curve_ends], axis=1)
        return np.append(legs, shapely.convex_hull(shapely.linestrings(corners[curves, :, :2])))

    def _find_visits(self, limits: SiteLimits) -> list[SurveyRun]:
        entered, left = np.append(False, self.survey), np.append(self.survey, False)
        shooting = self.photo | entered | left
        visits = []
        for first, last in zip(which(shooting & ~entered), which(shooting & ~left), strict=True):
            piece = limits.piece_under(self.xy[first : last + 1], self.flight.waypoints[first])
            visits.append(SurveyRun(first, last, piece))
        return visits


def which(mask: np.ndarray) -> list[int]:
    """The indices at which a mask is set."""
    return np.flatnonzero(mask).tolist()


def first_of(mask: np.ndarray) -> list[int]:
    """The first index that is set, if any: a rule is reported once, where it is first broken."""
    return which(mask)[:1]


def subdivide(lengths: np.ndarray, step: float) -> tuple[np.ndarray, np.ndarray]:
    """Samples at most `step` apart along each length, ends included: whose, and how far along."""
    parts = (lengths // step).astype(int) + 1
    owner = np.repeat(np.arange(len(lengths)), parts + 1)
    begins = np.cumsum(parts + 1) - (parts + 1)
    return owner, (np.arange(len(owner)) - begins[owner]) / parts[owner]
