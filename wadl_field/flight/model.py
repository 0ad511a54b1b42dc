"""The flight model: the one place that knows how a route is flown, and so what it costs."""

import math
from collections.abc import Iterable, Iterator
from contextlib import suppress
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from solvers.problem import SHORTEST_LEG_M, Route, RouteCost, Visit
from wadl_field.flight.curves import CornerRounder
from wadl_field.flight.estimates import disorder_s, overhead_s, turn_costs
from wadl_field.flight.heights import HeightCorridor, HeightPlanner, UnflyableError
from wadl_field.flight.sight import Lookout
from wadl_field.flight.survey_legs import SurveyLeg, SurveyLegs, Trim
from wadl_field.flight.timing import Timing, time_flight, up_and_down_s
from wadl_field.flight.transit import Airspace, LaunchSpot, TransitPath
from wadl_field.flight.waypoints import LocalWaypoint, within_leg_limits
from wadl_field.geo.geometry import SiteGeometry
from wadl_field.geo.grid import SurveyPoints
from wadl_field.geo.terrain import Terrain
from wadl_field.geo.viewshed import Viewshed, viewshed_at
from wadl_field.geo.visibility import VisibilityGraph
from wadl_field.site.model import Area

PRICES_KEPT = 4096
NUDGE_M = 0.4  # `within_leg_limits` may move a waypoint nearly so far


class FlownRoute(NamedTuple):
    """A route as one aircraft flies it."""

    waypoints: list[LocalWaypoint]
    times: Timing
    battery_s: float  # its time, and the extra drain of a wind


