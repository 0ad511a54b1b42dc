"""The nodes of a plan's grid around one piece of ground, as masks over a rectangle of them."""

import math

import numpy as np
import shapely

from wadl_field.planning.plan import Grid
from wadl_field.planning.verify.site_limits import SLACK_M
from wadl_field.planning.verify.track import subdivide


class NodeMasks:
    """A rectangle of grid nodes round one piece, over which sets of nodes are boolean masks."""

    def __init__(self, grid: Grid, polygon: shapely.Geometry) -> None:
        cos, sin = math.cos(math.radians(grid.angle_deg)), math.sin(math.radians(grid.angle_deg))
        self.polygon = polygon
        self.pitch_m = grid.spacing_m
        self._axes = np.array([(cos, -sin), (sin, cos)])
        self._origin = np.array(grid.origin_m)
        outline = self.to_nodes(shapely.get_coordinates(polygon))
        corner = np.floor(outline.min(axis=0)) - 2
        self._origin = self.to_xy(corner)
        self.shape = tuple(int(size) + 4 for size in outline.max(axis=0) - corner)

    def to_xy(self, nodes: np.ndarray) -> np.ndarray:
        return self._origin + self.pitch_m * nodes @ self._axes

    def to_nodes(self, xy: np.ndarray) -> np.ndarray:
        return (xy - self._origin) @ self._axes.T / self.pitch_m

    def inside(self, ground: shapely.Geometry) -> np.ndarray:
        """The nodes inside the piece, or inside some part of it."""
        rows, columns = self.shape
        first_row = self.to_xy(np.column_stack([np.zeros(columns), np.arange(columns)]))
        steps = np.arange(rows)[:, None] * self._axes[0] * self.pitch_m
        return np.array([shapely.contains_xy(ground, *(first_row + s).T) for s in steps])

    def along_edge(self) -> np.ndarray:
        """Every node whose cell the ground's edge may cross."""
        edge = shapely.get_coordinates(shapely.segmentize(self.polygon.boundary, self.pitch_m))
        mask = np.zeros(self.shape, dtype=bool)
        i, j = self.to_nodes(edge).round().astype(int).T
        for di, dj in np.ndindex(3, 3):
            mask[i + di - 1, j + dj - 1] = True
        return mask

    def passes(self, ends: np.ndarray, begins_run: np.ndarray) -> np.ndarray:
        """How often these legs pass each node, up to twice, found by walking each in half steps.

        A node where one leg of a run ends and the next begins is passed once.
        """
        start, step = self.to_nodes(ends[:, 0]), np.diff(self.to_nodes(ends), axis=1)[:, 0]
        # No leg within the rectangle is longer; a wild one must not exhaust memory.
        length = np.minimum(np.hypot(*step.T), sum(self.shape))
        leg, along = subdivide(length, 0.5)
        start, step = start[leg], step[leg]
        nodes = (start + step * along[:, None]).round()
        foot = ((nodes - start) * step).sum(axis=1) / np.maximum((step**2).sum(axis=1), 1e-12)
        off = np.hypot(*(start + step * foot.clip(0, 1)[:, None] - nodes).T)
        on_leg = off * self.pitch_m <= SLACK_M
        on_leg &= begins_run[leg] | (np.hypot(*(nodes - start).T) * self.pitch_m > SLACK_M)
        on_leg[1:] &= (np.diff(leg) > 0) | np.diff(nodes, axis=0).any(axis=1)  # once for each leg
        within = ((nodes >= 0) & (nodes < self.shape)).all(axis=1)
        met = np.ravel_multi_index(tuple(nodes[on_leg & within].astype(int).T), self.shape)
        met, times = np.unique(met, return_counts=True)
        passes = np.zeros(self.shape, dtype=np.uint8)
        passes.flat[met] = times.clip(max=2)
        return passes
