"""What a log with a track says of one aircraft, and how that is cut into flights."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import pairwise

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from wadl_field.errors import InputError
from wadl_field.importers.datums import EARTH
from wadl_field.review.logs.limits import (
    check_flight_count,
    check_flight_time,
    check_position_count,
)
from wadl_field.review.readings import LoggedFlight, TrackPoint
from wadl_field.site.frame import Frame
from wadl_field.site.settings import Position

DAMAGED = "Part of it is damaged or cut off, and was left out. If you can, copy it again."
NO_POSITIONS = (
    "It holds no position: it is cut short, or the aircraft had no GPS fix. "
    "Copy it again, or use the photos."
)
TRACK_STEP_S = 0.95  # a little under a second, so that a log of one fix a second keeps them all
OWN_LOG_S = 30  # a log with no more than this on the ground at either end is one flight's own
LOST_S = 600  # after a silence so long, what follows is another flight
BOUNCE_S = 3  # so short a time on the ground does not end a flight
FASTEST_MPS = 150
LEAST_RISE_M, LEAST_MOVE_M = 1.0, 10.0  # with less of both, the motors only ran on the ground
# With nothing but a track, the aircraft is on the ground while it rests so long near its lowest.
REST_S, REST_M, REST_HEIGHT_M = 20, 2.0, 8.0
CLOCK_YEARS_S = (946_684_800, 4_102_444_800)  # 2000 to 2100: any other clock was never set
TIME, LAT, LON, HEIGHT = range(4)

Period = tuple[float, float]


@dataclass
class Recording:
    """One aircraft's log. Times are in seconds on the log's own clock."""

    # Time, latitude, longitude, and height above any one level.
    fixes: list[tuple[float, float, float, float]] = field(default_factory=list)
    flying: list[tuple[float, bool]] = field(default_factory=list)
    # The autopilot's mode from each time on, or "" while the pilot flies by hand.
    modes: list[tuple[float, str]] = field(default_factory=list)
    battery: list[tuple[float, float]] = field(default_factory=list)  # percent left
    utc_offset_s: float | None = None  # added to a time, it gives UTC
    is_above_launch: bool = False  # heights need no level taken off

    def add_fix(self, time_s: float, lat: float, lon: float, height_m: float) -> None:
        """Add a position, unless it is what a receiver gives with no fix."""
        is_place = abs(lat) <= 90 and abs(lon) <= 180 and max(abs(lat), abs(lon)) > 1e-4
        if is_place and abs(height_m) < 20_000 and abs(time_s) < 1e11:
            self.fixes.append((time_s, lat, lon, height_m))
            check_position_count(len(self.fixes))

    def add_battery(self, time_s: float, percent: float) -> None:
        """Add a reading of the battery, unless it is what a log gives for none."""
        if 0 < percent <= 100:
            self.battery.append((time_s, percent))


def flights_of(
    recordings: Sequence[Recording], name: str, warnings: list[str]
) -> list[LoggedFlight]:
    """The flights of a file's recordings. Raises InputError if none has a position."""
    if not any(len(recording.fixes) > 1 for recording in recordings):
        raise InputError(NO_POSITIONS)
    flights: list[LoggedFlight] = []
    for recording in recordings:
        if len(recording.fixes) < 2:
            continue
        fixes = _without_strays(np.array(recording.fixes), warnings)
        if len(fixes) < 2:
            continue
        periods = _said_to_fly(recording, fixes) if recording.flying else _seen_to_fly(fixes)
        rise_m = LEAST_RISE_M if recording.flying else REST_HEIGHT_M  # a GPS's height drifts
        periods = [each for each in periods if _leaves_ground(_during(fixes, each), rise_m)]
        check_flight_count(len(flights) + len(periods))
        flights += [_flight(recording, fixes, each, len(periods) == 1, name) for each in periods]
    return sorted(flights, key=lambda flight: flight.start_s or 0)


def path_length_m(positions: Sequence[Position]) -> float:
    """The length over the ground of a line of positions."""
    lats, lons = [lat for lat, _ in positions], [lon for _, lon in positions]
    return round(EARTH.line_length(lons, lats), 1) if len(positions) > 1 else 0.0


