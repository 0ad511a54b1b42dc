"""Detecting a text table's layout: its delimiter, its position columns and its first row."""

import csv
import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import islice
from statistics import mode

from wadl_field.errors import InputError
from wadl_field.importers.columns import Columns, columns_by_header, columns_by_values
from wadl_field.importers.limits import MAX_FILE_MB
from wadl_field.importers.positions import GROUPED, normalised, read_angle, split_position

Row = tuple[int, list[str]]  # the line's number, and its cells
Splitter = Callable[[Sequence[str]], Iterator[Row]]

SAMPLE_LINES = 2000
SAMPLE_CHARACTERS = 10_000
SAMPLE_ROWS = 60
SAMPLE_CELLS = 200
WKT_START = re.compile(r"(?i)(?:multi)?(?:point|linestring|polygon)[ zm]*\(")

csv.field_size_limit(max(csv.field_size_limit(), MAX_FILE_MB * 1_000_000))  # a WKT cell is long


@dataclass(frozen=True)
class TableLayout:
    """One way to read a table: how to split its lines, and where the positions are."""

    split: Splitter
    columns: Columns
    start: int  # the first line that may hold data
    fit: int  # how many of the sampled rows hold a position


def find_layout(lines: Sequence[str]) -> TableLayout | None:
    """The layout under which most rows hold a position, if any. A header settles it."""
    sample = [line[:SAMPLE_CHARACTERS] for line in lines[:SAMPLE_LINES]]
    layouts = [layout for split in SPLITTERS if (layout := _layout_with(split, sample))]
    return max(layouts, key=lambda a: (bool(a.columns.header and a.fit), a.fit), default=None)


def _layout_with(split: Splitter, lines: Sequence[str]) -> TableLayout | None:
    """The layout that one way of splitting lines gives, or None if it finds no positions."""
    try:
        rows = [(line, cells[:SAMPLE_CELLS]) for line, cells in islice(split(lines), SAMPLE_ROWS)]
    except InputError:
        return None
    columns, start = None, 0
    for line, cells in rows:
        if headed := columns_by_header(cells):  # the last of several: a title may look like one
            columns, start = headed, line + 1
        elif columns and _holds_position(cells, columns):
            break
    if columns is None:
        guesses = [(guess, line) for line, cells in rows if (guess := columns_by_values(cells))]
        if not guesses:
            return None
        columns = mode(guess for guess, _ in guesses)
        start = next(line for guess, line in guesses if guess == columns)
    fit = sum(_holds_position(cells, columns) for line, cells in rows if line >= start)
    return TableLayout(split, columns, start, fit)


def _holds_position(cells: list[str], columns: Columns) -> bool:
    if len(cells) <= max(columns.x, columns.y) or has_extra_cells(cells, columns):
        return False
    x, y = cells[columns.x], cells[columns.y]
    if columns.x == columns.y:
        return bool(WKT_START.match(x) if columns.is_wkt else split_position(x))
    return all(read_angle(cell) or GROUPED.fullmatch(normalised(cell)) for cell in (x, y))


def has_extra_cells(cells: list[str], columns: Columns) -> bool:
    """Whether a row has more cells than the header, so that its columns may have slipped."""
    return bool(columns.header) and any(cells[len(columns.header) :])


def _split_at(delimiter: str, lines: Sequence[str]) -> Iterator[Row]:
    """Split lines as CSV with one delimiter, passing over empty rows."""
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
    line = 1
    try:
        for cells in reader:
            if "".join(cells).strip():
                yield line, [cell.strip() for cell in cells]
            line = reader.line_num + 1
    except csv.Error as error:
        raise InputError(f"Line {line} is not a row of a table. Check its quotes.") from error


def _split_spaced(lines: Sequence[str]) -> Iterator[Row]:
    """Split lines at white space, except within double quotes."""
    for line, text in enumerate(lines, 1):
        bare = text.lstrip("#") if _is_heading(text) else text
        if cells := re.findall(r'"[^"]*"(?!\S)|\S+', bare):
            yield line, [cell[1:-1] if cell[0] == cell[-1] == '"' else cell for cell in cells]


def _is_heading(text: str) -> bool:
    return not re.search(r"\d", text)


def _split_typed(lines: Sequence[str]) -> Iterator[Row]:
    """Split each line as one typed position, whose spaces or commas need not all part cells."""
    for line, text in enumerate(lines, 1):
        if halves := split_position(text.strip().removeprefix('"').removesuffix('"')):
            yield line, list(halves)
        elif cells := re.findall(r'[^,;\s"]+', text) if _is_heading(text) else [text.strip()]:
            yield line, cells


SPLITTERS: list[Splitter] = [partial(_split_at, mark) for mark in "\t;,|"]
SPLITTERS += [_split_spaced, _split_typed]
