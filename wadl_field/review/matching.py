"""Which flights of a plan some photos are from, and how much of each they hold."""

from collections.abc import Collection, Sequence
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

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
AROUND = 7  # photos


class FlightMatch(NamedTuple):
    """What some photos hold of one flight."""

    state: FlightState
    own: np.ndarray  # the indices of the photos that are its own
    reached: float | None  # as `FlightMark.reached`, if the photos end early
    overrun: float | None  # as `ReviewedFlight.overrun`


class FlightMatcher:
    """Gives photos to flights, one flight after another. Flights may share a lane, or cross."""

    def __init__(self, ground: PhotoGround, photos: np.ndarray, times_s: np.ndarray) -> None:
        self.ground, self.photos, self.times_s = ground, photos, times_s
        self.index = PhotoIndex(photos)
        # By the flights so far: on the path of one, and the very nearest to one of its photos.
        self.is_claimed, self.is_needed = np.zeros((2, len(photos)), dtype=bool)

    def match(
        self,
        flights: Sequence[Flight],
        to_fly: Collection[int],
        reviewed: Collection[int],
        is_old: np.ndarray,
    ) -> dict[int, FlightMatch]:
        """By number, what the photos hold of some flights, given in the order that they were flown.

        Complete flights have the first claim, and of those the later, which may have been planned
        to fill another in. Those that were `reviewed` before have the last. A photo that `is_old`
        was on record before the flights that are `to_fly` were planned.
        """
        pairs, ranks = {}, {}
        for flight in flights:
            planned, number = self.ground.planned(flight), flight.number
            which, by = self.index.pairs(planned)
            counts = ~(is_old[by] & (number in to_fly))
            pairs[number] = which[counts], by[counts]
            share = len(np.unique(which[counts])) / len(planned)
            ranks[number] = number not in reviewed, min(share, FLOWN_SHARE)
        in_turn = sorted(flights, key=lambda flight: ranks[flight.number])[::-1]
        found = {flight.number: self._take(flight, *pairs[flight.number]) for flight in in_turn}

        # A photo that no flight needs, as from a timer, is of the only one that it can be of.
        near = {n: np.unique(pairs[n][1]) for n in found if found[n].state != "not flown"}
        flights_near = np.bincount(np.concatenate([[], *near.values()]).astype(int))
        for number, by in near.items():
            own = np.union1d(found[number].own, by[flights_near[by] == 1])
            found[number] = found[number]._replace(own=own)
        return found

    def _take(self, flight: Flight, which: np.ndarray, by: np.ndarray) -> FlightMatch:
        """Match one flight, from the pairs of its planned photos and those that may be them."""
        planned = self.ground.planned(flight)
        is_free = ~self.is_needed[by]
        # A flight may lie wholly beside another, or under its transit. If it is very short or
        # complete, it has any photo that the other can spare.
        if len(planned) > FEW_PHOTOS and len(set(which[is_free])) < FLOWN_SHARE * len(planned):
            is_free = ~self.is_claimed[by]
        if not (sure := _sure_runs(np.isin(range(len(planned)), which[is_free]))):
            return FlightMatch("not flown", by[:0], None, None)
        which, by = which[~self.is_needed[by]], by[~self.is_needed[by]]
        order = np.lexsort((abs(self.photos["at"][by] - planned["at"][which]), which))
        held, firsts = np.unique(which[order], return_index=True)
        nearest = by[order][firsts]
        self.is_needed[nearest] = self.is_claimed[by] = True
        on_path = self.index.along(flight, self.ground)
        self.is_claimed[self._meanwhile(on_path, nearest, flight.seconds)] = True

        has = np.isin(range(len(planned)), held)
        lost = [run for run in runs_of(~has) if _is_lost(planned[run])]
        is_cut = lost and lost[-1].start >= sure[-1].stop
        return FlightMatch(
            "flown" if not lost and has.mean() >= FLOWN_SHARE else "partly",
            np.unique(nearest),
            round(float(planned["progress"][sure[-1].stop - 1]), 6) if is_cut else None,
            _overrun(self.ground, flight, planned["progress"][held], self.times_s[nearest]),
        )

    def _meanwhile(self, others: np.ndarray, own: np.ndarray, flight_s: float) -> np.ndarray:
        """Those of some photos that may have been taken on the same flight as its own."""
        if np.isnan(own_s := self.times_s[own]).any():
            return others
        return others[~(abs(self.times_s[others] - np.median(own_s)) > flight_s)]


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
    if np.isnan(times_s).all() or len(times_s) < AROUND:
        return None
    rows = timeline(flight, ground.frame, ground.site.aircraft)
    due_s = np.interp(progress, rows[:, -1], rows[:, 0])
    # A photo of another pass over the same spot is out of step with those around it.
    late_s = times_s - due_s
    around_s = sliding_window_view(np.pad(late_s, AROUND // 2, "reflect"), AROUND)
    in_step = abs(late_s - np.median(around_s, axis=1)) <= PAUSE_S / 3
    real_s, planned_s = np.diff(times_s[in_step]), np.diff(due_s[in_step])
    counts = abs(real_s - planned_s) <= planned_s + PAUSE_S
    if planned_s[counts].sum() < LEAST_TIMED_S:
        return None
    return round(float(real_s[counts].sum() / planned_s[counts].sum() - 1), 3)
