"""What the map shows, in metres in the map's frame."""

import operator
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
import shapely

from wadl_field.planning.marks import photographed, stop_position
from wadl_field.planning.plan import Flight, FlightMark, Plan
from wadl_field.site.frame import Frame
from wadl_field.tui.editing.features import Part, SiteFeature
from wadl_field.tui.map.canvas import legs
from wadl_field.tui.map.tiles import TileMap
from wadl_field.tui.themes import FLIGHT_COLOURS

LAYERS = {
    "areas": "Areas",
    "zones": "No-fly zones, slow zones and the boundary",
    "homes": "Homes and pads",
    "gates": "Gates",
    "points": "Photo points",
    "tiles": "Tiles",
    "flights": "Flights",
    "flown": "Flown ground",
    "names": "Names",
}


@dataclass(frozen=True, eq=False)
class Track:
    number: int
    xy: np.ndarray  # its waypoints
    survey: np.ndarray  # its legs with the camera on, (n, 2, 2)
    transit: np.ndarray

    @classmethod
    def of(cls, flight: Flight, frame: Frame) -> "Track":
        xy = frame.to_xy([point.at for point in flight.waypoints])
        on = np.array([point.photo_spacing_m is not None for point in flight.waypoints[:-1]])
        return cls(flight.number, xy, legs(xy)[on], legs(xy)[~on])

    @classmethod
    def rough(cls, number: int, xy: np.ndarray) -> "Track":
        """Of a plan in the making, where only the way out and back is known to be transit."""
        pairs = legs(xy)
        at_home = (pairs == xy[:1]).all(axis=2).any(axis=1)
        return cls(number, xy, pairs[~at_home], pairs[at_home])

    @cached_property
    def middle(self) -> np.ndarray:
        """A spot on the track, near the middle of what it photographs."""
        spots = self.survey.mean(axis=1) if len(self.survey) else self.xy
        return spots[np.hypot(*(spots - spots.mean(axis=0)).T).argmin()]


def colour_apart(tracks: Sequence[Track], colours: int) -> dict[int, int]:
    """A colour for each flight's number: the one whose nearest flight so far is farthest away."""
    middles = np.reshape([track.middle for track in tracks], (-1, 2))
    selected = np.zeros(len(tracks), dtype=int)
    for n, middle in enumerate(middles):
        nearest_m = np.full(colours, np.inf)
        np.minimum.at(nearest_m, selected[:n], np.hypot(*(middles[:n] - middle).T))
        selected[n] = nearest_m.argmax()
    return {track.number: int(colour) for track, colour in zip(tracks, selected, strict=True)}


@dataclass(frozen=True, eq=False)
class FlownGround:
    number: int
    shape: shapely.Geometry
    stop: np.ndarray | None  # where it broke off

    @classmethod
    def of(cls, flown: FlightMark, frame: Frame, spacing_m: float) -> "FlownGround":
        """`spacing_m` stands in where a flight took only lone photos."""
        spacings_m = [point.photo_spacing_m for point in flown.flight.waypoints]
        reach_m = 0.52 * min(filter(None, spacings_m), default=spacing_m)  # lanes just overlap
        runs = [frame.to_xy(run) for run in photographed(flown)]
        lines = [shapely.LineString(xy) if len(xy) > 1 else shapely.Point(xy[0]) for xy in runs]
        shape = shapely.GeometryCollection(lines).buffer(
            reach_m, cap_style="square", join_style="mitre", mitre_limit=1.5
        )
        shapely.prepare(shape)
        stop = None if flown.reached is None else frame.to_xy(stop_position(flown))
        return cls(flown.flight.number, shape, stop)


class PlanShapes:
    """A plan's tracks and flown ground, worked out again only when it or its marks change."""

    _source: tuple[Plan, Mapping[int, FlightMark], Frame] | None = None

    def populate_scene(
        self, scene: "Scene", plan: Plan, marks: Mapping[int, FlightMark], frame: Frame
    ) -> None:
        source = plan, marks, frame
        if not (self._source and all(map(operator.is_, source, self._source))):
            spacing_m = plan.site.areas[0].spacing_m
            done = {number for number, mark in marks.items() if mark.reached is None}
            tracks = [Track.of(flight, frame) for flight in plan.flights]
            self._colours = colour_apart(tracks, FLIGHT_COLOURS)
            self._tracks = [track for track in tracks if track.number not in done]
            flown = (*plan.flown, *marks.values())
            self._flown = [FlownGround.of(one, frame, spacing_m) for one in flown]
            self._source = source
        scene.tracks, scene.colours, scene.flown = self._tracks, self._colours, self._flown


@dataclass
class Scene:
    features: Sequence[SiteFeature] = ()
    hidden: Collection[str] = ()
    tiles: TileMap | None = None
    solved: Collection[int] | None = None  # None: show all tiles as solved
    solving: Mapping[int, int] = field(default_factory=dict)  # each busy worker's tile
    tracks: Sequence[Track] = ()
    colours: Mapping[int, int] = field(default_factory=dict)  # by flight number
    selected_flight: int | None = None  # its number
    flown: Sequence[FlownGround] = ()
    part: Part | None = None
    vertex: int | None = None
    holding: bool = False
    sketch: np.ndarray | None = None  # corners drawn so far; the cursor is the next
    sketch_fault: np.ndarray | None = None

    def extent(self) -> np.ndarray:
        """Spots that together span the site."""
        return np.concatenate([np.empty((0, 2)), *(xy for f in self.features for xy in f.xy)])
