"""KML to look at: the site, and a coloured folder for each flight at its true height."""

import re
from collections.abc import Sequence
from xml.etree import ElementTree
from xml.sax.saxutils import escape

import simplekml

from exporters import wording
from exporters.colours import FLOWN, ZONES, flight_colours
from exporters.mission import Day, LatLon, LatLonRing, Mission, MissionWaypoint, TrackSpot, Zone
from exporters.output import Output
from exporters.text import clock, decimal, degrees, round_up

_ZONE_TITLES = {
    "area": "Areas",
    "no_fly": "No-fly zones",
    "slow_zone": "Slow zones",
    "boundary": "Boundary",
}
_ON_TERRAIN = "Waypoints are drawn at their heights above ground, over the viewer's own terrain."
_WITHOUT_TERRAIN = (
    "A flight is drawn above sea level if the site gives its home's elevation_m. Otherwise it is "
    "drawn above the viewer's own terrain, and seems to climb over hills that it would hit."
)
# One order serves every parent that we write. Tags that are not listed follow, as they stood.
_SCHEMA_ORDER = (
    *("name", "visibility", "description", "styleUrl", "Style", "ExtendedData"),
    *("altitudeMode", "coordinates", "outerBoundaryIs", "innerBoundaryIs"),
    *("LineStyle", "PolyStyle", "color", "colorMode", "width", "fill", "outline"),
)


def write(day: Day) -> Output:
    """Write the site and all its flights as one KML file."""
    kml = new_document(day.name)
    for kind, title in _ZONE_TITLES.items():
        if zones := [zone for zone in day.zones if zone.kind == kind]:
            _add_zones(kml.newfolder(name=title), zones)
    spots = kml.newfolder(name="Homes and gates")
    for spot in day.landmarks:
        spots.newpoint(name=escape(spot.name), description=spot.kind, coords=[lon_lat(spot.at)])
    if day.flown:
        _add_flown(kml.newfolder(name="Already photographed"), day)
    colours = flight_colours(day.missions)
    for mission in day.missions:
        folder = kml.newfolder(name=mission.name)
        _add_flight(folder, mission, colours[mission.number], day.rules.follows_terrain)
    return Output(
        files={f"{day.slug}.kml": kml_bytes(kml)},
        heights=_ON_TERRAIN if day.rules.follows_terrain else _WITHOUT_TERRAIN,
        by_hand=wording.for_any_controller(day.rules),
    )


def _add_zones(folder: simplekml.Folder, zones: list[Zone]) -> None:
    kind = zones[0].kind
    style = area_style(ZONES[kind], "00" if kind == "boundary" else "40")
    for zone in zones:
        for rings in zone.polygons:
            add_polygon(folder, zone.name, rings, style)


def _add_flown(folder: simplekml.Folder, day: Day) -> None:
    """Draw the ground that earlier flights have photographed."""
    style = line_style(FLOWN, 4)
    for flown in day.flown:
        for run in flown.photographed:
            add_run(folder, f"Flight {flown.number}", run, style)


def _add_flight(
    folder: simplekml.Folder, mission: Mission, colour: str, follows_terrain: bool
) -> None:
    # An elevation file's datum is unknown, but heights above its ground are true in any.
    launch_m = None if follows_terrain else mission.elevation_m
    mode = "relativeToGround" if launch_m is None else "absolute"

    def coordinates(point: MissionWaypoint | TrackSpot) -> tuple[str, ...]:
        height_m = point.height_m + (-point.ground_m if launch_m is None else launch_m)
        return *lon_lat(point.at), decimal(height_m, 3)

    style = line_style(colour, 3)
    launch = "in the air since" if mission.is_flying else "launch at"
    folder.description = (
        f"Aircraft {mission.aircraft}, {launch} {clock(mission.start_s)}, "
        f"{mission.seconds / 60:.1f} min, return height {round_up(mission.return_height_m)} m"
    )
    track = list(map(coordinates, mission.track))
    folder.newlinestring(name=mission.name, coords=track, altitudemode=mode).style = style
    stops = folder.newfolder(name="Waypoints", visibility=0)
    for number, point in enumerate(mission.waypoints, 1):
        pin = stops.newpoint(name=str(number), coords=[coordinates(point)], altitudemode=mode)
        pin.visibility = 0
        pin.extendeddata.newdata("above_launch_m", decimal(point.height_m, 3))
        pin.extendeddata.newdata("speed_mps", decimal(point.speed_mps))
        pin.extendeddata.newdata("photo", str(int(point.photo)))
        pin.extendeddata.newdata("photo_spacing_m", decimal(point.trigger_distance_m or 0))
        if mission.is_curved:
            pin.extendeddata.newdata("corner_m", decimal(point.corner_m))
        if mission.is_tilted:
            pin.extendeddata.newdata("gimbal_deg", decimal(point.gimbal_deg))


