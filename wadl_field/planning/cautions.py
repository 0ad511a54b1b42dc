"""Warnings about a site that can be planned."""

from collections.abc import Iterator

import numpy as np

from wadl_field.geo.terrain import Terrain
from wadl_field.planning.layout import Layout

NO_TERRAIN = (
    "No terrain file: heights are above each launch spot, and hills are unknown. Check that no "
    "ground rises near the survey altitude, or set survey.terrain."
)


def cautions(layout: Layout, terrain: Terrain | None) -> Iterator[str]:
    ground = layout.ground
    counts = np.bincount(layout.points.piece, minlength=len(ground.pieces))
    for piece in (piece for piece, count in zip(ground.pieces, counts, strict=True) if not count):
        where = ground.frame.describe(piece.shape.representative_point().coords[0])
        yield (
            f'No grid point falls in the part of area "{piece.area.name}" at {where}, so it is '
            "not photographed. Set survey.fill_gaps = true."
        )
    for area, fence in ground.fences:
        if all(fence.intersection(piece.shape).area == 0 for piece in ground.pieces):
            yield (
                f'Area "{area.name}" is not photographed: no-fly zones, the boundary or '
                "survey.margin_m leave nothing of it."
            )
    if terrain is None:
        yield NO_TERRAIN
        return
    if terrain.filled_holes:
        yield (
            f"Holes in the elevation data were filled with the highest ground on their rim "
            f"({terrain.filled_holes} in and around the site). Heights there are guesses."
        )
    if spikes := terrain.spikes_under([piece.shape for piece in ground.pieces]):
        xy, jump_m = spikes[0]
        yield (
            f"The elevation data has spikes. The worst, at {ground.frame.describe(xy)}, is "
            f"{abs(jump_m):.0f} m {'above' if jump_m > 0 else 'below'} all of the ground around "
            "it, and flights follow it. If it is not real, mend the file or draw a no-fly zone."
        )
