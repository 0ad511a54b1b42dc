"""The site as the verifier measures against it: each limit eased by the slack of a measurement."""

import numpy as np
import shapely

from wadl_field.geo.geometry import SiteGeometry
from wadl_field.planning.plan import Plan
from wadl_field.planning.verify.elevation import GroundHeights
from wadl_field.site.frame import Frame
from wadl_field.site.model import Area
from wadl_field.site.terrain_files import terrain_is_unchanged

SLACK_M = 0.45  # half a metre, less the rounding of an export


class SiteLimits:
    """A site's areas, zones, gates and terrain, as the verifier holds flights against them."""

    def __init__(self, plan: Plan, read_terrain: bool = True) -> None:
        self.site = site = plan.site
        self.frame = Frame(plan.frame_origin)
        self.geometry = geometry = SiteGeometry(site, self.frame)
        self.fence = _eased(shapely.union_all([fence for _, fence in geometry.fences]), SLACK_M)
        self.boundary = None if geometry.boundary is None else _eased(geometry.boundary, SLACK_M)
        self.no_fly = [(zone, _eased(shape, -SLACK_M)) for zone, shape in geometry.no_fly_zones]
        self.slow_zones = [(zone, _eased(shape, -SLACK_M)) for zone, shape in geometry.slow_zones]
        self.gates = self.frame.to_xy([gate.at for gate in site.gates]).reshape(-1, 2)
        self.pieces = shapely.STRtree([piece.shape for piece in geometry.pieces])
        self.terrain: GroundHeights | None = None
        if read_terrain and geometry.pieces and terrain_is_unchanged(site):
            self.terrain = GroundHeights(geometry)
        self._cores: dict[int, shapely.Geometry] = {}

    def area_of(self, piece: int) -> Area:
        return self.geometry.pieces[piece].area

    def core(self, piece: int) -> shapely.Geometry:
        """A piece without the half metre along its edge, which may be counted in or out."""
        if piece not in self._cores:
            self._cores[piece] = self.geometry.pieces[piece].shape.buffer(-0.5)
            shapely.prepare(self._cores[piece])
        return self._cores[piece]

    def piece_under(self, xy: np.ndarray, trigger_distance_m: float | None, height_m: float) -> int:
        """The piece that holds most of these spots. On a shared edge, the settings decide."""
        spots = shapely.points(xy)
        if len(self.geometry.pieces) == 1:
            return 0
        _, near = self.pieces.query(spots, "dwithin", distance=SLACK_M)
        if not len(near):
            return int(self.pieces.nearest(spots[0]))

        def misfit(piece: int) -> tuple[int, bool, float, float]:
            area = self.area_of(piece)
            return (
                -int(np.count_nonzero(near == piece)),
                trigger_distance_m not in (None, area.trigger_distance_m),
                round(shapely.distance(self.geometry.pieces[piece].shape, spots[0]), 3),
                abs(area.altitude_m - height_m),
            )

        return min(np.unique(near).tolist(), key=misfit)


def _eased(shape: shapely.Geometry, grow_m: float) -> shapely.Geometry:
    """A shape grown or shrunk by the slack. One too thin to shrink, such as a wire, stays."""
    eased = shape.buffer(grow_m)
    eased = shape if eased.is_empty else eased
    shapely.prepare(eased)
    return eased
