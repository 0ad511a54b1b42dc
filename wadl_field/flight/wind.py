"""What wind asks of a flight: slower legs where airspeed runs out, and battery for the rest.

A multirotor holds its ground speed, so wind costs no time until a leg must be slowed.
"""

import math
from bisect import bisect_left
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from wadl_field.flight.waypoints import VERTICAL_M, LocalWaypoint
from wadl_field.site.settings import Aircraft, Wind

DRAIN_PER_MPS = 0.08  # the battery drains so much faster for each m/s above the economy speed
LEAST_HEADWAY_MPS = 1.0  # straight into the wind
# Winds of 1 m/s from all round, as the corners of a polygon that holds their whole circle.
ALL_ROUND = np.exp(2j * np.pi * np.arange(72) / 72) / math.cos(math.pi / 72)


class Air:
    """The air that an aircraft flies in. Without a wind, it changes no speed and drains nothing.

    A run is the way that a leg goes, as metres east and north in a complex number.
    """

    def __init__(self, aircraft: Aircraft, wind: Wind | None) -> None:
        self.aircraft, self.wind = aircraft, wind
        self.velocity = wind.speed_mps * wind.downwind if wind else 0j  # east and north

    def ground_mps(self, runs: np.ndarray, wanted_mps: np.ndarray | float) -> np.ndarray:
        """The speed for each run: the one wanted, or the most that the top airspeed gives."""
        if self.wind is None:
            return np.broadcast_to(wanted_mps, runs.shape)
        return _ground_mps(_headings(runs), wanted_mps, self.velocity, self.aircraft)

    def battery_mps(self, runs: np.ndarray, wanted_mps: float) -> np.ndarray:
        """The metres of each run that one second of battery buys."""
        ground_mps = self.ground_mps(runs, wanted_mps)
        if self.wind is None:
            return ground_mps
        airspeeds_mps = abs(ground_mps * _headings(runs) - self.velocity)
        return ground_mps / (1 + _extra_drain(airspeeds_mps, self.aircraft))

    def slowed(self, waypoints: list[LocalWaypoint]) -> list[LocalWaypoint]:
        """The same flight, with each leg that would need too much airspeed flown slower."""
        if self.wind is None:
            return waypoints
        runs, wanted_mps = _runs_and_speeds(waypoints)
        speeds_mps = self.ground_mps(runs, wanted_mps)
        changed = list(waypoints)
        for k in np.flatnonzero((speeds_mps < wanted_mps) & (abs(runs) > VERTICAL_M)).tolist():
            changed[k] = changed[k]._replace(speed_mps=float(speeds_mps[k]))
        return changed

    def drain_s(self, waypoints: Sequence[LocalWaypoint]) -> float:
        """The seconds of battery that a flight uses beyond its time."""
        if self.wind is None:
            return 0.0
        headings, lengths_m, speeds_mps = _level_legs(waypoints)
        drain = _extra_drain(abs(speeds_mps * headings - self.velocity), self.aircraft)
        return float((lengths_m / speeds_mps * drain).sum())

    def top_airspeed_mps(self, waypoints: Sequence[LocalWaypoint]) -> float:
        """The highest airspeed that a level leg of a flight asks for."""
        headings, _, speeds_mps = _level_legs(waypoints)
        return float(abs(speeds_mps * headings - self.velocity).max(initial=0))


def strongest_wind_mps(aircraft: Aircraft) -> float:
    """The strongest wind that an aircraft may be sent into, whatever its flights."""
    limit_mps = aircraft.wind_limit_mps
    headway_mps = max(aircraft.max_airspeed_mps - LEAST_HEADWAY_MPS, 0)
    return headway_mps if limit_mps is None else min(limit_mps, headway_mps)


class WindBorne(NamedTuple):
    """The strongest wind from any direction that a flight bears, rounded down to 0.1 m/s."""

    as_written_mps: float  # with the mission as it is
    slowed_mps: float  # on the same route, once a replan has slowed the legs that need it


def wind_borne(waypoints: Sequence[LocalWaypoint], spare_s: float, aircraft: Aircraft) -> WindBorne:
    """The winds that a flight bears, if its time leaves it so many seconds of battery."""
    headings, lengths_m, speeds_mps = _level_legs(waypoints)

    def outlasts(tenths: int, slowing: bool) -> bool:
        # A slowed leg is charged at its new speed from end to end, which errs on the safe side.
        winds = ALL_ROUND[:, None] * tenths / 10
        flown_mps = _ground_mps(headings, speeds_mps, winds, aircraft) if slowing else speeds_mps
        drain = _extra_drain(abs(flown_mps * headings - winds), aircraft)
        more_s = lengths_m * ((1 + drain) / flown_mps - 1 / speeds_mps)
        return bool(more_s.sum(axis=1).max() > spare_s)

    def strongest_mps(most_mps: float, slowing: bool) -> float:
        tenths = range(1, math.floor(10 * most_mps + 1e-6) + 1)
        return bisect_left(tenths, True, key=lambda k: outlasts(k, slowing)) / 10

    most_mps = strongest_wind_mps(aircraft)
    unslowed_mps = min(most_mps, aircraft.max_airspeed_mps - speeds_mps.max(initial=0))
    as_written_mps = strongest_mps(unslowed_mps, slowing=False)
    return WindBorne(as_written_mps, max(as_written_mps, strongest_mps(most_mps, slowing=True)))


def _ground_mps(
    headings: np.ndarray,
    wanted_mps: np.ndarray | float,
    winds: np.ndarray | complex,
    aircraft: Aircraft,
) -> np.ndarray:
    """The speeds wanted, or else the most that the top airspeed gives, to 0.1 m/s."""
    relative = winds * headings.conj()  # the wind from behind, and from the side
    ahead_mps = np.sqrt(np.maximum(aircraft.max_airspeed_mps**2 - relative.imag**2, 0))
    fastest_mps = np.maximum(relative.real + ahead_mps, 0.1) + 1e-9
    return np.where(wanted_mps > fastest_mps, np.floor(10 * fastest_mps) / 10, wanted_mps)


def _headings(runs: np.ndarray) -> np.ndarray:
    """Each run at a length of 1; north for one of no length."""
    return np.where(runs == 0, 1j, runs / np.maximum(abs(runs), 1e-300))


def _extra_drain(airspeeds_mps: np.ndarray, aircraft: Aircraft) -> np.ndarray:
    return DRAIN_PER_MPS * np.maximum(airspeeds_mps - aircraft.economy_mps, 0)


def _runs_and_speeds(waypoints: Sequence[LocalWaypoint]) -> tuple[np.ndarray, np.ndarray]:
    at = np.array([point.at for point in waypoints])
    return at[1:] - at[:-1], np.array([point.speed_mps for point in waypoints[:-1]], dtype=float)


def _level_legs(waypoints: Sequence[LocalWaypoint]) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The heading, the length and the speed of each level leg."""
    runs, speeds_mps = _runs_and_speeds(waypoints)
    level = abs(runs) > VERTICAL_M
    return runs[level] / abs(runs[level]), abs(runs[level]), speeds_mps[level]
