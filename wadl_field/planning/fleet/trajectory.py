"""A flight as a path through space and time, from take-off to touch-down."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely

from wadl_field.planning.flown_path import timeline
from wadl_field.planning.plan import Flight
from wadl_field.site.frame import Frame
from wadl_field.site.settings import Aircraft

ON_SPOT_M = 0.5
TURN_ON_SPOT_S = 5.0  # the least that a launch or a landing takes, however fast the climb
# Stretches are compared whole, which errs on the safe side by up to their size.
SEGMENT_S = 5.0
SEGMENT_RISE_M = 5.0


@dataclass(frozen=True)
class Segments:
    """A trajectory cut into short straight parts, for comparing with another."""

    times_s: np.ndarray  # (stretches, 2): from, to
    heights_m: np.ndarray  # (stretches, 2): lowest, highest
    tree: shapely.STRtree  # their tracks over the ground


class Trajectory:
    """Where one flight is at each moment since its take-off.

    Its geometry is worked out on first use, since most options are never flown.
    """

    def __init__(self, flight: Flight, frame: Frame, aircraft: Aircraft) -> None:
        self.flight = flight
        self.seconds = flight.seconds
        self._frame, self._aircraft = frame, aircraft

    @cached_property
    def knots(self) -> np.ndarray:
        """Rows of time, east, north and height, between which the aircraft moves evenly."""
        rows = timeline(self.flight, self._frame, self._aircraft)[:, :4]
        knots = np.vstack([(0, *rows[0, 1:3], 0), rows, (self.seconds, *rows[-1, 1:3], 0)])
        knots[:, 3] += self.flight.elevation_m or 0
        return knots[np.append(True, np.diff(knots, axis=0).any(axis=1))]

    @cached_property
    def segments(self) -> Segments:
        change = abs(np.diff(self.knots, axis=0))
        parts = np.ceil(np.maximum(change[:, 0] / SEGMENT_S, change[:, 3] / SEGMENT_RISE_M))
        marks = np.append(0, np.cumsum(np.maximum(parts, 1)))
        cuts = np.column_stack(
            [np.interp(np.arange(marks[-1] + 1), marks, column) for column in self.knots.T]
        )
        ends = np.stack([cuts[:-1], cuts[1:]], axis=1)
        tracks = shapely.linestrings(ends[:, :, 1:3])
        still = shapely.length(tracks) == 0
        tracks[still] = shapely.points(ends[still, 0, 1:3])
        times_s, heights_m = ends[:, :, 0], np.sort(ends[:, :, 3])
        if self._aircraft.is_measured:
            spans_s, xyz = self._uncertain_parts()
            times_s = np.vstack([times_s, spans_s])
            heights_m = np.vstack([heights_m, np.sort(xyz[:, :, 2])[:, [0, -1]]])
            tracks = np.append(tracks, shapely.convex_hull(shapely.multipoints(xyz[:, :, :2])))
        return Segments(times_s, heights_m, shapely.STRtree(tracks))

    def _uncertain_parts(self) -> tuple[np.ndarray, np.ndarray]:
        """Spans of time, each with a triangle in which the aircraft may then be anywhere.

        These are its curves, and the column over the launch spot as it takes off and lands.
        """
        points = self.flight.waypoints
        xy = self._frame.to_xy([point.at for point in points])
        xyz = np.column_stack([xy, [point.height_m for point in points]])
        spans_s = [(0, points[0].arrive_s), (points[-1].leave_s, self.seconds)]
        triangles = [np.array([(*xy[end], 0), xyz[end], xyz[end]]) for end in (0, -1)]
        for k, point in enumerate(points):
            if point.corner_m:
                legs = xyz[k - 1 : k + 2] - xyz[k]
                lengths_m = np.maximum(np.hypot(*legs[:, :2].T), point.corner_m)
                spans_s.append((point.arrive_s, point.leave_s))
                triangles.append(xyz[k] + legs * point.corner_m / lengths_m[:, None])
        return np.array(spans_s), np.array(triangles) + np.array(
            [0, 0, self.flight.elevation_m or 0]
        )

    @cached_property
    def over_spot_s(self) -> np.ndarray:
        """The spans of time in which the aircraft climbs from its launch spot, and lands on it."""
        times_s = self.knots[:, 0]
        away = np.flatnonzero(np.hypot(*(self.knots[:, 1:3] - self.knots[0, 1:3]).T) > ON_SPOT_M)
        if not len(away):
            return np.array([(0, self.seconds)])
        gone_s = max(times_s[away[0] - 1], TURN_ON_SPOT_S)
        back_s = min(times_s[away[-1] + 1], self.seconds - TURN_ON_SPOT_S)
        return np.array([(0, gone_s), (back_s, self.seconds)])

    def shares_spot(self, other: "Trajectory") -> bool:
        return bool(np.hypot(*(self.knots[0, 1:3] - other.knots[0, 1:3])) <= ON_SPOT_M)

    def shares_datum(self, other: "Trajectory") -> bool:
        """Whether the two flights' heights can be compared."""
        a, b = self.flight, other.flight
        return a.home == b.home or None not in (a.elevation_m, b.elevation_m)

    def position(self, times_s: np.ndarray) -> np.ndarray:
        """The aircraft's east, north and height at each of some times since take-off."""
        return np.column_stack([np.interp(times_s, self.knots[:, 0], c) for c in self.knots.T[1:]])
