"""The photo points of a corridor, on lanes that follow its lines round the bends."""

import math

import numpy as np
import shapely

from solvers.problem import SHORTEST_LEG_M
from wadl_field.geo.edge import edge_reach_m
from wadl_field.geo.geometry import Piece, SiteGeometry
from wadl_field.geo.lattice import OVERHANG

EDGE_AT_BENDS = 0.8  # of the usual reach: a corridor's lanes stray a little from its line
# In lane pitches:
WOBBLE = 0.2  # a line that strays no more is flown straight, since each bend is a stop
INSET = 0.05  # lanes keep so far inside the edge
CROWDED = 0.2  # the least distance between two points


def corridor_layout(
    geometry: SiteGeometry, piece: Piece
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """A corridor's points and their cells, and which are fixed: all but those near its ends."""
    site, area, pitch_m = geometry.site, piece.area, piece.area.lane_pitch_m
    lines = [shapely.LineString(geometry.frame.to_xy(line)) for line in area.lines]
    width_m, across = (area.width_m or 0) + 2 * area.margin_m, piece.axis == 1
    paired = site.survey.closed_loops and not across
    edge_m = max(EDGE_AT_BENDS * edge_reach_m(site, piece), pitch_m / 2)
    offsets_m = _offsets_m(width_m, pitch_m, edge_m, paired)
    xy, cells = _points(piece.shape, lines, width_m, offsets_m, pitch_m, across)
    tips = shapely.multipoints([line.coords[end] for line in lines for end in (0, -1)])
    at_end = shapely.dwithin(tips, shapely.points(xy), math.hypot(pitch_m, offsets_m[-1]))
    return xy, cells, ~at_end


def _offsets_m(width_m: float, pitch_m: float, edge_m: float, paired: bool) -> np.ndarray:
    """How far to the left of a corridor's line each lane lies, with none over `edge_m` inside.

    Closed loops go out on one lane and back on another, so they get `paired` lanes.
    """
    lanes = max(math.ceil((width_m - 2 * edge_m) / pitch_m - OVERHANG) + 1, 1)
    if paired and width_m / (lanes + 1) > 2 * SHORTEST_LEG_M:
        lanes += lanes % 2
    return (np.arange(lanes) - (lanes - 1) / 2) * min(pitch_m, width_m / lanes)


def _points(
    shape: shapely.Polygon,
    lines: list[shapely.LineString],
    width_m: float,
    offsets_m: np.ndarray,
    pitch_m: float,
    across: bool,
) -> tuple[np.ndarray, np.ndarray]:
    """The points within a shape, and for each its place along its line and its lane.

    With `across`, they lie in rows at right angles to the line, for a crosshatch's second pass.
    Where two lines meet, the earlier has the ground.
    """
    wobble_m = min(WOBBLE * pitch_m, (width_m / 2 - offsets_m[-1]) / 2)
    inner = shape.buffer(-min(INSET * pitch_m, wobble_m / 2))
    taken, found = shapely.Polygon(), [(np.empty((0, 2)), np.empty((0, 2), dtype=int))]
    for number, line in enumerate(line.simplify(wobble_m) for line in lines):
        if inner.is_empty or not line.dwithin(shape, width_m):
            continue
        if across:
            xy, cells = _rows(line, offsets_m, pitch_m)
        else:
            xy, cells = _lanes(line, offsets_m, pitch_m, width_m)
        # The ends of lanes and their outer corners may lie just outside.
        ways = shapely.shortest_line(shapely.points(xy), inner)
        kept = (shapely.length(ways) <= pitch_m / 4) & ~shapely.contains_xy(taken, *xy.T)
        cells[:, 1] += number * 2 * (len(offsets_m) + 1)
        found.append((shapely.get_coordinates(ways)[1::2][kept], cells[kept]))
        taken = taken.union(line.buffer(offsets_m[-1] + pitch_m / 2))
    xy, cells = map(np.concatenate, zip(*found, strict=True))
    spots = shapely.points(xy)
    closest_m = min([CROWDED * pitch_m, *(0.9 * np.diff(offsets_m))])
    one, other = shapely.STRtree(spots).query(spots, "dwithin", max(closest_m, SHORTEST_LEG_M))
    crowded = np.unique(one[one > other])
    return np.delete(xy, crowded, axis=0).round(6), np.delete(cells, crowded, axis=0)


def _lanes(
    line: shapely.LineString, offsets_m: np.ndarray, pitch_m: float, width_m: float
) -> tuple[np.ndarray, np.ndarray]:
    """Points at every bend of each lane, and at most a pitch apart between."""
    points, cells = [], []
    for lane, offset_m in enumerate(offsets_m.tolist()):
        limit = max(width_m / 2 / max(abs(offset_m), 1e-6), 1.0)
        curve = line.offset_curve(offset_m, join_style="mitre", mitre_limit=limit)
        points.append(xy := shapely.get_coordinates(curve.segmentize(pitch_m)))
        place = np.round(shapely.line_locate_point(line, shapely.points(xy)) / pitch_m)
        cells.append(np.column_stack([place, np.full(len(xy), lane)]).astype(int))
    return np.concatenate(points), np.concatenate(cells)


def _rows(
    line: shapely.LineString, offsets_m: np.ndarray, pitch_m: float
) -> tuple[np.ndarray, np.ndarray]:
    """Points in rows across the line, at most a pitch apart. They fan out round the bends."""
    rows = math.ceil(line.length / pitch_m)
    along_m = (np.arange(rows) + 0.5) * line.length / rows
    span_m = max(pitch_m, 2 * offsets_m[-1])
    behind, here, ahead = (
        shapely.get_coordinates(line.interpolate((along_m + step_m).clip(0))) @ (1, 1j)
        for step_m in (-span_m, 0, span_m)
    )
    at = (here[:, None] + 1j * np.exp(1j * np.angle(ahead - behind))[:, None] * offsets_m).ravel()
    cells = np.indices((rows, len(offsets_m))).reshape(2, -1).T
    return np.column_stack([at.real, at.imag]), cells
