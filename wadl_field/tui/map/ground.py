"""The ground as the map holds it: sheets that were read for the view, and the overlays."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from wadl_field.geo.basemap.overlays import Overlay
from wadl_field.geo.basemap.relief import Contour, Relief, ReliefScale
from wadl_field.geo.basemap.sight import HomeSight
from wadl_field.geo.basemap.window import MapWindow
from wadl_field.tui.map.canvas import all_legs
from wadl_field.tui.map.viewport import Viewport

NO_FILE, LAND, WATER, HOLE = range(4)
PIXEL = np.dtype([("kind", "u1"), ("light", "f4"), ("level", "f4"), ("picture", "u1", 4)])
CONTOURS_APART_PIXELS, LABELS_APART_PIXELS = 5, 24
PLACES_PER_BLOCK = 8


class LabelPlace(NamedTuple):
    """A spot on a contour at which its height may be written. One is, in each block."""

    block: tuple[float, ...]
    height_m: float
    xy: np.ndarray


def values_at(
    window: MapWindow, values: np.ndarray, x_m: np.ndarray, y_m: np.ndarray
) -> np.ndarray:
    """A window's values at each crossing of some columns and rows. Beyond it they are zero."""
    columns, rows = window.indices(x_m, y_m)
    found = values.take(rows, axis=0, mode="clip").take(columns, axis=1, mode="clip")
    found[(rows < 0) | (rows >= window.rows)] = 0
    found[:, (columns < 0) | (columns >= window.columns)] = 0
    return found


def _label_places(contours: list[Contour], window: MapWindow) -> list[LabelPlace]:
    """Spots at which to write the contours' heights: a few in the middle of each block of ground.

    The blocks are fixed to the ground, so that a pan moves few labels.
    """
    places: dict[tuple[float, ...], list[LabelPlace]] = defaultdict(list)
    for height_m, xy in sorted(contours, key=lambda contour: -len(contour.xy)):
        blocks, within = np.divmod(xy / (LABELS_APART_PIXELS * window.pixel_m), 1)
        for n in np.flatnonzero((abs(within - 0.5) < 0.3).all(axis=1))[::6]:
            block = tuple(blocks[n])
            places[block].append(LabelPlace(block, height_m, xy[n]))
    return [place for some in places.values() for place in some[:PLACES_PER_BLOCK]]


class GroundSheet:
    """The terrain and the backdrop in one window, in no theme's colours yet."""

    def __init__(
        self,
        window: MapWindow,
        relief: Relief | None,
        scale: ReliefScale,
        picture: np.ndarray | None,
    ) -> None:
        self.window, self.relief, self.has_picture = window, relief, picture is not None
        self.pixels = np.zeros(window.shape, dtype=PIXEL)
        self.interval_m = scale.interval_m(CONTOURS_APART_PIXELS * window.pixel_m)
        contours = relief.contours(self.interval_m) if relief else []
        # A contour has a corner at every pixel, so its corners and their middles are all its dots.
        pairs = all_legs([contour.xy for contour in contours])
        self.contour_spots = np.concatenate([pairs[:, 0], pairs.mean(axis=1)])
        self.label_places = _label_places(contours, window)
        self.label_spots = np.reshape([place.xy for place in self.label_places], (-1, 2))
        if relief:
            kinds = relief.holes, relief.water, relief.land
            self.pixels["kind"] = np.select(kinds, (HOLE, WATER, LAND), NO_FILE)
            self.pixels["light"], self.pixels["level"] = relief.light(scale), relief.level(scale)
        if picture is not None:
            self.pixels["picture"] = picture

    def covers(self, x_m: np.ndarray, y_m: np.ndarray) -> np.ndarray:
        """Which crossings of some columns and rows lie on the sheet."""
        columns, rows = self.window.indices(x_m, y_m)
        across = (columns >= 0) & (columns < self.window.columns)
        return np.outer((rows >= 0) & (rows < self.window.rows), across)

    def suits(self, view: Viewport) -> bool:
        """Whether the sheet fills a view, with one pixel to each half of a cell."""
        x_m, y_m = view.from_dots(np.array([(0, 0), view.dots])).T
        return bool(np.isclose(self.window.pixel_m, view.cell_m[0]) and self.covers(x_m, y_m).all())


@dataclass(frozen=True)
class GroundLayers:
    """What has been read so far. While a sheet is read for a new view, older ones stand in."""

    sheet: GroundSheet | None = None
    wide_sheet: GroundSheet | None = None  # coarse, of the site and far round it
    sight: HomeSight | None = None
    overlays: Sequence[Overlay] = ()
    overlay_legs: np.ndarray = field(default_factory=lambda: all_legs([]))

    def pixels_at(self, x_m: np.ndarray, y_m: np.ndarray) -> np.ndarray | None:
        """The ground at each crossing of some columns and rows, if any has been read."""
        if not (sheet := self.sheet):
            return None
        pixels = values_at(sheet.window, sheet.pixels, x_m, y_m)
        if (wide := self.wide_sheet) and not (covered := sheet.covers(x_m, y_m)).all():
            pixels[~covered] = values_at(wide.window, wide.pixels, x_m, y_m)[~covered]
        return pixels

    def height_m(self, xy: np.ndarray) -> float | None:
        """The ground's height at a spot: NaN where unknown, and None if none has been read."""
        if not (self.sheet and (relief := self.sheet.relief) and self.sheet.covers(*xy[:, None])):
            return None
        return float(values_at(relief.window, relief.heights_m, *xy[:, None])[0, 0])
