"""A plan's photos as the commands report them: a few lines and a map of the views, or JSON."""

import math
from itertools import zip_longest

import numpy as np

from wadl_field.planning.plan import Plan
from wadl_field.planning.views import NO_GROUND, PhotoReport
from wadl_field.wording import count

MAP_COLUMNS, MAP_ROWS = 48, 10  # at the most
LEGEND_COLUMNS = 24
LEAST_COLUMNS = 20
TALLNESS = 2  # of a character, in its widths
BLOCKS, LETTERS = "!░▒█", "!.+#"  # from the fewest views to the most


def photos_json(plan: Plan, report: PhotoReport | None) -> dict[str, object]:
    return {
        "photos": _photos_to_take(plan),
        "gsd_cm": report and report.gsd_cm,
        "front_overlap": report and report.front_overlap,
        "side_overlap": report and report.side_overlap,
        "min_views": report and report.min_views,
        "worst_views": report and report.worst_views,
        "usual_views": report and report.usual_views,
        "viewed": report and report.viewed,
    }


def photo_lines(plan: Plan, report: PhotoReport | None) -> list[str]:
    """The lines that give the photos and, if the site has a camera, the GSD, overlaps and views."""
    photos = count(_photos_to_take(plan), "photo")
    if not report:
        return [f"About {photos} to take."] if plan.flights else []
    taken = f", after {report.photos_flown:,} already taken" if report.photos_flown else ""
    below = " straight down" if any(area.is_tilted for area in plan.site.areas) else ""
    passes = ", in each pass" if any(area.crosshatch for area in plan.site.areas) else ""
    ground = "over the terrain" if report.over_terrain else "on level ground"
    return [
        f"About {photos} to take{taken}. GSD{below}: {report.gsd_text}. "
        f"Overlap: {report.overlap_text}{passes}.",
        f"Views (photos of each spot, {ground}): {report.views_text}.",
    ]


def _photos_to_take(plan: Plan) -> int:
    return sum(flight.photos for flight in plan.flights)


def view_chart(report: PhotoReport, columns: int, blocks: bool) -> list[str]:
    """The lines of a map of the views with its legend, or none if it needs more columns."""
    width = min(MAP_COLUMNS, columns - LEGEND_COLUMNS)
    if width < LEAST_COLUMNS:
        return []
    shades = BLOCKS if blocks else LETTERS
    bands = report.bands(_coarse(report.raster.views, width))
    picture = ["".join(" " if b == NO_GROUND else shades[b] for b in row) for row in bands[::-1]]
    legend = ["Views; north is up", *map("{} {}".format, shades, report.legend)]
    return [
        f"  {row:<{bands.shape[1]}}   {key}".rstrip()
        for row, key in zip_longest(picture, legend, fillvalue="")
    ]


def _coarse(views: np.ndarray, width: int) -> np.ndarray:
    """The median of the views under each character."""
    rows, columns = views.shape
    across = math.ceil(max(columns / width, rows / TALLNESS / MAP_ROWS))

    def median(cells: np.ndarray) -> int:
        ground = cells[cells != NO_GROUND]
        return int(np.median(ground)) if len(ground) else NO_GROUND

    down = TALLNESS * across
    return np.array(
        [
            [median(views[y : y + down, x : x + across]) for x in range(0, columns, across)]
            for y in range(0, rows, down)
        ]
    )
