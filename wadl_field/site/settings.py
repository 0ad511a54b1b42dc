"""The tables of settings in a site file, with each setting's type, default, label and help.

To add a setting, declare it here with `setting(default, label, help)` and describe it in
docs/site-file.md. The app's form, a new site file and `--set` all follow from its field. Never
reorder fields: a site's digest, and so a plan's id, depends on their order.
"""

import cmath
import math
from collections.abc import Sequence
from typing import Annotated, Literal

from pydantic import BaseModel, ConfigDict, Field

from exporters.mission import Failsafe
from wadl_field.site.presentation import advanced, setting, setting_fields, table_fields
from wadl_field.site.presets import PRESETS
from wadl_field.site.values import (
    NUMBER,
    STRAIGHT_DOWN_DEG,
    Bearing,
    CompassBearing,
    CoordinateSystem,
    Count,
    Distance,
    Duration,
    GimbalPitch,
    Length,
    Margin,
    Names,
    Offset,
    Overlap,
    Paths,
    PhotoSpacing,
    Shutter,
    Speed,
    TypedPosition,
    Unlimited,
    Views,
    WindSpeed,
    compass_point,
)

Position = tuple[Annotated[float, Field(ge=-90, le=90)], Annotated[float, Field(ge=-180, le=180)]]
Finite = Annotated[float, Field(allow_inf_nan=False)]
Positive = Annotated[float, Field(gt=0, allow_inf_nan=False)]
NotNegative = Annotated[float, Field(ge=0, allow_inf_nan=False)]
DjiModel = Literal["m300", "m350", "m30", "m30t", "m3e", "m3t", "m3m", "m3d", "m3td", "m4t"]
MOST_TILE_POINTS = 200
TilePoints = Annotated[int, Field(ge=1, le=MOST_TILE_POINTS), NUMBER]
NO_FAILSAFE = "none: the missions do not say."

# The headings of the app's form, in their order. Any other heading follows them.
FORM_GROUPS = (
    AIRCRAFT := "Aircraft and battery",
    PHOTOS := "Photos",
    WIND := "Wind",
    CREWS := "Crews and batteries",
    SEPARATION := "Separation",
    TERRAIN := "Terrain",
    LIMITS := "Heights and limits",
    MISSION := "Mission and failsafes",
    TIMING := "Corners and timing",
    SITE := "Site and map",
    GRID := "Grid",
    TILES := "Tiles, in photo points",
    SOLVER := "Solver",
)
# The heading of a setting that names none. For any other table, that is the table's own name.
TABLE_GROUPS = {
    "aircraft": AIRCRAFT,
    "survey": PHOTOS,
    "fleet": CREWS,
    "mission": MISSION,
    "map": SITE,
}


class FrozenModel(BaseModel):
    """The base of the site's and the plan's models: immutable, and with unknown keys refused.

    JSON has no infinity, so that is saved as text.
    """

    model_config = ConfigDict(
        frozen=True, extra="forbid", ser_json_inf_nan="strings", validate_default=True
    )


