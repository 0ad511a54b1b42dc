"""Real and planned photos as arrays in metres, and which planned ones were taken."""

from collections.abc import Iterable, Sequence

import numpy as np
import shapely

from wadl_field.flight.photos import Photo, photos_of
from wadl_field.geo.flown import single_legs
from wadl_field.geo.geometry import SiteGeometry
from wadl_field.geo.terrain import Terrain
from wadl_field.planning.flown_path import drawn_path, local_waypoints
from wadl_field.planning.plan import Flight, FlightMark, TakenPhoto

GPS_M = 3.0  # how far a photo's tagged position may be from the true one
OFF_LANE_PITCHES = 0.3  # a photo farther to the side was not taken on this lane
BARE_PITCHES = 0.8  # the next lane is farther from a spot than this, and its own is nearer
STILL_NEEDED_SHARE = 0.6
SAME_PASS = np.cos(np.radians(35))

PHOTO = np.dtype(
    [
        ("at", complex),
        ("height_m", float),  # above the ground below it
        ("heading", complex),  # at a length of 1, as is the course
        ("course", complex),
        ("pitch_deg", float),
        ("view_m", float, 2),  # as `TakenPhoto.view_m`; NaN if no camera is known
        # The rest is of planned photos alone.
        ("progress", float),  # waypoints passed, counted from 1
        ("piece", int),
        ("trigger_m", float),
        ("pitch_m", float),
        ("crosshatch", bool),
    ]
)
NO_PHOTOS = np.zeros(0, dtype=PHOTO)


def xy_of(at: np.ndarray) -> np.ndarray:
    """Complex places as rows of east and north."""
    return np.stack([at.real, at.imag], axis=-1)


def direction_of(bearing_deg: np.ndarray) -> np.ndarray:
    """Bearings, clockwise from north, as complex directions."""
    return np.exp(1j * np.radians(90 - bearing_deg))


def bearing_deg_of(direction: np.ndarray) -> np.ndarray:
    return (90 - np.degrees(np.angle(direction))) % 360


def joined(sets: Iterable[np.ndarray]) -> np.ndarray:
    """Any number of arrays of photos as one."""
    return np.concatenate([NO_PHOTOS, *sets])


class PhotoGround:
    """The ground that photos are laid on: a site's pieces, over its terrain if that is at hand."""

    def __init__(self, geometry: SiteGeometry, terrain: Terrain | None) -> None:
        self.geometry, self.terrain, self.frame = geometry, terrain, geometry.frame
        self.site, self.areas = geometry.site, [piece.area for piece in geometry.pieces]
        self.pieces = shapely.STRtree([piece.shape for piece in geometry.pieces])
        self.view_m = self.site.camera.view_m if self.site.camera else None
        self._planned: dict[int, np.ndarray] = {}

    def piece_near(self, at: np.ndarray) -> np.ndarray:
        """The index of the piece that each place is over, or nearest to."""
        if len(self.areas) == 1:
            return np.zeros(len(at), dtype=int)
        return self.pieces.nearest(shapely.points(xy_of(at))).astype(int)

    def of_areas(self, name: str, pieces: np.ndarray) -> np.ndarray:
        """One attribute of the area of each of some pieces."""
        return np.array([getattr(area, name) for area in self.areas])[pieces]

    def heights_m(self, at: np.ndarray) -> np.ndarray:
        """The terrain's height at some places. NaN without terrain, and beyond it."""
        if self.terrain is None or not len(at):
            return np.full(len(at), np.nan)
        xy = xy_of(at)
        within = shapely.intersects_xy(shapely.box(*self.terrain.bounds), *xy.T)
        return np.where(within, self.terrain.heights_m(xy), np.nan)

    def taken(self, photos: Sequence[TakenPhoto]) -> np.ndarray:
        """The photos of a record."""
        found = np.zeros(len(photos), dtype=PHOTO)
        if photos:
            found["at"] = self.frame.to_xy([photo.at for photo in photos]) @ (1, 1j)
            found["height_m"] = [photo.height_m for photo in photos]
            found["heading"] = direction_of(np.array([photo.heading_deg for photo in photos]))
            found["course"] = direction_of(np.array([photo.course_deg for photo in photos]))
            found["pitch_deg"] = [photo.pitch_deg for photo in photos]
            found["view_m"] = [photo.view_m or self.view_m or (np.nan, np.nan) for photo in photos]
        return found

    def planned(self, flight: Flight) -> np.ndarray:
        """The photos that one of the plan's flights takes if it is flown as written."""
        if flight.number not in self._planned:
            self._planned[flight.number] = self._lay_out(flight)
        return self._planned[flight.number]

    def marked(self, marks: Iterable[FlightMark]) -> np.ndarray:
        """The planned photos of some flights, as far as their marks say that they got."""
        sets = [(self.planned(mark.flight), mark.reached) for mark in marks]
        return joined(p if reached is None else p[p["progress"] <= reached] for p, reached in sets)

    def for_counting(self, photos: np.ndarray) -> list[Photo]:
        """Photos as `count_views` takes them: over terrain, at heights above its datum."""
        heights_m = photos["height_m"] + np.nan_to_num(self.heights_m(photos["at"]))
        columns = (
            photos["at"],
            photos["heading"],
            heights_m,
            photos["pitch_deg"],
            photos["progress"],
        )
        return [Photo(*row) for row in zip(*(column.tolist() for column in columns), strict=True)]

    def _lay_out(self, flight: Flight) -> np.ndarray:
        points = flight.waypoints
        local, has_curves = local_waypoints(flight, self.frame), any(p.corner_m for p in points)
        curved = has_curves or self.site.aircraft.flies_curves
        photos = photos_of(local, curved)
        # The site may have changed how it takes corners, and the flight's own count shows that.
        if not has_curves and len(photos) != flight.photos:
            ways = photos, photos_of(local, not curved)
            photos = min(ways, key=lambda way: abs(len(way) - flight.photos))
        found = np.zeros(len(photos), dtype=PHOTO)
        for name in ("at", "heading", "height_m", "progress"):
            found[name] = [getattr(photo, name) for photo in photos]
        found["course"], found["view_m"] = found["heading"], self.view_m or np.nan
        found["pitch_deg"] = [photo.gimbal_deg for photo in photos]
        found["piece"] = pieces = self.piece_near(found["at"])
        found["pitch_m"] = self.of_areas("lane_pitch_m", pieces)
        found["crosshatch"] = self.of_areas("crosshatch", pieces)
        found["trigger_m"] = max(point.photo_spacing_m or 0 for point in points) or found["pitch_m"]
        stated_m = np.interp(
            found["progress"] - 1, range(len(points)), [p.ground_m for p in points]
        )
        launch_m = self.heights_m(self.frame.to_xy([flight.launch]) @ (1, 1j))
        true_m = self.heights_m(found["at"]) - launch_m
        found["height_m"] -= np.where(np.isnan(true_m), stated_m, true_m)
        return found


