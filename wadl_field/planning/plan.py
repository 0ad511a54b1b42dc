"""A finished plan, as it is saved, verified and exported."""

from typing import Annotated, Literal, NamedTuple

from pydantic import Field, model_validator

from wadl_field.cautions.ranks import worst_first
from wadl_field.cautions.topics import day_warnings
from wadl_field.site.model import Outline, Site
from wadl_field.site.settings import (
    STRAIGHT_DOWN_DEG,
    Finite,
    FrozenModel,
    NotNegative,
    Position,
    Positive,
)


class Waypoint(FrozenModel):
    """A waypoint of a flight. Its speed and photo spacing are those of the leg that leaves it."""

    at: Position
    height_m: Finite  # above the launch spot
    ground_m: Finite = 0  # the ground below, above the launch spot; 0 without terrain
    speed_mps: Positive
    photo: bool = False  # true at every survey waypoint: with stops, one photo is taken here
    photo_spacing_m: Positive | None = None  # the trigger distance, if a survey leg leaves here
    arrive_s: NotNegative  # since take-off; at a curve, when that begins
    leave_s: NotNegative  # likewise, when it ends
    # How far before the waypoint its curve begins. 0, a stop, is left out to keep plans' ids.
    corner_m: NotNegative = Field(default=0, exclude_if=lambda corner_m: not corner_m)
    # The camera's pitch: that of the visit being flown, or else the next, or else the last.
    gimbal_deg: Finite = Field(
        default=STRAIGHT_DOWN_DEG, exclude_if=lambda pitch_deg: pitch_deg == STRAIGHT_DOWN_DEG
    )


class Flight(FrozenModel):
    """The flight of one battery, straight up to its first waypoint and down from its last."""

    number: int = Field(ge=1)  # its place in the day; kept through recalls
    aircraft: int = Field(ge=1)
    home: str
    pad: int = Field(default=0, ge=0)  # 0 is the home itself
    launch: Position
    elevation_m: Finite | None = None  # of the launch spot, from terrain or the site file
    start_s: NotNegative = 0  # on the plan's clock, which `DayStart` explains
    seconds: Positive  # take-off to touch-down
    stops: int
    photos: int
    return_height_m: Finite  # above the launch spot
    recall_s: NotNegative = 0  # the longest legal way home from anywhere on the flight
    warnings: tuple[str, ...] = ()
    waypoints: tuple[Waypoint, ...] = Field(min_length=2)
    # Counted from 1. None where the site has as many batteries as it takes.
    battery: int | None = Field(default=None, ge=1, exclude_if=lambda battery: battery is None)
    # How long hills hide it from its launch spot. It is 0 without terrain.
    out_of_sight_s: NotNegative = Field(default=0, exclude_if=lambda seconds: not seconds)

    @property
    def end_s(self) -> float:
        """When it lands, on the plan's clock."""
        return self.start_s + self.seconds

    @property
    def mission(self) -> tuple[object, ...]:
        """A value that is equal for flights that one aircraft flies alike, whenever they launch."""
        legs = [(w.at, w.height_m, w.speed_mps, w.photo, w.photo_spacing_m) for w in self.waypoints]
        corners_m = [w.corner_m for w in self.waypoints]
        curves = (corners_m,) if any(corners_m) else ()
        pitches_deg = [w.gimbal_deg for w in self.waypoints]
        tilts = (pitches_deg,) if set(pitches_deg) != {STRAIGHT_DOWN_DEG} else ()
        return self.aircraft, self.home, self.return_height_m, legs, *curves, *tilts


class FlightMark(FrozenModel):
    """The record that a flight was launched, and of how far it got."""

    flight: Flight
    # Waypoints passed, counted from 1: 17.5 is halfway from the 17th to the 18th. None: all.
    reached: NotNegative | None = None
    # A review made this mark, so only the photos on record say what ground the flight covered.
    from_review: bool = Field(default=False, exclude_if=lambda from_review: not from_review)


class TakenPhoto(NamedTuple):
    """A photo that came back, or one that a log stands in for, with all that was missing filled.

    Plan files hold it as a row, so a new field goes last, with a default.
    """

    at: Position
    height_m: Positive  # above the ground below it
    heading_deg: Finite  # of the picture's top, clockwise from north
    pitch_deg: Finite
    # The picture's width and height, one metre in front of the lens. None: no camera is known.
    view_m: tuple[Positive, Positive] | None
    course_deg: Finite  # the way that the aircraft flew, which tells a crosshatch's passes apart
    time_s: Finite | None = None  # since 1970, on the camera's clock
    by_log: bool = False


