"""The flights that a replan may not change: those in the air, and loaded ones that are kept."""

from collections.abc import Sequence
from dataclasses import dataclass

from solvers.problem import Route
from wadl_field.errors import NoPlanError
from wadl_field.planning.flights import flight_by
from wadl_field.planning.instance import RoutingInstance
from wadl_field.planning.new_wind import flights_that_fit
from wadl_field.planning.plan import Flight, Plan
from wadl_field.planning.recall_terms import RecallTerms
from wadl_field.planning.reuse import reusable_flights
from wadl_field.site.changes import describe_changes
from wadl_field.wording import flight_list, listed


@dataclass(frozen=True)
class FixedFlights:
    """Flights that stay just as they are written, by their routes over today's points."""

    flights: dict[Route, Flight]
    aloft: frozenset[int]  # the numbers of those in the air
    warnings: tuple[str, ...]

    @property
    def numbers(self) -> set[int]:
        return {flight.number for flight in self.flights.values()}

    @property
    def flying(self) -> list[Flight]:
        return [flight for flight in self.flights.values() if flight.number in self.aloft]

    @property
    def waiting(self) -> list[Flight]:
        """Those that are still to be launched."""
        return [flight for flight in self.flights.values() if flight.number not in self.aloft]

    @property
    def way_out(self) -> str:
        """What to add to a refusal, which might not be needed if these flights could change."""
        if self.waiting:
            return " Or let the loaded files change."
        return " Or replan once no flight is in the air." if self.aloft else ""


def fix_flights(
    instance: RoutingInstance,
    plan: Plan,
    left: Sequence[Flight],
    aloft: Sequence[Flight],
    terms: RecallTerms,
) -> FixedFlights:
    """Fix the flights in the air, and with `keep_loaded` all that are left.

    Raises NoPlanError if one breaks the limits as they now are, unless it is only the timetable
    that has it in the air. That gives a warning.
    """
    wanted = left if terms.keep_loaded else aloft
    flights = _still_flyable(instance, plan, wanted) if wanted else {}
    broken = sorted({f.number for f in wanted} - {f.number for f in flights.values()})
    numbers = {flight.number for flight in aloft}
    if terms.flying and (up := [number for number in broken if number in numbers]):
        raise NoPlanError(
            f"Flight {up[0]} is in the air, and does not suit the site as it now is. "
            "Once it is down, mark it as flown or as stopped, and replan."
        )
    if broken and terms.keep_loaded:
        raise NoPlanError(
            f"The loaded files cannot all be kept. After these changes, {flight_list(broken)} "
            f"cannot be flown as loaded:{listed(describe_changes(plan.site, instance.model.site))}"
            "\nTake the changes back, or replan without keeping the files and load those again."
        )
    visits = {way for route in flights for visit in route.visits for way in (visit, visit[::-1])}
    instance.model.set_trims({v: t for v, t in instance.model.trims.items() if v in visits})
    warning = (
        f"The timetable has {flight_list(broken)} in the air, but not fit for the site as it now "
        "is. This plan takes that ground as not flown. If an aircraft is up, launch nothing. Once "
        "it is down, go back to the plan before, mark its flight there, and replan."
    )
    return FixedFlights(flights, frozenset(numbers.difference(broken)), (warning,) * bool(broken))


def _still_flyable(
    instance: RoutingInstance, plan: Plan, flights: Sequence[Flight]
) -> dict[Route, Flight]:
    """Those of a plan's flights that keep the limits of the instance's site, as they are."""
    model, found = instance.model, {}
    fitting = flights_that_fit(plan, flights, model.site)
    for old in reusable_flights(instance, plan, flights, are_fixed=True):
        flight = old.flight
        if not old.intact or flight.aircraft > model.site.fleet.drones:
            continue
        again = flight_by(model, old.route, flight.aircraft, flight.number)
        if again and again.mission == flight.mission:
            timing = {"start_s": flight.start_s, "battery": flight.battery}
            found[old.route] = again.model_copy(update=timing)
        elif flight.number in fitting:
            found[old.route] = fitting[flight.number]
    return found
