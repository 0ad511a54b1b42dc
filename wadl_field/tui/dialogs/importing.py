"""Asking what to take from a file: its coordinate system, which of its shapes, and their size."""

from collections.abc import Iterator, Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import shapely

from wadl_field.errors import InputError
from wadl_field.importers import Feature, NeedsCrsError, read_features
from wadl_field.site.errors import quoted_list
from wadl_field.site.frame import Frame
from wadl_field.site.ground import Ground, read_ground
from wadl_field.site.schema import GroundEntry
from wadl_field.site.sources import (
    CORRIDOR_ROLES,
    GIVE_RADIUS,
    GIVE_WIDTH,
    NeedsRadiusError,
    NeedsWidthError,
    read_outlines,
    read_points,
)
from wadl_field.site.zones import geofences_in, read_zone
from wadl_field.tui.dialogs.basic import Checklist, Notice
from wadl_field.tui.dialogs.file_kinds import SHAPE_FILES
from wadl_field.tui.dialogs.files import FilePicker
from wadl_field.tui.dialogs.form import Form, FormField
from wadl_field.tui.dialogs.sizes import size_form
from wadl_field.tui.editing import reshape
from wadl_field.tui.editing.draft import KINDS, POINT_KINDS, Draft, changed
from wadl_field.tui.editing.problem_words import with_labels
from wadl_field.tui.editing.reading import SIZED_NOUNS, name_in_site
from wadl_field.tui.state.workspace import Workspace
from wadl_field.tui.text import area_text, cell, clip_names
from wadl_field.wording import count

NAME_CELLS = 34
USES = {"no_fly": "no-fly", "boundary": "boundary"}
SIZED_KINDS = {"width_m": "line", "radius_m": "point"}  # the features that each size is for


class ImportChoice(NamedTuple):
    """What the operator chose to take from a file, and the coordinate system to read it in."""

    select: list[str]  # none: all that the file holds
    crs: str | None
    features: Sequence[Feature]  # all of them, chosen or not

    def ground(self, path: Path, use: Any, size: Mapping[str, Any]) -> Ground:
        """The ground that was chosen, with any width or radius."""
        entry = GroundEntry(file=path.name, select=tuple(self.select), crs=self.crs, **size)
        return read_ground(entry, path.parent, use)


async def ask_contents(path: Path, kind: str, size_key: str | None = None) -> ImportChoice | None:
    """Ask for a file's coordinate system if unknown, and which shapes or points to use.

    With a `size_key`, those are the lines for a corridor, or the points for circles.
    """
    crs, is_zone = None, kind == "no_fly"
    try:
        features = read_features(path, whole=is_zone).features
    except NeedsCrsError:
        if not (crs := await _crs_form(path).ask()):
            return None
        features = read_features(path, crs, whole=is_zone).features
    if size_key:
        offered = [f for f in features if f.kind == SIZED_KINDS[size_key]]
        if not (offered or any(f.kind == "point" or f.is_row for f in features)):  # those can join
            raise InputError(
                f"{path.name} has no {SIZED_KINDS[size_key]}s for a {SIZED_NOUNS[size_key]}, only "
                f"{quoted_list(f.name for f in features)}. Choose another file, or add these as "
                "another kind of shape."
            )
    else:
        offered = [f for f in features if is_zone or (f.kind == "point") == (kind in POINT_KINDS)]
    groups: dict[str, list[Feature]] = {}
    for feature in offered:
        groups.setdefault(feature.name, []).append(feature)
    is_table = (is_zone or size_key) and all(f.kind == "point" and f.is_row for f in features)
    if len(groups) < 2 or is_table:
        # Named, so that the site does not warn of the file's other shapes as left out.
        is_part = size_key and len(offered) < len(features)
        return ImportChoice(list(groups) if is_part else [], crs, features)
    clipped = zip(groups, clip_names(list(groups), NAME_CELLS), strict=True)
    labels = {
        name: f"{cell(short, NAME_CELLS)} {_describe(groups[name])}" for name, short in clipped
    }
    likely = [n for n, (f, *_) in groups.items() if f.use in (None, kind) or kind in POINT_KINDS]
    likely = [name for name in likely if groups[name][0].kind != "line" or is_zone or size_key]
    takes_all = is_zone or (size_key == "radius_m" and len(offered) == len(features))
    whole = likely if takes_all else None  # so that a nest added to the file counts too
    noun = SIZED_KINDS[size_key] if size_key else "point" if kind in POINT_KINDS else "shape"
    text = f"{path.name} holds {count(len(groups), noun)}. Tick those to use."
    while (names := await Checklist(f"Which {noun}s?", text, labels, likely).ask()) == []:
        likely, text = [], f"! Tick at least one {noun} with space, or cancel with Escape."
    return ImportChoice([] if names == whole else names, crs, features) if names else None


