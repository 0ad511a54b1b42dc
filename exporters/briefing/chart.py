"""Where things go on the briefing's map, in pixels from its top left corner. North is up."""

import math
from collections.abc import Callable, Iterable, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import shapely

from exporters.briefing.figures import path_data, round_step
from exporters.ground import GroundWanted
from exporters.mission import Day, Landmark, LatLon, LocalFrame, Mission, Zone

WIDTH_PX, TALLEST_PX, MARGIN_PX = 720, 520, 30
LETTER_PX, SMALL_LETTER_PX = 7.5, 5.5
_LONGEST_LABEL = 28
_NEARBY = 0.2  # of the survey's size: a zone or landmark within this of it is on the map whole

PixelBox = tuple[float, float, float, float]  # left, top, right, bottom


class MapLabel(NamedTuple):
    """A piece of text on the map, at a position in pixels."""

    x: float
    y: float
    text: str
    anchor: str = "middle"


class MapInset(NamedTuple):
    """The part of the map that one flight's card shows."""

    box: str  # an SVG viewBox
    unit: float  # chart pixels in one of the card's


class Chart:
    """The briefing's map: it turns positions into pixels and SVG paths, and places labels."""

    def __init__(self, positions: Sequence[LatLon], frame: LocalFrame) -> None:
        self._frame, self._origin = frame, positions[0]  # which the frame is about
        metres = frame.to_xy(positions)
        low, high = metres.min(axis=0), metres.max(axis=0)
        size_m = np.maximum(high - low, 20)
        room_px = np.array([WIDTH_PX, TALLEST_PX]) - 2 * MARGIN_PX
        self.px_per_m = float((room_px / size_m).min())
        self.width = WIDTH_PX
        self.height = max(round(size_m[1] * self.px_per_m) + 2 * MARGIN_PX, 160)
        self._centre_m = (low + high) / 2
        self.scale_m = round_step(160 / self.px_per_m)
        self._taken: list[PixelBox] = []
        self.spot_labels: list[MapLabel] = []
        self.badges: list[MapLabel] = []

    @classmethod
    def of_day(cls, day: Day) -> "Chart":
        """The map of a day, with its flights' numbers."""
        flown_over = [point.at for mission in day.missions for point in mission.waypoints]
        chart = cls.of_site(day.zones, day.landmarks, day.frame_at, flown_over)
        for mission in day.missions:
            places = chart._badge_places(mission)
            chart.badges.append(chart.fit_label(str(mission.number), places, half=10))
        return chart

    @classmethod
    def of_site(
        cls,
        zones: Sequence[Zone],
        landmarks: Sequence[Landmark],
        frame_at: Callable[[LatLon], LocalFrame],
        spots: Sequence[LatLon] = (),
    ) -> "Chart":
        """A map framed on a site's areas, some spots and what is near. The rest is cut off."""
        positions = [at for zone in zones if zone.kind == "area" for at in _corners(zone)]
        positions += spots
        others = [_corners(zone) for zone in zones] + [[spot.at] for spot in landmarks]
        frame = frame_at(positions[0])
        core = cls(positions, frame)
        low, high = np.reshape(shapely.multipoints(core.pixels(positions)).bounds, (2, 2))
        reach = _NEARBY * (high - low).max() + 1e-6  # so that rounding never decides a tie
        near = shapely.box(*(low - reach), *(high + reach))
        for corners in others:
            positions += corners if near.covers(shapely.multipoints(core.pixels(corners))) else []
        chart = cls(positions, frame)
        chart._place_names(landmarks)
        return chart

    def kinds_in_view(self, zones: Sequence[Zone], landmarks: Sequence[Landmark]) -> set[str]:
        """The kinds of zone and landmark that show on the map, for the legend."""
        window = shapely.box(0, 0, self.width, self.height)
        shapes = [(str(spot.kind), shapely.Point(self.point(spot.at))) for spot in landmarks]
        for zone in zones:
            draw = shapely.LinearRing if zone.kind == "boundary" else shapely.Polygon
            shapes += [(zone.kind, draw(self.pixels(rings[0]))) for rings in zone.polygons]
        return {kind for kind, shape in shapes if window.intersects(shape)}

    def pixels(self, positions: Sequence[LatLon]) -> np.ndarray:
        """Project positions to (n, 2) of pixels."""
        return self.pixels_of_metres(self._frame.to_xy(positions))

    def pixels_of_metres(self, xy: np.ndarray) -> np.ndarray:
        """Metres in the chart's own frame as pixels."""
        offset = (xy - self._centre_m) * self.px_per_m
        return offset * (1, -1) + (self.width / 2, self.height / 2)

    def ground_wanted(self) -> GroundWanted:
        """The ground that the chart shows, with a pixel for each of its own."""
        half_m = np.array([-self.width, self.height]) / 2 / self.px_per_m
        west_m, north_m = (self._centre_m + half_m).tolist()
        return GroundWanted(
            self._origin, west_m, north_m, 1 / self.px_per_m, self.width, self.height
        )

    def point(self, at: LatLon) -> tuple[float, float]:
        """One position in pixels, rounded for SVG."""
        x, y = self.pixels([at])[0].round(2).tolist()
        return x, y

    def lines(self, runs: Iterable[Sequence[LatLon]]) -> str:
        """SVG path data for several polylines.

        One of a single position is a line of no length, which round caps draw as a dot.
        """
        return "".join(path_data(self.pixels(run if run[1:] else [*run, *run])) for run in runs)

    def outline(self, zone: Zone) -> str:
        """SVG path data for a zone's rings."""
        return "".join(self.lines([ring]) + "Z" for rings in zone.polygons for ring in rings)

    def survey(self, mission: Mission) -> str:
        """SVG path data for a flight's survey legs."""
        return self.lines(mission.survey_tracks())

    def lone_photos(self, mission: Mission) -> str:
        """SVG path data for dots at the photos that lie on no survey leg."""
        on_legs = {at for leg in mission.legs if leg.surveys for at in (leg.start.at, leg.end.at)}
        return self.lines([p.at] for p in mission.waypoints if p.photo and p.at not in on_legs)

    def transit(self, mission: Mission) -> str:
        """SVG path data for a flight's transit legs.

        A leg flown both ways is drawn once, or its dashes would fill each other's gaps.
        """
        legs = (
            sorted(map(self.point, (start.at, end.at)))
            for start, end in pairwise(mission.track)
            if not mission.legs[start.leg].surveys
        )
        return "".join(dict.fromkeys(map(path_data, legs)))

    def arrow(self, mission: Mission) -> str | None:
        """An SVG transform to the middle of the longest survey leg, pointing along it."""
        legs = [leg for leg in mission.legs if leg.surveys]
        if not legs:
            return None
        leg = max(legs, key=lambda leg: leg.horizontal_m)
        start, end = self.pixels([leg.start.at, leg.end.at])
        (x, y), (dx, dy) = (start + end) / 2, end - start
        return f"translate({x:.2f} {y:.2f}) rotate({math.degrees(math.atan2(dy, dx)):.0f})"

    def around(self, mission: Mission, width: int, height: int) -> MapInset:
        """The inset that fits one flight into a card's width and height in pixels."""
        pixels = self.pixels([point.at for point in mission.waypoints])
        low, high = pixels.min(axis=0), pixels.max(axis=0)
        size = np.array([width, height])
        unit = max(float(((high - low) / (size - 20)).max()), 0.02)
        corner = (low + high - size * unit) / 2
        box = " ".join(f"{value:.2f}" for value in (*corner, *size * unit))
        return MapInset(box, round(unit, 4))

    def _place_names(self, spots: Sequence[Landmark]) -> None:
        """Place the landmarks' names so that they do not overlap."""
        shown = [(spot, *self.point(spot.at)) for spot in spots]
        shown = [(s, x, y) for s, x, y in shown if 0 < x < self.width and 0 < y < self.height]
        self._taken += [(x - 6, y - 6, x + 6, y + 6) for _, x, y in shown]
        for spot, x, y in shown:
            if spot.kind != "pad":
                fits = len(spot.name) <= _LONGEST_LABEL
                text = spot.name if fits else f"{spot.name[: _LONGEST_LABEL - 1]}…"
                half = len(text) * LETTER_PX / 2 + 2
                beside = [(x + half + 7, y), (x - half - 7, y), (x, y - 15), (x, y + 15)]
                label = self.fit_label(text, beside, half)
                if abs(label.x - x) > 1:  # fonts differ in width, so pin the end by the marker
                    side, anchor = (1, "start") if label.x > x else (-1, "end")
                    label = MapLabel(round(x + 10 * side, 1), label.y, text, anchor)
                self.spot_labels.append(label)

    def _badge_places(self, mission: Mission) -> Iterable[Sequence[float]]:
        """Where a flight's number could go: on its own survey legs, the most central first."""
        legs = [leg for leg in mission.legs if leg.surveys]
        photos = [point.at for point in mission.waypoints if point.photo] or [mission.launch]
        spots = self.pixels(photos)
        if legs:
            ends = self.pixels([at for leg in legs for at in (leg.start.at, leg.end.at)])
            spots = np.vstack([spots, (ends[::2] + ends[1::2]) / 2])
        return spots[np.argsort(np.hypot(*(spots - spots.mean(axis=0)).T), kind="stable")]

    def spare_label(self, text: str, places: Iterable[Sequence[float]]) -> MapLabel | None:
        """Put a small label at the first place that is free and on the map, if any is."""
        half = len(text) * SMALL_LETTER_PX / 2
        for x, y in places:
            box = x - half, y - 6, x + half, y + 6
            is_on_map = half < x < self.width - half and 6 < y < self.height - 6
            if is_on_map and not any(_overlap(box, other) for other in self._taken):
                self._taken.append(box)
                return MapLabel(round(float(x), 1), round(float(y), 1), text)
        return None

    def fit_label(self, text: str, places: Iterable[Sequence[float]], half: float) -> MapLabel:
        """Put a label at the first place that is free and on the map, else the first on it.

        `half` is half of its width, in pixels.
        """
        boxes = [(x - half, y - 8, x + half, y + 8) for x, y in places]
        boxes = [box for box in boxes if box[0] >= 0 and box[2] <= self.width] or boxes
        free = (box for box in boxes if not any(_overlap(box, other) for other in self._taken))
        box = next(free, boxes[0])
        self._taken.append(box)
        return MapLabel(round(box[0] + half, 1), round(box[1] + 8, 1), text)


def _corners(zone: Zone) -> list[LatLon]:
    return [at for rings in zone.polygons for at in rings[0]]


def _overlap(a: PixelBox, b: PixelBox) -> bool:
    return a[0] < b[2] and b[0] < a[2] and a[1] < b[3] and b[1] < a[3]
