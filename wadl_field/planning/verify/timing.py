"""The battery, and the times that a plan states against those that its waypoints take."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from wadl_field.planning.verify.site_limits import SiteLimits
from wadl_field.planning.verify.speeds import SpeedProfile, vertical_s
from wadl_field.planning.verify.track import FlightArrays, first_of
from wadl_field.planning.verify.wind import extra_drain_s, homeward_mps
from wadl_field.site.settings import Aircraft

SLACK_S = 0.4


class FlightClock(NamedTuple):
    """The seconds since take-off at which a flight reaches and leaves each waypoint, and lands."""

    arrive_s: np.ndarray
    leave_s: np.ndarray
    seconds: float


def flight_clock(track: FlightArrays, aircraft: Aircraft) -> FlightClock:
    """Time a flight by the measured rule if the site has it, and otherwise by the flat one."""
    rise_s = vertical_s(np.diff(track.height_m, prepend=0, append=0), aircraft)
    up_s, down_s = rise_s[0], rise_s[-1]
    if aircraft.is_measured:
        speeds = SpeedProfile(track, aircraft)
        wait_s, leg_s = speeds.passing_s, speeds.straight_s
        up_s, down_s = up_s + aircraft.takeoff_s, down_s + aircraft.landing_s
    else:
        wait_s = aircraft.turn_s * np.maximum(1, np.degrees(track.turn) / 90) * track.is_corner
        leg_s = np.maximum(rise_s[1:-1], track.length_m / track.speed_mps)
    leave_s = np.cumsum(np.append(up_s, leg_s) + wait_s)
    return FlightClock(leave_s - wait_s, leave_s, leave_s[-1] + down_s)


def timing_faults(track: FlightArrays, limits: SiteLimits) -> Iterator[str]:
    """Faults in a flight's time: it outlasts the battery, or its stated times are wrong."""
    flight, aircraft = track.flight, limits.site.aircraft
    arrive_s, leave_s, seconds = flight_clock(track, aircraft)
    drain_s = extra_drain_s(track, limits.site)
    if seconds + drain_s > aircraft.flight_min * 60 + SLACK_S:
        drained = f" and its airspeed drains {drain_s / 60:.2f} min more" if drain_s else ""
        yield (
            f"outlasts the battery: it takes {seconds / 60:.2f} min{drained}, "
            f"and aircraft.flight_min is {aircraft.flight_min:g}"
        )
    if abs(seconds - flight.seconds) > SLACK_S:
        yield f"is said to take {flight.seconds:.1f} s, but its waypoints take {seconds:.1f} s"
    error_s = np.maximum(abs(arrive_s - track.arrive_s), abs(leave_s - track.leave_s))
    for i in first_of(error_s > SLACK_S):
        yield (
            f"is said to be at {track.at(i)} from {track.arrive_s[i]:.1f} to "
            f"{track.leave_s[i]:.1f} s, but is there from {arrive_s[i]:.1f} to {leave_s[i]:.1f} s"
        )
    if flight.stops != (stops := np.count_nonzero(track.is_corner)):
        yield f"is said to make {flight.stops} stops, but makes {stops}"
    straight_s = track.range_m / homeward_mps(track, limits.site)
    far = int(straight_s.argmax())
    if 0 < flight.recall_s < straight_s[far] - SLACK_S:
        yield (
            f"is said to be home within {flight.recall_s:.0f} s of a recall, but from "
            f"{track.at(far)} even the straight way takes {straight_s[far]:.0f} s"
        )
