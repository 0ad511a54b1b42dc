"""Extra photo points, for ground that the lattice leaves more than one spacing from a photo."""

import numpy as np
import shapely

from wadl_field.site.frame import polygons

HALF_DIAGONAL = 0.72  # of a cell, rounded up: ground farther from the edge has a node this near
SPECK_M2 = 0.01
SAME_M = 0.003  # a plan holds positions to about a millimetre


def rim(shape: shapely.Polygon, spacing_m: float) -> shapely.Geometry:
    """The only ground that a whole lattice can miss."""
    return shape.difference(shape.buffer(-HALF_DIAGONAL * spacing_m, quad_segs=4))


def fill_gaps(
    doubtful: shapely.Geometry, xy: np.ndarray, spacing_m: float, earlier_xy: np.ndarray
) -> np.ndarray:
    """(points, 2): spots that, with those given, bring all doubtful ground within a spacing.

    An earlier spot that still serves is kept, or nudging one corner would change every flight
    along its two edges.
    """
    photos = shapely.points(xy)
    shapely.prepare(doubtful)
    near = photos[shapely.dwithin(doubtful, photos, spacing_m)]
    gaps = polygons(doubtful.difference(shapely.union_all(_discs(near, spacing_m))))
    waiting = np.array(sorted(gaps, key=lambda gap: gap.bounds, reverse=True), dtype=object)
    spots, earlier = [], shapely.STRtree(shapely.points(earlier_xy))
    while len(waiting := waiting[shapely.area(waiting) > SPECK_M2]):
        spots.append(spot := _spot_in(waiting[-1], spacing_m, earlier))
        seen = _discs(spot, spacing_m)
        touched = shapely.intersects(waiting, seen)
        left = [part for gap in waiting[touched] for part in polygons(gap.difference(seen))]
        waiting = np.array([*waiting[~touched], *left], dtype=object)
    return shapely.get_coordinates(spots).round(6)


def _spot_in(gap: shapely.Polygon, spacing_m: float, earlier: shapely.STRtree) -> shapely.Point:
    """The middle of a small gap, or of one end of a long one."""
    tip = shapely.Point(min(gap.exterior.coords))
    end = polygons(gap.intersection(_discs(tip, 1.6 * spacing_m)))
    spot = min(end or [gap], key=tip.distance).representative_point()
    for old in earlier.geometries[earlier.query_nearest(spot, spacing_m / 2)[:1]]:
        if old.distance(spot) > SAME_M and old.distance(tip) < 0.95 * spacing_m:
            return old
    return spot


def _discs(spots: np.ndarray | shapely.Point, radius_m: float) -> np.ndarray:
    return shapely.buffer(spots, radius_m, quad_segs=6)
