"""Coverage after a review: the real photos on record, with the flights that are still to fly."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterator

import numpy as np
import shapely

from wadl_field.planning.plan import Plan
from wadl_field.planning.verify.footprints import Footprints
from wadl_field.planning.verify.photo_legs import PhotoLegs
from wadl_field.planning.verify.sampling import even_spots
from wadl_field.planning.verify.site_limits import (
    FLOWN_REACH_PITCHES,
    LANE_REACH_PITCHES,
    RIM_PITCHES,
    SLACK_M,
    SiteLimits,
)
from wadl_field.planning.verify.track import FlightArrays
from wadl_field.site.model import Area
from wadl_field.site.settings import STRAIGHT_DOWN_DEG

SPOTS_A_CELL = 9  # of the grid
FEWEST_SPOTS, MOST_SPOTS = 400, 200_000  # of one piece
SHORT_OF_VIEWS, SHORT_OF_LEGS = 0.002, 0.0005  # the shares of the ground that may fall short
# How far a photo may be taken to reach beyond its footprint: for GPS, or for angles from high up,
# and for the cells that a review counts in.
GPS_DOUBT_M, DOUBT_HEIGHTS, DOUBT_PITCHES = 3.0, 0.05, 0.15
SEAM_PITCHES = 2.5  # so near real photos, the review's cells decided what new legs must cover
SPECK_SHARE, SPECK_SHARE_OF_SMALL = 0.03, 0.25  # of a piece: the most that may be left unflown

ViewsOfFlights = Callable[[np.ndarray], np.ndarray]


class PhotosOnRecord:
    """The real photos that a plan has taken in, which lie at `xy`."""

    def __init__(self, plan: Plan, xy: np.ndarray, limits: SiteLimits) -> None:
        assert plan.reviewed
        self.photos, self.xy, self.terrain = plan.reviewed.photos, xy, limits.terrain
        self.under_m = np.full(len(xy), np.nan)  # the ground's height, where that is known
        if self.terrain and len(xy):
            is_near = shapely.intersects_xy(shapely.box(*limits.geometry.extent()), *xy.T)
            self.under_m = np.where(is_near, self.terrain.heights_m(xy), np.nan)
        camera = plan.site.camera
        usual_m = camera.view_m if camera else None
        self.alike: dict[tuple[tuple[float, float], bool], list[int]] = defaultdict(list)
        for k, photo in enumerate(self.photos):
            if picture_m := photo.view_m or usual_m:
                self.alike[picture_m, math.isnan(self.under_m[k])].append(k)

    def views(self, xy: np.ndarray, area: Area) -> np.ndarray:
        """How many photos of a known camera hold each spot. Infinite: its height is unknown."""
        level_m, views = np.zeros((2, len(xy)))
        ground_m = self.terrain.heights_m(xy) if self.terrain else level_m
        for (picture_m, is_level), some in self.alike.items():
            photos = [self.photos[k] for k in some]
            heights_m = np.array([photo.height_m for photo in photos])
            doubt_m = max(GPS_DOUBT_M, DOUBT_HEIGHTS * heights_m.max())
            views += Footprints(
                picture_m,
                np.column_stack([self.xy[some], heights_m + np.nan_to_num(self.under_m[some])]),
                np.radians([photo.heading_deg for photo in photos]),
                np.radians([photo.pitch_deg - STRAIGHT_DOWN_DEG for photo in photos]),
                doubt_m + DOUBT_PITCHES * area.lane_pitch_m,
            ).views(np.column_stack([xy, level_m if is_level else ground_m]))
        return np.where(np.isnan(ground_m), np.inf, views)


def reviewed_faults(
    plan: Plan, tracks: list[FlightArrays], limits: SiteLimits, planned: ViewsOfFlights | None
) -> Iterator[str]:
    """Faults for ground that neither the photos nor the flights cover, and that is no listed speck.

    `planned` counts the views that the flights give some spots, if any area asks for views.
    """
    assert plan.reviewed
    if plan.site.survey.terrain and not limits.terrain:
        return  # where a real photo falls on a hill, only the elevation file can tell
    legs = PhotoLegs(plan, tracks, limits)
    taken = PhotosOnRecord(plan, legs.real_xy, limits)
    outlines = [shapely.make_valid(limits.frame.polygon(speck)) for speck in plan.reviewed.specks]
    specks = shapely.union_all(outlines)
    short_m2, allowed_m2, worst = 0.0, 0.0, (0.0, "")
    for index, piece in enumerate(limits.geometry.pieces):
        area, size_m2 = piece.area, piece.shape.area
        most_m2 = min(SPECK_SHARE * size_m2 + area.lane_pitch_m**2, SPECK_SHARE_OF_SMALL * size_m2)
        most_m2 += SHORT_OF_VIEWS * limits.geometry.hectares * 1e4
        if (left_m2 := (specks & piece.shape).area) > most_m2:
            yield f'Area "{area.name}" has {left_m2:,.0f} m² listed as specks, which is too much.'
        wanted = round(SPOTS_A_CELL * size_m2 / area.lane_pitch_m**2)
        xy = even_spots(piece.shape, spots := min(max(wanted, FEWEST_SPOTS), MOST_SPOTS))
        xy = xy[~shapely.dwithin(specks, shapely.points(xy), DOUBT_PITCHES * area.lane_pitch_m)]
        xy = xy[
            legs.distance_to_flown_m(xy) > FLOWN_REACH_PITCHES * area.lane_pitch_m + GPS_DOUBT_M
        ]
        if not len(xy):
            continue
        views = taken.views(xy, area)
        is_short = (views == 0) & (legs.distance_to_real_m(xy) > _reach_m(area))
        is_short[is_short] = _beyond_legs(xy[is_short], index, legs, limits)
        counts_views = planned is not None and bool(area.min_views)
        if planned and area.min_views and len(few := np.flatnonzero(views < area.min_views)):
            is_short[few] |= views[few] + planned(xy[few]) < area.min_views
        allowed_m2 += (SHORT_OF_VIEWS if counts_views else SHORT_OF_LEGS) * size_m2
        short_m2 += (own_m2 := is_short.sum() / spots * size_m2)
        if own_m2 > worst[0]:
            worst = own_m2, f'{limits.frame.describe(xy[is_short][0])} in area "{area.name}"'
    if short_m2 > allowed_m2:
        yield (
            f"The photos on record and the flights together leave {short_m2:,.0f} m² of the ground "
            f"uncovered, as at {worst[1]}."
        )


def _reach_m(area: Area) -> float:
    """How far from a photo a spot may lie, and still be within one spacing of the photo's lane."""
    reach_m = math.hypot(area.coverage_radius_m, area.trigger_distance_m / 2)
    return reach_m + GPS_DOUBT_M + DOUBT_PITCHES * area.lane_pitch_m


def _beyond_legs(xy: np.ndarray, piece: int, legs: PhotoLegs, limits: SiteLimits) -> np.ndarray:
    """Which spots of a piece are farther from every survey leg than the coverage rule allows."""
    area = limits.area_of(piece)
    rim_m = area.coverage_radius_m if limits.site.survey.fill_gaps else math.inf
    is_inner = shapely.contains_xy(limits.core(piece, RIM_PITCHES), *xy.T)
    reach_m = np.where(is_inner, LANE_REACH_PITCHES * area.lane_pitch_m, rim_m)
    is_seam = legs.distance_to_real_m(xy) < SEAM_PITCHES * area.lane_pitch_m
    doubt_m = SLACK_M + is_seam * DOUBT_PITCHES * area.lane_pitch_m
    return legs.distance_m(xy) > reach_m + doubt_m
