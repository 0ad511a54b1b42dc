"""Whether the flights, with what was flown before a recall, pass over all of the ground.

Every node of a pinned grid is flown. On any other grid, lanes may leave the nodes near the edge,
and a corridor has no nodes at all, so that ground is judged by its distance from the legs.
Real photos lie on no grid, so a plan that has taken some in is judged by `reviewed.py`.
"""

import math
from collections.abc import Iterator

import numpy as np
import shapely

from wadl_field.planning.plan import Grid, Plan
from wadl_field.planning.verify.crosshatch import crosshatch_faults
from wadl_field.planning.verify.gaps import find_gap
from wadl_field.planning.verify.lattice import NodeMasks
from wadl_field.planning.verify.photo_legs import PhotoLegs
from wadl_field.planning.verify.site_limits import (
    FLOWN_REACH_PITCHES,
    LANE_REACH_PITCHES,
    RIM_PITCHES,
    SLACK_M,
    SiteLimits,
)
from wadl_field.planning.verify.track import FlightArrays

MAX_NODES = 200_000_000  # around one piece; only a damaged plan has more
# What was flown before a recall may lie on another grid. It stands for the nodes within half a
# pitch of it, and so for all of their cells.
FLOWN_NODE_PITCHES = 0.5


def coverage_faults(plan: Plan, tracks: list[FlightArrays], limits: SiteLimits) -> Iterator[str]:
    """A fault for each piece of an area that has a wrong grid or is not wholly photographed."""
    photo_legs = PhotoLegs(plan, tracks, limits)
    spots = shapely.points(limits.frame.to_xy([grid.inside for grid in plan.grids]).reshape(-1, 2))
    grids = dict(zip(limits.pieces.nearest(spots).tolist(), plan.grids, strict=True))
    for index, piece in enumerate(limits.geometry.pieces):
        if limits.core(index).is_empty:
            continue
        if piece.area.lines:
            faults = [] if plan.reviewed else list(_corridor_faults(index, photo_legs, limits))
        elif index in grids:
            faults = list(_grid_faults(grids[index], index, limits))
            if not (faults or plan.reviewed):
                faults = list(_node_faults(grids[index], index, photo_legs, limits))
        else:
            where = limits.frame.describe(piece.shape.representative_point().coords[0])
            faults = [f"has no grid at {where}"]
        if piece.area.crosshatch and not faults:
            faults = list(crosshatch_faults(index, photo_legs, limits))
        for fault in faults:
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


def _node_faults(
    grid: Grid, piece: int, photo_legs: PhotoLegs, limits: SiteLimits
) -> Iterator[str]:
    """Faults of a piece with a grid: nodes that are not flown, or else gaps near its edge."""
    core, area = limits.core(piece), limits.area_of(piece)
    lattice, near = NodeMasks(grid, core), photo_legs.all.query(core)
    passes = lattice.passes(photo_legs.ends[near], photo_legs.begins_run[near])
    inside, inner = lattice.inside(core), lattice.inside(limits.inner(piece))
    required = inside if limits.site.is_pinned(area) else inner

    def unexcused(nodes: np.ndarray) -> np.ndarray:
        xy = lattice.to_xy(np.argwhere(nodes))
        reach_m = FLOWN_NODE_PITCHES * lattice.pitch_m + SLACK_M
        return xy[photo_legs.distance_to_flown_m(xy) > reach_m]

    doubtful = unexcused(required & (passes == 0))
    if len(missed := doubtful[photo_legs.distance_m(doubtful) > SLACK_M]):
        yield (
            f"has {len(missed)} of its {np.count_nonzero(required)} photo points on no survey leg, "
            f"the first at {limits.frame.describe(missed[0])}"
        )
    elif area.crosshatch and len(missed := unexcused(inner & (passes < 2))):
        yield (
            f"is crosshatched, but {len(missed)} of its {np.count_nonzero(inner)} inner photo "
            f"points are passed only once, the first at {limits.frame.describe(missed[0])}"
        )
    else:
        # The cell around a node that is passed lies wholly within reach of a leg.
        cells = np.argwhere((inside | lattice.along_edge()) & (passes == 0))
        yield from _gap_faults(piece, lattice, cells, photo_legs, limits)


def _corridor_faults(piece: int, photo_legs: PhotoLegs, limits: SiteLimits) -> Iterator[str]:
    """Gaps in a corridor. The search begins from a few cells, each as large as the whole piece."""
    core = limits.core(piece)
    west, south, east, north = core.bounds
    side_m = max(east - west, north - south, 1)
    inside = limits.frame.position(core.representative_point().coords[0])
    lattice = NodeMasks(
        Grid(inside=inside, origin_m=(west, south), angle_deg=0, spacing_m=side_m), core
    )
    yield from _gap_faults(piece, lattice, np.argwhere(lattice.along_edge()), photo_legs, limits)


def _gap_faults(
    piece: int, lattice: NodeMasks, cells: np.ndarray, photo_legs: PhotoLegs, limits: SiteLimits
) -> Iterator[str]:
    """A fault if some ground in these cells is too far from the legs."""
    area = limits.area_of(piece)
    pitch_m, radius_m = area.lane_pitch_m, area.coverage_radius_m
    reach_m, flown_reach_m = LANE_REACH_PITCHES * pitch_m, FLOWN_REACH_PITCHES * pitch_m

    def beyond_lanes_m(xy: np.ndarray) -> np.ndarray:
        beyond_flown_m = photo_legs.distance_to_flown_m(xy) - flown_reach_m
        return np.minimum(photo_legs.distance_m(xy) - reach_m, beyond_flown_m) - SLACK_M

    def beyond_radius_m(xy: np.ndarray) -> np.ndarray:
        return photo_legs.distance_m(xy) - radius_m - SLACK_M

    within_rim = limits.core(piece, RIM_PITCHES)
    if (gap := find_gap(within_rim, lattice, cells, beyond_lanes_m)) is not None:
        yield (
            f"has ground at {limits.frame.describe(gap)}, away from its edge, that is more than "
            f"{reach_m:.1f} m from any survey leg or photo, and its lanes are {pitch_m:g} m apart"
        )
    elif (
        limits.site.survey.fill_gaps
        and (gap := find_gap(limits.core(piece), lattice, cells, beyond_radius_m)) is not None
    ):
        yield (
            f"has ground at {limits.frame.describe(gap)} that is more than its spacing of "
            f"{radius_m:g} m from any survey leg or photo, and survey.fill_gaps is set"
        )
