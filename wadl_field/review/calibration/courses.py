"""A flight as waypoints and the real times at some points along them, ready to be predicted."""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from wadl_field.flight.timing import time_flight
from wadl_field.flight.waypoints import LocalWaypoint, turn_angles
from wadl_field.review.calibration.corners import find_waypoints
from wadl_field.review.calibration.traces import (
    Trace,
    beside,
    cruise_mps,
    place_of,
    weighted_median,
)
from wadl_field.review.readings import LoggedFlight
from wadl_field.site.frame import Frame
from wadl_field.site.settings import Aircraft

AT_WAYPOINT_M = 1.5  # so near one, a position may be from before its stop or after it
ON_PATH_M = 6.0


class Checkpoint(NamedTuple):
    """A real time: at a waypoint, or half-way along the straight part of the leg that leaves it."""

    waypoint: int
    is_half_way: bool
    time_s: float


class SeenLeg(NamedTuple):
    """How far along a leg the aircraft was at some times."""

    times_s: np.ndarray
    along_m: np.ndarray
    length_m: float
    speed_mps: float | None  # as measured
    half_way_s: float | None
    is_between_stops: bool


class Course(NamedTuple):
    """Waypoints, and the spans between checkpoints whose real time is known."""

    waypoints: list[LocalWaypoint]
    spans: list[tuple[Checkpoint, Checkpoint]]
    legs: list[SeenLeg]  # empty for a log with no track

    @property
    def real_s(self) -> list[float]:
        return [end.time_s - start.time_s for start, end in self.spans]

    def predicted_s(self, aircraft: Aircraft) -> list[float]:
        """The time of each span, as the planner would time it."""
        arrive_s, leave_s, _, _ = time_flight(self.waypoints, 0.0, aircraft)

        def time_s(point: Checkpoint) -> float:
            k = point.waypoint
            return (leave_s[k] + arrive_s[k + 1]) / 2 if point.is_half_way else arrive_s[k]

        return [time_s(end) - time_s(start) for start, end in self.spans]


def logged_course(flight: LoggedFlight, frame: Frame) -> Course:
    """The course of a log that lists its mission. Waits for the gimbal are left out."""
    mission = flight.mission
    spots = (frame.to_xy([point.at for point in mission]) @ (1, 1j)).tolist()
    waypoints = [
        LocalWaypoint(at, point.height_m, point.speed_mps)
        for at, point in zip(spots, mission, strict=True)
    ]
    for k, angle in enumerate(turn_angles(waypoints)):
        if angle is not None:
            room_m = min(abs(spots[k] - spots[k - 1]), abs(spots[k + 1] - spots[k])) / 2
            waypoints[k] = waypoints[k]._replace(corner_m=min(mission[k].corner_m, room_m))
    reached = [
        Checkpoint(k, False, p.after_s) for k, p in enumerate(mission) if p.after_s is not None
    ]
    periods = flight.automatic or [(-np.inf, np.inf)]
    spans = [
        (a, b)
        for a, b in pairwise(reached)
        if any(from_s <= a.time_s < b.time_s <= to_s for from_s, to_s in periods)
        and b.waypoint > 1  # the rule counts a wait at the first waypoint with the take-off
        and not any(point.has_action for point in mission[a.waypoint : b.waypoint])
    ]
    return Course(waypoints, spans, [])


def traced_course(trace: Trace, is_log: bool) -> Course | None:
    """The course of a trace, by the corners that it shows. Curves are left out."""
    if not (found := find_waypoints(trace, is_log)):
        return None
    course = _course(trace, *found)
    curves = [k for k, point in enumerate(course.waypoints) if point.corner_m]
    spans = [
        (a, b) for a, b in course.spans if not any(a.waypoint < k <= b.waypoint for k in curves)
    ]
    return course._replace(spans=spans)


def planned_course(trace: Trace, waypoints: list[LocalWaypoint]) -> Course:
    """The course of a trace along a plan's waypoints. Heights are the plan's own."""
    level = (1.0, 1.0, 0.0)
    ends = [place_of(point) * level for point in waypoints]
    off_m = np.array([beside(trace.places * level, a, b)[1] for a, b in pairwise(ends)]).T
    legs = _legs_in_order(np.minimum(off_m, 2 * ON_PATH_M))
    is_on_path = off_m[np.arange(len(legs)), legs] < ON_PATH_M
    return _course(trace, waypoints, np.where(is_on_path, legs, -1))


def speed_ratio(course: Course) -> float:
    """The real speed on a course's level legs over their waypoints' speed; 1 if none is seen."""
    seen = [
        (leg.speed_mps / a.speed_mps, leg.length_m)
        for leg, (a, b) in zip(course.legs, pairwise(course.waypoints), strict=True)
        if leg.speed_mps
        and leg.length_m > 2 * a.speed_mps**2  # long enough for any aircraft to cruise
        and abs(b.height_m - a.height_m) < leg.length_m / 10
    ]
    return weighted_median(*np.array(seen).T) if seen else 1.0


def _legs_in_order(off_m: np.ndarray) -> np.ndarray:
    """The leg of each position, never an earlier one than the last, that keeps them nearest."""
    totals_m = off_m.copy()
    for k in range(1, len(totals_m)):
        totals_m[k] += np.minimum.accumulate(totals_m[k - 1])
    legs, last = [], off_m.shape[1] - 1
    for row_m in totals_m[::-1]:
        legs.append(last := int(row_m[: last + 1].argmin()))
    return np.array(legs[::-1])


def _course(trace: Trace, waypoints: list[LocalWaypoint], leg_of: np.ndarray) -> Course:
    legs = [
        _seen_leg(trace.part(leg_of == k), waypoints[k : k + 2]) for k in range(len(waypoints) - 1)
    ]
    points = [
        Checkpoint(k, True, leg.half_way_s)
        for k, leg in enumerate(legs)
        if leg.half_way_s is not None
    ]
    return Course(waypoints, list(pairwise(points)), legs)


def _seen_leg(trace: Trace, ends: Sequence[LocalWaypoint]) -> SeenLeg:
    a, b = ends
    start, end = place_of(a), place_of(b)
    length_m = float(np.linalg.norm(end - start))
    if abs(b.at - a.at) <= length_m / 2:  # a steep leg, on which the ground shows no progress
        return SeenLeg(trace.times_s[:0], trace.times_s[:0], length_m, None, None, False)
    along_m = beside(trace.places[:, :2], start[:2], end[:2])[0] * length_m
    times_s, half_way_s = trace.times_s, None
    middle_m = (a.corner_m + length_m - b.corner_m) / 2
    crossings = np.flatnonzero((along_m[:-1] < middle_m) & (along_m[1:] >= middle_m))
    if len(crossings):
        pair = slice(crossings[0], crossings[0] + 2)
        if along_m[pair][0] > AT_WAYPOINT_M and along_m[pair][1] < length_m - AT_WAYPOINT_M:
            half_way_s = float(np.interp(middle_m, along_m[pair], times_s[pair]))
    speed_mps = cruise_mps(times_s, along_m, length_m)
    return SeenLeg(times_s, along_m, length_m, speed_mps, half_way_s, not a.corner_m + b.corner_m)
