"""Launch times for aircraft whose flights are already in order."""

import heapq
import math
from collections.abc import Sequence
from typing import NamedTuple

from wadl_field.planning.fleet.offsets import ForbiddenOffsets
from wadl_field.planning.fleet.trajectory import Trajectory
from wadl_field.planning.plan import Flight
from wadl_field.site.frame import Frame
from wadl_field.site.settings import Settings

Queues = list[list[int]]  # for each aircraft, its flights in the order that it flies them

COMPARISON_WORK = 60  # comparing two paths takes about as long as timing so many launches


class Launch(NamedTuple):
    """One flight with its times of take-off and landing, in seconds since the day began."""

    start_s: float
    end_s: float
    path: Trajectory


class Timetable:
    """Works out the earliest safe launch times, given each aircraft's queue of flights.

    Flights and aircraft count from 0 here.
    """

    def __init__(
        self, options: Sequence[Sequence[Flight | None]], site: Settings, frame: Frame
    ) -> None:
        self.paths = [
            {k: Trajectory(flight, frame, site.aircraft) for k, flight in enumerate(row) if flight}
            for row in options
        ]
        self.flights = [next(iter(row.values())).flight for row in self.paths]
        self.drones = max(map(len, options))
        self.swap_s = site.fleet.swap_min * 60
        self.offsets = ForbiddenOffsets(site.fleet)
        self._launches_timed = 0

    @property
    def work(self) -> int:
        """The effort spent so far, in a measure that is the same on every machine."""
        return self._launches_timed + COMPARISON_WORK * self.offsets.comparisons

    def busy_s(self, aircraft: int, queue: list[int]) -> float:
        """An aircraft's day if it never waits for another, with a swap after every flight."""
        return sum(self.paths[i][aircraft].seconds for i in queue) + self.swap_s * len(queue)

    def launches(self, queues: Queues) -> list[list[Launch]]:
        """Each aircraft's launches. The first to be ready goes first, then the busiest."""
        days: list[list[Launch]] = [[] for _ in queues]
        waiting = sorted((0.0, -self.busy_s(k, q), k) for k, q in enumerate(queues) if q)
        while waiting:
            ready_s, rank, k = heapq.heappop(waiting)
            path = self.paths[queues[k][len(days[k])]][k]
            start_s = self._earliest_s(path, ready_s, days[:k] + days[k + 1 :])
            end_s = start_s + path.seconds
            days[k].append(Launch(start_s, end_s, path))
            if len(days[k]) < len(queues[k]):
                heapq.heappush(waiting, (math.ceil(end_s + self.swap_s), rank, k))
        self._launches_timed += len(self.paths)
        return days

    def _earliest_s(self, path: Trajectory, ready_s: float, others: list[list[Launch]]) -> float:
        """The first time from `ready_s` on at which a flight keeps clear of the others."""
        barred = []
        clear_s = ready_s - self.offsets.late_s - 1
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
