"""The photo points of a site, and the short survey legs that may join them."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import shapely

from solvers.graph import connected_components, indices_by_label
from solvers.problem import SHORTEST_LEG_M
from wadl_field.geo.gaps import edge_strip, fill_gaps
from wadl_field.geo.geometry import Piece, SiteGeometry
from wadl_field.geo.lattice import Lattice
from wadl_field.geo.visibility import VisibilityGraph

# The neighbour radius, within which points are joined by a leg, in lane pitches.
NEIGHBOUR_PITCHES = 1.5  # a node's neighbours in the lattice, diagonals included
OFF_GRID_NEIGHBOUR_PITCHES = 2.3  # those of a point off the lattice
ON_LEG_M = 0.3


@dataclass(frozen=True, eq=False)
class SurveyPoints:
    """The points that routes pass, and the legs between neighbours, as `Problem` takes them."""

    xy: np.ndarray
    piece: np.ndarray
    cell: np.ndarray
    on_grid: np.ndarray
    required: np.ndarray
    edges: np.ndarray
    photo_points: int  # with those already flown, without stepping stones


def lay_out_points(
    geometry: SiteGeometry,
    lattices: Sequence[Lattice],
    flown: Sequence[np.ndarray],
    earlier_xy: np.ndarray,
) -> SurveyPoints:
    """Lay out the points of every piece, and join neighbours by legal legs.

    `flown` holds the runs of survey legs that were flown before a recall.
    `earlier_xy` holds the survey waypoints of the plan before this one.
    """
    parts = []
    for number, (piece, lattice) in enumerate(zip(geometry.pieces, lattices, strict=True)):
        layer = _PiecePoints(piece, lattice, earlier_xy)
        if geometry.site.survey.fill_gaps:
            layer.fill(edge_strip(piece.shape, lattice.pitch_m))
        if flown:
            layer.mark_covered(flown, geometry.site.survey.fill_gaps)
        parts.append(layer.finish(number))
    starts = np.cumsum([0, *(len(part.xy) for part in parts)])
    return SurveyPoints(
        xy=np.concatenate([part.xy for part in parts]),
        piece=np.concatenate([part.piece for part in parts]),
        cell=np.concatenate([part.cell for part in parts]),
        on_grid=np.concatenate([part.on_grid for part in parts]),
        required=np.concatenate([part.required for part in parts]),
        edges=np.concatenate([part.edges + starts[k] for k, part in enumerate(parts)]),
        photo_points=sum(part.photo_points for part in parts),
    )


def _turns_at(photos: shapely.STRtree, run: np.ndarray) -> bool:
    """Whether a run begins at one of these points, and many of its waypoints are others."""
    hit = np.unique(photos.query(shapely.points(run), "dwithin", ON_LEG_M)[0])
    return 0 in hit and 3 * len(hit) >= len(run)


class _PiecePoints:
    """The points of one piece, as they are gathered. The lattice's own come first."""

    def __init__(self, piece: Piece, lattice: Lattice, earlier_xy: np.ndarray) -> None:
        self.shape, self.lattice = piece.shape, lattice
        self.coverage_radius_m = piece.area.coverage_radius_m
        self.visibility = VisibilityGraph(piece.shape, bend_m=lambda clear_m: lattice.pitch_m)
        self.cells = lattice.cells_in(piece.shape)
        self.xy = lattice.to_xy(self.cells)
        self.required = np.ones(len(self.xy), dtype=bool)
        self.earlier_xy = earlier_xy[shapely.contains_xy(piece.shape, *earlier_xy.T)]

    def add(self, xy: np.ndarray, required: bool) -> None:
        self.xy = np.concatenate([self.xy, xy])
        self.required = np.append(self.required, np.full(len(xy), required))

    def fill(self, doubtful: shapely.Geometry) -> None:
        """Add photo points until the doubtful ground is covered."""
        spots = fill_gaps(doubtful, self.xy[self.required], self.coverage_radius_m, self.earlier_xy)
        self.add(spots, required=True)

    def mark_covered(self, flown: Sequence[np.ndarray], fill: bool) -> None:
        """Mark the points that need no photo, since they were flown before a recall.

        A run covers the points under it; one flown on another grid, those that it came near.
        """
        photos = shapely.STRtree(shapely.points(self.xy))
        runs = np.array(
            [shapely.LineString(r) if len(r) > 1 else shapely.Point(r[0]) for r in flown]
        )
        foreign = np.array([not _turns_at(photos, run) for run in flown])
        foreign &= shapely.dwithin(self.shape, runs, ON_LEG_M)
        reach_m = np.where(foreign, self.lattice.pitch_m / 2, ON_LEG_M)
        self.required[photos.query(runs, "dwithin", reach_m)[1]] = False
        if fill and foreign.any():
            near = shapely.union_all(shapely.buffer(runs[foreign], 1.6 * self.coverage_radius_m))
            seen = shapely.union_all(shapely.buffer(runs, self.coverage_radius_m))
            self.fill(near.difference(seen).intersection(self.shape))

    def finish(self, number: int) -> SurveyPoints:
        """Join the points by legs, and return them as those of the piece with this number."""
        photo_points = len(self.xy)
        edges = self._bridged(self._near_legs())
        extra_cells = self.lattice.to_cells(self.xy[len(self.cells) :]).round().astype(int)
        return SurveyPoints(
            xy=self.xy,
            piece=np.full(len(self.xy), number),
            cell=np.concatenate([self.cells, extra_cells]),
            on_grid=np.arange(len(self.xy)) < len(self.cells),
            required=self.required,
            edges=np.unique(np.sort(edges, axis=1), axis=0),
            photo_points=photo_points,
        )

    def _near_legs(self) -> np.ndarray:
        """The pairs of points within the neighbour radius that a legal leg joins."""
        spots = shapely.points(self.xy)
        on_grid, pitch_m = np.arange(len(spots)) < len(self.cells), self.lattice.pitch_m
        neighbour_radius_m = (
            np.where(on_grid, NEIGHBOUR_PITCHES, OFF_GRID_NEIGHBOUR_PITCHES) * pitch_m
        )
        pairs = shapely.STRtree(spots).query(spots, "dwithin", neighbour_radius_m).T
        pairs = pairs[pairs[:, 0] > pairs[:, 1]]
        a, b = self.xy[pairs[:, 0]], self.xy[pairs[:, 1]]
        deep = self.shape.buffer(-OFF_GRID_NEIGHBOUR_PITCHES * pitch_m * 1.05, quad_segs=4)
        legal = shapely.contains_xy(deep, *self.xy.T)[pairs].any(axis=1)
        legal[~legal] = self.visibility.in_sight(a[~legal], b[~legal])
        return pairs[legal & (np.hypot(*(a - b).T) >= SHORTEST_LEG_M)]

    def _bridged(self, edges: np.ndarray) -> np.ndarray:
        """Join points that no short leg joins, by stepping stones through the necks between."""
        parts = sorted(indices_by_label(connected_components(len(self.xy), edges)), key=len)
        bridges = []
        while len(parts) > 1:
            part, others = parts.pop(0), np.concatenate(parts)
            a, b = self._closest(part, others)
            if (path := self.visibility.path(self.xy[a], self.xy[b])) is None:
                continue  # the neck is too thin to fly through
            chain = [a, *range(len(self.xy), len(self.xy) + len(path) - 2), b]
            self.add(path[1:-1].round(6), required=False)
            bridges.append(np.column_stack([chain[:-1], chain[1:]]))
            host = next(k for k, other in enumerate(parts) if b in other)
            parts[host] = np.concatenate([parts[host], part])
        return np.concatenate([edges, *bridges])

    def _closest(self, part: np.ndarray, others: np.ndarray) -> tuple[int, int]:
        """The closest pair of points between two sets."""
        tree = shapely.STRtree(shapely.points(self.xy[part]))
        low, high = self.xy[part].min(axis=0), self.xy[part].max(axis=0)
        outside_m = np.hypot(*(self.xy[others] - self.xy[others].clip(low, high)).T)
        others = others[outside_m <= outside_m.min() + np.hypot(*(high - low))]
        pairs, apart_m = tree.query_nearest(shapely.points(self.xy[others]), return_distance=True)
        j, i = pairs[:, apart_m.round(3).argmin()]
        return int(part[i]), int(others[j])
