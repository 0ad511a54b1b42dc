"""The commented site file that `wadl-field new` and the app start from."""

import json
import os
import textwrap
import tomllib
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any

import shapely

from wadl_field.errors import InputError
from wadl_field.importers import NeedsCrsError, read_features
from wadl_field.importers.features import plain_name
from wadl_field.importers.text import excerpt
from wadl_field.site.derive import with_preset
from wadl_field.site.entries import EntryReader
from wadl_field.site.errors import SiteError, choices, quoted_list, validated
from wadl_field.site.first_values import FirstValues, first_values
from wadl_field.site.frame import Frame
from wadl_field.site.load import resolve_site
from wadl_field.site.presentation import SettingField, table_fields
from wadl_field.site.schema import FORMAT, GUESSED_HOME, TABLES, SiteSchema, header
from wadl_field.site.settings import WIND_FIELDS, Position, Settings
from wadl_field.site.sources import select_features
from wadl_field.site.zones import geofences_in

RawEntry = dict[str, Any]  # an area, zone or home, by its keys in the file
RawEntries = dict[str, list[RawEntry]]  # by table

COMMENT_COLUMN, LINE_WIDTH = 26, 100
ZONE_CLEARANCE_M = 20  # between a guessed home and a no-fly zone
GUESS_NOTE = (
    "# No home was given, so this one was guessed, on the fence's edge. Set `at` to where you will",
    "# really launch, or rename the home if it is right. Until then the site warns of it.",
)


def new_site_text(
    site_file: Path,
    *,
    areas: Sequence[Path | Sequence[Position]],
    spacing_m: float | None = None,
    settings: Mapping[str, Any] | None = None,
    width_m: float | None = None,
    radius_m: float | None = None,
    homes: Sequence[Path | Position] = (),
    no_fly: Sequence[Path | Sequence[Position]] = (),
    select: Sequence[str] = (),
    crs: str | None = None,
) -> tuple[str, list[str]]:
    """The text of a new site file, checked to load, and what the operator should know about it.

    `settings` holds any others by TABLE.KEY, such as "aircraft.preset". A camera needs no spacing.
    `select` chooses among the shapes of the `areas` files. `width_m` makes corridors of their
    lines, and `radius_m` circles of their points. A fault in a setting is a SiteError at its key.
    """
    values = first_values({"survey.spacing_m": spacing_m, **(settings or {})})
    folder = Path(os.path.realpath(site_file.parent))
    entries = {
        "area": _select_areas([_entry(area, "points", crs) for area in areas], select),
        "home": [_entry(home, "at", crs) for home in homes],
        "no_fly": [_entry(zone, "points", crs) for zone in no_fly],
        "boundary": [],
    }
    _add_sizes(entries["area"], width_m, radius_m)
    given = [file for file in (*areas, *no_fly, *homes) if isinstance(file, Path)]
    notes = _add_geofences(entries, [_entry(file, "", crs) for file in given], select)
    try:
        if areas and not homes:
            written = validated(SiteSchema, with_preset(_absolute_data(site_file, values, entries)))
            spot = _guess_home(EntryReader(written, folder))
            entries["home"] = [{"name": GUESSED_HOME, "at": spot, "guessed_at": spot}]
        site = resolve_site(_absolute_data(site_file, values, entries), site_file)
    except SiteError as error:
        if error.place[:1] and error.place[0] in Settings.model_fields:
            raise SiteError(error.reason, error.place) from error
        raise InputError(error.reason) from error  # there is no file yet to point into
    text = _site_text(site_file, values, entries, lambda file: _relative(file, folder))
    return text, [*notes, *site.warnings]


def _entry(given: Path | Sequence[Any], inline_key: str, crs: str | None) -> RawEntry:
    """An entry for a file, with `crs` only if it needs that, or for typed positions."""
    if not isinstance(given, Path):
        return {inline_key: given}
    return {"file": given, "crs": crs} if crs and _needs_crs(given, crs) else {"file": given}


