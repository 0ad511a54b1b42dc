"""From rings, lines and points to valid outlines, or a refusal that says where they go wrong."""

import math
import re
from collections.abc import Sequence
from functools import lru_cache
from itertools import groupby

import numpy as np
import shapely

from wadl_field.errors import InputError
from wadl_field.importers.limits import check_vertices
from wadl_field.site.frame import Frame, polygons, union
from wadl_field.site.model import Line, Outline, Ring

SLIVER_M2 = 1  # a fault that changes no more ground than this is a slip in digitising
MAX_SELF_INTERSECTIONS = 200
MAX_REACH_KM = 2000
FAR_ENDS_SHARE = 0.75  # of a line's length. Two sides of a square have 0.71, a half circle 0.64.
STRETCH_SIDES = 16
JITTERY_RATIO = 1.1  # of a line's length to that of its course
QUARTER_SIDES = 16  # of a quarter circle, whose sides then lie within 0.12% of its radius


@lru_cache(maxsize=1024)
def valid_outlines(points: Ring, holes: tuple[Ring, ...]) -> tuple[tuple[Outline, ...], str | None]:
    """Make valid polygons of a ring and its holes, with a note of any repair.

    A repair may part the outline in two. One that would be a guess is refused.
    """
    rings = [without_repeats(ring) for ring in (points, *holes)]
    rings = [ring[:-1] if ring[1:] and ring[0] == ring[-1] else ring for ring in rings]
    for number, ring in enumerate(rings):
        if len(set(ring)) < 3:
            what = f"Hole {number}" if number else "The outline"
            raise InputError(
                f"{what} needs at least 3 different corners, and has {len(set(ring))}."
            )
    outline, frame = Outline(points=rings[0], holes=tuple(rings[1:])), Frame(rings[0][0])
    polygon = frame.polygon(outline)
    _check_extent(polygon, frame)
    reason = shapely.is_valid_reason(polygon)
    if reason == "Valid Geometry" and polygon.area > SLIVER_M2 / 100:
        return (outline,), None
    if reason == "Valid Geometry" or polygon.convex_hull.area <= SLIVER_M2 / 100:
        raise InputError(
            "The outline encloses no ground: its corners lie in a line or at one spot."
        )
    # GEOS ends its reason with the place, as in "Self-intersection[12.5 40]".
    xy = [float(number) for number in re.findall(r"\[(\S+) ([^\s\]]+)", reason)[0]]
    where = frame.describe(xy)
    if parts := _repaired(polygon):
        note = f"The outline touches or doubles back on itself at {where}, and was tidied there."
        return tuple(map(frame.outline, parts)), note
    if shapely.Polygon(polygon.exterior).is_valid:
        raise InputError(
            f"A hole crosses an edge, or lies outside the outline or in another hole, at {where}. "
            "Keep each hole inside the outline and apart from the others."
        )
    raise InputError(
        f"The outline crosses itself at {where}. "
        "List its corners in order round the edge, or draw it again."
    )


def without_repeats(positions: Line) -> Line:
    """The positions without any that is the same as the one before it."""
    return tuple(position for position, _ in groupby(positions))


def straightness(line: Line) -> float:
    """The distance between a line's ends, as a share of its length."""
    xy = Frame(line[0]).to_xy(line)
    return float(np.hypot(*xy[-1]) / np.hypot(*np.diff(xy, axis=0).T).sum())


def has_far_ends(line: Line) -> bool:
    """Whether a line leads away, as a road does, and is no outline with its last side left out."""
    line = without_repeats(line)
    if len(line) < 2 or straightness(line) <= FAR_ENDS_SHARE:
        return False
    reach_m = np.hypot(*Frame(line[0]).to_xy(line).T)
    # Three sides of a long strip have far ends too, but the corner opposite is farther still.
    return not (len(line) == 4 and reach_m[2] > reach_m[3])


