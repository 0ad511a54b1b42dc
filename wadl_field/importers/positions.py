"""Numbers, angles and positions as people type them."""

import re
import unicodedata
from typing import Literal, NamedTuple

from wadl_field.errors import InputError
from wadl_field.importers.features import Coord
from wadl_field.importers.text import errors_reworded, excerpt

Axis = Literal["lat", "lon"]

LONGEST = 120  # characters in one number or position
EXAMPLES = "Give latitude then longitude, such as -77.4536, 169.2325 or 77°27'13\"S 169°13'57\"E."
LOOKALIKES = str.maketrans(
    dict.fromkeys("−–—‐‑", "-")
    | dict.fromkeys("º˚", "°")
    | dict.fromkeys("′’‘´`", "'")
    | dict.fromkeys("″”“", '"')
    | dict.fromkeys("\u200b\u200e\u200f\ufeff")
)
DECIMAL = re.compile(r"[+-]?(?:\d+[.,]?\d*|[.,]\d+)(?:[eE][+-]?\d+)?|inf|Infinity")
GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}([,. '])\d{3}(?:\1\d{3})*(?:(?!\1)[.,]\d+)?")
PART = r"\d+(?:[.,]\d*)?"
ANGLE = re.compile(
    rf"""(?P<before>[NSEWnsew])?\ ?(?P<sign>[+-])?\ ?(?P<degrees>{PART}|\.\d+)
    (?:(?:\ ?(?:°|deg|d|:)\ ?|[ -])(?P<minutes>{PART})
        (?:(?:\ ?['m:]\ ?|[ -])(?P<seconds>{PART})(?:\ ?"|(?<=\d)s(?=\ ?[NSEW]))?|\ ?['m])?
    |\ ?(?:°|deg|d))?
    \ ?(?P<after>[NSEWnsew])?""",
    re.VERBOSE,
)
LABELLED = re.compile(r"(?i)(lat|lon|lng)[a-z]*[ :=]*(.+?)[ ,;]*(lat|lon|lng)[a-z]*[ :=]*(.+)")
# From the plainest way of parting two angles to the least, since a comma may also be decimal.
SEPARATORS = [re.compile(s) for s in (r"[;/]", r", ", r" ", r",", r"(?<=[NSEW])|(?=[NSEW])")]


class Angle(NamedTuple):
    """A latitude or longitude as it was read, in signed decimal degrees."""

    degrees: float
    axis: Axis | None  # where a hemisphere letter shows it
    parts: int  # 1 for degrees alone, up to 3 with seconds


def normalised(text: str) -> str:
    """Text with lookalike dashes, quotes and degree signs made plain, and single spaces."""
    plain = unicodedata.normalize("NFKC", text.translate(LOOKALIKES))
    return " ".join(plain.replace("''", '"').split())


def parse_number(text: str) -> float:
    """Read a number with a decimal point or comma. One that could be read two ways is refused."""
    number = normalised(text)
    if re.fullmatch(r"[+-]?[1-9]\d{0,2},\d{3}", number):
        raise InputError(
            f"{number} can be read two ways. "
            f"Write {number.replace(',', '')} or {number.replace(',', '.')}."
        )
    if len(number) <= LONGEST:
        if DECIMAL.fullmatch(number):
            return float(number.replace(",", "."))
        if grouped := GROUPED.fullmatch(number):
            return float(number.replace(grouped[1], "").replace(",", "."))
    raise InputError(f"{excerpt(text)} is not a number. Write one such as 12.5, with no unit.")


def read_angle(text: str) -> Angle | None:
    """Read an angle in DD, DDM or DMS, with a sign or a hemisphere. None if it is no angle."""
    if len(text) > LONGEST:
        return None
    if DECIMAL.fullmatch(text) or DECIMAL.fullmatch(text := normalised(text)):
        return Angle(float(text.replace(",", ".")), None, 1)
    # In 12d30m15s the last letter is a unit, not the south.
    match = ANGLE.fullmatch(re.sub(r"(m ?[\d.,]+)s$", r"\1", text))
    if not match or (match["before"] and match["after"]):
        return None
    parts = [part for part in match.group("degrees", "minutes", "seconds") if part]
    values = [float(part.replace(",", ".")) for part in parts]
    letter = (match["before"] or match["after"] or "").upper()
    if not all(part.isdigit() for part in parts[:-1]) or max(values[1:], default=0) > 60:
        return None
    if letter and match["sign"] == ("-" if letter in "NE" else "+"):
        return None
    degrees = sum(value / 60**place for place, value in enumerate(values))
    sign = -1 if match["sign"] == "-" or letter in ("S", "W") else 1
    axis: Axis | None = None if not letter else "lat" if letter in "NS" else "lon"
    return Angle(sign * degrees, axis, len(parts))


def split_position(text: str) -> tuple[str, str] | None:
    """The two angles in a text, if there is just one way to part it."""
    if len(text) > LONGEST:
        return None
    text = normalised(text.replace("\t", ";")).strip("()[] ;,")
    if labelled := LABELLED.fullmatch(text):
        axes = [labelled[n].lower() == "lat" for n in (1, 3)]
        if axes[0] == axes[1]:
            return None
        return (labelled[2], labelled[4]) if axes[0] else (labelled[4], labelled[2])
    for separator in SEPARATORS:
        cuts = [(text[: cut.start()], text[cut.end() :]) for cut in separator.finditer(text)]
        if sound := [cut for cut in cuts if _are_a_pair(*cut)]:
            return sound[0] if len(sound) == 1 else None
    return None


def _are_a_pair(first: str, second: str) -> bool:
    """Whether two texts are each an angle, and not the two halves of one."""
    one, other = read_angle(first), read_angle(second)
    if not one or not other:
        return False
    if one.axis or other.axis:
        # "N46 30.5" is one angle, where "46.5N 30.5" is two.
        return bool(one.axis and other.axis) or ("." in first and "." in second)
    return one.parts == other.parts or ("°" in first and "°" in second)


def parse_position(text: str) -> Coord:
    """Read a typed position: latitude first, unless hemisphere letters or labels say otherwise."""
    halves = split_position(text)
    if not halves:
        raise InputError(f"Cannot read {excerpt(text)} as a position. {EXAMPLES}")
    return position_of(*halves)


def position_of(first: str, second: str) -> Coord:
    """The latitude and longitude that two typed angles give."""
    lat, lon = read_angle(first), read_angle(second)
    if not lat or not lon:
        raise InputError(f"Cannot read {excerpt(second if lat else first)} as an angle. {EXAMPLES}")
    if lat.axis and lat.axis == lon.axis:
        raise InputError(f"{excerpt(first)} and {excerpt(second)} are on one axis. {EXAMPLES}")
    return checked_position(*as_lat_lon(lat, lon))


def as_lat_lon(first: Angle, second: Angle) -> Coord:
    """Two angles as latitude and longitude, swapped if their hemisphere letters say so."""
    if first.axis == "lon" or second.axis == "lat":
        return second.degrees, first.degrees
    return first.degrees, second.degrees


def checked_position(lat: float, lon: float) -> Coord:
    """A latitude and longitude as given, or an error if they are swapped or out of range."""
    if abs(lat) <= 90 and abs(lon) <= 180:
        return lat, lon
    if abs(lon) <= 90 and abs(lat) <= 180:
        raise InputError(
            f"Latitude {lat:.10g} is beyond 90, so latitude and longitude are probably swapped. "
            f"Write {lon:.10g}, {lat:.10g}."
        )
    raise InputError(
        f"{lat:.10g}, {lon:.10g} is not a position: latitude goes from -90 to 90, "
        "and longitude from -180 to 180."
    )


def parse_positions(text: str) -> list[Coord]:
    """Read one position a line, as typed or pasted. A first line with no digit is a heading."""
    lines = [(n, line.strip()) for n, line in enumerate(text.splitlines(), 1) if line.strip()]
    is_reversed = False
    if lines and not re.search(r"\d", lines[0][1]):
        is_reversed = bool(re.match(r"(?i)\W*(lon|lng|x\b)", lines.pop(0)[1]))
    positions = []
    for number, line in lines:
        with errors_reworded(f"Line {number}: "):
            halves = split_position(line) if is_reversed else None
            positions.append(position_of(*halves[::-1]) if halves else parse_position(line))
    return positions
