"""Each format read as its ground station would, with none of the exporters' code."""

import csv
import json
import math
import zipfile
from dataclasses import dataclass
from xml.etree import ElementTree

from pyproj import Geod


@dataclass
class Stop:
    """A waypoint, with the speed and trigger in force on the leg that leaves it."""

    lat: float
    lon: float
    height_m: float
    speed_mps: float | None = None
    photo: bool = False
    spacing_m: float | None = None
    pitch_deg: float | None = None  # -90 is straight down
    corner_m: float = 0  # how far before it the turn begins; 0 for a stop


def metres_apart(one, other):
    return Geod(ellps="WGS84").inv(one[1], one[0], other[1], other[0])[2]


def rows(path):
    with path.open(newline="", encoding="ascii") as file:
        return list(csv.DictReader(file))


def document(path):
    return json.loads(path.read_bytes())


def xml(data):
    """With the namespaces taken off."""
    root = ElementTree.fromstring(data)
    for element in root.iter():
        element.tag = element.tag.rpartition("}")[2]
    return root


def packed(path, name):
    with zipfile.ZipFile(path) as archive:
        return archive.read(f"wpmz/{name}")


def litchi(path):
    """With Curved Turns if it has curve sizes, and then with no waypoint action."""
    stops = []
    for row in ({key: float(cell) for key, cell in row.items()} for row in rows(path)):
        assert row["altitudemode"] == 0
        curved = row["curvesize(m)"] > 0
        assert row["photo_timeinterval"] == -1
        stops.append(
            Stop(
                *(row[key] for key in ("latitude", "longitude", "altitude(m)", "speed(m/s)")),
                photo=not curved and any(row[f"actiontype{slot}"] == 1 for slot in range(1, 16)),
                spacing_m=None if row["photo_distinterval"] == -1 else row["photo_distinterval"],
                pitch_deg=row["gimbalpitchangle"] if row["gimbalmode"] == 2 else None,
                corner_m=row["curvesize(m)"],
            )
        )
    return stops


def ugcs_route(route):
    stops, pitch_deg = [], None
    for segment in (each for each in route["segments"] if each["type"] == "Waypoint"):
        point, actions = segment["point"], {each["type"]: each for each in segment["actions"]}
        assert point["altitudeType"] == segment["parameters"]["altitudeType"] == "AGL"
        corner_m = segment["parameters"].get("cornerRadius") or 0
        assert segment["parameters"]["wpTurnType"] == ("STRAIGHT" if corner_m else "STOP_AND_TURN")
        if "CameraControl" in actions:
            pitch_deg = -math.degrees(actions["CameraControl"]["tilt"])
        stops.append(
            Stop(
                math.degrees(point["latitude"]),
                math.degrees(point["longitude"]),
                point["altitude"],
                segment["parameters"]["speed"],
                photo=actions.get("CameraTrigger", {}).get("state") == "SINGLE_SHOT",
                spacing_m=actions.get("CameraSeriesByDistance", {}).get("interval"),
                pitch_deg=pitch_deg,
                corner_m=corner_m,
            )
        )
    return stops


def ugcs_csv(path):
    return [
        Stop(
            *(float(row[key]) for key in ("Latitude", "Longitude", "AltitudeAGL", "Speed")),
            photo={"TRUE": True, "FALSE": False}[row["Picture"]],
            pitch_deg=-float(row["CameraTilt"]),
        )
        for row in rows(path)
    ]


def wpml_corner_m(root, mark):
    assert mark.findtext("useStraightLine") == "1"
    mode = mark.findtext("waypointTurnParam/waypointTurnMode")
    if mark.findtext("useGlobalTurnParam") == "1":
        mode = root.findtext(".//globalWaypointTurnMode")
    if mode == "toPointAndStopWithDiscontinuityCurvature":
        return 0
    assert mode in ("coordinateTurn", "toPointAndPassWithContinuityCurvature")
    corner_m = float(mark.findtext("waypointTurnParam/waypointTurnDampingDist"))
    assert corner_m > 0
    return corner_m


def wpml(path, name="waylines.wpml"):
    """A waypoint that curves is never reached, so its actions do not run."""
    root = xml(packed(path, name))
    mode, height = "executeHeightMode", "executeHeight"
    if name == "template.kml":
        mode, height = "heightMode", "height"
    assert root.findtext(f".//{mode}") == "relativeToStartPoint"
    stops = []
    for index, mark in enumerate(root.iter("Placemark")):
        assert int(mark.findtext("index")) == index
        lon, lat = map(float, mark.findtext("Point/coordinates").split(","))
        stops.append(Stop(lat, lon, *(float(mark.findtext(t)) for t in (height, "waypointSpeed"))))
        stops[-1].corner_m = wpml_corner_m(root, mark)
    for group in root.iter("actionGroup"):
        first, last = (int(group.findtext(f"actionGroup{end}Index")) for end in ("Start", "End"))
        for action in group.iter("action"):
            match group.findtext(".//actionTriggerType"), action.findtext("actionActuatorFunc"):
                case "reachPoint", _ if stops[first].corner_m:
                    pass
                case "reachPoint", "takePhoto":
                    stops[first].photo = True
                case "reachPoint" | "multipleDistance", "gimbalRotate":
                    for stop in stops[first:]:
                        stop.pitch_deg = float(action.findtext(".//gimbalPitchRotateAngle"))
                case "multipleDistance", "takePhoto":
                    for stop in stops[first:last]:
                        stop.spacing_m = float(group.findtext(".//actionTriggerParam"))
                case unknown:
                    raise AssertionError(unknown)
    return stops


