"""What the crew is told of a timetable: the closest approach, and the flights that conflict."""

from collections.abc import Iterator

import numpy as np

from wadl_field.planning.fleet.offsets import ForbiddenOffsets
from wadl_field.planning.fleet.timetable import Launch
from wadl_field.planning.plan import Approach, Conflict, Separation

# Nearly all flights of a long survey conflict; name those that a delay could bring together.
NAMED_WITHIN_S = 3600


def report_separation(
    launches: list[Launch], numbers: list[int], offsets: ForbiddenOffsets
) -> Separation:
    """The closest approach of a day, and the pairs of flights whose paths conflict.

    `launches` are in order of time, and `numbers` are their flights' numbers.
    """
    approaches, conflicts = [], []
    for i, j in _pairs(launches):
        first, second = launches[i], launches[j]
        pair = min(numbers[i], numbers[j]), max(numbers[i], numbers[j])
        together = second.start_s < first.end_s
        if together:
            approaches.append(_closest(first, second, pair))
        if offsets.fleet.separation_m and (
            first.path.shares_spot(second.path) or offsets.between(first.path, second.path)
        ):
            conflicts.append(Conflict(flights=pair, timed=together))
    return Separation(
        closest=min(
            approaches, key=lambda a: np.hypot(a.horizontal_m, a.vertical_m or 0), default=None
        ),
        conflicts=tuple(sorted(conflicts, key=lambda conflict: conflict.flights)),
    )


def _pairs(launches: list[Launch]) -> Iterator[tuple[int, int]]:
    """The pairs of launches, by different aircraft, that are near enough in time to matter."""
    for i, first in enumerate(launches):
        for j in range(i + 1, len(launches)):
            if launches[j].start_s > first.end_s + NAMED_WITHIN_S:
                break
            if launches[j].path.flight.aircraft != first.path.flight.aircraft:
                yield i, j


def _closest(first: Launch, second: Launch, pair: tuple[int, int]) -> Approach:
    """The closest approach of two flights that are in the air together.

    Exact, since between the knots of both paths one aircraft moves evenly past the other.
    """
    knots_s = np.concatenate(
        [launch.start_s + launch.path.knots[:, 0] for launch in (first, second)]
    )
    times_s = np.unique(knots_s.clip(second.start_s, min(first.end_s, second.end_s)))
    apart = first.path.position(times_s - first.start_s)
    apart -= second.path.position(times_s - second.start_s)
    heights_known = first.path.shares_datum(second.path)
    if not heights_known:
        apart[:, 2] = 0
    drift = np.diff(apart, axis=0)
    along = -(apart[:-1] * drift).sum(axis=1) / np.maximum((drift**2).sum(axis=1), 1e-12)
    along = along.clip(0, 1)
    nearest = apart[:-1] + drift * along[:, None]
    i = np.linalg.norm(nearest, axis=1).round(3).argmin()
    return Approach(
        flights=pair,
        at_s=round(times_s[i] + along[i] * (times_s[i + 1] - times_s[i]), 1),
        horizontal_m=round(np.hypot(*nearest[i, :2]), 2),
        vertical_m=round(abs(nearest[i, 2]), 2) if heights_known else None,
    )
