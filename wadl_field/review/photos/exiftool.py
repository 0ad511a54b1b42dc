"""A list of photos, as `exiftool -csv` writes it."""

import re
from contextlib import suppress
from pathlib import Path, PurePosixPath

from wadl_field.errors import InputError
from wadl_field.importers.positions import split_position
from wadl_field.importers.text import excerpt
from wadl_field.review.photos.dates import RETYPED, year_first
from wadl_field.review.photos.limits import check_photos, list_text, read_list_text
from wadl_field.review.photos.names import JPEG_SUFFIXES, OTHER_PICTURE_SUFFIXES, is_clutter
from wadl_field.review.photos.rows import (
    ListRow,
    columns_of,
    find_header,
    lacks_hemispheres,
    left_out,
    rows_of,
)
from wadl_field.review.photos.tags import POSE_TAGS, TIMES, settled, tagged_photo
from wadl_field.review.photos.values import degrees_of, number_of
from wadl_field.review.readings import CardContents
from wadl_field.wording import quoted

LIST_SUFFIXES = (".csv", ".tsv", ".txt")
PICTURE_SUFFIXES = (*JPEG_SUFFIXES, *OTHER_PICTURE_SUFFIXES, ".png")
# Wildcards keep the command short, and double quotes suit every shell.
WANTED = (
    '"-*TimeOriginal" -Make -Model "-GPS*" "-*Altitude" "-*Yaw*" "-*Pitch*" "-*Roll*" '
    '"-Focal*" -ImageSize'
)


def list_command(folder: str | Path = "FOLDER") -> str:
    """The command that lists the photos in a folder."""
    return f"exiftool -csv -n -r {WANTED} {quoted(folder)} > photos.csv"


def is_list(head: bytes) -> bool:
    """Whether a file's first bytes are those of a list of photos."""
    for end in (len(head), len(head) - 2):  # they may end within a pair of UTF-16
        with suppress(InputError):
            return find_header(list_text(head[:end])) is not None
    return False


def read_list(path: Path) -> CardContents:
    """The photos in a list. Errors and warnings leave naming it to the caller."""
    warnings: list[str] = []
    text, remedy = read_list_text(path), f"Make the list again: {list_command()}"
    if not (header := find_header(text)):
        raise InputError(f"It has no header that names exiftool's tags. {remedy}")
    if lacks_hemispheres(header.cells):
        raise InputError(f"Its positions do not say north or south, nor east or west. {remedy}")
    rows, unread = [], []
    for row in rows_of(text, header):
        if fault := row.fault or _position_fault(_with_pairs_parted(row.tags)):
            unread.append((row.line, fault))
        elif row.tags:
            rows.append(row)
        check_photos(len(rows) + len(unread))
    rows = _of_photos(rows)
    if unread and not rows:
        raise InputError("Line {} {}. ".format(*unread[0]) + remedy)
    if not rows:
        raise InputError(f"It has a header but no photos under it. {remedy}")
    if unread:
        warnings.append(f"{left_out(unread)} {remedy}")
    warnings += _unread_numbers(rows)
    tags = {tag for _, tag in columns_of(header.cells)}
    if not {"gpslatitude", "gpsposition"} & tags:
        warnings.append(f"It has no column of positions. If the photos have them: {list_command()}")
    if time_tag := next((tag for tag in TIMES if tag in tags), None):
        dates = year_first([row.tags.get(time_tag, "") for row in rows], warnings)
        for row, date in zip(rows, dates, strict=True):
            row.tags[time_tag] = date
    photos = [
        tagged_photo(_file(row).name or f"{path.name}, line {row.line}", "list", row.tags)
        for row in rows
    ]
    return CardContents(settled(photos), warnings=warnings)


def _with_pairs_parted(tags: dict[str, str]) -> dict[str, str]:
    """Add the two halves of each of exiftool's composite tags to a row's tags, and give those."""
    if position := tags.get("gpsposition"):
        if halves := split_position(position):
            tags["gpslatitude"], tags["gpslongitude"] = halves
        else:
            tags.setdefault("gpslatitude", position)
    if size := re.fullmatch(r"(\d+)[x ](\d+)", tags.get("imagesize", "")):
        tags["imagewidth"], tags["imageheight"] = size.groups()
    return tags


def _position_fault(tags: dict[str, str]) -> str:
    """What is wrong with a row's position, if it has one that cannot be read."""
    cells = tags.get("gpslatitude", ""), tags.get("gpslongitude", "")
    for cell, name, most_deg in zip(cells, ("latitude", "longitude"), (90, 180), strict=True):
        degrees = degrees_of(cell)
        if any(cells) and (degrees is None or abs(degrees) > most_deg):
            return f"has {excerpt(cell)} for a {name}" if cell else f"has no {name}"
    return ""


def _unread_numbers(rows: list[ListRow]) -> list[str]:
    """A warning if any height or angle is no number, for its photo is then placed without it."""
    cells = ((row.line, row.tags[tag]) for row in rows for tag in POSE_TAGS if tag in row.tags)
    unread = [(line, cell) for line, cell in cells if number_of(cell) is None]
    if not unread:
        return []
    (line, cell), more = unread[0], f", as are {len(unread) - 1:,} more" if unread[1:] else ""
    return [f"Line {line}: {excerpt(cell)} is no height or angle, and is left out{more}. {RETYPED}"]


def _file(row: ListRow) -> PurePosixPath:
    """The file that a row stands for; one with no name if it does not say."""
    written = row.tags.get("sourcefile") or row.tags.get("filename", "")
    return PurePosixPath(written.replace("\\", "/"))


def _of_photos(rows: list[ListRow]) -> list[ListRow]:
    """The rows but those of videos, thumbnails, other files, and the raw twins of JPEGs."""
    files = [_file(row) for row in rows]
    jpegs = {(file.parent, file.stem) for file in files if file.suffix.lower() in JPEG_SUFFIXES}

    def is_photo(row: ListRow, file: PurePosixPath) -> bool:
        suffix = file.suffix.lower()
        if any(map(is_clutter, file.parts[-3:])):
            return False
        if not re.fullmatch(r"\.[a-z]\w{1,3}", suffix):
            return "gpslatitude" in row.tags  # or else it is a total, or a note under the rows
        if suffix in JPEG_SUFFIXES:
            return True
        return suffix in PICTURE_SUFFIXES and (file.parent, file.stem) not in jpegs

    return [row for row, file in zip(rows, files, strict=True) if is_photo(row, file)]
