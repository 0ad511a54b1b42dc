"""The tables of settings in a site file."""

from collections.abc import Sequence
from typing import Annotated, Literal

from pydantic import BaseModel, ConfigDict, Field

from wadl_field.site.values import (
    NUMBER,
    Bearing,
    CoordinateSystem,
    Count,
    Distance,
    Duration,
    Length,
    Margin,
    Offset,
    Paths,
    Speed,
    TypedPosition,
    Unlimited,
)

Position = tuple[Annotated[float, Field(ge=-90, le=90)], Annotated[float, Field(ge=-180, le=180)]]
Finite = Annotated[float, Field(allow_inf_nan=False)]
Positive = Annotated[float, Field(gt=0, allow_inf_nan=False)]
NotNegative = Annotated[float, Field(ge=0, allow_inf_nan=False)]
DjiModel = Literal["m300", "m350", "m30", "m30t", "m3e", "m3t", "m3m", "m3d", "m3td", "m4t"]
TilePoints = Annotated[int, Field(ge=1, le=200), NUMBER]
Failsafe = Literal["return", "continue", "hover", "land"]


class Table(BaseModel):
    """Immutable, with unknown keys refused. JSON has no infinity, so that is saved as text."""

    model_config = ConfigDict(
        frozen=True, extra="forbid", ser_json_inf_nan="strings", validate_default=True
    )


class Aircraft(Table):
    preset: str | None = None
    flight_min: Annotated[float, Field(gt=0, le=100_000), NUMBER] = 13
    survey_mps: Speed = 5
    transit_mps: Speed = 12
    climb_mps: Unlimited = 5
    descent_mps: Unlimited = 4
    turn_s: Duration = 3
    max_waypoints: Annotated[int, Field(ge=2, le=1_000_000), NUMBER] = 99
    max_range_m: Unlimited | None = None
    dji_model: DjiModel | None = None


class Camera(Table):
    sensor_mm: tuple[Length, Length]
    focal_mm: Length
    pixels: tuple[Count, Count]
    min_interval_s: Duration | None = None

    def gsd_cm(self, altitude_m: float) -> float:
        return 100 * altitude_m * max(self.sensor_mm) / (self.focal_mm * max(self.pixels))

    def footprint_m(self, altitude_m: float) -> float:
        """The shorter side of one photo on the ground."""
        return self.gsd_cm(altitude_m) / 100 * min(self.pixels)


class Survey(Table):
    spacing_m: Length | None = None
    overlap: Annotated[float, Field(ge=0, lt=1), NUMBER] = 0.6
    altitude_m: Length = 35
    gsd_cm: Length | None = None
    transit_altitude_m: Length = 70
    max_altitude_m: Length = 120
    angle_deg: Bearing = "auto"
    origin: TypedPosition | None = None
    margin_m: Margin = 0
    fill_gaps: bool = True
    closed_loops: bool = True
    terrain: Paths | None = None
    terrain_crs: CoordinateSystem | None = None
    terrain_unit: Literal["m", "dm", "cm", "mm", "ft"] | None = None
    terrain_tolerance_m: Length = 5
    terrain_fill_m: Distance = 0
    sea_level_m: Offset | None = None

    @property
    def terrain_files(self) -> tuple[str, ...]:
        return (self.terrain,) if isinstance(self.terrain, str) else self.terrain or ()

    def with_terrain_files(self, files: Sequence[str]) -> "Survey":
        return self.model_copy(update={"terrain": files[0] if len(files) == 1 else tuple(files)})


class Solver(Table):
    tile_min: TilePoints = 16
    tile_size: TilePoints = 30
    tile_max: TilePoints = 50
    link: Literal["bfs", "milp"] = "bfs"
    effort: Literal["off", "quick", "normal", "thorough"] = "normal"
    seed: Annotated[int, Field(ge=0, lt=2**32), NUMBER] = 0


class Fleet(Table):
    drones: Annotated[int, Field(ge=1, le=20), NUMBER] = 1
    swap_min: Duration = 3
    band_step_m: Distance = 10
    separation_m: Distance = 15
    separation_height_m: Distance = 8
    late_s: Duration = 30


class Mission(Table):
    finish: Literal["hover", "land"] = "hover"
    descend_to_m: Length = 30
    on_signal_loss: Failsafe = "return"
    on_gps_loss: Literal["hover", "land"] | None = None
    on_low_battery: Failsafe | None = None
    on_datalink_loss: Failsafe | None = None
    trajectory: Literal["straight", "stair"] = "straight"
    autopilot: Literal["ardupilot", "px4"] | None = None


class Settings(Table):
    """The tables that `--set` can change."""

    aircraft: Aircraft = Aircraft()
    camera: Camera | None = None
    survey: Survey = Survey()
    solver: Solver = Solver()
    fleet: Fleet = Fleet()
    mission: Mission = Mission()