class Aircraft(FrozenModel):
    """The [aircraft] table: the battery, speeds and limits that every aircraft shares."""

    preset: str | None = setting(
        None,
        "Aircraft preset",
        "Fills in the camera and the controller's limits, never the battery.",
        example="phantom-4-pro",
    )
    flight_min: Annotated[float, Field(gt=0, le=100_000), NUMBER] = setting(
        13, "Battery, min", "Usable minutes, less reserve, cold, and any wind not given."
    )
    survey_mps: Speed = setting(5, "Survey speed, m/s", "Speed while taking photos.")
    transit_mps: Speed = setting(12, "Transit speed, m/s", "Speed on the way out and back.")
    climb_mps: Unlimited = setting(5, "Climb, m/s", "Speed straight up.", TIMING, starts_as=3)
    descent_mps: Unlimited = setting(4, "Descent, m/s", "Speed straight down.", TIMING, starts_as=3)
    turn_s: Duration = advanced(
        3, "Turn, s", "A flat time at each waypoint. It replaces the acceleration.", TIMING, order=2
    )
    max_waypoints: Annotated[int, Field(ge=2, le=1_000_000), NUMBER] = advanced(
        99, "Most waypoints", "What the controller takes in one mission.", LIMITS, order=1
    )
    max_range_m: Unlimited | None = setting(
        None,
        "Range, m",
        "Farthest from a flight's own home. Empty: no limit.",
        LIMITS,
        order=1,
        example=1500,
    )
    dji_model: DjiModel | None = advanced(
        None,
        "DJI model",
        "The aircraft that DJI Pilot files name. none: the preset's, or else m3e.",
        MISSION,
        order=1,
    )
    accel_mps2: Annotated[float, Field(ge=0.01, le=1000), NUMBER] | None = setting(
        None,
        "Acceleration, m/s2",
        "How quickly it speeds up and brakes. With this, flights are timed as real ones flew.",
        TIMING,
        starts_as=2.3,
    )
    dwell_s: Duration = advanced(0.6, "Dwell, s", "The wait at each stop.", TIMING)
    yaw_s: Duration = advanced(0.85, "Yaw, s", "To turn by a right angle at a stop.", TIMING)
    takeoff_s: Duration = advanced(18, "Take-off, s", "Beyond the climb itself.", TIMING)
    landing_s: Duration = advanced(15, "Landing, s", "Beyond the descent itself.", TIMING)
    corners: Literal["stop", "curve"] = setting(
        "stop", "Corners", "Curves are quicker, and take every photo by distance.", TIMING, order=-1
    )
    corner_m: Annotated[float, Field(ge=0.2, le=1000), NUMBER] = advanced(
        15,
        "Widest curve, m",
        "A curve begins at most this far before its waypoint.",
        TIMING,
        order=-1,
    )
    economy_mps: Speed = advanced(
        12,
        "Economy, m/s",
        "Each m/s of airspeed above this drains the battery 8% faster.",
        WIND,
        order=2,
    )
    max_airspeed_mps: Speed = advanced(
        15,
        "Top airspeed, m/s",
        "The most it has. A leg that would need more is flown slower.",
        WIND,
        order=1,
    )
    max_wind_mps: WindSpeed | None = advanced(
        None, "Wind limit, m/s", "A stronger wind is refused. Empty: the preset's, if any.", WIND
    )
    line_of_sight: bool = advanced(
        False,
        "Line of sight",
        "Keeps every flight in its pilot's sight. It needs a terrain file.",
        LIMITS,
        order=1,
    )

    @property
    def is_measured(self) -> bool:
        """Whether flights are timed by the measured rule, and not by a flat time for each turn."""
        return self.accel_mps2 is not None

    @property
    def flies_curves(self) -> bool:
        return self.corners == "curve"

    @property
    def wind_limit_mps(self) -> float | None:
        """The strongest wind that the aircraft may fly in: the site's limit, or its preset's."""
        if self.max_wind_mps is None and (preset := PRESETS.get(self.preset or "")):
            return preset.max_wind_mps
        return self.max_wind_mps


class Camera(FrozenModel):
    """The [camera] table: the optics from which spacing and ground sample distance follow."""

    sensor_mm: tuple[Length, Length] = setting(..., "Sensor, mm", "Its width and height.")
    focal_mm: Length = setting(..., "Focal length, mm", "The true one, not the 35 mm equivalent.")
    pixels: tuple[Count, Count] = setting(..., "Pixels", "A photo's width and height.")
    min_interval_s: Duration | None = setting(
        None, "Least interval, s", "The shortest time between photos."
    )
    shutter_s: Shutter | None = setting(
        None, "Shutter, s", "The exposure, such as 1/1000, for a warning of blur."
    )

    def gsd_cm(self, altitude_m: float) -> float:
        """The ground sample distance from a height: the ground that one pixel covers."""
        return 100 * altitude_m * max(self.sensor_mm) / (self.focal_mm * max(self.pixels))

    def footprint_m(self, altitude_m: float) -> float:
        """The shorter side of one photo on the ground."""
        return self.gsd_cm(altitude_m) / 100 * min(self.pixels)

    def footprint_across_m(self, altitude_m: float) -> float:
        """The longer side of one photo on the ground, which lies across the lane."""
        return self.gsd_cm(altitude_m) / 100 * max(self.pixels)

    @property
    def view_m(self) -> tuple[float, float]:
        """The picture's width and height, one metre in front of the lens."""
        return self.footprint_across_m(1), self.footprint_m(1)


