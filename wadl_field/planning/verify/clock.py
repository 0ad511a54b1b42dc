"""When a flight is where, worked out afresh from its waypoints by the site's time rule."""

from typing import NamedTuple

import numpy as np

from wadl_field.planning.verify.track import FlightArrays
from wadl_field.site.settings import Aircraft

TINY = 1e-6  # stands for zero wherever a length or an angle divides


class FlightClock(NamedTuple):
    """The seconds since take-off at which a flight reaches and leaves each waypoint, and lands."""

    arrive_s: np.ndarray
    leave_s: np.ndarray
    seconds: float


class SpeedProfile:
    """The speeds of a flight by the measured rule: at each waypoint, and between its curves."""

    def __init__(self, track: FlightArrays, aircraft: Aircraft) -> None:
        assert aircraft.accel_mps2, "the site has the flat time rule"
        self.accel_mps2 = accel = aircraft.accel_mps2
        self.slant_m = np.hypot(track.length_m, track.rise_m).clip(TINY)
        steepest_mps = self.slant_m / _vertical_s(track.rise_m, aircraft).clip(TINY**2)
        cruise_mps = np.minimum(track.speed_mps, steepest_mps)

        turn = track.turn.clip(TINY, np.pi - TINY)
        radius_m = track.curve_m / np.tan(turn / 2)
        slower_leg_mps = np.pad(np.minimum(cruise_mps[:-1], cruise_mps[1:]), 1)
        self.passing_mps = np.minimum(slower_leg_mps, np.sqrt(accel * radius_m))
        self.passing_s = np.where(
            track.curve_m > 0,
            radius_m * turn / self.passing_mps.clip(TINY**2),
            aircraft.dwell_s + aircraft.yaw_s * np.degrees(track.turn) / 90,
        )
        self.passing_s[[0, -1]] = 0

        self.straight_m = (self.slant_m - track.curve_m[:-1] - track.curve_m[1:]).clip(0)
        ends_mps = np.stack([self.passing_mps[:-1], self.passing_mps[1:]])
        peak_mps = np.sqrt(accel * self.straight_m + (ends_mps**2).mean(axis=0))
        self.top_mps = peak_mps.clip(max=cruise_mps).clip(min=ends_mps.max(axis=0))
        # Two rows: speeding up from the waypoint behind, and braking for the one ahead.
        self.ramp_s = (self.top_mps - ends_mps) / accel
        self.ramp_m = self.ramp_s * (self.top_mps + ends_mps) / 2
        cruise_s = (self.straight_m - self.ramp_m.sum(axis=0)) / self.top_mps
        self.straight_s = self.ramp_s.sum(axis=0) + cruise_s


def flight_clock(track: FlightArrays, aircraft: Aircraft) -> FlightClock:
    """Time a flight by the measured rule if the site has it, and otherwise by the flat one."""
    vertical_s = _vertical_s(np.diff(track.height_m, prepend=0, append=0), aircraft)
    up_s, down_s = vertical_s[0], vertical_s[-1]
    if aircraft.is_measured:
        speeds = SpeedProfile(track, aircraft)
        wait_s, leg_s = speeds.passing_s, speeds.straight_s
        up_s, down_s = up_s + aircraft.takeoff_s, down_s + aircraft.landing_s
    else:
        wait_s = aircraft.turn_s * np.maximum(1, np.degrees(track.turn) / 90) * track.is_corner
        leg_s = np.maximum(vertical_s[1:-1], track.length_m / track.speed_mps)
    leave_s = np.cumsum(np.append(up_s, leg_s) + wait_s)
    return FlightClock(leave_s - wait_s, leave_s, leave_s[-1] + down_s)


def _vertical_s(rise_m: np.ndarray, aircraft: Aircraft) -> np.ndarray:
    return abs(rise_m) / np.where(rise_m > 0, aircraft.climb_mps, aircraft.descent_mps)
