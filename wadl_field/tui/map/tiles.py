"""A layout's tiles as an image, so that the map can look up the tile under any spot."""

from functools import cached_property
from itertools import count, product

import numpy as np
import shapely

from wadl_field.geo.geometry import SiteGeometry
from wadl_field.planning.events import TilesLaidOut
from wadl_field.site.frame import Frame, union
from wadl_field.site.model import Site

MAX_PIXELS = 1500  # along the longer side
PIXELS_PER_LANE = 5
NO_TILE = -1


def finest_lane_pitch_m(site: Site) -> float:
    """The least distance between lanes in any of a site's areas."""
    return min(area.lane_pitch_m for area in site.areas)


class TileMap:
    """A layout's photo points, and an image of which tile lies under each spot."""

    def __init__(self, layout: TilesLaidOut, site: Site, frame: Frame) -> None:
        lane_pitch_m = finest_lane_pitch_m(site)
        self.ground = union(piece.shape for piece in SiteGeometry(site, frame).pieces)
        shapely.prepare(self.ground)
        self.xy = frame.to_xy(layout.frame.to_degrees(layout.xy))
        self.tile, self.count, self.lane_pitch_m = layout.tile, layout.tiles, lane_pitch_m
        extent = self.xy if len(self.xy) else np.zeros((1, 2))
        span_m = np.ptp(extent, axis=0)
        self.pixel_m = max(lane_pitch_m / PIXELS_PER_LANE, span_m.max() / MAX_PIXELS)
        reach = 1.1 * lane_pitch_m / self.pixel_m
        border = int(reach) + 2
        self.corner = extent.min(axis=0) - border * self.pixel_m
        shape = (span_m / self.pixel_m).astype(int) + 2 * border + 2
        self.image = np.full(shape, NO_TILE, dtype=np.int32)
        self._stamp(reach)
        self.shades = self._shades()

    def at(self, x_m: np.ndarray, y_m: np.ndarray) -> np.ndarray:
        """The tile at each crossing of the given columns and rows, as (rows, columns)."""
        i, j = (
            np.clip((metres - corner) / self.pixel_m, 0, size - 1).astype(np.intp)
            for metres, corner, size in zip((x_m, y_m), self.corner, self.image.shape, strict=True)
        )
        return self.image[i[None, :], j[:, None]]

    @cached_property
    def centres(self) -> np.ndarray:
        """The mean of the points of each tile."""
        tile = self.tile + 1  # so that points without a tile have a bin too
        sums = [np.bincount(tile, weights, self.count + 1)[1:] for weights in (*self.xy.T, None)]
        return np.column_stack(sums[:2]) / np.maximum(sums[2], 1)[:, None]

    def _stamp(self, reach: float) -> None:
        """Give each pixel its nearest point's tile, by stamping from the outside in."""
        pixels = ((self.xy - self.corner) / self.pixel_m).astype(np.intp)
        span = range(-int(reach), int(reach) + 1)
        offsets = [offset for offset in product(span, span) if np.hypot(*offset) <= reach]
        for di, dj in sorted(offsets, key=lambda offset: -np.hypot(*offset)):
            self.image[pixels[:, 0] + di, pixels[:, 1] + dj] = self.tile

    def _shades(self) -> np.ndarray:
        """A small number for each tile's colour, different from its neighbours'."""
        earlier: list[set[int]] = [set() for _ in range(self.count)]
        for image in (self.image, self.image.T):
            a, b = image[1:], image[:-1]
            meet = (a != b) & (a >= 0) & (b >= 0)
            for one, other in set(zip(a[meet].tolist(), b[meet].tolist(), strict=True)):
                earlier[max(one, other)].add(min(one, other))
        shades: list[int] = []
        for neighbours in earlier:
            taken = {shades[tile] for tile in neighbours}
            shades.append(next(shade for shade in count() if shade not in taken))
        return np.array(shades, dtype=np.intp)
