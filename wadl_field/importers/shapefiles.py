"""Esri shapefiles, with names from the .dbf and the coordinate system from the .prj."""

import logging
import struct
import warnings
from contextlib import suppress
from io import BytesIO
from typing import Any

from wadl_field.errors import InputError
from wadl_field.importers.features import Feature, NeedsCrsError, Source, name_from_attributes
from wadl_field.importers.geojson import features_of
from wadl_field.importers.limits import check_vertices
from wadl_field.importers.projection import to_wgs84
from wadl_field.importers.text import decode

SHP_MAGIC = b"\x00\x00\x27\x0a"
HEADER_BYTES = 100
POINT_TYPES, MULTIPOINT_TYPES = (1, 11, 21), (8, 18, 28)
DAMAGED = "The shapefile is damaged or cut short. Copy or export it again."

logging.getLogger("shapefile").addHandler(logging.NullHandler())


def read_shapefile(source: Source) -> list[Feature]:
    """The features of a .shp file and its sidecars, in WGS 84."""
    geometries = _geometries(source.data)
    features = [
        feature._replace(name=name)
        for geometry, name in zip(geometries, _names(source, len(geometries)), strict=True)
        if name is not None
        for feature in features_of(geometry)
    ]
    declared = decode(source.companion(".prj") or b"", []).strip()
    if declared or source.crs:
        return to_wgs84(features, source, declared)
    try:
        features = to_wgs84(features, source)
    except NeedsCrsError as error:
        raise NeedsCrsError(f"Its .prj file is missing: copy that beside it. {error}") from error
    source.warnings.append("Its .prj file is missing, so its numbers were taken as WGS 84 degrees.")
    return features


def _geometries(data: bytes) -> list[Any]:
    """Each record's geometry in GeoJSON's form, or None for an empty one."""
    import shapefile

    try:
        _check_records(data)
        with warnings.catch_warnings(action="ignore"):
            shapes = shapefile.Reader(shp=BytesIO(data)).iterShapes()
            return [s.__geo_interface__ if s and s.points else None for s in shapes]
    except InputError:
        raise
    except Exception as error:  # pyshp meets damage with errors of every kind
        raise InputError(DAMAGED) from error


def _check_records(data: bytes) -> None:
    """Walk the record headers, since pyshp trusts the lengths and counts that they state."""
    if 2 * struct.unpack_from(">i", data, 24)[0] > len(data):  # lengths are in 16-bit words
        raise InputError(DAMAGED)
    at, vertices = HEADER_BYTES, 0
    while at < len(data):
        length = 2 * struct.unpack_from(">i", data, at + 4)[0]
        (kind,) = struct.unpack_from("<i", data, at + 8)
        parts, points = 0, 1
        if kind in MULTIPOINT_TYPES:
            (points,) = struct.unpack_from("<I", data, at + 44)
        elif kind and kind not in POINT_TYPES:
            parts, points = struct.unpack_from("<II", data, at + 44)
        at += 8 + length
        if length < (4 * parts + 16 * points if kind else 4) or at > len(data):
            raise InputError(DAMAGED)
        vertices += max(points, 1)
        check_vertices(vertices)


def _names(source: Source, count: int) -> list[str | None]:
    """A name for each shape, or None for one that was deleted."""
    import shapefile

    table = source.companion(".dbf")
    if not table:
        return [""] * count
    page = decode(source.companion(".cpg") or b"", []).strip()
    for encoding in (f"cp{page}" if page.isdigit() else page or "utf-8", "cp1252", "latin-1"):
        with suppress(Exception), warnings.catch_warnings(action="ignore"):
            reader = shapefile.Reader(dbf=BytesIO(table), encoding=encoding)
            if len(reader) == count:
                records = (reader.record(number) for number in range(count))
                return [None if r is None else name_from_attributes(r.as_dict()) for r in records]
    source.warnings.append("Its .dbf file is damaged, so its shapes have no names.")
    return [""] * count
