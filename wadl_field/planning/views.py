"""How many photos hold each spot of a plan's ground, as figures and as a raster for maps."""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import shapely

from wadl_field.errors import InputError
from wadl_field.flight.photos import count_views
from wadl_field.geo.geometry import Piece, SiteGeometry
from wadl_field.geo.terrain import Terrain, open_terrain
from wadl_field.planning.plan import Plan
from wadl_field.planning.taken.photos import PhotoGround, joined
from wadl_field.site.frame import Frame
from wadl_field.site.model import Area
from wadl_field.site.settings import Camera
from wadl_field.site.terrain_files import missing_terrain

SPOTS = 30_000  # about so many spots of the ground are counted, however large it is
FINE_SPOTS = 120_000  # where the views are already counted, and only looked up
MOST_CELLS = 2_000_000  # of the box round one piece, and of the raster
NO_GROUND = -1  # in a raster: a cell with nothing to photograph
GOLDEN = (math.sqrt(5) - 1) / 2


@dataclass(frozen=True, eq=False)
class ViewRaster:
    """The views of the ground in square cells, in the plan's frame. Row 0 is the southernmost."""

    west_m: float
    south_m: float
    cell_m: float
    views: np.ndarray  # (rows, columns); NO_GROUND outside the ground to photograph

    def at(self, xy: np.ndarray) -> np.ndarray:
        """The views at (..., 2) of metres, or NO_GROUND."""
        cell = np.floor((xy - (self.west_m, self.south_m)) / self.cell_m).astype(int)
        within = np.clip(cell, 0, np.array(self.views.shape[::-1]) - 1)
        views = self.views[within[..., 1], within[..., 0]]
        return np.where((cell == within).all(axis=-1), views, NO_GROUND)


