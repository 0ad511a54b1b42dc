"""What bounds a day, found by timing it again without each hindrance in turn."""

import math
from collections.abc import Sequence
from typing import Literal

from wadl_field.planning.fleet.assignment import shortest_day
from wadl_field.planning.fleet.first_rosters import longest_first
from wadl_field.planning.fleet.timetable import Launch, Roster, Timetable
from wadl_field.planning.plan import DayLimit

NOTABLE_SHARE = 0.05  # of the day; a hindrance that costs less is not what bounds it
NOTABLE_S = 60.0


def day_limit(table: Timetable, launches: Sequence[Launch], keep_order: bool) -> DayLimit:
    """The hindrance that costs a day most, and what one more battery or charger would save."""
    aloft_s = max((launch.end_s for launch in table.flying), default=0.0)
    day_s = max(aloft_s, *(launch.end_s for launch in launches))

    def saved_s(timed: Sequence[Launch]) -> float:
        return round(max(day_s - max(aloft_s, *(launch.end_s for launch in timed)), 0), 1)

    def saved_by_search_s(**changes: int | None) -> float:
        if not table.lacks_batteries:
            return 0.0
        return saved_s(shortest_day(table.but_for(**changes), keep_order))

    index = {path: i for i, row in enumerate(table.paths) for path in row.values()}
    turns = tuple(launch.path.flight.aircraft - 1 for launch in launches)
    queues = [
        [index[launch.path] for launch, turn in zip(launches, turns, strict=True) if turn == k]
        for k in range(table.drones)
    ]
    crews_walk = any(
        len({flight.home for flight in (last, *(table.flights[i] for i in queue)) if flight}) > 1
        for last, queue in zip(table.last, queues, strict=True)
    )
    rosters = Roster(queues, turns), Roster(longest_first(table))

    def saved_at_once_s(**changes: float) -> float:
        return max(map(saved_s, map(table.but_for(**changes).launches, rosters)))

    lost_s: dict[Literal["batteries", "walking", "separation"], float] = {
        "batteries": saved_by_search_s(batteries=None),
        "walking": saved_at_once_s(walk_mps=math.inf) if crews_walk else 0.0,
        "separation": saved_at_once_s(separation_m=0),
    }
    cause = max(lost_s, key=lost_s.__getitem__)
    is_notable = lost_s[cause] >= max(NOTABLE_SHARE * day_s, NOTABLE_S)
    fleet = table.fleet
    return DayLimit(
        cause=cause if is_notable else "flying",
        lost_s=lost_s[cause] if is_notable else 0,
        battery_saves_s=saved_by_search_s(batteries=(fleet.batteries or 0) + 1),
        charger_saves_s=saved_by_search_s(chargers=fleet.chargers + 1),
    )