class Survey(FrozenModel):
    """The [survey] table: the grid of photo points, the heights flown and the terrain."""

    spacing_m: Length | None = setting(
        None,
        "Spacing, m",
        "Between photos and between lanes. Empty: from the camera and the overlap.",
        order=2,
    )
    overlap: Overlap = advanced(
        0.6,
        "Overlap both ways",
        "Of one photo with the next. Used if the side overlap and the spacing are empty.",
        order=3,
    )
    altitude_m: Length = setting(
        35, "Survey height, m", "The height above ground from which photos are taken."
    )
    gsd_cm: Length | None = advanced(
        None,
        "Pixel size, cm",
        "On the ground: the GSD. It needs a camera, and replaces the survey height.",
    )
    transit_altitude_m: Length = setting(
        70, "Transit height, m", "The first aircraft's height above ground, out and back.", LIMITS
    )
    max_altitude_m: Length = setting(
        120, "Ceiling, m", "No leg of any aircraft goes higher above ground.", LIMITS
    )
    angle_deg: Bearing = setting(
        "auto", "Angle, degrees", "The grid's bearing, clockwise from true north, or auto.", GRID
    )
    origin: TypedPosition | None = advanced(
        None,
        "Grid origin",
        "A latitude and longitude for the grid to pass through. Empty: the planner chooses.",
        GRID,
    )
    margin_m: Margin = setting(
        0, "Margin, m", "Grows each area, or shrinks it if negative. footprint: half a photo.", GRID
    )
    fill_gaps: bool = advanced(
        True, "Fill gaps", "Extra photos where the grid misses a sliver or an islet.", GRID
    )
    closed_loops: bool = advanced(
        True,
        "Closed loops",
        "no lets a flight leave the survey away from where it came in.",
        SOLVER,
        order=1,
    )
    terrain: Paths | None = setting(
        None,
        "Terrain file",
        "An elevation file. Without one, hills are unknown.",
        TERRAIN,
        example="dem.tif",
    )
    terrain_crs: CoordinateSystem | None = advanced(
        None,
        "Terrain EPSG code",
        "The coordinate system of a terrain file that names none, such as 32632.",
        TERRAIN,
        order=3,
    )
    terrain_unit: Literal["m", "dm", "cm", "mm", "ft"] | None = advanced(
        None,
        "Unit of height",
        "Of the terrain file. none: the file's own, or else metres.",
        TERRAIN,
        order=2,
    )
    terrain_tolerance_m: Length = advanced(
        5,
        "Tolerance, m",
        "How far a survey leg may stray from its height above ground.",
        TERRAIN,
        order=1,
    )
    terrain_fill_m: Distance = advanced(
        0,
        "Fill holes, m",
        "Holes and seams in the terrain file up to this wide get the highest ground by them.",
        TERRAIN,
        order=1,
    )
    sea_level_m: Offset | None = advanced(
        None,
        "Sea level, m",
        "The water's height in the terrain file. Lower ground, and a gap on the coast, is sea.",
        TERRAIN,
    )
    side_overlap: Overlap | None = advanced(
        None,
        "Side overlap",
        "Of the photos of one lane with the next, such as 0.7. It needs a camera.",
        order=1,
    )
    front_overlap: Overlap | None = advanced(
        None, "Front overlap", "Of one photo with the next along a lane. Empty: 0.8.", order=1
    )
    photo_spacing_m: PhotoSpacing | None = advanced(
        None, "Photo spacing, m", "Between photos along a lane. Empty: the spacing.", order=2
    )
    min_views: Views | None = advanced(
        None, "Least views", "Photos that must hold each spot. Empty: from the overlaps.", order=3
    )
    crosshatch: bool = advanced(
        False, "Crosshatch", "Flies all ground twice, with the lanes at right angles.", order=3
    )
    gimbal_deg: GimbalPitch = advanced(
        STRAIGHT_DOWN_DEG, "Gimbal, degrees", "-90 looks straight down, -45 well ahead.", order=3
    )

    @property
    def terrain_files(self) -> tuple[str, ...]:
        """The paths in `terrain`, whether it gives none, one or several."""
        return (self.terrain,) if isinstance(self.terrain, str) else self.terrain or ()

    def with_terrain_files(self, files: Sequence[str]) -> "Survey":
        return self.model_copy(update={"terrain": files[0] if len(files) == 1 else tuple(files)})


class Solver(FrozenModel):
    """The [solver] table: how the grid is cut into tiles, linked into flights and refined."""

    tile_min: TilePoints = advanced(
        16, "Minimum tile", "A smaller tile is merged into a neighbour.", TILES
    )
    tile_size: TilePoints = advanced(
        30, "Nominal tile", "Larger tiles make fewer turns and take longer to solve.", TILES
    )
    tile_max: TilePoints = advanced(
        50, "Maximum tile", "Merging never makes a tile larger than this.", TILES
    )
    link: Literal["bfs", "milp"] = advanced(
        "bfs", "Linker", "bfs is fast. milp seeks the fewest flights that link the tiles."
    )
    effort: Literal["off", "quick", "normal", "thorough"] = advanced(
        "normal", "Effort", "How long to refine the linked flights. off: not at all."
    )
    seed: Annotated[int, Field(ge=0, lt=2**32), NUMBER] = advanced(
        0,
        "Seed",
        "The same site and seed give the same flights. Another may give better ones.",
        order=1,
    )


