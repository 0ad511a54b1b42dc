"""A plan's views as the briefing shows them: figures, sentences and shaded cells."""

import numpy as np

from exporters.mission import ViewMap
from wadl_field.planning.plan import Plan
from wadl_field.planning.views import PhotoReport, photo_report, span_text
from wadl_field.site.frame import Frame
from wadl_field.wording import count


def view_map(plan: Plan) -> ViewMap | None:
    """Count a plan's views for the briefing. None if the site has no camera."""
    if not (report := photo_report(plan)):
        return None
    raster, frame = report.raster, Frame(plan.frame_origin)
    rows, columns = raster.views.shape
    corners_m = np.array([(0, 0), (columns, 0), (0, rows)]) * raster.cell_m
    corners_m += (raster.west_m, raster.south_m)
    south_west, south_east, north_west = map(frame.position, corners_m)
    figures = [
        (report.gsd_text, "GSD"),
        (str(report.usual_views), "views, usually"),
        (str(report.worst_views), "at the worst spot"),
    ]
    if report.min_views:
        asked = span_text(report.min_views)
        figures.append((report.viewed_text, f"of the ground has the {asked} asked for"))
    return ViewMap(
        figures=figures,
        lines=_lines(plan, report),
        bands=report.bands(raster.views),
        legend=report.legend,
        corners=(south_west, south_east, north_west),
    )


def _lines(plan: Plan, report: PhotoReport) -> list[str]:
    """What the figures rest on."""
    flown = f", {report.photos_flown:,} of them already taken" if report.photos_flown else ""
    ground = "the terrain" if report.over_terrain else "level ground"
    lines = [f"Counted from {count(report.photos, 'photo')}{flown}, laid on {ground}."]
    if report.min_views and report.worst_views < report.min_views[1]:
        lines.append("A plan may leave 0.2% of the ground with fewer views than asked for.")
        if report.photos_flown:
            lines.append("Ground that was flown before a recall is not flown again for more.")
    if any(area.is_tilted for area in plan.site.areas):
        lines.append("GSD and overlap are for the ground straight below. Ground ahead is coarser.")
    return lines
