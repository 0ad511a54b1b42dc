"""The data that every export format is written from: a day, its missions and their waypoints.

Positions are (lat, lon) in WGS 84 degrees.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import groupby, pairwise
from typing import Literal, Protocol, TypeVar

import numpy as np
from pyproj import Geod

from exporters.ground import GroundSource
from exporters.on_foot import DayOnFoot
from exporters.trigger import leg_trigger_m, plain_trigger_m

LatLon = tuple[float, float]
LatLonRing = tuple[LatLon, ...]  # the first vertex is not repeated
Failsafe = Literal["return", "continue", "hover", "land"]
ZoneKind = Literal["area", "no_fly", "slow_zone", "boundary"]
ActionT = TypeVar("ActionT")

# Formats demand a creation time. A fixed one keeps the files of an unchanged flight identical.
CREATED_S = 1_735_689_600  # 2025-01-01 UTC
VERTICAL_M = 0.5  # a leg shorter than this on the map goes straight up or down
LEAST_CORNER_M = 0.2  # the narrowest curve that DJI's aircraft take, which is all but a stop
STRAIGHT_DOWN_DEG = -90  # a gimbal pitch; 0 is level
_EARTH = Geod(ellps="WGS84")


@dataclass(frozen=True)
class MissionWaypoint:
    """One waypoint of a mission. Speed and trigger distance are those of the leg leaving it."""

    at: LatLon
    height_m: float  # above the launch spot
    ground_m: float  # the ground below, above the launch spot
    speed_mps: float
    photo: bool
    trigger_distance_m: float | None
    corner_m: float = 0  # how far before it a curve begins; 0 for a stop
    gimbal_deg: float = STRAIGHT_DOWN_DEG  # of the visit being flown, or else of the next

    @property
    def above_ground_m(self) -> float:
        return self.height_m - self.ground_m


@dataclass(frozen=True)
class TrackSpot:
    """A place on a flight's track, which runs straight from each to the next."""

    at: LatLon
    height_m: float  # above the launch spot
    ground_m: float
    leg: int  # the one that is flown from here on, counted from 0


@dataclass(frozen=True)
class MissionLeg:
    """The straight line flown from one waypoint to the next."""

    start: MissionWaypoint
    end: MissionWaypoint
    horizontal_m: float
    bearing_deg: float

    @property
    def surveys(self) -> bool:
        """Whether the camera takes photos along this leg."""
        return self.start.trigger_distance_m is not None

    @property
    def rise_m(self) -> float:
        return self.end.height_m - self.start.height_m

    @property
    def length_m(self) -> float:
        return math.hypot(self.horizontal_m, self.rise_m)


@dataclass(frozen=True)
class Fence:
    """One polygon of a flight's geofence: an inclusion fence, or an exclusion fence."""

    ring: LatLonRing
    keep_inside: bool


