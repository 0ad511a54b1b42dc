"""Edits to a whole outline, for fences with too many corners to move one by one."""

from collections.abc import Mapping, Sequence

import numpy as np
import shapely

from wadl_field.errors import InputError
from wadl_field.site.frame import polygons
from wadl_field.site.settings import Position
from wadl_field.tui.editing.draft import KINDS, Draft
from wadl_field.tui.editing.editor import Editor
from wadl_field.tui.editing.features import SiteFeature
from wadl_field.tui.editing.reading import Rings

SCRAP_M2 = 0.5  # smaller pieces and holes are left by rounding, and not meant


def cut(editor: Editor, kind: str, tools: Sequence[Rings]) -> Draft:
    """Take some shapes out of every feature of a kind that they overlap.

    A corridor or a circle stays one, and gets them as holes.
    """
    tool = shapely.union_all([_polygon(editor, rings) for rings in tools])
    touched = [n for n in _touched(editor, kind, tool) if not _ground(editor, n).touches(tool)]
    if not touched:
        raise InputError(f"That shape overlaps no {KINDS[kind]}, so it cuts nothing away.")
    outcomes = {n: _ground(editor, n).difference(tool) for n in touched}
    if all(shape.is_empty for shape in outcomes.values()):
        raise InputError(f"That would cut away the whole {KINDS[kind]}. To delete it, press k.")
    pieces = _in_degrees(editor, outcomes, tools)
    for n in touched:
        if (feature := editor.features[n]).size and pieces[n]:
            pieces[n] = [(*feature.rings, *_as_holes(editor, feature, tools))]
    return editor.reshape(pieces)


def _as_holes(editor: Editor, feature: SiteFeature, tools: Sequence[Rings]) -> Rings:
    """The outlines of those shapes that overlap a feature."""
    near = [rings for rings in tools if feature.polygon.intersects(_polygon(editor, rings))]
    if any(rings[1:] for rings in near):
        raise InputError(
            f"A shape that has holes of its own cannot be cut out of the {feature.title}. "
            "Draw what to cut out with c."
        )
    return tuple(rings[0] for rings in near)


def join(editor: Editor, index: int, rings: Rings) -> Draft:
    """Add a shape to a feature, or else to another of its kind that the shape overlaps."""
    kind, tool = editor.features[index].kind, _polygon(editor, rings)
    if not (touched := _touched(editor, kind, tool)):
        raise InputError(
            f"That shape touches no {KINDS[kind]}. Let it overlap one, or add a new one with a."
        )
    touched = [n for n in touched if not editor.features[n].size] or touched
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
    if (feature := editor.features[index]).size and len(feature.xy[0]) > 1:
        line = shapely.LineString(feature.xy[0]).simplify(tolerance_m)
        known = _known_positions(editor, [feature.rings])
        rings = (tuple(known[xy] for xy in line.coords), *feature.rings[1:])
        return editor.reshape({index: [rings]})
    return _replace(editor, {index: _whole(editor, index).simplify(tolerance_m)})


def _polygon(editor: Editor, rings: Rings) -> shapely.Polygon:
    outline, *holes = map(editor.frame.to_xy, rings)
    return shapely.Polygon(outline, holes)


def _ground(editor: Editor, index: int) -> shapely.Geometry:
    """A feature's ground, or an error if it is faulty."""
    feature = editor.features[index]
    if feature.fault:
        reason = feature.fault.reason
        raise InputError(f"The {feature.title} {reason}. Mend that first, or undo it.")
    return feature.polygon


def _whole(editor: Editor, index: int) -> shapely.Geometry:
    """A feature's polygon, or an error if it is faulty or has no outline of its own."""
    feature = editor.features[index]
    if size := feature.size:
        raise InputError(
            f"A {size.noun} has no outline of its own. Change its "
            f"{size.key.removesuffix('_m')} with n, or add another shape beside it with a."
        )
    if feature.reach_m:
        it = f"The {feature.title}"
        raise InputError(f"{it} is a pin or a line. Move it, or change its clearance with n.")
    return _ground(editor, index)


def _touched(editor: Editor, kind: str, tool: shapely.Geometry) -> list[int]:
    """The indices of the features of some kind that a shape touches, but no pins or lines."""
    return [
        n
        for n, feature in enumerate(editor.features)
        if feature.kind == kind
        and feature.xy
        and (feature.size or not feature.reach_m)
        and shapely.multipoints(np.concatenate(feature.edges)).envelope.intersects(tool)
        if _ground(editor, n).intersects(tool)
    ]


def _replace(
    editor: Editor, shapes: Mapping[int, shapely.Geometry], tools: Sequence[Rings] = ()
) -> Draft:
    """Give features new shapes."""
    return editor.reshape(_in_degrees(editor, shapes, tools))


def _known_positions(editor: Editor, sources: Sequence[Rings]) -> dict[tuple, Position]:
    """The corners of some rings, by where they lie on the map."""
    corners = [position for rings in sources for ring in rings for position in ring]
    return dict(zip(map(tuple, editor.frame.to_xy(corners).tolist()), corners, strict=True))


def _in_degrees(
    editor: Editor, shapes: Mapping[int, shapely.Geometry], tools: Sequence[Rings]
) -> dict[int, list[Rings]]:
    """The pieces of features' new shapes. Corners that stay keep their positions to the digit."""
    known = _known_positions(editor, [*tools, *(editor.features[n].rings for n in shapes)])

    def in_degrees(ring: shapely.LinearRing) -> tuple[Position, ...]:
        spots = ring.coords[:-1]
        return tuple(dict.fromkeys(known.get(xy) or editor.position(np.array(xy)) for xy in spots))

    def pieces(shape: shapely.Geometry) -> list[Rings]:
        return [
            tuple(in_degrees(ring) for ring in shapely.get_rings(piece) if _is_real(ring))
            for piece in sorted(polygons(shape), key=lambda piece: -piece.area)
            if _is_real(piece.exterior)
        ]

    return {index: pieces(shape) for index, shape in shapes.items()}


def _is_real(ring: shapely.LinearRing) -> bool:
    """Whether a ring is too large to be a scrap left by rounding."""
    return shapely.Polygon(ring).area >= SCRAP_M2
