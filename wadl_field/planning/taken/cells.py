"""One piece of ground in small square cells, and how many photos hold each."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import shapely

from wadl_field.flight.photos import FieldOfView
from wadl_field.geo.geometry import Piece
from wadl_field.planning.taken.photos import GPS_M, PhotoGround
from wadl_field.site.frame import polygons, union

CELLS_A_PITCH = 10
MOST_CELLS = 4_000_000  # of the boxes round all pieces
DOUBT_HEIGHTS = 0.05  # from high up, the errors of heading and tilt outweigh those of GPS

CellWindow = tuple[slice, slice]


class CellViews(NamedTuple):
    """The photos that hold each cell: as tagged, and at best if the tags are a little off."""

    tagged: np.ndarray
    at_best: np.ndarray


class PieceCells:
    """The cells over one piece, as arrays by row and column. Row 0 is the southernmost."""

    def __init__(self, ground: PhotoGround, piece: Piece) -> None:
        self.ground, self.piece, self.area, shape = ground, piece, piece.area, piece.shape
        boxes_m2 = sum(each.shape.envelope.area for each in ground.geometry.pieces)
        finest_m = min(self.area.lane_pitch_m, math.sqrt(shape.area)) / CELLS_A_PITCH
        self.cell_m = cell_m = max(finest_m, math.sqrt(boxes_m2 / MOST_CELLS))
        west_m, south_m, east_m, north_m = shape.bounds
        self.corner = complex(west_m, south_m)
        self.x_m = np.arange(west_m, east_m, cell_m) + cell_m / 2
        self.y_m = np.arange(south_m, north_m, cell_m) + cell_m / 2
        self.inside = self.mask_of(shape)
        # Those on the edge too, so that ground thinner than a cell is still looked at.
        self.looked_at = self.inside | self.mask_of(shape.boundary, touched=True)
        if not self.inside.any():
            self.inside = self.looked_at
        self.cell_m2 = shape.area / self.inside.sum()
        self.heights_m: np.ndarray | None = None
        if ground.terrain:
            rows, columns = np.nonzero(self.looked_at)
            self.heights_m = np.full(self.inside.shape, np.nan, dtype=np.float32)
            self.heights_m[rows, columns] = ground.heights_m(
                self.x_m[columns] + 1j * self.y_m[rows]
            )

    @property
    def reach_m(self) -> float:
        """How far from every photo a spot may lie that is within one spacing of their lane."""
        return math.hypot(self.area.coverage_radius_m, self.area.trigger_distance_m / 2) + GPS_M

    def area_m2(self, mask: np.ndarray) -> float:
        return float(np.count_nonzero(mask & self.inside) * self.cell_m2)

    def at(self, values: np.ndarray, at: np.ndarray) -> np.ndarray:
        """The values of the cells that some places lie in, or are nearest to."""
        steps = (at - self.corner) / self.cell_m
        rows = steps.imag.astype(int).clip(0, len(self.y_m) - 1)
        return values[rows, steps.real.astype(int).clip(0, len(self.x_m) - 1)]

    def near(self, photos: np.ndarray, reach_m: float | None = None) -> np.ndarray:
        """The cells that are near any of some photos: by default, as the rule of distance asks."""
        found, reach_m = np.zeros(self.inside.shape, dtype=bool), reach_m or self.reach_m
        for _, window, offset in self._windows(photos["at"], np.full(len(photos), reach_m)):
            found[window] |= abs(offset) <= reach_m
        return found

    def views(self, photos: np.ndarray) -> CellViews:
        """Lay photos on the cells. One from an unknown camera holds those within one spacing."""
        tagged, at_best = np.zeros((2, *self.inside.shape), dtype=np.int32)
        is_known = ~np.isnan(photos["view_m"][:, 0])
        unknown, photos = photos[~is_known], photos[is_known]
        for _, window, offset in self._windows(unknown["at"], np.full(len(unknown), self.reach_m)):
            tagged[window] += (away_m := abs(offset)) <= self.area.coverage_radius_m
            at_best[window] += away_m <= self.reach_m

        optics = zip(photos["view_m"].tolist(), photos["pitch_deg"].tolist(), strict=True)
        fields = [
            FieldOfView.of_picture(wide, high, pitch_deg) for (wide, high), pitch_deg in optics
        ]
        heights_m, turns = photos["height_m"], photos["heading"].conjugate()
        doubt_m = np.maximum(GPS_M, DOUBT_HEIGHTS * heights_m)
        lens_m = heights_m + self.ground.heights_m(photos["at"])
        # Downhill, a photo reaches farther. Ground twice as far below is not looked for.
        deepest_m = np.where(np.isnan(lens_m), heights_m, 2 * heights_m)
        reach_m = deepest_m * [field.reach for field in fields] + 1.5 * doubt_m
        for k, window, offset in self._windows(photos["at"], reach_m):
            below_m = heights_m[k]
            if self.heights_m is not None and not np.isnan(lens_m[k]):
                below_m = np.nan_to_num(lens_m[k] - self.heights_m[window], nan=below_m)
            beyond_m = fields[k].beyond_m(offset * turns[k], below_m)
            tagged[window] += beyond_m <= 0
            at_best[window] += beyond_m <= doubt_m[k]
        return CellViews(tagged, at_best)

    def _windows(
        self, at: np.ndarray, reach_m: np.ndarray
    ) -> Iterator[tuple[int, CellWindow, np.ndarray]]:
        """For each place with cells in reach: its index, those cells, and their offsets from it."""
        west, east = self.x_m.searchsorted((at.real - reach_m, at.real + reach_m))
        south, north = self.y_m.searchsorted((at.imag - reach_m, at.imag + reach_m))
        for k in np.flatnonzero((west < east) & (south < north)).tolist():
            rows, columns = slice(south[k], north[k]), slice(west[k], east[k])
            yield k, (rows, columns), self.x_m[columns] - at[k] + 1j * self.y_m[rows, None]

    def grown(self, mask: np.ndarray, by_m: float) -> np.ndarray:
        """Some cells with all those round them, so far to each side."""
        mask = mask.copy()
        for _ in range(math.ceil(by_m / self.cell_m)):
            for lines in (mask, mask.T):
                lines[1:] |= lines[:-1]
                lines[:-1] |= lines[1:]
        return mask

    def mask_of(self, shape: shapely.Geometry, touched: bool = False) -> np.ndarray:
        """The cells whose centres lie in a shape, or else all that it touches."""
        return self.numbered([shape], touched) > 0

    def numbered(self, shapes: list[shapely.Geometry], touched: bool = False) -> np.ndarray:
        """For each cell, which of some shapes it lies in, counted from 1; 0 for none."""
        from rasterio.features import rasterize

        size = len(self.y_m), len(self.x_m)
        if not (given := [(shape, k) for k, shape in enumerate(shapes, 1) if not shape.is_empty]):
            return np.zeros(size, dtype=np.int32)
        return rasterize(given, size, transform=self._placing(), all_touched=touched, dtype="int32")

    def patches(self, mask: np.ndarray) -> list[shapely.Geometry]:
        """Each connected patch of some cells, with the cells' own outline."""
        from rasterio.features import shapes

        found = shapes(mask.astype(np.uint8), mask, transform=self._placing()) if mask.any() else ()
        return [shapely.geometry.shape(outline) for outline, _ in found]

    def smoothed(self, patch: shapely.Geometry) -> shapely.Geometry:
        """A patch without the steps of its cells, and cut to the piece. It may be empty."""
        plain = patch.simplify(self.cell_m if patch.area > 20 * self.cell_m**2 else 0)
        # Out to the fence, which the steps only just reach.
        return union(polygons(plain.buffer(self.cell_m / 4, join_style="mitre") & self.piece.shape))

    def _placing(self) -> object:
        from rasterio import Affine

        return Affine(self.cell_m, 0, self.corner.real, 0, self.cell_m, self.corner.imag)
