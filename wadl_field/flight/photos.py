"""Where a flight takes its photos, and what ground each one holds."""

import math
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from exporters.trigger import CLEAR_M, leg_trigger_m
from wadl_field.flight.path import flown_path
from wadl_field.flight.waypoints import VERTICAL_M, LocalWaypoint
from wadl_field.site.settings import STRAIGHT_DOWN_DEG, Camera

SAME_PHOTO = 1e-3  # of a trigger distance: a photo due so near the end of its run is not taken
FARTHEST_HEIGHTS = 3.0  # ground farther ahead is seen at too flat an angle to count


class Photo(NamedTuple):
    """One photo. The nose follows the path, and the photo's long side lies across it."""

    at: complex  # metres east and north
    heading: complex  # the way that the nose points, at a length of 1
    height_m: float  # as the waypoints give heights
    gimbal_deg: float
    progress: float  # waypoints passed, counted from 1, as marks do


class FieldOfView(NamedTuple):
    """What a camera holds at one gimbal pitch. Distances are in heights above the ground seen."""

    behind: float  # where the photo begins, ahead of the camera; negative if behind it
    ahead: float  # where it ends
    half_width: float  # straight below
    widening: float  # of the half width, for each height ahead

    @classmethod
    def of(cls, camera: Camera, gimbal_deg: float) -> "FieldOfView":
        return cls.of_picture(*camera.view_m, gimbal_deg)

    @classmethod
    def of_picture(cls, width_m: float, height_m: float, gimbal_deg: float) -> "FieldOfView":
        """From the size of the picture, one metre in front of the lens."""
        tilt = math.radians(gimbal_deg - STRAIGHT_DOWN_DEG)
        half_angle, half_width = math.atan(height_m / 2), width_m / 2
        farthest = math.atan(FARTHEST_HEIGHTS)
        return cls(
            behind=math.tan(max(tilt - half_angle, -farthest)),
            ahead=math.tan(min(tilt + half_angle, farthest)),
            half_width=half_width * math.cos(tilt),
            widening=half_width * math.sin(tilt),
        )

    @property
    def reach(self) -> float:
        """The distance to the farthest corner of a photo."""
        ends = (self.behind, self.ahead)
        return max(math.hypot(end, self.half_width + self.widening * end) for end in ends)

    def holds(self, offset: np.ndarray, below_m: np.ndarray | float) -> np.ndarray:
        """Whether a photo holds some spots. An offset is metres ahead + 1j * metres to the left."""
        return self.beyond_m(offset, below_m) <= 0

    def beyond_m(self, offset: np.ndarray, below_m: np.ndarray | float) -> np.ndarray:
        """How far such spots lie beyond a side of the photo; 0 or less within it."""
        ahead_m = offset.real
        along_m = np.maximum(self.behind * below_m - ahead_m, ahead_m - self.ahead * below_m)
        half_width_m = self.half_width * below_m + self.widening * ahead_m
        return np.maximum(along_m, abs(offset.imag) - half_width_m)


def photos_of(
    waypoints: Sequence[LocalWaypoint], curved: bool, late: float = 0.0, clear_m: float = 0.0
) -> list[Photo]:
    """The photos that a flight takes, in order.

    With stops, one on arriving at each survey waypoint, and one each trigger distance from there.
    With curves, one where a run of survey legs begins, and one each trigger distance after.
    To try what an aircraft may do instead: a run's first photo is `late` by that share of a trigger
    distance, or none by distance is taken within `clear_m` of a stop.
    """
    photos, heading, due = [], 1j, 0.0  # the next photo is due in so many trigger distances
    for a, b in pairwise(flown_path(waypoints)):
        point, length_m = waypoints[a.leg], abs(b.at - a.at)
        if point.photo and not curved:
            photos.append(Photo(a.at, heading, a.height_m, point.gimbal_deg, a.leg + 1))
            due = 1.0
        if length_m > (1e-6 if point.trigger_distance_m else VERTICAL_M):
            heading = (b.at - a.at) / length_m
        if not point.trigger_distance_m:
            due = late
            continue
        intervals, leg = length_m / point.trigger_distance_m, waypoints[a.leg + 1].at - point.at
        while due < intervals - max(SAME_PHOTO, clear_m / point.trigger_distance_m):
            share = max(due, 0) / intervals
            at, height_m = (
                a.at + (b.at - a.at) * share,
                a.height_m + (b.height_m - a.height_m) * share,
            )
            progress = a.leg + 1 + min(max(((at - point.at) / leg).real, 0), 1)
            photos.append(Photo(at, heading, height_m, point.gimbal_deg, progress))
            due += 1
        due -= intervals
    if (last := waypoints[-1]).photo and not curved:
        photos.append(Photo(last.at, heading, last.height_m, last.gimbal_deg, len(waypoints)))
    return photos


def likely_photos(waypoints: Sequence[LocalWaypoint], curved: bool, ways: int) -> list[list[Photo]]:
    """Where a flight's photos may really fall, in several ways. Coverage must hold in each.

    With curves, their places drift with the path that the controller takes. With stops there are
    two ways: a photo due just before a waypoint is lost, or the export narrows the trigger for it.
    """
    if curved:
        return [photos_of(waypoints, True, late=k / ways) for k in range(ways)]
    narrowed = [
        a._replace(trigger_distance_m=leg_trigger_m(abs(b.at - a.at), a.trigger_distance_m, 1, 0))
        if a.trigger_distance_m
        else a
        for a, b in pairwise(waypoints)
    ]
    return [
        photos_of(waypoints, False, clear_m=CLEAR_M),
        photos_of([*narrowed, waypoints[-1]], False),
    ]


def count_views(
    photos: Sequence[Photo], camera: Camera, spots: np.ndarray, ground_m: np.ndarray
) -> np.ndarray:
    """How many of the photos hold each spot, given as complex metres, with the ground's height.

    Ground that a hill hides from the camera is still counted.
    """
    views = np.zeros(len(spots), dtype=int)
    if not len(spots):
        return views
    # Sorted along the longer side, so that each photo looks at one slice of the spots.
    axis = 1 if np.ptp(spots.real) > np.ptp(spots.imag) else 1j
    order = np.argsort((spots / axis).real, kind="stable")
    spots, ground_m, lowest_m = spots[order], ground_m[order], ground_m.min()
    along_m, across_m = (np.ascontiguousarray(part(spots / axis)) for part in (np.real, np.imag))
    fields = {deg: FieldOfView.of(camera, deg) for deg in {photo.gimbal_deg for photo in photos}}
    for photo in photos:
        field, middle = fields[photo.gimbal_deg], photo.at / axis
        reach_m = field.reach * (photo.height_m - lowest_m)
        first, last = np.searchsorted(along_m, (middle.real - reach_m, middle.real + reach_m))
        near = first + np.flatnonzero(abs(across_m[first:last] - middle.imag) <= reach_m)
        offset = (spots[near] - photo.at) * photo.heading.conjugate()
        views[near] += field.holds(offset, photo.height_m - ground_m[near])
    return views[np.argsort(order)]
