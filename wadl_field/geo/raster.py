"""Faults of elevation data: holes and spikes."""

import numpy as np

from solvers.graph import components, groups

AROUND = np.array([(x, y) for x in (-1, 0, 1) for y in (-1, 0, 1) if x or y])
SPIKE_M = 10.0


def fill_holes(cells_m: np.ndarray, widest_cells: float) -> int:
    """Fill each small, enclosed hole with the highest ground on its rim. Returns how many."""
    unknown = np.isnan(cells_m)
    rows, columns = np.nonzero(unknown)
    number = np.cumsum(unknown, dtype=np.int32).reshape(unknown.shape) - 1
    down, right = unknown[1:] & unknown[:-1], unknown[:, 1:] & unknown[:, :-1]
    edges = [
        np.column_stack([number[1:][down], number[:-1][down]]),
        np.column_stack([number[:, 1:][right], number[:, :-1][right]]),
    ]
    filled, before_m = 0, cells_m.copy()
    # The first hole is the frame round the window, and all that opens onto it.
    for hole in groups(components(len(rows), np.concatenate(edges)))[1:]:
        row, column = rows[hole], columns[hole]
        if max(np.ptp(row), np.ptp(column)) + 1 <= widest_cells + 0.01:
            rim_m = before_m[row[:, None] + AROUND[:, 1], column[:, None] + AROUND[:, 0]]
            cells_m[row, column] = np.nanmax(rim_m)
            filled += 1
    return filled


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
