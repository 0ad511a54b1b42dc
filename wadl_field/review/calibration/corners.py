"""Finding a mission's waypoints in a trace, for a flight that no plan is known for."""

import math
from itertools import pairwise

import numpy as np

from wadl_field.flight.waypoints import LocalWaypoint
from wadl_field.review.calibration.traces import Trace, beside, cruise_mps, weighted_median

STRAIGHT_M = 2.0  # a leg is straight within this, or within the noise of its positions
HEIGHT_WEIGHT = (1.0, 1.0, 0.5)  # heights wander more than places do
AT_REST, SLOWED = 0.3, 0.6  # shares of the cruising speed
AT_REST_MPS = 1.5  # a survey may be far slower than its transit
SLIGHT_TURN = math.radians(20)


def find_waypoints(trace: Trace, is_log: bool) -> tuple[list[LocalWaypoint], np.ndarray] | None:
    """The waypoints that a trace shows, and the leg of each of its positions.

    A corner that a log shows to be taken at speed has a `corner_m`, though not its true one.
    None if no leg is long enough to show a speed.
    """
    places = trace.places * HEIGHT_WEIGHT
    noise_m = _noise_m(places)
    tolerance_m = max(STRAIGHT_M, 5 * noise_m)
    speeds_mps = trace.speeds_mps
    usual_mps = weighted_median(speeds_mps, speeds_mps * np.diff(trace.times_s))
    rests = _rests(speeds_mps, min(AT_REST * usual_mps, AT_REST_MPS)) if is_log else []
    ends = sorted({0, *rests, len(places) - 1})
    bends = [k for a, b in pairwise(ends) for k in _bends(places, a, b, tolerance_m)]
    corners = _joined(trace, sorted({*ends, *bends}), tolerance_m)
    corners = [(k, _middle(trace.places, k, place, 4 * noise_m)) for k, place in corners]
    cruises = [
        cruise_mps(trace.times_s[a : b + 1], *_along_m(trace.places[a : b + 1], start, end))
        for (a, start), (b, end) in pairwise(corners)
    ]
    seen = [(k, mps) for k, mps in enumerate(cruises) if mps]
    if not seen:
        return None
    waypoints = []
    for k, (index, (east, north, up)) in enumerate(corners):
        before_mps, after_mps = (
            min(seen, key=lambda each: (abs(each[0] - leg), each[1]))[1] for leg in (k - 1, k)
        )
        slowest_mps = speeds_mps[max(index - 2, 0) : index + 2].min()
        is_passed = is_log and slowest_mps > SLOWED * min(before_mps, after_mps)
        waypoints.append(
            LocalWaypoint(complex(east, north), up, after_mps, corner_m=1e-3 * is_passed)
        )
    starts = [index for index, _ in corners[:-1]]
    return waypoints, np.searchsorted(starts, np.arange(len(places)), "right") - 1


def _middle(places: np.ndarray, index: int, corner: np.ndarray, within_m: float) -> np.ndarray:
    """The middle of the positions at a corner, since the one that stood out is the noisiest."""
    around = places[max(index - 5, 0) : index + 6]
    near = around[np.linalg.norm(around - corner, axis=1) < within_m]
    return near.mean(axis=0) if len(near) > 1 else corner


def _along_m(places: np.ndarray, start: np.ndarray, end: np.ndarray) -> tuple[np.ndarray, float]:
    length_m = float(np.linalg.norm(end - start))
    return beside(places, start, end)[0] * length_m, length_m


def _noise_m(places: np.ndarray) -> float:
    """How far a position usually lies from the line between its neighbours."""
    chords, offsets = places[2:] - places[:-2], places[1:-1] - places[:-2]
    areas = np.linalg.norm(np.cross(chords, offsets), axis=1)
    return float(np.median(areas / np.maximum(np.linalg.norm(chords, axis=1), 1e-6)))


def _rests(speeds_mps: np.ndarray, rest_mps: float) -> list[int]:
    """One position of each stop, which may be on a straight line."""
    is_slow = speeds_mps < rest_mps
    runs = np.flatnonzero(np.diff(np.r_[False, is_slow, False])).reshape(-1, 2)
    return [int(start + speeds_mps[start:end].argmin()) for start, end in runs]


def _bends(places: np.ndarray, first: int, last: int, tolerance_m: float) -> list[int]:
    """The positions between two at which a line bends (Douglas and Peucker, 1973)."""
    bends, pending = [], [(first, last)]
    while pending:
        start, end = pending.pop()
        off_m = beside(places[start : end + 1], places[start], places[end])[1]
        if off_m.max() > tolerance_m:
            bends.append(bend := start + int(off_m.argmax()))
            pending += [(start, bend), (bend, end)]
    return bends


def _joined(trace: Trace, indexes: list[int], tolerance_m: float) -> list[tuple[int, np.ndarray]]:
    """Corners by index and place, less those that are no waypoints of their own.

    Those are a second corner at one spot, a slight bend at full speed, and the two ends of a
    short cut across one corner, which become that corner.
    """
    speeds_mps, corners = trace.speeds_mps, [(indexes[0], trace.places[indexes[0]])]
    for index, following in zip(indexes[1:], [*indexes[2:], None], strict=True):
        here, (last_index, last) = trace.places[index], corners[-1]
        if following is None:
            corners.append((index, here))
            break
        if np.linalg.norm(here - last) < tolerance_m:
            continue
        ahead = trace.places[following]
        around_mps = np.median(speeds_mps[last_index:following])
        is_at_speed = speeds_mps[index - 1 : index + 1].min() > 0.8 * around_mps
        if is_at_speed and _turn(here - last, ahead - here) < SLIGHT_TURN:
            continue
        is_short = index - last_index == 1 or np.linalg.norm(here - last) < 3 * tolerance_m
        apex = _apex(corners[-2][1], last, here, ahead) if is_short and corners[1:] else None
        if apex is None:
            corners.append((index, here))
        else:
            corners[-1] = ((last_index + index + 1) // 2, apex)
    return corners


def _turn(before: np.ndarray, after: np.ndarray) -> float:
    return math.atan2(float(np.linalg.norm(np.cross(before, after))), before @ after)


def _apex(a: np.ndarray, b: np.ndarray, c: np.ndarray, d: np.ndarray) -> np.ndarray | None:
    """Where the leg from a to b meets the leg from c to d, if that is just past b and before c."""
    lines = np.column_stack([(b - a)[:2], (d - c)[:2]])
    if abs(np.linalg.det(lines)) < 1e-6:
        return None
    beyond, before = np.linalg.solve(lines, (c - b)[:2])
    apex, cut_m = b + beyond * (b - a), np.linalg.norm(c - b)
    is_near = max(np.linalg.norm(apex - b), np.linalg.norm(apex - c)) < 1.2 * cut_m
    return apex if is_near and min(beyond, before) > -0.01 else None
