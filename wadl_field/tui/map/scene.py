"""What the map shows, in metres in the map's frame."""

import operator
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np
import shapely

from wadl_field.planning.plan import FlightMark
from wadl_field.planning.progress import photographed, stop_position
from wadl_field.project.project import Project
from wadl_field.site.frame import Frame
from wadl_field.site.model import Site
from wadl_field.site.settings import Wind
from wadl_field.tui.editing.features import Part, SiteFeature
from wadl_field.tui.map.ground import GroundLayers
from wadl_field.tui.map.review import ReviewLayer
from wadl_field.tui.map.tiles import TileMap
from wadl_field.tui.map.tracks import Track, colours_by_ground, distinct_colours, lane_pitch_of
from wadl_field.tui.map.views import ShadedGround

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
    "wind": "Wind",
    "relief": "Hillshade and height tint",
    "contours": "Contours",
    "water": "Water, and holes in the terrain",
    "sight": "Ground out of sight from the homes",
    "backdrop": "Backdrop",
    "overlays": "Overlays",
    "views": "Views from photos",
}
LAYER_OF = {"area": "areas", "home": "homes", "gate": "gates"}  # other kinds are in "zones"


@dataclass(frozen=True, eq=False)
class FlownGround:
    """The ground that one marked flight has photographed."""

    number: int
    shape: shapely.Geometry
    stop: np.ndarray | None  # where it broke off
    lacks_photos: bool = False  # as a review has found

    @classmethod
    def of(cls, flown: FlightMark, site: Site, frame: Frame) -> "FlownGround":
        """The ground under a mark's photos, as strips that are each one lane wide."""
        reach_m = 0.52 * lane_pitch_of(flown.flight, site)  # so that lanes just overlap
        lines = shapely.GeometryCollection([frame.line(run) for run in photographed(flown)])
        shape = lines.buffer(reach_m, cap_style="square", join_style="mitre", mitre_limit=1.5)
        shapely.prepare(shape)
        stop = None if flown.reached is None else frame.to_xy(stop_position(flown))
        return cls(flown.flight.number, shape, stop)

    def less_missing(self, review: ReviewLayer) -> "FlownGround":
        """The same, without the ground that a review finds in too few photos."""
        shapely.prepare(shape := review.without_missing(self.shape))
        return replace(self, shape=shape, lacks_photos=review.states.get(self.number) != "flown")


@dataclass
class Scene:
    """All that the map draws. Each redraw builds one, and the panel adds its own part."""

    features: Sequence[SiteFeature] = ()
    hidden: Collection[str] = ()
    ground: GroundLayers = field(default_factory=GroundLayers)
    tiles: TileMap | None = None
    is_about_tiles: bool = False  # if not, they give way to the ground
    solved: Collection[int] | None = None  # None: show all tiles as solved
    solving: Mapping[int, int] = field(default_factory=dict)  # each busy worker's tile
    tracks: Sequence[Track] = ()
    colours: Mapping[int, int] = field(default_factory=dict)  # by flight number
    selected_flight: int | None = None  # its number
    flown: Sequence[FlownGround] = ()
    views: ShadedGround | None = None  # shown in place of the ground
    views_under: ShadedGround | None = None  # shown as one layer of it
    review: ReviewLayer | None = None  # its gaps are numbered, and its lost stretches drawn
    selected_gap: int | None = None  # its index
    wind: Wind | None = None
    suggested_homes: Sequence[np.ndarray] = ()  # which are no part of the site
    home: str | None = None  # the selected one, or the selected flight's
    ruler: np.ndarray | None = None  # its fixed end; the cursor is the other
    part: Part | None = None
    vertex: int | None = None
    holding: bool = False
    sketch: np.ndarray | None = None  # corners drawn so far; the cursor is the next
    sketch_closes: bool = True  # False for a line
    sketch_fault: np.ndarray | None = None

    def shows(self, feature: SiteFeature) -> bool:
        """Whether a feature's layer is shown."""
        return LAYER_OF.get(feature.kind, "zones") not in self.hidden

    def extent(self) -> np.ndarray:
        """The points of every feature, which together span the site."""
        return np.concatenate(
            [np.empty((0, 2)), *(xy for f in self.features for xy in (*f.xy, *f.edges))]
        )


class PlanShapes:
    """A plan's tracks and flown ground, worked out again only when what they rest on changes."""

    _source: tuple[object, ...] = (None,)
    _colours: Mapping[int, int] = {}
    _coloured: Sequence[Track] = ()  # the flights that those were chosen for
    _draft: tuple[Sequence[Track], Mapping[int, int]] | None = None  # the same, while planning

    def colours_while_planning(self, tracks: Sequence[Track]) -> Mapping[int, int]:
        """Colours for the flights of a plan in the making, which the finished plan will inherit."""
        earlier = self._draft or (self._coloured, self._colours)
        self._draft = tracks, colours_by_ground(tracks, *earlier)
        return self._draft[1]

    def _colour(self, tracks: Sequence[Track]) -> None:
        """Colour a new plan: flights that are unchanged as before, and the rest as last seen."""
        old = {track.xy.round(1).tobytes(): self._colours[track.number] for track in self._coloured}
        paths = {track.number: track.xy.round(1).tobytes() for track in tracks}
        kept = {number: old[path] for number, path in paths.items() if path in old}
        seen = colours_by_ground(tracks, *(self._draft or (self._coloured, self._colours)))
        rest = {number: colour for number, colour in seen.items() if number not in kept}
        self._coloured, self._colours = tracks, distinct_colours(tracks, kept | rest)

    def populate_scene(
        self, scene: Scene, project: Project, frame: Frame, review: ReviewLayer | None
    ) -> None:
        """Put the project's flights, with their colours, and its flown ground into a scene."""
        if (plan := project.plan) is None:
            return
        source = plan, project.marks, project.card_store.record, frame, review
        if not all(map(operator.is_, source, self._source)):
            marks = [*(review.marks if review else ()), *project.flown]
            marks = [*{mark.flight.number: mark for mark in marks}.values()]
            done = {mark.flight.number for mark in marks if mark.reached is None}
            tracks = [Track.of(flight, plan.site, frame) for flight in plan.flights]
            if plan is not self._source[0]:
                self._colour(tracks)
                self._draft = None
            self._tracks = [track for track in tracks if track.number not in done]
            self._flown = [FlownGround.of(mark, plan.site, frame) for mark in marks]
            if review:
                self._flown = [ground.less_missing(review) for ground in self._flown]
            elif project.cards.cards:  # until they are reviewed, any of it may be missing
                self._flown = []
            elif plan.reviewed:  # with no review at hand, nothing says what the photos lack
                doubted = {flight.number for flight in plan.flown_by_photos}
                self._flown = [ground for ground in self._flown if ground.number not in doubted]
            self._source = source
        scene.tracks, scene.colours, scene.flown = self._tracks, self._colours, self._flown
