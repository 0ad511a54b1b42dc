"""Edits to a whole outline, for fences with too many corners to move one by one."""

from collections.abc import Mapping, Sequence

import numpy as np
import shapely

from wadl_field.errors import InputError
from wadl_field.site.frame import polygons
from wadl_field.site.settings import Position
from wadl_field.tui.editing.draft import KINDS, Draft
from wadl_field.tui.editing.editor import Editor
from wadl_field.tui.editing.reading import Rings

SCRAP_M2 = 0.5  # smaller pieces and holes are left by rounding, and not meant


def cut(editor: Editor, kind: str, tools: Sequence[Rings]) -> Draft:
    """Take some shapes out of every feature of a kind that they overlap."""
    tool = shapely.union_all([_polygon(editor, rings) for rings in tools])
    touched = [n for n in _touched(editor, kind, tool) if not _whole(editor, n).touches(tool)]
    if not touched:
        raise InputError(f"That shape overlaps no {KINDS[kind]}, so it cuts nothing away.")
    outcomes = {n: _whole(editor, n).difference(tool) for n in touched}
    if all(shape.is_empty for shape in outcomes.values()):
        raise InputError(f"That would cut away the whole {KINDS[kind]}. To delete it, press k.")
    return _replace(editor, outcomes, tools)


def join(editor: Editor, index: int, rings: Rings) -> Draft:
    """Add a shape to a feature, or else to another of its kind that the shape overlaps."""
    kind, tool = editor.features[index].kind, _polygon(editor, rings)
    if not (touched := _touched(editor, kind, tool)):
        raise InputError(
            f"That shape touches no {KINDS[kind]}. Let it overlap one, or add a new one with a."
        )
    index = index if index in touched else touched[0]
    return _replace(editor, {index: _whole(editor, index).union(tool)}, [rings])


def grow(editor: Editor, index: int, metres: float) -> Draft:
    """Move a feature's edges outward by some metres, or inward if they are negative."""
    grown = _whole(editor, index).buffer(metres, join_style="mitre", mitre_limit=2)
    if grown.area < SCRAP_M2:
        raise InputError(f"Shrinking by {-metres:g} m would leave nothing. Shrink by less.")
    return _replace(editor, {index: grown})


def simplify(editor: Editor, index: int, tolerance_m: float) -> Draft:
    """Drop those of a feature's corners that move no edge farther than a tolerance."""
    if tolerance_m <= 0:
        raise InputError("Give a distance above 0.")
    return _replace(editor, {index: _whole(editor, index).simplify(tolerance_m)})


def _polygon(editor: Editor, rings: Rings) -> shapely.Polygon:
    outline, *holes = map(editor.frame.to_xy, rings)
    return shapely.Polygon(outline, holes)


def _whole(editor: Editor, index: int) -> shapely.Polygon:
    """A feature's polygon, or an error if it is faulty, a pin or a line."""
    feature = editor.features[index]
    it = f"The {feature.title}"
    if feature.fault:
        raise InputError(f"{it} {feature.fault.reason}. Mend that first, or undo it.")
    if feature.radius_m:
        raise InputError(f"{it} is a pin or a line. Move it, or change its clearance with n.")
    return feature.polygon


def _touched(editor: Editor, kind: str, tool: shapely.Geometry) -> list[int]:
    """The indices of the polygons of some kind that a shape touches."""
    return [
        n
        for n, feature in enumerate(editor.features)
        if feature.kind == kind
        and feature.xy
        and not feature.radius_m
        and shapely.multipoints(feature.xy[0]).envelope.intersects(tool)
        if _whole(editor, n).intersects(tool)
    ]


def _replace(
    editor: Editor, shapes: Mapping[int, shapely.Geometry], tools: Sequence[Rings] = ()
) -> Draft:
    """Give features new shapes. Corners that stay keep their positions to the last digit."""
    sources = [*tools, *(editor.features[index].rings for index in shapes)]
    corners = [position for rings in sources for ring in rings for position in ring]
    known = dict(zip(map(tuple, editor.frame.to_xy(corners).tolist()), corners, strict=True))

    def in_degrees(ring: shapely.LinearRing) -> tuple[Position, ...]:
        spots = ring.coords[:-1]
        return tuple(dict.fromkeys(known.get(xy) or editor.position(np.array(xy)) for xy in spots))

    def pieces(shape: shapely.Geometry) -> list[Rings]:
        return [
            tuple(in_degrees(ring) for ring in shapely.get_rings(piece) if _is_real(ring))
            for piece in sorted(polygons(shape), key=lambda piece: -piece.area)
            if _is_real(piece.exterior)
        ]

    return editor.reshape({index: pieces(shape) for index, shape in shapes.items()})


def _is_real(ring: shapely.LinearRing) -> bool:
    """Whether a ring is too large to be a scrap left by rounding."""
    return shapely.Polygon(ring).area >= SCRAP_M2
