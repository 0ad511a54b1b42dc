"""The one map projection: metres east and north of a point in the site."""

from collections.abc import Iterable, Sequence

import numpy as np
import shapely
from numpy.typing import ArrayLike

from wadl_field.importers.datums import EARTH
from wadl_field.site.model import NoFly, Outline, Ring, Shape, Site
from wadl_field.site.settings import Position


class Frame:
    """A local frame: the azimuthal equidistant projection of WGS 84 about an origin.

    It takes each position's distance and bearing from the origin, so the poles and longitude 180
    are not special, and a frame costs nothing to make.
    """

    def __init__(self, origin: Position) -> None:
        self.origin = origin

    @classmethod
    def of(cls, site: Site) -> "Frame":
        """A site's frame: about its pinned origin, or a centre that small edits do not move."""
        if site.survey.origin:
            return cls(site.survey.origin)
        outlines = [outline for area in site.areas for outline in area.outlines]
        rough = cls(outlines[0].points[0])
        xy = np.concatenate([rough.to_xy(outline.points) for outline in outlines])
        lat, lon = rough.position((xy.min(axis=0) + xy.max(axis=0)) / 2)
        return cls((round(lat, 2), round(lon, 2)))

    def to_xy(self, positions: ArrayLike | Sequence[Position]) -> np.ndarray:
        """Project (..., 2) of latitude and longitude to (..., 2) of metres."""
        degrees = np.asarray(positions, dtype=float)
        lat, lon = degrees.reshape(-1, 2).T
        bearing_deg, _, range_m = EARTH.inv(*self._origins(len(lat)), lon, lat)
        bearing = np.radians(bearing_deg)
        east_m, north_m = np.sin(bearing) * range_m, np.cos(bearing) * range_m
        return np.column_stack([east_m, north_m]).reshape(degrees.shape)

    def to_degrees(self, xy: ArrayLike) -> np.ndarray:
        """Turn (..., 2) of metres back into (..., 2) of latitude and longitude."""
        metres = np.asarray(xy, dtype=float)
        x, y = metres.reshape(-1, 2).T
        bearing_deg, range_m = np.degrees(np.arctan2(x, y)), np.hypot(x, y)
        lon, lat, _ = EARTH.fwd(*self._origins(len(x)), bearing_deg, range_m)
        return np.column_stack([lat, lon]).reshape(metres.shape)

    def _origins(self, count: int) -> tuple[np.ndarray, np.ndarray]:
        """The origin's longitude and latitude, each repeated, since pyproj does not broadcast."""
        return np.full(count, float(self.origin[1])), np.full(count, float(self.origin[0]))

    def position(self, xy: ArrayLike) -> Position:
        """The latitude and longitude of one point."""
        lat, lon = self.to_degrees(xy)
        return float(lat), float(lon)

    def describe(self, xy: ArrayLike) -> str:
        """One point as messages give it, in degrees."""
        return position_text(self.position(xy))

    def ring(self, ring: shapely.LinearRing) -> Ring:
        """A ring in metres as positions, without the repeat of the first."""
        return tuple((lat, lon) for lat, lon in self.to_degrees(ring.coords[:-1]).tolist())

    def outline(self, polygon: shapely.Polygon) -> Outline:
        """A polygon in metres as an outline in degrees."""
        points, *holes = map(self.ring, shapely.get_rings(polygon))
        return Outline(points=points, holes=tuple(holes))

    def polygon(self, outline: Outline) -> shapely.Polygon:
        """An outline in degrees as a polygon in metres."""
        return shapely.Polygon(self.to_xy(outline.points), [self.to_xy(h) for h in outline.holes])

    def line(self, positions: Sequence[Position]) -> shapely.Geometry:
        """Positions as a line in metres, or as a point if there is only one."""
        xy = self.to_xy(positions)
        return shapely.LineString(xy) if len(xy) > 1 else shapely.Point(xy[0])

    def shape(self, shape: Shape, grow_m: float = 0) -> shapely.Geometry:
        """All of a shape's outlines as one geometry, grown or shrunk."""
        whole = union(shapely.make_valid(self.polygon(outline)) for outline in shape.outlines)
        return whole.buffer(grow_m) if grow_m else whole

    def buffered_lines(self, zone: NoFly, radius_m: float, quad_segs: int = 8) -> shapely.Geometry:
        """The ground within a distance of a no-fly zone's pins and lines."""
        return union(self.line(line).buffer(radius_m, quad_segs=quad_segs) for line in zone.lines)


def position_text(position: Position) -> str:
    """A position as messages give it."""
    return "{:.6f}, {:.6f}".format(*position)


def polygons(geometry: shapely.Geometry) -> list[shapely.Polygon]:
    """The parts of a geometry that have an area."""
    parts = shapely.get_parts(shapely.get_parts(geometry))
    return [part for part in parts if isinstance(part, shapely.Polygon) and not part.is_empty]


def union(geometries: Iterable[shapely.Geometry]) -> shapely.Geometry:
    """The union of the parts that have an area; an empty polygon if there are none."""
    merged = shapely.union_all([part for whole in geometries for part in polygons(whole)])
    return shapely.Polygon() if merged.is_empty else merged
