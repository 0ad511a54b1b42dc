"""A JPEG file's EXIF and XMP, from the header that Pillow reads. Its pixels are never decoded."""

import os
import re
import warnings
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, BinaryIO

from wadl_field.review.photos.exif import exif_tags
from wadl_field.review.photos.limits import MAX_HEADER_MB
from wadl_field.review.photos.tags import POSITION_TAGS, TaggedPhoto, position_in, tagged_photo
from wadl_field.review.photos.xmp import xmp_tags
from wadl_field.review.readings import PhotoReading

JPEG_START = b"\xff\xd8\xff"
JPEG_END = b"\xff\xd9"
XMP_START = b"http://ns.adobe.com/xap/1.0/"

PADDING = b"\x00\xff"
BLOCK_BYTES = 512
TAIL_BYTES = 32_768
# Among coded pixels, the byte FF is followed only by 00, a restart, or the start of another scan.
NOT_PIXELS = re.compile(rb"\xff[^\x00\xd0-\xd7\xc4\xda\xff]")


class _Header:
    """A file that seems to end at the limit on headers, since Pillow searches to its end."""

    LEAST_BYTES = 256  # what a read is charged: Pillow passes over junk a byte at a time

    def __init__(self, file: BinaryIO) -> None:
        self.file, self.seek, self.tell = file, file.seek, file.tell
        self.left_bytes = MAX_HEADER_MB * 1_000_000

    def read(self, size: int) -> bytes:
        self.left_bytes -= max(size, self.LEAST_BYTES)
        return self.file.read(size) if self.left_bytes >= 0 else b""


def read_jpeg(path: Path) -> TaggedPhoto:
    """Read a photo, which may be damaged. An OSError is the card's fault, never the photo's."""
    with path.open("rb") as file:
        tags = _header_tags(file)
        if tags is None or _is_cut_off(file):
            return TaggedPhoto(PhotoReading(path.name, "damaged"))
    return tagged_photo(path.name, "jpeg", tags)


@cache
def _header_parser() -> Callable[..., Any]:
    """Pillow's JPEG class. `Image.open` would refuse a large picture, and read an MPO's others."""
    from PIL.JpegImagePlugin import JpegImageFile

    class HeaderOnly(JpegImageFile):
        def getexif(self) -> Any:
            return {}  # or else opening a file decodes its EXIF, just to find its dpi

    return HeaderOnly


def _header_tags(file: BinaryIO) -> dict[str, str] | None:
    """The tags of a JPEG, or None if it is none. The file is left where its pixels begin."""
    with warnings.catch_warnings(action="ignore"):
        try:
            picture = _header_parser()(_Header(file))
        except Exception as error:  # Pillow has many kinds for bad data, and OSError among them
            if isinstance(error, OSError) and error.errno is not None:
                raise
            return None
        exif = exif_tags(picture.info.get("exif", b""))
    xmp = xmp_tags(b" ".join(data for _, data in picture.applist if data.startswith(XMP_START)))
    is_whole = all(map(exif.get, POSITION_TAGS))
    if "gpslatitude" in xmp and not (is_whole and position_in(exif)) and position_in(xmp):
        exif = {name: value for name, value in exif.items() if name not in POSITION_TAGS}
    return xmp | exif | {"imagewidth": str(picture.width), "imageheight": str(picture.height)}


def _is_cut_off(file: BinaryIO) -> bool:
    """Whether a file ends among its pixels. Padding, or data appended after them, is no fault."""
    start = file.tell()
    end = file.seek(0, os.SEEK_END)
    last = _bytes_before(file, end, BLOCK_BYTES, start).rstrip(PADDING)
    if last.endswith(JPEG_END):
        return False
    if not last:
        end = _start_of_padding(file, start, end)
    tail = _bytes_before(file, end, TAIL_BYTES, start)
    if NOT_PIXELS.search(tail):
        return False
    # Appended text has no FF at all, where coded pixels have one in every few hundred bytes.
    return end - start <= TAIL_BYTES or tail.count(b"\xff\x00") >= 16


def _bytes_before(file: BinaryIO, end: int, most: int, start: int) -> bytes:
    return file.read(end - file.seek(max(start, end - most)))


def _start_of_padding(file: BinaryIO, start: int, end: int) -> int:
    """Where the padding at a file's end begins, or up to a block later."""
    low = start
    while end - low > BLOCK_BYTES:
        middle = (low + end) // 2
        file.seek(middle)
        low, end = (middle, end) if file.read(BLOCK_BYTES).strip(PADDING) else (low, middle)
    return end
