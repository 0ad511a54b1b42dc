"""A laid-out site as the solvers see it: points, costs and limits."""

import math
from dataclasses import dataclass

import numpy as np
import shapely

from solvers.problem import Limits, Problem
from wadl_field.flight.estimates import survey_stretch
from wadl_field.flight.model import FlightModel
from wadl_field.geo.edge import has_lanes_along_edges
from wadl_field.geo.geometry import SiteGeometry
from wadl_field.geo.terrain import open_terrain
from wadl_field.planning import refusals
from wadl_field.planning.hidden_ground import check_sight
from wadl_field.planning.layout import Layout
from wadl_field.planning.stations import from_staffed_homes

WALL_M = 0.02  # outside a piece's edge, so that a leg may run along that edge
# Animals move and light changes between flights, so a seam costs this share of flying its length.
SEAM_SHARE = 0.45
FEW_FLIGHTS = 1.5  # with more work the share falls, or the many seams would outweigh the time
CROSSWISE_SHARE = 0.08  # of a step's time
EDGES_PER_PITCH = 3  # that cross a straight seam


@dataclass(frozen=True, eq=False)
class RoutingInstance:
    """A site made ready to solve: its layout, its flight model and the solvers' problem."""

    layout: Layout
    model: FlightModel
    problem: Problem


def build_instance(layout: Layout) -> RoutingInstance:
    """Make the routing problem of a layout. Raises NoPlanError for ground out of all reach."""
    geometry, points, site = layout.geometry, layout.points, layout.geometry.site
    refusals.check_wind(site)
    refusals.check_bands(site)
    refusals.check_spots(geometry)
    model = FlightModel(geometry, points, open_terrain(geometry))
    refusals.check_terrain(model)
    homes = range(len(site.homes))
    transit_s = legal_s = np.array([model.legal_transit_s(home) for home in homes])
    refusals.check_reach(model, legal_s)
    if model.keeps_sight:
        transit_s = np.array([model.transit_s(home) for home in homes])
        check_sight(model, legal_s, transit_s)
    transit_s = from_staffed_homes(model, transit_s)
    skew_s = None
    if model.air.velocity:
        back_s = np.array([model.transit_s(home, homeward=True) for home in homes])
        legal = np.isfinite(transit_s)
        skew_s = np.subtract(transit_s, back_s, where=legal, out=np.zeros(legal.shape)).round(6) / 2
        transit_s -= skew_s
    problem = Problem(
        xy=points.xy,
        piece=points.piece,
        cell=points.cell,
        on_grid=points.on_grid,
        required=points.required,
        edges=points.edges,
        walls=_walls(geometry),
        speed_mps=model.survey_legs.speeds_mps(shapely.points(points.xy)),
        transit_s=transit_s.round(6),
        turns=model.turns,
        limits=Limits(
            flight_s=site.aircraft.flight_min * 60,
            waypoints=site.aircraft.max_waypoints,
            swap_s=site.fleet.swap_min * 60,
            transit_mps=site.aircraft.transit_mps,
            closed_loops=site.survey.closed_loops,
        ),
        costs=model,
        skew_s=skew_s,
        stretch=survey_stretch(model.air),
        seam_s=_seam_s(geometry),
        crosswise_s=_crosswise_s(geometry),
    )
    refusals.check_battery(model, problem)
    return RoutingInstance(layout, model, problem)


def _seam_s(geometry: SiteGeometry) -> float:
    """The charge for each edge between two flights. A pinned grid gets the least time alone."""
    site = geometry.site
    if not (free := [piece for piece in geometry.passes if not site.is_pinned(piece.area)]):
        return 0.0
    survey_m = sum(piece.shape.area / piece.area.lane_pitch_m for piece in free)
    flights = survey_m / site.aircraft.survey_mps / (site.aircraft.flight_min * 60)
    share = SEAM_SHARE / math.sqrt(max(flights / FEW_FLIGHTS, 1))
    pitch_m = min(piece.area.lane_pitch_m for piece in free)
    return round(share / EDGES_PER_PITCH * pitch_m / site.aircraft.survey_mps, 6)


def _crosswise_s(geometry: SiteGeometry) -> np.ndarray | None:
    """The charge for a step across the lanes of each pass. A rectangle is flown back and forth."""
    site, passes = geometry.site, geometry.passes
    pitches_m = np.array([p.area.lane_pitch_m * has_lanes_along_edges(site, p) for p in passes])
    return CROSSWISE_SHARE * pitches_m / site.aircraft.survey_mps if pitches_m.any() else None


def _walls(geometry: SiteGeometry) -> np.ndarray:
    """The edges of each piece, which no survey leg may cross, as `Problem.walls` has them."""
    walls = []
    for number, piece in enumerate(geometry.passes):
        for ring in shapely.get_rings(piece.shape.buffer(WALL_M, join_style="bevel")):
            xy = shapely.get_coordinates(ring).round(6)
            walls.append(np.column_stack([xy[:-1], xy[1:], np.full(len(xy) - 1, number)]))
    return np.concatenate(walls)
