"""A plan's photos as the commands report them: a few lines and a map of the views, or JSON."""

import math
from itertools import zip_longest

import numpy as np

from wadl_field.planning.plan import Plan
from wadl_field.planning.views import NO_GROUND, PhotoReport, ViewShades
from wadl_field.review.words import some_flights
from wadl_field.site.frame import Frame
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


def reviewed_json(plan: Plan) -> dict[str, object] | None:
    """What a plan has taken in from reviews. None if nothing."""
    if not (record := plan.reviewed):
        return None
    by_log = sum(photo.by_log for photo in record.photos)
    frame = Frame(plan.frame_origin)
    return {
        "photos": len(record.photos) - by_log,
        "photos_by_log": by_log,
        "flights": _counted_by_photos(plan),
        "specks": len(record.specks),
        "specks_m2": sum(frame.polygon(speck).area for speck in record.specks),
    }


def reviewed_lines(plan: Plan) -> list[str]:
    """The lines that say that a plan has taken a review in, and what it therefore leaves out."""
    if not (record := plan.reviewed):
        return []
    by_log = sum(photo.by_log for photo in record.photos)
    logs = f", and {by_log:,} more that logs stand in for" * bool(by_log)
    lines = [f"A review is taken in: {count(len(record.photos) - by_log, 'photo')}{logs}."]
    if numbers := _counted_by_photos(plan):
        lines[0] += f" Only those say what {some_flights(numbers)} covered."
    if record.specks:
        lines.append(f"Not flown, as too small: {count(len(record.specks), 'speck')}.")
    return lines


def _counted_by_photos(plan: Plan) -> list[int]:
    """The flown flights whose ground counts by their photos, and not by their path."""
    return sorted(flight.number for flight in plan.flown_by_photos)


def view_chart(report: ViewShades, columns: int, blocks: bool, worst: bool = False) -> list[str]:
    """The lines of a map of the views with its legend, or none if it needs more columns."""
    width = min(MAP_COLUMNS, columns - LEGEND_COLUMNS)
    if width < LEAST_COLUMNS:
        return []
    shades = BLOCKS if blocks else LETTERS
    bands = report.bands(_coarse(report.raster.views, width, report.band_starts[1] if worst else 0))
    picture = ["".join(" " if b == NO_GROUND else shades[b] for b in row) for row in bands[::-1]]
    legend = ["Views; north is up", *map("{} {}".format, shades, report.legend)]
    return [
        f"  {row:<{bands.shape[1]}}   {key}".rstrip()
        for row, key in zip_longest(picture, legend, fillvalue="")
    ]


def _coarse(views: np.ndarray, width: int, enough: int) -> np.ndarray:
    """The median of the views under each character, or the fewest if that is not `enough`."""
    rows, columns = views.shape
    across = math.ceil(max(columns / width, rows / TALLNESS / MAP_ROWS))

    def one(cells: np.ndarray) -> int:
        ground = cells[cells != NO_GROUND]
        if not len(ground):
            return NO_GROUND
        return int(ground.min() if ground.min() < enough else np.median(ground))

    down = TALLNESS * across
    return np.array(
        [
            [one(views[y : y + down, x : x + across]) for x in range(0, columns, across)]
            for y in range(0, rows, down)
        ]
    )
