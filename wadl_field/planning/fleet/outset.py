"""The day as it stands when a timetable begins: the clock, the crews and what is in the air."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace

from wadl_field.errors import InputError
from wadl_field.planning.crews import FlownLanding, Standing, landings, standings
from wadl_field.planning.plan import CrewPlace, DayStart, Flight, FlightMark, Plan
from wadl_field.planning.progress import stop_position
from wadl_field.planning.recall_terms import RecallTerms
from wadl_field.site.frame import Frame
from wadl_field.site.model import Site
from wadl_field.wording import flight_list


@dataclass(frozen=True)
class Outset:
    """What has happened before a timetable begins. By default, nothing.

    Attributes:
        flying: The flights in the air, with their launch times on the clock of `start`.
        untimed: Those of them, by number, that may be anywhere along their path.
    """

    start: DayStart = field(default_factory=DayStart)
    flown: tuple[FlightMark, ...] = ()
    flying: tuple[Flight, ...] = ()
    untimed: frozenset[int] = frozenset()

    @property
    def landings(self) -> list[FlownLanding]:
        return landings(self.flown, self.start)

    def crews(self) -> dict[int, Standing]:
        """By aircraft, where its crew is, and when its last flight landed or will."""
        aloft = {flight.aircraft: Standing(flight, flight.end_s) for flight in self.flying}
        return standings(self.flown, self.start) | aloft

    def ready_s(self, aircraft: int, swap_s: float) -> float:
        """When an aircraft could launch again from where it last lands."""
        last = self.crews().get(aircraft)
        return max(self.start.now_s, last.landed_s + swap_s if last else 0.0)


FRESH_DAY = Outset()


def flights_in_the_air(plan: Plan, marks: Sequence[FlightMark], terms: RecallTerms) -> list[Flight]:
    """The unmarked flights that the operator names as flying, or else the timetable has so."""
    marked = {mark.flight.number for mark in marks}
    left = {flight.number: flight for flight in plan.flights if flight.number not in marked}
    if terms.flying is not None:
        return _named(left, marked | {mark.flight.number for mark in plan.flown}, terms.flying)
    if terms.waited_min:
        return []
    if not marks:
        return [left[number] for number in plan.day_start.flying]
    return [flight for flight, is_down in _due_to_have_left(plan, marks) if not is_down]


def overdue_warnings(plan: Plan, marks: Sequence[FlightMark], terms: RecallTerms) -> Iterator[str]:
    """A warning if flights that had left by the timetable are neither marked nor in the air."""
    if terms.flying is not None or terms.reviewed:  # a review has said what was not flown
        return
    left = {*plan.day_start.flying, *(f.number for f, _ in _due_to_have_left(plan, marks))}
    left -= {
        f.number for f in (*flights_in_the_air(plan, marks, terms), *(m.flight for m in marks))
    }
    if left:
        yield (
            f"By the earlier timetable, {flight_list(sorted(left))} had landed by now. What is not "
            "marked is flown again. If more was flown, go back to the plan before, mark it there, "
            "and replan."
        )


def _due_to_have_left(plan: Plan, marks: Sequence[FlightMark]) -> Iterator[tuple[Flight, bool]]:
    """Each crew's next flight if it was due by the last mark, and whether it should be down."""
    if not (marked := {mark.flight.number: mark for mark in marks}):
        return
    now_s = max(plan.day_start.now_s, *(landing_s(mark, plan.site) for mark in marks))
    for aircraft in sorted({f.aircraft for f in plan.flights if f.number not in marked}):
        own = sorted((f for f in plan.flights if f.aircraft == aircraft), key=lambda f: f.start_s)
        done = [marked[flight.number] for flight in own if flight.number in marked]
        flight = own[len(done)]
        # A crew that was recalled, or flew out of turn, is no longer on the timetable.
        on_time = all(m.reached is None and m.flight.start_s < flight.start_s for m in done)
        if on_time and flight.start_s <= now_s:
            yield flight, now_s >= flight.end_s + plan.site.fleet.late_s


