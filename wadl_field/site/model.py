"""A resolved site: every file read, every derived value worked out, positions as (lat, lon)."""

import hashlib
from typing import Annotated, Literal

from pydantic import Field, model_validator

from wadl_field.site.settings import (
    Finite,
    FrozenModel,
    NotNegative,
    Position,
    Positive,
    Settings,
)
from wadl_field.site.values import STRAIGHT_DOWN_DEG, GimbalPitch, Overlap, Views

Ring = tuple[Position, ...]
Line = tuple[Position, ...]
LEAST_LINE_RADIUS_M = 1.0
# Those of [survey] that an area may set.
OWN_KEYS = (
    *("spacing_m", "altitude_m", "angle_deg", "photo_spacing_m", "side_overlap", "front_overlap"),
    *("min_views", "crosshatch", "gimbal_deg"),
)


class Outline(FrozenModel):
    """One valid polygon. Rings do not repeat their first vertex."""

    points: Ring = Field(min_length=3)
    holes: tuple[Ring, ...] = ()


class Shape(FrozenModel):
    """A named piece of ground, made of one or more polygons."""

    name: str
    outlines: tuple[Outline, ...] = Field(min_length=1)


class Area(Shape):
    """A survey area: ground to photograph, with its own settings or else the site's."""

    spacing_m: Positive
    altitude_m: Positive
    margin_m: Finite = 0
    angle_deg: Finite | Literal["auto"] = "auto"
    homes: tuple[str, ...] = ()  # none named: any
    own: tuple[str, ...] = ()  # the keys that it sets itself, and so keeps when the site's change
    photo_spacing_m: Positive | None = None  # None: as spacing_m
    side_overlap: Overlap | None = None  # both are None unless the two spacings follow from them
    front_overlap: Overlap | None = None
    min_views: Views | None = None  # None: coverage is judged by distance alone
    crosshatch: bool = False
    gimbal_deg: GimbalPitch = STRAIGHT_DOWN_DEG
    # A corridor has these two as well as its outlines, so that its lanes can follow its lines.
    width_m: Positive | None = None
    lines: tuple[Annotated[Line, Field(min_length=2)], ...] = ()

    @property
    def lane_pitch_m(self) -> float:
        """The distance between neighbouring lanes, which is the side of the grid's cells."""
        return self.spacing_m

    @property
    def trigger_distance_m(self) -> float:
        """The distance flown from one photo to the next, along a lane."""
        return self.photo_spacing_m or self.spacing_m

    @property
    def coverage_radius_m(self) -> float:
        """How far a spot may lie from the nearest survey leg or photo, and count as covered."""
        return self.spacing_m

    @property
    def is_tilted(self) -> bool:
        """Whether the camera looks ahead, and not straight down."""
        return self.gimbal_deg != STRAIGHT_DOWN_DEG

    @property
    def flown_as(self) -> tuple[object, ...]:
        """A value that is equal for areas that are flown alike, and so are one where they touch."""
        photos = (self.trigger_distance_m, self.min_views, self.crosshatch, self.gimbal_deg)
        lanes = (self.lane_pitch_m, self.angle_deg, self.width_m, self.lines)
        return self.altitude_m, *photos, *lanes, frozenset(self.homes)

    @property
    def lane_key(self) -> str:
        """The key that sets the lane pitch, or that would: "side_overlap" or "spacing_m"."""
        return "spacing_m" if self.side_overlap is None else "side_overlap"

    @property
    def wider_lanes_advice(self) -> str:
        """The start of a sentence that says which setting moves the lanes apart, and which way."""
        return f"{'Raise' if self.side_overlap is None else 'Lower'} {self.key_text(self.lane_key)}"

    @property
    def closer_lanes_advice(self) -> str:
        """The start of a sentence that says which setting draws the lanes together."""
        return f"{'Lower' if self.side_overlap is None else 'Raise'} {self.key_text(self.lane_key)}"

    def key_text(self, key: str) -> str:
        """A key of [survey] as a message names it: the area's own, or else the site's."""
        return f'the {key} of area "{self.name}"' if key in self.own else f"survey.{key}"

    @property
    def inherited(self) -> set[str]:
        """The keys whose values this area takes from the site."""
        return {*OWN_KEYS, "margin_m"} - set(self.own)

    def allows_home(self, name: str) -> bool:
        """Whether flights from this home may serve the area."""
        return not self.homes or name in self.homes


class NoFly(Shape):
    """A no-fly zone: polygons, lines and pins that every leg keeps `clearance_m` from."""

    outlines: tuple[Outline, ...] = ()
    clearance_m: NotNegative = 5
    lines: tuple[Annotated[Line, Field(min_length=1)], ...] = ()  # one of a single position: a pin

    @property
    def line_radius_m(self) -> float:
        """The clearance from pins and lines, which is never zero, since it is all their size."""
        return max(self.clearance_m, LEAST_LINE_RADIUS_M)

    @model_validator(mode="after")
    def _has_a_place(self) -> "NoFly":
        if not (self.outlines or self.lines):
            raise ValueError("A no-fly zone needs an outline, a line or a pin")
        return self


class SlowZone(Shape):
    """Ground over which survey legs are flown no faster than `speed_mps`."""

    speed_mps: Positive


class Gate(FrozenModel):
    """A point that flights pass over on their way to and from the survey."""

    name: str
    at: Position


class Home(FrozenModel):
    """A place where flights launch and land, with any further launch pads for more aircraft."""

    name: str
    at: Position
    pads: tuple[Position, ...] = ()
    elevation_m: Finite | None = None

    def pad_of(self, aircraft: int) -> int:
        """The launch spot of an aircraft, counted from 1: 0 is the home, then come its pads."""
        return (aircraft - 1) % (1 + len(self.pads))

    def spot(self, pad: int) -> Position:
        """The position of a launch spot, numbered as by `pad_of`."""
        return (self.at, *self.pads)[pad]


class Site(Settings):
    """A survey site with all that planning needs. The paths in `survey.terrain` are absolute."""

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
        """The transit height above ground of an aircraft, counted from 1."""
        lowest_m = max(self.survey.transit_altitude_m, *(a.altitude_m for a in self.areas))
        return lowest_m + (aircraft - 1) * self.fleet.band_step_m

    def is_pinned(self, area: Area) -> bool:
        """Whether an area's grid is fixed by an origin and an angle, so that all of it is flown."""
        return bool(self.survey.origin) and area.angle_deg != "auto" and not area.lines

    def digest(self) -> str:
        """A SHA-256 hash that is equal for two sites that plan alike, wherever their files lie."""
        text = self.model_dump_json(
            exclude={"warnings": True, "survey": {"terrain"}, "areas": {"__all__": {"own"}}},
            exclude_defaults=True,  # so that a setting added later leaves a plan's printed id alone
        )
        return hashlib.sha256(text.encode("utf-8")).hexdigest()
