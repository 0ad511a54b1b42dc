"""A north-up rectangle of square pixels in a frame, for which rasters are read."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from wadl_field.geo.elevation.files import PlacedRaster
from wadl_field.geo.terrain import BoundingBox
from wadl_field.site.frame import Frame

MESH_STEPS = 16  # projecting is slow and smooth, so it is done on a mesh and interpolated


@dataclass(frozen=True)
class MapWindow:
    """The ground that one picture shows. Rows count from the north."""

    frame: Frame
    west_m: float
    north_m: float
    pixel_m: float
    columns: int
    rows: int

    @classmethod
    def over(cls, frame: Frame, bounds: BoundingBox, pixels: int) -> "MapWindow":
        """The window on some bounds, with so many pixels along their longer side."""
        west_m, south_m, east_m, north_m = bounds
        pixel_m = max(east_m - west_m, north_m - south_m, 1) / pixels
        columns, rows = (
            max(math.ceil(m / pixel_m), 2) for m in (east_m - west_m, north_m - south_m)
        )
        return cls(frame, west_m, north_m, pixel_m, columns, rows)

    @property
    def shape(self) -> tuple[int, int]:
        return self.rows, self.columns

    @property
    def bounds(self) -> BoundingBox:
        south_m = self.north_m - self.rows * self.pixel_m
        return self.west_m, south_m, self.west_m + self.columns * self.pixel_m, self.north_m

    @property
    def x_m(self) -> np.ndarray:
        """The middle of each column."""
        return self.west_m + (np.arange(self.columns) + 0.5) * self.pixel_m

    @property
    def y_m(self) -> np.ndarray:
        """The middle of each row."""
        return self.north_m - (np.arange(self.rows) + 0.5) * self.pixel_m

    def indices(self, x_m: np.ndarray, y_m: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The columns of some eastings and the rows of some northings, which may lie outside."""
        offsets_m = x_m - self.west_m, self.north_m - y_m
        columns, rows = (np.floor(m / self.pixel_m).astype(np.intp) for m in offsets_m)
        return columns, rows

    @cached_property
    def mesh(self) -> np.ndarray:
        """The latitude and longitude of evenly spaced spots, from the first pixel to the last."""
        x_m, y_m = (np.linspace(m[0], m[-1], MESH_STEPS + 1) for m in (self.x_m, self.y_m))
        return self.frame.to_degrees(np.stack(np.meshgrid(x_m, y_m), axis=-1))

    def spread(self, values: np.ndarray) -> np.ndarray:
        """Pairs of values at the spots of the mesh, interpolated for every pixel."""
        for axis, pixels in enumerate(self.shape):
            at = np.linspace(0, MESH_STEPS, pixels)
            before = np.minimum(at.astype(np.intp), MESH_STEPS - 1)
            share = np.expand_dims(at - before, (1 - axis, 2))
            values = values.take(before, axis) * (1 - share) + values.take(before + 1, axis) * share
        return values

    def on_raster(self, raster: PlacedRaster) -> "RasterPart | None":
        """The part of a raster that lies under the window, if any does."""
        mesh = raster.pixels(self.mesh[..., ::-1]) + 0.5
        if not np.isfinite(mesh).all():  # the window is beyond the raster's projection
            return None
        pixels = np.array([self.rows, self.columns]) - 1
        sides = np.linalg.norm([mesh[-1, 0] - mesh[0, 0], mesh[0, -1] - mesh[0, 0]], axis=1)
        step = sides / pixels
        spare = 2 * max(step.max(), 1)
        low = np.maximum(np.floor(mesh.min(axis=(0, 1)) - spare), 0).astype(int)
        high = np.minimum(np.ceil(mesh.max(axis=(0, 1)) + spare), raster.size).astype(int)
        return RasterPart(mesh, low, high, float(step.min())) if (high > low).all() else None


@dataclass(frozen=True, eq=False)
class RasterPart:
    """The cells of a raster that a window needs. Whole numbers are the corners of cells."""

    mesh: np.ndarray  # the window's, as columns and rows
    low: np.ndarray  # the first column and row
    high: np.ndarray  # those just past the last
    step: float  # cells to one of the window's pixels

    @property
    def size(self) -> np.ndarray:
        """How many columns and rows to read it as: no finer than the window shows."""
        return np.ceil((self.high - self.low) / max(self.step, 1)).astype(int)

    def places(self, window: MapWindow) -> np.ndarray:
        """The column and row of each of a window's pixels, in the part as it is read."""
        return window.spread((self.mesh - self.low) * self.size / (self.high - self.low))
