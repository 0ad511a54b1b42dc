"""The tags in the EXIF block that Pillow finds in a photo.

Pillow's own decoding takes five times as long, even of these tags alone, and that would double
the time of a large review.
"""

import struct
from collections.abc import Container, Iterator
from contextlib import suppress

# EXIF's numbers, under exiftool's names, for each of its directories.
MAIN_TAGS = {0x010F: "make", 0x0110: "model", 0x0132: "modifydate", 0xC62F: "cameraserialnumber"}
PHOTO_TAGS = {
    0x9003: "datetimeoriginal",
    0x9004: "createdate",
    0x9291: "subsectimeoriginal",
    0x920A: "focallength",
    0xA002: "exifimagewidth",
    0xA003: "exifimageheight",
    0xA20E: "focalplanexresolution",
    0xA210: "focalplaneresolutionunit",
    0xA404: "digitalzoomratio",
    0xA405: "focallengthin35mmformat",
    0xA431: "serialnumber",
}
INTEROP_TAGS = {0x1001: "relatedimagewidth"}
GPS_TAGS = {
    1: "gpslatituderef",
    2: "gpslatitude",
    3: "gpslongituderef",
    4: "gpslongitude",
    5: "gpsaltituderef",
    6: "gpsaltitude",
    9: "gpsstatus",
    17: "gpsimgdirection",
}
# The inner directories, by the tag that holds the offset of each.
DIRECTORIES = {0x8769: PHOTO_TAGS, 0x8825: GPS_TAGS, 0xA005: INTEROP_TAGS}
# TIFF's types of number, as `struct` names them. A rational is two, and an offset is a long.
NUMBER_FORMATS = {
    1: "B",
    3: "H",
    4: "I",
    5: "II",
    8: "h",
    9: "i",
    10: "ii",
    11: "f",
    12: "d",
    13: "I",
}
BYTE, ASCII, UNDEFINED = 1, 2, 7
ENTRY_BYTES, LONGEST_TEXT = 12, 100


def exif_tags(block: bytes) -> dict[str, str]:
    """The tags of a block that a review uses. A broken directory or tag costs only its own."""
    tiff, tags = block.removeprefix(b"Exif\0\0"), {}
    if len(tiff) < 8 or tiff[:2] not in (b"II", b"MM"):
        return {}
    order = "<" if tiff.startswith(b"II") else ">"
    unread, inner = [(struct.unpack_from(f"{order}I", tiff, 4)[0], MAIN_TAGS)], dict(DIRECTORIES)
    while unread:
        offset, names = unread.pop()
        for number, text in _directory(tiff, order, offset, names | inner):
            if number in names:
                tags[names[number]] = text
            elif number in inner and text.isdecimal():
                unread.append((int(text), inner.pop(number)))
    return tags


def _directory(
    tiff: bytes, order: str, offset: int, wanted: Container[int]
) -> Iterator[tuple[int, str]]:
    """The number and text of some tags of the directory at an offset."""
    if offset + 2 > len(tiff):
        return
    (listed,) = struct.unpack_from(f"{order}H", tiff, offset)
    whole = min(listed, (len(tiff) - offset - 2) // ENTRY_BYTES)
    entries = tiff[offset + 2 : offset + 2 + whole * ENTRY_BYTES]
    for number, kind, count, field in struct.iter_unpack(f"{order}HHI4s", entries):
        if number in wanted:
            with suppress(struct.error):
                if text := _text(tiff, order, kind, count, field):
                    yield number, text


def _text(tiff: bytes, order: str, kind: int, count: int, field: bytes) -> str:
    """A value as exiftool -n would print it, without the padding that DJI adds."""
    is_text = kind == ASCII or (kind in (BYTE, UNDEFINED) and count > 1)
    form = "B" if is_text or kind == UNDEFINED else NUMBER_FORMATS.get(kind)
    if not (form and count):
        return ""
    # A value that is longer than its field lies elsewhere, and the field holds its offset.
    is_within = count * struct.calcsize(order + form) <= len(field)
    data, start = (field, 0) if is_within else (tiff, struct.unpack(f"{order}I", field)[0])
    if is_text:
        text = data[start : start + min(count, LONGEST_TEXT)].partition(b"\0")[0]
        return "".join(filter(str.isprintable, text.decode(errors="replace"))).strip()
    parts = struct.unpack_from(order + form * min(count, 3), data, start)
    if len(form) == 2:
        if not parts[1]:
            return ""
        # Some write 0/0 for an angle's seconds.
        parts = tuple(a / b if b else 0.0 for a, b in zip(parts[::2], parts[1::2], strict=True))
    if len(parts) == 1:
        return repr(parts[0])
    return repr(sum(part / 60**place for place, part in enumerate(parts)))
