"""Timed positions in metres, and what they show of one straight leg."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from wadl_field.flight.waypoints import LocalWaypoint
from wadl_field.review.readings import LoggedFlight, TrackPoint
from wadl_field.site.frame import Frame

DENSE_S = 2.2  # with a position this often, a stop can be seen


class Trace(NamedTuple):
    """Where an aircraft was at some times, in order."""

    times_s: np.ndarray
    places: np.ndarray  # rows of metres east, north and up

    @classmethod
    def of(cls, track: Sequence[TrackPoint], frame: Frame) -> "Trace":
        """A track in a frame. Of positions that share a time, the first is kept."""
        times_s, firsts = np.unique([point.after_s for point in track], return_index=True)
        xy = frame.to_xy([point.at for point in track])
        return cls(times_s, np.column_stack([xy, [point.height_m for point in track]])[firsts])

    def part(self, chosen: np.ndarray | slice) -> "Trace":
        return Trace(self.times_s[chosen], self.places[chosen])

    @property
    def is_dense(self) -> bool:
        return len(self.times_s) > 1 and bool(np.median(np.diff(self.times_s)) <= DENSE_S)

    @property
    def speeds_mps(self) -> np.ndarray:
        """The speed from each position to the next."""
        return np.linalg.norm(np.diff(self.places, axis=0), axis=1) / np.diff(self.times_s)


def automatic_traces(flight: LoggedFlight, frame: Frame) -> list[Trace]:
    """The parts of a flight that the autopilot flew, or all of it if its log does not say."""
    if flight.is_waypoints or not flight.track:
        return []
    whole = Trace.of(flight.track, frame)
    periods = [(-np.inf, np.inf)] if flight.automatic is None else flight.automatic
    parts = (whole.part((whole.times_s >= a) & (whole.times_s <= b)) for a, b in periods)
    return [part for part in parts if len(part.times_s) > 2]


def place_of(point: LocalWaypoint) -> np.ndarray:
    """A waypoint as a row of a trace."""
    return np.array([point.at.real, point.at.imag, point.height_m])


def beside(places: np.ndarray, start: np.ndarray, end: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """For each place, the share of a leg at which it is nearest, and its distance from there."""
    run = end - start
    shares = np.clip((places - start) @ run / max(run @ run, 1e-12), 0, 1)
    return shares, np.linalg.norm(places - start - shares[:, None] * run, axis=1)


def weighted_median(values: np.ndarray, weights: np.ndarray) -> float:
    """The value with half of the weight on each side of it."""
    return float(np.quantile(values, 0.5, weights=weights + 1e-9, method="inverted_cdf"))


def cruise_mps(times_s: np.ndarray, along_m: np.ndarray, length_m: float) -> float | None:
    """The speed on a leg, away from its ends and from any pause. None if too little is seen."""
    steps_s, steps_m = np.diff(times_s), np.diff(along_m)
    if len(steps_s) < 3:
        return None
    rough_mps = weighted_median(steps_m / steps_s, np.abs(steps_m))
    if rough_mps < 0.2:
        return None
    ramp_m = min(length_m / 4, rough_mps**2 / 2)  # enough for a slow aircraft, at 1 m/s2
    is_even = (along_m[:-1] > ramp_m) & (along_m[1:] < length_m - ramp_m)
    is_even &= (steps_s < 1.5 * steps_m / rough_mps + 1) & (steps_m > 0)
    return float(steps_m[is_even].sum() / steps_s[is_even].sum()) if is_even.sum() > 1 else None