def clock_or_none(utc_s: float) -> float | None:
    """A time in seconds since 1970, unless it is from a clock that was never set."""
    return round(utc_s, 3) if CLOCK_YEARS_S[0] < utc_s < CLOCK_YEARS_S[1] else None


def battery_during(
    readings: Sequence[tuple[float, float]], period: Period
) -> tuple[tuple[tuple[float, float], ...], float | None]:
    """A period's readings, timed from its start and thinned to whole percents, and its use."""
    within = [
        (round(time_s - period[0], 2), round(percent, 1))
        for time_s, percent in readings
        if period[0] <= time_s <= period[1]
    ]
    if len(within) < 2:
        return (), None
    kept = within[:1] + [b for a, b in pairwise(within) if math.ceil(a[1]) != math.ceil(b[1])]
    used = round(within[0][1] - within[-1][1], 1)
    return (tuple(kept), used) if used >= 0 else ((), None)


def mode_periods(modes: Sequence[tuple[float, str]], period: Period) -> tuple[Period, ...] | None:
    """When the autopilot flew in each of its modes, timed from a period's start."""
    if not modes:
        return None
    changes = [modes[0], *(b for a, b in pairwise(modes) if a[1] != b[1]), (math.inf, "")]
    start_s, end_s = period
    return tuple(
        (round(max(from_s, start_s) - start_s, 2), round(min(to_s, end_s) - start_s, 2))
        for (from_s, mode), (to_s, _) in pairwise(changes)
        if mode and max(from_s, start_s) < min(to_s, end_s)
    )


def _without_strays(fixes: np.ndarray, warnings: list[str]) -> np.ndarray:
    """The fixes in order of time, less any that no aircraft could have come to and gone from."""
    if len(times_s := fixes[:, TIME]) > 2:
        before, now, after = times_s[:-2], times_s[1:-1], times_s[2:]
        is_misplaced = (before <= after) & ((now < before - 1) | (now > after + 1))
        fixes = fixes[~np.r_[False, is_misplaced, False]]
    _, firsts = np.unique(fixes[:, TIME], return_index=True)
    fixes = fixes[firsts]
    if len(fixes) < 4:
        return fixes
    steps_s = np.diff(fixes[:, TIME])
    lon, lat = fixes[:, LON], fixes[:, LAT]
    level_m = EARTH.inv(lon[:-1], lat[:-1], lon[1:], lat[1:])[2]
    steps_m = np.hypot(level_m, np.diff(fixes[:, HEIGHT]))
    jumps = (steps_m > FASTEST_MPS * np.maximum(steps_s, 0.5)) | (steps_s > LOST_S)
    is_stray = np.r_[True, jumps] & np.r_[jumps, True]
    if is_stray.any():
        warnings.append(DAMAGED)
    return fixes[~is_stray]


def _unbroken(fixes: np.ndarray) -> list[np.ndarray]:
    return np.split(fixes, np.flatnonzero(np.diff(fixes[:, TIME]) > LOST_S) + 1)


def _runs(times_s: np.ndarray, is_flying: np.ndarray) -> list[Period]:
    """Each run of fixes in the air, with the one on the ground before it and the one after."""
    edges = np.flatnonzero(np.diff(np.r_[False, is_flying, False])).reshape(-1, 2)
    last = len(times_s) - 1
    periods: list[Period] = []
    for first, after in edges:
        start_s, end_s = float(times_s[max(first - 1, 0)]), float(times_s[min(after, last)])
        if periods and start_s - periods[-1][1] < BOUNCE_S:
            start_s = periods.pop()[0]
        periods.append((start_s, end_s))
    return periods


def _said_to_fly(recording: Recording, fixes: np.ndarray) -> list[Period]:
    """The periods in the air, by the log's own word."""
    times_s, states = np.array(sorted(recording.flying, key=lambda each: each[0])).T
    states = np.r_[False, states > 0]
    return [
        period
        for part in _unbroken(fixes)
        for period in _runs(part[:, TIME], states[np.searchsorted(times_s, part[:, TIME], "right")])
    ]


