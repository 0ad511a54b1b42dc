"""The search for who flies what, and in which order.

Loads are balanced first, which is cheap, and then the order is searched on the real timetable.
That is done from each of a few starts. No crew comes back to a home that it has left. The search is
seeded and bounded by work, so it gives the same day on any machine.
"""

import math
import random
from collections.abc import Callable

from wadl_field.planning.fleet.first_rosters import by_home, by_post, in_blocks, longest_first
from wadl_field.planning.fleet.timetable import Launch, Queues, Roster, Timetable

STAYING_IS_WORTH = 0.02  # the share by which the day may grow for each change of home saved
MOST_FOR_STAYING = 0.03  # likewise in all
BALANCING_STEPS_PER_FLIGHT = 200
MAX_BALANCING_STEPS = 4000
ORDERING_STEPS_PER_FLIGHT = 150
ORDERING_WORK = 45_000
# Ordering ends once waits add only this share to the day, for each flight that an aircraft has.
NEAR_ENOUGH = 0.003
MOST_NEAR_ENOUGH = 0.02
START_TEMPERATURE = 0.03  # how much worse a step may be at first, as a share of one flight
SPREAD_TEMPERATURE = 0.2  # likewise, where a step can add a walk or a wait for a charger
BLOCK_SHARE = 0.3  # of the steps, with several homes: those that move all of a home's flights
TURN_SHARE = 0.4  # of the steps, with too few batteries: those that change who gets one first


def shortest_day(timetable: Timetable, keep_order: bool) -> list[Launch]:
    """The launches of the shortest day found. `keep_order` flies a home's flights by number."""
    search = AssignmentSearch(timetable, keep_order)
    if timetable.drones == 1 and not search.is_spread and not timetable.lacks_batteries:
        return timetable.launches(Roster(search.in_order(by_home(timetable))))
    search.run(longest_first(timetable), move_cost=0.001)
    search.run(by_home(timetable), move_cost=STAYING_IS_WORTH)
    if search.is_spread:
        search.run(by_post(timetable), move_cost=STAYING_IS_WORTH)
    return timetable.launches(search.choice())


