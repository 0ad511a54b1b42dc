"""Warnings about a site that can be planned."""

from collections.abc import Iterator

import numpy as np

from wadl_field.geo.geometry import SiteGeometry, lies_in
from wadl_field.geo.terrain import Terrain
from wadl_field.planning.layout import Layout
from wadl_field.planning.terrain_advice import terrain_warnings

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
    yield from _flown_at_another_height(ground)
    yield from terrain_warnings(ground, terrain) if terrain else [NO_TERRAIN]


def _flown_at_another_height(ground: SiteGeometry) -> Iterator[str]:
    """Not for a plot within a field, or for a sliver between neighbours."""
    for area, fence in ground.fences:
        for piece in ground.pieces:
            if piece.area.altitude_m == area.altitude_m or not fence.intersects(piece.shape):
                continue
            shared = fence.intersection(piece.shape)
            if shared.buffer(-area.spacing_m / 4).is_empty and shared.area < fence.area / 2:
                continue
            if not any(lies_in(f, fence) for other, f in ground.fences if other is piece.area):
                where = ground.frame.describe(shared.representative_point().coords[0])
                yield (
                    f'Area "{area.name}" overlaps "{piece.area.name}" at {where}. That ground '
                    f"is flown once, at {piece.area.altitude_m:.4g} m and not "
                    f"{area.altitude_m:.4g} m. To choose, cut it out of one of them."
                )