class Fleet(FrozenModel):
    """The [fleet] table: the aircraft, their crews and batteries, and how they are kept apart."""

    drones: Annotated[int, Field(ge=1, le=20), NUMBER] = setting(
        1, "Aircraft at once", "How many fly at once."
    )
    swap_min: Duration = setting(
        3, "Swap, min", "Time on the ground between one aircraft's flights."
    )
    band_step_m: Distance = advanced(
        10, "Band step, m", "Each further aircraft transits this much higher.", SEPARATION
    )
    separation_m: Distance = advanced(
        15, "Separation, m", "Kept between aircraft at one height. 0 switches it off.", SEPARATION
    )
    separation_height_m: Distance = advanced(
        8,
        "Height apart, m",
        "Aircraft this far above one another count as separated too.",
        SEPARATION,
    )
    late_s: Duration = advanced(
        30, "Late launch, s", "How late a launch may be with separation still kept.", SEPARATION
    )
    walk_mps: Speed = advanced(
        1, "Walk, m/s", "How fast a crew takes its aircraft to another home, in a straight line."
    )
    stations: Names = advanced(
        (), "Stations", "The home that each aircraft stays at, in order, with commas between."
    )
    batteries: Annotated[int, Field(ge=1, le=10_000), NUMBER] | None = advanced(
        None, "Batteries", "For all aircraft, charged at the start. Empty: as many as it takes."
    )
    chargers: Annotated[int, Field(ge=0, le=10_000), NUMBER] = advanced(
        2, "Chargers", "How many batteries can charge at once."
    )
    charge_min: Duration = advanced(60, "Charge, min", "The time to charge one battery.")

    def station_of(self, aircraft: int) -> str | None:
        """The home that an aircraft, counted from 1, is tied to. None if it may move."""
        return self.stations[aircraft - 1] if aircraft <= len(self.stations) else None

    def may_launch(self, aircraft: int, home: str) -> bool:
        """Whether an aircraft, counted from 1, may fly from a home."""
        return self.station_of(aircraft) in (None, home)

    def is_staffed(self, home: str) -> bool:
        """Whether any aircraft may fly from a home."""
        return len(self.stations) < self.drones or home in self.stations


class MissionSettings(FrozenModel):
    """The [mission] table: how a flight ends, its failsafes, and choices for export formats."""

    finish: Literal["hover", "land"] = setting(
        "hover", "At the end", "hover waits above home, for the pilot to land."
    )
    descend_to_m: Length = advanced(30, "Descend to, m", "The last waypoint's height above home.")
    on_signal_loss: Failsafe = setting(
        "return", "Signal lost", "What to do without the controller."
    )
    on_gps_loss: Literal["hover", "land"] | None = advanced(
        None, "GPS lost", f"What to do without a position. {NO_FAILSAFE}"
    )
    on_low_battery: Failsafe | None = advanced(
        None, "Battery low", f"What to do when the battery runs low. {NO_FAILSAFE}"
    )
    on_datalink_loss: Failsafe | None = advanced(
        None, "Data link lost", f"What to do without the ground station. {NO_FAILSAFE}"
    )
    trajectory: Literal["straight", "stair"] = advanced(
        "straight", "Trajectory", "For UgCS: how to fly between waypoints at different heights."
    )
    autopilot: Literal["ardupilot", "px4"] | None = advanced(
        None, "Autopilot", "The one that QGroundControl plans are written for. none: either."
    )


class Wind(FrozenModel):
    """The [wind] table: one steady wind over the whole site, at the height of the flights."""

    speed_mps: WindSpeed = setting(
        ..., "Wind speed, m/s", "At the height of the flights.", example=6
    )
    from_deg: CompassBearing = setting(
        0, "Blows from", "Where it blows from, clockwise from true north.", example=180
    )

    @property
    def compass_point(self) -> str:
        """The nearest point of the compass to where it blows from."""
        return compass_point(self.from_deg)

    @property
    def downwind(self) -> complex:
        """The way that the air goes, east and north, at a length of 1."""
        return cmath.rect(1, math.radians(270 - self.from_deg))


class Settings(FrozenModel):
    """All the tables of settings in a site, which are what `--set` can change."""

    aircraft: Aircraft = Aircraft()
    camera: Camera | None = None
    survey: Survey = Survey()
    solver: Solver = Solver()
    fleet: Fleet = Fleet()
    mission: MissionSettings = MissionSettings()
    wind: Wind | None = None


# Without the optional [camera] and [wind], for each of which the app has a dialog.
SETTING_FIELDS = setting_fields(Settings())
WIND_FIELDS = table_fields("wind", Wind)
