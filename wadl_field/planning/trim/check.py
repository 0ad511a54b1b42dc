"""The coverage rule, worked out exactly for one piece: ground far from legs, or in few photos."""

from collections.abc import Sequence
from itertools import compress
from typing import NamedTuple

import numpy as np
import shapely

from wadl_field.flight.photos import Photo, count_views
from wadl_field.geo.flown import SEEN_SLACK_M, WantedGround, single_legs
from wadl_field.geo.gaps import HALF_DIAGONAL, INNER_PITCHES, SPECK_M2
from wadl_field.geo.geometry import Piece
from wadl_field.geo.terrain import Terrain
from wadl_field.planning.trim.spots import new_spots
from wadl_field.site.frame import polygons
from wadl_field.site.settings import Camera

SLACK_M = 0.25  # well within the verifier's
NEAR_FLOWN_PITCHES = 1.25  # lanes flown on another grid leave a seam so wide
MENDED = 0.97  # the share of a radius within which a gap is then brought
SAMPLES = 30_000  # of a whole site
SAMPLES_A_SQUARE = 400  # at most, in a square of one lane pitch
LEAST_SAMPLES = 2_000  # of one piece
PLASTIC = 1.324717957244746  # its powers spread spots evenly, and in no rows that lanes could share
UNSEEN_SHARE = 0.001
INNER_SHARE = 0.18  # with less ground away from the edge, the overlap there is not judged
NOMINAL_SHARE = 0.967  # of the views that the overlaps stand for; the rule asks for 0.96

PhotoSets = Sequence[Sequence[Photo]]  # the same flights' photos, in each way that they may fall


def gap_spots(
    piece: Piece,
    runs: Sequence[np.ndarray],
    flown: Sequence[np.ndarray],
    to_the_edge: bool,
    wanted: WantedGround | None,
) -> np.ndarray:
    """Spots in the ground that is too far from every run of legs, planned or flown."""
    pitch_m, radius_m = piece.area.lane_pitch_m, piece.area.coverage_radius_m
    inner = piece.shape.buffer(-INNER_PITCHES * pitch_m)
    rules = [(inner, HALF_DIAGONAL * pitch_m, NEAR_FLOWN_PITCHES * pitch_m)]
    if to_the_edge:
        rules.append((piece.shape, radius_m, radius_m + SEEN_SLACK_M + 0.05))
    found = []
    for ground, within_m, within_flown_m in rules:
        ground = ground & wanted.beyond_reach if wanted else ground
        seen = [*_bands(runs, within_m + SLACK_M), *_bands(flown, within_flown_m)]
        gaps = [gap for gap in polygons(ground - shapely.union_all(seen)) if gap.area > SPECK_M2]
        tips = shapely.segmentize(shapely.simplify(gaps, pitch_m / 100), pitch_m / 4)
        xy = shapely.get_coordinates([*shapely.point_on_surface(gaps), *tips])
        found.append(new_spots(np.unique(xy @ (1, 1j)), MENDED * within_m))
    return np.concatenate(found)


def _bands(runs: Sequence[np.ndarray], radius_m: float) -> list[shapely.Geometry]:
    """The ground within a radius of each leg of some runs."""
    legs = single_legs([np.column_stack([run.real, run.imag]) for run in runs])
    return shapely.buffer(legs, radius_m, quad_segs=16).tolist()


class ViewShortfall(NamedTuple):
    """How one piece stands against its `min_views` and its overlaps."""

    short: np.ndarray  # the sampled places that are in too few photos
    missing: np.ndarray  # the views that each lacks
    share: float  # of the piece's ground that they stand for
    density: float  # the mean views away from the edge, over what is enough; 1 if not judged
    has_unseen: bool = False  # whether some of the ground is in no photo at all


class ViewCounter:
    """Counts the photos that hold spots of one piece."""

    def __init__(
        self,
        piece: Piece,
        camera: Camera,
        terrain: Terrain | None,
        site_m2: float,
        wanted: WantedGround | None,
    ) -> None:
        self.wanted = wanted
        self.shape, self.area, self.camera, self.terrain = piece.shape, piece.area, camera, terrain
        finest = SAMPLES_A_SQUARE * piece.shape.area / piece.area.lane_pitch_m**2
        self.samples = round(max(min(SAMPLES * piece.shape.area / site_m2, finest), LEAST_SAMPLES))
        self.near = piece.shape.buffer(0.5)
        self.inner = piece.shape.buffer(-camera.footprint_across_m(piece.area.altitude_m) / 2)
        shapely.prepare([self.near, self.inner])
        triangles = shapely.get_parts(shapely.constrained_delaunay_triangles(piece.shape))
        self._triangles = (shapely.get_coordinates(triangles) @ (1, 1j)).reshape(-1, 4)
        self._before = np.cumsum([0, *shapely.area(triangles)]) / shapely.area(triangles).sum()

    def missing(self, photos: PhotoSets, at: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """For each way, the views that some places lack; and their usual views on level ground.

        Terrain must not be needed for the views, since a plan is also verified without its file.
        """
        on_level, over_terrain = [], []
        for some in map(self._over_piece, photos):
            level = [photo._replace(height_m=self.area.altitude_m) for photo in some]
            on_level.append(count_views(level, self.camera, at, np.zeros(len(at))))
            if self.terrain:
                ground_m = self.terrain.heights_m(np.column_stack([at.real, at.imag]))
                ground_m[np.isnan(ground_m)] = np.nanmin(ground_m, initial=1e4)  # on the very edge
                over_terrain.append(count_views(some, self.camera, at, ground_m))
        views = np.minimum(on_level, over_terrain or on_level)
        views += self.wanted.views_at(at) if self.wanted else 0
        return np.maximum((self.area.min_views or 0) - views, 0), np.mean(on_level, axis=0)

    def _over_piece(self, photos: Sequence[Photo]) -> list[Photo]:
        at = np.array([photo.at for photo in photos], dtype=complex)
        return list(compress(photos, shapely.contains_xy(self.near, at.real, at.imag)))

    def count(self, photos: PhotoSets, draw: int) -> ViewShortfall:
        """Judge the piece by the worst way, on an even sample. Each `draw` is another sample."""
        at, area = self._sample(draw), self.area
        each_way, on_level = self.missing(photos, at)
        missing = max(each_way, key=np.count_nonzero)
        inner, density = shapely.contains_xy(self.inner, at.real, at.imag), 1.0
        if area.side_overlap is not None and not self.wanted and inner.mean() > INNER_SHARE:
            nominal = 1 / ((1 - area.side_overlap) * (1 - (area.front_overlap or 0)))
            density = float(on_level[inner].mean()) / (NOMINAL_SHARE * nominal)
        short, has_unseen = missing > 0, bool((missing == area.min_views).mean() > UNSEEN_SHARE)
        return ViewShortfall(at[short], missing[short], float(short.mean()), density, has_unseen)

    def _sample(self, draw: int) -> np.ndarray:
        """Places spread evenly over the triangles of the piece, however thin it is."""
        index = np.arange(self.samples)
        which = np.searchsorted(self._before, (index + 0.5) / self.samples) - 1
        u, v = (np.outer(PLASTIC ** np.array([-1, -2]), index + draw * self.samples) + 0.5) % 1
        u, v = np.where(u + v > 1, (1 - u, 1 - v), (u, v))
        a, b, c, _ = self._triangles[which].T
        return a + u * (b - a) + v * (c - a)
