"""Spots that a crew might launch from: on the ground allowed, clear of zones, gentle and dry."""

import math
from dataclasses import dataclass

import numpy as np
import shapely

from wadl_field.errors import NoPlanError
from wadl_field.geo.geometry import SiteGeometry
from wadl_field.geo.terrain import Terrain, open_terrain
from wadl_field.planning.homes.terms import HomeTerms, LaunchGround, with_homes
from wadl_field.site.frame import polygons, union
from wadl_field.site.placement import PlacementChecker

OUTSIDE_M = (10.0, 25.0, 45.0)  # from the areas; the farther serve where the nearest will not
CLEAR_M = 10.0  # from zones: about what a hand-held position and a landing are out by
EDGE_M = 1.0  # within the boundary and any given outline, so that rounding leaves a spot inside
STEEPEST_DEG = 12.0  # the crews at Cape Crozier launched from slopes of 9 to 16 degrees
FOOTING_M = 5.0  # the ground so far round a spot must be known, dry and gentle too
DRY_M = 0.5  # above the water
LOW_SHARE = 0.05
DECIMALS = 6  # of a degree, as positions are printed
LEAST_STEP_M = 4.0
MOST_ALONG, MOST_ACROSS = 3000, 10_000  # spots on all lines, and over all outlines
AROUND = np.array([(math.cos(turn), math.sin(turn)) for turn in np.arange(8) * math.tau / 8])
TRY_INSIDE = "allow spots inside the areas (--inside)"


@dataclass(frozen=True, eq=False)
class Candidates:
    """Spots that keep every rule for the ground that a crew stands on."""

    geometry: SiteGeometry  # of the site, with stand-in homes that span all the spots
    terrain: Terrain | None
    positions: np.ndarray
    xy: np.ndarray
    names: np.ndarray  # "" for a spot that no file names
    away_m: np.ndarray  # from the areas; 0 inside them
    is_level: np.ndarray  # dead level in the elevation file, as water is

    def spread(self, most: int, among: np.ndarray | None = None) -> np.ndarray:
        """The indices of at most so many spots, evenly spread: the likeliest of each square."""
        among = np.arange(len(self.xy)) if among is None else among
        rank = self.away_m[among].round()
        if self.terrain and self.geometry.site.aircraft.line_of_sight:
            rank = -self.terrain.heights_m(self.xy[among]).round(1)
        among = among[np.lexsort((rank, self.is_level[among]))]
        return np.sort(among[first_in_squares(self.xy[among], most)[0]])


