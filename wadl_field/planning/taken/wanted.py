"""The photo points that are still wanted, once real photos have been taken in."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from functools import cache, partial
from typing import NamedTuple

import numpy as np
import shapely

from wadl_field.geo.flown import ON_LEG_M, FlownRun, WantedGround, run_shape, single_legs
from wadl_field.geo.gaps import HALF_DIAGONAL, INNER_PITCHES
from wadl_field.geo.geometry import Piece
from wadl_field.geo.terrain import open_terrain
from wadl_field.planning.flown_ground import flown_runs
from wadl_field.planning.layout import Layout
from wadl_field.planning.plan import Flight, FlightMark, PhotoRecord, Plan
from wadl_field.planning.saved_routes import saved_route, saved_trims
from wadl_field.planning.taken.missing import MissingGround, PieceHeld, PieceShortfall
from wadl_field.planning.taken.photos import (
    PhotoGround,
    PhotoIndex,
    joined,
    still_needed,
    xy_of,
)
from wadl_field.site.frame import polygons, union

# In lane pitches. All ground away from the edge has a point within the first.
NEAR_PITCHES = 0.75
OVERLAP_PITCHES = 1.0  # lanes that were not ours may end anywhere between two points
SEAM_PITCHES = 1.5  # a point so near the old photos is what the new ones stitch to
PLENTY = 1_000_000  # views


class AfterReview(NamedTuple):
    """A layout that asks only for what the photos lack, and the record with its specks."""

    layout: Layout
    record: PhotoRecord
    superseded: frozenset[int]  # flights that are not worth keeping, by number


def after_review(
    layout: Layout, plan: Plan, earlier: PhotoRecord | None, fixed: Collection[int]
) -> AfterReview:
    """Take in the photos of a plan that holds every mark. Its `earlier` record had fewer.

    Flights that are still to be flown keep their points, and those that are `fixed` always do.
    """
    assert plan.reviewed
    ground = PhotoGround(layout.geometry, open_terrain(layout.geometry))
    known = {photo.at for photo in earlier.photos} if earlier else set()
    photos = ground.taken(plan.reviewed.photos)
    new = photos[[photo.at not in known for photo in plan.reviewed.photos]]
    marked = {mark.flight.number for mark in plan.flown}
    left = [flight for flight in plan.flights if flight.number not in marked]
    launched = plan.flown_by_photos
    needed = still_needed(ground, left, launched, new)
    waiting = [flight for flight in left if flight.number in fixed or flight in needed]
    missing = MissingGround(ground, photos, plan.trusted_marks, launched, waiting)

    points = _WantedPoints(layout, plan)
    kept = [flight for flight in waiting if points.is_on_them(flight)]
    to_come = joined(map(ground.planned, kept))
    others = [mark.flight for mark in plan.flown] + [f for f in waiting if f not in kept]
    lost = missing.lost_stretches(others, to_come)
    for flight in others:
        points.add_stretches(flight, joined(lost.get(flight.number, ())))
    on_launched = points.under(launched)
    lost_at = joined(stretch for some in lost.values() for stretch in some)["at"]
    runs = [run for f in kept for run in flown_runs(plan, FlightMark(flight=f), ground.frame)]
    near_legs = cache(partial(_near_legs, runs=runs))  # most pieces are their own only pass
    rests, gaps = [], []
    for number, held in enumerate(missing.pieces):
        rests.append(rest := held.shortfall_after(to_come, near_legs(held.cells.piece)))
        gaps.append(union(gap.shape for gap in rest.gaps))
        points.add_gaps(number, gaps[-1], on_launched)
    wanted = [
        _wanted(missing.pieces[k], rests[k], union([gaps[k], near_legs(piece)]), lost_at)
        for k, piece in zip(layout.geometry.piece_of_pass, layout.geometry.passes, strict=True)
    ]
    specks = [
        ground.frame.outline(part)
        for held, rest in zip(missing.pieces, rests, strict=True)
        for patch in held.cells.patches(_left(held.shortfall) | _left(rest))
        for part in polygons(held.cells.smoothed(patch))
    ]
    return AfterReview(
        points.layout_with(kept, missing.index(), wanted),
        plan.reviewed.model_copy(update={"specks": tuple(specks)}),
        frozenset(flight.number for flight in left if flight not in waiting),
    )


def _left(shortfall: PieceShortfall) -> np.ndarray:
    return shortfall.in_specks | shortfall.allowed


def _near_legs(piece: Piece, runs: Sequence[FlownRun]) -> shapely.Geometry:
    """The ground of a piece or a pass that some runs of legs cover, by the rule of distance."""
    pitch_m, legs = piece.area.lane_pitch_m, single_legs([r.xy for r in runs if r.is_of(piece)])
    legs = legs[shapely.dwithin(piece.shape, legs, pitch_m)]
    inner = piece.shape.buffer(-INNER_PITCHES * pitch_m)
    at_edge = union(shapely.buffer(legs, piece.area.coverage_radius_m)) - inner
    return union([union(shapely.buffer(legs, HALF_DIAGONAL * pitch_m)), at_edge])


def _wanted(
    held: PieceHeld, rest: PieceShortfall, to_fly: shapely.Geometry, lost_at: np.ndarray
) -> WantedGround:
    """What trimming must still see to, of one piece. Flights will cover the ground `to_fly`."""
    cells, wanted = held.cells, held.shortfall.in_gaps & ~(_left(rest) | rest.unseen)

    def shape_of(mask: np.ndarray) -> shapely.Geometry:
        return union(map(cells.smoothed, cells.patches(mask)))

    lost = shapely.points(xy_of(lost_at))
    lost = lost[shapely.intersects(cells.piece.shape, lost)]
    beside_lost = shapely.buffer(lost, cells.area.lane_pitch_m / 2, quad_segs=2)
    return WantedGround(
        shape=union([shape_of(wanted), *beside_lost]),
        beyond_reach=union([shape_of(wanted & held.beyond_reach) & to_fly]),
        views_at=partial(cells.at, np.where(wanted, held.views.at_best, PLENTY)),
    )


class _WantedPoints:
    """The points of a layout, with a mask of those that are `added` for gaps and lost stretches."""

    def __init__(self, layout: Layout, plan: Plan) -> None:
        self.layout, self.plan, self.geometry = layout, plan, layout.geometry
        self.spots = shapely.points(layout.points.xy)
        self.tree = shapely.STRtree(self.spots)
        pieces, passes = self.geometry.pieces, self.geometry.passes
        self.piece = np.array(self.geometry.piece_of_pass)[layout.points.piece]
        self.axis = np.array([-1 if p.axis is None else p.axis for p in passes])[
            layout.points.piece
        ]
        self.pitch_m = np.array([piece.area.lane_pitch_m for piece in pieces])[self.piece]
        self.added = np.zeros(len(self.spots), dtype=bool)
        self.in_gap = self.added.copy()

    def is_on_them(self, flight: Flight) -> bool:
        """Whether a flight's route still turns at these points, and takes the photos asked for."""
        old, new = ({a.flown_as for a in s.areas} for s in (self.plan.site, self.geometry.site))
        corners = np.concatenate(saved_route(self.plan, flight, self.geometry.frame))
        hit = self.tree.query(shapely.points(corners), "dwithin", ON_LEG_M)[0]
        return old <= new and len(np.unique(hit)) == len(corners)

    def under(self, flights: Sequence[Flight]) -> np.ndarray:
        """The points on the routes of some flights."""
        found, frame = np.zeros(len(self.spots), dtype=bool), self.geometry.frame
        for flight in flights:
            runs = saved_route(self.plan, flight, frame)
            axes = [trim.axis for trim in saved_trims(self.plan, flight, frame)]
            for run, axis in zip(runs, axes or [None] * len(runs), strict=True):
                hit = self.tree.query(run_shape(run), "dwithin", ON_LEG_M)
                found[hit[np.isin(self.axis[hit], (-1, axis or 0))]] = True
        return found

    def add_stretches(self, flight: Flight, photos: np.ndarray) -> None:
        """Add the points along some of a flight's planned photos, in their own pass alone."""
        if len(photos):
            reach_m = np.maximum(NEAR_PITCHES * photos["pitch_m"], photos["trigger_m"] / 2)
            near = self.tree.query(shapely.points(xy_of(photos["at"])), "dwithin", reach_m)[1]
            if self.is_on_them(flight):
                near = near[self.under([flight])[near]]
            self.added[near] = True

    def add_gaps(self, piece: int, gaps: shapely.Geometry, on_launched: np.ndarray) -> None:
        """Add the points in and round a piece's gaps. Those `on_launched` lanes need no overlap."""
        own = np.flatnonzero(self.piece == piece)
        if gaps.is_empty or not len(own):
            return
        shapely.prepare(gaps)
        pitch_m = self.pitch_m[own[0]]
        reach_m = np.where(on_launched[own], NEAR_PITCHES, OVERLAP_PITCHES) * pitch_m
        self.added[own] |= shapely.dwithin(gaps, self.spots[own], reach_m)
        self.in_gap[own] |= shapely.intersects(gaps, self.spots[own])
        edge = shapely.points(shapely.get_coordinates(gaps.segmentize(pitch_m / 2)))
        self.added[own[shapely.STRtree(self.spots[own]).query_nearest(edge)[1]]] = True

    def layout_with(
        self, kept: Sequence[Flight], taken: PhotoIndex, wanted: list[WantedGround]
    ) -> Layout:
        """The layout that requires only the added points and those of the kept flights."""
        points, on_kept = self.layout.points, self.under(kept)
        seam = np.flatnonzero(self.added & ~on_kept & (points.on_grid | self.in_gap))
        near = taken.tree.query(self.spots[seam], "dwithin", SEAM_PITCHES * self.pitch_m[seam])[0]
        fixed = points.fixed.copy()
        fixed[seam[near]] = True
        required = self.added | on_kept & points.required
        points = replace(points, required=required, fixed=fixed)
        return replace(self.layout, points=points, wanted=wanted)
