"""The battery, and the times that a plan states against those that its waypoints take."""

from collections.abc import Iterator

import numpy as np

from wadl_field.planning.verify.clock import flight_clock
from wadl_field.planning.verify.site_limits import SiteLimits
from wadl_field.planning.verify.track import FlightArrays, first_of
from wadl_field.planning.verify.wind import extra_drain_s, homeward_mps

SLACK_S = 0.4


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
