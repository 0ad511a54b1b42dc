"""GeoJSON, and the geometry of other formats once it is in GeoJSON's form."""

import json
import re
from collections.abc import Iterator
from contextlib import suppress
from typing import Any

from wadl_field.errors import InputError
from wadl_field.importers.features import Coord, Feature, Source, name_from_attributes
from wadl_field.importers.limits import TOO_DEEP, check_items, check_nesting, check_vertices
from wadl_field.importers.projection import to_wgs84
from wadl_field.importers.text import excerpt

VERTEX = re.compile(r"\[\s*-?\d")
AGAIN = "Export the file again."


def parse_json(text: str) -> Any:
    """Parse JSON within the limits on size, and say where it is broken if it is."""
    check_items(text.count(","))
    check_items(text.count("["))
    check_vertices(sum(1 for _ in VERTEX.finditer(text)))
    try:
        return json.loads(text, strict=False)
    except json.JSONDecodeError as error:
        is_cut = text.count("{") > text.count("}")
        cause = "the file is cut short" if is_cut else error.msg.lower()
        raise InputError(
            f"Its JSON is broken at line {error.lineno}, column {error.colno}: {cause}. "
            "Mend that line in a text editor, or export the file again."
        ) from error
    except RecursionError:
        raise InputError(TOO_DEEP) from None
    except ValueError as error:
        raise InputError(f"It holds a number too long to read. {AGAIN}") from error


def read_geojson(document: Any, source: Source) -> list[Feature]:
    """The features of a parsed GeoJSON document, in WGS 84."""
    return to_wgs84(list(features_of(document)), source, _declared_crs(document))


def _declared_crs(document: Any) -> str | None:
    """The coordinate system that a document's `crs` member names, if it has one."""
    match document:
        case {"crs": {"properties": {"name": name}}} | {"crs": str(name)}:
            return str(name)
        case {"crs": {"properties": {"code": code}}}:
            return f"EPSG:{code}"
        case {"crs": dict(other)}:
            return json.dumps(other)  # a link, which is not followed: the operator is asked
    return None


def features_of(item: Any, depth: int = 0) -> Iterator[Feature]:
    """Every shape in a GeoJSON object, with (x, y) as it has them."""
    check_nesting(depth)
    match item:
        case None:
            return
        case [*items] | {"features": [*items]} | {"geometries": [*items]}:
            for inner in items:
                yield from features_of(inner, depth + 1)
        case {"geometry": geometry}:
            properties = item.get("properties")
            name = name_from_attributes(properties) if isinstance(properties, dict) else ""
            yield from (part._replace(name=name) for part in features_of(geometry, depth + 1))
        case {"type": str(kind), "coordinates": [*coordinates]}:
            parts = coordinates if kind.lower().startswith("multi") else [coordinates]
            yield from (_shape(kind.lower().removeprefix("multi"), part) for part in parts if part)
        case _:
            raise InputError(
                "It is JSON, but neither GeoJSON nor a QGroundControl plan. "
                "Export the shapes as GeoJSON or KML."
            )


def _shape(kind: str, coordinates: Any) -> Feature:
    """One single-part GeoJSON geometry as a feature."""
    match kind, coordinates:
        case "point", _:
            return Feature("point", pairs([coordinates]))
        case "linestring", _:
            return Feature("line", pairs(coordinates))
        case "polygon", [outer, *holes]:
            return Feature("polygon", pairs(outer), tuple(filter(None, map(pairs, holes))))
    raise InputError(f"Cannot read a geometry of type {excerpt(kind)}. {AGAIN}")


def pairs(positions: Any) -> tuple[Coord, ...]:
    """The first two numbers of each position in a list."""
    if not isinstance(positions, list | tuple):
        raise InputError(f"{excerpt(positions)} stands where a list of positions should. {AGAIN}")
    check_vertices(len(positions))
    return tuple(map(_pair, positions))


def _pair(position: Any) -> Coord:
    match position:
        case [x, y, *_] if not isinstance(x, bool) and not isinstance(y, bool):
            with suppress(TypeError, ValueError, OverflowError):
                return float(x), float(y)
    raise InputError(f"{excerpt(position)} stands where a pair of numbers should. {AGAIN}")
