"""Which flights of a plan some photos are from, and how much of each they hold."""

from collections.abc import Collection, Sequence
from typing import NamedTuple

import numpy as np

from wadl_field.planning.flown_path import timeline
from wadl_field.planning.plan import Flight
from wadl_field.planning.taken.missing import LOST_PHOTOS
from wadl_field.planning.taken.photos import PhotoGround, PhotoIndex, runs_of
from wadl_field.review.findings import FlightState

SURE_PHOTOS = 3  # in a row, to show that a flight came by. Fewer may be of a lane that it crosses
FEW_PHOTOS = 2 * SURE_PHOTOS
LOST_PITCHES = 2.0  # a shorter stretch is only a photo or two that the camera missed
FLOWN_SHARE = 0.8
LEAST_TIMED_S = 60.0
PAUSE_S = 30.0


class FlightMatch(NamedTuple):
    """What some photos hold of one flight."""

    state: FlightState
    own: np.ndarray  # the indices of the photos that are its own
    reached: float | None  # as `FlightMark.reached`, if the photos end early
    overrun: float | None  # as `ReviewedFlight.overrun`


def match_flights(
    ground: PhotoGround,
    photos: np.ndarray,
    times_s: np.ndarray,
    flights: Sequence[Flight],
    too_late_for: Collection[int],
    is_old: np.ndarray,
) -> dict[int, FlightMatch]:
    """By number, what the photos hold of some flights, which are in the order that they were flown.

    Flights may share a lane, so complete ones have the first claim to a photo. Of those the later
    comes first, since it may have been planned to fill another in.
    A photo that `is_old` was on record before the flights that it is `too_late_for` were flown.
    """
    index, pairs, shares = PhotoIndex(photos), {}, {}
    for flight in flights:
        planned = ground.planned(flight)
        which, by = index.pairs(planned)
        counts = ~is_old[by] if flight.number in too_late_for else np.ones(len(by), dtype=bool)
        pairs[flight.number] = which[counts], by[counts]
        shares[flight.number] = len(np.unique(which[counts])) / len(planned)

    found = {}
    is_claimed, is_needed = np.zeros((2, len(photos)), dtype=bool)
    for flight in sorted(flights, key=lambda f: min(shares[f.number], FLOWN_SHARE))[::-1]:
        planned, (which, by) = ground.planned(flight), pairs[flight.number]
        # A very short flight may lie wholly beside another, and has the photos that one can spare.
        is_own = ~(is_needed if len(planned) <= FEW_PHOTOS else is_claimed)[by]
        if not (sure := _sure_runs(np.isin(range(len(planned)), which[is_own]))):
            found[flight.number] = FlightMatch("not flown", by[:0], None, None)
            continue
        own = np.unique(by[is_own])
        which, by = which[~is_needed[by]], by[~is_needed[by]]
        order = np.lexsort((abs(photos["at"][by] - planned["at"][which]), which))
        held, nearest = np.unique(which[order], return_index=True)
        is_claimed[by], is_needed[by[order][nearest]] = True, True
        has = np.isin(range(len(planned)), held)
        lost = [run for run in runs_of(~has) if _is_lost(planned[run])]
        is_cut = lost and lost[-1].start >= sure[-1].stop
        found[flight.number] = FlightMatch(
            "flown" if not lost and has.mean() >= FLOWN_SHARE else "partly",
            own,
            round(float(planned["progress"][sure[-1].stop - 1]), 6) if is_cut else None,
            _overrun(ground, flight, planned["progress"][held], times_s[by[order][nearest]]),
        )
    return found


def _sure_runs(has: np.ndarray) -> list[slice]:
    """The runs of planned photos that show that a flight was flown there."""
    if len(has) <= FEW_PHOTOS:
        return runs_of(has) * bool(has.mean() >= 0.5)
    # A camera that takes only every other photo has still come by.
    bridged = has | np.append(has[1:], False) & np.append(False, has[:-1])
    return [run for run in runs_of(bridged) if has[run].sum() >= SURE_PHOTOS]


def _is_lost(planned: np.ndarray) -> bool:
    """Whether some planned photos in a row are enough to be called a stretch."""
    length_m = abs(np.diff(planned["at"])).sum() + planned["trigger_m"][0]
    return len(planned) >= LOST_PHOTOS and length_m >= LOST_PITCHES * planned["pitch_m"][0]


def _overrun(
    ground: PhotoGround, flight: Flight, progress: np.ndarray, times_s: np.ndarray
) -> float | None:
    """By how much the time from photo to photo exceeded the plan's, over all but the pauses."""
    real_s = np.diff(times_s)
    if np.isnan(real_s).all():
        return None
    rows = timeline(flight, ground.frame, ground.site.aircraft)
    planned_s = np.diff(np.interp(progress, rows[:, -1], rows[:, 0]))
    # Alike to both sides, so that a photo of another pass over the same spot cancels out.
    counts = abs(real_s - planned_s) <= planned_s + PAUSE_S
    if planned_s[counts].sum() < LEAST_TIMED_S:
        return None
    return round(float(real_s[counts].sum() / planned_s[counts].sum() - 1), 3)
