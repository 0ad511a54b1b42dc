"""Heights above the ground: on survey legs, in the aircraft's band, and on the way home.

Without the elevation file, the ground is that which the waypoints state. It is then flat across
each curve's triangle, so a curve keeps every height that its two legs keep, and needs no samples.
"""

import math
from collections.abc import Iterator

import numpy as np

from wadl_field.planning.verify.elevation import GroundHeights
from wadl_field.planning.verify.site_limits import SLACK_M, SiteLimits
from wadl_field.planning.verify.track import MIN_LEG_M, POINTED_M, FlightArrays, first_of, subdivide

SAMPLE_M = 2.0
TERRAIN_SLACK_M = 1.0  # the planner samples the ground at other spots than these
SKIPPED_LEG_M = MIN_LEG_M + 0.05  # a vertical leg too short for a controller is left out
WAY_HOME_SAMPLES = 6000
MAX_CHORDS = 50  # sampled across one curve, however wide


class HeightProfile:
    """A flight's height above the ground, at samples along its legs and within its curves."""

    def __init__(self, track: FlightArrays, limits: SiteLimits) -> None:
        self.limits, survey = limits, limits.site.survey
        self.tolerance_m = survey.terrain_tolerance_m if survey.terrain else 0
        self.slack_m = TERRAIN_SLACK_M if survey.terrain else SLACK_M
        leg, along = subdivide(track.length_m, SAMPLE_M if limits.terrain else math.inf)
        places = track.places[leg] + np.diff(track.places, axis=0)[leg] * along[:, None]
        self.at_waypoints = np.append(np.flatnonzero(along == 0), len(leg) - 1)  # their samples
        if limits.terrain:  # a sample in a curve counts as at the start of the leg that leaves it
            curve, within = _curve_samples(track)
            leg, along = np.append(leg, curve), np.pad(along, (0, len(curve)))
            places = np.vstack([places, within])
        self.leg, self.along, self.xy = leg, along, places[:, :2]
        ground_m = np.zeros(len(leg))
        if limits.terrain:
            ground_m = limits.terrain.heights_m(self.xy)
        elif survey.terrain:
            ground_m = track.ground_m[leg] + np.diff(track.ground_m)[leg] * along
        self.ground_m = ground_m - ground_m[0]  # above the launch spot
        self.clearance_m = places[:, 2] - self.ground_m

    def height(self, sample: int) -> str:
        """A sample's height and place, as messages give them."""
        return f"{self.clearance_m[sample]:.1f} m above ground at {self.place(sample)}"

    def place(self, sample: int) -> str:
        """A sample's place, as messages give it."""
        waypoint = self.leg[sample] + 1 + round(self.along[sample])
        return f"{self.limits.frame.describe(self.xy[sample])} (near waypoint {waypoint})"


def _curve_samples(track: FlightArrays) -> tuple[np.ndarray, np.ndarray]:
    """Places all over each curve's triangle, chord by chord: their waypoints, and the places."""
    curves = np.flatnonzero(track.curve_m > POINTED_M)
    tips = track.places[curves]
    back, on = track.curve_begins[curves] - tips, track.curve_ends[curves] - tips
    step_m = (track.curve_m[curves] / MAX_CHORDS).clip(SAMPLE_M)
    curve, out = subdivide(track.curve_m[curves] / step_m, 1)
    begins, across = tips[curve] + back[curve] * out[:, None], (on - back)[curve] * out[:, None]
    chord, along = subdivide(np.hypot(*across[:, :2].T) / step_m[curve], 1)
    return curves[curve[chord]], begins[chord] + across[chord] * along[:, None]


def height_faults(track: FlightArrays, limits: SiteLimits) -> Iterator[str]:
    """Faults in a flight's heights: surveying, in transit, at its end and for its return."""
    if track.length_m.sum() > 1e7:
        return  # a waypoint across the world, which other rules report
    profile = HeightProfile(track, limits)
    for i in first_of(np.isnan(profile.ground_m)):
        yield f"flies over ground of unknown height at {profile.place(i)}"
        return
    yield from _stated_ground_faults(track, profile)
    yield from _survey_faults(track, profile)
    yield from _transit_faults(track, profile)
    yield from _finish_faults(track, limits)
    yield from _return_faults(track, profile)


def _stated_ground_faults(track: FlightArrays, profile: HeightProfile) -> Iterator[str]:
    """Faults in the ground heights that a flight states.

    Exports in other datums, and the separation, are worked out from these figures.
    """
    true_m = profile.ground_m[profile.at_waypoints]
    for i in first_of(abs(true_m - track.ground_m) > SLACK_M):
        yield (
            f"puts the ground {track.ground_m[i]:.1f} m above the launch spot at {track.at(i)}, "
            f"but it is {true_m[i]:.1f} m"
        )
    if profile.limits.terrain:
        elevation_m = profile.limits.terrain.heights_m(track.xy[:1])[0]
        stated_m = track.flight.elevation_m
        if stated_m is None or abs(stated_m - elevation_m) > SLACK_M:
            yield f"misstates the elevation of its launch spot, which is {elevation_m:.1f} m"