def new_document(name: str) -> simplekml.Kml:
    """An empty file. Any text that goes into it must be escaped first."""
    kml = simplekml.Kml(name=escape(name))
    kml.parsetext(False)  # its own escaping lets anything after "<![CDATA[" through
    return kml


def add_polygon(
    folder: simplekml.Folder, name: str, rings: Sequence[LatLonRing], style: simplekml.Style
) -> None:
    """Draw a polygon on the ground, from its outer ring and then its holes."""
    outer, *holes = ([lon_lat(at) for at in (*ring, ring[0])] for ring in rings)
    folder.newpolygon(name=escape(name), outerboundaryis=outer, innerboundaryis=holes).style = style


def add_run(
    folder: simplekml.Folder, name: str, run: Sequence[LatLon], style: simplekml.Style
) -> None:
    """Draw a line on the ground, or a point if it has only one position."""
    add = folder.newlinestring if len(run) > 1 else folder.newpoint
    add(name=escape(name), coords=list(map(lon_lat, run))).style = style


def area_style(colour: str, opacity: str) -> simplekml.Style:
    """An outline and its fill, whose opacity is two hexadecimal digits."""
    style = line_style(colour, 2)
    style.polystyle.color = _abgr(colour, opacity)
    return style


def line_style(colour: str, width: int) -> simplekml.Style:
    return simplekml.Style(linestyle=simplekml.LineStyle(color=_abgr(colour), width=width))


def _abgr(colour: str, opacity: str = "ff") -> str:
    """A #rrggbb colour in KML's order: alpha, blue, green, red."""
    return opacity + simplekml.Color.hex(colour.lstrip("#"))[2:]


def lon_lat(at: LatLon) -> tuple[str, ...]:
    return degrees(at[1]), degrees(at[0])


def kml_bytes(kml: simplekml.Kml) -> bytes:
    """The finished file, with what simplekml gets wrong put right."""
    body = _renumbered(kml.kml(format=False))
    # simplekml puts all holes in one innerBoundaryIs, where KML allows only one.
    body = body.replace("Ring><LinearRing", "Ring></innerBoundaryIs><innerBoundaryIs><LinearRing")
    body = _in_schema_order(body).replace("><Place", ">\n<Place")
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{body}\n'.encode()


def _renumbered(kml: str) -> str:
    """The KML with its ids counted from 1, so that the same plan gives the same bytes.

    simplekml numbers elements from one counter for the whole process.
    """
    ids: dict[str, str] = {}

    def renumber(match: re.Match[str]) -> str:
        return match[1] + ids.setdefault(match[2], f"k{len(ids) + 1}")

    return re.sub(r'(<\w+ id="|<styleUrl>#)(\d+)', renumber, kml)


def _in_schema_order(kml: str) -> str:
    """The KML with its elements in the order of the OGC schema, which simplekml does not keep."""
    root = ElementTree.fromstring(kml)
    places = {tag: place for place, tag in enumerate(_SCHEMA_ORDER)}
    for element in root.iter():
        element.tag = element.tag.rpartition("}")[2]
    for parent in root.iter():
        parent[:] = sorted(parent, key=lambda child: places.get(child.tag, len(places)))
    root.set("xmlns", "http://www.opengis.net/kml/2.2")
    return ElementTree.tostring(root, encoding="unicode")
