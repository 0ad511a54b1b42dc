"""The verifier's own way from a position to a cell of elevation data.

The planner interpolates a mesh of converted positions. Here every sample goes from degrees to its
cell by a conversion of its own, so that a mistake in placing the file is not made twice.
"""

import numpy as np
import pyproj

from wadl_field.geo.geometry import SiteGeometry
from wadl_field.geo.terrain import open_terrain


class GroundHeights:
    """The heights of a site's elevation files, as the verifier samples them."""

    def __init__(self, geometry: SiteGeometry) -> None:
        terrain = open_terrain(geometry)
        assert terrain, "the site has no elevation file"
        self.frame, self.raster = geometry.frame, terrain.raster
        self.to_file = pyproj.Transformer.from_crs(4326, self.raster.crs.to_2d(), always_xy=True)

    def heights_m(self, xy: np.ndarray) -> np.ndarray:
        """The ground's height at each point, from the four nearest cells; NaN if one is unknown."""
        return self.heights_at_cells_m(self.cells(xy))

    def heights_at_cells_m(self, cells: np.ndarray) -> np.ndarray:
        """The same at columns and rows, as `cells` gives them."""
        cells_m = self.raster.cells_m
        column, row = np.clip(np.nan_to_num(cells), 0, np.array(cells_m.T.shape) - 2).T
        heights_m = np.zeros(len(column))
        for left, across in ((0, 1 - column % 1), (1, column % 1)):
            for up, down in ((0, 1 - row % 1), (1, row % 1)):
                corner_m = cells_m[row.astype(int) + up, column.astype(int) + left]
                heights_m += across * down * corner_m
        return heights_m

    def cells(self, xy: np.ndarray) -> np.ndarray:
        """Each point's column and row in the raster, where whole numbers are centres of cells."""
        lat, lon = self.frame.to_degrees(xy).T
        affine = np.reshape(tuple(self.raster.transform)[:6], (2, 3))
        offset = np.column_stack(self.to_file.transform(lon.tolist(), lat.tolist())) - affine[:, 2]
        if self.raster.crs.is_geographic:  # the turn of the globe that is nearest to the raster
            middle = affine[0, :2] @ self.raster.cells_m.T.shape / 2
            offset[:, 0] = (offset[:, 0] - middle + 180) % 360 - 180 + middle
        return offset @ np.linalg.inv(affine[:, :2]).T - 0.5
