"""A log's track laid over a flight's path: the stretches along which one follows the other."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
import shapely

from wadl_field.planning.flown_ground import distances_along_m
from wadl_field.planning.flown_path import timeline
from wadl_field.planning.plan import Flight
from wadl_field.review.readings import LoggedFlight
from wadl_field.site.frame import Frame
from wadl_field.site.settings import Aircraft

ON_PATH_M = 10.0  # GPS error, wind, and corners cut otherwise than was planned
USUALLY_OFF_M = 5.0  # a track that is mostly further off follows the lanes of another mission
OFF_HEIGHT_M = 6.0
STEP_M = 8.0  # between the points of a track that are compared: longer than its noise
SAMPLE_M = 2.0  # between the points of a path
SAME_WAY = 0.7  # the cosine of the angle between a track and a path that it follows
LONGEST_CUT = 6  # steps off the path, at a corner


class PlannedPath:
    """A flight's path round its curves, by the distance along it. The flight must take photos."""

    def __init__(self, flight: Flight, frame: Frame) -> None:
        self.flight = flight
        self.waypoints = frame.to_xy([point.at for point in flight.waypoints])
        # The flight has its own times at each waypoint. Between them, an even speed will do.
        rows = timeline(flight, frame, Aircraft())
        self.times_s, self.xy, self.heights_m = rows[:, 0], rows[:, 1:3], rows[:, 3]
        self.progress = rows[:, 4]
        self.along_m = distances_along_m(self.xy)
        numbers = [number for number, point in enumerate(flight.waypoints, 1) if point.photo]
        self.first_photo, self.last_photo = numbers[0], numbers[-1]
        self.first_m, self.last_m = self.distance_m(numbers[0]), self.distance_m(numbers[-1])

    def xy_at(self, along_m: np.ndarray) -> np.ndarray:
        return np.column_stack([np.interp(along_m, self.along_m, axis) for axis in self.xy.T])

    def above_m(self, along_m: np.ndarray, heights_m: np.ndarray) -> np.ndarray:
        """How far some heights are above the path. Beside a climb, any height of it is on it."""
        around_m = along_m[:, None] + [-USUALLY_OFF_M, 0, USUALLY_OFF_M]
        planned_m = np.interp(around_m, self.along_m, self.heights_m)
        return heights_m - heights_m.clip(planned_m.min(axis=1), planned_m.max(axis=1))

    def distance_m(self, progress: float) -> float:
        return float(np.interp(progress, self.progress, self.along_m))

    def progress_at(self, along_m: float) -> float:
        return float(np.interp(along_m, self.along_m, self.progress))


class SteppedTrack:
    """A log's points in metres, and its steps: those points that lie STEP_M or more apart."""

    def __init__(self, log: LoggedFlight, frame: Frame) -> None:
        self.xy = frame.to_xy([point.at for point in log.track])
        self.times_s = np.array([point.after_s for point in log.track])
        self.heights_m = np.array([point.height_m for point in log.track], dtype=float)
        places = (self.xy @ [1, 1j]).tolist()
        self.steps = [0]
        for k, place in enumerate(places):
            if abs(place - places[self.steps[-1]]) >= STEP_M:
                self.steps.append(k)
        self.step_xy = self.xy[self.steps]
        self.along_m = distances_along_m(self.step_xy)

    @cached_property
    def tree(self) -> shapely.STRtree:
        return shapely.STRtree(shapely.points(self.step_xy))

    @cached_property
    def directions(self) -> np.ndarray:
        """The direction of flight at each step."""
        padded = np.pad(self.step_xy, ((1, 1), (0, 0)), mode="edge")
        return _unit(padded[2:] - padded[:-2])

    def unlogged_s(self, first: int, last: int) -> float:
        """The longest time with no point, between two steps."""
        return float(np.diff(self.times_s[self.steps[first] : self.steps[last] + 1]).max(initial=0))


class Sighting(NamedTuple):
    """A step of the track that lies on the path."""

    step: int
    along_m: float  # the path
    off_m: float
    is_same_way: bool


def _unit(vectors: np.ndarray) -> np.ndarray:
    return vectors / np.maximum(np.hypot(*vectors.T), 1e-9)[:, None]


def sightings_of(track: SteppedTrack, path: PlannedPath) -> list[Sighting]:
    """Each place at which the path passes close to a step of the track, in order of step."""
    along_m = np.arange(0, path.along_m[-1] + SAMPLE_M, SAMPLE_M).clip(max=path.along_m[-1])
    xy = path.xy_at(along_m)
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
    directions = _unit(path.xy_at(at_m + on_m) - path.xy_at(at_m + back_m))
    is_same_way = (directions * track.directions[steps]).sum(axis=1) >= SAME_WAY
    # Among tight corners directions tell little, so a step that is right on the path is kept.
    kept = is_same_way | (off_m <= USUALLY_OFF_M)
    columns = steps, at_m, off_m, is_same_way
    return list(map(Sighting, *(column[kept].tolist() for column in columns)))


