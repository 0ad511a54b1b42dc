"""No-fly zones as outlines, lines and pins, and the geofences that a mission file brings along.

Where a drawing could be read two ways, it is the way that keeps aircraft out of more ground,
or else a warning says how it was read. Nothing is left out.
"""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import chain, groupby, pairwise
from pathlib import Path
from typing import NamedTuple

import shapely

from wadl_field.errors import InputError
from wadl_field.importers import Feature, read_features
from wadl_field.importers.text import errors_reworded
from wadl_field.site.errors import quoted_list
from wadl_field.site.frame import Frame, position_text
from wadl_field.site.model import Line, Outline, Ring
from wadl_field.site.outlines import straightness, valid_outlines, without_repeats
from wadl_field.site.schema import ZoneShape
from wadl_field.site.settings import Position
from wadl_field.site.sources import feature_outlines, features_for_role, select_features

# The distance between a line's ends, as a share of its length. Three sides of a square have a
# third, and of a rectangle twice as long as wide at most a half. One right angle has 0.7.
ROUND_SHARE = 0.55  # up to this, a line is taken as an outline
STRAIGHT_SHARE = 0.9  # below this, a line that is kept as one is warned of
SPUR_M = 1.0  # less is a slip in digitising
STRAY_BREAKS = 2  # the empty rows allowed for within one of a table's several outlines
NO_OUTLINE = ' If it is no outline, set shape = "line" or shape = "pins" for this zone.'


class ZoneParts(NamedTuple):
    """The outlines, lines and pins of one [[no_fly]] entry, each with any name from its file."""

    outlines: list[tuple[str, Outline]]
    lines: list[tuple[str, Line]]  # one of a single position is a pin
    notes: list[str]  # what was assumed


def zone_from_positions(
    points: Ring, holes: tuple[Ring, ...] = (), shape: ZoneShape | None = None
) -> ZoneParts:
    """A no-fly zone from typed positions: a pin, a line or an outline, unless `shape` says."""
    if not points:
        raise InputError("Give at least one position.")
    if shape == "outline" or holes or (shape is None and len(set(points)) > 2):
        with errors_reworded(suffix="" if shape else NO_OUTLINE):
            outlines, mended = valid_outlines(points, holes)
        spurs = [("", line) for line in _spurs(points, outlines)]
        return ZoneParts([("", outline) for outline in outlines], spurs, [mended] if mended else [])
    lines = [(point,) for point in points] if shape == "pins" else [without_repeats(points)]
    return ZoneParts([], [("", line) for line in lines], [])


def read_zone(
    path: Path, select: Sequence[str] = (), crs: str | None = None, shape: ZoneShape | None = None
) -> ZoneParts:
    """A no-fly zone from every polygon, line and point of a file, or those that `select` names."""
    contents = read_features(path, crs, whole=True)
    parts = ZoneParts([], [], list(contents.warnings))
    with errors_reworded(f"{path}: "):
        features = select_features(contents.features, select)
        features = features if select else features_for_role("no_fly", features)
    for prefix, group in _group_by_table(features).items():
        with errors_reworded(f"{path}: {prefix}"):
            found = _parts_of(group, shape)
        parts.outlines.extend(found.outlines)
        parts.lines.extend(found.lines)
        parts.notes.extend(f"{path.name}: {prefix}{note}" for note in found.notes)
    return parts


def is_outline(feature: Feature, shape: ZoneShape | None) -> bool:
    """Whether a feature encloses ground: a polygon, or a line that is drawn round some."""
    corners = len(set(feature.points))
    if feature.kind != "line" or corners < 3 or shape in ("line", "pins"):
        return feature.kind == "polygon"
    if shape == "outline" or not feature.is_open_line:
        return True
    return corners > 3 and straightness(feature.points) <= ROUND_SHARE


def _group_by_table(features: list[Feature]) -> dict[str, list[Feature]]:
    """Group features: each table in an archive apart, all else together, by message prefix."""
    groups: dict[str, list[Feature]] = {}
    for feature in features:
        table = feature.member if feature.is_row else ()
        groups.setdefault("".join(f"In {name}: " for name in table), []).append(feature)
    return groups


def _parts_of(features: list[Feature], shape: ZoneShape | None) -> ZoneParts:
    """Sort one group of features into a zone's outlines, lines and pins."""
    if all(feature.kind == "point" for feature in features):
        parts = _parts_of_points(features, shape)
    else:
        parts = _parts_of_drawing(features, shape)
    if missed := _missed_outlines(features, [outline for _, outline in parts.outlines]):
        parts.outlines.extend(("", outline) for outline in missed)
        parts.notes.append(
            "Its rows may be several outlines, one with a corner at "
            f"{position_text(missed[0].points[0])}, "
            "so the ground within any reading is no-fly. To settle it, keep only the positions "
            "and a column headed name with each outline's own name, and delete any empty rows."
        )
    return parts