@dataclass(frozen=True)
class Mission:
    """One flight to export. It climbs straight to its first waypoint and lands from its last."""

    name: str  # ASCII letters, digits and hyphens: safe as a file name and as a route name
    number: int
    aircraft: int
    home: str
    pad: int  # 0 is the home itself
    launch: LatLon
    elevation_m: float | None
    start_s: float
    seconds: float
    photos: int
    return_height_m: float
    recall_s: float
    waypoints: tuple[MissionWaypoint, ...]
    fences: tuple[Fence, ...] = ()
    never_with: tuple[int, ...] = ()  # flights that must not be in the air with this one
    timed_with: tuple[int, ...] = ()  # flights kept from it by their launch times alone
    changed: bool = False  # by a recall, so that its file must be loaded again
    changed_earlier: bool = False  # by an earlier recall, whose files may not have been loaded
    warnings: tuple[str, ...] = ()  # in short and worst first, for its card
    curved_track: tuple[TrackSpot, ...] = ()  # along legs and round curves; empty if it stops
    drain_s: float = 0  # the battery that the day's wind takes, beyond the flight's time
    bears_mps: float = 0  # the strongest wind from any direction, with the mission as it is
    bears_slowed_mps: float = 0  # likewise on the same route, once a replan has slowed its legs
    holds_views: bool = False  # the site has a min_views, so no trigger may be wider than planned
    camera_interval_s: float = 0  # the least time that the camera needs between photos, if known
    is_flying: bool = False  # in the air when the plan was made, so neither to load nor to launch
    battery_no: str = ""  # its number and where it comes from, if batteries are counted
    moves: tuple[str, ...] = ()  # sentences on its crew's walk to another home
    high_ground_m: float = 0  # above the launch spot, if the return height must clear a hill

    @property
    def is_curved(self) -> bool:
        """Whether it curves its corners, and so must take every photo without a waypoint action."""
        return bool(self.curved_track)

    @cached_property
    def is_tilted(self) -> bool:
        """Whether the camera ever looks ahead, and not straight down."""
        return any(point.gimbal_deg != STRAIGHT_DOWN_DEG for point in self.waypoints)

    @property
    def track(self) -> Sequence[TrackSpot]:
        """The path that is flown, for maps."""
        return self.curved_track or [
            TrackSpot(p.at, p.height_m, p.ground_m, leg) for leg, p in enumerate(self.waypoints)
        ]

    @property
    def battery_s(self) -> float:
        """The battery that it uses in the day's wind."""
        return self.seconds + self.drain_s

    @cached_property
    def legs(self) -> list[MissionLeg]:
        return [_leg(start, end) for start, end in pairwise(self.waypoints)]

    @property
    def length_m(self) -> float:
        return sum(leg.length_m for leg in self.legs)

    @property
    def range_m(self) -> float:
        """The farthest that the flight goes from its launch spot."""
        return max(_leg(self.waypoints[0], point).horizontal_m for point in self.waypoints)

    @property
    def top_m(self) -> float:
        """The highest that the flight goes above its launch spot, a return to home included."""
        return max(self.return_height_m, *(point.height_m for point in self.waypoints))

    @property
    def top_speed_mps(self) -> float:
        return max(point.speed_mps for point in self.waypoints)

    @property
    def photo_interval_s(self) -> float | None:
        """The longest timer interval that keeps the trigger distance. None without survey legs."""
        return min(
            (p.trigger_distance_m / p.speed_mps for p in self.waypoints if p.trigger_distance_m),
            default=None,
        )

    @property
    def launch_name(self) -> str:
        """The launch spot as the crew knows it, such as "camp, pad 1"."""
        return f"{self.home}, pad {self.pad}" if self.pad else self.home

    def aims_gimbal(self, index: int) -> bool:
        """Whether the gimbal is set to its pitch at this waypoint.

        It is at the first one, where the pitch changes, and wherever photos begin again, in case
        the pilot has looked around.
        """
        begins = self.waypoints[index].photo and not self.waypoints[index - 1].trigger_distance_m
        return index == 0 or begins or index in self.pitch_changes

    @cached_property
    def pitch_changes(self) -> set[int]:
        """The index of each survey waypoint whose pitch differs from that of the one before."""
        pitches = [(k, point.gimbal_deg) for k, point in enumerate(self.waypoints) if point.photo]
        return {k for (_, before), (k, pitch_deg) in pairwise(pitches) if pitch_deg != before}

    def camera_actions(self, index: int, aim: ActionT, photo: ActionT) -> list[ActionT]:
        """Those of a format's two actions that run at a waypoint: aim the gimbal, take a photo.

        With curves no photo is among them. A curve may skip its actions, so the gimbal is aimed
        there only if its pitch must change.
        """
        point = self.waypoints[index]
        due = (
            (aim, index in self.pitch_changes if point.corner_m else self.aims_gimbal(index)),
            (photo, point.photo and not self.is_curved),
        )
        return [action for action, is_due in due if is_due]

    def written_trigger_m(self, index: int, places: int = 2, shortest_s: float = 0) -> float | None:
        """The trigger distance to write for the leg from a waypoint. None with the camera off.

        With stops it may differ a little from the planned one: see `exporters.trigger`.
        `shortest_s` is the least time between photos that the format allows.
        """
        planned_m = self.waypoints[index].trigger_distance_m
        if planned_m is None or index == len(self.legs):
            return None
        if self.is_curved:
            return plain_trigger_m(planned_m, places)
        narrowest_m = self.narrowest_trigger_m(self.waypoints[index].speed_mps, shortest_s)
        return leg_trigger_m(self.legs[index].horizontal_m, planned_m, places, narrowest_m)

    def narrowest_trigger_m(self, speed_mps: float, shortest_s: float = 0) -> float | None:
        """How far a trigger may be narrowed at a speed. None if it is to be widened instead."""
        return speed_mps * max(self.camera_interval_s, shortest_s) if self.holds_views else None

    def survey_runs(self) -> list[tuple[int, int]]:
        """The first and last waypoint of each unbroken run of survey legs, counted from 1."""
        runs = []
        for surveys, group in groupby(enumerate(self.legs, 1), lambda pair: pair[1].surveys):
            numbers = [number for number, _ in group]
            runs += [(numbers[0], numbers[-1] + 1)] if surveys else []
        return runs

    def survey_tracks(self) -> list[list[LatLon]]:
        """The track of each of the `survey_runs`."""
        tracks = []
        for surveys, group in groupby(pairwise(self.track), lambda p: self.legs[p[0].leg].surveys):
            steps = list(group)
            tracks += [[steps[0][0].at, *(end.at for _, end in steps)]] if surveys else []
        return tracks

    def headings_deg(self) -> list[float]:
        """For each waypoint, the bearing of the next leg that is not vertical, 0 to 360."""
        level = [leg.bearing_deg for leg in self.legs if leg.horizontal_m > VERTICAL_M]
        headings = [level[-1] if level else 0.0]
        for leg in reversed(self.legs):
            headings.append(leg.bearing_deg if leg.horizontal_m > VERTICAL_M else headings[-1])
        return headings[::-1]


