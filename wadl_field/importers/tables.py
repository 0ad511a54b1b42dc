"""Tables of positions: CSV, text and Mission Planner's .poly."""

import math
import re
from collections.abc import Iterator
from io import StringIO
from itertools import accumulate, groupby, pairwise

import numpy as np
import shapely

from wadl_field.errors import InputError
from wadl_field.importers.columns import HEMISPHERES, Columns
from wadl_field.importers.features import Coord, Feature, Source, plain_name
from wadl_field.importers.geojson import features_of
from wadl_field.importers.layout import WKT_START, Row, TableLayout, find_layout, has_extra_cells
from wadl_field.importers.limits import check_items, check_vertices
from wadl_field.importers.positions import as_lat_lon, parse_number, read_angle, split_position
from wadl_field.importers.projection import to_wgs84
from wadl_field.importers.text import excerpt

COMMENT = re.compile(r"\s*(#(?!\w*\d|N/A|[A-Z/0]+[!?])|//)")  # not "#3", nor a formula's "#REF!"
LIKE_A_COORDINATE = re.compile(r"\d[.,]\d{3}|\d{6}|\d°")


def read_table(text: str, source: Source) -> list[Feature]:
    """The points or outlines in a text table, in WGS 84."""
    lines = _lines(text)
    layout = find_layout(lines)
    if layout is None:
        raise InputError(
            "No positions were found in it. A table needs columns headed lat and lon, or X and Y. "
            "KML, KMZ, GeoJSON, shapefiles, GeoPackage, GPX, .poly and .plan are read too."
        )
    columns = layout.columns
    rows = list(_data_rows(layout, lines, source))
    if not rows:
        raise InputError("It has a header but no positions under it.")
    names = _names(rows, columns)
    if columns.is_wkt:
        shapes = [(_wkt(row, columns), name) for row, name in zip(rows, names, strict=True)]
        return to_wgs84([f._replace(name=name) for parts, name in shapes for f in parts], source)
    is_poly = source.name.lower().endswith(".poly") or text.startswith("#saved by")
    xy = _coordinates(rows, columns, source, is_poly)
    return to_wgs84(_features(xy, names, _run_numbers(rows, columns)), source)