class PhotoRecord(FrozenModel):
    """The photos that a replan has taken in from reviews. The flights cover only what they lack."""

    cards: tuple[str, ...] = ()  # the id of each review that they came from
    photos: tuple[TakenPhoto, ...] = ()
    judged: tuple[int, ...] = ()  # flights with the operator's mark, for which the photos speak
    specks: tuple[Outline, ...] = ()  # ground that they lack, and that is too small to fly for


# One flight's route: for each visit, the grid points at which it begins, turns and ends.
SavedRoute = tuple[Annotated[tuple[tuple[Finite, Finite], ...], Field(min_length=1)], ...]


class SavedTrim(FrozenModel):
    """How one visit of a route is flown, where that is not just from grid point to grid point."""

    corners: tuple[tuple[Finite, Finite], ...] = ()  # in place of the route's; none: the same
    photo_spacings_m: tuple[Positive, ...] = ()  # of each leg, if any is closer than its area's
    axis: Literal[0, 1] | None = None  # which pass of a crosshatch it belongs to

    @model_validator(mode="after")
    def _is_whole(self) -> "SavedTrim":
        legs = len(self.corners) - 1
        if legs == 0 or len(self.photo_spacings_m) not in (0, legs):
            raise ValueError("A trim needs two corners or more, and a photo spacing for each leg")
        return self


class Grid(FrozenModel):
    """The square lattice over one piece of ground, in the plan's frame."""

    inside: Position  # a spot within the piece
    origin_m: tuple[Finite, Finite]
    angle_deg: Finite
    spacing_m: Positive  # the lane pitch, under the name that plan files have for it


class Conflict(FrozenModel):
    """Two flights of different aircraft whose paths come within the separation."""

    flights: tuple[int, int]
    timed: bool  # true: airborne together, kept apart by launch times. False: never together


class Approach(FrozenModel):
    """The moment at which two flights are closest, and how far apart they then are."""

    flights: tuple[int, int]
    at_s: NotNegative
    horizontal_m: NotNegative
    vertical_m: NotNegative | None  # None between homes of unknown elevation


class Separation(FrozenModel):
    """How a day's aircraft are kept apart: the closest approach, and the flights that conflict."""

    closest: Approach | None = None
    conflicts: tuple[Conflict, ...] = ()


class CrewPlace(FrozenModel):
    """The launch spot at which a crew waits for its first flight."""

    home: str
    launch: Position


class DayStart(FrozenModel):
    """How the day stood when a plan was made. A new plan starts at 0, with its first launch.

    A replan starts the clock again, unless flights are in the air: then the clock runs on.
    """

    now_s: NotNegative = 0  # no crew launches or sets off before this
    flying: tuple[int, ...] = ()  # flights in the air, which stay among those to fly until marked
    landed_s: dict[int, Finite] = {}  # when each flown flight landed. Not listed: long ago
    waiting_at: dict[int, CrewPlace] = {}  # by aircraft, of those that have not yet flown


class DayLimit(FrozenModel):
    """What bounds the day, and what more equipment would save."""

    cause: Literal["flying", "walking", "batteries", "separation"]
    lost_s: NotNegative = 0  # how much sooner the day would end but for that; 0 for "flying"
    battery_saves_s: NotNegative = 0  # one more of each
    charger_saves_s: NotNegative = 0


class PartialReload(FrozenModel):
    """A changed flight whose files differ only in some formats."""

    flight: int
    formats: tuple[str, ...]


class Reloads(FrozenModel):
    """The flights that the controllers must load again or delete, by number."""

    changed: tuple[int, ...] = ()  # new or changed by the last replan
    dropped: tuple[int, ...] = ()  # no longer to be flown, since the last replan
    changed_earlier: tuple[int, ...] = ()  # likewise by earlier replans, and not yet exported
    dropped_earlier: tuple[int, ...] = ()
    changed_only_in: tuple[PartialReload, ...] = ()
    # Those to load that an export is known to have held, so that they are loaded again.
    exported: tuple[int, ...] = Field(default=(), exclude=True)

    @property
    def load(self) -> list[int]:
        """Every flight to load, again or for the first time."""
        return sorted({*self.changed, *self.changed_earlier})

    @property
    def delete(self) -> list[int]:
        """Every flight to delete."""
        return sorted({*self.dropped, *self.dropped_earlier})

    def only_in(self, number: int) -> tuple[str, ...]:
        """The formats in which a flight differs; none are named if it differs in all."""
        return next((each.formats for each in self.changed_only_in if each.flight == number), ())


