"""GeoJSON for a GIS: zones, spots, flights and waypoints, told apart by the property `kind`.

A third coordinate would mean height above the ellipsoid, so heights are properties instead.
"""

import math
from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise

import shapely
from shapely.affinity import translate
from shapely.geometry import mapping

from exporters import wording
from exporters.colours import flight_colours
from exporters.mission import Day, LatLon, LatLonRing, Mission
from exporters.output import Output
from exporters.text import DEGREE_PLACES, Json, json_bytes, round_up

_WORLD = shapely.box(-180, -90, 180, 90)


def write(day: Day) -> Output:
    """Write the site and all its flights as one FeatureCollection."""
    return Output(
        files={f"{day.slug}.geojson": collection(day.name, _features(day))},
        heights="Each waypoint has the properties above_launch_m and above_ground_m.",
        by_hand=wording.for_any_controller(day.rules),
    )


def _features(day: Day) -> Iterator[Json]:
    for zone in day.zones:
        yield feature(surface(zone.polygons), kind=zone.kind, name=zone.name)
    for spot in day.landmarks:
        yield feature(point_or_line([spot.at]), kind=spot.kind, name=spot.name)
    for flown in day.flown:
        for run in flown.photographed:
            yield feature(point_or_line(run), kind="flown", flight=flown.number)
    colours = flight_colours(day.missions)
    for mission in day.missions:
        yield from _flight(mission, colours[mission.number])


def _flight(mission: Mission, colour: str) -> Iterator[Json]:
    """The features of one flight: its track, then each waypoint."""
    yield feature(
        point_or_line([spot.at for spot in mission.track]),
        kind="flight",
        name=mission.name,
        flight=mission.number,
        aircraft=mission.aircraft,
        home=mission.home,
        pad=mission.pad,
        start_s=round(mission.start_s, 1),
        minutes=round(mission.seconds / 60, 2),
        photos=mission.photos,
        return_height_m=round_up(mission.return_height_m),
        stroke=colour,
    )
    for number, point in enumerate(mission.waypoints, 1):
        yield feature(
            point_or_line([point.at]),
            kind="waypoint",
            flight=mission.number,
            waypoint=number,
            above_launch_m=round(point.height_m, 3),
            above_ground_m=round(point.above_ground_m, 3),
            speed_mps=round(point.speed_mps, 4),
            photo=point.photo,
            photo_spacing_m=point.trigger_distance_m,
            **({"corner_m": point.corner_m} if mission.is_curved else {}),
            **({"gimbal_deg": point.gimbal_deg} if mission.is_tilted else {}),
        )


def collection(name: str, features: Iterable[Json]) -> bytes:
    """A file of features."""
    return json_bytes({"type": "FeatureCollection", "name": name, "features": [*features]}, None)


def feature(geometry: shapely.Geometry, **properties: object) -> Json:
    rounded = shapely.transform(geometry, lambda xy: xy.round(DEGREE_PLACES))
    return {"type": "Feature", "properties": properties, "geometry": mapping(rounded)}


def point_or_line(positions: Sequence[LatLon]) -> shapely.Geometry:
    """Positions as a point or a line, cut where it crosses longitude 180, as RFC 7946 asks."""
    parts = [[positions[0][::-1]]]
    for (lat_a, lon_a), (lat_b, lon_b) in pairwise(positions):
        if abs(lon_b - lon_a) > 180:
            edge = math.copysign(180, lon_a)
            share = (edge - lon_a) / (lon_b + 2 * edge - lon_a or 1)
            lat = lat_a + share * (lat_b - lat_a)
            parts[-1].append((edge, lat))
            parts.append([(-edge, lat)])
        parts[-1].append((lon_b, lat_b))
    if len(positions) == 1:
        return shapely.Point(parts[0][0])
    return shapely.LineString(parts[0]) if len(parts) == 1 else shapely.MultiLineString(parts)


def surface(polygons: Iterable[Sequence[LatLonRing]]) -> shapely.Geometry:
    """Polygons as one geometry, cut at longitude 180 and wound as RFC 7946 asks."""
    parts = [part for rings in polygons for part in _polygons(rings)]
    return shapely.orient_polygons(parts[0] if len(parts) == 1 else shapely.MultiPolygon(parts))


def _polygons(rings: Sequence[LatLonRing]) -> list[shapely.Polygon]:
    """Rings as one polygon, or as its parts on either side of longitude 180."""
    near_lon = rings[0][0][1]
    outer, *holes = (
        [(lon + 360 * round((near_lon - lon) / 360), lat) for lat, lon in ring] for ring in rings
    )
    whole = shapely.Polygon(outer, holes)
    if whole.bounds[0] >= -180 and whole.bounds[2] <= 180:
        return [whole]
    sides = [translate(shapely.make_valid(whole), turn) & _WORLD for turn in (-360, 0, 360)]
    return [part for part in shapely.get_parts(shapely.get_parts(sides)) if part.area > 0]
