"""Choosing a file's reader by its content, whatever its extension says."""

import os
import re
from collections import Counter
from collections.abc import Iterator
from functools import lru_cache
from pathlib import Path, PurePosixPath

from wadl_field.errors import InputError
from wadl_field.importers.archives import SPREADSHEET, ZIP_MAGIC, Unpacker, unread_warning
from wadl_field.importers.features import Feature, FileContents, Source, plain_name, plain_text
from wadl_field.importers.geojson import parse_json, read_geojson
from wadl_field.importers.geopackage import SQLITE_MAGIC, read_geopackage
from wadl_field.importers.gpx import read_gpx
from wadl_field.importers.kml import read_kml
from wadl_field.importers.limits import check_vertices, read_bytes
from wadl_field.importers.markup import parse_xml
from wadl_field.importers.qgc import read_plan
from wadl_field.importers.shapefiles import SHP_MAGIC, read_shapefile
from wadl_field.importers.tables import read_table
from wadl_field.importers.text import decode, errors_reworded, excerpt

MAX_ARCHIVE_DEPTH = 2  # a KMZ in a zip
PREAMBLE = 300  # stray text before a document is reported as that, not read as a table
SHAPEFILE_PARTS = (".dbf", ".shx", ".prj", ".cpg")
PICTURE = "It is a picture or a raster, with no outlines in it. Name a file of shapes, such as KML."
NOT_SHAPES = {
    b"\xd0\xcf\x11\xe0": SPREADSHEET,
    b"%PDF": "It is a PDF. Name a file of shapes, such as KML.",
    b"QGC WPL": "It is a mission of waypoints. In Mission Planner, save the polygon as .poly.",
    **dict.fromkeys([b"II*\0", b"MM\0*", b"II+\0", b"\x89PNG", b"\xff\xd8\xff"], PICTURE),
    **dict.fromkeys(
        [b"\x1f\x8b", b"7z\xbc\xaf", b"Rar!"],
        "Unpack it, and name the file inside. Only zip is read.",
    ),
}


def read_features(path: Path, crs: str | None = None, whole: bool = False) -> FileContents:
    """Every shape and point in a file. `crs` is for a file that does not name its own.

    `whole` reads a zip's tables and text even where it also holds files of shapes.
    """
    if path.suffix.lower() in SHAPEFILE_PARTS:
        path = _sidecar(path, ".shp") or path
    with errors_reworded(f"{path}: "):
        data = read_bytes(path)
        suffixes = {SHP_MAGIC: (".dbf", ".prj", ".cpg"), SQLITE_MAGIC[:4]: ("-wal",)}
        found = [(suffix, _sidecar(path, suffix)) for suffix in suffixes.get(data[:4], ())]
        companions = tuple((suffix, read_bytes(file)) for suffix, file in found if file)
        whole = whole and data.startswith(ZIP_MAGIC)  # so that other files are parsed once
        return _contents(path.name, data, crs, companions, whole)


def _sidecar(path: Path, suffix: str) -> Path | None:
    """The file beside this one with another suffix, in either letter case, if there is one."""
    stem = path.stem if suffix.startswith(".") else path.name
    files = (path.parent / f"{stem}{ending}" for ending in (suffix, suffix.upper()))
    return next((file for file in files if os.path.isfile(file)), None)  # noqa: PTH113 (never raises)


@lru_cache(maxsize=32)
def _contents(
    name: str, data: bytes, crs: str | None, companions: tuple[tuple[str, bytes], ...], whole: bool
) -> FileContents:
    """Parse a file's bytes. Cached, because the app resolves the site again after every edit."""
    source = Source(name, data, crs, dict(companions).get)
    features = _read(source, Unpacker(whole), 0)
    if not features:
        raise InputError(" ".join(["It holds no shapes or points.", *source.warnings]))
    warnings = dict.fromkeys(plain_text(f"{name}: {warning}") for warning in source.warnings)
    return FileContents(tuple(_numbered(features)), tuple(warnings))


def _read(source: Source, unpacker: Unpacker, depth: int) -> list[Feature]:
    """The features of one file, by the reader that its first bytes call for."""
    data = source.data
    if data.startswith(ZIP_MAGIC):
        return _read_archive(source, unpacker, depth + 1)
    if data.startswith(SHP_MAGIC):
        return read_shapefile(source)
    if data.startswith(SQLITE_MAGIC):
        return read_geopackage(source)
    for start, reason in NOT_SHAPES.items():
        if data.startswith(start):
            raise InputError(reason)
    if source.name.lower().endswith(SHAPEFILE_PARTS):
        raise InputError("It is only part of a shapefile. Copy the .shp file beside it.")
    return _read_text(decode(data, source.warnings), source)


def _read_text(text: str, source: Source) -> list[Feature]:
    """The features of a text file, which may be KML, GPX, GeoJSON, a plan or a table."""
    if not text.strip():
        raise InputError("The file is empty. Copy or export it again.")
    if re.match(r"\s*<", text) or re.search(r"(?m)^<(\?xml|kml|gpx)\b", text[:PREAMBLE]):
        root = parse_xml(text)
        if root.tag == "gpx":
            return read_gpx(root, source)
        if root.tag in ("kml", "Document", "Folder", "Placemark"):
            return read_kml(root, source)
        raise InputError(
            f"It is {excerpt(root.tag)} markup, not KML or GPX. Export it as one of those."
        )
    if re.match(r"\s*(\[\s*)?\{", text) or re.search(r'(?m)^\{\s*"', text[:PREAMBLE]):
        document = parse_json(text)
        if isinstance(document, dict) and document.get("fileType") == "Plan":
            return read_plan(document, source)
        return read_geojson(document, source)
    return read_table(text, source)


def _read_archive(source: Source, unpacker: Unpacker, depth: int) -> list[Feature]:
    """The features of every readable member of a zip, with its name as their outer folder."""
    if depth > MAX_ARCHIVE_DEPTH:
        raise InputError(f"Archives are nested over the limit of {MAX_ARCHIVE_DEPTH}. Unpack it.")
    features, vertices, unread = [], 0, []
    for member, is_aside in unpacker.members(source):
        name = plain_name(member.name)
        try:
            found = _read(member, unpacker, depth)
        except InputError as error:
            if not is_aside:
                raise type(error)(f"In {name}: {error}") from error
            unread.append(name)
            continue
        # Numbers in a read-me can pass for positions, but only by guesses.
        if is_aside and member.warnings and member.name.lower().endswith(".txt"):
            unread.append(name)
            continue
        vertices += sum(len(ring) for f in found for ring in (f.points, *f.holes))
        check_vertices(vertices)
        layer = plain_name(PurePosixPath(member.name).stem)
        features += [
            f._replace(folders=(layer, *f.folders), member=(name, *f.member)) for f in found
        ]
        source.warnings.extend(f"In {name}: {w}" for w in member.warnings)
    if unread:
        source.warnings.append(unread_warning(unread))
    return features


def _numbered(features: list[Feature]) -> Iterator[Feature]:
    """The features, with a name such as "polygon 2" for each that has none to select it by."""
    counts: Counter[str] = Counter()
    for feature in features:
        counts[feature.kind] += 1
        number = f"{feature.kind} {counts[feature.kind]}"
        yield feature if feature.name else feature._replace(name=number, is_named=False)
