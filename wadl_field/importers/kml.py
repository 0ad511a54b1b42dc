"""KML, as Google Earth and GIS programs write it."""

import re
from collections.abc import Iterator
from contextlib import suppress
from xml.etree.ElementTree import Element

from wadl_field.errors import InputError
from wadl_field.importers.datums import WGS84
from wadl_field.importers.features import Coord, Feature, Source, name_from_attributes, plain_name
from wadl_field.importers.limits import check_vertices
from wadl_field.importers.projection import to_wgs84
from wadl_field.importers.text import excerpt


def read_kml(root: Element, source: Source) -> list[Feature]:
    """The features of every placemark in a KML document."""
    commas = sum((element.text or "").count(",") for element in root.iter("coordinates"))
    check_vertices(commas // 2)
    if root.find(".//NetworkLink") is not None:
        source.warnings.append(
            "Its network links are not followed. Save the linked shapes themselves."
        )
    return to_wgs84(list(_walk(root, ())), source, WGS84)


def _walk(element: Element, folders: tuple[str, ...]) -> Iterator[Feature]:
    """The features under an element, each with its placemark's name and its folders."""
    name = plain_name(element.findtext("name"))
    if element.tag == "Placemark":
        name = name or _data_name(element)
        yield from (shape._replace(name=name, folders=folders) for shape in _shapes(element))
        return
    if element.tag == "Folder" and name:
        folders = (*folders, name)
    for child in element:
        yield from _walk(child, folders)


def _data_name(placemark: Element) -> str:
    """A name from a placemark's ExtendedData, or ""."""
    data = {item.get("name"): item.text for item in placemark.iter("SimpleData")}
    data |= {item.get("name"): item.findtext("value") for item in placemark.iter("Data")}
    return name_from_attributes(data)


def _shapes(element: Element) -> Iterator[Feature]:
    """The geometries within an element, as features with no name."""
    match element.tag:
        case "Polygon":
            outer = element.find("outerBoundaryIs//coordinates")
            holes = map(_pairs, element.iterfind("innerBoundaryIs//coordinates"))
            yield Feature("polygon", _pairs(outer), tuple(filter(None, holes)))
        case "LinearRing":
            yield Feature("polygon", _pairs(element.find("coordinates")))
        case "LineString":
            yield Feature("line", _pairs(element.find("coordinates")))
        case "Point":
            yield from (Feature("point", (pair,)) for pair in _pairs(element.find("coordinates")))
        case "Model" if (place := element.find("Location")) is not None:  # such as a mast
            lon, lat = (place.findtext(tag, "").strip() for tag in ("longitude", "latitude"))
            yield Feature("point", (_pair(f"{lon},{lat}"),))
        case "Track":
            coords = (",".join((coord.text or "").split()) for coord in element.iter("coord"))
            yield Feature("line", tuple(map(_pair, filter(None, coords))))
        case _:
            for child in element:
                yield from _shapes(child)


def _pairs(coordinates: Element | None) -> tuple[Coord, ...]:
    """The longitudes and latitudes in a `coordinates` element."""
    text = "" if coordinates is None else coordinates.text or ""
    tuples = re.sub(r" ?, ?", ",", " ".join(text.split())).split()
    check_vertices(len(tuples))
    return tuple(map(_pair, tuples))


def _pair(text: str) -> Coord:
    with suppress(ValueError):
        x, y, *height = map(float, text.rstrip(",").split(",", 4))
        if len(height) <= 1:
            return x, y
    raise InputError(
        f"Cannot read the coordinates {excerpt(text)}. KML has longitude,latitude or "
        "longitude,latitude,height, with decimal points, and a space before the next."
    )
