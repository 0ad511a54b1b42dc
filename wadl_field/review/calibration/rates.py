"""What a close track shows directly: how the aircraft speeds up and brakes, climbs and descends."""

import math
from collections.abc import Sequence

import numpy as np

from wadl_field.flight.motion import motion_of
from wadl_field.flight.waypoints import LocalWaypoint
from wadl_field.review.calibration.courses import SeenLeg
from wadl_field.review.calibration.results import Estimate
from wadl_field.review.calibration.traces import DENSE_S, Trace, weighted_median
from wadl_field.site.settings import Aircraft
from wadl_field.wording import count

ACCELS_MPS2 = np.geomspace(0.3, 8, 45)
LEAST_LEGS, MOST_LEGS = 3, 60
MOST_DOUBT = 0.15  # the standard error of a value that is taken, as a share of it
SLOW_MOTION = 3
LEAST_RISE_M = 10
FLARE_M = 12  # below this an autopilot descends slowly, which `landing_s` allows for


def seen_acceleration(legs: Sequence[SeenLeg]) -> Estimate | None:
    """The acceleration that the ends of legs agree on, or None if they do not show one."""
    usable = [
        leg
        for leg in legs
        if leg.is_between_stops
        and leg.speed_mps
        and leg.half_way_s is not None
        and np.median(np.diff(leg.times_s)) <= DENSE_S
    ]
    usable = usable[:: math.ceil(len(usable) / MOST_LEGS) or 1]
    logs = np.log([accel for leg in usable if (accel := _leg_acceleration(leg))])
    if len(logs) < max(LEAST_LEGS, len(usable) / 2):
        return None
    middle = np.median(logs)
    doubt = 1.9 * np.median(np.abs(logs - middle)) / math.sqrt(len(logs))  # that of a median
    if doubt > MOST_DOUBT:
        return None
    return Estimate(math.exp(middle), f"Seen at the ends of {count(len(logs), 'leg')}.")


def _leg_acceleration(leg: SeenLeg) -> float | None:
    """The acceleration that puts the aircraft nearest where it was, if one stands out."""
    misses_m = np.array([_miss_m(leg, accel) for accel in ACCELS_MPS2])
    best = int(misses_m.argmin())
    stands_out = misses_m[best] < 0.7 * min(misses_m[0], misses_m[-1])
    return float(ACCELS_MPS2[best]) if stands_out else None


def _miss_m(leg: SeenLeg, accel_mps2: float) -> float:
    """How far the planner's motion along a leg is from the real one near its ends."""
    assert leg.speed_mps and leg.half_way_s is not None
    # Flown in slow motion, a leg has the same shape and closer knots.
    ends = [LocalWaypoint(at, 0.0, leg.speed_mps / SLOW_MOTION) for at in (0j, leg.length_m + 0j)]
    aircraft = Aircraft.model_construct(accel_mps2=accel_mps2 / SLOW_MOTION**2)
    (straight,) = motion_of(ends, aircraft)[1]
    shares = 0.5 + (leg.times_s - leg.half_way_s) * SLOW_MOTION / straight.seconds
    misses_m = np.interp(shares, *np.array(straight.knots()).T) * leg.length_m - leg.along_m
    from_end_m = np.minimum(leg.along_m, leg.length_m - leg.along_m)
    return float(np.linalg.norm(misses_m[from_end_m < leg.speed_mps**2]))


def seen_vertical_rate(traces: Sequence[Trace], sign: int) -> Estimate | None:
    """The rate of climb, or of descent if `sign` is -1, where the aircraft went straight so."""
    rates_mps, rises_m = [], []
    for trace in traces:
        steps = np.diff(trace.places, axis=0)
        steps_m, steps_s = sign * steps[:, 2], np.diff(trace.times_s)
        is_steep = (steps_m > np.hypot(*steps[:, :2].T)) & (steps_m > 0.2 * steps_s)
        is_steep &= steps_s <= DENSE_S
        for start, end in np.flatnonzero(np.diff(np.r_[False, is_steep, False])).reshape(-1, 2):
            heights_m = trace.places[start : end + 1, 2]
            if sign < 0:
                end = start + int((heights_m[1:] > max(FLARE_M, heights_m[0] / 2)).sum())
            if steps_m[start:end].sum() >= LEAST_RISE_M and end - start > 1:
                rises_m.append(steps_m[start:end])
                rates_mps.append(rises_m[-1] / steps_s[start:end])
    if not rises_m:
        return None
    weights_m = np.concatenate(rises_m)
    rate_mps = weighted_median(np.concatenate(rates_mps), weights_m)
    runs = count(len(rises_m), "climb" if sign > 0 else "descent")
    return Estimate(rate_mps, f"Seen in {runs}, over {weights_m.sum():,.0f} m.")
