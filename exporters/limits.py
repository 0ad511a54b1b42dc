"""What a format can hold, and the refusal when a flight is beyond it."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass

from exporters.mission import Day, Mission
from exporters.text import decimal, flights

_ROUNDING = 1e-3


class RefusedError(Exception):
    """The aircraft would misread this plan in this format. The text says what to change."""


@dataclass(frozen=True)
class Limits:
    waypoints: float = math.inf
    speed_mps: float = math.inf
    height_m: tuple[float, float] = (-math.inf, math.inf)  # above the launch spot
    return_height_m: float = math.inf
    leg_m: tuple[float, float] = (0, math.inf)
    length_m: float = math.inf
    photo_spacing_m: tuple[float, float] = (0, math.inf)

    def enforce(self, day: Day, app: str) -> None:
        if reasons := list(self._reasons(day, app)):
            raise RefusedError(" ".join(reasons))

    def _reasons(self, day: Day, app: str) -> Iterator[str]:
        for rule in self._rules():
            for sign, word, limit in ((1, "most", rule.high), (-1, "least", rule.low)):
                beyond = {
                    mission.number: worst
                    for mission in day.missions
                    if (worst := max((sign * v for v in rule.values(mission)), default=-math.inf))
                    > sign * limit + _ROUNDING
                }
                if beyond:
                    value = sign * max(beyond.values())
                    yield (
                        f"{app} takes at {word} {decimal(limit)} {rule.what}, and the plan has "
                        f"{decimal(value, 3)} ({flights(list(beyond))}). {rule.remedy}."
                    )

    def _rules(self) -> list["_Rule"]:
        lower = "Launch from a home nearer to the height of that ground, or fly lower"
        return [
            _Rule(
                "waypoints a flight",
                lambda m: [len(m.waypoints)],
                (0, self.waypoints),
                f"Set aircraft.max_waypoints = {self.waypoints:g}",
            ),
            _Rule(
                "m/s",
                lambda m: [m.top_speed_mps],
                (0, self.speed_mps),
                f"Set aircraft.transit_mps and aircraft.survey_mps to {self.speed_mps:g} or less",
            ),
            _Rule(
                "m above the launch spot",
                lambda m: [point.height_m for point in m.waypoints],
                self.height_m,
                "Launch from a home nearer to the height of the flight",
            ),
            _Rule(
                "m as the return height",
                lambda m: [m.return_height_m],
                (-math.inf, self.return_height_m),
                lower,
            ),
            _Rule(
                "m between waypoints",
                lambda m: [leg.length_m for leg in m.legs],
                self.leg_m,
                "Plan the site again",
            ),
            _Rule(
                "m of route a flight",
                lambda m: [m.length_m],
                (0, self.length_m),
                "Lower aircraft.flight_min",
            ),
            _Rule(
                "m between photos",
                lambda m: [p.photo_spacing_m for p in m.waypoints if p.photo_spacing_m],
                self.photo_spacing_m,
                "Change survey.spacing_m",
            ),
        ]


@dataclass(frozen=True)
class _Rule:
    what: str
    values: Callable[[Mission], list[float]]
    allowed: tuple[float, float]
    remedy: str

    @property
    def low(self) -> float:
        return self.allowed[0]

    @property
    def high(self) -> float:
        return self.allowed[1]


def warn_of(day: Day, applies: Callable[[Mission], object], warning: str) -> list[str]:
    """The warning, headed by the flights that it applies to, if there are any."""
    numbers = [mission.number for mission in day.missions if applies(mission)]
    return [f"{flights(numbers).capitalize()}: {warning}"] if numbers else []


def warn_of_fast_photos(day: Day, shortest_s: float) -> list[str]:
    return warn_of(
        day,
        lambda mission: (mission.photo_interval_s or math.inf) < shortest_s - _ROUNDING,
        f"photos are due less than {shortest_s:g} s apart, and some will be lost. "
        "Lower aircraft.survey_mps or widen the spacing.",
    )
