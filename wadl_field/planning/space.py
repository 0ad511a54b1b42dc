"""A laid-out site as the solvers see it: points, costs and limits."""

from dataclasses import dataclass

import numpy as np
import shapely

from solvers.problem import Limits, Problem, TurnCosts
from wadl_field.geo.geometry import SiteGeometry
from wadl_field.geo.terrain import open_terrain
from wadl_field.planning import refusals
from wadl_field.planning.flying.pilot import Pilot
from wadl_field.planning.layout import Layout

WALL_M = 0.02  # outside a piece's edge, so that a leg may run along that edge


@dataclass(frozen=True, eq=False)
class Space:
    layout: Layout
    pilot: Pilot
    problem: Problem


def make_space(layout: Layout) -> Space:
    """Raises NoPlanError for ground that no flight could reach."""
    ground, points, site = layout.ground, layout.points, layout.ground.site
    refusals.check_bands(site)
    refusals.check_spots(ground)
    pilot = Pilot(ground, points, open_terrain(ground))
    refusals.check_terrain(pilot)
    transit_s = np.array([pilot.transit_s(home) for home in range(len(site.homes))])
    refusals.check_reach(pilot, transit_s)
    problem = Problem(
        xy=points.xy,
        piece=points.piece,
        cell=points.cell,
        on_grid=points.on_grid,
        required=points.required,
        edges=points.edges,
        walls=_walls(ground),
        speed_mps=pilot.lanes.speeds_mps(shapely.points(points.xy)),
        transit_s=transit_s.round(6),
        turns=TurnCosts(site.aircraft.turn_s, (1.0, 1.0, 2.0)),
        limits=Limits(
            flight_s=site.aircraft.flight_min * 60,
            waypoints=site.aircraft.max_waypoints,
            swap_s=site.fleet.swap_min * 60,
            transit_mps=site.aircraft.transit_mps,
            closed_loops=site.survey.closed_loops,
        ),
        costs=pilot,
    )
    refusals.check_battery(pilot, problem)
    return Space(layout, pilot, problem)


def _walls(ground: SiteGeometry) -> np.ndarray:
    walls = []
    for number, piece in enumerate(ground.pieces):
        for ring in shapely.get_rings(piece.shape.buffer(WALL_M, join_style="bevel")):
            xy = shapely.get_coordinates(ring).round(6)
            walls.append(np.column_stack([xy[:-1], xy[1:], np.full(len(xy) - 1, number)]))
    return np.concatenate(walls)
