"""A review's HTML page, and where things go on its map."""

import math
from collections.abc import Iterable

import numpy as np
import shapely

from exporters.briefing.chart import Chart, MapLabel
from exporters.briefing.figures import path_data
from exporters.briefing.templating import templates_of
from exporters.briefing.views import view_picture
from exporters.colours import LOST, MISSING
from exporters.review.sheet import MissingPatch, ReviewSheet

# From the fewest views to the most. Missing ground is far the darkest, for grey printers.
SHADES = (MISSING, "#a9c6b0", "#cbdfcd", "#ebf4e9")
MOST_NUMBERED = 60  # gaps. More numbers would hide the map
_FINEST_PX = 0.25  # of an outline's detail
_BADGE_COVERS_PX2 = 1500  # a gap smaller than this has its number beside it
_BADGE_REACH_PX = 20


def review_page(sheet: ReviewSheet) -> bytes:
    """The page, with its map, its style and its picture inside it."""
    chart = Chart.of_site(sheet.zones, sheet.landmarks, sheet.frame_at)
    gaps = [_shape_px(gap, chart) for gap in sheet.gaps]
    page = templates_of(__package__).get_template("review.html")
    return page.render(
        sheet=sheet,
        chart=chart,
        picture=view_picture(sheet.views, chart, SHADES),
        photo_dots=_dots(chart.pixels(sheet.photos_at.tolist())) if len(sheet.photos_at) else "",
        photo_px=_photo_px(sheet, chart),
        gaps_path=_outlines(gaps),
        specks_path=_outlines(_shape_px(speck, chart) for speck in sheet.specks),
        badges=[
            _badge(gap, shape, chart)
            for gap, shape in zip(sheet.gaps[:MOST_NUMBERED], gaps, strict=False)
        ],
        SHADES=SHADES,
        MISSING=MISSING,
        LOST=LOST,
    ).encode("utf-8")


def _shape_px(ground: MissingPatch, chart: Chart) -> shapely.MultiPolygon:
    return shapely.MultiPolygon(
        [(chart.pixels(outer), [*map(chart.pixels, holes)]) for outer, *holes in ground.polygons]
    )


def _outlines(shapes: Iterable[shapely.Geometry]) -> str:
    """SVG path data for shapes, without the detail that no print would show."""
    parts = shapely.get_parts(shapely.simplify([*shapes], _FINEST_PX))
    return "".join(path_data(ring.coords[:-1]) + "Z" for ring in shapely.get_rings(parts))


def _dots(pixels: np.ndarray) -> str:
    """SVG path data for dots, in quarters of a pixel and each from the last, which is short."""
    spots = np.unique(np.round(4 * pixels).astype(int), axis=0)
    steps = np.diff(spots, axis=0, prepend=[[0, 0]])
    return "M0 0" + "".join(f"m{x} {y}h0" for x, y in steps.tolist())


def _photo_px(sheet: ReviewSheet, chart: Chart) -> float:
    """How wide to draw a photo's dot, so that many of them do not hide the shades."""
    low, right, top = chart.pixels(sheet.views.corners)
    covered_px2 = math.dist(low, right) * math.dist(low, top) * (sheet.views.bands > 0).mean()
    apart_px = math.sqrt(covered_px2 / max(len(sheet.photos_at), 1))
    return round(min(max(apart_px / 5, 0.7), 3), 1)


def _badge(
    gap: MissingPatch, shape: shapely.Geometry, chart: Chart
) -> tuple[MapLabel, tuple[float, float]]:
    """A gap's number and the spot that it points to. It does not cover a small gap."""
    x, y = chart.point(gap.at)
    turns = np.radians([-45, -135, 45, 135, 0, 180, -90, 90])
    places = [
        (x + reach * math.cos(turn), min(max(y + reach * math.sin(turn), 10), chart.height - 10))
        for reach in (_BADGE_REACH_PX, 2 * _BADGE_REACH_PX)
        for turn in turns
    ]
    if shape.area >= _BADGE_COVERS_PX2:
        places.insert(0, (x, y))
    return chart.fit_label(str(gap.number), places, half=11), (x, y)
