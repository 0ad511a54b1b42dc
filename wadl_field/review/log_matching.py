"""Which flight of a plan a log follows, and where it joins and leaves that flight's path.

A log counts only for one unbroken stretch of the path, flown in the planned direction. So a way
home across lanes that were not yet flown adds nothing to it.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from wadl_field.planning.flown_ground import distances_along_m
from wadl_field.planning.plan import Flight
from wadl_field.review.log_tracks import (
    ON_PATH_M,
    STEP_M,
    USUALLY_OFF_M,
    PlannedPath,
    Sighting,
    SteppedTrack,
    end_of_stretch_m,
    sightings_of,
    stretches_of,
)
from wadl_field.review.readings import LoggedFlight
from wadl_field.site.frame import Frame

LEAST_SURVEY_M = 30.0  # any mission over the same ground may run along a lane for less
FASTEST_MPS = 30.0  # a faster step is a jump of the GPS
SAME_WAYPOINT_M = 2.0
LEAST_TIMED_S = 60.0


class LogMatch(NamedTuple):
    """The stretch of one flight that a log shows. Progress is in waypoints passed, from 1."""

    number: int
    began: float
    reached: float | None  # None: to the end of its last survey leg
    overrun: float | None  # real over planned time, less 1. None: too short to tell


class _ScoredMatch(NamedTuple):
    score_m: float  # the length that is matched, less for a poor match
    match: LogMatch


def match_log(log: LoggedFlight, flights: Sequence[Flight], frame: Frame) -> LogMatch | None:
    """The flight that a log follows, and how far. None if it shows the survey of none of them."""
    if len(log.track) < 2:
        return None
    track = SteppedTrack(log, frame)
    surveys = [flight for flight in flights if any(point.photo for point in flight.waypoints)]
    if log.is_waypoints:
        scored = [_by_waypoints(track, PlannedPath(f, frame), log.length_m) for f in surveys]
    else:
        scored = [_by_track(track, PlannedPath(f, frame)) for f in _as_they_may_be_flown(surveys)]
    best = max(filter(None, scored), key=lambda each: each.score_m, default=None)
    return best.match if best else None


def _as_they_may_be_flown(flights: Sequence[Flight]) -> Iterator[Flight]:
    """Each flight, and one with wide curves again without them: not every autopilot flies those."""
    for flight in flights:
        yield flight
        if any(point.corner_m > 2 * ON_PATH_M for point in flight.waypoints):
            corners = tuple(point.model_copy(update={"corner_m": 0}) for point in flight.waypoints)
            yield flight.model_copy(update={"waypoints": corners})


def _match(path: PlannedPath, began: float, reached: float, overrun: float | None) -> LogMatch:
    is_whole = reached >= path.last_photo
    return LogMatch(path.flight.number, float(began), None if is_whole else float(reached), overrun)


def _overrun(real_s: float, planned_s: float) -> float | None:
    return float(real_s / planned_s - 1) if planned_s >= LEAST_TIMED_S and real_s > 0 else None


def _by_track(track: SteppedTrack, path: PlannedPath) -> _ScoredMatch | None:
    """The longest stretch of a flight's survey that a track follows, if it is that flight's."""
    first_m, last_m = path.first_m, path.last_m

    def surveyed_m(start_m: float, end_m: float) -> float:
        return min(end_m, last_m) - max(start_m, first_m)

    sightings = sightings_of(track, path)
    if not (stretches := stretches_of(sightings, track, path)):
        return None
    best = max(stretches, key=lambda stretch: surveyed_m(stretch[0].along_m, stretch[-1].along_m))
    start_m = end_of_stretch_m(best[0], -1, track, path)
    end_m = end_of_stretch_m(best[-1], 1, track, path)
    shown_m = surveyed_m(start_m, end_m)
    off_m = float(np.median([sighting.off_m for sighting in best]))
    if (
        shown_m < min(LEAST_SURVEY_M, last_m - first_m - ON_PATH_M)
        or off_m > USUALLY_OFF_M
        or _strayed_m(track, best, sightings) > max(shown_m, 0) + 2 * ON_PATH_M
    ):
        return None
    began = 1.0 if start_m <= ON_PATH_M else path.progress_at(start_m)
    if start_m <= first_m + ON_PATH_M:
        began = min(began, path.first_photo)
    reached = path.last_photo if end_m >= last_m - ON_PATH_M else path.progress_at(end_m)
    match = _match(path, began, reached, _overrun_of_stretch(best, track, path))
    return _ScoredMatch(sum(STEP_M * (1 - s.off_m / ON_PATH_M) for s in best), match)


def _strayed_m(track: SteppedTrack, stretch: list[Sighting], sightings: list[Sighting]) -> float:
    """How much of a track is neither on the path nor the direct way to the stretch and back."""
    is_off = np.ones(len(track.steps), bool)
    is_off[[sighting.step for sighting in sightings if sighting.is_same_way]] = False
    steps_s = np.diff(track.times_s[track.steps], prepend=0)
    off_m = np.minimum(np.diff(track.along_m, prepend=0), FASTEST_MPS * steps_s) * is_off
    first, last = stretch[0].step, stretch[-1].step
    direct_m = np.hypot(*(track.step_xy[[first, last]] - track.step_xy[[0, -1]]).T)
    outside_m = np.maximum([off_m[:first].sum(), off_m[last:].sum()] - direct_m, 0)
    return float(outside_m.sum() + off_m[first:last].sum())


def _overrun_of_stretch(
    stretch: list[Sighting], track: SteppedTrack, path: PlannedPath
) -> float | None:
    """The overrun from the middle of one leg to that of another, where no stop is in doubt."""
    inner = [s for s in stretch[1:-1] if 0.35 < path.progress_at(s.along_m) % 1 < 0.65]
    if not inner:
        return None
    planned_s = np.interp([inner[0].along_m, inner[-1].along_m], path.along_m, path.times_s)
    real_s = track.times_s[[track.steps[inner[0].step], track.steps[inner[-1].step]]]
    return _overrun(real_s[1] - real_s[0], planned_s[1] - planned_s[0])


class _SameWaypoint(NamedTuple):
    """A logged waypoint and a planned one at the same place, each counted from 0."""

    logged: int
    planned: int
    off_height_m: float  # only this tells the two ends of a climb apart


def _by_waypoints(track: SteppedTrack, path: PlannedPath, length_m: float) -> _ScoredMatch | None:
    """The part of a flight whose waypoints a log says were reached.

    They are known by place and not by number, since a ground station adds some and drops others.
    """
    logged_m, planned_m = distances_along_m(track.xy), distances_along_m(path.waypoints)
    has_only_ends = len(logged_m) == 2 and length_m > logged_m[1]  # as a curved mission logs
    if has_only_ends:
        logged_m[1] = length_m

    def misfit_m(a: _SameWaypoint, b: _SameWaypoint) -> float:
        """How far the logged and the planned way from one to the next are from being the same."""
        ways_m = [
            logged_m[b.logged] - logged_m[a.logged],
            planned_m[b.planned] - planned_m[a.planned],
        ]
        straight_m = [] if has_only_ends else [np.hypot(*(track.xy[b.logged] - track.xy[a.logged]))]
        return float(np.ptp(ways_m + straight_m))

    # Each waypoint that the two share, with the one at which its unbroken run began.
    firsts: dict[_SameWaypoint, _SameWaypoint] = {}
    latest: list[_SameWaypoint] = []
    for row in range(len(track.xy)):
        here = _planned_at(row, track, path)
        for same in here:
            runs = [firsts[last] for last in latest if misfit_m(last, same) <= 2 * SAME_WAYPOINT_M]
            firsts[same] = min(
                runs, key=lambda first: (first.logged, first.off_height_m), default=same
            )
        latest = here or latest

    def score_m(last: _SameWaypoint) -> float:
        first = firsts[last]
        shared_m = planned_m[last.planned] - planned_m[first.planned]
        unlike_m = abs(shared_m - logged_m[last.logged] + logged_m[first.logged])
        return float(shared_m - 2 * unlike_m + (last.logged - last.off_height_m) / 100)

    if not firsts:
        return None
    last = max(firsts, key=score_m)
    first = firsts[last]
    began, reached = first.planned + 1, last.planned + 1
    is_whole = began <= path.first_photo and reached >= path.last_photo
    is_surveying = min(reached, path.last_photo) > max(began, path.first_photo)
    if not (is_whole or is_surveying) or score_m(last) < logged_m[-1] / 2:
        return None
    points = path.flight.waypoints
    planned_s = points[last.planned].arrive_s - points[first.planned].arrive_s
    overrun = _overrun(track.times_s[last.logged] - track.times_s[first.logged], planned_s)
    return _ScoredMatch(score_m(last), _match(path, began, reached, overrun))


def _planned_at(row: int, track: SteppedTrack, path: PlannedPath) -> list[_SameWaypoint]:
    """The planned waypoints at the place of a logged one."""
    near = np.flatnonzero(np.hypot(*(path.waypoints - track.xy[row]).T) <= SAME_WAYPOINT_M)
    return [
        _SameWaypoint(row, k, abs(track.heights_m[row] - path.flight.waypoints[k].height_m))
        for k in near.tolist()
    ]
