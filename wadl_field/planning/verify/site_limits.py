"""The site as the verifier measures against it: each limit eased by the slack of a measurement."""

import numpy as np
import shapely

from wadl_field.geo.geometry import SiteGeometry
from wadl_field.planning.plan import Plan, Waypoint
from wadl_field.planning.verify.elevation import GroundHeights
from wadl_field.site.frame import Frame
from wadl_field.site.model import Area
from wadl_field.site.terrain_files import terrain_is_unchanged

SLACK_M = 0.45  # half a metre, less the rounding of an export
RIM_PITCHES = 0.75  # ground nearer to the edge is held only by survey.fill_gaps
LANE_REACH_PITCHES = 0.72  # half the diagonal of a cell, rounded up
FLOWN_REACH_PITCHES = 1.3  # of what was flown before a recall, perhaps on another grid
INNER_PITCHES = 1.6  # nearer to the edge, lanes may leave a grid that is not pinned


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
        self._cores: dict[tuple[int, float], shapely.Geometry] = {}

    def area_of(self, piece: int) -> Area:
        return self.geometry.pieces[piece].area

    def core(self, piece: int, rim_pitches: float = 0) -> shapely.Geometry:
        """A piece without the half metre along its edge, which may be counted in or out.

        A rim of so many lane pitches is left out as well.
        """
        if (key := (piece, rim_pitches)) not in self._cores:
            rim_m = 0.5 + rim_pitches * self.area_of(piece).lane_pitch_m
            self._cores[key] = self.geometry.pieces[piece].shape.buffer(-rim_m)
            shapely.prepare(self._cores[key])
        return self._cores[key]

    def inner(self, piece: int) -> shapely.Geometry:
        """The ground so far inside a piece that the edge has no say in its lanes."""
        return self.core(piece, INNER_PITCHES)

    def piece_under(self, xy: np.ndarray, first: Waypoint) -> int:
        """The piece that holds most spots of a visit. On a shared edge, its settings decide."""
        spots = shapely.points(xy)
        if len(self.geometry.pieces) == 1:
            return 0
        _, near = self.pieces.query(spots, "dwithin", distance=SLACK_M)
        if not len(near):
            return int(self.pieces.nearest(spots[0]))

        def misfit(piece: int) -> tuple[int, bool, bool, float, float]:
            area = self.area_of(piece)
            return (
                -int(np.count_nonzero(near == piece)),
                first.gimbal_deg != area.gimbal_deg,
                first.photo_spacing_m not in (None, area.trigger_distance_m),
                round(shapely.distance(self.geometry.pieces[piece].shape, spots[0]), 3),
                abs(area.altitude_m - first.height_m + first.ground_m),
            )

        return min(np.unique(near).tolist(), key=misfit)


def _eased(shape: shapely.Geometry, grow_m: float) -> shapely.Geometry:
    """A shape grown or shrunk by the slack. One too thin to shrink, such as a wire, stays."""
    eased = shape.buffer(grow_m)
    eased = shape if eased.is_empty else eased
    shapely.prepare(eased)
    return eased