def _needs_crs(file: Path, crs: str) -> bool:
    """Whether a file cannot be read without the coordinate system, or reads otherwise with it."""
    try:
        return read_features(file).features != read_features(file, crs).features
    except NeedsCrsError:
        return True


def _add_sizes(areas: list[RawEntry], width_m: float | None, radius_m: float | None) -> None:
    """Give the width and the radius to the areas that suit them best, so fences stay fences."""
    if width_m is None and radius_m is None:
        return
    kinds = [(area, _kinds_in(area)) for area in areas]
    lines = [area for area, held in kinds if "line" in held]
    pins, rows = ([area for area, held in kinds if held == {kind}] for kind in ("point", "row"))
    # If none suits, all get it, and loading says what is wrong.
    for area in (lines or rows or pins or areas) if width_m is not None else ():
        area["width_m"] = width_m
    for area in (pins or rows or areas) if radius_m is not None else ():
        area["radius_m"] = radius_m


def _kinds_in(area: RawEntry) -> set[str]:
    """The kinds of geometry that an area is given, where typed positions are of the kind "row"."""
    if "file" not in area:
        return {"row"}
    features = read_features(area["file"], area.get("crs")).features
    chosen = select_features(features, [plain_name(name) for name in area.get("select", ())])
    return {"row" if feature.is_row else feature.kind for feature in chosen}


def _add_geofences(entries: RawEntries, files: list[RawEntry], select: Sequence[str]) -> list[str]:
    """Add the geofences that the files hold to the entries. Returns a note on each."""
    notes = []
    for source in {os.path.realpath(file["file"]): file for file in files}.values():
        path = source["file"]
        for use, names in geofences_in(path, source.get("crs")).items():
            wanted = [name for name in names if not _is_among(name, select)]  # others are areas
            if not wanted or source in entries[use]:
                continue
            fence = source | ({} if wanted == names else {"select": wanted})
            if use == "no_fly":
                entries[use].append(fence)
                outcome = "was brought along as a no-fly zone."
            elif not entries[use]:
                entries[use].append(fence)
                several = " Flights may be inside any one of them." if wanted[1:] else ""
                outcome = f"was brought along as the boundary.{several}"
            else:
                outcome = (
                    "is NOT kept to, since a site has one boundary and another file gave that. "
                    "Draw one outline that lies within both, and name it under [boundary]."
                )
            notes.append(f"{path.name}: Its geofence {quoted_list(wanted)} {outcome}")
    return notes


def _select_areas(areas: list[RawEntry], select: Sequence[str]) -> list[RawEntry]:
    """Give each area file the selected names that it holds, and drop any that holds none."""
    if not select:
        return areas
    chosen, known = [], []
    for area in areas:
        if "file" not in area:
            chosen.append(area)
            continue
        features = read_features(area["file"], area.get("crs")).features
        names = [name for feature in features for name in (feature.name, *feature.folders)]
        known += names
        if held := [name for name in select if _is_among(name, names)]:
            chosen.append(area | {"select": held})
    for name in select:
        if not _is_among(name, known):
            raise InputError(f"No shape is named {excerpt(name)}. {choices(name, known)}")
    return chosen


def _is_among(name: str, names: Sequence[str]) -> bool:
    return plain_name(name).casefold() in map(str.casefold, names)