async def ask_size(
    path: Path, chosen: ImportChoice, use: str, size_key: str | None = None
) -> dict[str, Any] | None:
    """Ask for a width or a radius, if one is wanted or the file's shapes make no outline.

    Returns the key with its value, nothing if none is needed, or None if cancelled.
    """
    why = ""
    if size_key is None:
        try:
            chosen.ground(path, use, {})
            return {}
        except (NeedsWidthError, NeedsRadiusError) as error:
            size_key = "width_m" if isinstance(error, NeedsWidthError) else "radius_m"
            why = str(error).replace(str(path), path.name)
            why = why.replace(GIVE_WIDTH, "For a corridor along it, give a width.")
            why = why.replace(GIVE_RADIUS, "For a circle round each point, give a radius.")
    widths_m = (f.width_m for f in chosen.features if f.width_m and size_key == "width_m")
    return await size_form(
        size_key, partial(chosen.ground, path, use), why, next(widths_m, None)
    ).ask()


def _crs_form(path: Path) -> Form[str]:
    def read(texts: dict[str, str]) -> str:
        if not texts["crs"]:
            raise InputError("Ask whoever made the file, or look in the program that wrote it.")
        read_features(path, texts["crs"])
        return texts["crs"]

    text = f"{path.name} is not in degrees, and does not say which coordinate system it is in."
    return Form("Coordinate system", text, [FormField("crs", "Its code", hint="EPSG:32723")], read)


def _describe(group: Sequence[Feature]) -> str:
    """A few words on the features of one name: their position, or their size and corners."""
    first = group[0]
    if first.kind == "point":
        return "{:.5f}, {:.5f}".format(*first.points[0])
    noun = "point" if first.kind == "line" else "corner"
    corners = count(sum(len(set(feature.points)) for feature in group), noun)
    if first.kind == "line":
        return f"line, {corners}"
    frame = Frame(first.points[0])
    rings = [(-1, hole) for f in group for hole in f.holes] + [(1, f.points) for f in group]
    area_m2 = sum(sign * shapely.Polygon(frame.to_xy(r)).area for sign, r in rings if len(r) > 2)
    return ", ".join(filter(None, [USES.get(first.use or ""), area_text(area_m2), corners]))


async def ask_import(
    workspace: Workspace, kind: str, values: Mapping[str, Any], size_key: str | None = None
) -> Draft | None:
    """Ask for a file, and return the draft with its contents added as a `kind` or a "hole"."""
    use: Any = "area" if kind == "hole" else kind
    path = await FilePicker("Import from", workspace.path.parent, SHAPE_FILES).ask()
    if not (path and (chosen := await ask_contents(path, use, size_key))):
        return None
    source = {"file": name_in_site(path, workspace.path), "select": chosen.select or None}
    source = changed(source, {"crs": chosen.crs})
    if kind in POINT_KINDS:
        _, notes = read_points(path, chosen.select, chosen.crs)
        draft = workspace.editor.add_entry(kind, source)
    elif kind == "hole":
        named, notes = read_outlines(path, chosen.select, chosen.crs)
        draft = reshape.cut(workspace.editor, "area", [(o.points, *o.holes) for _, o in named])
    else:
        if kind == "no_fly":
            notes = read_zone(path, chosen.select, chosen.crs).notes
        elif kind in CORRIDOR_ROLES:
            if (size := await ask_size(path, chosen, use, size_key)) is None:
                return None
            notes, values = chosen.ground(path, use, size).notes, {**values, **size}
        else:
            _, notes = read_outlines(path, chosen.select, chosen.crs, use)
        name = chosen.select[0] if len(chosen.select) == 1 else path.stem
        draft = workspace.editor.add_entry(kind, {"name": name, **source, **values})
    if notes := [*notes, *_fences_left(workspace, path, chosen.crs, kind)]:
        await Notice("Imported, with assumptions", with_labels("\n\n".join(notes))).ask()
    return draft


def _fences_left(workspace: Workspace, path: Path, crs: str | None, kind: str) -> Iterator[str]:
    """A note on each kind of geofence that a file holds, and the site does not take from it."""
    file = name_in_site(path, workspace.path)
    taken = {kind, *(feature.kind for feature in workspace.features if feature.file == file)}
    for use, names in geofences_in(path, crs).items():
        if use not in taken:
            yield (
                f"{path.name} also has a geofence, {quoted_list(names)}. To keep to it, press a "
                f"and add a {KINDS[use]} from this file."
            )
