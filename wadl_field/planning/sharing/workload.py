"""Estimates of a crew's day from the photo points that it is given, before any route is known."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

import numpy as np

from solvers.problem import Route
from wadl_field.planning.instance import RoutingInstance

Posts = frozenset[int]  # the homes from which one crew flies the ground that is being shared

TURNS_PER_SIDE = 2.2  # a flight over a square of n by n points turns about this many times n
FULL_SHARE = 0.975  # of a battery, that flights can be filled to
LINKED_SHARE = 0.85  # likewise with no refinement, for flights that also turn more
REACH_SHARE = 0.85  # of a battery; ground that takes more to reach is left to a nearer home
ENTRY_SHARE = 0.85  # a flight enters its ground this much nearer than its average point
FOLDING_SHARE = 0.6  # of the room in a crew's kept flights, that further ground can take up
SHARED_HOME_S = 75.0  # lost to each other crew at the same launch spot, by taking turns
OTHER_PAD_SHARE = 0.3  # of that, to one at another pad of the same home
PACKING_S = 120.0  # reckoned for each move on top of its walk, so that one must clearly pay
TOTAL_WEIGHT = 0.1  # a minute of anyone's flying or walking is worth this much of the day
FLIGHT_S = 30.0  # what a flight must take off the day beyond that, for its battery and its file
RELOAD_S = 180.0  # likewise after a recall, when a file is harder to load


@dataclass(frozen=True)
class Crew:
    """One aircraft with its crew, and the work that it already has.

    Attributes:
        allowed: The homes that it may fly from.
        at: Where it stands, in metres. None before its first flight, which may be anywhere.
        busy_s: When it would be done with the flights that it has, but for walking.
        booked: The homes of those flights.
        kept: Those of them whose routes may still change.
    """

    allowed: tuple[int, ...]
    at: complex | None = None
    busy_s: float = 0.0
    booked: Posts = frozenset()
    kept: tuple[Route, ...] = ()


class CrewDay(NamedTuple):
    """When a crew is done, with a last battery swap, and its new flights and their time."""

    end_s: float
    flights: int
    air_s: float


class Workload:
    """The photo points that are to be shared among crews, and what each is likely to cost.

    Arrays are over `points`, and `edges` are pairs of places in that array.
    """

    def __init__(self, instance: RoutingInstance, crews: Sequence[Crew], loose: np.ndarray) -> None:
        self.problem = problem = instance.problem
        self.crews, self.points = crews, np.flatnonzero(loose)
        self.xy, self.transit_s = problem.xy[self.points], problem.transit_s[:, self.points]
        self.edges = (np.cumsum(loose) - 1)[problem.edges[loose[problem.edges].all(axis=1)]]
        self.survey_s = _survey_s(instance)[self.points]
        self.flight_charge_s = RELOAD_S if any(c.at is not None for c in crews) else FLIGHT_S
        site, frame = instance.model.site, instance.layout.geometry.frame
        self._homes = [complex(*frame.to_xy(home.at)) for home in site.homes]
        self._full_share = LINKED_SHARE if site.solver.effort == "off" else FULL_SHARE
        self._pad_of = [home.pad_of for home in site.homes]
        self._walk_mps = site.fleet.walk_mps
        self._walk_m = cache(self._shortest_walk_m)

    def costs_s(self) -> np.ndarray:
        """By home, each point's survey time with its share of transits and swaps, or infinity."""
        limits, transit_s = self.problem.limits, self.transit_s
        room_s = np.maximum(limits.flight_s - 2 * ENTRY_SHARE * transit_s, 0.1 * limits.flight_s)
        in_reach = 2 * transit_s + self.survey_s <= REACH_SHARE * limits.flight_s
        in_reach |= transit_s == transit_s.min(axis=0)
        return np.where(
            in_reach, self.survey_s * (limits.flight_s + limits.swap_s) / room_s, np.inf
        )

    def walk_s(self, crew: int, posts: Posts) -> float:
        """The time that a crew walks, to fly from these homes and those that it is booked at."""
        own = self.crews[crew]
        packing_s = PACKING_S * max(len(own.booked | posts) - 1, 0)
        return self._walk_m(own.at, own.booked | posts) / self._walk_mps + packing_s

    def _shortest_walk_m(self, at: complex | None, homes: Posts) -> float:
        """The walk that always goes to the nearest home next, from the best start if it is free."""
        spots = [self._homes[home] for home in sorted(homes)]
        if at is None:
            return min((self._walk_m(spot, homes) for spot in spots), default=0.0)
        walk_m = 0.0
        while spots:
            gaps_m = [abs(spot - at) for spot in spots]
            walk_m, at = walk_m + min(gaps_m), spots.pop(gaps_m.index(min(gaps_m)))
        return walk_m

    def waits_s(self, posts: Sequence[Posts]) -> list[float]:
        """For each crew, its day but for the ground being shared: flights, walks and turns."""
        homes = [crew.booked | own for crew, own in zip(self.crews, posts, strict=True)]
        waits_s = []
        for k, own in enumerate(homes):
            fellows = max((self._fellows(k, home, homes) for home in own), default=0)
            on_ground_s = self.walk_s(k, posts[k]) + fellows * SHARED_HOME_S
            waits_s.append(self.crews[k].busy_s + on_ground_s if own else 0.0)
        return waits_s

    def _fellows(self, crew: int, home: int, homes: Sequence[Posts]) -> float:
        """How many other crews are in one crew's way at a home."""
        pad_of = self._pad_of[home]
        others = (k for k, own in enumerate(homes) if k != crew and home in own)
        return sum(1 if pad_of(k + 1) == pad_of(crew + 1) else OTHER_PAD_SHARE for k in others)

    def days(self, posts: Sequence[Posts], owner: np.ndarray) -> list[CrewDay]:
        """Each crew's day, given the crew of each point."""
        flown: list[dict[int, CrewDay]] = []
        for k, own in enumerate(posts):
            homes, mine = np.array(sorted(own)), np.flatnonzero(owner == k)
            nearest = (
                homes[self.transit_s[np.ix_(homes, mine)].argmin(axis=0)] if len(mine) else mine
            )
            used = np.unique(nearest).tolist()
            flown.append({home: self._from(k, home, mine[nearest == home]) for home in used})
        waits_s = self.waits_s([frozenset(by_home) for by_home in flown])
        days = []
        for wait_s, by_home in zip(waits_s, flown, strict=True):
            end_s, flights, air_s = map(
                sum, zip(CrewDay(wait_s, 0, 0), *by_home.values(), strict=True)
            )
            days.append(CrewDay(end_s, round(flights), air_s))
        return days

    def _from(self, crew: int, home: int, points: np.ndarray) -> CrewDay:
        """The flights of one crew at one home. Each enters at the nearest of its points."""
        limits, order = self.problem.limits, np.argsort(self.transit_s[home, points], kind="stable")
        transit_s, done_s = (
            self.transit_s[home, points[order]],
            self.survey_s[points[order]].cumsum(),
        )
        kept = [route for route in self.crews[crew].kept if route.home == home]
        room_s = sum(limits.flight_s - self.problem.seconds(route) for route in kept)
        if done_s[-1] <= FOLDING_SHARE * room_s:
            return CrewDay(float(done_s[-1]), 0, 0)
        for flights in range(
            min(math.ceil(done_s[-1] / limits.flight_s), len(points)), len(points) + 1
        ):
            entries = np.searchsorted(done_s, done_s[-1] * np.arange(flights) / flights)
            air_s = done_s[-1] + 2 * transit_s[entries].sum()
            if air_s <= self._full_share * flights * limits.flight_s:
                break
        return CrewDay(float(air_s) + flights * limits.swap_s, flights, float(air_s))

    def score_s(self, days: Iterable[CrewDay]) -> float:
        """What sharing minimises: the day, and a little for everyone's time and for each flight."""
        ends_s, flights, _ = zip(*days, strict=True)
        return round(
            max(ends_s) + TOTAL_WEIGHT * sum(ends_s) + self.flight_charge_s * sum(flights), 3
        )


def _survey_s(instance: RoutingInstance) -> np.ndarray:
    """For each of a problem's points, about the battery for one step and its share of the turns."""
    problem, passes = instance.problem, instance.layout.geometry.passes
    pitches_m = np.array([piece.area.lane_pitch_m for piece in passes])[problem.piece]
    stretch = 1.0 if problem.stretch is None else math.sqrt(abs(np.linalg.det(problem.stretch)))
    step_s = stretch * pitches_m / problem.speed_mps
    together = np.minimum(
        problem.limits.flight_s / step_s, np.bincount(problem.piece)[problem.piece]
    )
    turns = np.minimum(TURNS_PER_SIDE / np.sqrt(together), 1)
    return (step_s + turns * (problem.turns.unit_s - problem.turns.order_s)).round(6)