class PhotoIndex:
    """Some photos, arranged for finding those near planned ones."""

    def __init__(self, photos: np.ndarray) -> None:
        self.photos, self.tree = photos, shapely.STRtree(shapely.points(xy_of(photos["at"])))

    def pairs(self, planned: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Each planned photo with each of these that may stand for it, as two arrays of indices.

        A trigger drifts along the lane, so that is any within half a trigger distance.
        """
        along_m = planned["trigger_m"] / 2 + GPS_M
        across_m = _off_lane_m(planned["pitch_m"])
        own, other = self._within(planned, np.hypot(along_m, across_m))
        offset = (self.photos["at"][other] - planned["at"][own]) / planned["heading"][own]
        fits = (abs(offset.real) <= along_m[own]) & (abs(offset.imag) <= across_m[own])
        return own[fits], other[fits]

    def has(self, planned: np.ndarray) -> np.ndarray:
        """Which planned photos one of these stands for."""
        return np.isin(np.arange(len(planned)), self.pairs(planned)[0])

    def is_bare(self, planned: np.ndarray) -> np.ndarray:
        """Which planned photos have none of these even near them, on any lane of their pass."""
        near = self._within(planned, BARE_PITCHES * planned["pitch_m"])[0]
        return ~np.isin(np.arange(len(planned)), near) & ~self.has(planned)

    def along(self, flight: Flight, ground: PhotoGround) -> np.ndarray:
        """The indices of those anywhere on a flight's path. A camera on a timer runs in transit."""
        xy = drawn_path(flight, ground.frame)[0]
        reach_m = _off_lane_m(ground.planned(flight)["pitch_m"].min())
        return self.tree.query(single_legs([xy]), "dwithin", reach_m)[1]

    def _within(self, planned: np.ndarray, reach_m: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        own, other = self.tree.query(shapely.points(xy_of(planned["at"])), "dwithin", reach_m)
        alike = abs((self.photos["course"][other] / planned["course"][own]).real) > SAME_PASS
        counts = alike | ~planned["crosshatch"][own]
        return own[counts], other[counts]


def _off_lane_m(pitch_m: np.ndarray) -> np.ndarray:
    return np.maximum(OFF_LANE_PITCHES * pitch_m, np.minimum(2 * GPS_M, pitch_m / 2))


def runs_of(mask: np.ndarray) -> list[slice]:
    """Each unbroken run of true values."""
    edges = np.flatnonzero(np.diff(mask, prepend=False, append=False)).tolist()
    return [slice(*ends) for ends in zip(edges[::2], edges[1::2], strict=True)]


def still_needed(
    ground: PhotoGround, unflown: Sequence[Flight], launched: Sequence[Flight], new: np.ndarray
) -> list[Flight]:
    """The unflown flights, less those of whose ground another planner's `new` photos have much."""
    index, is_foreign = PhotoIndex(new), np.ones(len(new), dtype=bool)
    for flight in launched:
        is_foreign[index.along(flight, ground)] = False
    foreign = PhotoIndex(new[is_foreign])
    return [f for f in unflown if foreign.is_bare(ground.planned(f)).mean() >= STILL_NEEDED_SHARE]
