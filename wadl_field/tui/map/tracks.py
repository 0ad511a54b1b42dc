"""The flights as the map draws them, and the colour that each keeps."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely

from wadl_field.planning.flown_path import drawn_path
from wadl_field.planning.plan import Flight
from wadl_field.site.frame import Frame
from wadl_field.site.model import Site
from wadl_field.tui.map.canvas import legs
from wadl_field.tui.themes import FLIGHT_COLOURS

# Colours that are hard to tell apart side by side, such as two greens or two pinks.
ALIKE = {0: [6], 1: [5, 8], 2: [4, 7], 3: [5], 4: [2], 5: [1, 3], 6: [0], 7: [2], 8: [1]}
LIKE, SAME = 1, 2  # how badly a colour clashes with a neighbour's
NEIGHBOURS_LANES = 2  # flights whose ground comes so close must differ


def lane_pitch_of(flight: Flight, site: Site) -> float:
    """The distance between a flight's lanes, by the area that its photos' spacing is like."""
    triggers_m = filter(None, (point.photo_spacing_m for point in flight.waypoints))
    trigger_m = min(triggers_m, default=site.areas[0].trigger_distance_m)
    area = min(site.areas, key=lambda area: abs(area.trigger_distance_m - trigger_m))
    # Where one spacing is both, the flight's own holds: the site's may have been changed since.
    return area.lane_pitch_m if area.photo_spacing_m else trigger_m


@dataclass(frozen=True, eq=False)
class Track:
    """One flight's path on the map, with its survey legs apart from its transit legs."""

    number: int
    xy: np.ndarray  # its waypoints, with an arc in place of each that is a curve
    survey: np.ndarray  # its legs with the camera on, (n, 2, 2)
    transit: np.ndarray
    lane_pitch_m: float

    @classmethod
    def of(cls, flight: Flight, site: Site, frame: Frame) -> "Track":
        """The track of a finished flight."""
        xy, _, leaving = drawn_path(flight, frame)
        on = np.array([flight.waypoints[leg].photo_spacing_m is not None for leg in leaving[:-1]])
        return cls(flight.number, xy, legs(xy)[on], legs(xy)[~on], lane_pitch_of(flight, site))

    @classmethod
    def rough(cls, number: int, xy: np.ndarray, lane_pitch_m: float) -> "Track":
        """The track of a flight still being planned. Only its ways out and back are transit."""
        pairs = legs(xy)
        at_home = (pairs == xy[:1]).all(axis=2).any(axis=1)
        return cls(number, xy, pairs[~at_home], pairs[at_home], lane_pitch_m)

    @cached_property
    def middle(self) -> np.ndarray:
        """A spot on the track, near the middle of what it photographs."""
        spots = self.survey.mean(axis=1) if len(self.survey) else self.xy
        return spots[np.hypot(*(spots - spots.mean(axis=0)).T).argmin()]

    @cached_property
    def ground(self) -> shapely.Geometry:
        """The convex hull of what it photographs."""
        spots = self.survey.reshape(-1, 2) if len(self.survey) else self.middle[None]
        return shapely.multipoints(spots).convex_hull


def distinct_colours(tracks: Sequence[Track], before: Mapping[int, int] = {}) -> dict[int, int]:
    """A colour for each flight's number: the one that it had before, or else its number's own.

    It takes the colour that is used farthest away instead if a neighbour has that one or, for a
    new flight, one like it.
    """
    hulls = np.array([track.ground for track in tracks])
    middles = np.reshape([track.middle for track in tracks], (-1, 2))
    colours = np.full(len(tracks), -1)
    turn = {number: place for place, number in enumerate(before)}  # to choose in
    for n in sorted(range(len(tracks)), key=lambda n: turn.get(tracks[n].number, len(turn))):
        track, others = tracks[n], np.flatnonzero(colours >= 0)
        near = others[
            shapely.dwithin(hulls[others], hulls[n], NEIGHBOURS_LANES * track.lane_pitch_m)
        ]
        clash = np.zeros(FLIGHT_COLOURS, dtype=int)
        clash[[like for colour in colours[near] for like in ALIKE[colour]]] = LIKE
        clash[colours[near]] = SAME
        colours[n] = before.get(track.number, (track.number - 1) % FLIGHT_COLOURS)
        if clash[colours[n]] >= (SAME if track.number in before else LIKE):
            away_m = np.full(FLIGHT_COLOURS, np.inf)
            np.minimum.at(away_m, colours[others], np.hypot(*(middles[others] - middles[n]).T))
            colours[n] = np.lexsort((-away_m, clash))[0]
    return {track.number: int(colour) for track, colour in zip(tracks, colours, strict=True)}


def colours_by_ground(
    tracks: Sequence[Track], earlier: Sequence[Track], colours: Mapping[int, int]
) -> dict[int, int]:
    """Colours for a new plan's flights: each takes that of the earlier flight on its ground.

    A replan may number its flights anew, so numbers say nothing of which is which.
    """
    new, old = (
        np.reshape([t.middle for t in some], (-1, 2)) @ (1, 1j) for some in (tracks, earlier)
    )
    apart_m = abs(new[:, None] - old)
    before = {}
    for _ in range(min(apart_m.shape)):  # the nearest pair first, so the unchanged before the rest
        one, other = divmod(int(apart_m.argmin()), len(earlier))
        before[tracks[one].number] = colours[earlier[other].number]
        apart_m[one] = apart_m[:, other] = np.inf
    return distinct_colours(tracks, before)
