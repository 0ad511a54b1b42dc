"""GeoPackage: an SQLite database of layers, each with its own coordinate system."""

import sqlite3
import struct
from collections.abc import Iterator
from contextlib import closing
from io import BytesIO

from wadl_field.errors import InputError
from wadl_field.importers.features import Coord, Feature, Source, name_from_attributes, plain_name
from wadl_field.importers.limits import CUT_DOWN, MAX_MEMBERS, check_nesting, check_vertices
from wadl_field.importers.projection import to_wgs84

SQLITE_MAGIC = b"SQLite format 3\0"
ENVELOPE_BYTES = (0, 32, 48, 48, 64)  # by the code in a geometry's flags
MAX_STEPS = 20_000_000  # of SQLite's virtual machine
LAYERS = """
    SELECT table_name, column_name, srs_id, organization, organization_coordsys_id, definition
    FROM gpkg_geometry_columns LEFT JOIN gpkg_spatial_ref_sys USING (srs_id) ORDER BY table_name
"""


def read_geopackage(source: Source) -> list[Feature]:
    """The features of every layer of a GeoPackage, in WGS 84."""
    if source.companion("-wal"):
        source.warnings.append(
            "It is open in another program, whose latest edits may be missing. Close it there."
        )
    try:
        with closing(sqlite3.connect(":memory:")) as database:
            # Bytes 18 and 19 may ask for a write-ahead log, which a copy in memory cannot have.
            database.deserialize(source.data[:18] + b"\1\1" + source.data[20:])
            database.text_factory = lambda text: text.decode("utf-8", errors="replace")
            database.set_progress_handler(lambda: 1, MAX_STEPS)  # a view may never end
            return list(_features(database, source))
    except (sqlite3.Error, struct.error, ValueError, LookupError, TypeError) as error:
        raise InputError(
            "It is a database, but damaged or no GeoPackage of shapes. Export the layer again."
        ) from error


def _features(database: sqlite3.Connection, source: Source) -> Iterator[Feature]:
    layers = database.execute(LAYERS).fetchmany(MAX_MEMBERS + 1)
    if len(layers) > MAX_MEMBERS:
        raise InputError(f"It is over the limit of {MAX_MEMBERS} layers. {CUT_DOWN}")
    reader = _GeometryReader()
    for table, column, srs_id, authority, code, definition in layers:
        rows = database.execute('SELECT * FROM "{}"'.format(str(table).replace('"', '""')))
        columns = [description[0].casefold() for description in rows.description]
        features = []
        for row in rows:
            values = dict(zip(columns, row, strict=True))
            shapes = reader.read(values.pop(str(column).casefold()))
            name = name_from_attributes(values)
            features += [s._replace(name=name, folders=(plain_name(table),)) for s in shapes]
        declared = f"EPSG:{code}" if str(authority).upper() == "EPSG" else str(definition)
        is_undefined = srs_id in (0, -1)
        if is_undefined and not source.crs:
            source.warnings.append(f"Layer {table} names no coordinate system; WGS 84 is assumed.")
        yield from to_wgs84(features, source, None if is_undefined else declared)


class _GeometryReader:
    """Reads GeoPackage geometries from well-known binary (WKB), within the limits on size.

    shapely's reader has no limit on nesting, and crashes where it is deep.
    """

    def __init__(self) -> None:
        self.vertices = 0
        self.stream = BytesIO()

    def read(self, blob: bytes | None) -> list[Feature]:
        """The features in one geometry blob, with (x, y) as it has them."""
        if blob is None:
            self._count(1)
            return []
        if blob[:2] != b"GP":
            raise ValueError("not a geometry")
        self.stream = BytesIO(blob[8 + ENVELOPE_BYTES[blob[3] >> 1 & 7] :])
        return [] if blob[3] & 0x10 else list(self._geometry(0))  # that bit: it is empty

    def _geometry(self, depth: int) -> Iterator[Feature]:
        check_nesting(depth)
        order = "<" if self.stream.read(1) == b"\1" else ">"
        extras, kind = divmod(self._integer(order), 1000)  # thousands: plain, Z, M or ZM
        vertex = struct.Struct(order + "d" * (2, 3, 3, 4)[extras])
        if kind == 1:
            yield Feature("point", self._pairs(vertex, 1))
        elif kind == 2:
            yield Feature("line", self._pairs(vertex, self._integer(order)))
        elif kind == 3:
            rings = [self._pairs(vertex, self._integer(order)) for _ in range(self._integer(order))]
            yield Feature("polygon", rings[0] if rings else (), tuple(filter(None, rings[1:])))
        elif 4 <= kind <= 7:  # the multi-part kinds
            for _ in range(self._integer(order)):
                yield from self._geometry(depth + 1)
        else:
            raise InputError("It holds curves or surfaces. Export the layer as plain polygons.")

    def _integer(self, order: str) -> int:
        return struct.unpack(f"{order}I", self.stream.read(4))[0]

    def _pairs(self, vertex: struct.Struct, count: int) -> tuple[Coord, ...]:
        self._count(max(count, 1))
        return tuple(vertex.unpack(self.stream.read(vertex.size))[:2] for _ in range(count))

    def _count(self, vertices: int) -> None:
        """Count vertices against the limit for the whole file."""
        self.vertices += vertices
        check_vertices(self.vertices)
