"""The survey polygons, corridors, geofence and home of a QGroundControl plan."""

import math
from collections.abc import Iterator
from typing import Any

from wadl_field.errors import InputError
from wadl_field.importers.datums import EARTH, WGS84
from wadl_field.importers.features import Coord, Feature, Role, Source
from wadl_field.importers.geojson import pairs
from wadl_field.importers.limits import check_vertices
from wadl_field.importers.projection import to_wgs84

CIRCLE_SIDES = 72
WIDEST_CORRIDOR_M = 100_000
AGAIN = "Save the plan again in QGroundControl."


def read_plan(document: dict[str, Any], source: Source) -> list[Feature]:
    """The features of a parsed QGroundControl plan, each marked with what it is for."""
    return to_wgs84([*_mission(document), *_geofence(document)], source, WGS84)


def _mission(document: dict[str, Any]) -> Iterator[Feature]:
    """The plan's survey polygons, its corridors and its home."""
    items = _listed(document, "mission", "items")
    for number, item in enumerate((item for item in items if "polygon" in item), 1):
        yield Feature("polygon", _xy(item["polygon"]), name=f"survey {number}", use="area")
    for number, item in enumerate((item for item in items if "polyline" in item), 1):
        line = Feature("line", _xy(item["polyline"]), name=f"corridor {number}", use="area")
        match item:
            case {"CorridorWidth": int(width) | float(width)} if 1 <= width <= WIDEST_CORRIDOR_M:
                yield line._replace(width_m=float(width))
            case _:
                yield line  # the site must give its width
    match document:
        case {"mission": {"plannedHomePosition": [lat, lon, *_]}} if lat or lon:
            yield Feature("point", _xy([[lat, lon]]), name="home", use="home")


def _geofence(document: dict[str, Any]) -> Iterator[Feature]:
    """The plan's inclusion and exclusion fences, with circles made into polygons."""
    circles, polygons = (_listed(document, "geoFence", key) for key in ("circles", "polygons"))
    if corners := document.get("geoFence", {}).get("polygon"):  # as version 1 has its only fence
        polygons = [{"polygon": corners}, *polygons]
    check_vertices(len(circles) * CIRCLE_SIDES)
    for number, fence in enumerate([*polygons, *circles], 1):
        keeps_in = bool(fence.get("inclusion", True))
        use: Role = "boundary" if keeps_in else "no_fly"
        match fence:
            case {"polygon": corners}:
                ring = _xy(corners)
            case {"circle": {"center": centre, "radius": int(r) | float(r)}} if 0 < r < 1e7:
                ring = _circle(_xy([centre])[0], r, keeps_in)
            case _:
                raise InputError(f"Its geofence is damaged. {AGAIN}")
        name = f"{'inclusion' if keeps_in else 'exclusion'} {number}"
        yield Feature("polygon", ring, name=name, use=use)


def _listed(document: dict[str, Any], section: str, key: str) -> list[dict[str, Any]]:
    """The list of objects under one key of a section of the plan."""
    part = document.get(section, {})
    items = part.get(key, []) if isinstance(part, dict) else None
    if not isinstance(items, list) or not all(isinstance(item, dict) for item in items):
        raise InputError(f"Its {section} is damaged. {AGAIN}")
    return items


def _xy(positions: Any) -> tuple[Coord, ...]:
    """The plan's [lat, lon] lists as (lon, lat)."""
    return tuple((lon, lat) for lat, lon in pairs(positions))


def _circle(centre: Coord, radius_m: float, keeps_in: bool) -> tuple[Coord, ...]:
    """A circle as a polygon on the safe side: inside an inclusion fence, round an exclusion one."""
    if not keeps_in:
        radius_m /= math.cos(math.pi / CIRCLE_SIDES)
    bearings = (360 * side / CIRCLE_SIDES for side in range(CIRCLE_SIDES))
    return tuple(EARTH.fwd(*centre, bearing, radius_m)[:2] for bearing in bearings)
