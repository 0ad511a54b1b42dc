"""The types of value in a site file, as pydantic validators that take what people type."""

import math
import re
from collections.abc import Callable
from contextlib import suppress
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field, ValidatorFunctionWrapHandler, WrapValidator

from wadl_field.errors import InputError
from wadl_field.importers.features import plain_name
from wadl_field.importers.positions import (
    EXAMPLES,
    checked_position,
    parse_number,
    parse_position,
    parse_positions,
    position_of,
)
from wadl_field.importers.projection import parse_crs
from wadl_field.importers.text import excerpt

COMPASS_POINTS = (
    *("N", "NNE", "NE", "ENE", "E", "ESE", "SE", "SSE"),
    *("S", "SSW", "SW", "WSW", "W", "WNW", "NW", "NNW"),
)
STRAIGHT_DOWN_DEG, MOST_TILTED_DEG = -90.0, -45.0
WIND_UNITS_MPS = {"m/s": 1, "km/h": 1 / 3.6, "kph": 1 / 3.6, "mph": 0.44704}
WIND_UNITS_MPS |= dict.fromkeys(("kt", "kts", "kn", "knot", "knots"), 1852 / 3600)


def typed(read: Callable[[Any], Any]) -> BeforeValidator:
    """Make a pydantic validator of a reader, so that its InputError is reported at the key."""

    def validate(value: Any) -> Any:
        try:
            return read(value)
        except InputError as error:
            raise ValueError(str(error)) from error

    return BeforeValidator(validate)


def _number(value: Any) -> Any:
    """A number, read from text if need be. Booleans and NaN are refused."""
    if isinstance(value, bool):
        raise InputError(f"Give a number, not {str(value).lower()}.")
    if isinstance(value, float) and math.isnan(value):
        raise InputError("Give a number, not nan.")
    return parse_number(value) if isinstance(value, str) else value


def _compass_bearing(value: Any) -> Any:
    """Degrees from a number, or from a point of the compass such as "SW" or "south-west"."""
    if not isinstance(value, str):
        return _number(value)
    letters = re.sub(r"(north|east|south|west)|[\s-]", lambda m: (m[1] or "")[:1], value.lower())
    if letters.upper() in COMPASS_POINTS:
        return COMPASS_POINTS.index(letters.upper()) * 360 / len(COMPASS_POINTS)
    try:
        return parse_number(value.strip().removesuffix("°"))
    except InputError:
        raise InputError(
            f'Give degrees from 0 to 360, or a point of the compass such as "SW", not '
            f"{excerpt(value)}."
        ) from None


def _wind_mps(value: Any) -> Any:
    """A wind's speed in m/s, from a number or from text with a unit, such as "15 kt"."""
    if isinstance(value, str):
        number, unit = re.split(r"(?=[a-z])|$", value.lower().strip(), maxsplit=1)
        if unit in WIND_UNITS_MPS:
            return round(parse_number(number.strip()) * WIND_UNITS_MPS[unit], 2)
        if number and unit:
            raise InputError(
                f"Give m/s, or name the unit as kt, km/h or mph, not {excerpt(value)}."
            )
    return _number(value)


def _fraction(value: Any) -> Any:
    """An overlap as a fraction, from a number or from text such as "70%"."""
    if isinstance(value, str) and value.strip().endswith("%"):
        return round(parse_number(value.strip().removesuffix("%").strip()) / 100, 10)
    number = _number(value)
    if isinstance(number, int | float) and 1 < number < 100:
        raise InputError(f"It is a fraction: write {number / 100:g} for {number:g}%.")
    return number


def _gimbal_deg(value: Any) -> Any:
    """A gimbal's pitch. One that was counted another way is refused with the likely meaning."""
    pitch = _number(value.strip().removesuffix("°") if isinstance(value, str) else value)
    if not isinstance(pitch, int | float) or STRAIGHT_DOWN_DEG <= pitch <= MOST_TILTED_DEG:
        return pitch
    meant = ""
    if 45 <= pitch <= 90:
        meant = f" For {pitch:g} degrees below the horizon, write {-pitch:g}."
    elif 0 < abs(pitch) < 45:
        meant = f" For {abs(pitch):g} degrees from straight down, write {abs(pitch) - 90:g}."
    raise InputError(
        f"Give a pitch from {STRAIGHT_DOWN_DEG:g} to {MOST_TILTED_DEG:g}, not {pitch!r:.12}. "
        f"It counts from the horizon, so {STRAIGHT_DOWN_DEG:g} is straight down.{meant}"
    )


def _shutter_s(value: Any) -> Any:
    """An exposure in seconds, from a number or from text such as "1/1000"."""
    if isinstance(value, str) and (fraction := re.fullmatch(r"\s*1\s*/([\d\s,]+)s?\s*", value)):
        per_second = parse_number(fraction[1].replace(",", "").strip())
        return 1 / per_second if per_second else 0
    seconds = _number(value)
    if isinstance(seconds, int | float) and 1 < seconds <= 100_000:
        raise InputError(
            f'It is in seconds: write "1/{seconds:g}", in quotes, or {1 / seconds:.3g}.'
        )
    return seconds


