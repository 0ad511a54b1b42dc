"""Warnings of what a legal flight passes: steep ground beside it, and holes in an area."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

import numpy as np
import shapely

from wadl_field.cautions.sentences import OVER_A_HOLE, STEEP_GROUND
from wadl_field.flight.waypoints import LocalWaypoint
from wadl_field.geo.geometry import SiteGeometry
from wadl_field.geo.terrain import Terrain

GRAZE_M = 0.5  # to cross an edge by less is not to cross it
ASIDE_M = 10.0  # about what satellite positions and elevation data can be out by, together
BELOW_M = 5.0
SAMPLE_M = 4.0
RING = ASIDE_M * np.exp(2j * np.pi * np.arange(8) / 8)


def steep_ground(terrain: Terrain | None, waypoints: Sequence[LocalWaypoint]) -> Iterator[str]:
    """A warning of where a flight passes closest to high ground at its side, if that is close."""
    if terrain is None:
        return
    at, height_m = np.array([s.at for s in waypoints]), np.array([s.height_m for s in waypoints])
    counts = (np.abs(np.diff(at)) / SAMPLE_M).astype(int) + 1
    along = np.concatenate([leg + np.arange(count) / count for leg, count in enumerate(counts)])
    at, height_m = (
        np.interp(along, np.arange(len(waypoints)), values) for values in (at, height_m)
    )
    spots = (at[:, None] + np.append(0, RING)).ravel()
    ground_m = terrain.heights_m(np.column_stack([spots.real, spots.imag])).reshape(len(at), -1)
    above_m = height_m - np.fmax.reduce(ground_m, axis=1)
    # A flight that is meant to be low is not warned of level ground.
    close = np.flatnonzero(above_m < np.minimum(BELOW_M, (height_m - ground_m[:, 0]) / 2))
    if len(close):
        worst = at[close[above_m[close].argmin()]]
        place = terrain.frame.describe((worst.real, worst.imag))
        yield STEEP_GROUND.fill(aside_m=f"{ASIDE_M:g}", place=place)


def transit_over_holes(geometry: SiteGeometry, waypoints: Sequence[LocalWaypoint]) -> Iterator[str]:
    """A warning for each area whose holes a flight crosses, as they are easily taken for no-fly."""
    legs = [
        (a.at, b.at)
        for a, b in pairwise(waypoints)
        if a.trigger_distance_m is None and a.at != b.at
    ]
    transit = shapely.MultiLineString([[(at.real, at.imag) for at in leg] for leg in legs])
    crossed: dict[str, list[str]] = {}
    for area, hole in geometry.holes:
        if transit.intersects(hole) and transit.intersects(hole.buffer(-GRAZE_M)):
            where = geometry.frame.describe(hole.representative_point().coords[0])
            crossed.setdefault(area.name, []).append(where)
    for name, places in crossed.items():
        yield OVER_A_HOLE.fill(hole=f'area "{name}", at {" and at ".join(places)}')
