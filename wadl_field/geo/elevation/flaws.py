"""Finding and mending the flaws of elevation data: zeros, the sea, holes, seams and spikes."""

from collections.abc import Iterator

import numpy as np

from solvers.graph import components
from wadl_field.geo.elevation.raster import Gap, Raster

AROUND = np.array([(x, y) for x in (-1, 0, 1) for y in (-1, 0, 1) if x or y])
SPIKE_M = 10.0
SHORE_M = 10.0  # ground within this height of the water is a shore
SHEER_SHARE = 0.1  # of the edge of some zeros. A real coast has a few sheer cells, from trees
CLIFF_M = 30.0  # about a survey's height, so even one such step is too much to trust


def patches(mask: np.ndarray) -> np.ndarray:
    """A number above 0 for each connected patch of a mask, and 0 elsewhere."""
    starts = mask.copy()
    starts[:, 1:] &= ~mask[:, :-1]
    run = np.cumsum(starts, dtype=np.int32).reshape(mask.shape)  # of cells along a row
    touching = mask[1:] & mask[:-1] & (starts[1:] | starts[:-1])
    edges = np.column_stack([run[1:][touching], run[:-1][touching]])
    return components(run[-1, -1] + 1, edges).astype(np.int32)[run] * mask


def _rim(patch: np.ndarray, cells_m: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """For each step out of a patch onto known ground: the patch, that height, and the next."""
    flat, flat_m, steps = patch.ravel(), cells_m.ravel(), []
    inside, ground = flat > 0, (flat == 0) & ~np.isnan(flat_m)
    for step in AROUND @ (1, patch.shape[1]):
        edge = np.flatnonzero(inside & np.roll(ground, -step))
        steps.append((flat[edge], flat_m[edge + step], flat_m[edge + 2 * step]))
    number, first_m, second_m = map(np.concatenate, zip(*steps, strict=True))
    return number, first_m, second_m


def _highest(patch: np.ndarray, number: np.ndarray, values: np.ndarray) -> np.ndarray:
    """The greatest of the values that belong to each patch, or NaN where it has none."""
    highest = np.full(patch.max() + 1, np.nan, dtype=np.float32)
    np.fmax.at(highest, number, values)
    return highest


def doubt_zeros(raster: Raster) -> None:
    """Make unknown each patch of exact zeros that the ground round it does not slope down to."""
    if not (zeros := raster.cells_m == 0).any():
        return
    patch = patches(zeros)
    number, first_m, second_m = _rim(patch, raster.cells_m)
    # A steep shore is no sheer edge, if its slope carried on would reach zero.
    step_m = np.fmin(abs(first_m), np.maximum(np.sign(first_m) * (2 * first_m - second_m), 0))
    steps = np.bincount(number, minlength=patch.max() + 1)
    sheer = np.bincount(number[step_m > SHORE_M], minlength=len(steps))
    doubted = (sheer > SHEER_SHARE * steps) | (_highest(patch, number, step_m) > CLIFF_M)
    raster.forget(doubted[patch], Gap.ZEROS)


def thin_zeros(raster: Raster) -> np.ndarray:
    """The doubted zeros of patches under three cells wide, which are more like seams than seas."""
    zeros = raster.gaps == Gap.ZEROS
    if not zeros.any():
        return zeros
    patch = patches(zeros)
    inner = np.logical_and.reduce([np.roll(zeros, step, axis=(1, 0)) for step in AROUND])
    return zeros & ~np.isin(patch, np.unique(patch[inner]))


def flood(raster: Raster, sea_level_m: float) -> None:
    """Put water over lower ground, over doubted zeros, and in each hole with a low rim."""
    raster.set_heights((raster.cells_m < sea_level_m) | (raster.gaps == Gap.ZEROS), sea_level_m)
    raster.set_heights(holes_by_the_sea(raster, sea_level_m), sea_level_m)


def holes_by_the_sea(raster: Raster, sea_level_m: float) -> np.ndarray:
    """The cells of each hole whose whole rim is about as low as the sea."""
    patch = patches(raster.gaps == Gap.NO_DATA)
    number, rim_m, _ = _rim(patch, raster.cells_m)
    return (_highest(patch, number, rim_m) <= sea_level_m + SHORE_M)[patch]


def fill_holes(raster: Raster, widest_cells: float) -> int:
    """Fill small holes and narrow seams with the highest ground beside them. Returns how many."""
    unknown = np.isnan(raster.cells_m)
    _fill_enclosed(raster, unknown, widest_cells + 0.01)
    filling_m = np.full_like(raster.cells_m, np.nan)
    for width_cells, higher_m in _crossings(raster.cells_m):
        filling_m = np.fmax(
            filling_m, np.where(width_cells <= widest_cells + 0.01, higher_m, np.nan)
        )
    seams = ~np.isnan(filling_m)
    raster.set_heights(seams, filling_m[seams])
    return len(np.unique(patches(unknown & ~np.isnan(raster.cells_m)))) - 1


def _fill_enclosed(raster: Raster, unknown: np.ndarray, widest_cells: float) -> None:
    patch = patches(unknown)
    rows, columns = np.nonzero(patch > 1)  # the first is the frame, and all that opens onto it
    number = patch[rows, columns]
    small = np.ones(patch.max() + 1, dtype=bool)
    for places in (rows, columns):
        span = _highest(patch, number, places) + _highest(patch, number, -places) + 1
        small &= span <= widest_cells
    number, rim_m, _ = _rim(patch * small[patch], raster.cells_m)
    raster.set_heights(small[patch], _highest(patch, number, rim_m)[patch[small[patch]]])


def _crossings(cells_m: np.ndarray) -> Iterator[tuple[np.ndarray, np.ndarray]]:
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
    for width_cells, _ in _crossings(cells_m):
        narrowest = np.minimum(narrowest, width_cells)
    if np.isinf(narrowest[row, column]):
        return None
    patch = patches(np.isfinite(narrowest))
    return float(narrowest[patch == patch[row, column]].max())


def spikes(cells_m: np.ndarray, pixels: np.ndarray, cell_m: float) -> np.ndarray:
    """How far each cell stands out from all of the ring two cells away; 0 unless that is far."""
    column, row = np.clip(pixels, 2, np.array(cells_m.shape[::-1]) - 3).T
    here_m = cells_m[row, column]
    highest_m, lowest_m = np.full_like(here_m, np.nan), np.full_like(here_m, np.nan)
    for x, y in 2 * AROUND:
        highest_m = np.fmax(highest_m, cells_m[row + y, column + x])
        lowest_m = np.fmin(lowest_m, cells_m[row + y, column + x])
    jump_m = here_m - np.clip(here_m, lowest_m, highest_m)
    return np.where(np.abs(jump_m) > max(SPIKE_M, 2 * cell_m), jump_m, 0)
