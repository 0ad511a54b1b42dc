"""The value of one tag, as cameras, exiftool and spreadsheets write it."""

import re
from collections.abc import Mapping
from datetime import UTC, datetime
from functools import lru_cache

from wadl_field.importers.positions import normalised, read_angle

Tags = Mapping[str, str]  # by exiftool's name for each tag, in lower case. None is empty

LARGEST = 1e7  # no height, angle or size in a photo's tags comes near it
NUMBER = re.compile(
    r"([+-]?(?:\d+[.,]?\d*|[.,]\d+)(?:[eE][+-]?\d\d?)?)(?:/(\d+))?(?: ?(?:[a-zA-Z°][a-zA-Z ]*))?"
)
XMP_ANGLE = re.compile(r"(\d+),(\d+\.\d+|\d+,[\d.]+)([NSEW])")  # 41,13.58N or 41,13,35N
YEAR_FIRST = re.compile(
    r"(\d{4})[:/.-]?(\d\d?)[:/.-]?(\d\d?)[ T_]+(\d\d?)[:.-]?(\d\d)(?:[:.-]?(\d\d)([.,]\d+)?)?"
    r"(?: ?([AaPp])\.?[Mm]\b)?"
)


@lru_cache(maxsize=1024)
def tag_name(written: str) -> str:
    """A tag's name as `Tags` has it. DJI and Autel have both misspelt the longitude."""
    return written.lower().replace("longtitude", "longitude")


def number_of(text: str) -> float | None:
    """A number such as +39.80, 39,8, 2496/100 or "24 mm". None if it is no sound number."""
    match = NUMBER.fullmatch(text) or NUMBER.fullmatch(normalised(text[:60]).lstrip("'"))
    if not match or not (divisor := float(match[2] or 1)):
        return None
    number = float(match[1].replace(",", ".")) / divisor
    return number if abs(number) < LARGEST else None


def first_number(tags: Tags, *names: str) -> float | None:
    """The number in the first of some tags that holds one."""
    for name in names:
        if name in tags and (number := number_of(tags[name])) is not None:
            return number
    return None


def degrees_of(text: str, hemisphere: str = "") -> float | None:
    """A latitude or longitude in signed degrees. `hemisphere` is the text of its Ref tag."""
    if xmp := XMP_ANGLE.fullmatch(text):
        text = f"{xmp[1]} {xmp[2].replace(',', ' ')} {xmp[3]}"
    if not (angle := read_angle(text.lstrip("'"))):
        return None
    is_negative = not angle.axis and hemisphere[:1].upper() in ("S", "W")
    return -abs(angle.degrees) if is_negative else angle.degrees


def clock_s(text: str) -> float | None:
    """The seconds since 1970 of a date and time that begins with its year. A zone is ignored."""
    if not (match := YEAR_FIRST.match(text)):
        return None
    year, month, day, hour, minute, second = (int(part or 0) for part in match.groups()[:6])
    if match[8]:
        hour = hour % 12 + 12 * (match[8] in "Pp")
    try:
        moment = datetime(year, month, day, hour, minute, second, tzinfo=UTC)
    except ValueError:  # such as the 0000:00:00 of a clock that was never set
        return None
    fraction = float(match[7].replace(",", ".")) if match[7] else 0.0
    return moment.timestamp() + fraction if 1970 <= year < 2200 else None
