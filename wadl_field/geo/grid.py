"""The photo points of a site, and the short survey legs that may join them."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import shapely

from solvers.graph import connected_components, indices_by_label
from solvers.problem import SHORTEST_LEG_M
from wadl_field.geo.gaps import fill_gaps, rim
from wadl_field.geo.geometry import Piece, SiteGeometry
from wadl_field.geo.lattice import Lattice
from wadl_field.geo.router import Router

NEAR = 1.5  # in spacings: lattice neighbours, diagonals included
NEAR_EXTRA = 2.3  # in spacings: the neighbours of a point off the lattice
ON_LEG_M = 0.3


@dataclass(frozen=True, eq=False)
class Points:
    """The fields are those of `solvers.problem.Problem`."""

    xy: np.ndarray
    piece: np.ndarray
    cell: np.ndarray
    on_grid: np.ndarray
    required: np.ndarray
    edges: np.ndarray
    photo_points: int  # with those already flown, without stepping stones


def lay_points(
    ground: SiteGeometry,
    lattices: Sequence[Lattice],
    flown: Sequence[np.ndarray],
    earlier_xy: np.ndarray,
) -> Points:
    """`flown` holds the runs of survey legs that were flown before a recall.

    `earlier_xy` holds the survey waypoints of the plan before this one.
    """
    parts = []
    for number, (piece, lattice) in enumerate(zip(ground.pieces, lattices, strict=True)):
        layer = _Layer(piece, lattice, earlier_xy)
        if ground.site.survey.fill_gaps:
            layer.fill(rim(piece.shape, lattice.spacing_m))
        if flown:
            layer.excuse(flown, ground.site.survey.fill_gaps)
        parts.append(layer.finish(number))
    starts = np.cumsum([0, *(len(part.xy) for part in parts)])
    return Points(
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


class _Layer:
    """The points of one piece, as they are gathered. The lattice's own come first."""

    def __init__(self, piece: Piece, lattice: Lattice, earlier_xy: np.ndarray) -> None:
        self.shape, self.lattice, self.spacing_m = piece.shape, lattice, lattice.spacing_m
        self.router = Router(piece.shape, bend_m=lattice.spacing_m)
        self.cells = lattice.cells_in(piece.shape)
        self.xy = lattice.to_xy(self.cells)
        self.required = np.ones(len(self.xy), dtype=bool)
        self.earlier_xy = earlier_xy[shapely.contains_xy(piece.shape, *earlier_xy.T)]

    def add(self, xy: np.ndarray, required: bool) -> None:
        self.xy = np.concatenate([self.xy, xy])
        self.required = np.append(self.required, np.full(len(xy), required))

    def fill(self, doubtful: shapely.Geometry) -> None:
        spots = fill_gaps(doubtful, self.xy[self.required], self.spacing_m, self.earlier_xy)
        self.add(spots, required=True)

    def excuse(self, flown: Sequence[np.ndarray], fill: bool) -> None:
        """A run covers the points under it; one flown on another grid, those that it came near."""
        photos = shapely.STRtree(shapely.points(self.xy))
        runs = np.array(
            [shapely.LineString(r) if len(r) > 1 else shapely.Point(r[0]) for r in flown]
        )
        foreign = np.array([not _turns_at(photos, run) for run in flown])
        foreign &= shapely.dwithin(self.shape, runs, ON_LEG_M)
        reach_m = np.where(foreign, self.spacing_m / 2, ON_LEG_M)
        self.required[photos.query(runs, "dwithin", reach_m)[1]] = False
        if fill and foreign.any():
            near = shapely.union_all(shapely.buffer(runs[foreign], 1.6 * self.spacing_m))
            seen = shapely.union_all(shapely.buffer(runs, self.spacing_m))
            self.fill(near.difference(seen).intersection(self.shape))

    def finish(self, number: int) -> Points:
        photo_points = len(self.xy)
        edges = self._bridged(self._near_legs())
        extra_cells = self.lattice.to_cells(self.xy[len(self.cells) :]).round().astype(int)
        return Points(
            xy=self.xy,
            piece=np.full(len(self.xy), number),
            cell=np.concatenate([self.cells, extra_cells]),
            on_grid=np.arange(len(self.xy)) < len(self.cells),
            required=self.required,
            edges=np.unique(np.sort(edges, axis=1), axis=0),
            photo_points=photo_points,
        )

    def _near_legs(self) -> np.ndarray:
        spots = shapely.points(self.xy)
        reach = np.where(np.arange(len(spots)) < len(self.cells), NEAR, NEAR_EXTRA)
        pairs = shapely.STRtree(spots).query(spots, "dwithin", reach * self.spacing_m).T
        pairs = pairs[pairs[:, 0] > pairs[:, 1]]
        a, b = self.xy[pairs[:, 0]], self.xy[pairs[:, 1]]
        deep = self.shape.buffer(-NEAR_EXTRA * self.spacing_m * 1.05, quad_segs=4)
        legal = shapely.contains_xy(deep, *self.xy.T)[pairs].any(axis=1)
        legal[~legal] = self.router.in_sight(a[~legal], b[~legal])
        return pairs[legal & (np.hypot(*(a - b).T) >= SHORTEST_LEG_M)]

    def _bridged(self, edges: np.ndarray) -> np.ndarray:
        """Join points that no short leg joins, by stepping stones through the necks between."""
        parts = sorted(indices_by_label(connected_components(len(self.xy), edges)), key=len)
        bridges = []
        while len(parts) > 1:
            part, others = parts.pop(0), np.concatenate(parts)
            a, b = self._closest(part, others)
            if (way := self.router.way(self.xy[a], self.xy[b])) is None:
                continue  # the neck is too thin to fly through
            chain = [a, *range(len(self.xy), len(self.xy) + len(way) - 2), b]
            self.add(way[1:-1].round(6), required=False)
            bridges.append(np.column_stack([chain[:-1], chain[1:]]))
            host = next(k for k, other in enumerate(parts) if b in other)
            parts[host] = np.concatenate([parts[host], part])
        return np.concatenate([edges, *bridges])

    def _closest(self, part: np.ndarray, others: np.ndarray) -> tuple[int, int]:
        tree = shapely.STRtree(shapely.points(self.xy[part]))
        low, high = self.xy[part].min(axis=0), self.xy[part].max(axis=0)
        outside_m = np.hypot(*(self.xy[others] - self.xy[others].clip(low, high)).T)
        others = others[outside_m <= outside_m.min() + np.hypot(*(high - low))]
        pairs, apart_m = tree.query_nearest(shapely.points(self.xy[others]), return_distance=True)
        j, i = pairs[:, apart_m.round(3).argmin()]
        return int(part[i]), int(others[j])
