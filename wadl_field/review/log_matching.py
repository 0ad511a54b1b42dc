"""Which flight of a plan a log follows, and where it joins and leaves that flight's path.

A log counts only for one unbroken stretch of the path, flown in the planned direction. So a way
home across lanes that were not yet flown adds nothing to it.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
import shapely

from wadl_field.planning.flown_path import timeline
from wadl_field.planning.plan import Flight
from wadl_field.review.readings import LoggedFlight
from wadl_field.site.frame import Frame
from wadl_field.site.settings import Aircraft

ON_PATH_M = 10.0  # GPS error, wind, and corners cut otherwise than was planned
USUALLY_OFF_M = 5.0  # a track that is mostly further off follows the lanes of another mission
STEP_M = 8.0  # between the points of a track that are compared: longer than its noise
SAMPLE_M = 2.0  # between the points of a path
SAME_WAY = 0.7  # the cosine of the angle between a track and a path that it follows
LONGEST_CUT_M = 50.0  # of track off the path at a corner
OFF_HEIGHT_M = 6.0
LEAST_SURVEY_M = 30.0
SAME_WAYPOINT_M = 2.0
LEAST_TIMED_S = 60.0


class LogMatch(NamedTuple):
    """The stretch of one flight that a log shows. Progress is in waypoints passed, from 1."""

    number: int
    began: float
    reached: float | None  # None: to the end of its last survey leg
    overrun: float | None  # real over planned time, less 1. None: too short to tell


def match_log(log: LoggedFlight, flights: Sequence[Flight], frame: Frame) -> LogMatch | None:
    """The flight that a log follows, and how far. None if it shows the survey of none of them."""
    if len(log.track) < 2:
        return None
    track = _Track(log, frame)
    paths = [
        _PlannedPath(flight, frame)
        for flight in flights
        if any(point.photo for point in flight.waypoints)
    ]
    fits = [
        _fit_waypoints(track, path, log) if log.is_waypoints else _fit_track(track, path)
        for path in paths
    ]
    best = max(filter(None, fits), key=lambda fit: fit.score_m, default=None)
    return best.match if best else None


class _Fit(NamedTuple):
    score_m: float  # the length that is matched, less for a poor match
    match: LogMatch


class _PlannedPath:
    """A flight's path round its curves, by the distance along it."""

    def __init__(self, flight: Flight, frame: Frame) -> None:
        self.flight = flight
        self.waypoints = frame.to_xy([point.at for point in flight.waypoints])
        # The flight has its own times at each waypoint. Between them, an even speed will do.
        rows = timeline(flight, frame, Aircraft())
        self.times_s, self.xy, self.heights_m = rows[:, 0], rows[:, 1:3], rows[:, 3]
        self.progress = rows[:, 4]
        self.along_m = _along_m(self.xy)
        self.survey = [k for k, point in enumerate(flight.waypoints, 1) if point.photo]

    def at(self, along_m: np.ndarray) -> np.ndarray:
        return np.column_stack([np.interp(along_m, self.along_m, axis) for axis in self.xy.T])

    def distance_m(self, progress: float) -> float:
        return float(np.interp(progress, self.progress, self.along_m))

    def progress_at(self, along_m: float) -> float:
        return float(np.interp(along_m, self.along_m, self.progress))

    def match(self, began: float, reached: float, overrun: float | None) -> LogMatch:
        is_whole = reached >= self.survey[-1]
        return LogMatch(self.flight.number, began, None if is_whole else reached, overrun)


