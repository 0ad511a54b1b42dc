"""Warnings about a site that can be planned."""

from collections.abc import Iterator

import numpy as np

from wadl_field.geo.geometry import SiteGeometry, lies_in
from wadl_field.geo.terrain import Terrain
from wadl_field.geo.terrain_advice import terrain_warnings
from wadl_field.planning.layout import Layout

NO_TERRAIN = (
    "No terrain file: heights are above each launch spot, and hills are unknown. Check that no "
    "ground rises near the survey altitude, or set survey.terrain."
)
FLAT_RULE = (
    "Real flights ran about 8% longer than this site times them. To time flights as aircraft fly "
    "them, remove any turn_s under [aircraft], and set accel_mps2 = 2.3, climb_mps = 3 and "
    "descent_mps = 3 there. Keep your own rates if they are slower."
)


def site_warnings(layout: Layout, terrain: Terrain | None) -> Iterator[str]:
    """Warnings of ground that will not be photographed as asked, the terrain, and the time rule."""
    geometry = layout.geometry
    counts = np.bincount(layout.points.piece, minlength=len(geometry.pieces))
    for piece in (piece for piece, count in zip(geometry.pieces, counts, strict=True) if not count):
        where = geometry.frame.describe(piece.shape.representative_point().coords[0])
        yield (
            f'No grid point falls in the part of area "{piece.area.name}" at {where}, so it is '
            "not photographed. Set survey.fill_gaps = true."
        )
    for area, fence in geometry.fences:
        if all(fence.intersection(piece.shape).area == 0 for piece in geometry.pieces):
            yield (
                f'Area "{area.name}" is not photographed: no-fly zones, the boundary or '
                "survey.margin_m leave nothing of it."
            )
    yield from _flown_at_another_height(geometry)
    yield from terrain_warnings(geometry, terrain) if terrain else [NO_TERRAIN]
    if not geometry.site.aircraft.is_measured:
        yield FLAT_RULE


def _flown_at_another_height(geometry: SiteGeometry) -> Iterator[str]:
    """A warning for each area of which a part is flown at an overlapping area's altitude.

    Not for a plot within a field, or for a sliver between neighbours.
    """
    for area, fence in geometry.fences:
        for piece in geometry.pieces:
            if piece.area.altitude_m == area.altitude_m or not fence.intersects(piece.shape):
                continue
            shared = fence.intersection(piece.shape)
            if shared.buffer(-area.lane_pitch_m / 4).is_empty and shared.area < fence.area / 2:
                continue
            if not any(lies_in(f, fence) for other, f in geometry.fences if other is piece.area):
                where = geometry.frame.describe(shared.representative_point().coords[0])
                yield (
                    f'Area "{area.name}" overlaps "{piece.area.name}" at {where}. That ground '
                    f"is flown once, at {piece.area.altitude_m:.4g} m and not "
                    f"{area.altitude_m:.4g} m. To choose, cut it out of one of them."
                )
