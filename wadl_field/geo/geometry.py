"""What is to be photographed and where aircraft may be, as shapes in the local frame."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
import shapely

from wadl_field.site.frame import Frame, polygons, union
from wadl_field.site.model import Area, NoFly, Site

# Thinner than this, a scrap is rounding left between two outlines and not ground.
SCRAP_WIDTH_M = 0.1
ON_THE_LINE_M = 0.005  # a spot so near outside the boundary is on it
DETOUR_M = 100
WITHIN = 0.9
CHORDS = 1.003  # a grown corner is drawn with chords, which lie inside the true arc


@dataclass(frozen=True)
class Piece:
    """One connected polygon to photograph, all flown with one area's settings."""

    shape: shapely.Polygon
    area: Area
    axis: int | None = None  # in one pass of a crosshatch: the grid's axis that its lanes keep to


def lies_in(inner: shapely.Geometry, outer: shapely.Geometry) -> bool:
    """Whether one shape lies in a larger one as a plot does in a field, straying a little."""
    if not (inner.area < WITHIN * outer.area and inner.intersects(outer)):
        return False
    return inner.intersection(outer).area >= WITHIN * inner.area


class Misplacement(NamedTuple):
    """How far a spot lies inside a no-fly zone or, if `zone` is None, outside the boundary."""

    zone: NoFly | None
    by_m: float


class SiteGeometry:
    """A site's areas, zones and boundary as shapes in metres, and the pieces to photograph."""

    def __init__(self, site: Site, frame: Frame | None = None) -> None:
        self.site = site
        self.frame = frame = frame or Frame.of(site)
        self.no_fly_zones = [(zone, self._with_clearance(zone)) for zone in site.no_fly]
        self.no_fly = union(shape for _, shape in self.no_fly_zones)
        self.slow_zones = [(zone, frame.shape(zone)) for zone in site.slow_zones]
        self.boundary = frame.shape(site.boundary) if site.boundary else None
        self.fences = [(area, frame.shape(area, area.margin_m)) for area in site.areas]
        self.pieces = self._cut_pieces()

    @property
    def hectares(self) -> float:
        return sum(piece.shape.area for piece in self.pieces) / 1e4

    @cached_property
    def passes(self) -> list[Piece]:
        """The pieces as they are flown: each in its place, and then the crosshatched ones again."""
        first = [replace(p, axis=0) if p.area.crosshatch else p for p in self.pieces]
        return first + [replace(p, axis=1) for p in self.pieces if p.area.crosshatch]

    @cached_property
    def piece_of_pass(self) -> list[int]:
        """For each pass, the index of its piece."""
        twice = [k for k, piece in enumerate(self.pieces) if piece.area.crosshatch]
        return [*range(len(self.pieces)), *twice]

    def misplacement(self, xy: np.ndarray) -> Misplacement | None:
        """Why no home, pad or gate may be at a spot. None if one may."""
        spot = shapely.Point(xy)
        for zone, shape in self.no_fly_zones:
            if shape.contains(spot):
                return Misplacement(zone, shape.boundary.distance(spot))
        if self.boundary and (outside_m := self.boundary.distance(spot)) > ON_THE_LINE_M:
            return Misplacement(None, outside_m)
        return None

    def spots_xy(self) -> np.ndarray:
        """The position in metres of every home, pad and gate."""
        spots = [spot for home in self.site.homes for spot in (home.at, *home.pads)]
        return self.frame.to_xy([*spots, *(gate.at for gate in self.site.gates)])

    def extent(self) -> tuple[float, float, float, float]:
        """West, south, east and north of all that a flight may need, detours included."""
        shapes = [shapely.multipoints(self.spots_xy()), *(f for _, f in self.fences)]
        if self.boundary is not None:
            shapes.append(self.boundary)
        zones = polygons(self.no_fly)
        while True:  # a way round one zone may meet another
            box = shapely.box(*shapely.total_bounds(shapes) + np.array([-1, -1, 1, 1]) * DETOUR_M)
            if not (met := [zone for zone in zones if zone.intersects(box)]):
                return box.bounds
            shapes += met
            zones = [zone for zone in zones if not zone.intersects(box)]

    def _with_clearance(self, zone: NoFly) -> shapely.Geometry:
        shape = self.frame.shape(zone, zone.clearance_m * CHORDS)
        if zone.lines:
            shape = union([shape, self.frame.buffered_lines(zone, zone.line_radius_m * CHORDS, 16)])
        return shape

    @cached_property
    def holes(self) -> list[tuple[Area, shapely.Polygon]]:
        """Each part of a hole in an area that no other area fills, unless a flight starts in it."""
        drawn = [(a, ring) for a in self.site.areas for o in a.outlines for ring in o.holes]
        if not drawn:
            return []
        fences, spots = union(fence for _, fence in self.fences), self.spots_xy()
        holes = []
        for area, ring in drawn:
            hole = shapely.make_valid(shapely.Polygon(self.frame.to_xy(ring)))
            if not shapely.intersects_xy(hole, *spots.T).any():
                holes += [(area, part) for part in polygons(hole.difference(fences))]
        return holes

    def _depths(self) -> list[int]:
        """How many areas each lies within, if any of those is flown at another height."""
        if len({area.altitude_m for area in self.site.areas}) == 1:
            return [0] * len(self.fences)
        depths = []
        for area, fence in self.fences:
            heights_m = [other.altitude_m for other, outer in self.fences if lies_in(fence, outer)]
            depths.append(len(heights_m) if set(heights_m) - {area.altitude_m} else 0)
        return depths

    def _cut_pieces(self) -> list[Piece]:
        """Cut the areas into pieces that do not overlap, less the zones and within the boundary.

        Shared ground goes to the inner area, the higher, the finer, the crosshatched, the earlier.
        """
        alike: dict[tuple, list[tuple[Area, shapely.Geometry]]] = {}
        for (area, fence), depth in zip(self.fences, self._depths(), strict=True):
            rank = (
                -depth,
                -area.altitude_m,
                area.lane_pitch_m,
                area.trigger_distance_m,
                not area.crosshatch,
            )
            alike.setdefault((rank, area.flown_as), []).append((area, fence))
        pieces, taken = [], self.no_fly
        for _, members in sorted(alike.items(), key=lambda item: item[0][0]):
            whole = union(fence for _, fence in members)
            wanted = whole.difference(taken)
            if self.boundary is not None:
                wanted = wanted.intersection(self.boundary)
            for part in sorted(polygons(wanted), key=lambda part: part.bounds):
                if not part.buffer(-SCRAP_WIDTH_M / 2, join_style="bevel").is_empty:
                    spot = part.representative_point()
                    area = min(members, key=lambda member: member[1].distance(spot))[0]
                    pieces.append(Piece(part, area))
            taken = union([taken, whole])
        return pieces