class _Track:
    """A log's points in metres, and those among them that are a step apart."""

    def __init__(self, log: LoggedFlight, frame: Frame) -> None:
        self.xy = frame.to_xy([point.at for point in log.track])
        self.times_s = np.array([point.after_s for point in log.track])
        self.heights_m = np.array([point.height_m for point in log.track])
        places = (self.xy @ [1, 1j]).tolist()
        self.steps = [0]
        for k, place in enumerate(places):
            if abs(place - places[self.steps[-1]]) >= STEP_M:
                self.steps.append(k)
        self.step_xy = self.xy[self.steps]
        self.along_m = _along_m(self.step_xy)

    @cached_property
    def tree(self) -> shapely.STRtree:
        return shapely.STRtree(shapely.points(self.step_xy))

    @cached_property
    def ways(self) -> np.ndarray:
        """The direction of flight at each step."""
        padded = np.pad(self.step_xy, ((1, 1), (0, 0)), mode="edge")
        return _unit(padded[2:] - padded[:-2])

    def unlogged_s(self, first: int, last: int) -> float:
        """The longest time with no point, between two steps."""
        return float(np.diff(self.times_s[self.steps[first] : self.steps[last] + 1]).max(initial=0))


class _Sighting(NamedTuple):
    """A step of the track that lies on the path, and goes its way."""

    step: int
    along_m: float
    off_m: float


@dataclass
class _Stretch:
    """Sightings that follow each other along the path, with no part of it left out."""

    sightings: list[_Sighting]  # each further along than the one before
    last_step: int  # at which the track was on it, if only to fly some of it again

    @property
    def length_m(self) -> float:
        return self.sightings[-1].along_m - self.sightings[0].along_m


def _along_m(xy: np.ndarray) -> np.ndarray:
    return np.concatenate([[0], np.cumsum(np.hypot(*np.diff(xy, axis=0).T))])


def _unit(vectors: np.ndarray) -> np.ndarray:
    return vectors / np.maximum(np.hypot(*vectors.T), 1e-9)[:, None]


def _fit_track(track: _Track, path: _PlannedPath) -> _Fit | None:
    """The longest stretch of a flight's survey that a track follows, if it is that flight's."""
    first_m, last_m = path.distance_m(path.survey[0]), path.distance_m(path.survey[-1])

    def surveyed_m(start_m: float, end_m: float) -> float:
        return min(end_m, last_m) - max(start_m, first_m)

    sightings = _sightings(track, path)
    stretches = [s.sightings for s in _stretches(sightings, track, path) if s.length_m]
    if not stretches:
        return None
    best = max(stretches, key=lambda some: surveyed_m(some[0].along_m, some[-1].along_m))
    best = _at_its_height(best, track, path)
    start_m, end_m = _end_m(best[0], -1, track, path), _end_m(best[-1], 1, track, path)
    if start_m <= first_m + ON_PATH_M:
        began = (
            1.0 if start_m <= ON_PATH_M else min(path.progress_at(start_m), float(path.survey[0]))
        )
    else:
        began = path.progress_at(start_m)
    reached = float(path.survey[-1]) if end_m >= last_m - ON_PATH_M else path.progress_at(end_m)
    off_m = float(np.median([sighting.off_m for sighting in best]))
    shown_m = surveyed_m(start_m, end_m)
    if shown_m < min(LEAST_SURVEY_M, last_m - first_m - ON_PATH_M) or off_m > USUALLY_OFF_M:
        return None
    if _strayed_m(track, best, sightings) > max(shown_m, 0) + 2 * ON_PATH_M:
        return None
    score_m = (end_m - start_m) * (1 - off_m / ON_PATH_M)
    return _Fit(score_m, path.match(began, reached, _overrun(best, track, path)))


def _sightings(track: _Track, path: _PlannedPath) -> list[_Sighting]:
    """Each place at which the path passes close to a step of the track, in order of step."""
    along_m = np.arange(0, path.along_m[-1] + SAMPLE_M, SAMPLE_M).clip(max=path.along_m[-1])
    xy = path.at(along_m)
    low, high = track.xy.min(axis=0) - ON_PATH_M, track.xy.max(axis=0) + ON_PATH_M
    near = np.flatnonzero(((low <= xy) & (xy <= high)).all(axis=1))
    found, steps = track.tree.query(shapely.points(xy[near]), "dwithin", distance=ON_PATH_M)
    order = np.lexsort((found, steps))
    samples, steps = near[found[order]], steps[order]
    off_m = np.hypot(*(xy[samples] - track.step_xy[steps]).T)
    follows = (np.diff(steps) == 0) & (np.diff(samples) == 1)
    is_closest = np.ones(len(steps), bool)
    is_closest[1:] &= ~follows | (off_m[1:] < off_m[:-1])
    is_closest[:-1] &= ~follows | (off_m[:-1] <= off_m[1:])
    steps, at_m, off_m = steps[is_closest], along_m[samples[is_closest]], off_m[is_closest]
    # The path's direction is taken over the same length as the track's, to agree at corners.
    padded_m = np.pad(track.along_m, 1, mode="edge")
    back_m, on_m = (padded_m[steps + side] - track.along_m[steps] for side in (0, 2))
    ways = _unit(path.at(at_m + on_m) - path.at(at_m + back_m))
    agrees = (ways * track.ways[steps]).sum(axis=1) >= SAME_WAY
    return list(map(_Sighting, *(column[agrees].tolist() for column in (steps, at_m, off_m))))


