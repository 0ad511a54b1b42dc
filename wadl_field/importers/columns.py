"""Which columns of a table hold the position and the name."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

from wadl_field.errors import InputError
from wadl_field.importers.positions import read_angle
from wadl_field.importers.text import excerpt

LAT = {"lat", "latitude", "lattitude", "latitud", "latitudine", "breite", "breitengrad", "широта"}
LON = {"lon", "long", "lng", "longitude", "longitud", "longitudine", "долгота"}
LON |= {"lange", "laenge", "langengrad"}
X = {"x", "xcoord", "easting", "eastings", "east", "e", "rechtswert", "utme", "utmx"}
Y = {"y", "ycoord", "northing", "northings", "north", "n", "hochwert", "utmn", "utmy"}
WHOLE = {"position", "coordinates", "coords", "latlon", "latlng", "latlong", "location"}
WKT = {"wkt", "geometry", "geom"}
NAMES = ("name", "label", "title", "nom", "nombre", "site", "area", "polygon", "home", "station")
NOISE = {"deg", "degree", "degrees", "dd", "dms", "ddm", "dec", "decimal", "wgs", "gps", "utm"}
NOISE |= {"m", "metres", "meters", "point", "coord", "coordinate", "in"}
HEMISPHERES = set("NSEWnsew")
SIDES = {"n", "s", "e", "w", "north", "south", "east", "west"}


@dataclass(frozen=True)
class Columns:
    """The columns of a table that hold x and y, counted from 0, and its header if it has one."""

    x: int
    y: int  # the same as x where one cell holds the whole position
    header: tuple[str, ...] = ()

    @property
    def is_wkt(self) -> bool:
        """Whether one column holds whole geometries as well-known text."""
        return bool(self.header) and self.x == self.y and bool(words(self.header[self.x]) & WKT)

    def side(self, column: int) -> str:
        """The hemisphere that a heading such as "Longitude (W)" gives its whole column."""
        sides = {word[0] for word in words(self.header[column]) & SIDES} if self.header else set()
        return sides.pop().upper() if sides in ({"s"}, {"w"}) else ""

    def name_column(self) -> int | None:
        """The column that is headed as a name, if any is."""
        headings = [words(heading) for heading in self.header]
        found = [n for name in NAMES for n, heading in enumerate(headings) if heading == {name}]
        found += [n for n, heading in enumerate(headings) if "name" in heading]
        return next((n for n in found if n not in (self.x, self.y)), None)


def words(heading: str) -> set[str]:
    """The words of a heading, in lower case and without accents."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", heading[:80]).casefold().replace("º", " ")
    bare = "".join(c for c in unicodedata.normalize("NFD", spaced) if not unicodedata.combining(c))
    return set(re.findall(r"[^\W\d_]+", bare))


def columns_by_header(cells: Sequence[str]) -> Columns | None:
    """The position's columns, if this row is a header that names them."""
    if any(re.search(r"\d[.,]\d{3}", cell) for cell in cells):
        return None
    headings = [words(cell) for cell in cells]
    cores = [heading - NOISE for heading in headings]
    sideless = [core - SIDES for core in cores]
    for xs, ys in (
        (_matching(sideless, LON), _matching(sideless, LAT)),
        (_mentioning(headings, LON, LAT), _mentioning(headings, LAT, LON)),
        (_matching(cores, X), _matching(cores, Y)),
        (_mentioning(headings, X - SIDES, Y - SIDES), _mentioning(headings, Y - SIDES, X - SIDES)),
    ):
        if xs and ys:
            _refuse_ambiguous(cells, xs, ys)
            return Columns(xs[0], ys[0], tuple(cells))
    whole = _matching(cores, WKT) or _matching(cores, WHOLE)
    return Columns(whole[0], whole[0], tuple(cells)) if whole else None


def _matching(headings: list[set[str]], names: set[str]) -> list[int]:
    """The columns headed by just one of `names`."""
    return [n for n, heading in enumerate(headings) if len(heading) == 1 and heading <= names]


def _mentioning(headings: list[set[str]], names: set[str], others: set[str]) -> list[int]:
    """The columns whose heading has one of `names` and none of `others`."""
    return [n for n, heading in enumerate(headings) if heading & names and not heading & others]


def _refuse_ambiguous(cells: Sequence[str], xs: list[int], ys: list[int]) -> None:
    """Refuse a header that splits an angle over columns, or offers two columns for one axis."""
    if any(words(cell) & LAT and words(cell) & {"min", "mins", "minutes"} for cell in cells):
        raise InputError(
            "Its degrees and minutes are in separate columns. Put each angle in one cell, "
            "such as 77 27.217 S, under the headings lat and lon."
        )
    for found in (ys, xs):
        if len(found) > 1:
            raise InputError(
                f"Columns {excerpt(cells[found[0]])} and {excerpt(cells[found[1]])} could both "
                "hold the position. Head the right ones lat and lon, and rename the others."
            )


def columns_by_values(cells: Sequence[str]) -> Columns | None:
    """Guess the position's columns from a row: the first likely neighbours, as y then x."""
    filled = [n for n, cell in enumerate(cells) if cell not in HEMISPHERES]
    for is_likely in (_is_fine_angle, _is_large):
        for first, second in pairwise(filled):
            if is_likely(cells[first]) and is_likely(cells[second]):
                return Columns(second, first)
    if len(cells) == 2 and all(map(read_angle, cells)):
        return Columns(1, 0)
    return None


def _is_fine_angle(cell: str) -> bool:
    """Whether a cell is an angle and no whole number, which is more likely an index or height."""
    return read_angle(cell) is not None and not cell.lstrip("+-").isdigit()


def _is_large(cell: str) -> bool:
    """Whether a cell's number is large enough to be an easting or a northing."""
    angle = read_angle(cell)
    return angle is not None and abs(angle.degrees) >= 10_000
