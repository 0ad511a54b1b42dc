"""A quick estimate of what it costs to fly each part of the ground from each spot."""

import math
from collections.abc import Callable
from functools import lru_cache
from typing import NamedTuple

import numpy as np
import shapely

from wadl_field.flight.estimates import overhead_s, turn_costs
from wadl_field.flight.heights import HeightPlanner
from wadl_field.flight.timing import up_and_down_s
from wadl_field.flight.transit import Airspace, LaunchSpot
from wadl_field.geo.terrain_following import LIFT_M
from wadl_field.geo.viewshed import seen_from
from wadl_field.planning.homes.candidates import Candidates, first_in_squares
from wadl_field.planning.layout import Layout

PATCHES = 400
PATCHES_IN_SIGHT = 120  # each takes two rays from every spot
TURNS_PER_POINT = 0.3  # about what linked tiles have
LEAST_USEFUL_SHARE = 0.05  # of a battery, left for photos at the very end of its reach


class Service(NamedTuple):
    """How some spots (rows) could serve some photo points (columns)."""

    range_m: np.ndarray
    lone_s: np.ndarray  # a flight for that one photo; infinite out of range, or with no legal way
    is_seen: np.ndarray


class TransitEstimate:
    """Prices the ground from any candidate, by transit time and the flights that it adds.

    The photo points are lumped into patches, each with one point that stands for it.
    """

    def __init__(self, layout: Layout, candidates: Candidates, check: Callable[[], None]) -> None:
        """`check` is called often, and may raise to end the work."""
        self.candidates, self.check = candidates, check
        self.site = site = candidates.geometry.site
        self.battery_s = site.aircraft.flight_min * 60
        self.needs_sight = bool(site.aircraft.line_of_sight and candidates.terrain)
        self.airspace = Airspace(candidates.geometry)
        points, areas = layout.points, [piece.area for piece in layout.geometry.passes]
        self.xy, piece = points.xy[points.required], points.piece[points.required]
        heights = HeightPlanner(site.survey, candidates.terrain)
        highest_m = [heights.surveying(area.altitude_m).high_m - LIFT_M for area in areas]
        self.highest_m = np.array(highest_m)[piece]  # that the survey may rise to, to be seen
        band_m, aircraft = site.transit_altitude_m(site.fleet.drones), site.aircraft
        vertical_s = [up_and_down_s(2 * band_m - area.altitude_m, aircraft) for area in areas]
        self.fixed_s = np.array(vertical_s)[piece] + overhead_s(aircraft)
        pitch_m = np.array([area.lane_pitch_m for area in areas])[piece]
        survey_s = pitch_m / self._speeds_mps(layout)
        survey_s += TURNS_PER_POINT * turn_costs(aircraft, float(np.median(pitch_m))).unit_s
        self.patches, self.work_s = self._lump(survey_s)
        # A flight joins its ground at the near edge, about so far before the middle of it.
        share = min(self.battery_s / survey_s.sum(), 1)
        self.head_start_s = math.sqrt(share * (pitch_m**2).sum()) / aircraft.transit_mps
        self._launch = lru_cache(None)(lambda spot: LaunchSpot(self.airspace, candidates.xy[spot]))
        self._row = lru_cache(None)(self._new_row)

    def _speeds_mps(self, layout: Layout) -> np.ndarray:
        speeds_mps = np.full(len(self.xy), self.site.aircraft.survey_mps)
        for zone, shape in layout.geometry.slow_zones:
            slowed = shapely.contains_xy(shape, *self.xy.T)
            speeds_mps[slowed] = np.minimum(speeds_mps[slowed], zone.speed_mps)
        return speeds_mps

    def _lump(self, survey_s: np.ndarray) -> tuple[tuple[int, ...], np.ndarray]:
        """The point that stands for each patch and the patch's work, then the outermost points."""
        _, patch = first_in_squares(self.xy, PATCHES_IN_SIGHT if self.needs_sight else PATCHES)
        middles = np.column_stack([np.bincount(patch, v) / np.bincount(patch) for v in self.xy.T])
        order = np.lexsort((np.hypot(*(self.xy - middles[patch]).T).round(3), patch))
        central = order[np.unique(patch[order], return_index=True)[1]]
        turns = np.arange(32) * math.tau / 32
        outer = np.unique((self.xy @ [np.cos(turns), np.sin(turns)]).round(3).argmax(axis=0))
        work_s = np.append(np.bincount(patch, survey_s), np.zeros(len(outer)))
        return (*central.tolist(), *outer.tolist()), work_s

    def service(self, spots: np.ndarray, *batches: tuple[int, ...]) -> Service:
        """How some candidates could serve the patches, and then some batches of further points."""
        rows = [[self._row(spot, some) for some in (self.patches, *batches)] for spot in spots]
        return Service(*(np.block([[part[k] for part in row] for row in rows]) for k in range(3)))

    def can_serve(self, service: Service) -> np.ndarray:
        return (service.lone_s < self.battery_s) & service.is_seen

    def missed(self, spots: np.ndarray) -> np.ndarray:
        """Of all the photo points, those that none of some candidates can serve."""
        left = np.arange(len(self.xy))
        for spot in spots:
            if len(left):
                left = left[~self.can_serve(self._new_row(spot, left))]
        return left

    def cost_per_second(self, service: Service) -> np.ndarray:
        """The seconds of flying and swapping that each second of photos takes there.

        The longer the transit, the less of each battery is left, and so the more flights it takes.
        """
        lone_s = np.minimum(service.lone_s, self.battery_s)
        fixed_s = float(self.fixed_s.min())
        transit_s = np.hypot(lone_s - fixed_s, self.head_start_s) - self.head_start_s
        useful_s = np.maximum(
            self.battery_s - fixed_s - transit_s, LEAST_USEFUL_SHARE * self.battery_s
        )
        return (self.battery_s + self.site.fleet.swap_min * 60) / useful_s

    def _new_row(self, spot: int, some: tuple[int, ...] | np.ndarray) -> Service:
        self.check()
        launch, points = self._launch(spot), np.asarray(some)
        xy = self.xy[points]
        out_s = launch.seconds(xy)
        back_s = launch.seconds(xy, homeward=True) if self.airspace.air.velocity else out_s
        lone_s = (out_s + back_s + self.fixed_s[points]).round(3)
        is_seen, near = np.ones(len(xy), dtype=bool), lone_s < self.battery_s
        if self.needs_sight and near.any() and (terrain := self.candidates.terrain):
            is_seen[near] = seen_from(terrain, launch.xy, xy[near], self.highest_m[points[near]])
        return Service(np.hypot(*(xy - launch.xy).T), lone_s, is_seen)