def _lines(text: str) -> list[str]:
    """The table's lines, unless it is over the limits on size."""
    check_items(sum(text.count(mark) for mark in ",;\t|"))
    check_vertices(max(text.count("\n"), text.count("\r")) // 3)  # room for empty rows
    lines = StringIO(text, newline=None).readlines()
    check_vertices(sum(1 for line in lines if line.strip(",; \t\n")) - 1)
    return lines


def _data_rows(layout: TableLayout, lines: list[str], source: Source) -> Iterator[Row]:
    """The rows that hold a position. A warning names any other line that may have held one."""
    columns, has_begun, left_out = layout.columns, False, []
    for line, cells in layout.split(lines):
        if line < layout.start or COMMENT.match(lines[line - 1]) or tuple(cells) == columns.header:
            left_out += [line] if LIKE_A_COORDINATE.search(lines[line - 1]) else []
            continue
        cells += [""] * (max(columns.x, columns.y) + 1 - len(cells))
        position = cells[columns.x] + cells[columns.y]
        if not position or not (has_begun or re.search(r"\d", position)):  # or a line of units
            left_out.append(line)
        elif has_extra_cells(cells, columns):
            raise InputError(
                f"Line {line} has more cells than the header, so its columns are in doubt. "
                "Put quotes round any value with a space or a comma in it."
            )
        else:
            has_begun = True
            yield line, cells
    if left_out:
        more = f" and {len(left_out) - 1} more" if left_out[1:] else ""
        source.warnings.append(f"No position was read from line {left_out[0]}{more}.")


def _names(rows: list[Row], columns: Columns) -> list[str]:
    """Each row's name: from a column headed as one, else the first with different text in each."""

    def cells(column: int) -> list[str]:
        return [plain_name(row[column]) if column < len(row) else "" for _, row in rows]

    if (headed := columns.name_column()) is not None:
        return cells(headed)
    for column, first in enumerate(rows[0][1]):
        is_text = first and not read_angle(first) and first not in HEMISPHERES
        is_other = column not in (columns.x, columns.y)
        if is_text and is_other and len(set(cells(column))) == len(rows):
            return cells(column)
    return [""] * len(rows)


def _run_numbers(rows: list[Row], columns: Columns) -> list[int]:
    """A number for each row, which goes up wherever another outline may begin.

    That is after lines that were passed over, and where a column that could name outlines changes.
    """
    gaps = [after - before for (before, _), (after, _) in pairwise(rows)]
    usual_gap = min(gaps, default=1)  # some programs write an empty line after every row
    labels = [""] * len(rows)
    for column in range(min(len(cells) for _, cells in rows)):
        values = [cells[column] for _, cells in rows]
        if column not in (columns.x, columns.y) and _could_name_outlines(values):
            labels = values
            break
    breaks = (gap > usual_gap or a != b for gap, (a, b) in zip(gaps, pairwise(labels), strict=True))
    return list(accumulate(breaks, initial=0))


def _could_name_outlines(values: list[str]) -> bool:
    """Whether there are several names, and each heads a run of three or more rows."""
    return len(set(values)) > 1 and all(v and len(list(run)) >= 3 for v, run in groupby(values))


def _features(xy: list[Coord], names: list[str], runs: list[int]) -> list[Feature]:
    """A point for each row or, where the names are those of outlines, a polygon for each name."""
    rows = list(zip(names, xy, runs, strict=True))
    if not _could_name_outlines(names):
        return [Feature("point", (p,), name=name, is_row=True, runs=(n,)) for name, p, n in rows]
    outlines = []
    for name, named in groupby(rows, lambda row: row[0]):
        _, corners, numbers = zip(*named, strict=True)
        outlines.append(Feature("polygon", corners, name=name, is_row=True, runs=numbers))
    return outlines


def _coordinates(rows: list[Row], columns: Columns, source: Source, is_poly: bool) -> list[Coord]:
    """Each row's x and y, as longitude and latitude or as easting and northing."""
    texts = [(line, _position_cells(line, cells, columns)) for line, cells in rows]
    angles = [(read_angle(x), read_angle(y)) for _, (x, y) in texts]
    if not all(a and abs(a.degrees) <= 360 for a in angles[0]):
        metres = [(_number(line, x), _number(line, y)) for line, (x, y) in texts]
        if columns.header and columns.x != columns.y:
            return metres
        source.warnings.append(
            "No header says which number is which, so they were read as easting, then northing."
        )
        return [(first, second) for second, first in metres]
    is_west, is_south = columns.side(columns.x) == "W", columns.side(columns.y) == "S"
    xy = []
    for (line, cells), (x, y) in zip(texts, angles, strict=True):
        if not x or not y or (x.axis and x.axis == y.axis):
            raise _unreadable(line, cells[1] if x else cells[0])
        lat, lon = as_lat_lon(y, x)
        xy.append((-abs(lon) if is_west else lon, -abs(lat) if is_south else lat))
    is_lettered = all(x and x.axis for x, _ in angles)
    if not (is_lettered or is_poly or (columns.header and columns.x != columns.y)):
        xy = _in_likely_order(xy, rows[0][0], source)
    _check_range(xy, rows)
    return xy


def _position_cells(line: int, cells: list[str], columns: Columns) -> tuple[str, str]:
    """The texts of x and y, each with any hemisphere that the next cell gives."""
    if columns.x == columns.y:
        if not (halves := split_position(cells[columns.x])):
            raise _unreadable(line, cells[columns.x])
        return halves[1], halves[0]
    lettered = {n for n, cell in enumerate(cells) if cell in HEMISPHERES}
    # Both must have one: a lone N or E beside a number is more likely a name.
    for step in (1, -1) if lettered else ():
        if {columns.x + step, columns.y + step} <= lettered:
            x, y = (f"{cells[n]} {cells[n + step]}" for n in (columns.x, columns.y))
            return x, y
    return cells[columns.x], cells[columns.y]


def _in_likely_order(xy: list[Coord], line: int, source: Source) -> list[Coord]:
    """Settle the axis order with no header: latitude first, unless the numbers rule that out."""
    second, first = np.abs(xy).max(axis=0)
    if second > 90:
        return xy
    order = "longitude, then latitude" if first > 90 else "latitude, then longitude"
    source.warnings.append(
        f"No header says which number is which, so from line {line} they were read as {order}. "
        "Put a header line such as lat,lon above the columns."
    )
    return [(y, x) for x, y in xy] if first > 90 else xy


def _check_range(xy: list[Coord], rows: list[Row]) -> None:
    """Refuse the first row whose latitude or longitude is out of range."""
    for (line, _), (lon, lat) in zip(rows, xy, strict=True):
        if not (abs(lat) <= 90 and abs(lon) <= 360):
            is_swapped = abs(lon) <= 90 and abs(lat) <= 180
            raise InputError(
                f"Line {line}: latitude {lat:.10g} with longitude {lon:.10g} is nowhere on Earth. "
                + ("They are probably swapped." if is_swapped else "Check its decimal points.")
            )


def _number(line: int, text: str) -> float:
    """Read an easting or a northing, or refuse it with its line."""
    try:
        number = parse_number(text)
    except InputError as error:
        if read_angle(text) is None:
            raise _unreadable(line, text) from error
        raise InputError(f"Line {line}: {error}") from error
    if not math.isfinite(number):
        raise _unreadable(line, text)
    return number


def _unreadable(line: int, text: str) -> InputError:
    what = f"cannot read {excerpt(text)} as a coordinate" if text else "a coordinate is missing"
    return InputError(
        f"Line {line}: {what}. Write one such as -77.4536 or 77°27'13\"S, or delete the row."
    )


def _wkt(row: Row, columns: Columns) -> list[Feature]:
    """The features in a row's cell of well-known text."""
    line, text = row[0], row[1][columns.x]
    check_vertices(text.count(","))
    with np.errstate(all="ignore"):
        geometry = shapely.from_wkt(text, on_invalid="fix") if WKT_START.match(text) else None
    if geometry is None:
        raise InputError(f"Line {line}: {excerpt(text)} is not a WKT point, line or polygon.")
    return list(features_of(geometry.__geo_interface__))
