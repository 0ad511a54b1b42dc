"""How fast the battery drains, and the minutes of flight that leaves."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from wadl_field.review.calibration.results import Estimate
from wadl_field.review.readings import LoggedFlight

LEAST_MINUTES, LEAST_PERCENT = 2, 5  # of a flight whose rate is taken
LEAST_TO_RAISE_PERCENT = 20  # a battery's first few percent say little of its last
USUAL_RESERVE_PERCENT, THIN_RESERVE_PERCENT = 20, 10
CHARGED_PERCENT = 90


class BatteryUse(NamedTuple):
    """What one flight took from its battery, between two moments at which the reading changed."""

    percent: float
    minutes: float
    start_percent: float

    @property
    def per_min(self) -> float:
        return self.percent / self.minutes


def battery_uses(flights: Sequence[LoggedFlight]) -> list[BatteryUse]:
    """The use of each flight that is long enough to show a rate."""
    uses = []
    for flight in flights:
        if len(flight.battery) > 2:
            # The first reading may have stood for a while, and on the ground.
            (_, start), (from_s, first), *_, (to_s, last) = flight.battery
            uses.append(BatteryUse(first - last, (to_s - from_s) / 60, start))
    return [use for use in uses if use.minutes >= LEAST_MINUTES and use.percent >= LEAST_PERCENT]


def mean_per_min(uses: Sequence[BatteryUse]) -> float | None:
    """The percent used in a minute over all the flights, or None if there are none."""
    minutes = sum(use.minutes for use in uses)
    return round(sum(use.percent for use in uses) / minutes, 2) if uses else None


def reserve_warnings(uses: Sequence[BatteryUse], flight_min: float) -> list[str]:
    """A warning if the battery lasts for `flight_min`, but only just."""
    if not uses:
        return []
    full, per_min = _worst_case(uses)
    if not 0 < (left := full - per_min * flight_min) < THIN_RESERVE_PERCENT:
        return []
    return [
        f"A flight of flight_min = {flight_min:g} would land with only {left:.0f}% of this "
        f"battery. For a safer value, add --reserve {USUAL_RESERVE_PERCENT}."
    ]


def _worst_case(uses: Sequence[BatteryUse]) -> tuple[float, float]:
    """What a charged battery reads at take-off, and the most percent that a minute took."""
    starts = [use.start_percent for use in uses if use.start_percent >= CHARGED_PERCENT]
    return max(starts, default=100), max(use.per_min for use in uses)


def usable_minutes(
    uses: Sequence[BatteryUse], flight_min: float, reserve_percent: float | None
) -> Estimate:
    """A new `flight_min`, by the flight that drained fastest. Only a stated reserve raises it."""
    if not uses:
        return Estimate(
            None, f"It takes a log of the battery over {LEAST_MINUTES} minutes or more."
        )
    full, per_min = _worst_case(uses)
    lasts = f"At {per_min:.1f}% a minute, a battery is flat in {full / per_min:.1f} min"
    left = full - per_min * flight_min
    if reserve_percent is None and left > 0:
        return Estimate(
            None,
            f"{lasts}, so {flight_min:g} min leaves {left:.0f}%. "
            "To change that, give --reserve PERCENT.",
        )
    reserve = USUAL_RESERVE_PERCENT if reserve_percent is None else reserve_percent
    minutes = max(math.floor(10 * (full - reserve) / per_min) / 10, 0.1)
    if minutes > flight_min and max(use.percent for use in uses) < LEAST_TO_RAISE_PERCENT:
        return Estimate(
            None,
            f"{lasts}, but raising it takes a flight that used {LEAST_TO_RAISE_PERCENT}% or more.",
        )
    return Estimate(minutes, f"{lasts}. This leaves {reserve:g}%.")