class AssignmentSearch:
    """Simulated annealing over which aircraft flies which flights, to cut the makespan."""

    def __init__(self, timetable: Timetable, keep_order: bool) -> None:
        self.timetable = timetable
        self.keep_order = keep_order
        self.homes = [flight.home for flight in timetable.flights]
        self.is_spread = len({*self.homes, *(last.home for last in timetable.last if last)}) > 1
        self.count = len(self.homes)
        self.flight_s = sum(f.seconds for f in timetable.flights) / self.count + timetable.swap_s
        self.fair_share_s = self.flight_s * max(1, self.count / timetable.drones)
        self.near_enough = min(NEAR_ENOUGH * self.count / timetable.drones, MOST_NEAR_ENOUGH)
        self.random = random.Random(0)
        self.shortest: dict[int, tuple[float, Roster]] = {}  # by the number of changes of home

    def run(self, queues: Queues, move_cost: float) -> None:
        """Improve on a start. Each change of home costs the share `move_cost` of the day."""
        table, move_s = self.timetable, move_cost * self.fair_share_s

        def load_cost(roster: Roster) -> float:
            busy_s = [table.busy_s(k, q) if q else 0.0 for k, q in enumerate(roster.queues)]
            return _makespan_cost(busy_s) + self._moves(roster) * move_s

        def day_cost(roster: Roster) -> float:
            ends_s, moves = [0.0] * table.drones, self._moves(roster)
            for launch in table.launches(roster):
                ends_s[launch.path.flight.aircraft - 1] = launch.end_s
            if max(ends_s) < self.shortest.get(moves, (math.inf,))[0]:
                self.shortest[moves] = max(ends_s), roster
            return _makespan_cost(ends_s) + moves * move_s

        steps = min(BALANCING_STEPS_PER_FLIGHT * self.count, MAX_BALANCING_STEPS)
        temperature = SPREAD_TEMPERATURE if self.is_spread else START_TEMPERATURE
        start = Roster(self.in_order(queues))
        queues, _ = self._anneal(start, load_cost, lambda step: step / steps, temperature)
        begun, most = table.work, ORDERING_STEPS_PER_FLIGHT * self.count
        start, temperature = Roster(self.in_order(queues)), START_TEMPERATURE
        moves = self._moves(start)
        unhindered_s = max(table.busy_s(k, q) for k, q in enumerate(queues) if q) - table.swap_s

        def progress(step: int) -> float:
            best_s = min((s for m, (s, _) in self.shortest.items() if m <= moves), default=math.inf)
            if best_s <= unhindered_s * (1 + self.near_enough):
                return 1.0
            return max(step / most, (table.work - begun) / ORDERING_WORK)

        if table.lacks_batteries:
            turns = tuple(launch.path.flight.aircraft - 1 for launch in table.launches(start))
            start, temperature = Roster(start.queues, turns), SPREAD_TEMPERATURE
        self._anneal(start, day_cost, progress, temperature)

    def choice(self) -> Roster:
        """Of the days that are nearly the shortest, the best once changes of home are charged."""
        least_s = min(day_s for day_s, _ in self.shortest.values())
        _, moves = min(
            (day_s + moves * STAYING_IS_WORTH * least_s, moves)
            for moves, (day_s, _) in self.shortest.items()
            if day_s <= least_s * (1 + MOST_FOR_STAYING)
        )
        return self.shortest[moves][1]

    def in_order(self, queues: Queues) -> Queues:
        """Each aircraft's flights home by home, and within a home as they were given."""
        return [self._in_blocks(k, queue, by_index=True) for k, queue in enumerate(queues)]

    def _in_blocks(self, aircraft: int, queue: list[int], by_index: bool) -> list[int]:
        last = self.timetable.last[aircraft]
        return in_blocks(queue, self.homes, by_index, first=last.home if last else None)

    def _moves(self, roster: Roster) -> int:
        """How often the crews change home. A move to a home that is visited anyway counts twice."""
        if not self.is_spread:
            return 0
        starts, arrivals = set(), list[str]()
        for last, queue in zip(self.timetable.last, roster.queues, strict=True):
            if queue:
                start = last.home if last else self.homes[queue[0]]
                starts.add(start)
                arrivals += {self.homes[i] for i in queue} - {start}
        return 2 * len(arrivals) - len(set(arrivals) - starts)

    def _anneal(
        self,
        roster: Roster,
        price: Callable[[Roster], float],
        progress: Callable[[int], float],
        temperature: float,
    ) -> Roster:
        best, cost, step = roster, price(roster), 0
        best_cost = cost
        while (done := progress(step)) < 1:
            step += 1
            if (other := self._neighbour(roster)) == roster:
                continue
            chance = -math.log(1 - self.random.random())
            allowance = temperature * self.flight_s * (1 - done) * chance
            if (other_cost := price(other)) <= cost + allowance:
                roster, cost = other, other_cost
                if cost < best_cost:
                    best, best_cost = roster, cost
        return best

    def _neighbour(self, roster: Roster) -> Roster:
        """A roster that differs a little, or else the same one."""
        queues, turns = roster
        if turns and self.random.random() < TURN_SHARE:
            return Roster(queues, tuple(self._with_one_moved(list(turns))))
        a, b = self._pick(len(queues)), self._pick(len(queues))
        if not queues[a]:
            return roster
        other = list(queues)
        if self.is_spread and self.random.random() < BLOCK_SHARE:
            other[b], other[a] = self._with_blocks_moved(queues[a], queues[b], a == b)
        elif a == b:
            other[a] = self._with_one_moved(list(queues[a]))
        else:
            other[b], other[a] = self._with_runs_traded(queues[a], queues[b])
        for k in (a, b):
            if any(k not in self.timetable.paths[i] for i in other[k]):
                return roster
            other[k] = self._in_blocks(k, other[k], by_index=self.keep_order)
        return Roster(other, turns)

    def _with_one_moved(self, order: list[int]) -> list[int]:
        taken = order.pop(self._pick(len(order)))
        order.insert(self._pick(len(order) + 1), taken)
        return order

    def _with_runs_traded(self, one: list[int], other: list[int]) -> tuple[list[int], list[int]]:
        """Two queues, the other first, after trading runs of up to two flights."""
        i = self._pick(len(one))
        given, taken = ((1, 1), (1, 1), (1, 1), (1, 0), (2, 1), (2, 2))[self._pick(6)]
        j = self._pick(len(other) + (taken == 0))
        out, back = one[i : i + given], other[j : j + taken]
        return other[:j] + out + other[j + taken :], one[:i] + back + one[i + given :]

    def _with_blocks_moved(
        self, one: list[int], other: list[int], is_same: bool
    ) -> tuple[list[int], list[int]]:
        """Two queues, the other first, after a change to whole homes or the rest of the day."""
        if is_same:
            i, j = sorted((self._pick(len(one) + 1), self._pick(len(one) + 1)))
            return other, one[:i] + one[i:j][::-1] + one[j:]
        kind = self._pick(4)
        if kind == 0:
            return one, other
        if kind == 1:
            i, j = self._pick(len(one) + 1), self._pick(len(other) + 1)
            return other[:j] + one[i:], one[:i] + other[j:]
        given = self.homes[one[self._pick(len(one))]]
        taken = self.homes[other[self._pick(len(other))]] if other and kind == 2 else None
        out = [i for i in one if self.homes[i] == given]
        back = [i for i in other if self.homes[i] == taken]
        kept = [i for i in other if i not in back]
        return (
            kept + out if self._pick(2) else out + kept,
            [i for i in one if i not in out] + back,
        )

    def _pick(self, count: int) -> int:
        # Only random() is promised to give the same numbers in every version of Python.
        return int(self.random.random() * count)


def _makespan_cost(ends_s: list[float]) -> float:
    """The time of the last landing, plus a little of the others so as to break ties."""
    return max(ends_s) + 0.2 * math.hypot(*ends_s) / math.sqrt(len(ends_s))