class ViewShades:
    """The shades of a map of views, for a report that has these three."""

    raster: ViewRaster
    min_views: tuple[int, int] | None
    usual_views: int

    @property
    def band_starts(self) -> list[int]:
        """The views at which each of a map's four shades begins. The first is for too few."""
        least, most = self.min_views or (1, 1)
        step = max((self.usual_views - most) // 3, 1)
        return sorted({0, least, most, most + step, most + 2 * step})[:4]

    @property
    def legend(self) -> list[str]:
        """The views that each of those shades stands for, such as "5 to 8"."""
        starts = self.band_starts
        spans = [span_text((start, following - 1)) for start, following in pairwise(starts)]
        return [*spans, f"{starts[-1]} or more"]

    def bands(self, views: np.ndarray) -> np.ndarray:
        """The shade of some views, as an index into `legend`. NO_GROUND stays as it is."""
        return np.searchsorted(self.band_starts, views, side="right") - 1


@dataclass(frozen=True, eq=False)
class PhotoReport(ViewShades):
    """What a plan's photos give, with those from before a recall. A view is a photo of a spot."""

    photos: int
    photos_flown: int  # those of them already taken
    gsd_cm: tuple[float, float]  # the finest and the coarsest, at the areas' altitudes
    front_overlap: tuple[float, float]  # the least and the most, from 0 to 1
    side_overlap: tuple[float, float]
    worst_views: int  # of the one spot that has the fewest
    usual_views: int  # the median
    min_views: tuple[int, int] | None  # the least and the most that areas ask for; None: none does
    viewed: float | None  # the share of those areas' ground that has its min_views
    over_terrain: bool  # false: the ground was taken as level
    raster: ViewRaster

    @property
    def gsd_text(self) -> str:
        """The GSD in words, such as "1.2 cm" or "1.2 to 2.4 cm"."""
        return f"{span_text(f'{gsd_cm:.3g}' for gsd_cm in self.gsd_cm)} cm"

    @property
    def overlap_text(self) -> str:
        """The overlaps in words, such as "80% in front and 60% to 70% at the side"."""
        front, side = (
            span_text(f"{share:.0%}" for share in ends)
            for ends in (self.front_overlap, self.side_overlap)
        )
        return f"{front} in front and {side} at the side"

    @property
    def views_text(self) -> str:
        """The views in words. The worst spot may have fewer than asked for, as the rule allows."""
        text = f"usually {self.usual_views}, at worst {self.worst_views}"
        if self.min_views is None:
            return text
        asked = span_text(self.min_views)
        return f"{text}; {self.viewed_text} of the ground has the {asked} asked for"

    @property
    def viewed_text(self) -> str:
        """The share of the ground that has its min_views. It is never rounded up to 100%."""
        return "100%" if self.viewed in (None, 1) else f"{min(self.viewed or 0, 0.999):.1%}"


def span_text(ends: Iterable[object]) -> str:
    """The two ends of a range as "1 to 2", or one alone if they read the same."""
    return " to ".join(dict.fromkeys(map(str, ends)))


def overlaps(area: Area, camera: Camera) -> tuple[float, float]:
    """The front and the side overlap that an area's spacings give, looking straight down."""
    front = 1 - area.trigger_distance_m / camera.footprint_m(area.altitude_m)
    side = 1 - area.lane_pitch_m / camera.footprint_across_m(area.altitude_m)
    return round(max(front, 0), 6), round(max(side, 0), 6)


def photo_report(plan: Plan) -> PhotoReport | None:
    """Lay every photo's footprint on the ground, and count the views. None without a camera."""
    camera, geometry = plan.site.camera, SiteGeometry(plan.site, Frame(plan.frame_origin))
    if camera is None or not geometry.pieces:
        return None
    step_m = _step_m(geometry.pieces)
    samples = [_spots_of(piece.shape, step_m) for piece in geometry.pieces]
    xy, terrain = np.concatenate(samples), terrain_at_hand(geometry)
    ground_m = terrain.heights_m(xy) if terrain else np.zeros(len(xy))
    if not np.isfinite(ground_m).all():  # the file is not the one that was planned with
        terrain, ground_m = None, np.zeros(len(xy))

    ground = PhotoGround(geometry, terrain)
    real = ground.taken(plan.reviewed.photos if plan.reviewed else ())
    flown = joined([ground.marked(plan.trusted_marks), real])
    photos = ground.for_counting(joined([flown, *map(ground.planned, plan.flights)]))
    views = count_views(photos, camera, xy[:, 0] + 1j * xy[:, 1], ground_m)

    areas = [piece.area for piece in geometry.pieces]
    wanted = np.repeat([area.min_views or 0 for area in areas], [*map(len, samples)])
    judged = wanted > 0
    gsds_cm = [camera.gsd_cm(area.altitude_m) for area in areas]
    fronts, sides = zip(*(overlaps(area, camera) for area in areas), strict=True)
    return PhotoReport(
        photos=len(photos),
        photos_flown=len(flown),
        gsd_cm=(min(gsds_cm), max(gsds_cm)),
        front_overlap=(min(fronts), max(fronts)),
        side_overlap=(min(sides), max(sides)),
        worst_views=int(views.min()),
        usual_views=int(np.median(views)),
        min_views=(int(wanted[judged].min()), int(wanted.max())) if judged.any() else None,
        viewed=float((views >= wanted)[judged].mean()) if judged.any() else None,
        over_terrain=terrain is not None,
        raster=_raster(xy, views, step_m),
    )


def terrain_at_hand(geometry: SiteGeometry) -> Terrain | None:
    """The site's terrain if it can be read. A plan needs no elevation file beside it."""
    try:
        return None if missing_terrain(geometry.site) else open_terrain(geometry)
    except InputError:
        return None


def sampled_raster(
    pieces: list[Piece], views_at: Sequence[Callable[[np.ndarray], np.ndarray]]
) -> ViewRaster:
    """A fine raster, from a function for each piece that gives the views at complex places."""
    step_m = _step_m(pieces, FINE_SPOTS)
    samples = [_spots_of(piece.shape, step_m) for piece in pieces]
    views = [own(xy @ (1, 1j)) for own, xy in zip(views_at, samples, strict=True)]
    return _raster(np.concatenate(samples), np.concatenate(views), step_m)


def _step_m(pieces: list[Piece], spots: int = SPOTS) -> float:
    """The side of the cells, each of which has one spot that is counted."""
    ground_m2 = sum(piece.shape.area for piece in pieces)
    boxes_m2 = sum(piece.shape.envelope.area for piece in pieces)
    return math.sqrt(max(ground_m2 / spots, boxes_m2 / MOST_CELLS))


def _spots_of(shape: shapely.Polygon, step_m: float) -> np.ndarray:
    """One spot in each cell of a shape, and at least one in all.

    Each lies at another place in its cell. In straight rows, spots would all miss a thin strip
    along a lane, or all fall in it.
    """
    west, south, east, north = np.floor(np.array(shape.bounds) / step_m)
    column, row = np.meshgrid(np.arange(west, east + 1), np.arange(south, north + 1))
    xy = np.stack([column + (row * GOLDEN) % 1, row + (column * GOLDEN) % 1], axis=-1) * step_m
    shapely.prepare(shape)
    inside = xy[shapely.contains_xy(shape, xy[..., 0], xy[..., 1])]
    return inside if len(inside) else np.array(shape.representative_point().coords)


def _raster(xy: np.ndarray, views: np.ndarray, step_m: float) -> ViewRaster:
    """The spots' views in cells. Where pieces lie far apart, a cell has the fewest of several."""
    steps = np.floor(xy / step_m + 1e-9).astype(int)
    corner = steps.min(axis=0)
    across = math.ceil(math.sqrt((np.ptp(steps, axis=0) + 1.0).prod() / MOST_CELLS))
    column, row = ((steps - corner) // across).T
    cells = np.full((row.max() + 1, column.max() + 1), views.max() + 1, dtype=np.int32)
    np.minimum.at(cells, (row, column), views)
    cells[cells > views.max()] = NO_GROUND
    west_m, south_m = (corner * step_m).tolist()
    return ViewRaster(west_m, south_m, across * step_m, cells)