class FlightModel:
    """Turns a route over grid points into timed waypoints, and prices routes for the solvers.

    Implements `solvers.problem.CostEvaluator`. Aircraft count from 1, homes from 0.
    """

    def __init__(
        self, geometry: SiteGeometry, points: SurveyPoints, terrain: Terrain | None
    ) -> None:
        self.site = site = geometry.site
        self.geometry, self.points, self.terrain = geometry, points, terrain
        self.airspace = Airspace(geometry)
        self.heights = HeightPlanner(site.survey, terrain)
        self.survey_legs = SurveyLegs(geometry, points.xy)
        self.air = self.airspace.air
        pitches_m = np.array([piece.area.lane_pitch_m for piece in geometry.passes])
        self.turns = turn_costs(site.aircraft, float(np.median(pitches_m[points.piece])))
        self.grounds = [VisibilityGraph(piece.shape) for piece in geometry.passes]
        self.keeps_sight = site.aircraft.line_of_sight and terrain is not None
        self.trims: dict[Visit, Trim] = {}
        # Each cache belongs to this model, and goes with it.
        self.price = lru_cache(PRICES_KEPT)(self._price)
        self._launch = lru_cache(None)(self._new_launch)
        self._viewshed = lru_cache(None)(self._new_viewshed)
        self._lookout = lru_cache(None)(self._new_lookout)
        self._corners = lru_cache(None)(self._new_corners)
        self._sighted_s = lru_cache(None)(self._new_sighted_s)
        self._path_in = lru_cache(None)(self._new_path_in)
        self._hop = lru_cache(None)(self._new_hop)

    def in_sight(self, a: int, b: int) -> bool:
        """Whether a straight survey leg may join two points of one piece."""
        xy, piece = self.points.xy, self.grounds[self.points.piece[a]]
        return math.dist(xy[a], xy[b]) >= SHORTEST_LEG_M and bool(piece.in_sight(xy[a], xy[b]))

    def set_trim(self, visit: Visit, trim: Trim | None) -> None:
        """From now on, fly a visit as it is trimmed, or else over its own points again."""
        self.trims.pop(visit[::-1], None)
        self.trims.pop(visit, None)
        if trim:
            self.trims[visit[::-1]] = trim.reversed()
            self.trims[visit] = trim
        self.price.cache_clear()

    def set_trims(self, trims: dict[Visit, Trim]) -> None:
        """Put these in place of all the trims."""
        self.trims = trims
        self.price.cache_clear()

    def launch(self, home: int, aircraft: int) -> LaunchSpot:
        """The spot from which an aircraft takes off at a home: the home itself, or a pad."""
        return self._launch(home, self.site.homes[home].pad_of(aircraft))

    def viewshed(self, home: int, aircraft: int) -> Viewshed:
        """What an aircraft's pilot can see from its launch spot at a home. It needs terrain."""
        return self._viewshed(home, self.site.homes[home].pad_of(aircraft))

    def limiting_aircraft(self, home: int) -> list[int]:
        """The highest flyer from each of a home's launch spots. What they can fly, all can.

        To keep in sight the lowest count too, since they may have to climb where others need not.
        """
        everyone, spots = range(self.site.fleet.drones, 0, -1), 1 + len(self.site.homes[home].pads)
        lowest = everyone[spots:][-spots:] if self.keeps_sight else ()
        return [*everyone[:spots], *lowest]

    def transit_s(self, home: int, homeward: bool = False) -> np.ndarray:
        """Estimated seconds from a home to each point, or back; infinite where it may not go.

        They include half of all that a flight spends on the ground, climbing and descending.
        """
        if self.keeps_sight:
            return self._sighted_s(home, homeward)
        return self.legal_transit_s(home, homeward)

    def legal_transit_s(self, home: int, homeward: bool = False) -> np.ndarray:
        """The same as `transit_s`, whatever the pilot can see."""
        launches = [self._launch(home, pad) for pad in self._pads(home)]
        return self._whole_s(home, [each.seconds(self.points.xy, homeward) for each in launches])

    def _new_sighted_s(self, home: int, homeward: bool) -> np.ndarray:
        # Half of the room above the altitude is for the points, and half for the legs between.
        corridors = [self.heights.surveying(p.area.altitude_m) for p in self.geometry.passes]
        altitudes_m = np.array([(each.wanted_m + each.high_m) / 2 for each in corridors])
        xy, above_m = self.points.xy, altitudes_m[self.points.piece]
        lookouts = filter(None, (self._lookout(home, pad) for pad in self._pads(home)))
        return self._whole_s(home, [each.seconds(xy, above_m, homeward) for each in lookouts])

    def _pads(self, home: int) -> list[int]:
        """The launch spots of a home that are in use."""
        return sorted(set(map(self.site.homes[home].pad_of, self.limiting_aircraft(home))))

    def _whole_s(self, home: int, level_s: list[np.ndarray]) -> np.ndarray:
        """A home's transit times, from the level part of those from each of its launch spots."""
        site = self.site
        band_m, name = site.transit_altitude_m(site.fleet.drones), site.homes[home].name
        added_s = []
        for area in (piece.area for piece in self.geometry.passes):
            both_s = up_and_down_s(2 * band_m - area.altitude_m, site.aircraft)
            both_s += overhead_s(site.aircraft)
            added_s.append(both_s / 2 if area.allows_home(name) else np.inf)
        return np.max(level_s, axis=0) + np.array(added_s)[self.points.piece]

    def fly(self, route: Route, aircraft: int) -> FlownRoute:
        """A route as one aircraft flies it: in a wind, whichever way round takes less battery.

        A tilted camera sees other ground the other way round, so its route keeps its direction.
        Raises UnflyableError if the route cannot be flown, whatever the battery.
        """
        forward = self._fly_forward(route, aircraft)
        if self.air.velocity and not any(self._area(visit).is_tilted for visit in route.visits):
            backward = Route(route.home, tuple(visit[::-1] for visit in reversed(route.visits)))
            with suppress(UnflyableError):
                return min(forward, self._fly_forward(backward, aircraft), key=self._demand)
        return forward

    def _demand(self, flown: FlownRoute) -> tuple[bool, float]:
        """What to compare the two ways round by: first that the controller takes the mission."""
        return len(flown.waypoints) > self.site.aircraft.max_waypoints, round(flown.battery_s, 3)

    def _fly_forward(self, route: Route, aircraft: int) -> FlownRoute:
        site, home = self.site, route.home
        launch, pad = self.launch(home, aircraft), site.homes[home].pad_of(aircraft)
        band = self.heights.in_transit(site.transit_altitude_m(aircraft))
        launch_m = self.heights.ground_m(complex(*launch.xy))
        lookout = self._lookout(home, pad)
        heights = lookout.heights if lookout else self.heights
        path = self._path_in(home, pad, self._end(route.visits[0], 0), False)
        waypoints = list(self._transit(path, band, heights))
        for visit, following in pairwise([*route.visits, ()]):
            waypoints += self._survey(visit, site.homes[home].name, heights)
            if following:
                path = self._hop(self._end(visit, -1), self._end(following, 0), lookout)
            else:
                last = self._end(visit, -1)
                path = self._path_in(home, pad, last, bool(self.air.velocity)).reversed()
            waypoints += self._transit(path, band, heights)
        last_m = min(waypoints[-1].height_m, launch_m + site.mission.descend_to_m)
        waypoints = within_leg_limits([*waypoints, waypoints[-1]._replace(height_m=last_m)])
        if (
            max(abs(point.at - complex(*launch.xy)) for point in waypoints)
            > self.airspace.range_m + NUDGE_M
        ):
            raise UnflyableError("The way there goes out of range. Raise aircraft.max_range_m.")
        waypoints = self.air.slowed(waypoints)
        if site.aircraft.flies_curves:
            waypoints = self._corners(heights).rounded(waypoints, band)
        times = time_flight(waypoints, launch_m, site.aircraft)
        return FlownRoute(waypoints, times, times.seconds + self.air.drain_s(waypoints))

    def _price(self, route: Route) -> RouteCost:
        """The exact cost of a route, for the aircraft that finds it hardest."""
        if self.keeps_sight and np.isinf(self.transit_s(route.home)[route.points]).any():
            return RouteCost()  # even if it could just be flown: the solvers go by those times
        if not self.site.fleet.is_staffed(self.site.homes[route.home].name):
            return RouteCost()
        try:
            flown = [self.fly(route, aircraft) for aircraft in self.limiting_aircraft(route.home)]
        except UnflyableError:
            return RouteCost()
        waypoints, times, battery_s = max(flown, key=lambda each: each.battery_s)
        order_s = self.turns.order_s
        return RouteCost(
            seconds=round(battery_s, 6),
            waypoints=max(len(each.waypoints) for each in flown),
            stops=max(each.times.stops for each in flown),
            drain_s=round(battery_s - times.seconds, 6),
            order_s=round(disorder_s(waypoints, order_s), 6) if order_s else 0.0,
        )

    def _area(self, visit: Visit) -> Area:
        return self.geometry.passes[self.points.piece[visit[0]]].area

    def _end(self, visit: Visit, end: int) -> complex:
        """Where a visit begins (0) or ends (-1)."""
        trim = self.trims.get(visit)
        return trim.corners[end] if trim else complex(self.survey_legs.at[visit[end]])

    def legs_of(self, visit: Visit) -> tuple[list[SurveyLeg], list[float]]:
        """The survey legs of a visit, and the trigger distance of each."""
        area, surveyor = self._area(visit), self.survey_legs
        curved = self.site.aircraft.flies_curves
        if trim := self.trims.get(visit):
            legs, triggers_m = surveyor.trimmed_legs(trim, area)
        else:
            legs, ground = surveyor.legs(visit), self.grounds[self.points.piece[visit[0]]]
            if curved and not legs:
                legs = surveyor.out_and_back(visit[0], ground)
            triggers_m = [area.trigger_distance_m] * len(legs)
        if not curved:
            return legs, triggers_m
        legs, most_m = surveyor.triggered(legs, max(triggers_m))
        return legs, [min(trigger_m, most_m) for trigger_m in triggers_m]

    def _survey(self, visit: Visit, home: str, heights: HeightPlanner) -> Iterator[LocalWaypoint]:
        area, piece = self._area(visit), int(self.points.piece[visit[0]])
        if not area.allows_home(home):
            raise UnflyableError(f'Home "{home}" is not among the homes of area "{area.name}".')
        corridor = heights.surveying(area.altitude_m)
        legs, triggers_m = self.legs_of(visit)
        end = legs[-1][1] if legs else self._end(visit, -1)
        for (a, b, speed_mps), trigger_distance_m in zip(legs, triggers_m, strict=True):
            for at, height_m in heights.leg(a, b, corridor):
                yield LocalWaypoint(
                    at,
                    height_m,
                    speed_mps,
                    True,
                    trigger_distance_m,
                    piece,
                    gimbal_deg=area.gimbal_deg,
                )
        end_m = heights.height_m(end, corridor)
        yield LocalWaypoint(end, end_m, self.airspace.inside_mps, True, gimbal_deg=area.gimbal_deg)

    def _transit(
        self, path: TransitPath, band: HeightCorridor, heights: HeightPlanner
    ) -> Iterator[LocalWaypoint]:
        spots = [complex(x, y) for x, y in path.xy.tolist()]
        for (a, b), speed_mps in zip(pairwise(spots), path.speed_mps, strict=True):
            for at, height_m in heights.leg(a, b, band):
                yield LocalWaypoint(at, height_m, speed_mps)
        end_m = heights.height_m(spots[-1], band)
        yield LocalWaypoint(spots[-1], end_m, self.airspace.inside_mps)

    def _new_launch(self, home: int, pad: int) -> LaunchSpot:
        return LaunchSpot(self.airspace, self.geometry.frame.to_xy(self.site.homes[home].spot(pad)))

    def _new_viewshed(self, home: int, pad: int) -> Viewshed:
        assert self.terrain
        return viewshed_at(self.terrain, *self._launch(home, pad).xy.tolist())

    def _new_lookout(self, home: int, pad: int) -> Lookout | None:
        if not self.keeps_sight:
            return None
        return Lookout(self.geometry, self._launch(home, pad), self._viewshed(home, pad))

    def _new_corners(self, heights: HeightPlanner) -> CornerRounder:
        return CornerRounder(self.geometry, self.airspace, self.grounds, heights)

    def _new_path_in(self, home: int, pad: int, at: complex, homeward: bool) -> TransitPath:
        """The transit from a launch spot to a survey point, chosen for the way out or back."""
        if lookout := self._lookout(home, pad):
            return self._first_flyable(lookout.paths(_xy(at), homeward), lookout.heights)
        return self._first_flyable(self._launch(home, pad).paths(_xy(at), homeward), self.heights)

    def _new_hop(self, a: complex, b: complex, lookout: Lookout | None) -> TransitPath:
        """The transit between two visits, from one survey point to another."""
        if lookout:
            return self._first_flyable(lookout.hops(_xy(a), _xy(b)), lookout.heights)
        return _found(self.airspace.hop(_xy(a), _xy(b)))

    def _first_flyable(self, paths: Iterable[TransitPath], heights: HeightPlanner) -> TransitPath:
        """The first transit that the terrain allows; or else the first, which then says why not."""
        band = heights.in_transit(self.site.transit_altitude_m(self.site.fleet.drones))
        first = None
        for path in paths:
            first = first or path
            with suppress(UnflyableError):
                list(self._transit(path, band, heights))
                return path
        return _found(first)


def _xy(at: complex) -> np.ndarray:
    return np.array([at.real, at.imag])


def _found(path: TransitPath | None) -> TransitPath:
    if path is None:
        raise UnflyableError("No legal way leads there. Change the no-fly zones or the boundary.")
    return path
