"""Where an aircraft is at each moment of its flight, for the check of separation."""

import numpy as np

from wadl_field.planning.verify.speeds import TINY, SpeedProfile
from wadl_field.planning.verify.track import FlightArrays, subdivide
from wadl_field.site.settings import Aircraft

KNOT_S = 0.1  # even motion between knots so close is out by millimetres
MAX_KNOTS = 50_000  # of one flight, however long


class FlightPositions:
    """A flight's places at the times that it states, and its motion between by the time rule.

    It climbs evenly from take-off to its first waypoint, and descends evenly from its last.
    """

    def __init__(self, track: FlightArrays, aircraft: Aircraft) -> None:
        flight = track.flight
        times_s = np.column_stack([track.arrive_s, track.leave_s]).ravel()
        places = np.repeat(track.places, 2, axis=0)
        if aircraft.is_measured:
            moments, places = _knots(track, SpeedProfile(track, aircraft))
            times_s = np.interp(moments, np.arange(len(times_s)), times_s)
        self._times_s = np.concatenate([[0], times_s, [flight.seconds]])
        self._spots = np.pad(places[:, :2] @ (1, 1j), 1, mode="edge")
        self._heights_m = np.pad(places[:, 2], 1) + (flight.elevation_m or 0)

    def at(self, clock_s: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """East and north as a complex number, and the true height, at times since take-off."""
        return (
            np.interp(clock_s, self._times_s, self._spots),
            np.interp(clock_s, self._times_s, self._heights_m),
        )


def _knots(track: FlightArrays, speeds: SpeedProfile) -> tuple[np.ndarray, np.ndarray]:
    """Moments in order, and the place at each. Waypoint i is reached at 2i and left at 2i + 1."""
    step_s = max(KNOT_S, (speeds.passing_s.sum() + speeds.straight_s.sum()) / MAX_KNOTS)
    waypoint, passed = subdivide(speeds.passing_s, step_s)
    leg, flown = subdivide(speeds.straight_s, step_s)
    begins, ends = track.curve_ends[leg], track.curve_begins[leg + 1]
    on_legs = begins + (ends - begins) * _share_of_length(speeds, leg, flown)[:, None]
    moments = np.append(2 * waypoint + passed, 2 * leg + 1 + flown)
    order = np.argsort(moments, kind="stable")
    return moments[order], np.vstack([on_arcs(track, waypoint, passed), on_legs])[order]


def _share_of_length(speeds: SpeedProfile, leg: np.ndarray, flown: np.ndarray) -> np.ndarray:
    """How much of each leg's straight part lies behind, once a share of its time is flown."""
    whole_s, length_m = speeds.straight_s[leg], speeds.straight_m[leg]
    (rising_s, braking_s), since_s = speeds.ramp_s[:, leg], flown * whole_s
    # The way made at the top speed throughout, less what each ramp has lost of it so far.
    lost = rising_s**2 - (rising_s - since_s).clip(0) ** 2
    lost += (since_s - whole_s + braking_s).clip(0) ** 2
    made_m = speeds.top_mps[leg] * since_s - speeds.accel_mps2 * lost / 2
    too_short = speeds.ramp_m.sum(axis=0)[leg] > length_m + TINY  # for its change of speed
    return np.where(too_short, flown, made_m / length_m.clip(TINY))


def on_arcs(track: FlightArrays, waypoint: np.ndarray, passed: np.ndarray) -> np.ndarray:
    """The place on each waypoint's arc, once a share of it is passed. A stop is an arc of no size.

    An arc of a circle is a weighted mean of its triangle's corners, which gives its heights too.
    """
    turn = track.turn[waypoint].clip(TINY)
    along = (1 + np.tan((passed - 0.5) * turn / 2) / np.tan(turn / 4)) / 2
    weights = np.stack([(1 - along) ** 2, 2 * along * (1 - along) * np.cos(turn / 2), along**2])
    corners = np.stack([track.curve_begins, track.places, track.curve_ends])[:, waypoint]
    return (corners * (weights / weights.sum(axis=0))[..., None]).sum(axis=0)
