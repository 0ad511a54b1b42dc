"""The settings that the app offers, and the way between typed text and a site file's values."""

import math
from dataclasses import dataclass
from typing import Any, Literal, get_args, get_origin

from pydantic.fields import FieldInfo

from wadl_field.errors import InputError
from wadl_field.importers.positions import parse_number
from wadl_field.site.presets import PRESETS
from wadl_field.site.settings import Aircraft, Fleet, Mission, Solver, Survey, Table

TABLES: dict[str, type[Table]] = {
    "aircraft": Aircraft,
    "survey": Survey,
    "solver": Solver,
    "fleet": Fleet,
    "mission": Mission,
}
NONE = "none"


@dataclass(frozen=True)
class Setting:
    name: str  # TABLE.KEY
    label: str
    help: str

    @property
    def _field(self) -> FieldInfo:
        table, _, key = self.name.partition(".")
        return TABLES[table].model_fields[key]

    @property
    def default(self) -> Any:
        return self._field.default

    @property
    def choices(self) -> list[str]:
        if self.name == "aircraft.preset":
            return [NONE, *PRESETS]
        if self._field.annotation is bool:
            return ["yes", "no"]
        kind = self._field.annotation
        if self.default is None and get_origin(get_args(kind)[0]) is Literal:
            return [NONE, *get_args(get_args(kind)[0])]
        return list(get_args(kind)) if get_origin(kind) is Literal else []

    def value(self, text: str) -> Any:
        """None for no value. Text that is no number is kept, for the loader to explain."""
        if self.choices:
            return {"yes": True, "no": False, NONE: None}.get(text, text)
        text = text.strip().lower()
        try:
            return math.inf if text == "inf" else typed_number(text)
        except InputError:
            return text or None


def typed_number(text: str) -> float | int:
    """Whole numbers stay whole, so that the site file reads as it was typed."""
    number = parse_number(text)
    return int(number) if number.is_integer() and abs(number) < 1e15 else number


def shown(value: Any) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    return "" if value is None else f"{value:.12g}" if isinstance(value, float) else str(value)


GROUPS = {
    "Grid": [
        Setting(
            "survey.spacing_m",
            "Spacing, m",
            "Between photos and between lanes. Empty: from the camera and the overlap.",
        ),
        Setting(
            "survey.angle_deg",
            "Angle, degrees",
            "The bearing of the grid, clockwise from true north, or auto.",
        ),
        Setting(
            "survey.margin_m",
            "Margin, m",
            "Grows every area, or shrinks it if negative. footprint: half a photo.",
        ),
        Setting(
            "survey.fill_gaps",
            "Fill gaps",
            "Extra photos where the grid misses a sliver or an islet.",
        ),
    ],
    "Tiles, in photo points": [
        Setting("solver.tile_min", "Minimum", "A smaller tile is merged into a neighbour."),
        Setting(
            "solver.tile_size", "Nominal", "Larger tiles make fewer turns and take longer to solve."
        ),
        Setting("solver.tile_max", "Maximum", "Merging never makes a tile larger than this."),
    ],
    "Planner": [
        Setting(
            "solver.link",
            "Linker",
            "bfs is fast. milp looks for the fewest flights that link the tiles.",
        ),
        Setting(
            "solver.effort", "Effort", "How long to refine the linked flights. off: not at all."
        ),
        Setting(
            "survey.closed_loops",
            "Closed loops",
            "no lets a flight leave the survey away from where it came in.",
        ),
    ],
    "Aircraft": [
        Setting(
            "aircraft.preset",
            "Preset",
            "Fills in the camera and the controller's limits, never the battery.",
        ),
        Setting(
            "aircraft.flight_min",
            "Battery, min",
            "Usable minutes on one battery, less reserve, wind and cold.",
        ),
        Setting("aircraft.survey_mps", "Survey, m/s", "Speed while taking photos."),
        Setting("aircraft.transit_mps", "Transit, m/s", "Speed on the way out and back."),
        Setting("aircraft.climb_mps", "Climb, m/s", "inf leaves the time to climb out."),
        Setting("aircraft.descent_mps", "Descent, m/s", "inf leaves the time to descend out."),
        Setting("aircraft.turn_s", "Turn, s", "Time lost by stopping at a waypoint."),
        Setting(
            "aircraft.max_waypoints", "Most waypoints", "What the controller takes in one mission."
        ),
        Setting(
            "aircraft.max_range_m",
            "Range, m",
            "Farthest from a flight's own home. Empty: no limit.",
        ),
    ],
    "Heights above ground": [
        Setting("survey.altitude_m", "Survey, m", "The height from which photos are taken."),
        Setting(
            "survey.transit_altitude_m",
            "Transit, m",
            "The first aircraft's height on the way out and back.",
        ),
        Setting("survey.max_altitude_m", "Ceiling, m", "No leg of any aircraft goes higher."),
    ],
    "Terrain": [
        Setting(
            "survey.sea_level_m",
            "Sea level, m",
            "The water's height in the terrain file. Lower ground, and a gap on the coast, is sea.",
        ),
        Setting(
            "survey.terrain_fill_m",
            "Fill holes, m",
            "Holes and seams in the terrain file up to this wide get the highest ground by them.",
        ),
        Setting(
            "survey.terrain_unit",
            "Unit of height",
            "Of the terrain file. none: the file's own, or else metres.",
        ),
        Setting(
            "survey.terrain_crs",
            "EPSG code",
            "The coordinate system of a terrain file that names none, such as 32632.",
        ),
    ],
    "Camera": [
        Setting(
            "survey.overlap",
            "Overlap, 0 to 1",
            "Of one photo with the next. Counts when the spacing is empty.",
        ),
        Setting(
            "survey.gsd_cm",
            "Pixel size, cm",
            "On the ground. Stands in for the survey height, which must then be empty.",
        ),
    ],
    "Fleet": [
        Setting("fleet.drones", "Aircraft", "How many fly at once."),
        Setting(
            "fleet.swap_min", "Swap, min", "Time on the ground between one aircraft's flights."
        ),
        Setting(
            "fleet.band_step_m", "Band step, m", "Each further aircraft transits this much higher."
        ),
        Setting(
            "fleet.separation_m",
            "Separation, m",
            "Kept between aircraft at one height. 0 switches it off.",
        ),
    ],
    "Mission": [
        Setting("mission.finish", "At the end", "Hover above home for the pilot to land, or land."),
        Setting("mission.descend_to_m", "Descend to, m", "The last waypoint's height above home."),
        Setting(
            "mission.on_signal_loss",
            "Signal lost",
            "What the aircraft does without its controller.",
        ),
        Setting(
            "mission.autopilot",
            "Autopilot",
            "The one that QGroundControl plans are written for. none: either.",
        ),
    ],
}
SETTINGS = {setting.name: setting for group in GROUPS.values() for setting in group}

# What a shape or a spot may set for itself: key, label, and what an empty field means.
OWN_SETTINGS = {
    "area": [
        ("spacing_m", "Spacing, m", "the site's"),
        ("altitude_m", "Survey height, m", "the site's"),
        ("angle_deg", "Angle, degrees", "the site's"),
    ],
    "no_fly": [("clearance_m", "Clearance, m", "5")],
    "slow_zone": [("speed_mps", "Top speed, m/s", "")],
    "home": [("elevation_m", "Elevation, m", "unknown, or from the terrain")],
}