class Statistics(FrozenModel):
    """Figures of a plan and of the run that made it. docs/commands.md explains each."""

    points: int
    tiles: int
    tiles_solved: int  # not from the cache
    eta_path: Finite
    eta_total: Finite
    min_flights: int  # proven lower bounds
    min_minutes: Finite
    link_proven: bool | None = None  # MILP only: no fewer flights link these tiles
    seconds: NotNegative  # spent planning


class Plan(FrozenModel):
    """A verified survey: its site, the flights still to fly, and those already flown."""

    format: Literal[1] = 1
    site: Site
    frame_origin: Position
    grids: tuple[Grid, ...]
    flights: tuple[Flight, ...]  # still to fly, in order of number; none if all is flown
    flown: tuple[FlightMark, ...] = ()
    routes: dict[int, SavedRoute] = {}  # by flight number, in metres in the frame, for replanning
    changed: tuple[int, ...] = ()  # by a replan: new, changed or dropped. `reloads` sorts them
    changed_earlier: tuple[int, ...] = ()  # likewise by earlier recalls, and not yet exported
    changed_only_in: tuple[PartialReload, ...] = ()
    separation: Separation = Separation()
    statistics: Statistics
    warnings: tuple[str, ...] = ()
    datum_shifted: bool = False  # false from release 0.1.0, which misplaced terrain on old datums
    # By flight number, one for each visit of its route. A flight that keeps to its route has none.
    trims: dict[int, tuple[SavedTrim, ...]] = Field(default={}, exclude_if=lambda trims: not trims)
    day_start: DayStart = Field(default=DayStart(), exclude_if=lambda start: start == DayStart())
    # None only in plans from before crews walked, whose timetables have no time for that.
    day_limit: DayLimit | None = Field(default=None, exclude_if=lambda limit: limit is None)
    reviewed: PhotoRecord | None = Field(default=None, exclude_if=lambda record: record is None)

    @property
    def trusted_marks(self) -> tuple[FlightMark, ...]:
        """The marks whose ground counts as covered by their path, and not by photos."""
        judged = self.reviewed.judged if self.reviewed else ()
        return tuple(m for m in self.flown if not m.from_review and m.flight.number not in judged)

    @property
    def flown_by_photos(self) -> list[Flight]:
        """The other flown flights, whose ground is that of the photos on record."""
        trusted = {mark.flight.number for mark in self.trusted_marks}
        return [mark.flight for mark in self.flown if mark.flight.number not in trusted]

    @property
    def is_begun(self) -> bool:
        """Whether any of the site's ground is on record as flown or photographed."""
        return bool(self.flown or (self.reviewed and self.reviewed.photos))

    @property
    def minutes(self) -> float:
        """The total time in the air of the flights still to fly."""
        return sum(flight.seconds for flight in self.flights) / 60

    @property
    def longest_min(self) -> float:
        return max((flight.seconds for flight in self.flights), default=0) / 60

    @property
    def day_min(self) -> float:
        """The minutes from the start of the plan's clock to the last landing."""
        return max((flight.end_s for flight in self.flights), default=0) / 60

    @property
    def stops(self) -> int:
        return sum(flight.stops for flight in self.flights)

    @property
    def reloads(self) -> Reloads:
        """What a replan has changed, sorted into flights to load again and flights to delete."""
        left = {flight.number for flight in self.flights}
        known = left | {mark.flight.number for mark in self.flown}
        return Reloads(
            changed=tuple(number for number in self.changed if number in left),
            dropped=tuple(number for number in self.changed if number not in known),
            changed_earlier=tuple(number for number in self.changed_earlier if number in left),
            dropped_earlier=tuple(number for number in self.changed_earlier if number not in known),
            changed_only_in=self.changed_only_in,
        )

    @property
    def all_warnings(self) -> list[str]:
        """The warnings of the site, the plan and the flights: each topic once, worst first."""
        of_flights = day_warnings(self.flights, self.site)
        return worst_first([*self.site.warnings, *self.warnings, *of_flights])
