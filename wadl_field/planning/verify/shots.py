"""The photos that a flight takes, worked out from its waypoints.

With stops, it takes one on arriving at each survey waypoint, and one each trigger distance from
there. With curves, one where a run of survey legs begins, and one each trigger distance after.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from wadl_field.planning.verify.positions import on_arcs
from wadl_field.planning.verify.site_limits import SiteLimits
from wadl_field.planning.verify.speeds import TINY
from wadl_field.planning.verify.track import FlightArrays

END_OF_RUN = 0.001  # trigger distances: a photo that is due so near the end is not taken
LEG_ROUNDING_M = 0.005
CHORD_SHARE = 0.005  # by which an arc may be shorter, where it is measured in chords


class Shots(NamedTuple):
    """Photos as arrays, in the order in which they are taken."""

    progress: np.ndarray  # in waypoints from 0: 2.5 is halfway along leg 2
    places: np.ndarray  # east, north, and the height above the launch spot
    bearing: np.ndarray  # of the nose, in radians clockwise from north


def photo_count_faults(track: FlightArrays, limits: SiteLimits) -> Iterator[str]:
    """A fault if a flight misstates its photos by more than the rounding of its legs explains."""
    curved = limits.site.aircraft.flies_curves
    doubt_m = LEG_ROUNDING_M + CHORD_SHARE * (track.arc_m[:-1] + track.arc_m[1:]) / 2
    least, usual, most = (count_shots(track, curved, side * doubt_m) for side in (-1, 0, 1))
    if not least <= track.flight.photos <= most:
        yield f"is said to take {track.flight.photos} photos, but takes {usual:.0f}"


def count_shots(track: FlightArrays, curved: bool, longer_m: np.ndarray | float = 0) -> float:
    """How many photos a flight takes, or would take if its legs were so much longer."""
    _, _, counts = _triggered(track, curved, _path_m(track) + longer_m)
    return counts.sum() + (0 if curved else track.photo.sum())


def shots_of(track: FlightArrays, curved: bool) -> Shots:
    """Where a flight takes each photo, and which way it then faces."""
    path_m = _path_m(track)
    legs, first_m, counts = _triggered(track, curved, path_m)
    owner = np.repeat(np.arange(len(legs)), counts.astype(int))
    leg, nth = legs[owner], np.arange(len(owner)) - np.searchsorted(owner, owner)
    along_m = first_m[owner] + nth * track.trigger_distance_m[leg]
    shots = Shots(leg + along_m / path_m[leg].clip(TINY), *_on_path(track, leg, along_m, path_m))
    if curved:
        return shots
    stops = np.flatnonzero(track.photo)
    # The nose stays as the last level leg left it. Before any, it is taken to point north.
    bearings = np.append(0, track.bearing[track.horizontal])
    level_legs_flown = np.append(0, track.horizontal.cumsum())
    arrivals = Shots(stops, track.places[stops], bearings[level_legs_flown[stops]])
    order = np.argsort(np.append(arrivals.progress, shots.progress), kind="stable")
    return Shots(*(np.concatenate(both)[order] for both in zip(arrivals, shots, strict=True)))


def _path_m(track: FlightArrays) -> np.ndarray:
    """Each leg's length as it is flown, from the middle of one curve to the middle of the next."""
    cut_m = track.curve_m - track.arc_m / 2
    return track.length_m - cut_m[:-1] - cut_m[1:]


def _triggered(
    track: FlightArrays, curved: bool, path_m: np.ndarray
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The legs with photos by distance, how far along each the first is due, and how many are."""
    legs = np.flatnonzero(track.trigger_distance_m[:-1])
    apart_m = track.trigger_distance_m[legs]
    # From here on, distances are in trigger distances since the count last began.
    length = path_m[legs] / apart_m
    if curved:
        begin = length.cumsum() - length
        run = legs - np.arange(len(legs))  # equal for legs that follow each other
        begin -= begin[np.searchsorted(run, run)]
        first = np.ceil(begin - END_OF_RUN)
    else:
        begin, first = np.zeros(len(legs)), np.ones(len(legs))
    counts = np.ceil(begin + length - END_OF_RUN) - first
    return legs, (first - begin).clip(0) * apart_m, counts.clip(0)


def _on_path(
    track: FlightArrays, leg: np.ndarray, along_m: np.ndarray, path_m: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """The place and the bearing so far along each of these legs, or the arcs at their ends."""
    past_arc_m = along_m - track.arc_m[leg] / 2
    straight_m = path_m[leg] - (track.arc_m[leg] + track.arc_m[leg + 1]) / 2
    begins, ends = track.curve_ends[leg], track.curve_begins[leg + 1]
    places = begins + (ends - begins) * (past_arc_m / straight_m.clip(TINY))[:, None]
    bearing = track.bearing[leg]

    curving = (past_arc_m < 0) | (past_arc_m > straight_m)
    corner = (leg + (past_arc_m >= 0))[curving]
    into_arc_m = np.where(past_arc_m < 0, past_arc_m + track.arc_m[leg], past_arc_m - straight_m)
    passed = (into_arc_m[curving] / track.arc_m[corner].clip(TINY)).clip(0, 1)
    places[curving] = on_arcs(track, corner, passed)
    bearing[curving] = track.bearing[corner - 1] + passed * track.clockwise_turn[corner]
    return places, bearing