def _guess_home(entries: EntryReader) -> Position:
    """The point of the areas' edge nearest their middle, within the boundary and clear of zones."""
    outlines = [outline for area in entries.areas() for outline in area["outlines"]]
    frame = Frame(outlines[0].points[0])
    ground = shapely.union_all(shapely.make_valid([frame.polygon(o) for o in outlines]))
    edge = shapely.union_all([part.exterior for part in shapely.get_parts(ground.buffer(0))])
    if boundary := entries.boundary():
        allowed = shapely.union_all([frame.polygon(outline) for outline in boundary.outlines])
        edge = (edge & allowed.buffer(-1)) or (ground & allowed.buffer(-1)).boundary or edge
    for zone in entries.no_fly():
        shapes = [*map(frame.polygon, zone.outlines), *map(frame.line, zone.lines)]
        edge -= shapely.union_all(shapely.buffer(shapes, ZONE_CLEARANCE_M))
    if edge.is_empty:
        raise InputError("The no-fly zones cover the fence's whole edge. Give a home.")
    xy = shapely.get_coordinates(shapely.shortest_line(edge, ground.centroid))
    lat, lon = frame.position(xy[0])
    return round(lat, 7), round(lon, 7)


def _absolute_data(site_file: Path, values: FirstValues, entries: RawEntries) -> dict[str, Any]:
    """The new file's data with absolute paths, which hold even if its folder does not exist yet."""
    return tomllib.loads(_site_text(site_file, values, entries, os.path.realpath))


def _relative(file: Path, folder: Path) -> str:
    """A file's path from the site's folder, or its absolute path if there is no such way."""
    try:
        return os.path.relpath(os.path.realpath(file), folder)
    except ValueError:  # on another drive
        return os.path.realpath(file)


def _site_text(
    site_file: Path, values: FirstValues, entries: RawEntries, spell: Callable[[Path], str]
) -> str:
    """The whole site file. `spell` gives the path to write for each file."""
    lines = [
        "# A wadl-field site. Positions are [lat, lon] in WGS 84 degrees.",
        "# Paths are relative to this file. Take the # off a line to use it.",
        f"format = {FORMAT}",
        f"name = {_toml(plain_name(site_file.stem))}",
    ]
    for table in Settings.model_fields:
        fields = [(f"{table}.{f.key}", f) for f in table_fields(table, TABLES[table])]
        if listed := [(name, field) for name, field in fields if name in values.by_name]:
            lines += ["", header(table)]
        for name, field in listed:
            lines += _setting_lines(field, values.by_name[name], values.reasons.get(name, ""))
    lines += ["", f"{'# [wind]':<{COMMENT_COLUMN}} # To plan for a wind, use all three lines."]
    lines += [line for field in WIND_FIELDS for line in _setting_lines(field, None)]
    for kind, found in entries.items():
        for entry in found:
            lines += ["", header(kind), *(GUESS_NOTE if "guessed_at" in entry else ())]
            for key, value in entry.items():
                shown = Path(spell(value)).as_posix() if key == "file" else value
                lines.append(f"{key} = {_toml(shown)}")
    return "\n".join(lines) + "\n"


def _setting_lines(field: SettingField, value: Any, why: str = "") -> list[str]:
    """A setting's line, with its help as a comment. One that has no value is commented out."""
    shown = field.example if value is None else value
    line = f"{'# ' * (value is None)}{field.key} = {'' if shown is None else _toml(shown)}"
    comment = why or field.help.replace("Empty:", "Unset:")  # a file has no empty field
    if others := [_toml(word) for word in field.words if word != shown]:
        comment += f" Or {', '.join(others)}."
    parts = textwrap.wrap(comment, LINE_WIDTH - COMMENT_COLUMN - len(" # ")) or [""]
    return [f"{'' if n else line:<{COMMENT_COLUMN}} # {part}" for n, part in enumerate(parts)]


def _toml(value: Any) -> str:
    """A value as TOML, with a list of positions on a line each."""
    if isinstance(value, str | bool):
        return json.dumps(value, ensure_ascii=False).replace("\x7f", r"\u007f")
    if isinstance(value, int | float):
        return repr(float(value)).removesuffix(".0")
    if all(isinstance(item, list | tuple) for item in value):
        return "[\n" + "".join(f"  {_toml(item)},\n" for item in value) + "]"
    return f"[{', '.join(map(_toml, value))}]"
