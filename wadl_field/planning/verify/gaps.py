"""The search for ground that lies too far from every survey leg and photo."""

import math
from collections.abc import Callable

import numpy as np
import shapely

from wadl_field.planning.verify.lattice import NodeMasks

FINEST_CELL_M = 0.1
QUARTERS = np.array([(-1, -1), (-1, 1), (1, -1), (1, 1)]) / 4


def find_gap(
    ground: shapely.Geometry,
    lattice: NodeMasks,
    centres: np.ndarray,
    beyond_m: Callable[[np.ndarray], np.ndarray],
) -> np.ndarray | None:
    """A spot of the ground, in the cells round these nodes, that is out of reach, if there is one.

    `beyond_m` says how far out of reach some spots are. Quarter each cell until it is wholly
    within reach, or its centre is a gap.
    """
    side = 1.0
    while len(centres) and side * lattice.pitch_m > FINEST_CELL_M:
        radius_m = side * lattice.pitch_m / math.sqrt(2)
        centres = centres[shapely.dwithin(ground, shapely.points(lattice.to_xy(centres)), radius_m)]
        xy = lattice.to_xy(centres)
        out_m = beyond_m(xy)
        gaps = xy[(out_m > 0) & shapely.contains_xy(ground, *xy.T)]
        if len(gaps):
            return gaps[0]
        centres = (centres[out_m + radius_m > 0, None] + side * QUARTERS).reshape(-1, 2)
        side /= 2
    return None
