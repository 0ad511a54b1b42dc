"""The geometry of the briefing's timeline and height profiles."""

import math
from collections.abc import Iterable, Sequence
from itertools import accumulate
from typing import NamedTuple

from exporters.mission import Day, Mission

PROFILE_PX = (230, 44)
_BAND_BARS = 16  # flights of one aircraft that fit across the page with legible numbers
_TICK_MINUTES = (1, 2, 5, 10, 15, 30, 60)


class TimelineBar(NamedTuple):
    """One flight's bar on the timeline."""

    number: int
    left: float  # per cent of the band's width
    width: float


class TimelineWalk(NamedTuple):
    """One move's bar on the timeline."""

    words: str
    left: float
    width: float


class TimelineBand(NamedTuple):
    """A stretch of the timeline as wide as the page. A long day has several."""

    ticks: list[tuple[float, str]]
    rows: dict[int, list[TimelineBar]]  # by aircraft
    walks: dict[int, list[TimelineWalk]]


class ProfileDrawing(NamedTuple):
    """A flight's height profile: SVG path data for flight and ground, and its range of height."""

    flight: str
    ground: str
    low_m: float
    high_m: float


def path_data(points: Iterable[Sequence[float]]) -> str:
    """SVG path data for a polyline."""
    return "M" + "L".join(f"{x:.2f} {y:.2f}" for x, y in points)


def round_step(most: float) -> float:
    """The largest of 1, 2, 5, 10, 20... that is no more than `most`."""
    power = 10 ** math.floor(math.log10(most))
    return max(step * power for step in (1, 2, 5) if step == 1 or step * power <= most)


def timeline(day: Day) -> list[TimelineBand]:
    """Lay out the day's flights as a Gantt chart, with a row for each aircraft."""
    if not day.missions:
        return []
    day_min = day.span_s / 60
    band_min = min(day_min, _BAND_BARS * max(mission.seconds for mission in day.missions) / 60)
    band_min = day_min / math.ceil(day_min / band_min)
    tick_min = next((t for t in _TICK_MINUTES if band_min / t <= 12), 120)
    band_min = math.ceil(band_min / tick_min) * tick_min
    bands = (_band(day, s, band_min, tick_min) for s in range(0, math.ceil(day_min), band_min))
    return [band for band in bands if any([*band.rows.values(), *band.walks.values()])]


def _band(day: Day, start_min: int, band_min: int, tick_min: int) -> TimelineBand:
    """The part of the timeline that begins at `start_min`."""

    def across(minutes: float) -> float:
        return round(100 * min(max((minutes - start_min) / band_min, 0), 1), 2)

    rows: dict[int, list[TimelineBar]] = {n: [] for n in sorted({m.aircraft for m in day.missions})}
    for mission in day.missions:
        left, right = across(mission.start_s / 60), across((mission.start_s + mission.seconds) / 60)
        if right > left:
            rows[mission.aircraft].append(TimelineBar(mission.number, left, round(right - left, 2)))
    walks: dict[int, list[TimelineWalk]] = {aircraft: [] for aircraft in rows}
    for move in day.on_foot.moves:
        left, right = across(move.start_s / 60), across(move.end_s / 60)
        if right > left:
            walks[move.aircraft].append(TimelineWalk(move.words, left, round(right - left, 2)))
    marks = range(start_min, start_min + band_min + 1, tick_min)
    return TimelineBand([(across(m), f"{m // 60}:{m % 60:02}") for m in marks], rows, walks)


def height_profile(mission: Mission) -> ProfileDrawing:
    """Draw a flight's height and the ground's against the distance flown.

    The ground is known only under the waypoints.
    """
    width, height = PROFILE_PX
    along_m = [0.0, *accumulate(leg.horizontal_m for leg in mission.legs)]
    flight_m = [point.height_m for point in mission.waypoints]
    ground_m = [point.ground_m for point in mission.waypoints]
    low_m, high_m = min(ground_m), max(flight_m)

    def line(heights_m: list[float]) -> str:
        return path_data(
            (width * x / (along_m[-1] or 1), 2 + (height - 6) * (high_m - h) / (high_m - low_m))
            for x, h in zip(along_m, heights_m, strict=True)
        )

    return ProfileDrawing(line(flight_m), f"{line(ground_m)}V{height}H0Z", min(flight_m), high_m)
