"""What photos and logs say of themselves, before anything is assumed or left out.

A time is in seconds since 1970. A camera's clock has no zone, and is read as if it were UTC.
Review files hold the tuples here as rows, so a new field goes last, with a default.
"""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from wadl_field.site.settings import Finite, FrozenModel, NotNegative, Position, Positive

ReadingProgress = Callable[[int, int], None]  # takes the files read so far, and all that there are


class PhotoReading(NamedTuple):
    """One photo, from its own tags or from a row of a list. None stands for what is not given."""

    name: str  # the file's name without its folder, or else the list's name and the row
    # A damaged file has only a name. A photo from a plan has its height above the ground.
    kind: Literal["jpeg", "list", "mrk", "plan", "damaged"] = "jpeg"
    time_s: Finite | None = None  # UTC in an .MRK file
    at: Position | None = None
    above_launch_m: Finite | None = None
    absolute_m: Finite | None = None  # above a datum that is not named
    heading_deg: Finite | None = None  # of the picture's top, clockwise from north
    pitch_deg: Finite | None = None  # -90 is straight down, whatever the maker writes for that
    # The picture's width and height, one metre in front of the lens.
    view_m: tuple[Positive, Positive] | None = None
    camera: str = ""  # tells cameras apart: make, model and serial number, as far as they are given


class TrackPoint(NamedTuple):
    """Where a log has the aircraft at one moment."""

    after_s: Finite  # since the flight's `start_s`
    at: Position
    height_m: Finite  # above the launch spot


class LoggedWaypoint(NamedTuple):
    """A waypoint of the mission that a log lists, and when the aircraft reached it."""

    at: Position
    height_m: Finite  # above the launch spot
    speed_mps: Positive  # of the leg that leaves it
    corner_m: NotNegative = 0.0  # how far before it a curve begins; 0 for a stop
    after_s: Finite | None = None  # a curved corner is reached where its curve begins
    has_action: bool = False  # it waits here for the gimbal or the camera


class LoggedFlight(FrozenModel):
    """One flight of a log, from take-off to landing or to where the log ends.

    A log that was kept for this flight alone counts whole, with its few seconds on the ground.
    """

    name: str  # the file's name, and which flight of it if it holds several
    start_s: Finite | None = None  # UTC; None if the log has no clock
    seconds: NotNegative
    length_m: NotNegative
    battery_used: Finite | None = None  # percent
    track: tuple[TrackPoint, ...] = ()
    # True if the log has no positions, and `track` holds the waypoints that it says were reached.
    is_waypoints: bool = False
    is_cut_short: bool = False  # the log ends in the air
    on_ground_s: NotNegative = 0.0  # the part of `seconds` before take-off and after landing
    battery: tuple[tuple[Finite, Finite], ...] = ()  # `after_s`, and the percent left from then
    # From when to when the autopilot flew, one pair for each mode. None if the log does not say.
    automatic: tuple[tuple[Finite, Finite], ...] | None = None
    mission: tuple[LoggedWaypoint, ...] = ()  # given with `is_waypoints`


@dataclass
class CardContents:
    """All that some files and folders hold, with what the operator should know of reading them."""

    photos: list[PhotoReading] = field(default_factory=list)
    logs: list[LoggedFlight] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
