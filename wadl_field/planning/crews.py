"""The crews on the ground: where each stands, and its moves from one home to another."""

import math
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from wadl_field.planning.plan import CrewPlace, DayStart, Flight, FlightMark, Plan
from wadl_field.site.frame import Frame
from wadl_field.site.model import Site

ROUNDING_S = 0.5


class CrewMove(NamedTuple):
    """A crew takes its aircraft from the home of one flight to that of its next."""

    after: Flight | CrewPlace  # perhaps already flown; or where it waited for its first
    before: Flight
    distance_m: float
    leave_s: float  # on the plan's clock
    walk_s: float
    spare_s: float  # beyond the walk and the battery swap; negative if there is no time for both

    @property
    def aircraft(self) -> int:
        return self.before.aircraft

    @property
    def after_number(self) -> int | None:
        """The number of the flight after which it sets off, if there is one."""
        return self.after.number if isinstance(self.after, Flight) else None


class FlownLanding(NamedTuple):
    """A flight that was flown, and when it landed on the plan's clock."""

    flight: Flight
    landed_s: float


class Standing(NamedTuple):
    """Where a crew is, and since when its aircraft has been on the ground there."""

    place: Flight | CrewPlace
    landed_s: float


def walk_m(after: Flight | CrewPlace, before: Flight, site: Site, frame: Frame) -> float:
    """How far a crew goes between two flights: from home to home, or spot to spot if farther.

    It is 0 within a home, however its pads lie.
    """
    homes = {home.name: home for home in site.homes}
    old, new = homes.get(after.home), homes.get(before.home)
    is_unmoved = old is not None and after.launch in (old.at, *old.pads)
    if after.home == before.home and is_unmoved:
        return 0.0
    ways = [(after.launch, before.launch)]
    ways += [(old.at, new.at)] if old and new and is_unmoved else []
    return max(math.dist(*frame.to_xy(ends)) for ends in ways)


def landings(flown: Iterable[FlightMark], start: DayStart) -> list[FlownLanding]:
    """The landings so far, the earliest first."""
    found = [FlownLanding(m.flight, start.landed_s.get(m.flight.number, -math.inf)) for m in flown]
    return sorted(found, key=lambda landing: landing.landed_s)


def standings(flown: Sequence[FlightMark], start: DayStart) -> dict[int, Standing]:
    """By aircraft, where its crew is. One that is not listed may start anywhere."""
    waiting = {number: Standing(place, -math.inf) for number, place in start.waiting_at.items()}
    return waiting | {each.flight.aircraft: Standing(*each) for each in landings(flown, start)}


def crew_moves(plan: Plan) -> list[CrewMove]:
    """The moves between homes that are still to make, in order of setting off."""
    return sorted(_moves(plan), key=lambda move: (move.leave_s, move.aircraft))


def _moves(plan: Plan) -> Iterator[CrewMove]:
    fleet, frame, start = plan.site.fleet, Frame(plan.frame_origin), plan.day_start
    last = standings(plan.flown, start) if plan.day_limit else {}
    for flight in sorted(plan.flights, key=lambda flight: flight.start_s):
        if flight.aircraft in last and flight.number not in start.flying:
            after, landed_s = last[flight.aircraft]
            if distance_m := walk_m(after, flight, plan.site, frame):
                walk_s, leave_s = distance_m / fleet.walk_mps, max(landed_s, start.now_s)
                ready_s = max(landed_s + fleet.swap_min * 60, start.now_s) + walk_s
                yield CrewMove(after, flight, distance_m, leave_s, walk_s, flight.start_s - ready_s)
        last[flight.aircraft] = Standing(flight, flight.end_s)


def hurried_moves(plan: Plan) -> list[CrewMove]:
    """The moves for which a timetable has no time, as in a plan from an earlier release."""
    return [move for move in crew_moves(plan) if move.spare_s < -ROUNDING_S]