def mavlink(items):
    """From (command, frame, seven parameters). A setting lasts until the next changes it."""
    stops, start = [], Stop(0, 0, 0)
    for command, frame, params in items:
        if command == 16:
            assert frame == 3
            last = stops[-1] if stops else start
            stops.append(Stop(*params[4:], last.speed_mps, False, last.spacing_m, last.pitch_deg))
            assert (params[0] >= 1) != (params[1] > 0)  # a hold, or else a radius
            stops[-1].corner_m = params[1]
        elif command == 178:  # PX4 takes every kind of speed for the ground speed
            stops[-1].speed_mps = params[1]
        elif command == 205:
            (stops[-1] if stops else start).pitch_deg = params[0]
        elif command == 206:
            stops[-1].spacing_m = params[0] or None
            stops[-1].photo |= params[2] == 1
        elif command in (203, 2000):
            stops[-1].photo = params[4 if command == 203 else 2] == 1
        else:
            assert command in (21, 22)
    return stops


def qgc_items(path):
    return [(i["command"], i["frame"], i["params"]) for i in document(path)["mission"]["items"]]


def waypoints_items(path):
    """By pymavlink. The first is home."""
    from pymavlink import mavwp

    loader = mavwp.MAVWPLoader()
    items = [loader.wp(index) for index in range(loader.load(str(path)))]
    return [
        (i.command, i.frame, [i.param1, i.param2, i.param3, i.param4, i.x, i.y, i.z]) for i in items
    ]


def kml(path):
    """A list of stops for each flight's folder."""
    flights = []
    for folder in xml(path.read_bytes()).findall("Document/Folder[Folder]"):
        track = folder.findtext("Placemark/LineString/coordinates").split()
        flights.append([])
        for pin in folder.findall("Folder/Placemark"):
            corner = pin.findtext("Point/coordinates")
            lon, lat, height_m = map(float, corner.split(","))
            data = {each.get("name"): float(each.findtext("value")) for each in pin.iter("Data")}
            camera = bool(data["photo"]), data["photo_spacing_m"] or None
            flights[-1].append(Stop(lat, lon, height_m, data["speed_mps"], *camera))
            flights[-1][-1].corner_m = data.get("corner_m", 0)
            if not data.get("corner_m"):  # the track passes through each stop, in order
                track = track[track.index(corner) + 1 :]
        assert not track
    return flights


def geojson(path):
    flights = {}
    for feature in document(path)["features"]:
        if (about := feature["properties"])["kind"] == "waypoint":
            lon, lat = feature["geometry"]["coordinates"]
            keys = ("above_launch_m", "speed_mps", "photo", "photo_spacing_m")
            stop = Stop(lat, lon, *map(about.get, keys), corner_m=about.get("corner_m", 0))
            flights.setdefault(about["flight"], []).append(stop)
    return list(flights.values())


def _each(pattern, read):
    return lambda out: [read(path) for path in sorted(out.glob(pattern))]


def _one(pattern, read):
    return lambda out: read(*out.glob(pattern))


# From the folder of an export to its flights. Some formats hold the flights twice.
READERS = {
    "litchi": _each("litchi/*.csv", litchi),
    "ugcs": _each("ugcs/[0-9]*.json", lambda path: ugcs_route(document(path)["route"])),
    "ugcs mission": _one(
        "ugcs/mission*.json", lambda p: list(map(ugcs_route, document(p)["mission"]["routes"]))
    ),
    "ugcs-csv": _each("ugcs-csv/*.csv", ugcs_csv),
    "kml": _one("kml/*.kml", kml),
    "geojson": _one("geojson/*.geojson", geojson),
    "dji-pilot": _each("dji-pilot/*.kmz", wpml),
    "dji-pilot template": _each("dji-pilot/*.kmz", lambda path: wpml(path, "template.kml")),
    "dji-fly": _each("dji-fly/*.kmz", wpml),
    "qgc": _each("qgc/*.plan", lambda path: mavlink(qgc_items(path))),
    "waypoints": _each("waypoints/*.waypoints", lambda path: mavlink(waypoints_items(path)[1:])),
}
ABOVE_GROUND = {"ugcs", "ugcs mission", "ugcs-csv", "kml"}
NO_TRIGGER = {"ugcs-csv", "dji-fly"}
MAPS = {"kml", "geojson"}


def assert_holds(out, plan, reader):
    """The files under `out` hold a plan that stops, with heights in the format's own datum."""
    for flight, stops in zip(plan.flights, READERS[reader](out), strict=True):
        for point, stop in zip(flight.waypoints, stops, strict=True):
            assert metres_apart(point.at, (stop.lat, stop.lon)) < 0.02
            assert -180 <= stop.lon <= 180
            zero_m = point.ground_m if reader in ABOVE_GROUND else 0
            assert abs(stop.height_m - (point.height_m - zero_m)) < 0.02
            assert abs(stop.speed_mps - point.speed_mps) < 0.001
            assert stop.photo == point.photo and stop.corner_m == 0
            if point.photo_spacing_m and reader not in NO_TRIGGER:
                assert -0.1 < stop.spacing_m - point.photo_spacing_m <= 1 + 1e-4
            else:
                assert stop.spacing_m is None
            assert reader in MAPS or stop.pitch_deg == -90