@dataclass
class _GrowingStretch:
    sightings: list[Sighting]  # each further along than the one before
    last_step: int  # at which the track was on it, if only to fly some of it again


def stretches_of(
    sightings: list[Sighting], track: SteppedTrack, path: PlannedPath
) -> list[list[Sighting]]:
    """Sightings that follow each other along the path, with no part of it left out.

    A track may leave a stretch, and later take it up where it left off.
    """
    speed_mps = max(point.speed_mps for point in path.flight.waypoints if point.photo)
    growing: list[_GrowingStretch] = []
    for sighting in sightings:
        is_new = sighting.is_same_way
        for stretch in growing:
            gain_m = sighting.along_m - stretch.sightings[-1].along_m
            if sighting.along_m < stretch.sightings[0].along_m - STEP_M:
                continue
            if gain_m > 0:
                if gain_m > _reach_m(track, stretch.last_step, sighting, speed_mps):
                    continue
                stretch.sightings.append(sighting)
            elif gain_m < -ON_PATH_M:
                is_new = False
                continue
            is_new, stretch.last_step = False, sighting.step
        if is_new:
            growing.append(_GrowingStretch([sighting], sighting.step))
    stretches = (_trimmed(stretch.sightings, track, path) for stretch in growing)
    return [stretch for stretch in stretches if len(stretch) > 1]


def _reach_m(track: SteppedTrack, last_step: int, sighting: Sighting, speed_mps: float) -> float:
    """How much further along the path a sighting can be than the last, at an earlier step."""
    if sighting.step == last_step:
        return 0.0
    if sighting.step - last_step > LONGEST_CUT:
        return 2 * STEP_M + ON_PATH_M if sighting.is_same_way else 0.0
    flown_m = track.along_m[sighting.step] - track.along_m[last_step]
    # Telemetry drops out, and a log may have a point only now and then.
    unlogged_m = 1.2 * speed_mps * track.unlogged_s(last_step, sighting.step)
    return max(1.5 * flown_m, unlogged_m) + ON_PATH_M


def _trimmed(stretch: list[Sighting], track: SteppedTrack, path: PlannedPath) -> list[Sighting]:
    """A stretch without ends that go another way or are at another height, as a way home may."""
    steps, along_m, _, is_same_way = map(np.array, zip(*stretch, strict=True))
    above_m = path.above_m(along_m, track.heights_m[np.array(track.steps)[steps]])
    on_survey = np.flatnonzero((path.first_m <= along_m) & (along_m <= path.last_m))
    sound = np.flatnonzero(is_same_way)
    if len(on_survey) and np.ptp(track.heights_m):
        # Heights drift, and a log that begins in the air has another zero.
        is_level = np.abs(above_m[on_survey] - np.median(above_m[on_survey])) <= OFF_HEIGHT_M
        # Three in a row, since a climb at an end of the survey passes through any height.
        thrice = np.flatnonzero(is_level[:-2] & is_level[1:-1] & is_level[2:])
        if len(thrice) and is_level.mean() >= 0.5:  # or else its heights tell nothing
            first, last = on_survey[thrice[0]], on_survey[thrice[-1] + 2]
            # The way out or home is part of it only if one step leads there from the survey.
            steps_m = np.diff(np.pad(track.along_m, 1, mode="edge")).clip(STEP_M) * 1.5 + SAMPLE_M
            if along_m[first] - steps_m[steps[first]] > path.first_m:
                sound = sound[sound >= first]
            if along_m[last] + steps_m[steps[last] + 1] < path.last_m:
                sound = sound[sound <= last]
    return stretch[sound[0] : sound[-1] + 1] if len(sound) else []


def end_of_stretch_m(last: Sighting, side: int, track: SteppedTrack, path: PlannedPath) -> float:
    """Where a stretch ends (side 1) or begins (side -1), by the log's points beyond its steps."""
    first = track.steps[last.step]
    along_m, point = last.along_m, first
    while 0 <= (point := point + side) < len(track.xy) and abs(along_m - last.along_m) < 4 * STEP_M:
        moved_m = np.hypot(*(track.xy[point] - track.xy[point - side]))
        ahead_m = along_m + side * np.arange(-ON_PATH_M, min(moved_m, 4 * STEP_M) + 2)
        ahead_m = ahead_m.clip(0, path.along_m[-1])
        off_m = np.hypot(*(path.xy_at(ahead_m) - track.xy[point]).T)
        both_m = np.array([ahead_m[off_m.argmin()], last.along_m])
        above_m = path.above_m(both_m, track.heights_m[[point, first]])
        if off_m.min() > ON_PATH_M or abs(above_m[0] - above_m[1]) > OFF_HEIGHT_M:
            break
        if off_m.min() <= USUALLY_OFF_M:
            along_m = side * max(side * along_m, side * ahead_m[off_m.argmin()])
    return float(along_m)
