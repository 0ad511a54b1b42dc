"""The distance to write for a camera that is triggered by distance.

With stops, each survey waypoint orders a photo of its own. Where a leg is a whole number of trigger
distances long, the trigger would fire there too, and the camera would take two photos or drop one.
So the distance is widened a little, or narrowed where the plan may have no view to spare.
"""

from collections.abc import Sequence

import numpy as np

from exporters.text import round_down

CLEAR_M = 1.0  # between a waypoint and a photo by distance; also the most that a trigger is changed
RUN_CHANGE = 0.04  # of the planned distance, where one trigger must serve legs of every length
_ROUNDING_M = 0.01


def plain_trigger_m(trigger_distance_m: float, places: int) -> float:
    """The planned trigger distance, to the number of decimals that the aircraft keeps."""
    return max(round_down(trigger_distance_m, places), 10.0**-places)


def leg_trigger_m(
    length_m: float, trigger_distance_m: float, places: int, narrowest_m: float | None = None
) -> float:
    """The trigger distance to write for one leg, so that no photo falls on the next waypoint.

    It is the planned distance where that already misses the waypoint, else about (leg + 1 m) /
    steps. With `narrowest_m` it is about (leg - 1 m) / steps instead, but no less than that.

    `places` is the number of decimals that the aircraft keeps.
    """
    triggers_m = _choices_m(trigger_distance_m, CLEAR_M, places, narrowest_m)
    return round(_clearest_m(triggers_m, [length_m], trigger_distance_m), places)


def run_trigger_m(
    lengths_m: Sequence[float],
    trigger_distance_m: float,
    places: int,
    narrowest_m: float | None = None,
) -> float:
    """One trigger distance to write for a run of legs, so that no photo falls on a waypoint.

    It holds whether or not the aircraft counts the distance afresh at each waypoint.
    """
    waypoints_m = [*lengths_m, *np.cumsum(lengths_m)[1:]]
    change_m = min(CLEAR_M, RUN_CHANGE * trigger_distance_m)
    triggers_m = _choices_m(trigger_distance_m, change_m, places, narrowest_m)
    return round(_clearest_m(triggers_m, waypoints_m, trigger_distance_m), places)


def _choices_m(
    trigger_distance_m: float, change_m: float, places: int, narrowest_m: float | None
) -> np.ndarray:
    """The distances that may be written, from the planned one to the most changed."""
    step_m, plain_m = 10.0**-places, plain_trigger_m(trigger_distance_m, places)
    if narrowest_m is None:
        high_m = max(round_down(trigger_distance_m + change_m, places), plain_m)
        return np.arange(plain_m, high_m + step_m / 2, step_m)
    low_m = max(plain_m - change_m, plain_m / 2, narrowest_m)
    return np.arange(plain_m, min(low_m, plain_m) - step_m / 1000, -step_m)


def _clearest_m(
    triggers_m: np.ndarray, waypoints_m: Sequence[float], trigger_distance_m: float
) -> float:
    """The first of the trigger distances whose photos keep best clear of the waypoints."""
    clear_m, each_m = min(CLEAR_M, trigger_distance_m / 4) - _ROUNDING_M, triggers_m[:, None]
    shots = np.maximum(np.round(waypoints_m / each_m), 1)
    short_m = np.maximum(clear_m - abs(shots * each_m - waypoints_m), 0).sum(axis=1)
    return float(triggers_m[short_m.round(6).argmin()])
