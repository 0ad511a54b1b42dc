"""The terrain as a map shows it: heights, water, holes, light and contours.

It is read for the window, no finer than that shows, and so reaches beyond what planning reads.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from wadl_field.geo.basemap.window import MapWindow, RasterPart
from wadl_field.geo.elevation import flaws
from wadl_field.geo.elevation.files import ElevationFile
from wadl_field.geo.elevation.mosaic import PLAUSIBLE_M
from wadl_field.geo.elevation.raster import NoDataReason, Raster, bilinear
from wadl_field.geo.terrain import Terrain

# Flatter ground than this is not shaded or tinted more strongly for it, or noise would be hills.
LEAST_SLOPE, LEAST_RANGE_M = 0.04, 20.0
LEAST_INTERVAL_M = 0.5


class Contour(NamedTuple):
    """One line of equal height, in the window's metres."""

    height_m: float
    xy: np.ndarray


@dataclass(frozen=True)
class ReliefScale:
    """How high and steep a site is. Tint and shade keep to this wherever the map is moved."""

    low_m: float = 0
    high_m: float = LEAST_RANGE_M
    slope: float = LEAST_SLOPE

    def interval_m(self, apart_m: float) -> float:
        """A round interval for contours that lie about so far apart on the usual slope."""
        wanted_m = max(self.slope * apart_m, LEAST_INTERVAL_M)
        power = 10.0 ** math.floor(math.log10(wanted_m))
        return min(
            (step * power for step in (1, 2, 5, 10)), key=lambda m: abs(math.log(m / wanted_m))
        )


@dataclass(frozen=True, eq=False)
class Relief:
    """The terrain at each pixel of a window."""

    window: MapWindow
    heights_m: np.ndarray  # NaN where unknown
    water: np.ndarray
    holes: np.ndarray  # where a file reaches, and has no height
    cell_m: float  # of the finest file

    @property
    def land(self) -> np.ndarray:
        return np.isfinite(self.heights_m) & ~self.water

    @cached_property
    def _rises(self) -> tuple[np.ndarray, np.ndarray]:
        """The slope to the east and to the north, over a whole cell so that no facets show."""
        reach = min(max(round(self.cell_m / self.window.pixel_m / 2), 1), min(self.window.shape))
        around_m = np.pad(self.heights_m, reach, mode="reflect", reflect_type="odd")
        inner, across = slice(reach, -reach), 2 * reach
        east_m = around_m[inner, across:] - around_m[inner, :-across]
        north_m = around_m[:-across, inner] - around_m[across:, inner]
        return east_m / (across * self.window.pixel_m), north_m / (across * self.window.pixel_m)

    def scale(self) -> ReliefScale:
        """The scale that suits this window's land."""
        slopes = np.hypot(*self._rises)
        if not (land := self.land & np.isfinite(slopes)).any():
            return ReliefScale()
        low_m, high_m = np.percentile(self.heights_m[land], (1, 99)).tolist()
        slope = max(float(np.percentile(slopes[land], 70)), float(slopes[land].mean()), LEAST_SLOPE)
        return ReliefScale(low_m, max(high_m, low_m + LEAST_RANGE_M), slope)

    def light(self, scale: ReliefScale) -> np.ndarray:
        """The hillshade, with the sun in the north-west: from -1 in shadow, by 0 if level, to 1."""
        east, north = self._rises
        return np.nan_to_num(np.tanh((east - north) / (1.3 * scale.slope)))

    def level(self, scale: ReliefScale) -> np.ndarray:
        """Each height from 0 for the lowest of the scale to 1 for the highest."""
        return np.nan_to_num((self.heights_m - scale.low_m) / (scale.high_m - scale.low_m)).clip(
            0, 1
        )

    def contours(self, interval_m: float) -> list[Contour]:
        """The lines at each multiple of an interval. The shore is not among them."""
        from contourpy import contour_generator

        if not (land := self.land).any():
            return []
        tracer = contour_generator(self.window.x_m, self.window.y_m, self.heights_m)
        steps = np.unique(np.floor(self.heights_m[land] / interval_m))[1:]
        return [Contour(m, np.asarray(xy)) for m in steps * interval_m for xy in tracer.lines(m)]


