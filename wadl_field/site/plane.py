"""Enough geometry to judge a site as it is read: metres about one of its own points."""

from collections.abc import Sequence

import numpy as np
import pyproj
import shapely

from wadl_field.site.model import Outline
from wadl_field.site.settings import Position

EARTH = pyproj.Geod(ellps="WGS84")


class Plane:
    """Azimuthal equidistant, and cheap to make, as there is one for every outline."""

    def __init__(self, origin: Position) -> None:
        self.lat, self.lon = origin

    def to_xy(self, positions: Sequence[Position]) -> np.ndarray:
        lats, lons = zip(*positions, strict=True)
        bearing, _, metres = EARTH.inv([self.lon] * len(lats), [self.lat] * len(lats), lons, lats)
        angle = np.radians(bearing)
        return np.column_stack([np.sin(angle), np.cos(angle)]) * np.array(metres)[:, None]

    def to_positions(self, xy: np.ndarray) -> tuple[Position, ...]:
        x, y = np.asarray(xy, dtype=float).T
        bearing, metres = np.degrees(np.arctan2(x, y)).tolist(), np.hypot(x, y).tolist()
        lons, lats, _ = EARTH.fwd([self.lon] * len(x), [self.lat] * len(x), bearing, metres)
        return tuple(zip(lats, lons, strict=True))

    def polygon(self, outline: Outline) -> shapely.Polygon:
        return shapely.Polygon(self.to_xy(outline.points), [self.to_xy(h) for h in outline.holes])

    def line(self, positions: Sequence[Position]) -> shapely.Geometry:
        return line_or_point(self.to_xy(positions))

    def outline(self, polygon: shapely.Polygon) -> Outline:
        rings = [shapely.get_coordinates(ring)[:-1] for ring in shapely.get_rings(polygon)]
        points, *holes = map(self.to_positions, rings)
        return Outline(points=points, holes=tuple(holes))


def line_or_point(xy: np.ndarray) -> shapely.Geometry:
    return shapely.LineString(xy) if len(xy) > 1 else shapely.Point(xy[0])


def spelt(position: Position) -> str:
    """A position as messages give it."""
    return "{:.6f}, {:.6f}".format(*position)
