"""The day on the ground, for the notes and the briefing: the clock, the moves and the charging.

None of it is written in a mission, so a new timetable alone changes no flight's file.
"""

from dataclasses import dataclass


@dataclass(frozen=True)
class MoveBar:
    """A crew's walk to another home, for the timeline."""

    aircraft: int
    start_s: float
    end_s: float
    words: str


@dataclass(frozen=True)
class ChargeRow:
    """One charge of a battery, for the briefing's table."""

    battery: int
    after_flight: int
    home: str  # where that flight lands
    on_s: float | None  # None if it is on its charger already
    full_s: float
    next_flight: int | None
    carry_to: str | None  # that flight's home, if it is another


@dataclass(frozen=True)
class DayOnFoot:
    """What the crews do between flights, and the clock that they go by."""

    clock_zero: str = "the first launch"  # the moment that times count from
    start: tuple[str, ...] = ()  # sentences on the flights in the air and the clock, after a replan
    notes: tuple[str, ...] = ()  # sentences on what bounds the day, on moves and on batteries
    moves: tuple[MoveBar, ...] = ()
    batteries: int | None = None  # None if there are as many as it takes
    charges: tuple[ChargeRow, ...] = ()
