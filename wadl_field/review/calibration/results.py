"""What a calibration finds."""

from dataclasses import dataclass, field
from typing import NamedTuple


class Estimate(NamedTuple):
    """A setting's value and what it rests on, or None and why the flights do not show it."""

    value: float | None
    reason: str


@dataclass(frozen=True)
class CalibratedFlight:
    """One real flight, and how well the settings predict the part of it that could be timed."""

    name: str
    seconds: float
    length_m: float  # over the ground
    battery_used: float | None  # percent
    number: int | None = None  # of the plan's flight whose waypoints it followed
    timed_s: float | None = None  # real time on the mission, without pauses and hand flying
    before_s: float | None = None  # the same part, as the old settings predict it
    after_s: float | None = None  # and as the new ones do


@dataclass
class Calibration:
    """The settings that some real flights show. Every key is one of the [aircraft] table."""

    flights: list[CalibratedFlight]
    settings: dict[str, float]  # the new values
    before: dict[str, float | None]  # the old value of each key that was looked at
    basis: dict[str, str]  # what each new value rests on
    not_fitted: dict[str, str]  # why each other key stays as it was
    battery_per_min: float | None  # percent, over all the flights
    warnings: list[str] = field(default_factory=list)
    written: bool = False  # the site file was changed

    @property
    def changes(self) -> dict[str, float]:
        """The new values that differ from the old."""
        return {key: value for key, value in self.settings.items() if value != self.before[key]}

    @property
    def overrides(self) -> list[str]:
        """The new values as `--set` and `load_site` take them."""
        return [f"aircraft.{key}={value:g}" for key, value in self.settings.items()]
