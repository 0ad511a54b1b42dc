"""The one place that knows how a route is flown, and so what it costs."""

import math
from collections.abc import Iterator
from contextlib import suppress
from functools import lru_cache
from itertools import pairwise

import numpy as np

from solvers.problem import SHORTEST_LEG_M, Route, RouteCost, Visit
from wadl_field.geo.airspace import Airspace, Launch, Way
from wadl_field.geo.geometry import SiteGeometry
from wadl_field.geo.grid import Points
from wadl_field.geo.router import Router
from wadl_field.geo.terrain import Terrain
from wadl_field.planning.flying.heights import BlockedError, Corridor, Heights
from wadl_field.planning.flying.lanes import Lanes
from wadl_field.planning.flying.stops import Stop, Timing, tidy, timing, vertical_s

PRICES_KEPT = 4096


class Pilot:
    """Implements `solvers.problem.Costs`. Aircraft count from 1, homes from 0."""

    def __init__(self, ground: SiteGeometry, points: Points, terrain: Terrain | None) -> None:
        self.site = site = ground.site
        self.ground, self.points, self.terrain = ground, points, terrain
        self.airspace = Airspace(ground)
        self.heights = Heights(site.survey, terrain)
        self.lanes = Lanes(ground, points.xy)
        self._fences = [Router(piece.shape) for piece in ground.pieces]
        # Each cache belongs to this pilot, and goes with it.
        self.price = lru_cache(PRICES_KEPT)(self._price)
        self._launch = lru_cache(None)(self._new_launch)
        self._way_in = lru_cache(None)(self._new_way_in)
        self._hop = lru_cache(None)(self._new_hop)

    def in_sight(self, a: int, b: int) -> bool:
        xy, fence = self.points.xy, self._fences[self.points.piece[a]]
        return math.dist(xy[a], xy[b]) >= SHORTEST_LEG_M and bool(fence.in_sight(xy[a], xy[b]))

    def launch(self, home: int, aircraft: int) -> Launch:
        return self._launch(home, self.site.homes[home].pad_of(aircraft))

    def hardest_aircraft(self, home: int) -> range:
        """The highest flyer from each of a home's launch spots. What they can fly, all can."""
        drones = self.site.fleet.drones
        return range(drones, max(0, drones - 1 - len(self.site.homes[home].pads)), -1)

    def transit_s(self, home: int) -> np.ndarray:
        """To each point, with half of a flight's climbs and descents."""
        site, points = self.site, self.points
        launches = [self.launch(home, aircraft) for aircraft in self.hardest_aircraft(home)]
        seconds = np.max([launch.seconds(points.xy) for launch in launches], axis=0)
        band_m, name = site.transit_altitude_m(site.fleet.drones), site.homes[home].name
        added_s = []
        for area in (piece.area for piece in self.ground.pieces):
            rise_m = 2 * band_m - area.altitude_m
            both_s = vertical_s(rise_m, site.aircraft) + vertical_s(-rise_m, site.aircraft)
            added_s.append(both_s / 2 if area.allows_home(name) else np.inf)
        return seconds + np.array(added_s)[points.piece]

    def fly(self, route: Route, aircraft: int) -> tuple[list[Stop], Timing]:
        """Raises BlockedError if the route cannot be flown, whatever the battery."""
        site, home = self.site, route.home
        launch, pad = self.launch(home, aircraft), site.homes[home].pad_of(aircraft)
        band = self.heights.in_transit(site.transit_altitude_m(aircraft))
        launch_m = self.heights.ground_m(complex(*launch.xy))
        stops = list(self._transit(self._way_in(home, pad, route.visits[0][0]), band))
        for visit, following in pairwise([*route.visits, ()]):
            stops += self._survey(visit, site.homes[home].name)
            if following:
                way = self._hop(visit[-1], following[0])
            else:
                way = self._way_in(home, pad, visit[-1]).reversed()
            stops += self._transit(way, band)
        last_m = min(stops[-1].height_m, launch_m + site.mission.descend_to_m)
        stops = tidy([*stops, stops[-1]._replace(height_m=last_m)])
        if max(abs(stop.at - complex(*launch.xy)) for stop in stops) > self.airspace.range_m + 0.4:
            raise BlockedError("The way there goes out of range. Raise aircraft.max_range_m.")
        return stops, timing(stops, launch_m, site.aircraft)

    def _price(self, route: Route) -> RouteCost:
        try:
            flown = [self.fly(route, aircraft) for aircraft in self.hardest_aircraft(route.home)]
        except BlockedError:
            return RouteCost()
        return RouteCost(
            seconds=round(max(times.seconds for _, times in flown), 6),
            waypoints=max(len(stops) for stops, _ in flown),
            stops=max(times.turns for _, times in flown),
        )

    def _survey(self, visit: Visit, home: str) -> Iterator[Stop]:
        area = self.ground.pieces[self.points.piece[visit[0]]].area
        if not area.allows_home(home):
            raise BlockedError(f'Home "{home}" is not among the homes of area "{area.name}".')
        corridor = self.heights.surveying(area.altitude_m)
        for a, b, speed_mps in self.lanes.legs(visit):
            for at, height_m in self.heights.leg(a, b, corridor):
                yield Stop(at, height_m, speed_mps, True, area.spacing_m)
        end = complex(self.lanes.at[visit[-1]])
        end_m = self.heights.ground_m(end) + area.altitude_m
        yield Stop(end, end_m, self.airspace.inside_mps, photo=True)

    def _transit(self, way: Way, band: Corridor) -> Iterator[Stop]:
        spots = [complex(x, y) for x, y in way.xy.tolist()]
        for (a, b), speed_mps in zip(pairwise(spots), way.speed_mps, strict=True):
            for at, height_m in self.heights.leg(a, b, band):
                yield Stop(at, height_m, speed_mps)
        end_m = self.heights.ground_m(spots[-1]) + band.wanted_m
        yield Stop(spots[-1], end_m, self.airspace.inside_mps)

    def _new_launch(self, home: int, pad: int) -> Launch:
        return Launch(self.airspace, self.ground.frame.to_xy(self.site.homes[home].spot(pad)))

    def _new_way_in(self, home: int, pad: int, point: int) -> Way:
        """The quickest that the terrain allows; or else the quickest, which then says why not."""
        band = self.heights.in_transit(self.site.transit_altitude_m(self.site.fleet.drones))
        quickest = None
        for way in self._launch(home, pad).ways(self.points.xy[point]):
            quickest = quickest or way
            with suppress(BlockedError):
                list(self._transit(way, band))
                return way
        return _found(quickest)

    def _new_hop(self, a: int, b: int) -> Way:
        return _found(self.airspace.hop(self.points.xy[a], self.points.xy[b]))


def _found(way: Way | None) -> Way:
    if way is None:
        raise BlockedError("No legal way leads there. Change the no-fly zones or the boundary.")
    return way
