"""The files of shapes inside a KMZ or other zip archive. Nothing is unpacked to disk."""

import zipfile
import zlib
from collections.abc import Iterator
from functools import partial
from io import BytesIO
from pathlib import PurePosixPath
from typing import BinaryIO

from wadl_field.errors import InputError
from wadl_field.importers.features import Source
from wadl_field.importers.limits import CUT_DOWN, MAX_FILE_MB, MAX_MEMBERS

ZIP_MAGIC = (b"PK\x03\x04", b"PK\x05\x06")
SHAPES = (".kml", ".kmz", ".zip", ".shp", ".geojson", ".gpkg", ".gpx", ".plan", ".poly")
MAYBE_SHAPES = (".csv", ".tsv", ".json", ".txt")  # beside the former, more likely a read-me
UNREAD = (".xlsx", ".xls", ".ods", ".dxf", ".dwg", ".gml", ".mif", ".tab", ".wkt", ".gdbtable")
SPREADSHEET = "It is a spreadsheet or an office document. Save the sheet as CSV, and name that."
DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, ValueError, NotImplementedError, OverflowError)
DAMAGED = "The zip archive is damaged or cut short. Copy it again."


class Unpacker:
    """Reads the members of a zip archive and of zips inside it, within one limit on size.

    Tables and text beside files of shapes are passed over, unless `whole` is set.
    """

    def __init__(self, whole: bool) -> None:
        self.whole = whole
        self.bytes_left = MAX_FILE_MB * 1_000_000
        self.members_left = MAX_MEMBERS

    def members(self, source: Source) -> Iterator[tuple[Source, bool]]:
        """Each file to read, and whether it is a table or text beside files of shapes."""
        archive, names = open_zip(BytesIO(source.data))
        if "[Content_Types].xml" in names or "mimetype" in names:
            raise InputError(SPREADSHEET)
        shapes = [name for name in names if name.lower().endswith(SHAPES)]
        others = [name for name in names if name.lower().endswith(MAYBE_SHAPES)]
        if shapes and others and not self.whole:
            source.warnings.append(f"Its tables and text, such as {others[0]}, are not read.")
            others = []
        if unread := [name for name in names if name.lower().endswith(UNREAD)]:
            source.warnings.append(unread_warning(unread))
        self.members_left -= len(shapes + others)
        if self.members_left < 0:
            raise InputError(f"It is over the limit of {MAX_MEMBERS} files of shapes. {CUT_DOWN}")
        for name in shapes + others:
            companion = partial(self._companion, archive, name)
            member = Source(name, self._read(archive, name), source.crs, companion)
            yield member, bool(shapes) and name in others

    def _companion(self, archive: zipfile.ZipFile, name: str, suffix: str) -> bytes | None:
        """The content of a member's sidecar file with this suffix, if the archive has one."""
        wanted = (name.rpartition(".")[0] + suffix).lower()
        found = [other for other in archive.namelist() if other.lower() == wanted]
        return self._read(archive, found[0]) if found else None

    def _read(self, archive: zipfile.ZipFile, name: str) -> bytes:
        """Unpack one member, and count it against the limit."""
        member = archive.getinfo(name)
        self.bytes_left -= member.file_size
        if self.bytes_left < 0:
            raise InputError(f"Unpacked, it is over the limit of {MAX_FILE_MB} MB. {CUT_DOWN}")
        if member.flag_bits & 1:
            raise InputError("It is locked with a password. Unpack it, and name the file inside.")
        # Only these two are unpacked a bounded piece at a time.
        if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise InputError("It is packed in an unusual way. Unpack it, and name the file inside.")
        try:
            with archive.open(member) as file:
                return file.read(member.file_size + 1)
        except DAMAGE as error:
            raise InputError(DAMAGED) from error


def unread_warning(names: list[str]) -> str:
    """The warning for files in an archive that may hold shapes, and gave none."""
    which = f"{names[0]} and {len(names) - 1} more are" if names[1:] else f"{names[0]} is"
    return (
        f"{which} NOT read. If there are shapes or positions in that, save them as KML or CSV, "
        "and name that file too. If not, take it out of the archive."
    )


def open_zip(file: BinaryIO) -> tuple[zipfile.ZipFile, list[str]]:
    """Open a zip archive, and list its members but for the metadata that macOS adds."""
    try:
        archive = zipfile.ZipFile(file)
    except DAMAGE as error:
        raise InputError(DAMAGED) from error
    names = [name for name in archive.namelist() if not name.startswith("__MACOSX/")]
    return archive, [name for name in names if not PurePosixPath(name).name.startswith("._")]
