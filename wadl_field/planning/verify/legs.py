"""Where a flight goes and how fast: its launch spot, its legs, the zones and the gates."""

import math
from collections.abc import Iterator

import numpy as np
import shapely

from wadl_field.planning.verify.site_limits import SLACK_M, SiteLimits
from wadl_field.planning.verify.track import MAX_LEG_M, MIN_LEG_M, FlightArrays, first_of, which

SLACK_MPS = 0.005
OVER_GATE_M = 0.95
GATE_MISS_M = 1.0  # by which a curve may pass the waypoint over a gate


def launch_faults(track: FlightArrays, limits: SiteLimits) -> Iterator[str]:
    """Faults in where a flight starts and ends: its aircraft, home, pad and elevation."""
    flight, site = track.flight, limits.site
    if flight.aircraft > site.fleet.drones:
        yield f"is given to aircraft {flight.aircraft}, and fleet.drones is {site.fleet.drones}"
    for end, verb in ((0, "start"), (len(track.xy) - 1, "end")):
        if track.range_m[end] > SLACK_M:
            yield (
                f"does not {verb} above its launch spot: "
                f"{track.at(end)} is {track.range_m[end]:.1f} m from it"
            )
    home = next((home for home in site.homes if home.name == flight.home), None)
    if home is None:
        yield f'launches from "{flight.home}", which is not a home of the site'
        return
    pad = home.pad_of(flight.aircraft)
    off_m = math.dist(limits.frame.to_xy(home.spot(pad)), track.launch_xy)
    if flight.pad != pad:
        yield f'uses pad {flight.pad} of "{home.name}", but its aircraft has pad {pad}'
    elif off_m > 0.02:
        yield f'launches {off_m:.2f} m away from its spot at home "{home.name}"'
    if site.survey.terrain is None and flight.elevation_m != home.elevation_m:
        yield f'has another elevation than the site gives for home "{home.name}"'


def leg_faults(track: FlightArrays, limits: SiteLimits) -> Iterator[str]:
    """Faults in a flight's legs: their lengths, range, zones, speeds and gates."""
    yield from _controller_faults(track, limits)
    yield from _airspace_faults(track, limits)
    yield from _speed_faults(track, limits)
    if len(limits.gates) and track.visits:
        yield from _gate_faults(track, limits)


def _controller_faults(track: FlightArrays, limits: SiteLimits) -> Iterator[str]:
    aircraft = limits.site.aircraft
    if len(track.xy) > aircraft.max_waypoints:
        yield (
            f"has {len(track.xy)} waypoints, and aircraft.max_waypoints is {aircraft.max_waypoints}"
        )
    slant_m = np.hypot(track.length_m, track.rise_m)
    for i in first_of((slant_m < MIN_LEG_M) | (slant_m > MAX_LEG_M)):
        yield (
            f"has a leg of {slant_m[i]:.2f} m from {track.at(i)}; "
            f"a controller takes {MIN_LEG_M:g} to {MAX_LEG_M:g} m"
        )
    far = int(track.range_m.argmax())
    if aircraft.max_range_m and track.range_m[far] > aircraft.max_range_m + SLACK_M:
        yield (
            f"goes out of range: {track.at(far)} is {track.range_m[far]:.0f} m from its launch "
            f"spot, and aircraft.max_range_m is {aircraft.max_range_m:g}"
        )


def _airspace_faults(track: FlightArrays, limits: SiteLimits) -> Iterator[str]:
    for zone, shape in limits.no_fly:
        for i in first_of(shapely.intersects(shape, track.stretches)):
            yield (
                f'enters no-fly zone "{zone.name}" or its {zone.clearance_m:g} m of clearance '
                f"on {track.on(i)}"
            )
    if limits.boundary is not None:
        for i in first_of(~shapely.covers(limits.boundary, track.stretches)):
            yield f"leaves the boundary on {track.on(i)}"


def _speed_faults(track: FlightArrays, limits: SiteLimits) -> Iterator[str]:
    aircraft = limits.site.aircraft
    yield from _too_fast(track, track.survey, aircraft.survey_mps, "aircraft.survey_mps")
    yield from _too_fast(track, track.transit, aircraft.transit_mps, "aircraft.transit_mps")
    fastest_mps = max(aircraft.survey_mps, aircraft.transit_mps)
    yield from _too_fast(track, ~track.horizontal, fastest_mps, "the aircraft's fastest speed")
    for zone, shape in limits.slow_zones:
        name, touching = f'the limit in "{zone.name}"', shapely.intersects(shape, track.stretches)
        yield from _too_fast(track, track.survey, zone.speed_mps, name, touching)


def _gate_faults(track: FlightArrays, limits: SiteLimits) -> Iterator[str]:
    to_gate_m = np.linalg.norm(track.xy[:, None] - limits.gates, axis=2).min(axis=1)
    at_gates = which(to_gate_m <= OVER_GATE_M)
    over_gates = [i for i in at_gates if track.miss_m[i] <= GATE_MISS_M]
    begin, end = track.visits[0].first, track.visits[-1].last
    way_in = max((i for i in over_gates if i <= begin), default=None)
    way_out = min((i for i in over_gates if i >= end), default=None)
    inside = np.zeros_like(track.transit)
    if way_in is None:
        yield f"passes no gate on its way in to {track.at(begin)}" + _missed(
            track, [i for i in at_gates if i <= begin]
        )
    else:
        inside[way_in:begin] = True
    if way_out is None:
        yield f"passes no gate on its way out from {track.at(end)}" + _missed(
            track, [i for i in at_gates if i >= end]
        )
    else:
        inside[end:way_out] = True
    limit_mps = limits.site.aircraft.survey_mps
    yield from _too_fast(track, inside & track.transit, limit_mps, "the limit inside the gates")


def _missed(track: FlightArrays, at_gates: list[int]) -> str:
    """Why the first of these waypoints over a gate does not count, if there is one."""
    return "".join(
        f": the curve at {track.at(i)} misses the gate by {track.miss_m[i]:.1f} m"
        for i in at_gates[:1]
    )


def _too_fast(
    track: FlightArrays,
    legs: np.ndarray,
    limit_mps: float,
    name: str,
    only: np.ndarray | bool = True,
) -> Iterator[str]:
    """A fault if some legs, or `only` some of their stretches, are flown above a limit."""
    speed_mps = track.stretch_mps
    for i in first_of(track.stretches_of(legs) & only & (speed_mps > limit_mps + SLACK_MPS)):
        yield f"flies at {speed_mps[i]:g} m/s on {track.on(i)}, and {name} is {limit_mps:g}"
