"""The geometry of one entry, read as the loader would, but kept even where it crosses itself."""

import os
from pathlib import Path
from typing import NamedTuple

from wadl_field.errors import InputError
from wadl_field.importers import read_features
from wadl_field.site.errors import validated
from wadl_field.site.schema import HomeEntry, NoFlyEntry, ShapeEntry
from wadl_field.site.settings import Position
from wadl_field.site.sources import read_outlines, read_points, resolve_path
from wadl_field.site.zones import is_outline, read_zone, zone_from_positions
from wadl_field.tui.editing.draft import POINT_KINDS, Entry

Rings = tuple[tuple[Position, ...], ...]
SOURCE_KEYS = ("file", "select", "crs", "points", "holes", "shape", "at", "pads")


class Geometry(NamedTuple):
    """One polygon, point, or no-fly pin or line of an entry, in degrees."""

    name: str
    rings: Rings
    is_open: bool = False  # a pin or a line


def read_entry(entry: Entry, fallback_name: str, folder: Path) -> list[Geometry]:
    """An entry's geometries, from the site file or the file it names. InputError if none."""
    values = {key: entry.values[key] for key in ("name", *SOURCE_KEYS) if key in entry.values}
    written = validated(HomeEntry if entry.kind in POINT_KINDS else NoFlyEntry, values)
    assert isinstance(written, HomeEntry | NoFlyEntry)
    path = resolve_path(written.file, folder) if written.file else None
    name = written.name or (written.select[0] if len(written.select) == 1 else "")
    name = name or (path.stem if path else fallback_name)
    if isinstance(written, HomeEntry):
        found = _points(written, path)
        own_name = found[0][0] if found and not written.name else ""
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


def _shapes(written: NoFlyEntry, path: Path | None, use: str) -> list[Geometry]:
    """An entry's shapes with their holes, read as they were drawn if the loader refuses them."""
    try:
        found = _zone(written, path) if use == "no_fly" else _outlines(written, path, use)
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


def _as_drawn(written: NoFlyEntry, path: Path, use: str) -> list[Geometry]:
    """A faulty file's shapes, so that the fault can be seen and mended."""
    wanted = {name.casefold() for name in written.select}
    features = [
        feature
        for feature in read_features(path, written.crs, whole=use == "no_fly").features
        if not wanted or wanted & {name.casefold() for name in (feature.name, *feature.folders)}
    ]
    if use == "no_fly" and any(feature.kind != "point" for feature in features):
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
