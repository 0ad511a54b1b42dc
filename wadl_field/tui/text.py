"""Text made safe and short enough for a terminal, and the app's forms of units."""

import re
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
    """Text that is safe to show, on one line, and cut with a ~ if wider than `width` cells."""
    line = plain(text).replace("\n", " ")
    if width is None or cell_len(line) <= width:
        return line
    return set_cell_size(line, max(width - 1, 0)) + "~"


def clock(seconds: float) -> str:
    """A duration as M:SS, or as H:MM:SS from an hour up."""
    minutes, rest = divmod(round(seconds), 60)
    lead = f"{minutes // 60}:{minutes % 60:02}" if minutes >= 60 else minutes
    return f"{lead}:{rest:02}"


def short_path(path: Path, width: int) -> str:
    """A path with the home folder as ~, and its start left off if wider than `width`."""
    text = str(path)
    with suppress(ValueError, RuntimeError):
        text = str("~" / path.relative_to(Path.home()))
    text = one_line(text)
    return text if len(text) <= width else "..." + text[3 - width :]


def cell(text: object, width: int) -> str:
    """Text on one line, cut or padded to exactly `width` cells."""
    return set_cell_size(one_line(text, width), width)


def area_text(area_m2: float) -> str:
    """An area in hectares, or in square metres if it is small."""
    return f"{area_m2 / 1e4:,.1f} ha" if area_m2 >= 5000 else f"{area_m2:,.0f} m²"