def _named(left: dict[int, Flight], marked: set[int], numbers: Sequence[int]) -> list[Flight]:
    """The flights that the operator says are in the air, if they can be."""
    by_aircraft: dict[int, Flight] = {}
    for number in dict.fromkeys(numbers):
        if number not in left:
            why = (
                "it is marked as flown or stopped" if number in marked else "it is not in the plan"
            )
            still = f"Still to fly: {flight_list(list(left))}." if left else "All are marked."
            raise InputError(f"Flight {number} cannot be in the air: {why}. {still}")
        if (other := by_aircraft.setdefault(left[number].aircraft, left[number])).number != number:
            raise InputError(
                f"Flights {other.number} and {number} cannot both be in the air, since aircraft "
                f"{other.aircraft} flies both. Mark the earlier one as flown."
            )
    return list(by_aircraft.values())


def outset_after(
    plan: Plan,
    marks: Sequence[FlightMark],
    flying: Sequence[Flight],
    terms: RecallTerms,
    site: Site,
) -> Outset:
    """The day as some new marks leave it. Times that nobody gave are taken from the timetable."""
    before, flown = plan.day_start, (*plan.flown, *marks)
    landed_s = before.landed_s | {m.flight.number: landing_s(m, plan.site) for m in marks}
    last_s = max(landed_s.values(), default=-math.inf)
    now_s = max(before.now_s, last_s + terms.waited_min * 60)
    waiting_at = _waiting_places(plan, [*(mark.flight for mark in flown), *flying], site)
    if not flying:
        zero_s = max(now_s, last_s + site.fleet.swap_min * 60)
        # Rounded down, so that a crew that is ready at 0 is not kept a second longer.
        earlier_s = {n: math.floor((s - zero_s) * 100 + 1e-6) / 100 for n, s in landed_s.items()}
        return Outset(DayStart(landed_s=earlier_s, waiting_at=waiting_at), flown)
    now_s = math.ceil(max(now_s, *(flight.start_s for flight in flying)))
    numbers = tuple(sorted(flight.number for flight in flying))
    start = DayStart(now_s=now_s, flying=numbers, landed_s=landed_s, waiting_at=waiting_at)
    outset = Outset(start, flown, tuple(flying))
    if terms.flying is None:
        return replace(outset, untimed=frozenset(before.flying))
    # One that should have landed by now left late, and for all that is known has only just left.
    late = [f if f.end_s > now_s else f.model_copy(update={"start_s": now_s}) for f in flying]
    return replace(outset, flying=tuple(late), untimed=frozenset(numbers))


def _waiting_places(plan: Plan, launched: Sequence[Flight], site: Site) -> dict[int, CrewPlace]:
    """Where the crews are that have not launched yet: at the home of their first flight.

    Before the day has begun, a crew is not held to a home that it may no longer use.
    """
    homes, places = {home.name: home for home in site.homes}, dict(plan.day_start.waiting_at)
    for flight in sorted(plan.flights, key=lambda flight: flight.start_s):
        places.setdefault(flight.aircraft, CrewPlace(home=flight.home, launch=flight.launch))

    def is_held(aircraft: int, place: CrewPlace) -> bool:
        if launched:
            return all(flight.aircraft != aircraft for flight in launched)
        home = homes.get(place.home)
        is_there = home is not None and place.launch in (home.at, *home.pads)
        return is_there and site.fleet.may_launch(aircraft, place.home)

    return {
        n: places[n] for n in sorted(places) if n <= site.fleet.drones and is_held(n, places[n])
    }


def landing_s(mark: FlightMark, site: Site) -> float:
    """When a marked flight landed, if it left on time and came straight home from any stop."""
    flight, points = mark.flight, mark.flight.waypoints
    if mark.reached is None or mark.reached >= len(points):
        return round(flight.end_s, 2)
    if mark.reached < 1:
        return flight.start_s
    last, following = points[int(mark.reached) - 1 : int(mark.reached) + 1]
    stop_s = last.leave_s + mark.reached % 1 * (following.arrive_s - last.leave_s)
    away_m = math.hypot(*Frame(flight.launch).to_xy(stop_position(mark)))
    home_s = away_m / site.aircraft.transit_mps + flight.return_height_m / site.aircraft.descent_mps
    return round(flight.start_s + min(stop_s + home_s, flight.seconds), 2)
