"""The distance to write for a camera that is triggered by distance.

With stops, each survey waypoint orders a photo of its own. Legs on a grid are whole spacings long,
so a trigger at the spacing would fire there too, and the camera would take two photos or drop one.
"""

from collections.abc import Sequence

import numpy as np

from exporters.text import round_down

CLEAR_M = 1.0  # between a waypoint and a photo by distance; also the most that a trigger is widened
RUN_WIDENING = 0.04  # of the spacing, where one trigger must serve legs of every length
_ROUNDING_M = 0.01


def plain_trigger_m(trigger_distance_m: float, places: int) -> float:
    """The planned trigger distance, to the number of decimals that the aircraft keeps."""
    return max(round_down(trigger_distance_m, places), 10.0**-places)


def leg_trigger_m(length_m: float, trigger_distance_m: float, places: int) -> float:
    """The trigger distance to write for one leg, so that no photo falls on the next waypoint.

    It is the planned distance where that already misses the waypoint, else about (leg + 1 m) /
    steps.

    `places` is the number of decimals that the aircraft keeps.
    """
    return _clearest_trigger_m([length_m], trigger_distance_m, CLEAR_M, places)


def run_trigger_m(lengths_m: Sequence[float], trigger_distance_m: float, places: int) -> float:
    """One trigger distance to write for a run of legs, so that no photo falls on a waypoint.

    It holds whether or not the aircraft counts the distance afresh at each waypoint.
    """
    waypoints_m = [*lengths_m, *np.cumsum(lengths_m)[1:]]
    widening_m = min(CLEAR_M, RUN_WIDENING * trigger_distance_m)
    return _clearest_trigger_m(waypoints_m, trigger_distance_m, widening_m, places)


def _clearest_trigger_m(
    waypoints_m: Sequence[float], trigger_distance_m: float, widening_m: float, places: int
) -> float:
    """The shortest of the trigger distances whose photos keep best clear of the waypoints."""
    step_m, clear_m = 10.0**-places, min(CLEAR_M, trigger_distance_m / 4) - _ROUNDING_M
    low_m = plain_trigger_m(trigger_distance_m, places)
    high_m = max(round_down(trigger_distance_m + widening_m, places), low_m)
    triggers_m = np.arange(low_m, high_m + step_m / 2, step_m)[:, None]
    shots = np.maximum(np.round(waypoints_m / triggers_m), 1)
    short_m = np.maximum(clear_m - abs(shots * triggers_m - waypoints_m), 0).sum(axis=1)
    return round(float(triggers_m[short_m.round(6).argmin(), 0]), places)
