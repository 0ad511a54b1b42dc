"""Coverage judged by photos: each area's least number of views, and its overlaps."""

import math
from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

import numpy as np
import shapely

from wadl_field.planning.plan import Plan
from wadl_field.planning.verify.elevation import GroundHeights
from wadl_field.planning.verify.footprints import Footprints
from wadl_field.planning.verify.photo_legs import PhotoLegs
from wadl_field.planning.verify.reviewed import reviewed_faults
from wadl_field.planning.verify.sampling import even_spots
from wadl_field.planning.verify.shots import count_shots, shots_of
from wadl_field.planning.verify.site_limits import SiteLimits
from wadl_field.planning.verify.track import FlightArrays
from wadl_field.site.settings import STRAIGHT_DOWN_DEG, Camera
from wadl_field.wording import count

VIEWED_SHARE = 0.998  # of the ground, which must be in min_views photos
NOMINAL_SHARE = 0.96  # of the views that the overlaps give
LEAST_INNER_SHARE = 0.2  # of a piece; with less, its edges decide its views
SPOTS = 40_000  # of the whole site
LEAST_SPOTS = 16  # of one piece, however small
INNER_SPOTS = 2000  # of one piece, for a mean
MAX_PHOTOS = 1_000_000  # of one flight; only a damaged plan has more
TIE_M = 0.01


class CameraTrack(NamedTuple):
    """A flight to fly, or one that was flown before a recall, with how far it takes photos."""

    track: FlightArrays
    curved: bool
    reached: float  # in waypoints from 0
    altitude_m: np.ndarray  # at each waypoint, if the ground is taken to be level


def view_faults(plan: Plan, tracks: list[FlightArrays], limits: SiteLimits) -> Iterator[str]:
    """Faults in the photos that hold the ground: too few of some spots, or too little overlap."""
    camera = plan.site.camera
    if camera is None or not any(
        a.min_views or a.side_overlap is not None for a in plan.site.areas
    ):
        yield from reviewed_faults(plan, tracks, limits, None) if plan.reviewed else ()
        return
    flights = [*_flown(plan, limits), *_planned(tracks, limits)]
    for track, curved, *_ in flights:
        if count_shots(track, curved) > MAX_PHOTOS:
            yield f"Flight {track.flight.number} takes too many photos to count its views."
            return
    if plan.reviewed:
        yield from reviewed_faults(
            plan,
            tracks,
            limits,
            partial(_views, flights=flights, camera=camera, terrain=limits.terrain),
        )
        return
    yield from _least_view_faults(plan, tracks, flights, camera, limits)
    if not plan.flown:
        yield from _overlap_faults(flights, camera, limits)


def _least_view_faults(
    plan: Plan,
    tracks: list[FlightArrays],
    flights: list[CameraTrack],
    camera: Camera,
    limits: SiteLimits,
) -> Iterator[str]:
    pieces = [piece for piece in limits.geometry.pieces if piece.area.min_views]
    if not pieces:
        return
    sizes_m2 = np.array([piece.shape.area for piece in pieces])
    counts = np.ceil(SPOTS * sizes_m2 / sizes_m2.sum()).clip(LEAST_SPOTS).astype(int)
    xy = np.vstack([even_spots(p.shape, n) for p, n in zip(pieces, counts, strict=True)])
    owner = np.repeat(np.arange(len(pieces)), counts)
    views = _views(xy, flights, camera, limits.terrain)
    lacking = np.array([piece.area.min_views for piece in pieces])[owner] - views

    short = np.flatnonzero(lacking > 0)
    if plan.flown:  # those photos are taken, perhaps with other settings, and are not asked again
        legs = PhotoLegs(plan, tracks, limits)
        short = short[legs.distance_to_flown_m(xy[short]) >= legs.distance_m(xy[short]) + TIE_M]
    short_m2 = (sizes_m2 / counts)[owner[short]].sum()
    if (share := short_m2 / sizes_m2.sum()) > 1 - VIEWED_SHARE:
        worst = short[lacking[short].argmax()]
        area = pieces[owner[worst]].area
        yield (
            f"{share:.2%} of the ground ({short_m2:,.0f} m²) is in too few photos, and at most "
            f"{1 - VIEWED_SHARE:.1%} may be. The worst is at {limits.frame.describe(xy[worst])}: "
            f"it is in {count(int(views[worst]), 'photo')}, "
            f'and the min_views of area "{area.name}" is {area.min_views}.'
        )


def _overlap_faults(
    flights: list[CameraTrack], camera: Camera, limits: SiteLimits
) -> Iterator[str]:
    judged, spots = [], []
    for piece in limits.geometry.pieces:
        area = piece.area
        if area.side_overlap is None or area.front_overlap is None:
            continue
        inner = shapely.buffer(piece.shape, -camera.footprint_across_m(area.altitude_m) / 2)
        if inner.area > LEAST_INNER_SHARE * piece.shape.area:
            judged.append((area, inner, 1 / ((1 - area.side_overlap) * (1 - area.front_overlap))))
            spots.append(even_spots(inner, INNER_SPOTS))
    if not judged:
        return
    means = _views(np.vstack(spots), flights, camera, None).reshape(len(judged), -1).mean(axis=1)
    for (area, inner, nominal), mean in zip(judged, means, strict=True):
        if mean < NOMINAL_SHARE * nominal:
            where = limits.frame.describe(inner.representative_point().coords[0])
            yield (
                f'Area "{area.name}" has its inner ground, round {where}, in {mean:.1f} photos on '
                f"average, and its overlaps of {area.front_overlap:.0%} in front and "
                f"{area.side_overlap:.0%} to the side need {NOMINAL_SHARE * nominal:.1f}."
            )


def _planned(tracks: list[FlightArrays], limits: SiteLimits) -> Iterator[CameraTrack]:
    for track in tracks:
        altitude_m = track.height_m - track.ground_m
        for visit in track.visits:
            altitude_m[visit.first : visit.last + 1] = limits.area_of(visit.piece).altitude_m
        yield CameraTrack(track, limits.site.aircraft.flies_curves, math.inf, altitude_m)


def _flown(plan: Plan, limits: SiteLimits) -> Iterator[CameraTrack]:
    """The flights flown before a recall, each by its own waypoints: the site may have changed."""
    for mark in plan.trusted_marks:
        track = FlightArrays(mark.flight, limits)
        curved = track.corner_m.any() if track.is_corner.any() else plan.site.aircraft.flies_curves
        reached = math.inf if mark.reached is None else mark.reached - 1
        yield CameraTrack(track, bool(curved), reached, track.height_m - track.ground_m)


def _views(
    xy: np.ndarray, flights: list[CameraTrack], camera: Camera, terrain: GroundHeights | None
) -> np.ndarray:
    """How many photos hold each spot, over terrain or level ground. NaN: its height is unknown."""
    ground_m = terrain.heights_m(xy) if terrain else np.zeros(len(xy))
    spots, views = np.column_stack([xy, ground_m]), np.where(np.isnan(ground_m), np.nan, 0)
    for track, curved, reached, altitude_m in flights:
        shots = shots_of(track, curved)
        progress, places, bearing = (column[shots.progress <= reached] for column in shots)
        if terrain:
            places[:, 2] += terrain.heights_m(track.xy[:1])
        else:
            places[:, 2] = np.interp(progress, np.arange(len(altitude_m)), altitude_m)
        tilt = np.radians(track.gimbal_deg[progress.astype(int)] - STRAIGHT_DOWN_DEG)
        views += Footprints(camera.view_m, places, bearing, tilt).views(spots)
    return views
