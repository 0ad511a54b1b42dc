"""The survey day: which aircraft flies which flight, and when, so that they stay apart."""

from collections.abc import Sequence
from typing import NamedTuple

from wadl_field.planning.fleet.approach import report_separation
from wadl_field.planning.fleet.assignment import shortest_day
from wadl_field.planning.fleet.timetable import Timetable
from wadl_field.planning.plan import Flight, Separation
from wadl_field.site.frame import Frame
from wadl_field.site.model import Site


class Schedule(NamedTuple):
    """A day's flights with their aircraft and launch times, and how they are kept apart."""

    flights: tuple[Flight, ...]
    separation: Separation

    @property
    def makespan_s(self) -> float:
        """The time from the first launch to the last landing."""
        return max(flight.start_s + flight.seconds for flight in self.flights)


def schedule(
    options: Sequence[Sequence[Flight | None]],
    site: Site,
    frame: Frame,
    *,
    keep_order: bool = False,
) -> Schedule:
    """Give each flight an aircraft and a launch time, so that the last lands early.

    `options[i][k]` is flight i as aircraft k + 1 would fly it, or None where it may not. Flights
    are numbered from 1 by launch. With `keep_order` they keep their numbers, and each aircraft
    flies its flights in order of number.
    """
    if not options:
        return Schedule((), Separation())
    timetable = Timetable(options, site, frame)
    launches = sorted(shortest_day(timetable, keep_order), key=lambda launch: launch.start_s)
    flights = [
        launch.path.flight.model_copy(
            update={
                "number": launch.path.flight.number if keep_order else place,
                "start_s": float(launch.start_s),
            }
        )
        for place, launch in enumerate(launches, start=1)
    ]
    separation = report_separation(launches, [f.number for f in flights], timetable.offsets)
    return Schedule(tuple(sorted(flights, key=lambda flight: flight.number)), separation)
