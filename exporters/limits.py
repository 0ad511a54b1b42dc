"""What a format can hold, and the refusal when a flight is beyond it."""

import math
from collections.abc import Callable
from dataclasses import dataclass

from exporters.mission import LEAST_CORNER_M, Day, Mission
from exporters.text import decimal, flights_in_words, flights_phrase, round_down
from exporters.trigger import plain_trigger_m

_ROUNDING = 1e-3
STOP_INSTEAD = 'aircraft.corners = "stop" and plan again'
_LAUNCH_NEARER = "Launch from a home nearer to the height of"
# For each field of FormatLimits: what a refusal calls it, and the remedy, given the limit.
_WORDING = {
    "waypoints": ("waypoints a flight", "Set aircraft.max_waypoints = {:g}"),
    "speed_mps": ("m/s", "Set aircraft.transit_mps and aircraft.survey_mps to {:g} or less"),
    "height_m": ("m above the launch spot", f"{_LAUNCH_NEARER} the flight"),
    "return_height_m": ("m as the return height", f"{_LAUNCH_NEARER} that ground, or fly lower"),
    "leg_m": ("m between waypoints", "Plan the site again"),
    "straight_m": ("m between two curves", "Plan the site again"),
    "length_m": ("m of route a flight", "Lower aircraft.flight_min"),
    "trigger_distance_m": ("m between photos", "Change {trigger_key}"),
}


class RefusedError(Exception):
    """A format cannot hold the plan, and the aircraft would misread it. Says what to change."""


@dataclass(frozen=True)
class FormatLimits:
    """What a format can hold. Each limit is a maximum, or a pair of minimum and maximum."""

    waypoints: float = math.inf
    speed_mps: float = math.inf
    height_m: tuple[float, float] = (-math.inf, math.inf)  # above the launch spot
    return_height_m: float = math.inf
    leg_m: tuple[float, float] = (0, math.inf)
    straight_m: tuple[float, float] = (-math.inf, math.inf)  # of a leg, between its curves
    length_m: float = math.inf
    trigger_distance_m: tuple[float, float] = (0, math.inf)

    def enforce(self, day: Day, app: str) -> None:
        """Raise RefusedError, naming every limit of `app` that any flight is beyond."""
        measured = [_measured(mission) for mission in day.missions]
        reasons = []
        for quantity, (what, remedy) in _WORDING.items():
            allowed = getattr(self, quantity)
            low, high = allowed if isinstance(allowed, tuple) else (-math.inf, allowed)
            # With the signs turned round, a minimum is checked as a maximum is.
            for sign, word, limit in ((1, "most", high), (-1, "least", low)):
                beyond = {
                    mission.number: worst
                    for mission, values in zip(day.missions, measured, strict=True)
                    if (worst := max((sign * v for v in values[quantity]), default=-math.inf))
                    > sign * limit + _ROUNDING
                }
                if beyond:
                    reasons.append(
                        f"{app} takes at {word} {decimal(limit)} {what}, and the plan has "
                        f"{decimal(sign * max(beyond.values()), 3)} "
                        f"({flights_phrase(list(beyond))}). "
                        f"{remedy.format(limit, trigger_key=day.rules.trigger_key)}."
                    )
        if reasons:
            raise RefusedError(" ".join(reasons))


def _measured(mission: Mission) -> dict[str, list[float]]:
    """A flight's values of each quantity that a format may limit."""
    points = mission.waypoints
    return {
        "waypoints": [len(points)],
        "speed_mps": [mission.top_speed_mps],
        "height_m": [point.height_m for point in points],
        "return_height_m": [mission.return_height_m],
        "leg_m": [leg.length_m for leg in mission.legs],
        "straight_m": [
            leg.length_m - sum(max(end.corner_m, LEAST_CORNER_M) for end in (leg.start, leg.end))
            for leg in mission.legs
            if mission.is_curved
        ],
        "length_m": [mission.length_m],
        "trigger_distance_m": [p.trigger_distance_m for p in points if p.trigger_distance_m],
    }


def warn_flights(day: Day, applies: Callable[[Mission], object], warning: str) -> list[str]:
    """A warning headed by the flights that it applies to, or an empty list if there are none."""
    numbers = [mission.number for mission in day.missions if applies(mission)]
    return [f"{flights_in_words(numbers).capitalize()}: {warning}"] if numbers else []


def warn_above_waypoints(day: Day, most: int, warning: str) -> list[str]:
    """Warn of the flights that have more than `most` waypoints."""
    return warn_flights(day, lambda mission: len(mission.waypoints) > most, warning)


def check_photo_interval(day: Day, app: str, shortest_s: float, timed: bool = False) -> list[str]:
    """Warn of the flights whose photos are due faster than an app can order them.

    A camera that is triggered by distance may be quicker than the app promises. A timer cannot be,
    so if photos are `timed` and the plan needs them all, it raises RefusedError.
    """

    def too_fast(mission: Mission) -> bool:
        return (mission.photo_interval_s or math.inf) < shortest_s - _ROUNDING

    fast = list(filter(too_fast, day.missions))
    if not fast:
        return []
    # In tenths of a metre, as Litchi writes them.
    trigger_m = min(
        plain_trigger_m(p.trigger_distance_m, places=1)
        for mission in fast
        for p in mission.waypoints
        if p.trigger_distance_m and p.trigger_distance_m / p.speed_mps < shortest_s - _ROUNDING
    )
    camera_s = fast[0].camera_interval_s
    remedy = (
        f"Lower aircraft.survey_mps to {round_down(trigger_m / max(shortest_s, camera_s), 2):g}, "
        f"or space the photos out with {day.rules.trigger_key}"
    )
    needs_all = timed and fast[0].holds_views
    if numbers := [
        mission.number for mission in fast if (timed and mission.is_curved) or needs_all
    ]:
        stop = "" if needs_all else f", or set {STOP_INSTEAD}"
        raise RefusedError(
            f"{app} takes photos at least {shortest_s:g} s apart, and would lose some of "
            f"{flights_phrase(numbers)}. {remedy}{stop}."
        )
    if camera_s >= shortest_s:  # the site already warns that its camera is too slow
        return []
    return warn_flights(
        day,
        too_fast,
        f"photos are due less than {shortest_s:g} s apart, and some will be lost. {remedy}.",
    )