def _missed_outlines(features: list[Feature], joined: list[Outline]) -> list[Outline]:
    """The outlines that a table's runs of rows make by themselves, where joining loses ground."""
    tables = [list(zip(f.runs, f.points, strict=True)) for f in features if f.runs]
    if all(len(rows) == 1 for rows in tables):  # a point a row, which were joined as one
        tables = [[row for (row,) in tables]]
    rings = [ring for rows in tables for ring in _candidate_rings(rows)] if joined else []
    if not rings:
        return []
    frame, kept = _buffered_ground(joined)
    apart = dict.fromkeys(outline for ring in rings for outline in _enclosed_by(ring))
    return [outline for outline in apart if not kept.covers(frame.polygon(outline))]


def _candidate_rings(rows: list[tuple[int, Position]]) -> Iterator[Ring]:
    """The rings that a table's rows may be meant as: each run, alone and with the next few.

    A break between runs may be a stray empty row. The whole table is not among them.
    """
    runs = [[position for _, position in run] for _, run in groupby(rows, lambda row: row[0])]
    for count in range(1, min(len(runs), STRAY_BREAKS + 2)):
        for first in range(len(runs) - count + 1):
            yield tuple(chain.from_iterable(runs[first : first + count]))


def _parts_of_drawing(features: list[Feature], shape: ZoneShape | None) -> ZoneParts:
    """Read polygons, lines and pins as drawn, with a note where a line could be an outline."""
    drawn = [feature for feature in features if feature.kind != "point"]
    parts, closed, bent = ZoneParts([], [], []), [], []
    for feature in drawn:
        if is_outline(feature, shape):
            with errors_reworded(suffix=NO_OUTLINE if feature.kind == "line" else ""):
                outlines = feature_outlines(feature, len(drawn), parts.notes)
            parts.outlines.extend((feature.name, outline) for outline in outlines)
            parts.lines.extend((feature.name, line) for line in _spurs(feature.points, outlines))
            if feature.is_open_line:
                closed.append(feature.name)
        else:
            parts.lines.append((feature.name, line := without_repeats(feature.points)))
            if len(line) > 2 and straightness(line) < STRAIGHT_SHARE:
                bent.append(feature.name)
    parts.lines.extend((f.name, f.points) for f in features if f.kind == "point")
    if closed and shape is None:
        parts.notes.append(
            f"{quoted_list(closed)} is an open line that nearly goes round, so it was closed, and "
            'all the ground within it is no-fly. Set shape = "outline" for this zone if that is '
            'right, or shape = "line" if not.'
        )
    if bent and shape is None:
        parts.notes.append(
            f"{quoted_list(bent)} is kept as a line, so the ground inside its bend is NOT no-fly. "
            'Set shape = "line" for this zone if that is right, or shape = "outline" to close it.'
        )
    return parts


def _parts_of_points(points: list[Feature], shape: ZoneShape | None) -> ZoneParts:
    """Read a file of nothing but points as pins, such as nests, or as the corners of one zone."""
    positions = tuple(point.points[0] for point in points)
    pins = ZoneParts([], [(point.name, point.points) for point in points], [])
    if shape in ("outline", "line"):
        return zone_from_positions(positions, (), shape)
    if shape == "pins" or len(set(positions)) < 3:
        return pins
    are_rows = all(point.is_row for point in points)
    have_names = len({point.name for point in points if point.is_named}) > 1
    if are_rows and not have_names:
        return zone_from_positions(positions)
    if are_rows and _enclosed_by(positions):
        joined = zone_from_positions(positions)
        joined.notes.append(
            f"Its {len(points)} rows were joined in their order, and all the ground within them "
            'is no-fly. Set shape = "outline" for this zone if that is right, or shape = "pins" '
            "if each row is a place of its own."
        )
        return joined
    pins.notes.append(
        f"Each of its {len(points)} points is a no-fly pin, and the ground between them is NOT "
        'no-fly. Set shape = "pins" for this zone if that is right, or shape = "outline" or '
        '"line" to join them in their order.'
    )
    return pins


def _spurs(drawn: Ring, outlines: Sequence[Outline]) -> list[Line]:
    """The edges that a repair dropped for enclosing no ground. A wire may still hang there."""
    if len(outlines) == 1 and set(drawn) <= set(outlines[0].points):
        return []
    frame, kept = _buffered_ground(outlines)
    edges = dict.fromkeys(tuple(sorted(edge)) for edge in pairwise((*drawn, drawn[0])))
    return [edge for edge in edges if edge[0] != edge[1] and not kept.covers(frame.line(edge))]


def _buffered_ground(outlines: Sequence[Outline]) -> tuple[Frame, shapely.Geometry]:
    """A local frame, and in it the ground within some outlines or within SPUR_M of them."""
    frame = Frame(outlines[0].points[0])
    kept = shapely.union_all([frame.polygon(outline).buffer(SPUR_M) for outline in outlines])
    shapely.prepare(kept)
    return frame, kept


def _enclosed_by(positions: Ring) -> tuple[Outline, ...]:
    """The outlines that positions make in their order, or none if they enclose no ground."""
    with suppress(InputError):
        return valid_outlines(positions, ())[0]
    return ()


def geofences_in(path: Path, crs: str | None) -> dict[str, list[str]]:
    """The names of a file's exclusion fences, under "no_fly", and inclusion ones, "boundary"."""
    features = read_features(path, crs).features
    found = {use: [f.name for f in features if f.use == use] for use in ("no_fly", "boundary")}
    return {use: names for use, names in found.items() if names}
