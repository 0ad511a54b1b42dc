"""Whether the flights, with what was flown before a recall, photograph all of the ground."""

import math
from collections.abc import Iterator

import numpy as np
import shapely

from wadl_field.planning.plan import Grid, Plan
from wadl_field.planning.progress import photographed
from wadl_field.planning.verify.lattice import NodeMasks
from wadl_field.planning.verify.site_limits import SLACK_M, SiteLimits
from wadl_field.planning.verify.track import FlightArrays

MAX_NODES = 200_000_000  # around one piece; only a damaged plan has more
FINEST_CELL_M = 0.1
QUARTERS = np.array([(-1, -1), (-1, 1), (1, -1), (1, 1)]) / 4


class PhotoLegs:
    """Every survey leg as its two ends, and every photo as a leg of no length."""

    def __init__(self, plan: Plan, tracks: list[FlightArrays], limits: SiteLimits) -> None:
        runs = [limits.frame.to_xy(run) for flown in plan.flown for run in photographed(flown)]
        flown = [_legs_of(run) for run in runs]
        planned = [
            _legs_of(track.xy[visit.first : visit.last + 1])
            for track in tracks
            for visit in track.visits
            # A curved mission takes no lone photo.
            if visit.first < visit.last or not plan.site.aircraft.flies_curves
        ]
        self.ends = np.concatenate([np.empty((0, 2, 2)), *flown, *planned])
        shapes = shapely.linestrings(self.ends)
        lone = (self.ends[:, 0] == self.ends[:, 1]).all(axis=1)
        shapes[lone] = shapely.points(self.ends[lone, 0])
        self.all = shapely.STRtree(shapes)
        self.flown = shapely.STRtree(shapes[: sum(map(len, flown))])

    def distance_m(self, xy: np.ndarray) -> np.ndarray:
        """The distance from each point to the nearest survey leg or photo."""
        distance_m = np.full(len(xy), np.inf)
        (spots, _), nearest_m = self.all.query_nearest(
            shapely.points(xy), return_distance=True, all_matches=False
        )
        distance_m[spots] = nearest_m
        return distance_m


def coverage_faults(plan: Plan, tracks: list[FlightArrays], limits: SiteLimits) -> Iterator[str]:
    """A fault for each piece of an area that has a wrong grid or is not wholly photographed."""
    photo_legs = PhotoLegs(plan, tracks, limits)
    spots = shapely.points(limits.frame.to_xy([grid.inside for grid in plan.grids]).reshape(-1, 2))
    grids = dict(zip(limits.pieces.nearest(spots).tolist(), plan.grids, strict=True))
    for index, piece in enumerate(limits.geometry.pieces):
        if limits.core(index).is_empty:
            continue
        if index not in grids:
            where = limits.frame.describe(piece.shape.representative_point().coords[0])
            yield f'Area "{piece.area.name}" has no grid at {where}.'
            continue
        faults = list(_grid_faults(grids[index], index, limits))
        for fault in faults or _piece_faults(grids[index], index, photo_legs, limits):
            yield f'Area "{piece.area.name}" {fault}.'


def _grid_faults(grid: Grid, piece: int, limits: SiteLimits) -> Iterator[str]:
    area, origin = limits.area_of(piece), limits.site.survey.origin
    lattice = NodeMasks(grid, limits.core(piece))
    if not math.isclose(grid.spacing_m, area.lane_pitch_m, rel_tol=1e-3):
        yield f"has a grid of {grid.spacing_m:g} m, and its spacing is {area.lane_pitch_m:g} m"
    elif math.prod(lattice.shape) > MAX_NODES:
        yield f"is too large for a grid of {grid.spacing_m:g} m"
    if area.angle_deg != "auto":
        error_deg = abs((grid.angle_deg - area.angle_deg + 45) % 90 - 45)
        # Away from the frame's origin, the frame's north and true north part by up to this much.
        convergence_deg = abs((grid.inside[1] - limits.frame.origin[1] + 180) % 360 - 180)
        if error_deg > convergence_deg + 0.01:
            yield f"has a grid at {grid.angle_deg:g} degrees, and its angle is {area.angle_deg:g}"
    if origin:
        node = lattice.to_nodes(limits.frame.to_xy(origin))
        if (off_m := math.dist(node, node.round()) * grid.spacing_m) > SLACK_M:
            yield f"has a grid that misses survey.origin by {off_m:.1f} m"


def _piece_faults(
    grid: Grid, piece: int, photo_legs: PhotoLegs, limits: SiteLimits
) -> Iterator[str]:
    core, radius_m = limits.core(piece), limits.area_of(piece).coverage_radius_m
    lattice = NodeMasks(grid, core)
    inside = lattice.inside()
    passed = lattice.passed(photo_legs.ends[photo_legs.all.query(core)])

    doubtful = lattice.to_xy(np.argwhere(inside & ~passed))
    missed = doubtful[photo_legs.distance_m(doubtful) > SLACK_M]
    # What was flown before a recall may lie on another grid.
    excused, _ = photo_legs.flown.query(
        shapely.points(missed), "dwithin", lattice.pitch_m / 2 + SLACK_M
    )
    if len(missed := np.delete(missed, excused, axis=0)):
        yield (
            f"has {len(missed)} of its {np.count_nonzero(inside)} photo points on no survey leg, "
            f"the first at {limits.frame.describe(missed[0])}"
        )
    elif limits.site.survey.fill_gaps:
        # The cell around a node that is passed lies wholly within the coverage radius.
        cells = np.argwhere((inside | lattice.along_edge()) & ~passed)
        if (gap := _find_gap(cells, lattice, photo_legs, radius_m + SLACK_M)) is not None:
            yield (
                f"has ground at {limits.frame.describe(gap)} that is more than its spacing of "
                f"{radius_m:g} m from any survey leg or photo, and survey.fill_gaps is set"
            )


def _find_gap(
    centres: np.ndarray, lattice: NodeMasks, photo_legs: PhotoLegs, reach_m: float
) -> np.ndarray | None:
    """A point of the ground that lies farther than `reach_m` from every photo, if there is one.

    Quarter each cell until it is wholly within reach of a photo, or its centre is a gap.
    """
    side = 1.0
    while len(centres) and side * lattice.pitch_m > FINEST_CELL_M:
        radius_m = side * lattice.pitch_m / math.sqrt(2)
        near = shapely.dwithin(lattice.polygon, shapely.points(lattice.to_xy(centres)), radius_m)
        centres = centres[near]
        xy = lattice.to_xy(centres)
        away_m = photo_legs.distance_m(xy)
        gaps = xy[(away_m > reach_m) & shapely.contains_xy(lattice.polygon, *xy.T)]
        if len(gaps):
            return gaps[0]
        centres = (centres[away_m + radius_m > reach_m, None] + side * QUARTERS).reshape(-1, 2)
        side /= 2
    return None


def _legs_of(run: np.ndarray) -> np.ndarray:
    return np.stack([run[:-1], run[1:]] if len(run) > 1 else [run, run], axis=1)
