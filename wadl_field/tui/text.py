"""Text made safe and short enough for a terminal, and the app's forms of units."""

import os
import re
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from rich.cells import cell_len, set_cell_size

CONTROL = re.compile(
    r"[\x00-\x09\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\u2028\u2029\ud800-\udfff]"
)
MOST_CLIPPINGS = 2  # names that differ in two places are told apart by one, and then by the other


def plain(text: object) -> str:
    """Text from a file, with nothing left in it that a terminal would obey."""
    return CONTROL.sub(" ", str(text))


def one_line(text: object, width: int | None = None) -> str:
    """Text that is safe to show, on one line, and cut with a ~ if wider than `width` cells."""
    line = plain(text).replace("\n", " ")
    if width is None or cell_len(line) <= width:
        return line
    return set_cell_size(line, max(width - 1, 0)) + "~"


def clip_name(name: object, width: int) -> str:
    """A name cut with a ~ to `width` cells. Its last word stays, as that is often its number."""
    line = one_line(name)
    if cell_len(line) <= width:
        return line
    ending = re.split(r"[ _-]", line)[-1]
    return _with_ending(line, ending if cell_len(ending) <= width // 2 else "", width)


def clip_names(names: Sequence[object], width: int) -> list[str]:
    """Names cut with a ~ to `width` cells, each keeping what tells it from the others."""
    lines = [one_line(name) for name in names]
    clipped = {line: clip_name(line, width) for line in lines}
    for _ in range(MOST_CLIPPINGS):
        alike: dict[str, list[str]] = {}
        for line, short in clipped.items():
            alike.setdefault(short, []).append(line)
        for group in (group for group in alike.values() if group[1:]):
            clipped |= _told_apart(group, width)
    return [clipped[line] for line in lines]


def _told_apart(lines: list[str], width: int) -> dict[str, str]:
    """Names that would be cut alike, each cut to its start and the words at which they differ."""
    shared = os.path.commonprefix(lines)  # noqa: RUF071 (letters, not folders)
    word = re.split(r"[ _-]", shared)[-1]
    start = len(shared) - (len(word) if cell_len(word) <= width // 4 else 0)
    return {
        line: _with_ending(line, one_line(line[start:], width - width // 3), width)
        for line in lines
        if cell_len(line) > width
    }


def _with_ending(line: str, ending: str, width: int) -> str:
    start = set_cell_size(line, max(width - cell_len(ending) - 1, 0))
    return one_line(f"{start.rstrip()}~{ending}", width)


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