def _survey_faults(track: FlightArrays, profile: HeightProfile) -> Iterator[str]:
    tolerance_m, waypoints = profile.tolerance_m, profile.at_waypoints
    for visit in track.visits:
        area = profile.limits.area_of(visit.piece)
        surveying = (profile.leg >= visit.first) & (profile.leg < visit.last)
        surveying[waypoints[visit.last]] = True
        error_m = np.where(surveying, abs(profile.clearance_m - area.altitude_m), 0)
        if error_m.max() > tolerance_m + profile.slack_m:
            worst = int(error_m.argmax())
            within = f" within {tolerance_m:g} m" if tolerance_m else ""
            yield (
                f"surveys {profile.height(worst)}, "
                f'and area "{area.name}" is flown at {area.altitude_m:g} m{within}'
            )


def _transit_faults(track: FlightArrays, profile: HeightProfile) -> Iterator[str]:
    site, aircraft, slack_m = profile.limits.site, track.flight.aircraft, profile.slack_m
    altitudes_m = [profile.limits.area_of(visit.piece).altitude_m for visit in track.visits] or [
        0.0
    ]
    band_m = site.transit_altitude_m(aircraft)
    floor_m = min([band_m, *(a for a in altitudes_m if band_m - a < SKIPPED_LEG_M)])
    in_transit = np.where(track.transit[profile.leg], profile.clearance_m, np.inf)
    if in_transit.min() < floor_m - slack_m:
        yield (
            f"transits {profile.height(int(in_transit.argmin()))}, "
            f"and the band of aircraft {aircraft} is {band_m:g} m"
        )
    before_landing = profile.at_waypoints[:-1]
    lowest = before_landing[profile.clearance_m[before_landing].argmin()]
    if profile.clearance_m[lowest] < min(altitudes_m) - profile.tolerance_m - slack_m:
        yield f"dips to {profile.height(lowest)}, below its survey altitude"
    highest = int(profile.clearance_m.argmax())
    if profile.clearance_m[highest] > site.survey.max_altitude_m + slack_m:
        yield (
            f"flies {profile.height(highest)}, "
            f"and survey.max_altitude_m is {site.survey.max_altitude_m:g}"
        )


def _finish_faults(track: FlightArrays, limits: SiteLimits) -> Iterator[str]:
    wanted_m = limits.site.mission.descend_to_m
    lowest_m = min(wanted_m, limits.site.transit_altitude_m(track.flight.aircraft))
    if not lowest_m - SKIPPED_LEG_M <= track.height_m[-1] <= wanted_m + SKIPPED_LEG_M:
        yield (
            f"ends {track.height_m[-1]:.1f} m above its launch spot, "
            f"and mission.descend_to_m is {wanted_m:g}"
        )


def _return_faults(track: FlightArrays, profile: HeightProfile) -> Iterator[str]:
    flight, limits = track.flight, profile.limits
    highest_m = profile.ground_m.max()
    if limits.terrain:
        highest_m = max(highest_m, _highest_on_ways_home(profile.xy, limits.terrain))
    band_m = limits.site.transit_altitude_m(flight.aircraft)
    if flight.return_height_m < band_m + highest_m - profile.slack_m:
        yield (
            f"has a return height of {flight.return_height_m:g} m, but its band of {band_m:g} m "
            f"over the highest ground on the way home needs {band_m + highest_m:.0f} m"
        )


def _highest_on_ways_home(xy: np.ndarray, terrain: GroundHeights) -> float:
    """The highest known ground on any straight line home from a track, above the launch spot."""
    offsets = xy - xy[0]
    range_m = np.hypot(*offsets.T)
    farthest_first = np.argsort(-range_m, kind="stable")
    arc_m = np.arctan2(*offsets[farthest_first].T) * range_m.max()

    def rays(step_m: float) -> np.ndarray:
        # The way home from the farthest spot on a bearing holds those from all nearer spots.
        return farthest_first[np.unique(arc_m // step_m, return_index=True)[1]]

    step_m = max(SAMPLE_M, math.sqrt(range_m[rays(10)].sum() * 10 / WAY_HOME_SAMPLES))
    ends = rays(step_m)
    ray, along = subdivide(range_m[ends], step_m)
    ground_m = terrain.heights_m(xy[0] + offsets[ends][ray] * along[:, None])
    return float(np.nanmax(ground_m) - ground_m[0])
