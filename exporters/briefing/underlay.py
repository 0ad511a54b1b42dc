"""The ground under the briefing's map. It is pale, so that lines stand out on a grey printer."""

import base64
import io
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np
import shapely

from exporters.briefing.chart import SMALL_LETTER_PX, Chart, MapLabel
from exporters.briefing.figures import path_data
from exporters.ground import PrintedGround, PrintedTerrain
from exporters.text import printable

LOW, HIGH = np.array([232, 241, 222]), np.array([240, 229, 212])  # of about one grey
WATER, WATER_LINES = (226, 240, 252), (160, 196, 230)
HOLE_DOTS = (90, 90, 90)
SHADOW, SUN = 58, 14  # how far the steepest ground is darkened and lightened
BACKDROP_BLACK = 170
FINEST_PX = 0.4  # of a line's detail
MOST_HEIGHTS, MOST_NAMES, LONGEST_NAME = 14, 30, 20
SHORTEST_LABELLED_PX = 80


@dataclass(frozen=True)
class Underlay:
    """What the map's template draws of the ground, in the chart's pixels."""

    picture: str  # a data URI, or "" if there are only overlays
    contours: str  # SVG path data, as are the overlays' lines and points
    lines: str
    points: str
    heights: list[MapLabel]
    names: list[MapLabel]
    legend: list[tuple[str, str]]  # each is a kind of sign and its words


def underlay(ground: PrintedGround, chart: Chart) -> Underlay | None:
    """Lay the ground out on a chart whose other labels are placed. None if there is none."""
    terrain, frame = ground.terrain, shapely.box(0, 0, chart.width, chart.height)
    lines = [part for xy in ground.lines for part in _parts_within(frame, chart, xy)]
    points = chart.pixels_of_metres(ground.points)
    points = np.unique(points[shapely.contains_xy(frame, *points.T)].round(), axis=0)
    pictured = np.False_ if ground.backdrop is None else ground.backdrop[..., 3] > 127
    has_backdrop = bool(pictured.any())
    if not (terrain or has_backdrop or lines or len(points)):
        return None
    contours = [
        (height_m, part)
        for height_m, xy in (terrain.contours if terrain else ())
        for part in _parts_within(frame, chart, xy)
    ]
    legend = {
        "contour": f"contours, {terrain.interval_m:g} m apart" if terrain and contours else "",
        "water": "water" if terrain and (terrain.water & ~pictured).any() else "",
        "hole": "no height" if terrain and terrain.holes.any() else "",
        "overlay": "for reference" if lines or len(points) else "",
    }
    return Underlay(
        names=list(_names(ground, chart, frame)),
        heights=list(_heights(contours, chart)),
        picture=_picture(ground, chart) if terrain or has_backdrop else "",
        contours=_path(line for _, line in contours),
        lines=_path(lines),
        points="".join(f"M{x - 2:g} {y - 2:g}h4v4h-4z" for x, y in points),
        legend=[(kind, words) for kind, words in legend.items() if words],
    )


def _parts_within(frame: shapely.Polygon, chart: Chart, xy: np.ndarray) -> list[shapely.LineString]:
    if len(xy) < 2:
        return []
    line = shapely.LineString(chart.pixels_of_metres(xy)).simplify(
        FINEST_PX, preserve_topology=False
    )
    return [
        part for part in shapely.get_parts(shapely.clip_by_rect(line, *frame.bounds)) if part.length
    ]


def _path(lines: Iterable[shapely.LineString]) -> str:
    return "".join(path_data(shapely.get_coordinates(line).round(1)) for line in lines)


def _heights(contours: list[tuple[float, shapely.LineString]], chart: Chart) -> Iterator[MapLabel]:
    """The heights of the longest contours, near their ends, where flights seldom are."""
    for height_m, line in sorted(contours, key=lambda each: -each[1].length)[:MOST_HEIGHTS]:
        places = shapely.get_coordinates(shapely.line_interpolate_point(line, (22, -22, 45, -45)))
        if line.length >= SHORTEST_LABELLED_PX and (
            label := chart.spare_label(f"{height_m:g}", places)
        ):
            yield label


def _names(ground: PrintedGround, chart: Chart, frame: shapely.Polygon) -> Iterator[MapLabel]:
    """The overlays' names, unless so many are in view that they would bury the map."""
    spots = [(name, chart.pixels_of_metres(xy)) for name, xy in ground.names]
    spots = [(name, at) for name, at in spots if shapely.contains_xy(frame, *at)]
    for name, (x, y) in spots if len(spots) <= MOST_NAMES else ():
        text = printable(name if len(name) <= LONGEST_NAME else f"{name[: LONGEST_NAME - 1]}…")
        away = len(text) * SMALL_LETTER_PX / 2 + 5
        if label := chart.spare_label(text, [(x + away, y), (x - away, y), (x, y - 10)]):
            yield label


def _picture(ground: PrintedGround, chart: Chart) -> str:
    """The terrain, with the backdrop over it, as a JPEG in a data URI."""
    from PIL import Image

    colours = np.full((chart.height, chart.width, 3), 255.0)
    rows, columns = np.indices(colours.shape[:2])
    if terrain := ground.terrain:
        colours[terrain.land] = _land(terrain)[terrain.land]
        # Water and holes have patterns, since in grey their colours would pass for shade.
        colours[terrain.water] = WATER
        colours[terrain.water & (rows % 6 == 0)] = WATER_LINES
    if ground.backdrop is not None:
        opaque = ground.backdrop[..., 3] > 127
        colours[opaque] = BACKDROP_BLACK + ground.backdrop[opaque, :3] * (1 - BACKDROP_BLACK / 255)
    if terrain:
        colours[terrain.holes] = 255
        colours[terrain.holes & (rows % 4 < 2) & (columns % 4 < 2)] = HOLE_DOTS
    file = io.BytesIO()
    Image.fromarray(colours.clip(0, 255).astype(np.uint8)).save(file, "JPEG", quality=88)
    return f"data:image/jpeg;base64,{base64.b64encode(file.getvalue()).decode('ascii')}"


def _land(terrain: PrintedTerrain) -> np.ndarray:
    shade = np.where(terrain.light < 0, SHADOW, SUN) * terrain.light
    return LOW + (HIGH - LOW) * terrain.level[..., None] + shade[..., None]
