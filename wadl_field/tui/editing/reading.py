"""The geometry of one entry, read as the loader would, but kept even where it crosses itself."""

import os
from pathlib import Path

from wadl_field.errors import InputError
from wadl_field.importers import read_features
from wadl_field.site.faults import validated
from wadl_field.site.schema import HomeEntry, ShapeEntry
from wadl_field.site.settings import Position
from wadl_field.site.sources import locate, read_outlines, read_spots
from wadl_field.tui.editing.draft import SPOTS, Entry

Rings = tuple[tuple[Position, ...], ...]
SOURCE_KEYS = ("file", "select", "crs", "points", "holes", "at", "pads")


def read_entry(entry: Entry, fallback_name: str, folder: Path) -> list[tuple[str, Rings]]:
    """Each polygon or spot with its name. Raises InputError if there is nothing to draw."""
    values = {key: entry.values[key] for key in ("name", *SOURCE_KEYS) if key in entry.values}
    written = validated(HomeEntry if entry.kind in SPOTS else ShapeEntry, values)
    assert isinstance(written, HomeEntry | ShapeEntry)
    path = locate(written.file, folder) if written.file else None
    name = written.name or (written.select[0] if len(written.select) == 1 else "")
    name = name or (path.stem if path else fallback_name)
    if isinstance(written, HomeEntry):
        found = _spots(written, path)
        own_name = found[0][0] if found and not written.name else ""
    else:
        found, own_name = _shapes(written, path, entry.kind), ""
    if not found:
        raise InputError("There is nothing to draw.")
    if len(found) == 1:
        return [(own_name or name, found[0][1])]
    return [(own or f"{name} {n}", rings) for n, (own, rings) in enumerate(found, start=1)]


def _spots(written: HomeEntry, path: Path | None) -> list[tuple[str, Rings]]:
    found = [("", written.at)] if written.at else []
    if path:
        found, _ = read_spots(path, written.select, written.crs)
    return [(name, ((at, *written.pads),)) for name, at in found]


def _shapes(written: ShapeEntry, path: Path | None, use: str) -> list[tuple[str, Rings]]:
    found: list[tuple[str, Rings]] = [("", (written.points or (),))]
    if path:
        try:
            named, _ = read_outlines(path, written.select, written.crs, use)  # type: ignore[arg-type]
            found = [(name, (outline.points, *outline.holes)) for name, outline in named]
        except InputError:
            found = _as_drawn(written, path)
    found = [(name, tuple(map(_open, (*rings, *written.holes)))) for name, rings in found]
    return [(name, rings) for name, rings in found if all(len(ring) >= 3 for ring in rings)]


def _as_drawn(written: ShapeEntry, path: Path) -> list[tuple[str, Rings]]:
    """A faulty file's shapes, so that the fault can be seen and mended."""
    wanted = {name.casefold() for name in written.select}
    features = [
        feature
        for feature in read_features(path, written.crs).features
        if not wanted or wanted & {name.casefold() for name in (feature.name, *feature.folders)}
    ]
    for kind in ("polygon", "line"):
        if found := [(f.name, (f.points, *f.holes)) for f in features if f.kind == kind]:
            return found
    return [("", (tuple(feature.points[0] for feature in features),))]


def _open(ring: tuple[Position, ...]) -> tuple[Position, ...]:
    """Without the repeat of its first corner, which would be left behind when that one moved."""
    return ring[:-1] if len(ring) > 3 and ring[0] == ring[-1] else ring


def name_in_site(path: Path, site_path: Path) -> str:
    """How a site file names another file."""
    try:
        return Path(os.path.relpath(path.resolve(), site_path.parent)).as_posix()
    except ValueError:  # on another drive
        return path.resolve().as_posix()