def buffered_outlines(
    lines: Sequence[Line], reach_m: float, holes: Sequence[Ring] = ()
) -> tuple[Outline, ...]:
    """The ground within a distance of some lines, less any holes. A line of one is a point.

    Bends and ends are round.
    """
    check_vertices(len(lines) * 4 * QUARTER_SIDES)
    frame = Frame(lines[0][0])
    drawn = [frame.line(without_repeats(line)) for line in lines]
    _check_extent(shapely.GeometryCollection(drawn), frame)
    smooth = shapely.simplify(drawn, reach_m / 200, preserve_topology=False)
    stretches = [stretch for line in smooth for stretch in _stretches(line)]
    ground = union(shapely.buffer(stretches, reach_m, quad_segs=QUARTER_SIDES))
    for hole in holes:
        ground -= union(map(frame.polygon, valid_outlines(hole, ())[0]))
    if ground.is_empty:
        raise InputError("The holes leave no ground. Remove them, or draw them smaller.")
    return tuple(frame.outline(_without_pinholes(part)) for part in polygons(ground))


def _stretches(line: shapely.Geometry) -> list[shapely.Geometry]:
    """A line in short stretches. Buffered whole, a tangled track takes minutes and gigabytes."""
    xy = shapely.get_coordinates(line)
    starts = range(0, len(xy) - 1, STRETCH_SIDES)
    return [shapely.LineString(xy[start : start + STRETCH_SIDES + 1]) for start in starts] or [line]


def without_jitter(line: Line, step_m: float) -> Line:
    """A walked track averaged over each step along it. A line that has no jitter is unchanged."""
    frame = Frame(line[0])
    xy = frame.to_xy(line)
    steps: list[list[list[float]]] = []
    for point in xy[1:-1].tolist():
        if not steps or math.dist(point, steps[-1][0]) > step_m:
            steps.append([])
        steps[-1].append(point)
    course = shapely.LineString([xy[0], *(np.mean(step, axis=0) for step in steps), xy[-1]])
    if not 0 < course.length < shapely.LineString(xy).length / JITTERY_RATIO:
        return line
    between = frame.to_degrees(course.simplify(step_m / 10).coords).tolist()[1:-1]
    return (line[0], *((lat, lon) for lat, lon in between), line[-1])


def _without_pinholes(polygon: shapely.Polygon) -> shapely.Polygon:
    holes = [ring for ring in polygon.interiors if shapely.Polygon(ring).area > SLIVER_M2]
    return shapely.Polygon(polygon.exterior, holes)


def _check_extent(shape: shapely.Geometry, frame: Frame) -> None:
    """Refuse an outline so large that a corner must be wrong, and say which."""
    xy = shapely.get_coordinates(shape)
    if np.hypot(*xy.T).max() > MAX_REACH_KM * 1000:
        stray = xy[np.hypot(*(xy - np.median(xy[1:], axis=0)).T).argmax()]
        raise InputError(
            f"The outline is over {MAX_REACH_KM:,} km across. Check the sign and the order of the "
            f"corner at {frame.describe(stray)}, and that all are in degrees."
        )


def _repaired(polygon: shapely.Polygon) -> list[shapely.Polygon]:
    """The valid parts of an invalid polygon, or none if the ground that was meant is in doubt."""
    if _is_tangle(polygon):
        return []
    parts = [part for part in polygons(shapely.make_valid(polygon)) if part.area > SLIVER_M2]
    # A lobe that winds the other way counts against `polygon.area`, so a bow-tie shows here.
    return parts if abs(sum(part.area for part in parts) - polygon.area) <= SLIVER_M2 else []


def _is_tangle(polygon: shapely.Polygon) -> bool:
    """Whether a polygon crosses itself so often that trying to repair it would take minutes."""
    rings = [shapely.get_coordinates(ring) for ring in shapely.get_rings(polygon)]
    edges = shapely.linestrings(np.concatenate([np.stack([r[:-1], r[1:]], axis=1) for r in rings]))
    tree, contacts = shapely.STRtree(edges), 0
    for start in range(0, len(edges), 8):
        some = edges[start : start + 8]
        # Each edge meets itself and its two neighbours.
        contacts += tree.query(some, "intersects").shape[1] - 3 * len(some)
        if contacts > MAX_SELF_INTERSECTIONS:
            return True
    return False
