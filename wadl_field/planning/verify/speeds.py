"""How fast a flight moves by the measured rule, worked out afresh from its waypoints."""

import numpy as np

from wadl_field.planning.verify.track import FlightArrays
from wadl_field.site.settings import Aircraft

TINY = 1e-6  # stands for zero wherever a length or an angle divides


class SpeedProfile:
    """The speeds of a flight by the measured rule: at each waypoint, and between its curves."""

    def __init__(self, track: FlightArrays, aircraft: Aircraft) -> None:
        assert aircraft.accel_mps2, "the site has the flat time rule"
        self.accel_mps2 = accel = aircraft.accel_mps2
        slant_m = np.hypot(track.length_m, track.rise_m).clip(TINY)
        steepest_mps = slant_m / vertical_s(track.rise_m, aircraft).clip(TINY**2)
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

        self.straight_m = (slant_m - track.curve_m[:-1] - track.curve_m[1:]).clip(0)
        ends_mps = np.stack([self.passing_mps[:-1], self.passing_mps[1:]])
        peak_mps = np.sqrt(accel * self.straight_m + (ends_mps**2).mean(axis=0))
        self.top_mps = peak_mps.clip(max=cruise_mps).clip(min=ends_mps.max(axis=0))
        # Two rows: speeding up from the waypoint behind, and braking for the one ahead.
        self.ramp_s = (self.top_mps - ends_mps) / accel
        self.ramp_m = self.ramp_s * (self.top_mps + ends_mps) / 2
        cruise_s = (self.straight_m - self.ramp_m.sum(axis=0)) / self.top_mps
        self.straight_s = self.ramp_s.sum(axis=0) + cruise_s


def vertical_s(rise_m: np.ndarray, aircraft: Aircraft) -> np.ndarray:
    """The time for each rise, or fall, at the full rate."""
    return abs(rise_m) / np.where(rise_m > 0, aircraft.climb_mps, aircraft.descent_mps)
