"""Launch times for aircraft whose flights are already in order."""

import copy
import heapq
import math
from collections.abc import Sequence
from typing import NamedTuple

from wadl_field.errors import NoPlanError
from wadl_field.planning.charging import BatteryStock
from wadl_field.planning.crews import walk_m
from wadl_field.planning.fleet.offsets import ForbiddenOffsets
from wadl_field.planning.fleet.outset import Outset
from wadl_field.planning.fleet.trajectory import Trajectory
from wadl_field.planning.plan import CrewPlace, Flight
from wadl_field.site.frame import Frame
from wadl_field.site.model import Site
from wadl_field.site.settings import Fleet

Options = Sequence[Sequence[Flight | None]]  # each flight as each aircraft would fly it, if it may
Queues = list[list[int]]  # for each aircraft, its flights in the order that it flies them

COMPARISON_WORK = 60  # comparing two paths takes about as long as timing so many launches


class Roster(NamedTuple):
    """Who flies what. `turns` are the aircraft in the order that they get a battery and a time.

    Beyond those, the first to be ready goes first, and then the busiest.
    """

    queues: Queues
    turns: tuple[int, ...] = ()


class Launch(NamedTuple):
    """One flight with its times of take-off and landing, on the plan's clock."""

    start_s: float
    end_s: float
    path: Trajectory


