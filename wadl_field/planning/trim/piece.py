"""Trimming one piece: the spots that it must cover, and the visits that cover them."""

import math
from collections.abc import Sequence
from functools import partial

import numpy as np
import shapely

from solvers.stopping import StopCheck
from wadl_field.flight.photos import FieldOfView
from wadl_field.flight.survey_legs import Trim
from wadl_field.geo.flown import run_shape
from wadl_field.planning.instance import RoutingInstance
from wadl_field.planning.trim.check import PhotoSets, ViewCounter, ViewShortfall, gap_spots
from wadl_field.planning.trim.closer import joined_up, some_closer, with_ends_apart
from wadl_field.planning.trim.costs import TrimCosts
from wadl_field.planning.trim.search import CornerSearch, OpenVisit
from wadl_field.planning.trim.sight import ViewEstimator
from wadl_field.planning.trim.spots import ON_LEG_M, Coverage, edge_spots, new_spots

NEARLY = 0.15  # an estimate so far under a whole number of views will do
LEFT_SHORT = 0.0007  # the share of the ground at which a round of mending ends
CLOSER_SHARE = 0.006  # of the survey's time: the most that closer photos may cost in one round
END_PITCHES = 1.2  # the part of a long leg that may get closer photos by itself
MORE_VIEWS = 0.4  # asked in one round, since a spot may lack a photo by chance
MOST_VIEWS = 5  # that are kept at the edge where no `min_views` asks for any


