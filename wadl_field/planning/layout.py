"""The shapes, lattices and photo points of a site, kept from an earlier plan where they can be."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np
import shapely

from solvers.tiles.split import Tile, TileSizes, split_into_tiles
from wadl_field.errors import InputError, NoPlanError
from wadl_field.flight.estimates import lane_pace, turn_costs
from wadl_field.flight.wind import Air
from wadl_field.geo.angle import LatticeChooser
from wadl_field.geo.edge import edge_reach_m
from wadl_field.geo.flown import FlownRun, WantedGround
from wadl_field.geo.geometry import Piece, SiteGeometry
from wadl_field.geo.grid import SurveyPoints, lay_out_points
from wadl_field.geo.lattice import Lattice
from wadl_field.planning import events
from wadl_field.planning.flown_ground import flown_runs
from wadl_field.planning.plan import FlightMark, Grid, Plan
from wadl_field.planning.saved_routes import saved_route
from wadl_field.site.frame import Frame
from wadl_field.site.model import Site
from wadl_field.site.placement import MAX_PHOTO_POINTS
from wadl_field.site.terrain_files import with_current_terrain

SAME_SITE_M = 10_000  # an earlier plan's frame serves a site whose centre moved less
LEAST_LANE_STEPS = 0.5  # even where turns are free, fewer lanes are tidier


@dataclass(frozen=True, eq=False)
class Layout:
    """A site laid out in metres: its shapes, a lattice over each piece, and the photo points."""

    geometry: SiteGeometry
    lattices: list[Lattice]
    points: SurveyPoints
    flown: Sequence[FlownRun] = ()
    wanted: Sequence[WantedGround] = ()  # of each pass, after a review; else all of the ground is

    @cached_property
    def grids(self) -> tuple[Grid, ...]:
        """The lattices as a plan file holds them."""
        return tuple(
            Grid(
                inside=self.geometry.frame.position(piece.shape.representative_point().coords[0]),
                origin_m=lattice.origin_m,
                angle_deg=lattice.angle_deg,
                spacing_m=lattice.pitch_m,
            )
            for piece, lattice in zip(self.geometry.pieces, self.lattices, strict=True)
        )

    @cached_property
    def lane_axes(self) -> dict[int, int]:
        """By pass, the axis of its lanes, if those are laid down whole and not found by tiles."""
        passes = enumerate(self.geometry.passes)
        return {k: p.axis or 0 for k, p in passes if p.axis is not None or p.area.lines}

    def lattice_of(self, number: int) -> Lattice:
        """The lattice of one of the geometry's passes."""
        return _for_each_pass(self.geometry, self.lattices)[number]

    def tiles(self, wanted: np.ndarray) -> list[Tile]:
        """Split the wanted points into tiles of the site's sizes."""
        solver = self.geometry.site.solver
        sizes = TileSizes(solver.tile_min, solver.tile_size, solver.tile_max)
        return split_into_tiles(
            self.points, wanted & ~np.isin(self.points.piece, [*self.lane_axes]), sizes
        )

    def event(self, tiles: list[Tile]) -> events.TilesLaidOut:
        """The photo points and their tiles as an event, without the stepping stones."""
        number = np.full(len(self.points.xy), -1)
        for k, tile in enumerate(tiles):
            number[tile.points] = k
        shown, frame = self.points.required, self.geometry.frame
        return events.TilesLaidOut(frame, self.points.xy[shown], number[shown], len(tiles))


def lay_out(site: Site, previous: Plan | None = None, flown: Sequence[FlightMark] = ()) -> Layout:
    """Lay the photo points over a site, on the grids of a previous plan where those still fit.

    `flown` holds the marks of that plan's flights.
    """
    site = with_current_terrain(site)
    frame, recalled = frame_for(site, previous), previous
    if previous and not _same_place(site, previous):
        previous = None
    geometry = SiteGeometry(site, frame)
    _check_size(geometry)
    lattices = [_kept_lattice(p, frame, previous) or _new_lattice(p, site) for p in geometry.pieces]
    runs = [run for mark in flown for run in flown_runs(recalled, mark, frame)] if recalled else []
    points = lay_out_points(
        geometry, _for_each_pass(geometry, lattices), runs, _route_corners(previous, frame)
    )
    if points.photo_points > MAX_PHOTO_POINTS:
        raise _too_many(site, points.photo_points)
    if not points.photo_points:
        raise NoPlanError(
            f"No grid point falls inside the areas. {site.areas[0].closer_lanes_advice}, or set "
            "survey.fill_gaps = true."
        )
    return Layout(geometry, lattices, points, runs)


