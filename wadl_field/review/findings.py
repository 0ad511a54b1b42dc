"""What a review finds: the ground that is covered, the gaps, and how far each flight got."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
import shapely

from wadl_field.planning.plan import FlightMark, PhotoRecord, Plan
from wadl_field.planning.views import ViewRaster, ViewShades
from wadl_field.site.frame import Frame
from wadl_field.site.model import Site
from wadl_field.site.settings import Position

FlightState = Literal["flown", "partly", "not flown"]
# Why a photo is left out, by its key in `Review.ignored`. Each completes "3 photos ...".
REASONS = {
    "no_fix": "with no position",
    "horizon": "of the horizon",
    "too_high": "from far too high",
    "too_low": "from far too low",
    "elsewhere": "of another place",
    "damaged": "damaged",
    "other_time": "from outside the chosen time",
}


@dataclass(frozen=True)
class Gap:
    """One connected patch of ground that is in too few photos."""

    shape: shapely.Geometry  # in metres, in the review's frame
    area_m2: float
    at: Position  # a spot inside it
    place: str  # in words, such as: 320 m NE of home "camp"
    area: str  # the name of the survey area that it lies in
    flights: tuple[int, ...] = ()  # the flights that are not flown, and would cover some of it


@dataclass(frozen=True)
class ReviewedFlight:
    """One flight of the plan, as the photos or a log show it."""

    number: int
    state: FlightState
    photos: int  # real ones along its lanes; 0 where a log stands in
    planned_photos: int
    by_log: str | None = None  # the name of the log that stands in for its photos
    broke_off_at: Position | None = None  # where its photos or its log end, if that is early
    reached: float | None = None  # the same, in waypoints passed, counted from 1
    lost: tuple[np.ndarray, ...] = ()  # its stretches with no photos, each (n, 2) of metres
    overrun: float | None = None  # 0.08: it ran 8% over its plan. None: no times show that


@dataclass(frozen=True, eq=False)
class Review(ViewShades):
    """All the cards given so far, held against a site and its plan."""

    site: Site
    plan: Plan | None
    frame: Frame
    cards: tuple[str, ...]  # what each review so far was given, the earliest first
    photos: int  # those that count
    repeated: int  # seen more than once, and counted once
    ignored: dict[str, int]  # by the keys of REASONS; a reason with no photo is left out
    logs: int  # logged flights that stand in for photos
    covered: float  # the share of the ground, from 0 to 1
    missing_ha: float
    gaps: tuple[Gap, ...]  # the largest first; a replan flies these
    specks: tuple[Gap, ...]  # likewise, but too small to fly for
    flights: tuple[ReviewedFlight, ...]  # by number; none without a plan
    rule: str  # what counts as covered, as in: ground is covered if it is "in 5 photos or more"
    assumed: tuple[str, ...]  # sentences on what the photos did not give, and what stood in
    warnings: tuple[str, ...]
    raster: ViewRaster  # views. With no camera known, the photos within one spacing
    min_views: tuple[int, int] | None
    usual_views: int
    photos_xy: np.ndarray  # (photos, 2) of metres
    record: PhotoRecord  # what a replan takes in
    marks: tuple[FlightMark, ...]  # of the flights that were launched and had no mark
    doubts: tuple[str, ...] = ()  # the warnings that bear on what a replan will fly
    trusted: tuple[int, ...] = ()  # the flights whose marks stand in for their photos
    waiting: tuple[int, ...] = ()  # the flights that are not flown, and are still needed

    @property
    def needs_flights(self) -> bool:
        """Whether a replan has ground to fly: a gap, a lost stretch or a flight still to come."""
        return bool(self.gaps or self.waiting) or any(flight.lost for flight in self.flights)