def first_in_squares(xy: np.ndarray, most: int) -> tuple[np.ndarray, np.ndarray]:
    """Part points into at most so many squares. Gives the first of each, and each one's square."""
    first = square = np.arange(len(xy))
    side_m = np.ptp(xy, axis=0).max() / most + 1 if len(xy) else 0
    while len(first) > most:
        column, row = ((xy - xy.min(axis=0)) // side_m).astype(np.int64).T
        _, first, square = np.unique(column << 32 | row, return_index=True, return_inverse=True)
        side_m *= 1.1
    return first, square


def find_candidates(geometry: SiteGeometry, terms: HomeTerms) -> Candidates:
    """The spots that the terms allow. Raises NoPlanError, with what ruled them out, if none."""
    frame, surveyed = geometry.frame, union(piece.shape for piece in geometry.pieces)
    if terms.within:
        xy, names = _spots_within(geometry, surveyed, terms.within)
    else:
        xy = _spots_around(geometry, surveyed, terms.inside)
        names = np.full(len(xy), "")
    positions = frame.to_degrees(xy).round(DECIMALS)
    once = np.sort(np.unique(positions, axis=0, return_index=True)[1])
    positions, names = positions[once], names[once]
    xy = frame.to_xy(positions)
    corners = {"low": frame.position(xy.min(axis=0)), "high": frame.position(xy.max(axis=0))}
    geometry = SiteGeometry(with_homes(geometry.site, corners), frame)
    faults, is_level = _zone_faults(geometry, xy), np.zeros(len(xy), dtype=bool)
    if terrain := open_terrain(geometry):
        ground_faults, is_level = _ground_faults(geometry, xy)
        faults |= ground_faults
    kept = ~np.any([np.zeros(len(xy), dtype=bool), *faults.values()], axis=0)
    if not kept.any():
        raise _none_left(faults, terms)
    away_m = shapely.distance(surveyed.simplify(EDGE_M / 2), shapely.points(xy[kept]))
    return Candidates(
        geometry, terrain, positions[kept], xy[kept], names[kept], away_m, is_level[kept]
    )


def _spots_around(geometry: SiteGeometry, surveyed: shapely.Geometry, inside: bool) -> np.ndarray:
    """Spots just outside the areas, but not in their holes, which are often ponds or buildings."""
    drawn = [geometry.frame.shape(area) for area in geometry.site.areas]
    fenced = union([*drawn, surveyed])
    filled = union(shapely.Polygon(part.exterior) for part in polygons(fenced))
    rings = [filled.simplify(EDGE_M / 2).buffer(metres).boundary for metres in OUTSIDE_M]
    return np.concatenate([_along(rings), _over(surveyed if inside else shapely.Polygon())])


def _spots_within(
    geometry: SiteGeometry, surveyed: shapely.Geometry, ground: LaunchGround
) -> tuple[np.ndarray, np.ndarray]:
    """Spots on the part of some given ground that is near enough to matter, and their names."""
    frame, aircraft = geometry.frame, geometry.site.aircraft
    outlines = union(shapely.make_valid(frame.polygon(outline)) for outline in ground.outlines)
    lines = [frame.line(line) for line in ground.lines]
    pins = frame.to_xy([at for _, at in ground.spots]).reshape(-1, 2)
    whole = shapely.GeometryCollection([outlines, *lines, *shapely.points(pins)])
    hull = shapely.GeometryCollection([surveyed, *shapely.points(_gates(geometry))]).convex_hull
    way = shapely.shortest_line(whole, hull)
    if way.length > aircraft.flight_min * 60 * aircraft.transit_mps / 2:
        nearest = frame.position(way.coords[0])
        PlacementChecker(geometry.site).check_spot(f"The ground of {ground.name}", nearest, ())
        raise NoPlanError(
            f"The ground of {ground.name} is {way.length / 1000:.1f} km from the areas, which is "
            "too far for a battery. Give ground that is nearer."
        )
    near = hull.buffer(way.length + max(hull.length / 4, OUTSIDE_M[-1]))
    parts = polygons(outlines & near)
    inner = union(part.buffer(-EDGE_M) or part for part in parts)
    edges = [inner.boundary, *(line & near for line in lines)]
    is_near = shapely.intersects_xy(near, *pins.T)
    xy = np.concatenate([pins[is_near], _along(edges), _over(inner)])
    names = [name for (name, _), keep in zip(ground.spots, is_near, strict=True) if keep]
    return xy, np.array(names + [""] * (len(xy) - len(names)))


def _gates(geometry: SiteGeometry) -> np.ndarray:
    return geometry.frame.to_xy([gate.at for gate in geometry.site.gates]).reshape(-1, 2)


def _along(lines: list[shapely.Geometry]) -> np.ndarray:
    """Evenly spaced spots on some lines, with both ends of each."""
    parts = [part for part in shapely.get_parts(lines) if part.length]
    step_m = max(sum(part.length for part in parts) / MOST_ALONG, LEAST_STEP_M)
    spots = [
        shapely.line_interpolate_point(p, np.linspace(0, p.length, int(p.length / step_m) + 2))
        for p in parts
    ]
    return np.concatenate([np.empty((0, 2)), *map(shapely.get_coordinates, spots)])


def _over(ground: shapely.Geometry) -> np.ndarray:
    """Evenly spaced spots over some ground, with one at least on each part of it."""
    spots = [np.empty((0, 2))]
    for part in polygons(ground):
        west, south, east, north = part.bounds
        # A thin part that lies aslant has far more ground in its box than its own.
        squares_m2 = max(ground.area, part.envelope.area / 100) / MOST_ACROSS
        step_m = max(math.sqrt(squares_m2), LEAST_STEP_M)
        x_m, y_m = np.arange(west, east, step_m), np.arange(south, north, step_m)
        xy = np.stack(np.meshgrid(x_m, y_m), axis=-1).reshape(-1, 2) + step_m / 2
        shapely.prepare(part)
        spots += [xy[shapely.contains_xy(part, *xy.T)], np.array(part.point_on_surface().coords)]
    return np.concatenate(spots)


def _zone_faults(geometry: SiteGeometry, xy: np.ndarray) -> dict[str, np.ndarray]:
    """For each rule of the site's zones, in words, the spots that break it."""
    slow = union(shape for _, shape in geometry.slow_zones)
    faults = {
        f"within {CLEAR_M:g} m of a {kind} zone": _lie_in(shape.buffer(CLEAR_M), xy)
        for kind, shape in (("no-fly", geometry.no_fly), ("slow", slow))
    }
    if geometry.boundary is not None:
        faults["outside the boundary"] = ~_lie_in(geometry.boundary.buffer(-EDGE_M), xy)
    return faults


def _lie_in(shape: shapely.Geometry, xy: np.ndarray) -> np.ndarray:
    shapely.prepare(shape)
    return shapely.intersects_xy(shape, *xy.T)


def _ground_faults(
    geometry: SiteGeometry, xy: np.ndarray
) -> tuple[dict[str, np.ndarray], np.ndarray]:
    """For each rule of the terrain, the spots that break it; and those that are dead level."""
    site = geometry.site
    unfilled = site.survey.model_copy(update={"terrain_fill_m": 0})  # a filled hole is a guess
    terrain = open_terrain(
        SiteGeometry(site.model_copy(update={"survey": unfilled}), geometry.frame)
    )
    assert terrain
    reach_m = max(FOOTING_M, terrain.cell_m / 2)
    steps = np.concatenate([[(0, 0)], AROUND * reach_m, AROUND * reach_m / 2])
    heights_m = terrain.heights_m(xy[:, None] + steps).reshape(len(xy), -1)
    rise_m = abs(heights_m[:, 1:9] - heights_m[:, :1]).max(axis=1)
    if site.survey.sea_level_m is not None:
        is_wet = heights_m.min(axis=1) < site.survey.sea_level_m + DRY_M
    else:
        # Most files hold the sea as zeros or less. But where the survey itself lies so low, the
        # file may count from another zero.
        under_m, _ = terrain.cells_under([piece.shape for piece in geometry.pieces])
        is_wet = (heights_m == 0).any(axis=1) & (under_m != 0).any()
        is_wet |= (heights_m < 0).any(axis=1) & ((under_m < 0).mean() < LOW_SHARE)
    faults = {
        "on ground of unknown height": np.isnan(heights_m).any(axis=1),
        "at or below sea level (survey.sea_level_m)": is_wet,
        f"steeper than {STEEPEST_DEG:g} degrees": (
            rise_m > reach_m * math.tan(math.radians(STEEPEST_DEG))
        ),
    }
    return faults, rise_m < 1e-4


def _none_left(faults: dict[str, np.ndarray], terms: HomeTerms) -> NoPlanError:
    found = [
        f"{math.ceil(100 * bad.mean())}% are {why}" for why, bad in faults.items() if bad.any()
    ]
    remedy = "Give other ground (--within)"
    if not (terms.within or terms.inside):
        remedy += f", or {TRY_INSIDE}"
    return NoPlanError(
        f"No spot {terms.where} will do as a home: {', '.join(found)}. {remedy}. If you "
        "know a spot that is good all the same, put it in the site as a home."
    )