def _for_each_pass(geometry: SiteGeometry, lattices: list[Lattice]) -> list[Lattice]:
    """The pieces' lattices, and again those of the pieces that are flown twice."""
    return [lattices[k] for k in geometry.piece_of_pass]


def _route_corners(plan: Plan | None, frame: Frame) -> np.ndarray:
    """Every point at which a flight of a plan turns while surveying, flown or not."""
    visits = [np.empty((0, 2))]
    if plan:
        flights = (*plan.flights, *(mark.flight for mark in plan.flown))
        visits += [visit for flight in flights for visit in saved_route(plan, flight, frame)]
    return np.unique(np.concatenate(visits).round(6), axis=0)


def frame_for(site: Site, previous: Plan | None) -> Frame:
    """The frame of a previous plan if that can serve a site, and else the site's own."""
    is_kept = previous and _same_place(site, previous)
    return Frame(previous.frame_origin) if previous and is_kept else Frame.of(site)


def _same_place(site: Site, previous: Plan) -> bool:
    """Whether a previous plan's frame, and so its grids, can serve this site."""
    moved_m = math.hypot(*Frame.of(site).to_xy(previous.frame_origin))
    return site.survey.origin == previous.site.survey.origin and moved_m < SAME_SITE_M


def _check_size(geometry: SiteGeometry) -> None:
    """Refuse a site with nothing to photograph, or with far too many points to lay out."""
    if not geometry.pieces:
        raise NoPlanError(
            "No ground is left to photograph: the areas lie within no-fly zones or outside the "
            "boundary, or survey.margin_m shrinks them to nothing. Change one of those."
        )
    points = sum(
        max(piece.shape.area / piece.area.lane_pitch_m, piece.shape.length / 4)
        / piece.area.lane_pitch_m
        for piece in geometry.passes
    )
    if points > 1.02 * MAX_PHOTO_POINTS:  # a closer call waits for the true count
        raise _too_many(geometry.site, points)


def _too_many(site: Site, points: float) -> InputError:
    finest = min(site.areas, key=lambda area: area.lane_pitch_m)
    return InputError(
        f"The site has about {points:,.0f} photo points, and the limit is {MAX_PHOTO_POINTS:,}. "
        f"{finest.wider_lanes_advice}, or split the areas between several sites."
    )


def _new_lattice(piece: Piece, site: Site) -> Lattice:
    area, survey_mps = piece.area, site.aircraft.survey_mps
    turns_m = 2 * turn_costs(site.aircraft, area.lane_pitch_m).unit_s * survey_mps
    lane_steps = max(turns_m / area.lane_pitch_m, LEAST_LANE_STEPS)  # what a lane's turns cost
    angle_deg = None if area.angle_deg == "auto" else float(area.angle_deg)
    origin_m = (0.0, 0.0) if site.survey.origin else None
    pace = partial(lane_pace, Air(site.aircraft, site.wind))
    if area.lines:  # a corridor's lanes follow its line
        return Lattice((0.0, 0.0), angle_deg or 0.0, area.lane_pitch_m)
    edge_m, closed = edge_reach_m(site, piece), site.survey.closed_loops
    chooser = LatticeChooser(piece.shape, area.lane_pitch_m, edge_m, lane_steps, closed, pace)
    return chooser.choose(angle_deg, origin_m)


def _kept_lattice(piece: Piece, frame: Frame, previous: Plan | None) -> Lattice | None:
    """The earlier plan's lattice over this ground, if its settings are still the same."""
    if previous is None or not previous.grids or piece.area.lines:
        return None
    area = piece.area
    spots = shapely.points(frame.to_xy([grid.inside for grid in previous.grids]))
    away_m = shapely.distance(piece.shape, spots)
    grid = previous.grids[int(away_m.argmin())]
    if area.angle_deg == "auto":
        namesakes = [old for old in previous.site.areas if old.name == area.name]
        same_angle = all(old.angle_deg == "auto" and not old.lines for old in namesakes)
    else:
        same_angle = grid.angle_deg == area.angle_deg
    nearby = away_m.min() <= math.sqrt(piece.shape.area)
    if not (same_angle and nearby and grid.spacing_m == area.lane_pitch_m):
        return None
    return Lattice(grid.origin_m, grid.angle_deg, grid.spacing_m)
