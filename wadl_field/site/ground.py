"""The ground of an area, a slow zone or the boundary: outlines, corridors and circles."""

from collections.abc import Sequence
from itertools import groupby
from pathlib import Path
from typing import NamedTuple

import shapely

from wadl_field.errors import InputError
from wadl_field.importers import Feature, read_features
from wadl_field.importers.features import Role
from wadl_field.importers.text import errors_reworded, excerpt
from wadl_field.site.errors import quoted_list
from wadl_field.site.model import Line, Outline, Ring
from wadl_field.site.outlines import (
    buffered_outlines,
    valid_outlines,
    without_jitter,
    without_repeats,
)
from wadl_field.site.schema import GroundEntry, ShapeEntry
from wadl_field.site.sources import (
    features_for_role,
    named_outlines,
    note_all_used,
    resolve_path,
    select_features,
    shapes_among,
)

SMOOTHED = "The line jitters, as a walked track does, and was smoothed. Check it on the map."
TOO_FEW = " For a corridor give width_m, or for circles radius_m."
MIXED = (
    "It is not all one corridor of one width, so its lanes do not follow its lines. "
    "Give each corridor an [[area]] of its own."
)


class Ground(NamedTuple):
    """What one entry covers. Each outline and line comes with any name from its file."""

    outlines: list[tuple[str, Outline]]
    notes: list[str]  # what was assumed
    lines: Sequence[tuple[str, Line]] = ()  # these two only if it is all one corridor
    width_m: float | None = None


def is_buffered(entry: ShapeEntry) -> bool:
    """Whether an entry has a width or a radius, so that its positions are no outline."""
    return isinstance(entry, GroundEntry) and bool(entry.width_m or entry.radius_m)


def read_ground(entry: ShapeEntry, folder: Path, use: Role = "area") -> Ground:
    """An entry's outlines, from its file or its points, with corridors and circles drawn out."""
    if entry.file is None:
        return _typed_ground(entry)
    path, is_chosen = resolve_path(entry.file, folder), bool(entry.select)
    contents = read_features(path, entry.crs)
    with errors_reworded(f"{path}: "):
        features = select_features(contents.features, entry.select)
        if isinstance(entry, GroundEntry) and is_buffered(entry):
            fitting = features if is_chosen else features_for_role(use, features)
            ground = _buffered_ground(fitting, entry, use)
        else:
            ground = _drawn_ground(features, use, is_chosen)
    notes = [*contents.warnings, *(f"{path.name}: {note}" for note in ground.notes)]
    return ground._replace(notes=notes)


def _typed_ground(entry: ShapeEntry) -> Ground:
    """Typed points as the corners of an outline, the line of a corridor or centres of circles."""
    points = entry.points or ()
    match entry:
        case GroundEntry(width_m=float(), radius_m=float()):
            raise InputError(
                "Give width_m or radius_m, not both: the points are a line, or else centres."
            )
        case GroundEntry(width_m=float(width_m)):
            return _corridor([Feature("line", points)], width_m, entry.holes)
        case GroundEntry(radius_m=float(radius_m)):
            return Ground(_circles([Feature("point", points)], radius_m, entry.holes), [])
    is_short = isinstance(entry, GroundEntry) and 0 < len(set(points)) < 3
    with errors_reworded(suffix=TOO_FEW if is_short else ""):
        outlines, mended = valid_outlines(points, entry.holes)
    return Ground([("", outline) for outline in outlines], [mended] if mended else [])


def _drawn_ground(features: list[Feature], use: Role, is_chosen: bool) -> Ground:
    """A file's outlines, or the corridor to which the file itself gives a width."""
    notes: list[str] = []
    shapes = shapes_among(features, use, is_chosen, notes)
    widths_m = {shape.width_m for shape in shapes}
    if len(widths_m) == 1 and (width_m := shapes[0].width_m):
        corridor = _corridor(shapes, width_m, ())
        return corridor._replace(notes=[*notes, *corridor.notes])
    if use == "area" and any(widths_m):
        notes.append(MIXED)
    return Ground(named_outlines(shapes, use, notes), notes)


