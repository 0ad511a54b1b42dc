"""The geometry of one entry, read as the loader would, but kept even where it crosses itself."""

import os
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

from wadl_field.errors import InputError
from wadl_field.importers import read_features
from wadl_field.importers.features import Role
from wadl_field.site.errors import validated
from wadl_field.site.ground import read_ground
from wadl_field.site.model import Line
from wadl_field.site.schema import GroundEntry, HomeEntry, NoFlyEntry, ShapeEntry
from wadl_field.site.settings import Position
from wadl_field.site.sources import (
    CORRIDOR_ROLES,
    features_for_role,
    read_outlines,
    read_points,
    resolve_path,
    select_features,
)
from wadl_field.site.zones import is_outline, read_zone, zone_from_positions
from wadl_field.tui.editing.draft import POINT_KINDS, Entry

Rings = tuple[tuple[Position, ...], ...]
SOURCE_KEYS = ("file", "select", "crs", "points", "holes", "shape", "at", "pads")
SIZED_NOUNS = {"width_m": "corridor", "radius_m": "circle"}


class GroundSize(NamedTuple):
    """The width of a corridor or the radius of a circle, with its key in the site file."""

    key: str
    metres: float

    @property
    def reach_m(self) -> float:
        """How far the ground reaches from its line or its point."""
        return self.metres / 2 if self.key == "width_m" else self.metres

    @property
    def noun(self) -> str:
        return SIZED_NOUNS[self.key]


class Geometry(NamedTuple):
    """One polygon, point, corridor, circle, or no-fly pin or line of an entry, in degrees."""

    name: str
    rings: Rings
    is_open: bool = False  # whether its first ring is a point or a line, and no outline
    size: GroundSize | None = None


def read_entry(entry: Entry, fallback_name: str, folder: Path) -> list[Geometry]:
    """An entry's geometries, from the site file or the file it names. InputError if none."""
    keys = ("name", *SOURCE_KEYS, *(SIZED_NOUNS if entry.kind in CORRIDOR_ROLES else ()))
    values = {key: entry.values[key] for key in keys if key in entry.values}
    model = NoFlyEntry if entry.kind == "no_fly" else GroundEntry
    written = validated(HomeEntry if entry.kind in POINT_KINDS else model, values)
    assert isinstance(written, HomeEntry | GroundEntry | NoFlyEntry)
    path = resolve_path(written.file, folder) if written.file else None
    name = written.name or (written.select[0] if len(written.select) == 1 else "")
    name = name or (path.stem if path else fallback_name)
    if isinstance(written, HomeEntry):
        found = _points(written, path)
        own_name = found[0][0] if found and not written.name else ""
    elif isinstance(written, GroundEntry) and (found := _sized(written, folder, entry.kind)):
        own_name = ""
    else:
        found, own_name = _shapes(written, path, entry.kind), ""
    if not found:
        raise InputError("There is nothing to draw.")
    if len(found) == 1:
        return [found[0]._replace(name=own_name or name)]
    return [one._replace(name=one.name or f"{name} {n}") for n, one in enumerate(found, start=1)]


def _points(written: HomeEntry, path: Path | None) -> list[Geometry]:
    found = [("", written.at)] if written.at else []
    if path:
        found, _ = read_points(path, written.select, written.crs)
    return [Geometry(name, ((at, *written.pads),)) for name, at in found]


def _sized(written: GroundEntry, folder: Path, use: Any) -> list[Geometry]:
    """An entry's corridors and circles, each with the entry's holes. None if it has outlines."""
    if written.file is None:
        points = written.points or ()
        lines, centres = [("", points)] if points else [], [("", at) for at in points]
        width_m = written.width_m
    else:
        lines, width_m = _file_lines(written, folder, use)
        centres = _file_centres(written, folder, use) if written.radius_m else []
    holes, found = tuple(_open(hole) for hole in written.holes if len(hole) >= 3), []
    if width_m:
        size = GroundSize("width_m", width_m)
        found += [Geometry(name, (line, *holes), True, size) for name, line in lines]
    if written.radius_m:
        size = GroundSize("radius_m", written.radius_m)
        found += [Geometry(name, ((at,), *holes), True, size) for name, at in centres]
    return found