@dataclass(frozen=True)
class Rules:
    """The site's settings that all flights share, as far as the formats need them."""

    preset: str | None
    dji_model: str | None
    battery_s: float
    climb_mps: float
    descent_mps: float
    stop_allowance_s: float  # the time that the plan allows at a stop, to turn a right angle
    ceiling_m: float  # above ground
    follows_terrain: bool
    finish: Literal["hover", "land"]
    on_signal_loss: Failsafe
    on_gps_loss: Failsafe | None
    on_low_battery: Failsafe | None
    on_datalink_loss: Failsafe | None
    trajectory: Literal["straight", "stair"]
    autopilot: Literal["ardupilot", "px4"] | None = None
    accel_mps2: float | None = None  # None if each turn costs a flat time
    corner_m: float = 0  # the widest curve; 0 if the aircraft stops at every waypoint
    trigger_key: str = "survey.spacing_m"  # the setting that gives the shortest trigger distance


@dataclass(frozen=True)
class DayWind:
    """The wind that a plan was made or checked for."""

    speed_mps: float
    from_deg: float  # clockwise from true north
    words: str


@dataclass(frozen=True)
class Zone:
    """A survey area, no-fly zone, slow zone or boundary, to draw on maps."""

    kind: ZoneKind
    name: str
    polygons: tuple[tuple[LatLonRing, ...], ...]  # each is an outer ring, then its holes


@dataclass(frozen=True)
class Landmark:
    """A home, launch pad or gate, to mark on maps."""

    kind: Literal["home", "pad", "gate"]
    name: str
    at: LatLon