def read_relief(
    files: Sequence[ElevationFile],
    sea_level_m: float | None,
    window: MapWindow,
    planned: Terrain | None = None,
) -> Relief:
    """The terrain under a window. Where planning has read it, the holes are those that it has."""
    heights_m = np.full(window.shape, np.nan, dtype=np.float32)
    reached, cell_m = np.zeros(window.shape, dtype=bool), window.pixel_m
    parts = [(file, part) for file in files if (part := window.on_raster(file))]
    for file, part in sorted(parts, key=lambda each: each[1].step):  # so that the finest counts
        cell_m = window.pixel_m / part.step
        cells_m = _read_mended(file, part, max(cell_m, window.pixel_m), sea_level_m)
        places = part.places(window)
        inside = ((places >= 0) & (places < part.size)).all(axis=-1)
        found_m = _interpolated(cells_m, places[inside] - 0.5)
        is_padding = (found_m == 0) & np.isfinite(heights_m[inside])
        heights_m[inside] = np.where(np.isnan(found_m) | is_padding, heights_m[inside], found_m)
        reached |= inside
    if planned:
        _as_planned(heights_m, window, planned)
    water = heights_m == 0 if sea_level_m is None else heights_m <= sea_level_m + 1e-3
    return Relief(window, heights_m, water, reached & np.isnan(heights_m), cell_m)


def _read_mended(
    file: ElevationFile, part: RasterPart, cell_m: float, sea_level_m: float | None
) -> np.ndarray:
    """A part of a file, with its undeclared holes found and its sea level, as planning would."""
    cells_m = file.read_m(part.low, part.high, part.size)
    cells_m[(cells_m < PLAUSIBLE_M[0]) | (cells_m > PLAUSIBLE_M[1])] = np.nan
    gaps = np.where(np.isnan(cells_m), NoDataReason.NO_DATA, NoDataReason.NONE)
    raster = Raster(
        np.pad(cells_m, 1, constant_values=np.nan),
        np.pad(gaps, 1, constant_values=NoDataReason.OUTSIDE),
        file.crs,
        file.transform,
    )
    flaws.mask_undeclared_nodata(raster, cell_m, [file.zero_m])
    if sea_level_m is not None:
        flaws.flood(raster, sea_level_m)
    return raster.cells_m[1:-1, 1:-1]


def _interpolated(cells_m: np.ndarray, at: np.ndarray) -> np.ndarray:
    """The heights at (n, 2) of column and row. Beside a hole they are the nearest cell's."""
    cells_m, at = np.pad(cells_m, 1, mode="edge"), at + 1
    between_m = bilinear(cells_m, at)
    return np.where(np.isnan(between_m), cells_m[tuple(at.round().astype(int).T[::-1])], between_m)


def _as_planned(heights_m: np.ndarray, window: MapWindow, planned: Terrain) -> None:
    """Fill the holes that planning fills, and open the others, however small they are."""
    xy = window.spread(planned.frame.to_xy(window.mesh))
    inside = planned.reaches(xy)
    found_m = heights_m[inside]
    unknown = np.isnan(found_m)
    found_m[unknown] = planned.heights_m(xy[inside][unknown])
    block = math.ceil(window.pixel_m / planned.cell_m)
    holes = planned.raster.gaps > NoDataReason.OUTSIDE
    for axis in (0, 1):
        holes = np.logical_or.reduceat(holes, np.arange(0, holes.shape[axis], block), axis)
    blocks = ((planned.pixels(xy[inside]) + 0.5) // block).astype(int)
    columns, rows = blocks.clip(0, np.array(holes.shape[::-1]) - 1).T
    found_m[holes[rows, columns]] = np.nan
    heights_m[inside] = found_m