class Timetable:
    """Works out the earliest launch times that leave time to walk and charge, and are safe.

    Flights and aircraft count from 0 here.
    """

    def __init__(self, options: Options, site: Site, frame: Frame, outset: Outset) -> None:
        self.paths = [
            {k: Trajectory(flight, frame, site.aircraft) for k, flight in enumerate(row) if flight}
            for row in options
        ]
        self.flights = [next(iter(row.values())).flight for row in self.paths]
        self.drones = site.fleet.drones
        self.swap_s = site.fleet.swap_min * 60
        self.flying = [
            Launch(f.start_s, f.end_s, Trajectory(f, frame, site.aircraft)) for f in outset.flying
        ]
        last = outset.crews()
        self.last = [last[k + 1].place if k + 1 in last else None for k in range(self.drones)]
        self.ready_s = [outset.ready_s(k + 1, self.swap_s) for k in range(self.drones)]
        self.offsets = ForbiddenOffsets(site.fleet)
        self._site, self._frame, self._outset = site, frame, outset
        self._walks_m: dict[tuple[object, ...], float] = {}
        self._equip(site.fleet)

    def _equip(self, fleet: Fleet) -> None:
        self.fleet, self._launches_timed = fleet, 0
        self._busy_s: dict[tuple[int, ...], float] = {}
        self.stock = BatteryStock(fleet, self._outset.landings) if fleet.batteries else None
        full_s = self.stock.full_s(self._outset.flying) if self.stock else {}
        self._full_s = sorted(full_s.values())

    def but_for(self, **changes: float | None) -> "Timetable":
        """The same flights, to be timed with other values of [fleet]."""
        other = copy.copy(self)
        other._equip(self.fleet.model_copy(update=changes))
        other.offsets = ForbiddenOffsets(other.fleet, self.offsets)
        return other

    @property
    def work(self) -> int:
        """The effort spent so far, in a measure that is the same on every machine."""
        return self._launches_timed + COMPARISON_WORK * self.offsets.comparisons

    @property
    def lacks_batteries(self) -> bool:
        """Whether some launch depends on a charge that is not yet done."""
        charged = sum(full_s <= self._outset.start.now_s for full_s in self._full_s)
        return self.stock is not None and charged < len(self.flying) + len(self.flights)

    def check_batteries(self) -> None:
        """Refuse a day with more flights than batteries, if none can be charged."""
        if self.lacks_batteries and not self.fleet.chargers:
            left = max(sum(full_s < math.inf for full_s in self._full_s) - len(self.flying), 0)
            raise NoPlanError(
                f"The flights to come need {len(self.flights)} batteries. Charged ones left: "
                f"{left}, and fleet.chargers is 0. Raise fleet.batteries by "
                f"{len(self.flights) - left}, add a charger, or survey less ground."
            )

    def walk_s(self, after: Flight | CrewPlace | None, before: Flight) -> float:
        """The time that a crew walks between two flights."""
        if after is None or after.launch == before.launch:
            return 0.0
        key = after.home, after.launch, before.home, before.launch
        if key not in self._walks_m:
            self._walks_m[key] = walk_m(after, before, self._site, self._frame)
        return self._walks_m[key] / self.fleet.walk_mps

    def busy_s(self, aircraft: int, queue: list[int]) -> float:
        """An aircraft's day if it never waits for another or for a battery, with a last swap."""
        if (key := (aircraft, *queue)) not in self._busy_s:
            flights = [self.paths[i][aircraft].flight for i in queue]
            flying_s = sum(flight.seconds for flight in flights) + self.swap_s * len(queue)
            walking_s = sum(map(self.walk_s, [self.last[aircraft], *flights], flights))
            self._busy_s[key] = self.ready_s[aircraft] + flying_s + walking_s
        return self._busy_s[key]

    def launches(self, roster: Roster) -> list[Launch]:
        """The launches of a roster, in the order that they were given their times."""
        queues, turns, timed = roster.queues, iter(roster.turns), []
        days: list[list[Launch]] = [[] for _ in queues]
        waiting = {}  # by aircraft: when it is ready, and its rank among those ready together
        for k, queue in enumerate(queues):
            if queue:
                walk_s = self.walk_s(self.last[k], self.paths[queue[0]][k].flight)
                waiting[k] = math.ceil(self.ready_s[k] + walk_s), -self.busy_s(k, queue), k
        batteries = _BatteryQueue(self.stock, self._full_s, self.flying) if self.stock else None
        while waiting:
            if (k := next(turns, -1)) not in waiting:
                k = min(waiting.values())[-1]
            ready_s, rank, _ = waiting.pop(k)
            path = self.paths[queues[k][len(days[k])]][k]
            if batteries:
                ready_s = math.ceil(max(ready_s, batteries.take()))
            start_s = self._earliest_s(path, ready_s, days[:k] + days[k + 1 :])
            timed.append(launch := Launch(start_s, start_s + path.seconds, path))
            days[k].append(launch)
            if batteries:
                batteries.give_back(launch.end_s)
            if len(days[k]) < len(queues[k]):
                walk_s = self.walk_s(path.flight, self.paths[queues[k][len(days[k])]][k].flight)
                waiting[k] = math.ceil(launch.end_s + self.swap_s + walk_s), rank, k
        self._launches_timed += len(self.paths)
        return timed

    def _earliest_s(self, path: Trajectory, ready_s: float, others: list[list[Launch]]) -> float:
        """The first time from `ready_s` on at which a flight keeps clear of the others."""
        barred = []
        clear_s = ready_s - self.offsets.late_s - 1
        for start_s, end_s, other in self.flying:
            if end_s < clear_s or other.flight.aircraft == path.flight.aircraft:
                continue
            spans_s = self.offsets.between(other, path)
            if spans_s and other.flight.number in self._outset.untimed:
                spans_s = [(-math.inf, math.ceil(other.seconds + self.offsets.late_s + 1))]
            barred += [(start_s + begin_s, start_s + until_s) for begin_s, until_s in spans_s]
        for day in others:
            for start_s, end_s, other in reversed(day):
                if end_s < clear_s:
                    break
                for begin_s, until_s in self.offsets.between(other, path):
                    barred.append((start_s + begin_s, start_s + until_s))
        for begin_s, until_s in sorted(barred):
            if begin_s >= ready_s:
                break
            ready_s = max(ready_s, until_s)
        return ready_s


class _BatteryQueue:
    """The batteries in the order that they become ready, while one timetable is worked out.

    A battery is charged only once it is needed. Charging each at its landing is never later.
    """

    def __init__(self, stock: BatteryStock, full_s: list[float], flying: list[Launch]) -> None:
        self._chargers, self._full_s = stock.chargers.copy(), iter(full_s)
        self._landed_s: list[float] = []
        for launch in flying:
            self.take()
            self.give_back(launch.end_s)

    def take(self) -> float:
        """Take the next battery. Gives the time from which it is charged."""
        if (full_s := next(self._full_s, None)) is None:
            _, full_s = self._chargers.charge(heapq.heappop(self._landed_s))
        return full_s

    def give_back(self, landed_s: float) -> None:
        heapq.heappush(self._landed_s, landed_s)
