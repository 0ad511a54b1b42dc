"""The survey day: which aircraft flies which flight, when, and on which battery."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from wadl_field.planning.fleet.approach import report_separation
from wadl_field.planning.fleet.assignment import shortest_day
from wadl_field.planning.fleet.limit import day_limit
from wadl_field.planning.fleet.outset import FRESH_DAY, Outset
from wadl_field.planning.fleet.timetable import Options, Timetable
from wadl_field.planning.plan import DayLimit, DayStart, Flight, Separation
from wadl_field.site.frame import Frame
from wadl_field.site.model import Site


@dataclass(frozen=True)
class Schedule:
    """A day's flights with their aircraft, launch times and batteries, and how they stay apart."""

    flights: tuple[Flight, ...]
    separation: Separation
    start: DayStart
    find_limit: Callable[[], DayLimit]  # it takes further searches, so only the chosen day asks

    @property
    def makespan_s(self) -> float:
        """The time of the last landing."""
        return max((flight.end_s for flight in self.flights), default=0.0)


def schedule(
    options: Options,
    site: Site,
    frame: Frame,
    outset: Outset = FRESH_DAY,
    *,
    keep_order: bool = False,
) -> Schedule:
    """Give each flight an aircraft, a launch time and a battery, so that the last lands early.

    `options[i][k]` is flight i as aircraft k + 1 would fly it, or None where it may not. Flights
    are numbered from 1 by launch. With `keep_order` they keep their numbers, and at each home an
    aircraft flies them in order of number. Flights in the air join the result as they are.
    Raises NoPlanError if the batteries run out.
    """
    if keep_order:
        options = sorted(options, key=lambda row: next(filter(None, row)).number)
    table = Timetable(options, site, frame, outset)
    table.check_batteries()
    timed = shortest_day(table, keep_order) if options else []
    launches = sorted(
        [*table.flying, *timed], key=lambda launch: (launch.start_s, launch.path.flight.aircraft)
    )
    flights = [
        launch.path.flight.model_copy(
            update={
                "number": launch.path.flight.number if keep_order else place,
                "start_s": float(launch.start_s),
                "battery": None,
            }
        )
        for place, launch in enumerate(launches, start=1)
    ]
    if table.stock:
        flights = table.stock.numbered(flights, outset.flying)
    no_limit = partial(DayLimit, cause="flying")
    return Schedule(
        tuple(sorted(flights, key=lambda flight: flight.number)),
        report_separation(launches, [flight.number for flight in flights], table.offsets),
        outset.start,
        partial(day_limit, table, timed, keep_order) if timed else no_limit,
    )
