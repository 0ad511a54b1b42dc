"""The local frame: metres east and north of a point in the site."""

from collections.abc import Iterable, Sequence

import numpy as np
import pyproj
import shapely
from numpy.typing import ArrayLike

from wadl_field.site.model import NoFly, Outline, Ring, Shape, Site
from wadl_field.site.plane import line_or_point, spelt
from wadl_field.site.settings import Position


class Frame:
    """Azimuthal equidistant about its origin, so the poles and longitude 180 are not special."""

    def __init__(self, origin: Position) -> None:
        self.origin = origin
        self.projection = pyproj.Proj(proj="aeqd", lat_0=origin[0], lon_0=origin[1], datum="WGS84")

    @classmethod
    def of(cls, site: Site) -> "Frame":
        """About the pinned origin, or else a rounded centre that small edits do not move."""
        if site.survey.origin:
            return cls(site.survey.origin)
        outlines = [outline for area in site.areas for outline in area.outlines]
        rough = cls(outlines[0].points[0])
        xy = np.concatenate([rough.to_xy(outline.points) for outline in outlines])
        lat, lon = rough.position((xy.min(axis=0) + xy.max(axis=0)) / 2)
        return cls((round(lat, 2), round(lon, 2)))

    def to_xy(self, positions: ArrayLike | Sequence[Position]) -> np.ndarray:
        """(..., 2) of lat, lon to (..., 2) of metres."""
        degrees = np.asarray(positions, dtype=float)
        flat = degrees.reshape(-1, 2)
        return np.column_stack(self.projection(flat[:, 1], flat[:, 0])).reshape(degrees.shape)

    def to_degrees(self, xy: ArrayLike) -> np.ndarray:
        """(..., 2) of metres to (..., 2) of lat, lon."""
        metres = np.asarray(xy, dtype=float)
        x, y = metres.reshape(-1, 2).T
        lon, lat = self.projection(x, y, inverse=True)
        return np.column_stack([lat, np.clip(lon, -180, 180)]).reshape(metres.shape)

    def position(self, xy: ArrayLike) -> Position:
        lat, lon = self.to_degrees(xy)
        return float(lat), float(lon)

    def ring(self, ring: shapely.LinearRing) -> Ring:
        """As positions, without the repeat of the first."""
        return tuple((lat, lon) for lat, lon in self.to_degrees(ring.coords[:-1]).tolist())

    def describe(self, xy: ArrayLike) -> str:
        return spelt(self.position(xy))

    def polygon(self, outline: Outline) -> shapely.Polygon:
        return shapely.Polygon(self.to_xy(outline.points), [self.to_xy(h) for h in outline.holes])

    def shape(self, shape: Shape, grow_m: float = 0) -> shapely.Geometry:
        """All of a shape's outlines as one geometry, grown or shrunk."""
        whole = union(shapely.make_valid(self.polygon(outline)) for outline in shape.outlines)
        return whole.buffer(grow_m) if grow_m else whole

    def round_lines(self, zone: NoFly, radius_m: float, quad_segs: int = 8) -> shapely.Geometry:
        """The ground within a distance of a zone's pins and lines."""
        lines = (line_or_point(self.to_xy(line)) for line in zone.lines)
        return union(line.buffer(radius_m, quad_segs=quad_segs) for line in lines)


def polygons(geometry: shapely.Geometry) -> list[shapely.Polygon]:
    """The parts that have an area."""
    parts = shapely.get_parts(shapely.get_parts(geometry))
    return [part for part in parts if isinstance(part, shapely.Polygon) and not part.is_empty]


def union(geometries: Iterable[shapely.Geometry]) -> shapely.Geometry:
    merged = shapely.union_all([part for whole in geometries for part in polygons(whole)])
    return shapely.Polygon() if merged.is_empty else merged
