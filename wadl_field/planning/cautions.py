"""Warnings about a site that can be planned."""

from collections.abc import Iterator

import numpy as np
import shapely

from wadl_field.geo.geometry import SiteGeometry, lies_in
from wadl_field.geo.terrain import Terrain
from wadl_field.geo.terrain_advice import terrain_warnings
from wadl_field.planning.layout import Layout
from wadl_field.site.errors import quoted_list
from wadl_field.site.frame import union
from wadl_field.site.model import Area

NO_TERRAIN = (
    "No terrain file: heights are above each launch spot, and hills are unknown. Check that no "
    "ground rises near the survey altitude, or set survey.terrain."
)
SIGHT_UNCHECKED = (
    "aircraft.line_of_sight is set, but with no terrain file nothing is checked: a flight may go "
    "behind a hill. Set survey.terrain to an elevation file."
)
FLAT_RULE = (
    "Real flights ran about 8% longer than this site times them. To time flights as aircraft fly "
    "them, remove any turn_s under [aircraft], and set accel_mps2 = 2.3, climb_mps = 3 and "
    "descent_mps = 3 there. Keep your own rates if they are slower."
)
SCRAP_SHARE = 0.05  # an outline that was drawn twice by hand leaves no more than this over


def site_warnings(layout: Layout, terrain: Terrain | None) -> Iterator[str]:
    """Warnings of ground that will not be photographed as asked, the terrain, and the time rule."""
    geometry = layout.geometry
    counts = np.bincount(layout.points.piece, minlength=len(geometry.passes))
    counts = counts[: len(geometry.pieces)]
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
    yield from _adding_nothing(geometry)
    yield from _too_narrow_to_cross(layout)
    yield from terrain_warnings(geometry, terrain) if terrain else [NO_TERRAIN]
    if geometry.site.aircraft.line_of_sight and not terrain:
        yield SIGHT_UNCHECKED
    if not geometry.site.aircraft.is_measured:
        yield FLAT_RULE


def _too_narrow_to_cross(layout: Layout) -> Iterator[str]:
    """A warning for each crosshatched corridor whose second pass has no room to go across it."""
    points, narrow = layout.points, []
    for number, piece in enumerate(layout.geometry.passes):
        if piece.axis == 1 and piece.area.lines:
            narrow += [piece.area.name] * (len(set(points.cell[points.piece == number, 1])) == 1)
    for name in dict.fromkeys(narrow):
        yield (
            f'Corridor "{name}" is too narrow for lanes across it, so its crosshatch flies along '
            "it again. Set crosshatch = false for it, or widen it."
        )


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


def _adding_nothing(geometry: SiteGeometry) -> Iterator[str]:
    """One warning for the areas whose ground would be flown just the same without them."""
    tree = shapely.STRtree([fence for _, fence in geometry.fences])
    idle: dict[int, list[Area]] = {}
    for index in reversed(range(len(geometry.fences))):  # of two twins, the later is the idle one
        near = sorted(set(tree.query(geometry.fences[index][1]).tolist()) - {index, *idle})
        if hosts := _flown_instead(geometry, index, near):
            idle[index] = hosts
    if not idle:
        return
    names = [geometry.site.areas[index].name for index in sorted(idle)]
    hosts = [host for index in sorted(idle) for host in idle[index]]
    subject = "Areas {} add nothing: their" if names[1:] else "Area {} adds nothing: its"
    remedy = f"Remove {'them' if names[1:] else 'it'}."
    if not all(host.crosshatch for host in hosts):
        remedy += " To fly ground twice, at right angles, set crosshatch = true for its area."
    yield (
        f"{subject.format(quoted_list(names))} ground is in "
        f"{quoted_list(host.name for host in hosts)} too, and is not flown again. {remedy}"
    )


def _flown_instead(geometry: SiteGeometry, index: int, near: list[int]) -> list[Area]:
    """The areas that fly all of one area's ground at its height, or none if it adds something."""
    area, fence = geometry.fences[index]
    others = [geometry.fences[n] for n in near]
    others = [(other, shape) for other, shape in others if other.altitude_m == area.altitude_m]
    if not others or not _is_scrap(fence - union(shape for _, shape in others), fence, area):
        return []
    pieces = [piece for piece in geometry.pieces if piece.shape.intersects(fence)]
    own = union(piece.shape for piece in pieces if piece.area.flown_as == area.flown_as) & fence
    own -= union(shape for other, shape in others if other.flown_as == area.flown_as)
    if not (pieces and _is_scrap(own, fence, area)):
        return []
    return [other for other, shape in others if (shape & fence).area > 0]


def _is_scrap(part: shapely.Geometry, fence: shapely.Geometry, area: Area) -> bool:
    """Whether a part of an area is a small share of it, and too narrow for a lane."""
    return part.area < SCRAP_SHARE * fence.area and part.buffer(-area.lane_pitch_m / 4).is_empty
