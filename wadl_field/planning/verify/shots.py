"""The photos that a flight takes, worked out from its waypoints.

With stops, it takes one on arriving at each survey waypoint, and one each trigger distance from
there. With curves, one where a run of survey legs begins, and one each trigger distance after.
"""

from collections.abc import Iterator

import numpy as np

from wadl_field.planning.verify.site_limits import SiteLimits
from wadl_field.planning.verify.track import FlightArrays

END_OF_RUN = 0.001  # trigger distances: a photo that is due so near the end is not taken
LEG_ROUNDING_M = 0.005
CHORD_SHARE = 0.005  # by which an arc may be shorter, where it is measured in chords


def photo_count_faults(track: FlightArrays, limits: SiteLimits) -> Iterator[str]:
    """A fault if a flight misstates its photos by more than the rounding of its legs explains."""
    curved = limits.site.aircraft.flies_curves
    doubt_m = LEG_ROUNDING_M + CHORD_SHARE * (track.arc_m[:-1] + track.arc_m[1:]) / 2
    least, usual, most = (
        _count(track, _path_m(track) + side * doubt_m, curved) for side in (-1, 0, 1)
    )
    if not least <= track.flight.photos <= most:
        yield f"is said to take {track.flight.photos} photos, but takes {usual}"


def _path_m(track: FlightArrays) -> np.ndarray:
    """Each leg's length as it is flown, from the middle of one curve to the middle of the next."""
    cut_m = track.curve_m - track.arc_m / 2
    return track.length_m - cut_m[:-1] - cut_m[1:]


def _count(track: FlightArrays, path_m: np.ndarray, curved: bool) -> int:
    running = track.trigger_distance_m[:-1] > 0
    intervals = path_m[running] / track.trigger_distance_m[:-1][running]
    if curved:
        by_run = np.bincount(np.cumsum(~running)[running], intervals)
        return int(np.ceil(by_run - END_OF_RUN).sum())
    return int(track.photo.sum() + (np.ceil(intervals - END_OF_RUN) - 1).clip(0).sum())