def _file_lines(
    written: GroundEntry, folder: Path, use: Role
) -> tuple[list[tuple[str, Line]], float | None]:
    """The lines of a file's corridor, and its width, which the file itself may give."""
    if written.width_m:
        ground = read_ground(
            written.model_copy(update={"radius_m": None, "holes": ()}), folder, use
        )
        return list(ground.lines), ground.width_m
    if not written.radius_m:
        with suppress(InputError):  # a faulty outline, which is read as it was drawn
            ground = read_ground(written, folder, use)
            return list(ground.lines), ground.width_m
    return [], None


def _file_centres(written: GroundEntry, folder: Path, use: Role) -> list[tuple[str, Position]]:
    """The centres of a file's circles, each with its name or ""."""
    contents = read_features(resolve_path(written.file or "", folder), written.crs)
    features = select_features(contents.features, written.select)
    return [
        (feature.name if feature.is_named else "", at)
        for feature in (features if written.select else features_for_role(use, features))
        if feature.kind == "point" or feature.is_row
        for at in feature.points
    ]


def _shapes(written: ShapeEntry, path: Path | None, use: str) -> list[Geometry]:
    """An entry's shapes with their holes, read as they were drawn if the loader refuses them."""
    try:
        if isinstance(written, NoFlyEntry):
            found = _zone(written, path)
        else:
            found = _outlines(written, path, use)
    except InputError:
        found = _as_drawn(written, path, use) if path else _outlines(written, None, use)
    found = [
        one if one.is_open else one._replace(rings=tuple(map(_open, (*one.rings, *written.holes))))
        for one in found
    ]
    return [one for one in found if one.is_open or all(len(ring) >= 3 for ring in one.rings)]


def _outlines(written: ShapeEntry, path: Path | None, use: str) -> list[Geometry]:
    if path is None:
        return [Geometry("", (written.points or (),))]
    named, _ = read_outlines(path, written.select, written.crs, use)  # type: ignore[arg-type]
    return [Geometry(name, (outline.points, *outline.holes)) for name, outline in named]


def _zone(written: NoFlyEntry, path: Path | None) -> list[Geometry]:
    if path:
        parts = read_zone(path, written.select, written.crs, written.shape)
    else:
        parts = zone_from_positions(written.points or (), (), written.shape)
        if written.shape != "pins":  # with its corners as they were typed, so that each can move
            return [Geometry("", (written.points or (),), is_open=not parts.outlines)]
    found = [Geometry(name, (outline.points, *outline.holes)) for name, outline in parts.outlines]
    return found + [Geometry(name, (line,), is_open=True) for name, line in parts.lines]


def _as_drawn(written: ShapeEntry, path: Path, use: str) -> list[Geometry]:
    """A faulty file's shapes, so that the fault can be seen and mended."""
    wanted = {name.casefold() for name in written.select}
    features = [
        feature
        for feature in read_features(path, written.crs, whole=use == "no_fly").features
        if not wanted or wanted & {name.casefold() for name in (feature.name, *feature.folders)}
    ]
    if isinstance(written, NoFlyEntry) and any(feature.kind != "point" for feature in features):
        # Mending one shape writes them all into the site file, so none may be passed over.
        return [
            Geometry(f.name, (f.points, *f.holes), is_open=not is_outline(f, written.shape))
            for f in features
            if wanted or f.use in (None, use)
        ]
    for kind in ("polygon", "line"):
        if found := [Geometry(f.name, (f.points, *f.holes)) for f in features if f.kind == kind]:
            return found
    return [Geometry("", (tuple(feature.points[0] for feature in features),))]


def _open(ring: tuple[Position, ...]) -> tuple[Position, ...]:
    """A ring without the repeat of its first corner, which a move would leave behind."""
    return ring[:-1] if len(ring) > 3 and ring[0] == ring[-1] else ring


def name_in_site(path: Path, site_path: Path) -> str:
    """The path by which a site file names another file: relative, where that is possible."""
    try:
        return Path(os.path.relpath(path.resolve(), site_path.parent)).as_posix()
    except ValueError:  # on another drive
        return path.resolve().as_posix()
