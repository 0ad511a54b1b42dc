"""The routes of a plan as trimming changes them, held to their limits by the flight model."""

import math
from collections import defaultdict
from collections.abc import Callable, Collection, Iterator, Sequence
from contextlib import contextmanager
from itertools import chain

import numpy as np
import shapely

from solvers.problem import SHORTEST_LEG_M, Route, Visit
from wadl_field.flight.photos import Photo, likely_photos
from wadl_field.flight.survey_legs import Trim
from wadl_field.planning.instance import RoutingInstance
from wadl_field.planning.trim.check import PhotoSets
from wadl_field.planning.trim.moves import CornerList
from wadl_field.planning.trim.search import OpenVisit, Room

SPARE_S = 1.0  # of the battery, for what the search's estimates leave out
ENTRIES_TRIED = 3
CORNERS_TRIED = 160  # over all the ways that photos may fall
MOST_WAYS = 5


class TrimmedRoutes:
    """Routes, with the trims that the flight model holds for their visits."""

    def __init__(self, instance: RoutingInstance, routes: Sequence[Route]) -> None:
        self.model, self.problem, self.routes = instance.model, instance.problem, routes
        self.visits: dict[int, list[tuple[Route, int]]] = defaultdict(list)  # by pass
        for route in routes:
            for k, visit in enumerate(route.visits):
                self.visits[int(self.problem.piece[visit[0]])].append((route, k))
        self.cramped = False  # whether a flight's limits have stood in the way

    def corners(self, visit: Visit) -> list[complex]:
        """Where a visit begins, turns and ends."""
        if trim := self.model.trims.get(visit):
            return list(trim.corners)
        return self.model.survey_legs.corners(visit)

    def runs(self, piece: int) -> list[np.ndarray]:
        return [np.array(self.corners(route.visits[k])) for route, k in self.visits[piece]]

    def photos(self, flown: Sequence[Photo]) -> PhotoSets:
        """The plan's photos with those already taken, in each way that they may fall."""
        site = self.model.site
        flights = [self.model.fly(route, site.fleet.drones).waypoints for route in self.routes]
        # In a large plan, good and bad luck even out.
        corners = sum(point.photo for flight in flights for point in flight)
        ways = min(max(CORNERS_TRIED // max(corners, 1), 2), MOST_WAYS)
        each = [likely_photos(flight, site.aircraft.flies_curves, ways) for flight in flights]
        return [list(chain(flown, *way)) for way in zip(*each, strict=True)]

    @contextmanager
    def opened(
        self, piece: int, held: Collection[Route], saving: bool
    ) -> Iterator[list[OpenVisit]]:
        """The visits to a piece, for the search to change. Those of `held` routes are left out.

        A change is then kept if its flight still fits, and if it saves time where it is meant to.
        """
        chosen = [(route, k) for route, k in self.visits[piece] if route not in held]
        chosen = [(route, k) for route, k in chosen if not saving or len(route.visits[k]) > 1]
        visits = [self._open(route, k) for route, k in chosen]
        before = [visit.path.corners for visit in visits]
        yield visits
        for (route, k), visit, corners in zip(chosen, visits, before, strict=True):
            self.cramped |= not saving and (visit.room.waypoints < 3 or visit.room.seconds < 30)
            if visit.path.corners != corners:
                runs = _entered(visit.path, self.corners(route.visits[k])[0])
                self._try(route, k, [Trim(run) for run in runs], saving)

    def take_closer(
        self, piece: int, held: Collection[Route], choose: Callable[[list[Trim]], list[Trim]]
    ) -> None:
        """Give a piece's visits closer photos. `choose` shortens their trigger distances."""
        chosen = [(route, k) for route, k in self.visits[piece] if route not in held]
        trims = []
        for visit in (route.visits[k] for route, k in chosen):
            corners, old = tuple(self._with_a_leg(visit)), self.model.trims.get(visit, Trim(()))
            usual_m = self.model.geometry.passes[piece].area.trigger_distance_m
            most_m = max(self.model.legs_of(visit)[1], default=usual_m)
            triggers_m = old.trigger_distances_m or [usual_m] * (len(corners) - 1)
            trims.append(Trim(corners, tuple(min(each_m, most_m) for each_m in triggers_m)))
        for (route, k), old, new in zip(chosen, trims, choose(trims) if trims else [], strict=True):
            if new != old:
                self._try(route, k, [new], saving=False)

    def _with_a_leg(self, visit: Visit) -> list[complex]:
        """A visit's corners, with a lone photo made into two short legs."""
        if len(corners := self.corners(visit)) > 1:
            return corners
        ground = self.model.grounds[self.problem.piece[visit[0]]]
        (start, end, _), _ = self.model.survey_legs.out_and_back(visit[0], ground)
        return [start, end, start]

    def _open(self, route: Route, k: int) -> OpenVisit:
        closed, corners = self.problem.limits.closed_loops, self._with_a_leg(route.visits[k])
        path = CornerList(corners[: len(corners) - closed], closed)
        path.drop_straight_corners()
        cost, limits = self.model.price(route), self.model.site.aircraft
        room = Room(
            max(limits.flight_min * 60 - SPARE_S - cost.seconds, 0),
            limits.max_waypoints - cost.waypoints,
        )
        home = [complex(*self.model.launch(route.home, 1).xy)]
        stops = [home, *map(self.corners, route.visits), home]
        return OpenVisit(path, room, (stops[k][-1], stops[k + 2][0]))

    def _try(self, route: Route, k: int, trims: Sequence[Trim], saving: bool) -> None:
        """Give a visit the cheapest of some trims with which its flight fits, if there is one."""
        model, visit, limits = self.model, route.visits[k], self.model.site.aircraft
        best = model.trims.get(visit)
        best_s = model.price(route).objective_s if saving else math.inf
        most_s = max(limits.flight_min * 60, model.price(route).seconds)
        for trim in trims:
            model.set_trim(visit, trim)
            cost = model.price(route)
            if cost.seconds > most_s or cost.waypoints > limits.max_waypoints:
                self.cramped |= not saving
            elif cost.objective_s < best_s:
                best, best_s = trim, cost.objective_s
        model.set_trim(visit, best)


def _entered(path: CornerList, entry: complex) -> list[tuple[complex, ...]]:
    """Ways to fly a path. A closed one is entered near where it was: at a corner, or on a leg."""
    corners = [complex(round(at.real, 6), round(at.imag, 6)) for at in path.corners]
    if not path.closed:
        return [tuple(corners)]
    nearest = np.argsort(abs(np.array(corners) - entry).round(3), kind="stable")[:ENTRIES_TRIED]
    runs = [(*corners[k:], *corners[: k + 1]) for k in nearest.tolist()]
    ring = shapely.LineString([(at.real, at.imag) for at in (*corners, corners[0])])
    along_m = ring.project(shapely.Point(entry.real, entry.imag))
    corners_m = np.cumsum([0, *abs(np.diff([*corners, corners[0]]))])
    if abs(corners_m - along_m).min() > 2 * SHORTEST_LEG_M:
        k, foot = (
            int(np.searchsorted(corners_m, along_m)),
            complex(*ring.interpolate(along_m).coords[0]),
        )
        runs.append((foot, *corners[k:], *corners[:k], foot))
    return runs
