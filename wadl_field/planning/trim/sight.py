"""What a run of legs does for spots of ground: how near it comes, and how many views it gives.

A run is a row of complex corners. Each function takes many runs of one length at once.
"""

from dataclasses import dataclass

import numpy as np

from exporters.trigger import CLEAR_M
from wadl_field.flight.photos import FieldOfView

SIDE_SPARE_M = 0.2  # an aircraft does not hold its line exactly


def distances_m(runs: np.ndarray, spots: np.ndarray) -> np.ndarray:
    """(runs, legs, spots): how far each spot is from each leg."""
    offset, length_m = _offsets(runs[:, :-1], runs[:, 1:], spots)
    return abs(offset - offset.real.clip(0, length_m))


@dataclass(frozen=True)
class ViewEstimator:
    """Estimates views without laying out each photo, whose place depends on all the legs before.

    It errs low. Where a spot is in sight for 2.5 trigger distances, it counts 2.25 views.
    """

    field: FieldOfView
    trigger_distance_m: float
    corner_m: float  # the widest curve; 0 with stops

    def views(self, runs: np.ndarray, spots: np.ndarray, below_m: np.ndarray) -> np.ndarray:
        """(runs, spots): the views that each run gives each spot, which lies so far below it."""
        return self.views_by_leg(runs, spots, below_m).sum(axis=1)

    def views_by_leg(self, runs: np.ndarray, spots: np.ndarray, below_m: np.ndarray) -> np.ndarray:
        """(runs, legs, spots): the same as `views`, for each leg."""
        a, b = runs[:, :-1], runs[:, 1:]
        if self.corner_m:
            seen_m = self.seen_m(runs, spots, below_m)
            whole = np.floor(intervals := seen_m / self.trigger_distance_m)
            return whole + (intervals - whole) ** 2
        # With stops, photos are counted from each leg's start, and another is taken at its end.
        seen_m, from_start, to_end = self._in_sight(a, b, spots, below_m)
        intervals = seen_m / self.trigger_distance_m
        whole = np.floor(intervals + 1e-3)
        lost = np.where(from_start, CLEAR_M / self.trigger_distance_m, 0.02)
        between = whole + np.where(from_start, 0, (intervals - whole) ** 2)
        return np.where(to_end, np.ceil(intervals - lost), between)

    def seen_m(self, runs: np.ndarray, spots: np.ndarray, below_m: np.ndarray) -> np.ndarray:
        """(runs, legs, spots): the length of each leg from which each spot is in sight."""
        a, b = runs[:, :-1], runs[:, 1:]
        if not self.corner_m:
            return self._in_sight(a, b, spots, below_m)[0]
        return self._in_sight(*self._curved(a, b), spots, below_m)[0].sum(axis=0)

    def _in_sight(
        self, a: np.ndarray, b: np.ndarray, spots: np.ndarray, below_m: np.ndarray
    ) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """The length of each leg from which each spot is in sight, and whether from its ends."""
        field, below_m = self.field, below_m.astype(np.float32)
        offset, length_m = _offsets(a, b, spots)
        too_wide_m = abs(offset.imag) + SIDE_SPARE_M - field.half_width * below_m
        nearest_m = np.maximum(field.behind * below_m, too_wide_m / max(field.widening, 1e-9))
        first_m, last_m = offset.real - field.ahead * below_m, offset.real - nearest_m
        seen_m = np.maximum(np.minimum(last_m, length_m) - np.maximum(first_m, 0), 0)
        return seen_m, first_m <= 0, last_m >= length_m

    def _curved(self, a: np.ndarray, b: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The starts and ends of each leg's three chords: its straight, between half curves."""
        length_m = np.maximum(abs(b - a), 1e-9)
        ahead = (b - a) / length_m
        width_m = np.minimum(np.minimum(length_m[:, :-1], length_m[:, 1:]) / 2, self.corner_m)
        ends = np.stack([a, a, b, b])
        ends[0, :, 1:] += width_m * (ahead[:, 1:] - ahead[:, :-1]) / 4
        ends[1, :, 1:] += width_m * ahead[:, 1:]
        ends[2, :, :-1] -= width_m * ahead[:, :-1]
        ends[3, :, :-1] = ends[0, :, 1:]
        return ends[:-1], ends[1:]


def _offsets(a: np.ndarray, b: np.ndarray, spots: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Each spot from the start of each leg, as metres ahead + 1j * left; and each leg's length."""
    # Single precision is twice as quick, and good to a millimetre when counted from near by.
    centre = a.flat[0] if a.size else 0
    turn = np.exp(-1j * np.angle(b - a)).astype(np.complex64)[..., None]
    offset = (spots - centre).astype(np.complex64) - (a - centre).astype(np.complex64)[..., None]
    return offset * turn, abs(b - a).astype(np.float32)[..., None]
