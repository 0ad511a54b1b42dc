"""Taking the outlines or the points that a site file's entry asks for out of an input file."""

import os
from collections.abc import Sequence
from pathlib import Path, PureWindowsPath

from wadl_field.errors import InputError
from wadl_field.importers import Feature, read_features
from wadl_field.importers.features import Role
from wadl_field.importers.text import errors_reworded, excerpt
from wadl_field.site.errors import choices, quoted_list
from wadl_field.site.model import Outline
from wadl_field.site.outlines import buffered_outlines, has_far_ends, straightness, valid_outlines
from wadl_field.site.settings import Position

MAX_SPOTS = 200
WINDING_SHARE = 0.5  # a line that crosses itself when closed, and is straighter, is no faulty fence
CORRIDOR_ROLES = ("area", "slow_zone")
GIVE_WIDTH = "For a corridor along it, give a width: width_m = 60 in the site, or new --width 60."
OR_LEAVE_OUT = " Or leave it out, by naming the others with select."
GIVE_RADIUS = "For circles, give a radius: radius_m = 100 in the site, or new --radius 100."


class NeedsWidthError(InputError):
    """A line encloses no ground, and nothing says how wide a corridor along it is."""


class NeedsRadiusError(InputError):
    """Points are too few to enclose ground, and nothing says how large a circle round each is."""


def resolve_path(written: str, folder: Path) -> Path:
    """Resolve a path in a site file against its folder. It may be written for another system."""
    text = written.strip().strip('"')
    if not text or not text.isprintable():
        raise InputError(f"{excerpt(written)} is not a file's name. Write its folders with /.")
    if os.name != "nt" and PureWindowsPath(text).drive and not text.startswith("/"):
        raise InputError(
            f"{text} is a path on a Windows computer. Copy the file beside the site file, "
            f'and write "{PureWindowsPath(text).name}".'
        )
    return folder / os.path.expanduser(text.replace("\\", "/"))  # noqa: PTH111 (never raises)


def read_outlines(
    path: Path, select: Sequence[str] = (), crs: str | None = None, use: Role = "area"
) -> tuple[list[tuple[str, Outline]], list[str]]:
    """Read a file's valid outlines, each with its name, and warnings of what was assumed."""
    contents = read_features(path, crs)
    notes: list[str] = []
    with errors_reworded(f"{path}: "):
        shapes = shapes_among(select_features(contents.features, select), use, bool(select), notes)
        outlines = named_outlines(shapes, use, notes)
    return outlines, [*contents.warnings, *(f"{path.name}: {note}" for note in notes)]


def named_outlines(shapes: list[Feature], use: Role, notes: list[str]) -> list[tuple[str, Outline]]:
    """The valid outlines of some features, each with its feature's name."""
    outlines = []
    for shape in shapes:
        try:
            outlines += [(shape.name, o) for o in feature_outlines(shape, len(shapes), notes)]
        except InputError as error:
            if use not in CORRIDOR_ROLES or not (shape.kind == "line" or shape.is_row):
                raise
            is_winding = len(set(shape.points)) > 1 and straightness(shape.points) > WINDING_SHARE
            kind = NeedsWidthError if is_winding else InputError
            raise kind(f"{error} {GIVE_WIDTH}") from error
    return outlines


def read_points(
    path: Path, select: Sequence[str] = (), crs: str | None = None
) -> tuple[list[tuple[str, Position]], list[str]]:
    """Read a file's points, each with its name or "", and warnings of what was assumed."""
    contents = read_features(path, crs)
    with errors_reworded(f"{path}: "):
        features = select_features(contents.features, select)
        points = [
            (feature.name if feature.is_named else "", position)
            for feature in features
            if feature.kind == "point" or feature.is_row
            for position in feature.points
        ]
        if not points:
            raise InputError(
                f"It has no points, only {quoted_list(f.name for f in features)}. "
                "Name a file of points, or give a position."
            )
        if len(points) > MAX_SPOTS:
            raise InputError(
                f"Its {len(points):,} points are over the limit of {MAX_SPOTS} homes or gates. "
                "Is it an outline? If not, choose some with select."
            )
    return points, list(contents.warnings)


def select_features(features: Sequence[Feature], select: Sequence[str]) -> list[Feature]:
    """The features with one of the names, or in a folder or layer of that name, in any case."""
    if not select:
        return list(features)
    names = [name for feature in features for name in (feature.name, *feature.folders)]
    known, wanted = {name.casefold() for name in names}, {name.casefold() for name in select}
    for name in select:
        if name.casefold() not in known:
            raise InputError(f"Nothing in it is named {excerpt(name)}. {choices(name, names)}")
    return [f for f in features if wanted & {name.casefold() for name in (f.name, *f.folders)}]


