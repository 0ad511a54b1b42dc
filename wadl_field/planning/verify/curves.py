"""Curved corners: where a flight may have one, how wide, and the photos that they leave it.

The rules of zones, fences and heights check each curve's triangle along with the legs.
"""

from collections.abc import Iterator

import numpy as np

from wadl_field.planning.verify.site_limits import SiteLimits
from wadl_field.planning.verify.track import POINTED_M, FlightArrays, SurveyRun, first_of

LEAST_CURVE_M = 0.2  # in a curved mission's files, which write a stop so too
ROUNDING_M = 0.04


def curve_faults(track: FlightArrays, limits: SiteLimits) -> Iterator[str]:
    """Faults in a flight's curves: their places and widths, and the survey runs that they cut."""
    if not limits.site.aircraft.flies_curves:
        for i in first_of(track.corner_m > 0):
            yield f'has {_curve(track, i)}, and aircraft.corners is "stop"'
        return
    yield from _place_faults(track)
    yield from _width_faults(track, limits.site.aircraft.corner_m)
    for visit in track.visits:
        yield from _run_faults(track, visit, limits)


def _place_faults(track: FlightArrays) -> Iterator[str]:
    for i in first_of((track.corner_m > 0) & ~track.is_corner):
        place = {0: "its first waypoint", len(track.xy) - 1: "its last waypoint"}
        yield (
            f"has {_curve(track, i)}, but must stop at {place.get(i, 'each end of a vertical leg')}"
        )
    for i in first_of(track.is_corner & (track.corner_m < LEAST_CURVE_M)):
        yield (
            f"stops between two level legs at {track.at(i)}, "
            f"where a curved mission needs a curve of at least {LEAST_CURVE_M:g} m"
        )
    camera_changes = np.pad(track.survey[:-1] != track.survey[1:], 1)
    for i in first_of(camera_changes & (track.curve_m > POINTED_M)):
        yield (
            f"has {_curve(track, i)}, where survey meets transit; photos must begin and end "
            f"within {POINTED_M:g} m of the waypoint"
        )


def _width_faults(track: FlightArrays, most_m: float) -> Iterator[str]:
    for i in first_of(track.corner_m > most_m + ROUNDING_M):
        yield f"has {_curve(track, i)}, and aircraft.corner_m is {most_m:g}"
    taken_m = track.curve_m.clip(LEAST_CURVE_M)
    for i in first_of(track.horizontal & (taken_m[:-1] + taken_m[1:] > track.length_m)):
        yield (
            f"has corners of {taken_m[i]:g} and {taken_m[i + 1]:g} m that overlap on "
            f"{track.on(i)}, which is {track.length_m[i]:.1f} m long"
        )


def _run_faults(track: FlightArrays, visit: SurveyRun, limits: SiteLimits) -> Iterator[str]:
    first, last, area = visit.first, visit.last, limits.area_of(visit.piece)
    if first == last:
        yield (
            f"has a lone photo at {track.at(first)}, which a curved mission does not take: "
            "it takes photos only along survey legs"
        )
        return
    inner = slice(first + 1, last)
    for i in first_of(track.miss_m[inner] > area.lane_pitch_m / 2 + ROUNDING_M):
        yield (
            f"has {_curve(track, first + 1 + i)} that misses it by {track.miss_m[inner][i]:.1f} m, "
            f'more than half the {area.lane_pitch_m:g} m between the lanes of area "{area.name}"'
        )
    flown_m = track.length_m[first:last].sum() + (track.arc_m - 2 * track.curve_m)[inner].sum()
    if flown_m < (apart_m := track.trigger_distance_m[first:last].max()) - ROUNDING_M:
        yield (
            f"may take no photo on the survey from {track.at(first)}: its path is "
            f"{flown_m:.1f} m long, and photos are {apart_m:g} m apart"
        )


def _curve(track: FlightArrays, index: int) -> str:
    return f"a curve of {track.corner_m[index]:g} m at {track.at(index)}"