class PieceTrimmer:
    """Straightens and mends the visits to one pass over a piece."""

    def __init__(self, instance: RoutingInstance, number: int) -> None:
        model, layout, site = instance.model, instance.layout, instance.model.site
        self.piece = piece = layout.geometry.passes[number]
        self.site, self.terrain, area = site, model.terrain, piece.area
        self.survey_legs = model.survey_legs
        self.flown = [
            run.xy @ (1, 1j)
            for run in layout.flown
            if run.is_of(piece)
            and shapely.dwithin(piece.shape, run_shape(run.xy), area.lane_pitch_m)
        ]
        self.wanted = layout.wanted[number] if layout.wanted else None
        points = layout.points
        fixed_xy = points.xy[(points.piece == number) & points.fixed & points.required]
        self.fixed = new_spots(fixed_xy @ (1, 1j), ON_LEG_M)
        self.estimator, self.counter, reach_m = None, None, area.coverage_radius_m
        if camera := site.camera:
            field = FieldOfView.of(camera, area.gimbal_deg)
            corner_m = site.aircraft.corner_m if site.aircraft.flies_curves else 0
            self.estimator = ViewEstimator(field, area.trigger_distance_m, corner_m)
            reach_m = max(reach_m, field.reach * area.altitude_m)
            if area.min_views:
                site_m2 = layout.geometry.hectares * 1e4
                self.counter = ViewCounter(piece, camera, model.terrain, site_m2, self.wanted)
        self.costs = TrimCosts(instance, number, self.estimator)
        self.lanes = self.costs.to_cells.conjugate()
        self.coverage = Coverage(self.fixed[:0], self.estimator, reach_m, self.lanes)
        shapely.prepare(piece.shape)
        self.search = CornerSearch(model.grounds[number], self.coverage, self.costs)

    def straighten(
        self, visits: Sequence[OpenVisit], runs: Sequence[np.ndarray], stop: StopCheck
    ) -> None:
        """Slide lane ends and straighten edges. `runs` are those of all visits to the piece."""
        self._watch(runs)
        self.search.straighten(visits, set(self.fixed["at"].tolist()), stop)

    def gaps(self, runs: Sequence[np.ndarray]) -> np.ndarray:
        """The spots that are too far from every leg, with any fixed point that is on none."""
        nodes = Coverage(self.fixed, None, 2 * ON_LEG_M, self.lanes)
        nodes.count([*runs, *self.flown])
        gaps = gap_spots(self.piece, runs, self.flown, self.site.survey.fill_gaps, self.wanted)
        return np.concatenate([self.fixed[nodes.spots["legs"] == 0], gaps])

    def views(self, photos: PhotoSets, runs: Sequence[np.ndarray], draw: int) -> ViewShortfall:
        """How the piece stands against `min_views`. Ground flown before a recall is as it is."""
        if self.counter is None:
            return ViewShortfall(np.empty(0, dtype=complex), np.empty(0), 0.0, 1.0)
        count = self.counter.count(photos, draw)
        if not self.flown:
            return count
        spots = shapely.points(count.short.real, count.short.imag)
        flown_m, planned_m = (
            shapely.distance(_shape_of(some), spots) for some in (self.flown, runs)
        )
        ours = planned_m < flown_m + 1
        share = ours.sum() / self.counter.samples
        return ViewShortfall(count.short[ours], count.missing[ours], share, 1, count.has_unseen)

    def mend(
        self,
        visits: Sequence[OpenVisit],
        runs: Sequence[np.ndarray],
        gaps: np.ndarray,
        count: ViewShortfall | None,
        photos: PhotoSets,
        boldly: bool,
    ) -> None:
        """Change visits so that they close some gaps, and give the views that are missing."""
        self._watch(runs)
        coverage = self.coverage
        coverage.spots["sampled"] = False
        coverage.add(self._with_heights(gaps))
        if count and self.counter:
            short = self._with_heights(new_spots(count.short))
            short["area_m2"] = self.piece.shape.area / self.counter.samples
            short["sampled"] = True
            coverage.add(short)
        coverage.count([*runs, *self.flown])
        if count and self.counter:
            self._ask_for_more(self.counter, photos)
        self.search.mend(visits, boldly, LEFT_SHORT * self.piece.shape.area)
        self.costs.urgency *= 3

    def closer(self, count: ViewShortfall, at_any_cost: bool, trims: list[Trim]) -> list[Trim]:
        """Visits with closer photos where those give the views that are missing."""
        assert self.estimator
        short = self._with_heights(new_spots(count.short))
        short["need"] = count.missing
        pitch_m = self.piece.area.lane_pitch_m
        most_s = (
            math.inf
            if at_any_cost
            else CLOSER_SHARE * self.piece.shape.area / pitch_m**2 * self.costs.step_s
        )
        speed_mps = partial(self.survey_legs.mps_for_closer, self.piece.area.trigger_distance_m)
        if self.estimator.corner_m:  # a waypoint on a straight then costs no time
            end_m = max(END_PITCHES * pitch_m, 2.2 * self.estimator.corner_m)
            trims = [with_ends_apart(trim, end_m) for trim in trims]
        allowed = LEFT_SHORT / count.share
        return list(
            map(joined_up, some_closer(trims, self.estimator, short, allowed, speed_mps, most_s))
        )

    def _ask_for_more(self, counter: ViewCounter, photos: PhotoSets) -> None:
        """Have spots ask for all their views, and for more where the estimate was too hopeful."""
        spots, least = self.coverage.spots, self._lacking(self.coverage.spots) - NEARLY
        asking = np.flatnonzero(spots["area_m2"])
        if not self.terrain:  # over which the estimate is too gloomy to act on alone
            spots["need"][asking] = spots["need"][asking].clip(least[asking])
        missing = counter.missing(photos, spots["at"][asking])[0].max(axis=0)
        short, missing = asking[missing > 0], missing[missing > 0]
        most = spots["need"][short].clip(least[short]) + MORE_VIEWS
        spots["need"][short] = np.minimum(spots["views"][short] + missing - NEARLY, most)

    def _watch(self, runs: Sequence[np.ndarray]) -> None:
        """Lay out the spots along the edge, each to keep what the rule asks or else what it has."""
        if len(self.coverage.spots):
            return
        edge = self._with_heights(edge_spots(self.piece.shape, self.piece.area.lane_pitch_m))
        if self.wanted:
            edge = edge[shapely.contains_xy(self.wanted.shape, edge["at"].real, edge["at"].imag)]
        self.coverage.add(np.concatenate([edge, self.fixed]))
        nearest_m = self.coverage.count([*runs, *self.flown])[: len(edge)]
        edge = self.coverage.spots[: len(edge)]
        edge["radius_m"] = np.maximum(edge["radius_m"], nearest_m + 0.01)
        edge["radius_m"][edge["radius_m"] > self.piece.area.coverage_radius_m + 1] = np.inf
        edge["need"] = np.minimum(self._lacking(edge) - NEARLY, edge["views"] - 0.01).clip(0)
        edge["need"] *= edge["area_m2"] > 0
        self.coverage.count([*runs, *self.flown])

    def _lacking(self, spots: np.ndarray) -> np.ndarray:
        """The views that flights must give each of some spots, beyond those of real photos."""
        taken = self.wanted.views_at(spots["at"]) if self.wanted else np.zeros(len(spots))
        return (self._least_views() - taken).clip(0)

    def _least_views(self) -> int:
        """The area's `min_views`, or else a third of the views that its spacings give."""
        area, camera = self.piece.area, self.site.camera
        if area.min_views or camera is None:
            return area.min_views or 0
        photo_m2 = camera.footprint_m(area.altitude_m) * camera.footprint_across_m(area.altitude_m)
        nominal = photo_m2 / (area.lane_pitch_m * area.trigger_distance_m)
        return min(max(math.floor(nominal / 3), 1), MOST_VIEWS)

    def _with_heights(self, spots: np.ndarray) -> np.ndarray:
        """Spots with the camera's height above each: over terrain, as low as is likely."""
        area = self.piece.area
        spots["below_m"] = area.altitude_m
        if self.terrain and len(spots):
            around = spots["at"] + 0.8 * area.lane_pitch_m * np.array([0, 1, 1j, -1, -1j])[:, None]
            xy = np.column_stack([around.real.ravel(), around.imag.ravel()])
            ground_m = self.terrain.heights_m(xy).reshape(around.shape)
            rise_m = np.nan_to_num(ground_m[0] - ground_m).max(axis=0)
            lost_m = rise_m + self.site.survey.terrain_tolerance_m / 2
            spots["below_m"] -= lost_m.clip(max=area.altitude_m / 2)
        return spots


def _shape_of(runs: Sequence[np.ndarray]) -> shapely.Geometry:
    return shapely.GeometryCollection([run_shape(np.column_stack([r.real, r.imag])) for r in runs])
