"""The rows of a list of photos, however it was saved: its header, its columns and its cells."""

import csv
import re
from collections.abc import Iterator, Sequence
from io import StringIO
from itertools import islice
from typing import NamedTuple

from wadl_field.errors import InputError
from wadl_field.importers.columns import LAT, LON
from wadl_field.importers.text import excerpt
from wadl_field.review.photos.limits import MAX_ROW_CHARACTERS
from wadl_field.review.photos.tags import TAG_NAMES
from wadl_field.review.photos.values import tag_name

DELIMITERS = ",;\t|"
TITLE_LINES = 20  # above the header
LONGEST_ROW_LINES = 30
HEADER_WORDS = ("sourcefile", "latitude", "gpsposition")  # a quick sign of a further header
# Other headings for a tag: in lists made by hand or by a script, and as exiftool describes it.
ALIASES = (
    dict.fromkeys(LAT, "gpslatitude")
    | dict.fromkeys(LON, "gpslongitude")
    | dict.fromkeys(("file", "image", "imagename", "photo"), "filename")
    | dict.fromkeys(("datetime", "time", "timestamp"), "createdate")
    | dict.fromkeys(("alt", "altitude"), "gpsaltitude")
    | {"focallengthin35mmfilm": "focallengthin35mmformat", "cameramodelname": "model"}
)
COLUMNS = TAG_NAMES | {"sourcefile", "filename", "gpsposition", "imagesize"}
# With -G a tag may come from several groups. Composite has the hemisphere, and EXIF has not.
GROUP_RANKS = {"composite": 0, "file": 0, "exif": 2, "gps": 2, "makernotes": 3, "dji": 3}
NO_VALUE = {"", "-", "undef", "n/a", "na", "nan", "null", "none", "#n/a"}


class ListHeader(NamedTuple):
    """The header of a list of photos."""

    line: int
    delimiter: str
    cells: list[str]


def find_header(text: str) -> ListHeader | None:
    """The header of a list of photos, if a text begins with one, perhaps under a title."""
    for line, heading in enumerate(islice(StringIO(text[:200_000], None), TITLE_LINES + 1), 1):
        for delimiter in sorted(DELIMITERS, key=heading.count, reverse=True)[:2]:
            cells = [cell.strip(' "\n') for cell in heading.split(delimiter)]
            if _is_header(cells):
                return ListHeader(line, delimiter, cells)
    return None


def _is_header(cells: Sequence[str]) -> bool:
    """Whether a row heads a list of photos, and not a fence, a mission or a log."""
    headings = {_group_and_name(cell)[1] for cell in cells}
    tags = {ALIASES.get(heading, heading) for heading in headings}
    has_position = {"gpslatitude", "gpslongitude"} <= tags or "gpsposition" in tags
    is_of_photos = {"filename", "datetimeoriginal", "subsecdatetimeoriginal"} & tags
    is_timed_like_a_log = {"time", "timestamp"} & headings
    is_exiftools = {"gpslatitude", "gpsposition"} & headings and not is_timed_like_a_log
    return "sourcefile" in tags or (has_position and bool(is_of_photos or is_exiftools))


def _group_and_name(heading: str) -> tuple[str, str]:
    """A heading's group and tag, in lower case and without any unit in brackets."""
    *groups, name = re.sub(r"[(\[].*", "", tag_name(heading[:100])).split(":")
    return groups[0] if groups else "", re.sub(r"[\W_]", "", name)


def columns_of(cells: Sequence[str]) -> list[tuple[int, str]]:
    """The columns that a review uses, each with its tag. Of two for one tag the best is last."""
    ranked = []
    for column, cell in enumerate(cells):
        group, name = _group_and_name(cell)
        if (tag := ALIASES.get(name, name)) in COLUMNS:
            ranked.append((tag != name, GROUP_RANKS.get(group, 1), column, tag))
    return [(column, tag) for *_, column, tag in sorted(ranked, reverse=True)]


