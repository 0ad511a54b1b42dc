"""The tables of settings in a site file."""

from typing import Annotated, Literal

from pydantic import BaseModel, ConfigDict, Field

Position = tuple[Annotated[float, Field(ge=-90, le=90)], Annotated[float, Field(ge=-180, le=180)]]
Finite = Annotated[float, Field(allow_inf_nan=False)]
Positive = Annotated[float, Field(gt=0, allow_inf_nan=False)]
NotNegative = Annotated[float, Field(ge=0, allow_inf_nan=False)]
Rate = Annotated[float, Field(gt=0)]
Failsafe = Literal["return", "continue", "hover", "land"]


class Table(BaseModel):
    """Immutable, with unknown keys refused. JSON has no infinity, so that is saved as text."""

    model_config = ConfigDict(frozen=True, extra="forbid", ser_json_inf_nan="strings")


class Aircraft(Table):
    preset: str | None = None
    flight_min: Positive = 13
    survey_mps: Positive = 5
    transit_mps: Positive = 12
    climb_mps: Rate = 5
    descent_mps: Rate = 4
    turn_s: NotNegative = 3
    max_waypoints: int = Field(default=99, ge=2)
    max_range_m: Rate | None = None


class Camera(Table):
    sensor_mm: tuple[Positive, Positive]
    focal_mm: Positive
    pixels: tuple[Annotated[int, Field(gt=0)], Annotated[int, Field(gt=0)]]
    min_interval_s: NotNegative | None = None

    def gsd_cm(self, altitude_m: float) -> float:
        return 100 * altitude_m * self.sensor_mm[0] / (self.focal_mm * self.pixels[0])

    def footprint_m(self, altitude_m: float) -> float:
        """The shorter side of one photo on the ground."""
        return self.gsd_cm(altitude_m) / 100 * min(self.pixels)


class Survey(Table):
    spacing_m: Positive | None = None
    overlap: float = Field(default=0.6, ge=0, lt=1)
    altitude_m: Positive = 35
    gsd_cm: Positive | None = None
    transit_altitude_m: Positive = 70
    max_altitude_m: Positive = 120
    angle_deg: Finite | Literal["auto"] = "auto"
    origin: Position | None = None
    margin_m: Finite | Literal["footprint"] = 0
    fill_gaps: bool = True
    closed_loops: bool = True
    terrain: str | None = None
    terrain_tolerance_m: Positive = 5
    terrain_fill_m: NotNegative = 0


class Solver(Table):
    tile_min: int = Field(default=20, ge=1)
    tile_size: int = Field(default=36, ge=1)
    tile_max: int = Field(default=50, ge=1, le=200)
    link: Literal["bfs", "milp"] = "bfs"
    effort: Literal["off", "quick", "normal", "thorough"] = "normal"
    seed: int = Field(default=0, ge=0)


class Fleet(Table):
    drones: int = Field(default=1, ge=1, le=20)
    swap_min: NotNegative = 3
    band_step_m: NotNegative = 10
    separation_m: NotNegative = 15
    separation_height_m: NotNegative = 8
    late_s: NotNegative = 30


class Mission(Table):
    finish: Literal["hover", "land"] = "hover"
    descend_to_m: Positive = 30
    on_signal_loss: Failsafe = "return"
    on_gps_loss: Literal["hover", "land"] | None = None
    on_low_battery: Failsafe | None = None
    on_datalink_loss: Failsafe | None = None
    trajectory: Literal["straight", "stair"] = "straight"
