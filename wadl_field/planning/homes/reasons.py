"""Why some number of homes cannot serve a site, and what would change that."""

import math

import numpy as np

from wadl_field.planning.homes.medians import local_optima
from wadl_field.planning.homes.shortlist import Shortlist
from wadl_field.wording import count

STEEPNESS = 24  # a sum of such powers is ruled by its greatest term
RANGE_STEP_M = 10
SPARE = 1.02  # for the photo points between those that were priced


def why_not(shortlist: Shortlist) -> str:
    """The first of the limits that no choice keeps: range, a legal way, the battery, or sight."""
    estimate, homes = shortlist.estimate, shortlist.count
    aircraft, (range_m, lone_s, _) = estimate.site.aircraft, shortlist.service
    if homes > len(shortlist.spots):
        return f"The ground allowed has only {count(len(shortlist.spots), 'spot')} that will do."
    if (needed_m := _least_worst(range_m, homes)) > estimate.airspace.range_m:
        enough_m = math.ceil(needed_m * SPARE / RANGE_STEP_M) * RANGE_STEP_M
        return (
            f"Some ground is out of range. aircraft.max_range_m is {aircraft.max_range_m:g}, and "
            f"would have to be about {enough_m}."
        )
    if (needed_s := _least_worst(lone_s, homes)) == math.inf:
        limits = "no-fly zones, the boundary, the gates or aircraft.max_range_m"
        return f"No legal way leads to some of the ground, for the {limits}."
    if needed_s >= estimate.battery_s:
        return (
            f"Some ground is too far for a battery. aircraft.flight_min is "
            f"{aircraft.flight_min:g}, and one photo there takes about {needed_s / 60:.1f} minutes."
        )
    missed = estimate.missed(shortlist.best)
    where = f", as at {estimate.candidates.geometry.frame.describe(estimate.xy[missed[0]])}"
    if estimate.needs_sight:
        return (
            f"Hills hide some of the ground from the pilots{where}. Fly higher, cut that ground "
            "out, or set aircraft.line_of_sight = false if the rules allow."
        )
    return f"Some ground is just beyond the range or the battery{where}."


def _least_worst(values: np.ndarray, homes: int) -> float:
    """The least that the worst served column can have, from so many rows: the p-centre."""
    scale = values[np.isfinite(values)].max(initial=1)
    costs = 1e12 * (np.minimum(values / scale, 1.5)) ** STEEPNESS
    return min(values[list(rows)].min(axis=0).max() for rows in local_optima(costs, homes))