def lacks_hemispheres(cells: Sequence[str]) -> bool:
    """Whether the only latitudes are EXIF's own, which have no sign, with no Ref beside them."""
    named = [_group_and_name(cell) for cell in cells]
    groups = {group for group, name in named if name in ("gpslatitude", "gpsposition")}
    has_refs = {"gpslatituderef", "gpslongituderef"} <= {name for _, name in named}
    return bool(groups) and groups <= {"exif", "gps"} and not has_refs


class ListRow(NamedTuple):
    """One row under the header."""

    line: int
    tags: dict[str, str]
    fault: str = ""  # completes "Line 3 ...", if its cells cannot be trusted


def rows_of(text: str, header: ListHeader) -> Iterator[ListRow]:
    """Each row that is not empty. A further header, as in lists that were joined, takes over."""
    columns, width, last_cells = columns_of(header.cells), len(header.cells), set[str]()
    for line, row in _row_texts(text, header):
        cells = _cells(row, header.delimiter, line)
        if not any(cells) or (row.startswith("#") and len(cells) < width):
            continue
        if any(word in row.lower() for word in HEADER_WORDS) and _is_header(cells):
            columns, width, last_cells = columns_of(cells), len(cells), set()
        elif not row.endswith("\n") and _is_cut(row, cells, width, last_cells):
            yield ListRow(line, {}, "is cut short")
        elif any(cells[width:]):
            yield ListRow(line, {}, "has more cells than the header")
        else:
            cells += [""] * (width - len(cells))
            last_cells.add(cells[width - 1][:60])
            given = ((tag, cells[column][:300]) for column, tag in columns)
            yield ListRow(line, {tag: cell for tag, cell in given if cell.lower() not in NO_VALUE})


def _row_texts(text: str, header: ListHeader) -> Iterator[tuple[int, str]]:
    """Each row with its line. One takes further lines only if that gives it all its cells."""
    lines, k = StringIO(text, None).readlines(), header.line
    while k < len(lines):
        taken = 1
        if lines[k].count('"') % 2:  # a comment in a photo may have line ends
            following = enumerate(lines[k + 1 : k + LONGEST_ROW_LINES], 2)
            whole = next((count for count, line in following if line.count('"') % 2), 1)
            cells = _cells(_joined(lines[k : k + whole]), header.delimiter, k + 1)
            taken = whole if len(cells) == len(header.cells) else 1
        yield k + 1, _joined(lines[k : k + taken])
        k += taken


def _joined(lines: Sequence[str]) -> str:
    return "".join(line.replace("\n", " ") for line in lines[:-1]) + lines[-1]


def _cells(row: str, delimiter: str, line: int) -> list[str]:
    """The cells of one row. A quote that is never closed spoils that row alone."""
    if len(row) > MAX_ROW_CHARACTERS:
        raise InputError(
            f"Line {line} is over the limit of {MAX_ROW_CHARACTERS:,} characters. List fewer tags."
        )
    try:
        cells = next(csv.reader([row], delimiter=delimiter, skipinitialspace=True), [])
    except csv.Error as error:
        raise InputError(
            f"Line {line} is not a row of a table: {excerpt(row)}. Delete it."
        ) from error
    return [cell.strip() for cell in cells]


def _shape(cell: str) -> str:
    """A cell's form without its digits' values: 9.99 for -132.05."""
    return re.sub(r"\d", "9", re.sub(r"^[+-]?\d+", "9", cell[:60]))


def _is_cut(row: str, cells: list[str], width: int, last_cells: set[str]) -> bool:
    """Whether a last row with no line end stops early: short of cells, or within its last."""
    if len(cells) != width or not last_cells:
        return len(cells) < width
    shape, shapes = _shape(cells[-1]), set(map(_shape, last_cells))
    is_open = row.count('"') % 2 == 1 and not row.rstrip().endswith(('" N', '" S', '" E', '" W'))
    is_begun = shape in "+-" or any(other.startswith(shape) for other in shapes)
    return is_open or (is_begun and shape not in shapes)


def left_out(lines: Sequence[tuple[int, str]], fault: str = "") -> str:
    """A sentence on lines that were left out. `fault` stands for the first line's own."""
    (line, first_fault), more = lines[0], len(lines) - 1
    others = f", with {more:,} more that cannot be read" if more else ""
    return f"Line {line} {fault or first_fault}, and is left out{others}."
