"""Finding and mending the flaws of elevation data: zeros, the sea, holes, seams and spikes."""

from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from solvers.graph import connected_components
from wadl_field.geo.elevation.raster import NoDataReason, Raster

AROUND = np.array([(x, y) for x in (-1, 0, 1) for y in (-1, 0, 1) if x or y])  # a cell's neighbours
SPIKE_M = 10.0  # the least that a cell must stand out from the ground round it
SHORE_M = 10.0  # ground within this height of the water is a shore
SHEER_SHARE = 0.1  # of the edge of some zeros. A real coast has a few sheer cells, from trees
CLIFF_M = 30.0  # about a survey's height, so even one such step is too much to trust
STEEPEST_SHORE = 1.2  # 50 degrees
LONGEST_INLET_CELLS = 4  # a ragged coast has short thin spurs of sea


def label_patches(mask: np.ndarray) -> np.ndarray:
    """Label a mask's connected components: a number above 0 for each, and 0 elsewhere."""
    starts = mask.copy()
    starts[:, 1:] &= ~mask[:, :-1]
    run = np.cumsum(starts, dtype=np.int32).reshape(mask.shape)  # of cells along a row
    touching = mask[1:] & mask[:-1] & (starts[1:] | starts[:-1])
    edges = np.column_stack([run[1:][touching], run[:-1][touching]])
    return connected_components(run[-1, -1] + 1, edges).astype(np.int32)[run] * mask


def _rim(patch: np.ndarray, cells_m: np.ndarray, steps: Sequence[int] = (1,)) -> list[np.ndarray]:
    """For each way out of a patch onto known ground: the patch's label, and the heights there.

    There is one array of heights for each of `steps`, which are counted in cells.
    """
    inside, ground, found = patch > 0, (patch == 0) & ~np.isnan(cells_m), []
    for x, y in AROUND:
        rows, columns = np.nonzero(inside & np.roll(ground, (-y, -x), axis=(0, 1)))
        places = ((rows + step * y, columns + step * x) for step in steps)
        heights_m = (cells_m.take(np.ravel_multi_index(at, patch.shape, "clip")) for at in places)
        found.append((patch[rows, columns], *heights_m))
    return list(map(np.concatenate, zip(*found, strict=True)))


def _highest(patch: np.ndarray, number: np.ndarray, values: np.ndarray) -> np.ndarray:
    """The greatest of the values that belong to each patch, or NaN where it has none."""
    highest = np.full(patch.max() + 1, np.nan, dtype=np.float32)
    np.fmax.at(highest, number, values)
    return highest


def mask_undeclared_nodata(raster: Raster, cell_m: float, zeros_m: Iterable[float]) -> None:
    """Make unknown the NoData that a file does not declare: flat patches behind a sheer edge.

    `zeros_m` are the heights that a stored zero stands for. A fill may also be a whole number
    below zero, such as -1, and is then the lowest value of all.
    """
    lowest_m = float(np.fmin.reduce(raster.cells_m, axis=None))
    if lowest_m < 0 and lowest_m.is_integer():
        raster.set_unknown(_behind_sheer_edge(raster, cell_m, lowest_m), NoDataReason.NO_DATA)
    for level_m in zeros_m:
        raster.set_unknown(_behind_sheer_edge(raster, cell_m, level_m), NoDataReason.ZEROS)


def _behind_sheer_edge(raster: Raster, cell_m: float, level_m: float) -> np.ndarray:
    """The cells at exactly one height, of each patch that the ground does not slope down to."""
    if not (level := raster.cells_m == np.float32(level_m)).any():
        return level
    no_data = raster.gaps == NoDataReason.NO_DATA
    patch = label_patches(level | no_data)  # so that a strip of no data hides no edge
    inland = max(round(CLIFF_M / cell_m), 1)
    number, *heights_m = _rim(patch, raster.cells_m, (1, 2, inland))
    first_m, second_m, inland_m = np.subtract(heights_m, level_m)
    # A steep shore is no sheer edge, if its slope carried on would reach the patch.
    step_m = np.fmin(abs(first_m), np.maximum(np.sign(first_m) * (2 * first_m - second_m), 0))
    # But resampling makes a ramp of a sheer edge, and no shore is as steep as that ramp.
    step_m = np.where(abs(inland_m) > STEEPEST_SHORE * inland * cell_m, abs(inland_m), step_m)
    steps = np.bincount(number, minlength=patch.max() + 1)
    sheer = np.bincount(number[step_m > SHORE_M], minlength=len(steps))
    doubted = (sheer > SHEER_SHARE * steps) | (_highest(patch, number, step_m) > CLIFF_M)
    return level & doubted[patch]


def doubtful_sea_cells(raster: Raster, sea_level_m: float) -> np.ndarray:
    """The masked zeros that look more like a flaw than the sea: thin lines, and landlocked ones.

    So are they all if the sea lies lower than zero.
    """
    zeros = raster.gaps == NoDataReason.ZEROS
    if not zeros.any() or sea_level_m < -SHORE_M:
        return zeros
    inner = np.logical_and.reduce([np.roll(zeros, way, axis=(1, 0)) for way in AROUND]) & zeros
    wide = np.logical_or.reduce([np.roll(inner, way, axis=(1, 0)) for way in AROUND]) | inner
    thin = label_patches(zeros & ~wide)
    lines = (np.bincount(thin.ravel()) > LONGEST_INLET_CELLS)[thin] & (thin > 0)
    landlocked = label_patches(np.isnan(raster.cells_m)) > 1  # the first patch has the border
    return lines | (zeros & landlocked)


