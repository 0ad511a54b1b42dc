"""The data that a review's files are written from. Positions are (lat, lon) in WGS 84 degrees."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

import numpy as np

from exporters.mission import Landmark, LatLon, LatLonRing, LocalFrame, ViewMap, Zone


@dataclass(frozen=True)
class MissingPatch:
    """A gap, or a speck that is too small to fly for."""

    kind: Literal["gap", "speck"]
    number: int  # among its kind, from the largest
    polygons: tuple[tuple[LatLonRing, ...], ...]  # each is an outer ring, then its holes
    at: LatLon  # a spot inside it
    area_m2: float
    size: str  # that, in words
    place: str
    survey_area: str  # the name of the one that it lies in
    flights: tuple[int, ...]  # those still to fly that would cover some of it

    @property
    def name(self) -> str:
        return f"{self.kind.title()} {self.number}"


@dataclass(frozen=True)
class FlightOutcome:
    """How far one flight got."""

    number: int
    state: str  # in words
    photos: int
    planned_photos: int
    notes: str
    broke_off_at: LatLon | None
    lost: tuple[tuple[LatLon, ...], ...]  # its stretches with no photos


@dataclass(frozen=True, eq=False)
class ReviewSheet:
    """All that a review's page says and draws."""

    name: str
    headline: str
    next_step: str
    needs_flights: bool
    warnings: tuple[str, ...]
    assumed: tuple[str, ...]
    cards: tuple[str, ...]
    gaps: tuple[MissingPatch, ...]
    specks: tuple[MissingPatch, ...]
    flights: tuple[FlightOutcome, ...]
    views: ViewMap
    views_title: str  # what its shades count
    photos_at: np.ndarray  # (photos, 2) of positions
    zones: tuple[Zone, ...]
    landmarks: tuple[Landmark, ...]
    frame_at: Callable[[LatLon], LocalFrame]  # makes the projection about an origin
