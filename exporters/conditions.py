"""What the notes and the briefing say of wind, battery and corners.

None of it is set by hand or written in a mission, so a new wind alone changes no flight's file.
"""

from exporters.mission import Day, Mission, Rules
from exporters.text import decimal

_BEARS = "Bears wind"
_BEARS_EXPLAINED = (
    f'"{_BEARS}" is the strongest wind, from any direction, for which a flight has the battery and '
    "the airspeed. Up to its first figure, fly the file as it is. Up to its second, if it has one, "
    "the same route fits with slower legs: enter the wind in wadl-field, replan, and load the "
    "changed files."
)


def of_day(day: Day) -> list[str]:
    """Sentences on the wind that the flights fit, what they bear, and how they turn."""
    if not day.missions:
        return []
    if day.wind and day.wind.speed_mps:
        wind = (
            f"Wind: {day.wind.words}. Every flight fits this wind as it is, and the battery "
            "figures include its drain."
        )
        beyond = "In any other wind above the first figure, check the plan before you launch."
    else:
        wind = "Wind: none. The flights and the battery figures are for calm air."
        beyond = "In a stronger wind, replan: routes may change."
    return [wind, f"{_BEARS_EXPLAINED} {beyond}", _corners(day.rules)]


def _corners(rules: Rules) -> str:
    if not rules.corner_m:
        return "Corners: the aircraft stops at every waypoint."
    return (
        f"Corners: curved, from up to {decimal(rules.corner_m)} m before each waypoint. The "
        "aircraft still stops to climb or descend, and takes its photos on the move."
    )


def battery_percent(mission: Mission, rules: Rules) -> int:
    return round(100 * mission.battery_s / rules.battery_s)


def battery(mission: Mission, rules: Rules) -> str:
    """The battery that a flight uses, such as "12.1 of 13 usable min (93%)"."""
    return (
        f"{mission.battery_s / 60:.1f} of {decimal(rules.battery_s / 60, 1)} usable min "
        f"({battery_percent(mission, rules)}%)"
    )


def in_wind(mission: Mission) -> list[tuple[str, str]]:
    """The labelled facts that follow a flight's battery: its drain, and the wind that it bears."""
    drain_min = round(mission.drain_s / 60, 1)
    drain = [("Wind's drain", f"{drain_min} min of that")] if drain_min else []
    return [*drain, (_BEARS, _bears(mission))]


def _bears(mission: Mission) -> str:
    """The winds that a flight bears, such as "3 m/s as it is, 6.5 m/s after a replan"."""
    as_it_is = f"{decimal(mission.bears_mps)} m/s as it is"
    if mission.bears_slowed_mps <= mission.bears_mps:
        return as_it_is
    return f"{as_it_is}, {decimal(mission.bears_slowed_mps)} m/s after a replan"