def flood(raster: Raster, sea_level_m: float) -> None:
    """Set to sea level all lower ground, the masked zeros, and each hole with a low rim."""
    water = (raster.cells_m < sea_level_m) | (raster.gaps == NoDataReason.ZEROS)
    raster.set_heights(water, sea_level_m)
    raster.set_heights(holes_by_the_sea(raster, sea_level_m), sea_level_m)


def holes_by_the_sea(raster: Raster, sea_level_m: float) -> np.ndarray:
    """The cells of each hole whose whole rim is about as low as the sea."""
    patch = label_patches(raster.gaps == NoDataReason.NO_DATA)
    number, rim_m = _rim(patch, raster.cells_m)
    return (_highest(patch, number, rim_m) <= sea_level_m + SHORE_M)[patch]


def fill_holes(raster: Raster, widest_cells: float) -> int:
    """Fill small holes and narrow seams with the highest ground beside them. Returns how many."""
    unknown = np.isnan(raster.cells_m)
    widest_cells += 0.01  # for rounding
    _fill_enclosed(raster, unknown, widest_cells)
    filling_m = np.full_like(raster.cells_m, np.nan)
    for width_cells, higher_m in _gaps_along_lines(raster.cells_m):
        filling_m = np.fmax(filling_m, np.where(width_cells <= widest_cells, higher_m, np.nan))
    seams = ~np.isnan(filling_m)
    raster.set_heights(seams, filling_m[seams])
    return len(np.unique(label_patches(unknown & ~np.isnan(raster.cells_m)))) - 1


def _fill_enclosed(raster: Raster, unknown: np.ndarray, widest_cells: float) -> None:
    """Fill each hole that is small both ways with the highest ground on its rim."""
    patch = label_patches(unknown)
    rows, columns = np.nonzero(patch > 1)  # the first is the border, and all that opens onto it
    number = patch[rows, columns]
    small = np.ones(patch.max() + 1, dtype=bool)
    for places in (rows, columns):
        span = _highest(patch, number, places) + _highest(patch, number, -places) + 1
        small &= span <= widest_cells
    number, rim_m = _rim(patch * small[patch], raster.cells_m)
    raster.set_heights(small[patch], _highest(patch, number, rim_m)[patch[small[patch]]])


def _gaps_along_lines(cells_m: np.ndarray) -> Iterator[tuple[np.ndarray, np.ndarray]]:
    """Along rows, columns and both diagonals: the gap that each unknown cell lies in.

    Gives its width in cells, infinite unless there is ground at both ends, and the higher end.
    """
    ends = ~np.isnan(cells_m)
    ends[[0, -1]] = ends[:, [0, -1]] = True  # or a line would run on into the next row
    flat_m, size, row = cells_m.ravel(), cells_m.size, cells_m.shape[1]
    for stride, length in ((1, 1), (row, 1), (row - 1, 2**0.5), (row + 1, 2**0.5)):
        # Laid out in rows of the stride, each line through the raster is a column.
        is_end = np.append(ends, np.ones(-size % stride, dtype=bool)).reshape(-1, stride)
        place = np.arange(is_end.size, dtype=np.int32).reshape(is_end.shape)
        before = np.maximum.accumulate(np.where(is_end, place, 0)).ravel()[:size]
        after = np.minimum.accumulate(np.where(is_end, place, size)[::-1])[::-1].ravel()[:size]
        higher_m = np.maximum(flat_m[before], flat_m[after])
        width = ((after - before) // stride - 1).astype(np.float32) * length
        width[ends.ravel() | np.isnan(higher_m)] = np.inf
        yield width.reshape(cells_m.shape), higher_m.reshape(cells_m.shape)


def width_to_fill(cells_m: np.ndarray, column: int, row: int) -> float | None:
    """The width in cells that would fill the hole at an unknown cell, if any would."""
    narrowest = np.full_like(cells_m, np.inf)
    for width_cells, _ in _gaps_along_lines(cells_m):
        narrowest = np.minimum(narrowest, width_cells)
    if np.isinf(narrowest[row, column]):
        return None
    patch = label_patches(np.isfinite(narrowest))
    return float(narrowest[patch == patch[row, column]].max())


def spikes(cells_m: np.ndarray, pixels: np.ndarray, cell_m: float) -> np.ndarray:
    """How far each of some cells stands above or below all ground two cells away; 0 unless far."""
    column, row = np.clip(pixels, 2, np.array(cells_m.shape[::-1]) - 3).T
    here_m = cells_m[row, column]
    highest_m, lowest_m = np.full_like(here_m, np.nan), np.full_like(here_m, np.nan)
    for x, y in 2 * AROUND:
        highest_m = np.fmax(highest_m, cells_m[row + y, column + x])
        lowest_m = np.fmin(lowest_m, cells_m[row + y, column + x])
    jump_m = here_m - np.clip(here_m, lowest_m, highest_m)
    return np.where(np.abs(jump_m) > max(SPIKE_M, 2 * cell_m), jump_m, 0)
