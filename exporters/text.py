"""Numbers and names as text, the same in every locale."""

import csv
import io
import json
import math
import re
import unicodedata
from collections.abc import Iterable, Mapping, Sequence
from itertools import groupby
from typing import Any

Json = dict[str, Any]
DEGREE_PLACES = 9  # a tenth of a millimetre
_NOT_PRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\u2028\u2029\ud800-\udfff\ufffe\uffff]+")


def decimal(value: float, places: int = 4) -> str:
    """A number as text with a decimal point, and no exponent, trailing zeros or minus zero."""
    text = f"{value:z.{places}f}"
    return text.rstrip("0").rstrip(".") if places else text


def degrees(value: float) -> str:
    """A latitude or longitude as mission files give it."""
    return f"{value:z.{DEGREE_PLACES}f}"


def position(at: tuple[float, float]) -> str:
    """A latitude and longitude for people to read."""
    return f"{at[0]:z.6f}, {at[1]:z.6f}"


def clock(seconds: float) -> str:
    """A duration as H:MM:SS, always in that form so that hours are never taken for minutes."""
    minutes, rest = divmod(round(seconds), 60)
    return f"{minutes // 60}:{minutes % 60:02}:{rest:02}"


def round_down(value: float, places: int = 1) -> float:
    return math.floor(round(value * 10**places, 6)) / 10**places


def round_up(value: float) -> int:
    return math.ceil(round(value, 6))


def span_m(heights_m: Iterable[float]) -> str:
    """The range of some heights, rounded up, such as "70 m" or "70 to 135 m"."""
    whole_m = sorted(set(map(round_up, heights_m)))
    return f"{whole_m[0]} to {whole_m[-1]} m" if whole_m[1:] else f"{whole_m[0]} m"


def counted(count: int, noun: str) -> str:
    """A count with its noun, such as "1 photo" or "3 photos"."""
    return f"{count} {noun}{'' if count == 1 else 's'}"


def flights_phrase(numbers: Sequence[int]) -> str:
    """Flight numbers as a phrase, such as "flights 1, 2, 5 to 9"."""
    parts = []
    for _, group in groupby(enumerate(numbers), lambda pair: pair[1] - pair[0]):
        run = [str(number) for _, number in group]
        parts += [f"{run[0]} to {run[-1]}"] if len(run) > 3 else run
    return f"flight{'' if len(numbers) == 1 else 's'} {', '.join(parts)}"


def flights_in_words(numbers: Sequence[int]) -> str:
    """Flight numbers as they head a warning, such as "flights 3, 5 and 9"."""
    return " and ".join(flights_phrase(numbers).rsplit(", ", 1))


def printable(text: str) -> str:
    """Text on one line, without the characters that XML forbids and terminals obey."""
    return _NOT_PRINTABLE.sub(" ", text)


def slug(text: str, length: int = 28) -> str:
    """A name that every file system and controller takes, cut between words. May be empty."""
    letters = (c for c in unicodedata.normalize("NFKD", text) if not unicodedata.combining(c))
    whole = "-".join(re.findall("[a-z0-9]+", "".join(letters).casefold()))
    return f"{whole}-"[: length + 1].rpartition("-")[0] or whole[:length]


def csv_bytes(rows: Sequence[Mapping[str, object]]) -> bytes:
    """Rows as a CSV file, with the first row's keys as the header."""
    text = io.StringIO()
    csv.writer(text).writerows([rows[0].keys(), *(row.values() for row in rows)])
    return text.getvalue().encode("ascii")


def json_bytes(document: object, indent: int | None = 2) -> bytes:
    """A document as JSON in ASCII, so that no reader's idea of the encoding matters."""
    return (json.dumps(document, indent=indent, allow_nan=False) + "\n").encode("ascii")