def _seen_to_fly(fixes: np.ndarray) -> list[Period]:
    """The periods in the air, by the track alone: all but its long rests near the launch height."""
    periods = []
    for part in _unbroken(fixes):
        part = _thinned(part)
        times_s, heights_m = part[:, TIME], part[:, HEIGHT]
        places = np.column_stack([_metres(part), heights_m])
        is_flying = np.ones(len(part), dtype=bool)
        size = 1 + math.ceil(REST_S / np.median(np.diff(times_s))) if len(part) > 1 else 2
        if size <= len(part):
            is_still = (
                np.ptp(sliding_window_view(places, size, axis=0), axis=2).max(axis=1) < REST_M
            )
            is_low = heights_m < min(heights_m[0], heights_m[-1]) + REST_HEIGHT_M
            if is_low.all():  # it has no heights, so a rest anywhere else is a hover
                is_low = np.abs(places - places[0]).max(axis=1) < LEAST_MOVE_M
            is_flying = ~((np.convolve(is_still, np.ones(size)) > 0) & is_low)
        periods += _runs(times_s, is_flying)
    return periods


def _metres(fixes: np.ndarray) -> np.ndarray:
    return Frame((fixes[0, LAT], fixes[0, LON])).to_xy(fixes[:, [LAT, LON]])


def _during(fixes: np.ndarray, period: Period) -> np.ndarray:
    times_s = fixes[:, TIME]
    return fixes[np.searchsorted(times_s, period[0]) : np.searchsorted(times_s, period[1], "right")]


def _leaves_ground(fixes: np.ndarray, rise_m: float) -> bool:
    if len(fixes) < 2:
        return False
    return np.ptp(fixes[:, HEIGHT]) > rise_m or np.abs(_metres(fixes)).max() > LEAST_MOVE_M


def _thinned(fixes: np.ndarray) -> np.ndarray:
    """About one fix a second, with the first and the last."""
    kept, due_s = [], -math.inf
    for k, time_s in enumerate(fixes[:-1, TIME].tolist()):
        if time_s >= due_s:
            kept.append(k)
            due_s = time_s + TRACK_STEP_S
    return fixes[[*kept, len(fixes) - 1]]


def _flight(
    recording: Recording, fixes: np.ndarray, in_air: Period, is_alone: bool, name: str
) -> LoggedFlight:
    """One flight of a recording, which is in the air for a period."""
    airborne = _during(fixes, in_air)
    level_m = 0.0 if recording.is_above_launch else airborne[0, HEIGHT]
    after = fixes[np.searchsorted(fixes[:, TIME], in_air[1], "right") :][:1]
    is_last_heard = not len(after) or after[0, TIME] - in_air[1] > LOST_S
    said = [state for time_s, state in recording.flying if time_s <= in_air[1] + OWN_LOG_S]
    is_up = said[-1] if said else True
    is_high = abs(airborne[-1, HEIGHT] - level_m) > (LEAST_RISE_M if said else REST_HEIGHT_M)
    heard_s = [time_s for time_s, _ in recording.flying[:1] + recording.battery[:1]]
    whole = (min([float(fixes[0, TIME]), *heard_s]), float(fixes[-1, TIME]))
    is_own = is_alone and max(in_air[0] - whole[0], whole[1] - in_air[1]) <= OWN_LOG_S
    start_s, end_s = period = whole if is_own else in_air
    check_flight_time(end_s - start_s)
    track = tuple(
        TrackPoint(round(t - start_s, 3), (round(lat, 8), round(lon, 8)), round(h - level_m, 2))
        for t, lat, lon, h in _thinned(_during(fixes, period)).tolist()
    )
    battery, used = battery_during(recording.battery, period)
    offset_s = recording.utc_offset_s
    return LoggedFlight(
        name=name,
        start_s=None if offset_s is None else clock_or_none(start_s + offset_s),
        seconds=round(end_s - start_s, 2),
        length_m=path_length_m([point.at for point in track]),
        battery_used=used,
        track=track,
        is_cut_short=bool(is_last_heard and is_up and is_high),
        on_ground_s=round((in_air[0] - start_s) + (end_s - in_air[1]), 2),
        battery=battery,
        automatic=mode_periods(recording.modes, period),
    )