@dataclass(frozen=True)
class AreaSummary:
    """How one area is photographed, for the notes and the briefing."""

    name: str
    altitude_m: float
    lane_pitch_m: float
    trigger_distance_m: float
    gsd_cm: float | None  # None without a camera, as are the overlaps
    overlaps: tuple[float, float] | None  # in front and at the side, from 0 to 1
    min_views: int | None = None
    crosshatch: bool = False
    gimbal_deg: float = STRAIGHT_DOWN_DEG

    @property
    def is_plain(self) -> bool:
        """Whether its photos lie on a square grid, from above, and so may face any way."""
        square = self.trigger_distance_m == self.lane_pitch_m and not self.min_views
        return square and not self.crosshatch and self.gimbal_deg == STRAIGHT_DOWN_DEG


@dataclass(frozen=True, eq=False)
class ViewMap:
    """How many photos hold each spot of the ground, for the briefing."""

    figures: list[tuple[str, str]]  # each is a figure and what it is
    lines: list[str]  # sentences on them
    bands: np.ndarray  # (rows, columns), from the south-west: an index into `legend`, or -1
    legend: list[str]  # the views that each band stands for, from the fewest
    corners: tuple[LatLon, LatLon, LatLon]  # of `bands`: south-west, south-east and north-west


@dataclass(frozen=True)
class FlownTrack:
    """A flight that has been flown, whole or in part, and the lines that it photographed."""

    number: int
    stopped_at: float | None  # the waypoint reached, from 1; None for a whole flight
    photographed: tuple[tuple[LatLon, ...], ...]


class LocalFrame(Protocol):
    """A map projection to metres east and north of an origin. The planner supplies its own."""

    def to_xy(self, positions: Sequence[LatLon]) -> np.ndarray: ...


@dataclass(frozen=True)
class Day:
    """All that an export is written from: the flights still to fly, the site and the warnings."""

    name: str
    slug: str  # the name, as files may be called
    plan_id: str
    rules: Rules
    missions: tuple[Mission, ...]
    zones: tuple[Zone, ...]
    landmarks: tuple[Landmark, ...]
    areas: tuple[AreaSummary, ...]
    hectares: float
    frame_at: Callable[[LatLon], LocalFrame]  # makes the projection about an origin
    flown: tuple[FlownTrack, ...] = ()
    dropped: tuple[int, ...] = ()  # flights that a recall made needless
    separation: tuple[str, ...] = ()  # sentences on keeping aircraft apart
    warnings: tuple[str, ...] = ()  # to see to before launch, worst first, the flights' too
    wind: DayWind | None = None
    view_map: Callable[[], ViewMap | None] = lambda: None  # counted only for a format that asks
    ground: GroundSource | None = None  # read only for a format that asks
    on_foot: DayOnFoot = field(default_factory=DayOnFoot)
    good_to_know: tuple[str, ...] = ()
    return_heights: tuple[str, ...] = ()  # what to tell the pilot of setting them

    @property
    def to_launch(self) -> list[Mission]:
        """The flights that are not in the air already."""
        return [mission for mission in self.missions if not mission.is_flying]

    @property
    def is_tilted(self) -> bool:
        """Whether any flight's camera looks ahead."""
        return any(mission.is_tilted for mission in self.missions)

    @property
    def needs_heading(self) -> bool:
        """Whether the photos cover the ground only if the nose follows the path."""
        return not all(area.is_plain for area in self.areas)

    @property
    def minutes(self) -> float:
        """The time in the air of all flights together."""
        return sum(mission.seconds for mission in self.missions) / 60

    @property
    def span_s(self) -> float:
        """The time from the start of the plan's clock to the last landing."""
        return max((mission.start_s + mission.seconds for mission in self.missions), default=0)


def line_length_m(line: Sequence[LatLon]) -> float:
    """The length of a line on the map, along geodesics."""
    lats, lons = zip(*line, strict=True)
    return _EARTH.line_length(lons, lats)


def _leg(start: MissionWaypoint, end: MissionWaypoint) -> MissionLeg:
    """The leg between two waypoints, measured along the geodesic."""
    bearing_deg, _, distance_m = _EARTH.inv(start.at[1], start.at[0], end.at[1], end.at[0])
    return MissionLeg(start, end, distance_m, bearing_deg % 360)