def _buffered_ground(features: list[Feature], entry: GroundEntry, use: Role) -> Ground:
    """A file's lines as a corridor, its points as circles, or both."""
    notes: list[str] = []
    spots = [f for f in features if f.kind == "point" or f.is_row]
    lines = [f for f in features if f.kind == "line"]
    if polygons := [f.name for f in features if f.kind == "polygon" and not f.is_row]:
        notes.append(
            f"Its outlines are left out: {quoted_list(polygons)}. To use them, name the file in "
            "another entry that has no width_m or radius_m. Choose what you want with select."
        )
    ground = Ground([], [])
    if entry.width_m:
        if spots and not (lines or polygons or entry.radius_m):
            lines = _joined_lines(spots, notes)
        _check_found(lines, features, "lines", "width_m")
        if not entry.select:
            note_all_used(lines, notes)
        ground = _corridor(lines, entry.width_m, entry.holes)
        notes += ground.notes
    elif lines:
        names = quoted_list(line.name for line in lines)
        notes.append(f"Its lines are left out: {names}. For a corridor along them, set width_m.")
    if entry.radius_m:
        _check_found(spots, features, "points", "radius_m")
        notes += [MIXED] if entry.width_m and use == "area" else []
        ground = Ground([*ground.outlines, *_circles(spots, entry.radius_m, entry.holes)], [])
    return ground._replace(notes=notes)


def _check_found(found: list[Feature], features: list[Feature], kinds: str, key: str) -> None:
    if not found:
        raise InputError(
            f"It has no {kinds} for {key}, only {quoted_list(f.name for f in features)}. "
            f"Remove {key}, or name a file of {kinds}. To grow an area, set survey.margin_m."
        )


def _joined_lines(spots: list[Feature], notes: list[str]) -> list[Feature]:
    """Rows or pins joined in their order: a line for each name if names repeat, or else one."""
    rows = [(spot.name, position) for spot in spots for position in spot.points]
    named = [
        Feature("line", tuple(position for _, position in run), name=name)
        for name, run in groupby(rows, lambda row: row[0])
    ]
    if not all(spot.is_row for spot in spots):
        notes.append(f"It has no line, so its {len(rows)} points were joined in their order.")
    elif all(len(line.points) > 1 for line in named):
        return named
    elif len(named) < len(rows) or len({run for spot in spots for run in spot.runs}) > 1:
        notes.append(
            "Its rows may be several lines, and were joined as one. To part them, give each line "
            "its own name in a column headed name. If they are one, delete any empty rows."
        )
    return [Feature("line", tuple(position for _, position in rows))]


def _corridor(features: list[Feature], width_m: float, holes: Sequence[Ring]) -> Ground:
    """The corridor along some lines. Lines that meet end to end become one, for lanes to follow."""
    lines = [without_repeats(feature.points) for feature in features]
    for feature, line in zip(features, lines, strict=True):
        if len(line) < 2:
            raise InputError(
                f"The line {excerpt(feature.name) + ' ' if feature.name else ''}needs at least 2 "
                "different positions. For a circle, give radius_m in place of width_m."
            )
    if len(lines) > 1:
        merged = shapely.line_merge(shapely.MultiLineString(lines))
        lines = [tuple(part.coords) for part in shapely.get_parts(merged)]
    courses = [without_jitter(line, width_m / 2) for line in lines]
    name = _shared_name(features)
    outlines = [(name, outline) for outline in buffered_outlines(courses, width_m / 2, holes)]
    notes = [] if courses == lines else [SMOOTHED]
    return Ground(outlines, notes, [(name, course) for course in courses], width_m)


def _circles(
    features: list[Feature], radius_m: float, holes: Sequence[Ring]
) -> list[tuple[str, Outline]]:
    """The circles round every position of some features. Those that overlap become one outline."""
    centres = [(position,) for feature in features for position in feature.points]
    if not centres:
        raise InputError("Give at least one position.")
    name = _shared_name(features)
    return [(name, outline) for outline in buffered_outlines(centres, radius_m, holes)]


def _shared_name(features: list[Feature]) -> str:
    """The name that all the features have, or ""."""
    return features[0].name if len({feature.name for feature in features}) == 1 else ""
