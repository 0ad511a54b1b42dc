"""The photo points of a site, and the short survey legs that may join them."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import shapely

from solvers.graph import connected_components, indices_by_label
from solvers.problem import SHORTEST_LEG_M
from wadl_field.geo.corridor import corridor_layout
from wadl_field.geo.edge import has_lanes_along_edges
from wadl_field.geo.flown import FlownRun, FlownRuns
from wadl_field.geo.gaps import HALF_DIAGONAL, INNER_PITCHES, edge_strip, fill_gaps
from wadl_field.geo.geometry import Piece, SiteGeometry
from wadl_field.geo.lattice import Lattice
from wadl_field.geo.visibility import VisibilityGraph

# The neighbour radius, within which points are joined by a leg, in lane pitches.
NEIGHBOUR_PITCHES = 1.5  # a node's neighbours in the lattice, diagonals included
OFF_GRID_NEIGHBOUR_PITCHES = 2.3  # those of a point off the lattice
FIXED_PITCHES = 1.5  # a node so far inside the edge is flown over, however the lanes are trimmed


@dataclass(frozen=True, eq=False)
class SurveyPoints:
    """The points that routes pass, and the legs between neighbours, as `Problem` takes them."""

    xy: np.ndarray
    piece: np.ndarray  # an index into `SiteGeometry.passes`
    cell: np.ndarray
    on_grid: np.ndarray
    required: np.ndarray
    fixed: np.ndarray  # true for those that no trimming may leave out
    edges: np.ndarray
    photo_points: int  # with those already flown, without stepping stones


def lay_out_points(
    geometry: SiteGeometry,
    lattices: Sequence[Lattice],
    flown: Sequence[FlownRun],
    earlier_xy: np.ndarray,
) -> SurveyPoints:
    """Lay out the points of every piece, and join neighbours by legal legs.

    There is a lattice for each pass.
    `earlier_xy` holds the survey waypoints of the plan before this one.
    """
    parts, fill = [], geometry.site.survey.fill_gaps
    for number, (piece, lattice) in enumerate(zip(geometry.passes, lattices, strict=True)):
        layer = _PiecePoints(geometry, piece, lattice, earlier_xy)
        if piece.area.lines:
            layer.fill(piece.shape.buffer(-INNER_PITCHES * lattice.pitch_m), HALF_DIAGONAL)
        if fill:
            doubtful = edge_strip(piece.shape, lattice.pitch_m)
            if has_lanes_along_edges(geometry.site, piece):
                doubtful -= layer.beside_outer_lanes()  # trimming mends what is not flown so
            layer.fill(doubtful)
        if runs := [run for run in flown if run.is_of(piece)]:
            layer.mark_covered(runs, fill)
        parts.append(layer.finish(number))
    starts = np.cumsum([0, *(len(part.xy) for part in parts)])
    return SurveyPoints(
        xy=np.concatenate([part.xy for part in parts]),
        piece=np.concatenate([part.piece for part in parts]),
        cell=np.concatenate([part.cell for part in parts]),
        on_grid=np.concatenate([part.on_grid for part in parts]),
        required=np.concatenate([part.required for part in parts]),
        fixed=np.concatenate([part.fixed for part in parts]),
        edges=np.concatenate([part.edges + starts[k] for k, part in enumerate(parts)]),
        photo_points=sum(part.photo_points for part in parts),
    )


class _PiecePoints:
    """The points of one piece, as they are gathered. The lattice's own come first."""

    def __init__(
        self, geometry: SiteGeometry, piece: Piece, lattice: Lattice, earlier_xy: np.ndarray
    ) -> None:
        self.shape, self.lattice, self.is_square = piece.shape, lattice, not piece.area.lines
        self.is_pinned = geometry.site.is_pinned(piece.area)
        self.coverage_radius_m = piece.area.coverage_radius_m
        self.visibility = VisibilityGraph(piece.shape, bend_m=lambda clear_m: lattice.pitch_m)
        if self.is_square:
            self.cells = lattice.cells_in(piece.shape)
            self.xy = lattice.to_xy(self.cells)
            inner = piece.shape.buffer(-FIXED_PITCHES * lattice.pitch_m)
            self.fixed_nodes = shapely.contains_xy(inner, *self.xy.T) | self.is_pinned
        else:
            self.xy, self.cells, self.fixed_nodes = corridor_layout(geometry, piece)
        self.required = np.ones(len(self.xy), dtype=bool)
        self.earlier_xy = earlier_xy[shapely.contains_xy(piece.shape, *earlier_xy.T)]

    def add(self, xy: np.ndarray, required: bool) -> None:
        self.xy = np.concatenate([self.xy, xy])
        self.required = np.append(self.required, np.full(len(xy), required))

    def fill(self, doubtful: shapely.Geometry, share: float = 1.0) -> None:
        """Add photo points until the doubtful ground is within a share of the coverage radius."""
        radius_m = share * self.coverage_radius_m
        self.add(fill_gaps(doubtful, self.xy[self.required], radius_m, self.earlier_xy), True)

    def beside_outer_lanes(self) -> shapely.Geometry:
        """The ground that legs along the outermost rows and columns of nodes would cover."""
        legs = []
        for axis in (0, 1):
            lanes = self.lattice.lanes(self.shape, axis)
            outer = np.isin(lanes[:, 0], [*lanes[:1, 0], *lanes[-1:, 0]])
            for row, first, count in lanes[outer]:
                cells = np.array([(first, row), (first + count - 1, row)])
                legs.append(shapely.LineString(self.lattice.to_xy(cells[:, :: 1 - 2 * axis])))
        return shapely.union_all(shapely.buffer(legs, self.coverage_radius_m, cap_style="flat"))

    def mark_covered(self, flown: Sequence[FlownRun], fill: bool) -> None:
        """Mark the points that were flown before a recall, and add any that their edge needs."""
        ground = FlownRuns(flown, self.shape, self.xy)
        self.required[ground.covered(self._fixed(), self.lattice.pitch_m)] = False
        if fill:
            self.fill(ground.beside_foreign_runs(self.coverage_radius_m))
            self.fill(ground.beside_trimmed_runs(self.coverage_radius_m, self.xy[self.required]))

    def finish(self, number: int) -> SurveyPoints:
        """Join the points by legs, and return them as those of the piece with this number."""
        photo_points = len(self.xy)
        edges = self._bridged(self._near_legs())
        nodes, extra_xy = len(self.cells), self.xy[len(self.cells) :]
        extra_cells = self.lattice.to_cells(extra_xy).round().astype(int)
        if nodes and not self.is_square:
            nearest = shapely.STRtree(shapely.points(self.xy[:nodes])).nearest
            extra_cells = self.cells[nearest(shapely.points(extra_xy))]
        return SurveyPoints(
            xy=self.xy,
            piece=np.full(len(self.xy), number),
            cell=np.concatenate([self.cells, extra_cells]),
            on_grid=self._on_grid(),
            fixed=self._fixed(),
            required=self.required,
            edges=np.unique(np.sort(edges, axis=1), axis=0),
            photo_points=photo_points,
        )

    def _fixed(self) -> np.ndarray:
        return np.append(self.fixed_nodes, np.full(len(self.xy) - len(self.cells), self.is_pinned))

    def _on_grid(self) -> np.ndarray:
        """Which points are nodes of a square lattice."""
        return (np.arange(len(self.xy)) < len(self.cells)) & self.is_square

    def _near_legs(self) -> np.ndarray:
        """The pairs of points within the neighbour radius that a legal leg joins."""
        spots = shapely.points(self.xy)
        on_grid, pitch_m = self._on_grid(), self.lattice.pitch_m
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
