"""Spots spread over ground of any shape, for the rules that ask for a share of it."""

import math

import numpy as np
import shapely

GOLDEN_SHARE = (math.sqrt(5) - 1) / 2


def even_spots(ground: shapely.Geometry, count: int) -> np.ndarray:
    """So many spots, each of which stands for an equal share of the ground.

    The ground's triangles are laid end to end by area, so a thin arm gets its due. Within each,
    steps of the golden ratio keep the spots out of rows that could line up with the lanes.
    """
    triangles = shapely.get_parts(shapely.constrained_delaunay_triangles(ground))
    corners = shapely.get_coordinates(triangles).reshape(-1, 4, 2)
    ends_m2 = np.append(0, shapely.area(triangles).cumsum())
    steps = np.arange(count) + 0.5
    place = np.interp(steps / count * ends_m2[-1], ends_m2, np.arange(len(ends_m2)))
    apex, left, right, _ = corners[place.astype(int)].swapaxes(0, 1)
    on_base = left + (right - left) * (place % 1)[:, None]
    return apex + (on_base - apex) * np.sqrt(steps * GOLDEN_SHARE % 1)[:, None]