def shapes_among(
    features: list[Feature], use: Role, is_chosen: bool, notes: list[str]
) -> list[Feature]:
    """The features to use as outlines: polygons, else lines, else the points joined in order."""
    drawn = [feature for feature in features if feature.kind != "point"]
    if not drawn:
        return [_joined(features, use, notes)]
    shapes = drawn if is_chosen else _polygons_or_lines(features_for_role(use, drawn), notes)
    if not is_chosen:
        note_all_used(shapes, notes)
    if lines := [shape for shape in shapes if shape.is_open_line and not shape.width_m]:
        notes.append(_closing_note(lines, use, len(shapes)))
    # A pin beside an area is usually its home, but one among slow zones may be meant as one.
    pins = [feature.name for feature in features if feature.kind == "point"]
    if pins and use == "slow_zone" and not shapes[0].use:
        notes.append(
            f"Its points are left out: {quoted_list(pins)}. Draw an outline round each, or add a "
            "slow zone with this file and a radius_m."
        )
    return shapes


def note_all_used(shapes: list[Feature], notes: list[str]) -> None:
    """Note that several shapes are used, though none was chosen."""
    names = list(dict.fromkeys(shape.name for shape in shapes))
    if len(names) > 1:
        notes.append(
            f"All its {len(names)} shapes are used: {quoted_list(names)}. Choose with select."
        )


def _closing_note(lines: list[Feature], use: Role, among: int) -> str:
    """The note on open lines that are closed. One that should be a corridor is refused."""
    names = quoted_list(line.name for line in lines)
    note = f"{names} is an open line, and was closed from its end to its start."
    if use not in CORRIDOR_ROLES:
        return note
    if far := [line.name for line in lines if has_far_ends(line.points)]:
        others = OR_LEAVE_OUT if among > len(far) else ""
        raise NeedsWidthError(
            f"{quoted_list(far)} is a line whose ends are far apart, so it is no outline. "
            f"{GIVE_WIDTH} For an outline, draw it back to its start.{others}"
        )
    return f"{note} For a corridor along it, set width_m."


def features_for_role(use: Role, drawn: list[Feature]) -> list[Feature]:
    """The features, without those that their file says are for something other than `use`."""
    fitting = [feature for feature in drawn if feature.use in (None, use)]
    if not fitting:
        raise InputError(
            f"None of its shapes was drawn as {'an' if use == 'area' else 'a'} {use}. "
            f"To use one anyway, name it with select: {quoted_list(f.name for f in drawn)}."
        )
    return fitting


def _polygons_or_lines(fitting: list[Feature], notes: list[str]) -> list[Feature]:
    """The polygons, with a note of any lines left out, or the lines if there is no polygon."""
    polygons = [feature for feature in fitting if feature.kind == "polygon"]
    if polygons and (lines := [feature.name for feature in fitting if feature.kind == "line"]):
        notes.append(
            f"Its lines are left out: {quoted_list(lines)}. To use one, name it with select."
        )
    return polygons or fitting


def _joined(points: list[Feature], use: Role, notes: list[str]) -> Feature:
    """Points joined in their order, as one polygon."""
    ring = tuple(point.points[0] for point in points)
    are_rows = all(point.is_row for point in points)
    if use in CORRIDOR_ROLES and (corners := len(set(ring))) < 3:
        raise NeedsRadiusError(
            f"The outline needs at least 3 different corners, and has {corners}. {GIVE_RADIUS}"
        )
    if not are_rows:
        circles = " For a circle round each, set radius_m." if use in CORRIDOR_ROLES else ""
        notes.append(
            f"It has no outline, so its {len(points)} points were joined in their order.{circles}"
        )
    elif use in CORRIDOR_ROLES and len(ring) > 4 and has_far_ends(ring):
        notes.append(
            "Its first and last rows are far apart, and were joined to close an outline. For a "
            "corridor along the rows, set width_m. If the outline is right, repeat the first row."
        )
    return Feature("polygon", ring, name="outline", is_row=are_rows, is_named=False)


def feature_outlines(shape: Feature, among: int, notes: list[str]) -> tuple[Outline, ...]:
    """One feature as valid outlines. `among` is how many shapes its file gives."""
    if shape.width_m:
        return buffered_outlines([shape.points], shape.width_m / 2)
    prefix = f"In {excerpt(shape.name)}: " if shape.is_named or among > 1 else ""
    track = " A track or a flight log is no outline." if shape.kind == "line" else ""
    others = OR_LEAVE_OUT if among > 1 else ""
    with errors_reworded(prefix, track + others):
        outlines, mended = valid_outlines(shape.points, shape.holes)
    if mended:
        notes.append(prefix + mended)
    return outlines