def _stretches(sightings: list[_Sighting], track: _Track, path: _PlannedPath) -> list[_Stretch]:
    """Join sightings into stretches. A track may leave one, and take it up where it left off."""
    speed_mps = max(p.speed_mps for p in path.flight.waypoints if p.photo)
    stretches: list[_Stretch] = []
    for sighting in sightings:
        is_on_one = False
        for stretch in stretches:
            gain_m = sighting.along_m - stretch.sightings[-1].along_m
            if gain_m <= 0:
                if gain_m >= -stretch.length_m - STEP_M:
                    is_on_one, stretch.last_step = True, sighting.step
            elif gain_m <= _reach_m(track, stretch.last_step, sighting.step, speed_mps):
                stretch.sightings.append(sighting)
                is_on_one, stretch.last_step = True, sighting.step
        if not is_on_one:
            stretches.append(_Stretch([sighting], sighting.step))
    return stretches


def _reach_m(track: _Track, last_step: int, step: int, speed_mps: float) -> float:
    """How much further along the path the aircraft can be, at a step after it was last on it."""
    flown_m = track.along_m[step] - track.along_m[last_step]
    if step == last_step:
        return 0.0
    if flown_m > LONGEST_CUT_M and step - last_step > 4:
        return 2 * STEP_M + ON_PATH_M
    # Telemetry drops out, and a log may have a point only now and then.
    return max(1.5 * flown_m, 1.2 * speed_mps * track.unlogged_s(last_step, step)) + ON_PATH_M


def _at_its_height(stretch: list[_Sighting], track: _Track, path: _PlannedPath) -> list[_Sighting]:
    """A stretch without its ends at another height, as of a way home that runs along a lane."""
    planned_m = np.interp([sighting.along_m for sighting in stretch], path.along_m, path.heights_m)
    logged_m = track.heights_m[[track.steps[sighting.step] for sighting in stretch]]
    above_m = logged_m - planned_m
    # Heights drift, and a log that begins in the air has another zero.
    usual_m = 0.0 if abs(np.median(above_m)) > 10 * OFF_HEIGHT_M else np.median(above_m)
    agree = np.flatnonzero(np.abs(above_m - usual_m) <= OFF_HEIGHT_M)
    if not np.ptp(track.heights_m) or len(agree) < len(stretch) / 2:
        return stretch  # its heights tell nothing
    return stretch[agree[0] : agree[-1] + 1]


def _end_m(last: _Sighting, side: int, track: _Track, path: _PlannedPath) -> float:
    """Where a stretch ends (side 1) or begins (side -1), by the log's points beyond its steps."""
    beyond = last.step + 2 * side
    first = track.steps[last.step]
    final = (
        track.steps[beyond] if 0 <= beyond < len(track.steps) else (len(track.xy) - 1) * (side > 0)
    )
    xy = track.xy[min(first, final) : max(first, final) + 1]
    flown_m = min(float(np.hypot(*(xy - track.xy[first]).T).max()), 4 * STEP_M)
    along_m = (last.along_m + side * np.arange(0, flown_m + 1)).clip(0, path.along_m[-1])
    off_m = np.linalg.norm(path.at(along_m)[:, None] - xy, axis=2)
    closest_m = along_m[off_m.argmin(axis=0)][off_m.min(axis=0) <= USUALLY_OFF_M]
    return side * float((side * closest_m).max(initial=side * last.along_m))


