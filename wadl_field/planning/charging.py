"""The day's batteries: which flies when, and when each is on a charger."""

import heapq
import math
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from wadl_field.planning.crews import FlownLanding, landings
from wadl_field.planning.plan import Flight, Plan
from wadl_field.site.settings import Fleet


class Charge(NamedTuple):
    """One charge of a battery, with its times on the plan's clock. Infinite: no charger."""

    battery: int
    after: Flight  # that emptied it, perhaps already flown
    on_s: float  # at that flight's landing, or later if no charger is free
    full_s: float


class Chargers:
    """The chargers, which take batteries in the order that those land."""

    def __init__(self, count: int, charge_s: float) -> None:
        self.free_s, self.charge_s = [-math.inf] * count, charge_s

    def copy(self) -> "Chargers":
        other = Chargers(0, self.charge_s)
        other.free_s = list(self.free_s)
        return other

    def charge(self, landed_s: float, taken_s: float = math.inf) -> tuple[float, float]:
        """Queue a battery. Gives when it goes on and comes off, which is by `taken_s` at most."""
        if not self.free_s:
            return math.inf, math.inf
        on_s = max(landed_s, self.free_s[0])
        full_s = min(on_s + self.charge_s, max(on_s, taken_s))
        heapq.heapreplace(self.free_s, full_s)
        return on_s, full_s


class BatteryStock:
    """A site's batteries and chargers, as the flights already flown have left them."""

    def __init__(self, fleet: Fleet, flown: Sequence[FlownLanding]) -> None:
        assert fleet.batteries, "a site with as many batteries as it takes has no stock"
        self.count = fleet.batteries
        self.chargers = Chargers(fleet.chargers, fleet.charge_min * 60)
        self.charges: dict[int, Charge] = {}  # the latest of each battery that has flown
        numbers = self._numbers(landing.flight for landing in flown)
        for k, (flight, landed_s) in enumerate(flown):
            # A battery that has flown again since was off its charger by then, full or not.
            # A flight that only borrows a number says nothing of the battery that has it.
            later = zip(flown[k + 1 :], numbers[k + 1 :], strict=True)
            again = (
                other.landed_s
                for other, number in later
                if number == numbers[k]
                and (other.flight.battery == number or flight.battery != number)
            )
            times_s = self.chargers.charge(landed_s, next(again, math.inf))
            self.charges[numbers[k]] = Charge(numbers[k], flight, *times_s)

    def _numbers(self, flights: Iterable[Flight]) -> list[int]:
        """Each flight's battery. One that had no number, or a higher, takes the longest rested."""
        resting, numbers = list(range(1, self.count + 1)), []
        for flight in flights:
            numbers.append(number := flight.battery if flight.battery in resting else resting[0])
            resting.remove(number)
            resting.append(number)
        return numbers

    def full_s(self, flying: Sequence[Flight] = ()) -> dict[int, float]:
        """When each battery is charged, by number. Those of flights in the air were."""
        full_s = dict.fromkeys(range(1, self.count + 1), -math.inf)
        aloft = {flight.battery for flight in flying}
        return full_s | {n: c.full_s for n, c in self.charges.items() if n not in aloft}

    def to_come(self, flights: Iterable[Flight]) -> dict[int, tuple[float, float]]:
        """By number, when the battery of each flight still to land goes on charge, and is full."""
        chargers, order = self.chargers.copy(), sorted(flights, key=lambda f: (f.end_s, f.number))
        return {flight.number: chargers.charge(flight.end_s) for flight in order}

    def numbered(self, flights: Sequence[Flight], flying: Sequence[Flight]) -> list[Flight]:
        """Timed flights, each with a charged battery: an unused one, or else one from its home."""
        full_s, times_s = self.full_s(flying), self.to_come(flights)
        homes = {number: charge.after.home for number, charge in self.charges.items()}
        aloft = {f.number: f.battery for f in flying if f.battery in full_s}
        given = {}
        for flight in sorted(flights, key=lambda f: (f.number not in aloft, f.start_s, f.number)):
            given[flight.number] = number = aloft.get(flight.number) or min(
                full_s,
                key=lambda n: (
                    full_s[n] > flight.start_s,
                    n in homes,
                    homes.get(n) != flight.home,
                    full_s[n],
                ),
            )
            full_s[number], homes[number] = times_s[flight.number][1], flight.home
        return [flight.model_copy(update={"battery": given[flight.number]}) for flight in flights]


def battery_charges(plan: Plan) -> list[Charge]:
    """The charges under way or still to come, in order. None unless batteries are counted."""
    fleet, start = plan.site.fleet, plan.day_start
    if not (fleet.batteries and fleet.chargers):
        return []
    stock = BatteryStock(fleet, landings(plan.flown, start))
    times_s = stock.to_come(plan.flights)
    charges = [charge for charge in stock.charges.values() if charge.full_s > start.now_s]
    charges += [Charge(f.battery, f, *times_s[f.number]) for f in plan.flights if f.battery]
    return sorted(charges, key=lambda charge: (charge.on_s, charge.battery))
