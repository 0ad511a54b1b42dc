"""The map of views: how many photos hold each spot, in a few bands, and where too few do."""

from dataclasses import replace

import numpy as np
import shapely

from wadl_field.geo.geometry import SiteGeometry
from wadl_field.planning.plan import Plan
from wadl_field.planning.taken.photos import xy_of
from wadl_field.planning.views import NO_GROUND, PhotoReport, ViewShades
from wadl_field.site.frame import Frame
from wadl_field.tui.map.pen import Pen

# One for each of a report's bands, so that the map can be read without its colours.
SIGNS = "!.:="


class ShadedGround:
    """A raster of views in a frame of its own, as seen from the map's frame."""

    short_xy: np.ndarray  # spots with too few views, each of which marks its whole cell

    def __init__(self, report: ViewShades, own_frame: Frame, frame: Frame) -> None:
        self.report, raster = report, report.raster
        corner = np.array([raster.west_m, raster.south_m])
        # Over one site, the two frames differ only by a shift and a slight turn.
        ends = corner + raster.cell_m * np.array([(0, 0), raster.views.shape[::-1]])
        there, here = ends @ (1, 1j), frame.to_xy(own_frame.to_degrees(ends)) @ (1, 1j)
        self._turn = (there[1] - there[0]) / (here[1] - here[0])
        self._shift = there[0] - self._turn * here[0]

    def at(self, xy: np.ndarray) -> np.ndarray:
        """The views at (..., 2) of the map's metres, or NO_GROUND."""
        return self.report.raster.at(self._on_raster(xy))

    def is_short(self, xy: np.ndarray) -> np.ndarray:
        """Whether spots are in too few photos."""
        raise NotImplementedError

    def bands(self, pen: Pen) -> np.ndarray:
        """The band of each of a map's cells, or -1. A cell with any short spot is in the first."""
        centres = np.stack(np.meshgrid(pen.x_m, pen.y_m), axis=-1)
        bands = self.report.bands(self.at(centres))
        bands[self.is_short(centres) | pen.under(self.short_xy)] = 0
        return bands

    def on_map(self, xy: np.ndarray) -> np.ndarray:
        """Metres of the raster's own frame as those of the map."""
        return xy_of((xy @ (1, 1j) - self._shift) / self._turn)

    def _on_raster(self, xy: np.ndarray) -> np.ndarray:
        return xy_of(xy @ (1, 1j) * self._turn + self._shift)


class ViewLayer(ShadedGround):
    """A plan's views, and where they are fewer than its areas ask for."""

    def __init__(self, report: PhotoReport, plan: Plan, frame: Frame) -> None:
        super().__init__(report, plan_frame := Frame(plan.frame_origin), frame)
        raster = report.raster
        corner = np.array([raster.west_m, raster.south_m])
        pieces = SiteGeometry(plan.site, plan_frame).pieces
        wanted = np.array([piece.area.min_views or 1 for piece in pieces])
        rows, columns = np.nonzero((raster.views != NO_GROUND) & (raster.views < wanted.max()))
        xy = corner + (np.column_stack([columns, rows]) + 0.5) * raster.cell_m
        if np.ptp(wanted) and len(xy):
            nearest = shapely.STRtree([piece.shape for piece in pieces]).nearest(shapely.points(xy))
            is_short = raster.views[rows, columns] < wanted[nearest]
            xy, rows, columns = xy[is_short], rows[is_short], columns[is_short]
        self._short = replace(raster, views=np.full_like(raster.views, NO_GROUND))
        self._short.views[rows, columns] = raster.views[rows, columns]
        self.short_xy = self.on_map(xy)

    def is_short(self, xy: np.ndarray) -> np.ndarray:
        """Whether spots are in fewer photos than their area asks for, or in none."""
        return self._short.at(self._on_raster(xy)) != NO_GROUND
