"""Extra photo points, for ground that the lattice leaves beyond the coverage radius."""

import numpy as np
import shapely

from wadl_field.site.frame import polygons

HALF_DIAGONAL = 0.72  # of a cell, rounded up: ground farther from the edge has a node this near
INNER_PITCHES = 0.75  # ground so far inside the edge must have a leg within HALF_DIAGONAL
SPECK_M2 = 0.01
SAME_M = 0.003  # wide enough for a plan without routes, whose degrees hold about a millimetre


def edge_strip(shape: shapely.Polygon, lane_pitch_m: float) -> shapely.Geometry:
    """The strip along a shape's edge, which is the only ground that a whole lattice can miss."""
    return shape.difference(shape.buffer(-HALF_DIAGONAL * lane_pitch_m, quad_segs=4))


def fill_gaps(
    doubtful: shapely.Geometry, xy: np.ndarray, coverage_radius_m: float, earlier_xy: np.ndarray
) -> np.ndarray:
    """New photo points that, with those given, bring all doubtful ground within the radius.

    An earlier spot that still serves is kept, or nudging one corner would change every flight
    along its two edges.
    """
    photos = shapely.points(xy)
    shapely.prepare(doubtful)
    near = photos[shapely.dwithin(doubtful, photos, coverage_radius_m)]
    gaps = polygons(doubtful.difference(shapely.union_all(_discs(near, coverage_radius_m))))
    waiting = np.array(sorted(gaps, key=lambda gap: gap.bounds, reverse=True), dtype=object)
    spots, earlier = [], shapely.STRtree(shapely.points(earlier_xy))
    while len(waiting := waiting[shapely.area(waiting) > SPECK_M2]):
        spots.append(spot := _spot_in(waiting[-1], coverage_radius_m, earlier))
        seen = _discs(spot, coverage_radius_m)
        touched = shapely.intersects(waiting, seen)
        left = [part for gap in waiting[touched] for part in polygons(gap.difference(seen))]
        waiting = np.array([*waiting[~touched], *left], dtype=object)
    return shapely.get_coordinates(spots).round(6)


def _spot_in(gap: shapely.Polygon, radius_m: float, earlier: shapely.STRtree) -> shapely.Point:
    """A photo point for a gap: the middle of a small one, or of one end of a long one."""
    tip = shapely.Point(min(gap.exterior.coords))
    end = polygons(gap.intersection(_discs(tip, 1.6 * radius_m)))
    spot = min(end or [gap], key=tip.distance).representative_point()
    for old in earlier.geometries[earlier.query_nearest(spot, radius_m / 2)[:1]]:
        if old.distance(spot) > SAME_M and old.distance(tip) < 0.95 * radius_m:
            return old
    return spot


def _discs(spots: np.ndarray | shapely.Point, radius_m: float) -> np.ndarray:
    return shapely.buffer(spots, radius_m, quad_segs=6)