def _strayed_m(track: _Track, stretch: list[_Sighting], sightings: list[_Sighting]) -> float:
    """How much of a track is neither on the path nor the direct way to the stretch and back."""
    is_off = np.ones(len(track.steps), bool)
    is_off[[sighting.step for sighting in sightings]] = False
    off_m = np.concatenate([[0], np.diff(track.along_m)]) * is_off
    first, last = stretch[0].step, stretch[-1].step
    direct_m = np.hypot(*(track.step_xy[[first, last]] - track.step_xy[[0, -1]]).T)
    return float(np.maximum([off_m[:first].sum(), off_m[last:].sum()] - direct_m, 0).sum())


def _overrun(stretch: list[_Sighting], track: _Track, path: _PlannedPath) -> float | None:
    """Real over planned time, less 1, from within the stretch: it may end in a hover."""
    if len(stretch) < 6:
        return None
    ends = stretch[2], stretch[-3]
    planned_s = np.interp([end.along_m for end in ends], path.along_m, path.times_s)
    real_s = track.times_s[[track.steps[end.step] for end in ends]]
    return _over(real_s[1] - real_s[0], planned_s[1] - planned_s[0])


def _over(real_s: float, planned_s: float) -> float | None:
    return float(real_s / planned_s - 1) if planned_s >= LEAST_TIMED_S and real_s > 0 else None


def _fit_waypoints(track: _Track, path: _PlannedPath, log: LoggedFlight) -> _Fit | None:
    """The part of a flight whose waypoints a log says were reached.

    They are known by place, since a ground station adds some and drops others. From one to the
    next, the logged mission must be as long as the planned one.
    """
    planned = path.flight.waypoints
    logged_m, planned_m = _along_m(track.xy), _along_m(path.waypoints)
    if len(logged_m) == 2:  # only a curved mission's first and last
        logged_m[1] = log.length_m
    # For each logged waypoint, the planned ones that it may be, each with where its run began.
    runs: list[tuple[tuple[int, int], tuple[int, int]]] = []
    latest: dict[tuple[int, int], tuple[int, int]] = {}
    for row, xy in enumerate(track.xy):
        here = {}
        for k in np.flatnonzero(np.hypot(*(path.waypoints - xy).T) <= SAME_WAYPOINT_M).tolist():
            starts = [
                start
                for (before, j), start in latest.items()
                if abs(planned_m[k] - planned_m[j] - (leg_m := logged_m[row] - logged_m[before]))
                <= 2 * SAME_WAYPOINT_M + 0.005 * leg_m
            ]
            here[row, k] = min(
                starts, key=lambda s: (s[0], _off_height_m(track, path, *s)), default=(row, k)
            )
        runs += [(start, end) for end, start in here.items()]
        latest = here or latest

    def score_m(run: tuple[tuple[int, int], tuple[int, int]]) -> float:
        # Only heights tell the two ends of a climb apart.
        length_m = planned_m[run[1][1]] - planned_m[run[0][1]]
        return float(length_m) + (run[1][0] - run[0][0] - _off_height_m(track, path, *run[1])) / 100

    if not runs:
        return None
    (first_row, first), (last_row, last) = best = max(runs, key=score_m)
    is_surveying = min(last + 1, path.survey[-1]) - max(first + 1, path.survey[0]) > 0
    is_whole = first < path.survey[0] and last + 1 >= path.survey[-1]
    if not (is_surveying or is_whole) or planned_m[last] - planned_m[first] < logged_m[-1] / 2:
        return None
    real_s = track.times_s[last_row] - track.times_s[first_row]
    overrun = _over(real_s, planned[last].arrive_s - planned[first].arrive_s)
    return _Fit(score_m(best), path.match(first + 1.0, last + 1.0, overrun))


def _off_height_m(track: _Track, path: _PlannedPath, row: int, k: int) -> float:
    return abs(track.heights_m[row] - path.flight.waypoints[k].height_m)
