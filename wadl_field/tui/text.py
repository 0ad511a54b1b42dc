"""Wording shared by the screens."""

import re
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from rich.cells import cell_len, set_cell_size

CONTROL = re.compile(
    r"[\x00-\x09\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\u2028\u2029\ud800-\udfff]"
)


def plain(text: object) -> str:
    """Text from a file, with nothing left in it that a terminal would obey."""
    return CONTROL.sub(" ", str(text))


def one_line(text: object, width: int | None = None) -> str:
    line = plain(text).replace("\n", " ")
    if width is None or cell_len(line) <= width:
        return line
    return set_cell_size(line, max(width - 1, 0)) + "~"


def numbers(values: Iterable[int]) -> str:
    return ", ".join(map(str, values))


def clock(seconds: float) -> str:
    minutes, rest = divmod(round(seconds), 60)
    return (
        f"{minutes}:{rest:02}" if minutes < 60 else f"{minutes // 60}:{minutes % 60:02}:{rest:02}"
    )


def distance(metres: float) -> str:
    return f"{metres / 1000:g} km" if metres >= 1000 else f"{metres:g} m"


def short_path(path: Path, width: int) -> str:
    """With the home folder as ~, and the start left off if need be."""
    text = str(path)
    with suppress(ValueError, RuntimeError):
        text = str("~" / path.relative_to(Path.home()))
    text = one_line(text)
    return text if len(text) <= width else "..." + text[3 - width :]


def cell(text: object, width: int) -> str:
    """One line of exactly this width."""
    return set_cell_size(one_line(text, width), width)


def ground(area_m2: float) -> str:
    return f"{area_m2 / 1e4:,.1f} ha" if area_m2 >= 5000 else f"{area_m2:,.0f} m²"