def _position(value: Any) -> Any:
    """A latitude and longitude from a pair or from text in any known spelling."""
    match value:
        case str(text) | [str(text)]:
            return parse_position(text)
        case [float(lat), float(lon)]:
            return checked_position(lat, lon)
        case [lat, lon]:
            return position_of(str(lat), str(lon))
        case [int(), int(), int(), int()]:
            raise InputError("Write decimal points, not commas, such as [46.5, 8.25].")
    raise InputError(f"{excerpt(value)} is not a position of two values, [lat, lon]. {EXAMPLES}")


def _positions(value: Any) -> Any:
    """A list of positions, read from text with one on each line if need be."""
    if isinstance(value, str):
        return parse_positions(value)
    if isinstance(value, list) and value and isinstance(value[0], int | float):
        raise InputError("Give a list of positions, each in its own brackets: [[lat, lon], ...].")
    return value


def _name(value: Any) -> Any:
    return plain_name(value) if isinstance(value, str | int | float) else value


def _several(value: Any) -> Any:
    """A list, where one name alone may stand for a list of one."""
    return [value] if isinstance(value, str | int) else value


def _paths(value: Any) -> Any:
    """One path, or a list of several."""
    names = value if isinstance(value, list | tuple) else [value]
    if not names or not all(isinstance(name, str) for name in names):
        raise InputError('Give a file in quotes, or a list of them: ["a.tif", "b.tif"].')
    return names[0] if len(names) == 1 else value


def _coordinate_system(value: Any) -> str:
    """A known coordinate system as text, where a bare number is an EPSG code."""
    text = f"EPSG:{value}" if str(value).strip().isdecimal() else str(value)
    try:
        parse_crs(text)
    except InputError:
        raise InputError(
            f'{excerpt(value)} is not a known coordinate system. Give one such as "EPSG:32632".'
        ) from None
    return text


def _or_word(word: str, most: float) -> WrapValidator:
    """A validator for a number or one word, with a single message for a value that is neither."""

    def validate(value: Any, handler: ValidatorFunctionWrapHandler) -> Any:
        if isinstance(value, str) and value.strip().lower() == word:
            return word
        with suppress(InputError, ValueError):
            if abs(number := handler(_number(value))) <= most:
                return number
        raise ValueError(
            f'Give "{word}" or a number from {-most:,} to {most:,}, not {excerpt(value)}.'
        )

    return WrapValidator(validate)


NUMBER = typed(_number)
MAX_M = 100_000
SLOWEST_MPS = 0.01
CLOSEST_PHOTOS_M = 0.2  # no aircraft holds its place better than this

# The bounds are far beyond any aircraft. They keep a slip of the hand out of the arithmetic.
Length = Annotated[float, Field(ge=0.01, le=MAX_M), NUMBER]
Distance = Annotated[float, Field(ge=0, le=MAX_M), NUMBER]
Offset = Annotated[float, Field(ge=-MAX_M, le=MAX_M), NUMBER]
Speed = Annotated[float, Field(ge=SLOWEST_MPS, le=1000), NUMBER]
Duration = Annotated[float, Field(ge=0, le=100_000), NUMBER]
Unlimited = Annotated[float, Field(ge=0.01), NUMBER]  # may be inf
Count = Annotated[int, Field(ge=1, le=1_000_000), NUMBER]
Overlap = Annotated[float, Field(ge=0, lt=1), typed(_fraction)]
PhotoSpacing = Annotated[float, Field(ge=CLOSEST_PHOTOS_M, le=MAX_M), NUMBER]
Views = Annotated[int, Field(ge=1, le=100), NUMBER]
GimbalPitch = Annotated[float, typed(_gimbal_deg)]
Shutter = Annotated[float, Field(gt=0, le=1), typed(_shutter_s)]
Breadth = Annotated[float, Field(ge=1, le=MAX_M), NUMBER]  # of a corridor or a circle
Bearing = Annotated[float | Literal["auto"], _or_word("auto", 360)]
CompassBearing = Annotated[float, Field(ge=0, le=360), typed(_compass_bearing)]
WindSpeed = Annotated[float, Field(ge=0, le=1000), typed(_wind_mps)]
Margin = Annotated[float | Literal["footprint"], _or_word("footprint", 10_000)]
TypedPosition = Annotated[tuple[float, float], typed(_position)]
TypedPositions = Annotated[tuple[TypedPosition, ...], typed(_positions)]
Paths = Annotated[str | tuple[str, ...], typed(_paths)]
CoordinateSystem = Annotated[str, typed(_coordinate_system)]
Name = Annotated[str, BeforeValidator(_name)]
Names = Annotated[tuple[Name, ...], BeforeValidator(_several)]


def compass_point(bearing_deg: float) -> str:
    """The point of the compass that is nearest to a bearing."""
    points = len(COMPASS_POINTS)
    return COMPASS_POINTS[round(bearing_deg / 360 * points) % points]
