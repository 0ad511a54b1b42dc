"""Choosing photos by the time on the camera's clock, and noticing those of another day."""

import math
import re
from collections.abc import Iterable
from contextlib import suppress
from datetime import UTC, datetime, timedelta
from typing import NamedTuple

import numpy as np

from wadl_field.errors import InputError
from wadl_field.site.settings import Finite
from wadl_field.wording import count

DAY_S = 24 * 3600
NIGHT_S = 6 * 3600  # with less between them, photos either side of midnight are of one day
EPOCH = datetime(1970, 1, 1, tzinfo=UTC)
TYPED_TIME = re.compile(
    r"(?:(\d{4})[-:/.](\d\d?)[-:/.](\d\d?))?[\sT,]*(?:(\d\d?):(\d\d)(?::(\d\d))?)?", re.IGNORECASE
)


class TimeWindow(NamedTuple):
    """The time from which photos count. None leaves that end open."""

    since_s: Finite | None = None
    until_s: Finite | None = None

    def holds(self, time_s: float | None, leeway_s: float = 0) -> bool:
        """Whether a time lies within it. A photo with no time always does."""
        since_s = -math.inf if self.since_s is None else self.since_s - leeway_s
        until_s = math.inf if self.until_s is None else self.until_s + leeway_s
        return time_s is None or since_s <= time_s < until_s


ANY_TIME = TimeWindow()


class PhotoDay(NamedTuple):
    """The photos of one day's flying."""

    first_s: float
    last_s: float
    photos: int

    @property
    def date(self) -> str:
        return f"{_moment(self.first_s):%Y-%m-%d}"

    def __str__(self) -> str:
        times = f"{_moment(self.first_s):%H:%M} to {_moment(self.last_s):%H:%M}"
        return f"{self.date}, {times}: {count(self.photos, 'photo')}"


def days_of(times_s: Iterable[float | None]) -> list[PhotoDay]:
    """The days on which some photos were taken, the earliest first."""
    known_s = np.sort([time_s for time_s in times_s if time_s is not None])
    is_new = (np.diff(known_s) > NIGHT_S) & (np.diff(known_s // DAY_S) > 0)
    groups = np.split(known_s, np.flatnonzero(is_new) + 1)
    return [PhotoDay(float(day[0]), float(day[-1]), len(day)) for day in groups if len(day)]


def read_window(
    since: str | None, until: str | None, before: TimeWindow, latest_s: float | None
) -> TimeWindow | None:
    """The window for typed times; None if neither is given. An end that is not given stays.

    A time with no date is on the day of the latest photo.
    """
    if since is None and until is None:
        return None
    window = TimeWindow(
        before.since_s if since is None else _read_time(since, latest_s, is_end=False),
        before.until_s if until is None else _read_time(until, latest_s, is_end=True),
    )
    if window.since_s is not None and not window.holds(window.since_s):
        raise InputError(
            f"No photo can count: the time is to begin at {time_text(window.since_s)}, which is "
            'after it ends. Give both ends again, or "any" for one of them.'
        )
    return window


def time_text(time_s: float) -> str:
    return f"{_moment(time_s):%Y-%m-%d %H:%M}"


def _read_time(text: str, latest_s: float | None, is_end: bool) -> float | None:
    """The first moment of a typed day, minute or second, or the first after it if it `is_end`."""
    if text.strip().lower() == "any":
        return None
    if (typed := TYPED_TIME.fullmatch(text.strip())) and (typed[1] or typed[4]):
        with suppress(ValueError, OverflowError):
            day = _moment(latest_s or 0).timetuple()[:3]
            year, month, day_of_month = map(int, typed.groups()[:3]) if typed[1] else day
            hour, minute, second = (int(part or 0) for part in typed.groups()[3:])
            moment = datetime(year, month, day_of_month, hour, minute, second, tzinfo=UTC)
            return moment.timestamp() + is_end * (1 if typed[6] else 60 if typed[4] else DAY_S)
    raise InputError(
        f'"{text}" is not a time. Give it as the camera\'s clock had it, with the year first: '
        '2026-12-24, "2026-12-24 14:30", or 14:30 for the day of the latest photo. "any" sets no '
        "limit."
    )


def _moment(time_s: float) -> datetime:
    """A time as a date. Windows has no `fromtimestamp` before 1970, where a reset clock may be."""
    return EPOCH + timedelta(seconds=min(max(time_s, -6e10), 2.5e11))
