"""Errors in a site file: the key that each belongs to, and pydantic's findings in plain words."""

import re
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from difflib import get_close_matches
from typing import Any, TypeVar

from pydantic import BaseModel, ValidationError

from wadl_field.errors import InputError
from wadl_field.importers.text import excerpt
from wadl_field.site.schema import TABLES, SiteSchema, header

KeyPath = tuple[str | int, ...]  # such as ("survey", "spacing_m") or ("area", 0, "points", 3)
ModelT = TypeVar("ModelT", bound=BaseModel)

MOST_LISTED = 30
WANTED = {
    "greater_than": "a number above {gt:,.10g}",
    "greater_than_equal": "a number of at least {ge:,.10g}",
    "less_than": "a number below {lt:,.10g}",
    "less_than_equal": "a number of at most {le:,.10g}",
    "literal_error": "{expected}",
    "float_type": "a number",
    "int_type": "a whole number",
    "int_from_float": "a whole number",
    "bool_type": "true or false",
    "bool_parsing": "true or false",
    "string_type": "text in quotes",
    "tuple_type": "a list in square brackets",
    "too_long": "two values",
}
SYNONYMS = {"lat": "at", "lon": "at", "position": "at", "path": "file", "height_m": "altitude_m"}
SYNONYMS |= {"battery_min": "flight_min", "step": "spacing_m", "dem": "terrain"}
UNITS = {"mm", "cm", "m", "km", "in", "ft", "feet", "yd", "mi", "nm", "rad", "pct", "percent"}
UNITS |= {"ms", "s", "sec", "secs", "seconds", "min", "h", "hr", "hours"}
UNITS |= {"kph", "kmh", "mph", "fps", "kt", "kts", "knots"}


class SiteError(InputError):
    """An input error that belongs to one key of a site file, whose path is `place`.

    `reason` is the message without the file and the place, for showing beside a field.
    """

    def __init__(self, reason: str, place: KeyPath = (), where: str = "") -> None:
        super().__init__(": ".join(filter(None, [where, key_label(place), reason])))
        self.reason = reason
        self.place = place


class UnknownKeyError(SiteError):
    """A key or a table that no site file has. `meant` is the known one to put for it, if any."""

    meant: str | None = None


def unknown_key_in(error: BaseException | None) -> UnknownKeyError | None:
    """The unknown key that an error tells of, even after it was raised again with its line."""
    if error is None or isinstance(error, UnknownKeyError):
        return error
    return unknown_key_in(error.__cause__)


@contextmanager
def errors_at(*place: str | int) -> Iterator[None]:
    """Turn any input error raised within into a SiteError at this key of the site file."""
    try:
        yield
    except InputError as error:
        raise SiteError(str(error), place) from error


def key_label(place: KeyPath) -> str:
    """A key's path as messages give it, such as "survey.spacing_m" or "area 1, points, item 4"."""
    match place:
        case [str(table), int(index), *rest]:
            start = f"{table} {index + 1}"
        case [str(table), str(key), *rest]:
            start = f"{table}.{key}"
        case _:
            start, rest = "".join(map(str, place)), []
    return ", ".join([start, *(f"item {p + 1}" if isinstance(p, int) else p for p in rest)])


def nearest(word: str, known: Iterable[str]) -> str | None:
    """The known name that a mistyped word was most likely meant to be, if any is close."""
    names = {name.casefold(): name for name in known}
    word = word.casefold().replace("-", "_")[:100]
    near = [name for name in names if sorted(name) == sorted(word)]  # "aera" is not "camera"
    near += get_close_matches(word, names, n=1, cutoff=0.7)
    near += [name for name in names if len(word) > 2 and name.startswith(word)]
    return names[near[0]] if near else None


def quoted_list(names: Iterable[str]) -> str:
    """Names in quotes for a message, without repeats, and cut short if there are many."""
    unique = list(dict.fromkeys(names))
    more = f" and {len(unique) - MOST_LISTED} more" if unique[MOST_LISTED:] else ""
    return ", ".join(map(excerpt, unique[:MOST_LISTED])) + more


def choices(word: str, known: Iterable[str]) -> str:
    """Advice on an unknown name: the closest known one, and all those to choose from."""
    known = list(known)
    near = nearest(word, known)
    return (f'Did you mean "{near}"? ' if near else "") + f"Choose from {quoted_list(known)}."


def validated(model: type[ModelT], data: Mapping[str, Any]) -> ModelT:
    """Build a pydantic model from data, or raise its most useful finding as a SiteError."""
    try:
        return model.model_validate(data)
    except ValidationError as error:
        # A mistyped key also shows as a missing one, and is the more useful of the two to hear of.
        first = min(error.errors(), key=lambda fault: fault["type"] != "extra_forbidden")
        if first["type"] == "extra_forbidden":
            raise _unknown_key(first["loc"], first["input"]) from error
        raise SiteError(_reason(first), first["loc"]) from error


def _reason(fault: Mapping[str, Any]) -> str:
    """One of pydantic's findings, reworded to say what to write."""
    kind, place, value = fault["type"], fault["loc"], fault["input"]
    if kind == "value_error":
        return str(fault["ctx"]["error"])
    if kind == "missing":
        return "Give two values." if isinstance(place[-1], int) else "This is missing. Add it."
    if kind == "model_type" or (kind == "tuple_type" and len(place) == 1):
        brackets = "double" if header(place[0]).startswith("[[") else "single"
        return f"Write this as a table headed {header(place[0])}, in {brackets} brackets."
    if kind not in WANTED:
        return f"Cannot use {excerpt(value)}. {fault['msg']}."
    wanted = WANTED[kind].format(**fault.get("ctx", {})).replace("'", '"')
    shown = excerpt(value) if isinstance(value, str) else excerpt(value)[1:-1].lower()
    hint = " It is a fraction: write 0.6 for 60%." if str(place[-1]).endswith("overlap") else ""
    return f"Give {wanted}, not {shown}.{hint}"


def _takes_same_value(typed: str, near: str) -> bool:
    """Whether a key's value would mean the same under another. One in feet would not, in metres."""
    unit, its_unit = (re.split("[_-]", key.lower())[-1] for key in (typed, near))
    if {"min", "max"} <= {typed.lower()[:3], near[:3]}:  # a floor is no ceiling
        return False
    return unit == its_unit or not (unit in UNITS or typed in ("lat", "lon"))


def _unknown_key(place: KeyPath, value: Any) -> UnknownKeyError:
    """The error for an unknown key, with the table that it belongs in or the key probably meant."""
    key, is_top = str(place[-1]), len(place) == 1
    known = list((SiteSchema if is_top else TABLES[str(place[0])]).model_fields)
    owners = [header(name) for name, table in TABLES.items() if key in table.model_fields]
    near = SYNONYMS[key] if SYNONYMS.get(key) in known else nearest(key, known)
    first = value[0] if isinstance(value, list) and value else value
    if key in SiteSchema.model_fields and key not in TABLES:
        return UnknownKeyError(
            "This key belongs at the top of the file, above the first table.", place
        )
    if owners and not (is_top and near and isinstance(first, dict)):  # [[homes]] is a slip
        return UnknownKeyError(f"This key belongs under {' or '.join(owners)}.", place)
    advice = f'Did you mean "{near}"?' if near else f"Choose from {quoted_list(known)}."
    error = UnknownKeyError(f"Unknown key. {advice}", place)
    error.meant = near if near and _takes_same_value(key, near) else None
    return error
