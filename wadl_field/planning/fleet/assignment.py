"""The search for who flies what, and in which order.

Loads are balanced first, which is cheap, and then the order is searched on the real timetable.
That is done twice, for the shortest day and for aircraft that stay at one home. The search is
seeded and bounded by work, so it gives the same day on any machine.
"""

import math
import random
from collections.abc import Callable
from itertools import chain, pairwise

from wadl_field.planning.fleet.timetable import Launch, Queues, Timetable

STAYING_IS_WORTH = 0.03  # the share by which the day may grow so that fewer aircraft change home
BALANCING_STEPS_PER_FLIGHT = 200
MAX_BALANCING_STEPS = 4000
ORDERING_STEPS_PER_FLIGHT = 150
ORDERING_WORK = 45_000
START_TEMPERATURE = (
    0.03  # how much worse a step may be at the start of a search, as a share of one flight
)


def shortest_day(timetable: Timetable, keep_order: bool) -> list[Launch]:
    """The launches of the shortest day found. `keep_order` flies flights in order of number."""
    search = AssignmentSearch(timetable, keep_order)
    if timetable.drones == 1:
        return timetable.launches(search.by_home())[0]
    search.run(search.longest_first(), move_cost=0.001)
    search.run(search.by_home(), move_cost=STAYING_IS_WORTH)
    return list(chain(*timetable.launches(search.choice())))


class AssignmentSearch:
    """Simulated annealing over which aircraft flies which flights, to cut the makespan."""

    def __init__(self, timetable: Timetable, keep_order: bool) -> None:
        self.timetable = timetable
        self.keep_order = keep_order
        self.homes = [flight.home for flight in timetable.flights]
        self.count = len(self.homes)
        self.flight_s = sum(f.seconds for f in timetable.flights) / self.count + timetable.swap_s
        self.fair_share_s = self.flight_s * max(1, self.count / timetable.drones)
        self.random = random.Random(0)
        self.shortest: dict[int, tuple[float, Queues]] = {}  # by the number of changes of home

    def longest_first(self) -> Queues:
        """A start that gives each flight, longest first, to the aircraft that is free first."""
        paths, flights = self.timetable.paths, self.timetable.flights
        order = sorted(range(self.count), key=lambda i: (len(paths[i]), -flights[i].seconds))
        return self._deal(order, lambda able, busy_s: min(able, key=busy_s.__getitem__))

    def by_home(self) -> Queues:
        """A start that takes home after home, and fills one aircraft's day before the next."""

        def choose(able: list[int], busy_s: list[float]) -> int:
            free = (k for k in able if busy_s[k] + self.flight_s / 2 <= self.fair_share_s)
            return next(free, min(able, key=busy_s.__getitem__))

        return self._deal(self._grouped(list(range(self.count))), choose)

    def run(self, queues: Queues, move_cost: float) -> None:
        """Improve on a start. Each change of home costs the share `move_cost` of the day."""
        table, move_s = self.timetable, move_cost * self.fair_share_s

        def load_cost(queues: Queues) -> float:
            moves = sum(len({self.homes[i] for i in queue}) - 1 for queue in queues if queue)
            return (
                _makespan_cost([table.busy_s(k, q) for k, q in enumerate(queues)]) + moves * move_s
            )

        def day_cost(queues: Queues) -> float:
            ends_s = [day[-1].end_s if day else 0.0 for day in table.launches(queues)]
            moves = sum(self.homes[a] != self.homes[b] for q in queues for a, b in pairwise(q))
            if max(ends_s) < self.shortest.get(moves, (math.inf,))[0]:
                self.shortest[moves] = max(ends_s), queues
            return _makespan_cost(ends_s) + moves * move_s

        steps = min(BALANCING_STEPS_PER_FLIGHT * self.count, MAX_BALANCING_STEPS)
        queues = self._anneal(queues, load_cost, lambda step: step / steps)
        begun, most = table.work, ORDERING_STEPS_PER_FLIGHT * self.count
        self._anneal(
            [self._grouped(queue) for queue in queues],
            day_cost,
            lambda step: max(step / most, (table.work - begun) / ORDERING_WORK),
        )

    def choice(self) -> Queues:
        """Of the days that are nearly the shortest, that with the fewest changes of home."""
        limit_s = min(day_s for day_s, _ in self.shortest.values()) * (1 + STAYING_IS_WORTH)
        moves = min(moves for moves, (day_s, _) in self.shortest.items() if day_s <= limit_s)
        return self.shortest[moves][1]

    def _deal(self, order: list[int], choose: Callable[[list[int], list[float]], int]) -> Queues:
        """Deal the flights out in an order, each to the aircraft that `choose` picks."""
        queues: Queues = [[] for _ in range(self.timetable.drones)]
        busy_s = [0.0] * len(queues)
        for flight in order:
            aircraft = choose(list(self.timetable.paths[flight]), busy_s)
            queues[aircraft].append(flight)
            busy_s[aircraft] += self.timetable.busy_s(aircraft, [flight])
        return [self._grouped(queue) for queue in queues]

    def _grouped(self, queue: list[int]) -> list[int]:
        """One aircraft's flights sorted by home, or by number where that order must be kept."""
        if self.keep_order:
            return sorted(queue, key=lambda i: self.timetable.flights[i].number)
        return sorted(queue, key=lambda i: (self.homes.index(self.homes[i]), i))

    def _anneal(
        self, queues: Queues, price: Callable[[Queues], float], progress: Callable[[int], float]
    ) -> Queues:
        best, cost, step = queues, price(queues), 0
        best_cost = cost
        while (done := progress(step)) < 1:
            step += 1
            if (other := self._neighbour(queues)) is None:
                continue
            allowance = (
                START_TEMPERATURE * self.flight_s * (1 - done) * -math.log(1 - self.random.random())
            )
            if (other_cost := price(other)) <= cost + allowance:
                queues, cost = other, other_cost
                if cost < best_cost:
                    best, best_cost = queues, cost
        return best

    def _neighbour(self, queues: Queues) -> Queues | None:
        """Trade runs of up to two flights between aircraft, or move one within its queue."""
        a, b = self._pick(len(queues)), self._pick(len(queues))
        if not queues[a]:
            return None
        other = list(queues)
        i = self._pick(len(queues[a]))
        if a == b:
            other[a] = list(queues[a])
            other[a].insert(self._pick(len(queues[a])), other[a].pop(i))
        else:
            given, taken = ((1, 1), (1, 1), (1, 1), (1, 0), (2, 1), (2, 2))[self._pick(6)]
            j = self._pick(len(queues[b]) + (taken == 0))
            out, back = queues[a][i : i + given], queues[b][j : j + taken]
            paths = self.timetable.paths
            if any(b not in paths[f] for f in out) or any(a not in paths[f] for f in back):
                return None
            other[a] = queues[a][:i] + back + queues[a][i + given :]
            other[b] = queues[b][:j] + out + queues[b][j + taken :]
        if self.keep_order:
            other[a], other[b] = self._grouped(other[a]), self._grouped(other[b])
        return None if other == queues else other

    def _pick(self, count: int) -> int:
        # Only random() is promised to give the same numbers in every version of Python.
        return int(self.random.random() * count)


def _makespan_cost(ends_s: list[float]) -> float:
    """The time of the last landing, plus a little of the others so as to break ties."""
    return max(ends_s) + 0.2 * math.hypot(*ends_s) / math.sqrt(len(ends_s))
