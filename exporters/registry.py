"""The formats by name. Each one's module is imported only when it is used."""

from dataclasses import dataclass
from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from exporters.mission import Day, Mission, Rules
    from exporters.output import Output


@dataclass(frozen=True)
class Format:
    """An export format: its title, how to load it, and the module that writes it.

    That module has `write(day)`, and `numbering` if its items are not just the waypoints.
    """

    module: str
    title: str
    how_to_load: str
    is_flown: bool = True  # false for maps and paper, which are never loaded on a controller

    def write(self, day: "Day") -> "Output":
        """Write the day's files. Raises limits.RefusedError if the format cannot hold the plan."""
        return import_module(self.module).write(day)

    def numbering(self, mission: "Mission", rules: "Rules") -> list[int]:
        """For the format's items 1, 2, ...: the last waypoint reached there, counted from 1."""
        if own := getattr(import_module(self.module), "numbering", None):
            return own(mission, rules)
        return list(range(1, len(mission.waypoints) + 1))


FORMATS = {
    "litchi": Format(
        "exporters.litchi",
        "Litchi CSV",
        "Import each CSV in Litchi Mission Hub (Missions > Import), then set the mission "
        "settings listed under SET BY HAND in pilot-notes.txt. The web hub needs internet.",
    ),
    "ugcs": Format(
        "exporters.ugcs",
        "UgCS JSON",
        "In UgCS 5, add a route with Import from file, one numbered JSON for each flight. "
        "In UgCS 4, import mission-all-flights.json as a mission, unless the corners are curved.",
    ),
    "ugcs-csv": Format(
        "exporters.ugcs_csv",
        "UgCS CSV",
        "In UgCS, add a route from each CSV. It has no trigger by distance, so add that as the "
        "pilot's notes say; the ugcs format needs less by hand.",
    ),
    "kml": Format(
        "exporters.kml",
        "KML map",
        "Open it in Google Earth or a GIS to check the flights. It is not a mission.",
        is_flown=False,
    ),
    "geojson": Format(
        "exporters.geojson",
        "GeoJSON map",
        "Open it in QGIS or another GIS. It is not a mission.",
        is_flown=False,
    ),
    "dji-pilot": Format(
        "exporters.dji_pilot",
        "DJI Pilot 2 KMZ",
        "Copy the KMZ files to the controller or its card. In Pilot 2, open Flight Route and "
        "choose Import Route (KMZ/KML).",
    ),
    "dji-fly": Format(
        "exporters.dji_fly",
        "DJI Fly KMZ",
        "Save a dummy waypoint mission in DJI Fly for each flight. Over USB, replace its file "
        "Android/data/dji.go.v5/files/waypoint/ID/ID.kmz with the flight's KMZ, renamed to "
        "match. Do not save it again in the app. The pilot starts the photo timer.",
    ),
    "qgc": Format(
        "exporters.qgc",
        "QGroundControl plan",
        "In QGroundControl's Plan view, open a flight's .plan file and upload it. The geofence "
        "goes with it.",
    ),
    "waypoints": Format(
        "exporters.mission_planner",
        "Mission Planner waypoints",
        "On Mission Planner's Plan screen, choose Load File, pick a flight's .waypoints file, "
        "then Write.",
    ),
    "briefing": Format(
        "exporters.briefing",
        "Crew briefing",
        "Open briefing.html in any browser and print it. It needs no network. map.svg is the "
        "map alone.",
        is_flown=False,
    ),
}
