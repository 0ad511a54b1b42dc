"""A resolved site: every file read, every derived value worked out, positions as (lat, lon)."""

import hashlib
from typing import Annotated, Literal

from pydantic import Field, model_validator

from wadl_field.site.settings import Finite, NotNegative, Position, Positive, Settings, Table

Ring = tuple[Position, ...]
Line = tuple[Position, ...]
LEAST_LINE_RADIUS_M = 1.0
OWN_KEYS = ("spacing_m", "altitude_m", "angle_deg")  # those of [survey] that an area may set


class Outline(Table):
    """One valid polygon. Rings do not repeat their first vertex."""

    points: Ring = Field(min_length=3)
    holes: tuple[Ring, ...] = ()


class Shape(Table):
    name: str
    outlines: tuple[Outline, ...] = Field(min_length=1)


class Area(Shape):
    """Ground to photograph, with the settings in force there, its own or the site's."""

    spacing_m: Positive
    altitude_m: Positive
    margin_m: Finite = 0
    angle_deg: Finite | Literal["auto"] = "auto"
    homes: tuple[str, ...] = ()  # none named: any
    own: tuple[str, ...] = ()  # the keys that it sets itself, and so keeps when the site's change

    @property
    def lane_pitch_m(self) -> float:
        """The distance between neighbouring lanes, which is the side of the grid's cells."""
        return self.spacing_m

    @property
    def trigger_distance_m(self) -> float:
        """The distance flown from one photo to the next, along a lane."""
        return self.spacing_m

    @property
    def coverage_radius_m(self) -> float:
        """How far a spot may lie from the nearest survey leg or photo, and count as covered."""
        return self.spacing_m

    @property
    def inherited(self) -> set[str]:
        """The keys whose values are the site's."""
        return {*OWN_KEYS, "margin_m"} - set(self.own)

    def allows_home(self, name: str) -> bool:
        return not self.homes or name in self.homes


class NoFly(Shape):
    """Ground, lines and pins that every leg keeps `clearance_m` from."""

    outlines: tuple[Outline, ...] = ()
    clearance_m: NotNegative = 5
    lines: tuple[Annotated[Line, Field(min_length=1)], ...] = ()  # one of a single position: a pin

    @property
    def line_radius_m(self) -> float:
        """A pin or a line has no size but its clearance, so that is never quite nothing."""
        return max(self.clearance_m, LEAST_LINE_RADIUS_M)

    @model_validator(mode="after")
    def _has_a_place(self) -> "NoFly":
        if not (self.outlines or self.lines):
            raise ValueError("A no-fly zone needs an outline, a line or a pin")
        return self


class SlowZone(Shape):
    speed_mps: Positive


class Gate(Table):
    name: str
    at: Position


class Home(Table):
    name: str
    at: Position
    pads: tuple[Position, ...] = ()
    elevation_m: Finite | None = None

    def pad_of(self, aircraft: int) -> int:
        """The launch spot of an aircraft, counted from 1: 0 is the home, then come its pads."""
        return (aircraft - 1) % (1 + len(self.pads))

    def spot(self, pad: int) -> Position:
        return (self.at, *self.pads)[pad]


class Site(Settings):
    """Everything that planning needs. The paths in `survey.terrain` are absolute."""

    name: str
    areas: tuple[Area, ...] = Field(min_length=1)
    homes: tuple[Home, ...] = Field(min_length=1)
    no_fly: tuple[NoFly, ...] = ()
    slow_zones: tuple[SlowZone, ...] = ()
    gates: tuple[Gate, ...] = ()
    boundary: Shape | None = None
    terrain_digest: str | None = None  # of each elevation file's content, joined by commas
    warnings: tuple[str, ...] = ()  # assumptions made while reading

    def transit_altitude_m(self, aircraft: int) -> float:
        """The band of an aircraft, counted from 1, in metres above ground."""
        lowest_m = max(self.survey.transit_altitude_m, *(a.altitude_m for a in self.areas))
        return lowest_m + (aircraft - 1) * self.fleet.band_step_m

    def digest(self) -> str:
        """Equal for two sites that plan alike, wherever their files lie."""
        text = self.model_dump_json(
            exclude={"warnings": True, "survey": {"terrain"}, "areas": {"__all__": {"own"}}},
            exclude_defaults=True,  # so that a setting added later leaves a plan's printed id alone
        )
        return hashlib.sha256(text.encode("utf-8")).hexdigest()
