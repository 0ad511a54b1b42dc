"""The .MRK file in which a DJI or Autel RTK aircraft lists the place and time of each photo."""

import re
from io import StringIO
from pathlib import Path

from wadl_field.errors import InputError
from wadl_field.importers.text import excerpt
from wadl_field.review.gps_time import WEEK_S, utc_of_gps_s
from wadl_field.review.photos.limits import check_photos, read_list_text
from wadl_field.review.photos.rows import left_out
from wadl_field.review.photos.tags import fix_at
from wadl_field.review.readings import CardContents, PhotoReading

DECIMAL = r"([+-]?\d{1,9}(?:\.\d{0,20})?)"
# The photo's number, the GPS second and week, the antenna's offsets, and the position.
MARK = re.compile(
    rf"\s*(\d{{1,9}})\s+{DECIMAL}\s+\[\s*(-?\d{{1,5}})\].{{0,80}}?"
    rf"\s{DECIMAL}\s*,\s*Lat\s+{DECIMAL}\s*,\s*Lon\s+{DECIMAL}\s*,\s*Ellh",
    re.IGNORECASE,
)
REMEDY = "Copy it from the card again, or give the photos themselves."


def is_mrk(path: Path, head: bytes) -> bool:
    """Whether a file is an .MRK file, by its name or else by its first bytes."""
    return path.suffix.lower() == ".mrk" or bool(MARK.match(head[:300].decode("latin-1")))


def read_mrk(path: Path) -> CardContents:
    """The photos that an .MRK file lists. Errors and warnings leave naming it to the caller."""
    contents, unread = CardContents(), []
    for line, text in enumerate(StringIO(read_list_text(path), None), 1):
        if mark := MARK.match(text[:300].replace('"', "")):
            contents.photos.append(_reading(path.name, mark))
            check_photos(len(contents.photos))
        elif text.strip():
            unread.append((line, excerpt(text)))
            check_photos(len(unread))
    if unread and not contents.photos:
        line, text = unread[0]
        raise InputError(f"Line {line} is not a photo's time and position: {text}. {REMEDY}")
    if not contents.photos:
        raise InputError(f"It is empty. {REMEDY}")
    if unread:
        contents.warnings.append(f"{left_out(unread, 'is cut short or damaged')} {REMEDY}")
    return contents


def _reading(name: str, mark: re.Match[str]) -> PhotoReading:
    second, week, lat, lon, height_m = map(float, mark.groups()[1:])
    # With no GPS time yet, a Mavic 3E writes a negative week and second.
    has_time = 0 < week < 9999 and 0 <= second <= WEEK_S
    at = fix_at(lat, lon)
    return PhotoReading(
        f"{name}, photo {mark[1]}",
        "mrk",
        utc_of_gps_s(week, second) if has_time else None,
        at,
        absolute_m=height_m if at else None,
    )
