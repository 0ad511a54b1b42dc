"""A review as files: a page to read or print, and its gaps as GeoJSON and KML."""

import math
from collections.abc import Iterable
from pathlib import Path
from typing import Literal

import numpy as np

import exporters.review
from exporters.mission import ViewMap
from exporters.review.sheet import FlightOutcome, MissingPatch, ReviewSheet
from exporters.text import printable
from wadl_field.exporting.day import landmarks_of, zones_of
from wadl_field.files import write_atomic
from wadl_field.review import words
from wadl_field.review.findings import Gap, Review, ReviewedFlight
from wadl_field.site.frame import Frame, polygons

MOST_CELLS_ACROSS = 1000  # of the page's picture, which is as fine as a print shows


def write_review_pages(review: Review, folder: Path) -> list[Path]:
    """Replace a review's three files in a folder, and give their paths. The page comes first."""
    files = exporters.review.write(review_sheet(review))
    for name, content in files.items():
        write_atomic(folder / name, content)
    return [folder / name for name in files]


def review_sheet(review: Review) -> ReviewSheet:
    """Gather all that a review's files need."""
    site, frame = review.site, review.frame
    return ReviewSheet(
        name=printable(site.name),
        headline=words.headline(review),
        next_step=words.next_step(review),
        needs_flights=review.needs_flights,
        warnings=tuple("\n".join(map(printable, text.split("\n"))) for text in review.warnings),
        assumed=tuple(map(printable, review.assumed)),
        cards=tuple(map(printable, review.cards)),
        gaps=_missing("gap", review.gaps, review),
        specks=_missing("speck", review.specks, review),
        flights=tuple(_outcome(flight, frame) for flight in review.flights),
        views=_views(review),
        views_title=words.views_title(review),
        photos_at=frame.to_degrees(review.photos_xy),
        zones=tuple(zones_of(site, frame)),
        landmarks=tuple(spot for spot in landmarks_of(site) if spot.kind == "home"),
        frame_at=Frame,
    )


def _missing(
    kind: Literal["gap", "speck"], gaps: Iterable[Gap], review: Review
) -> tuple[MissingPatch, ...]:
    return tuple(
        MissingPatch(
            kind=kind,
            number=number,
            polygons=tuple(
                (outline.points, *outline.holes)
                for outline in map(review.frame.outline, polygons(gap.shape))
            ),
            at=gap.at,
            area_m2=gap.area_m2,
            size=words.size_text(gap.area_m2),
            place=printable(words.gap_place(gap, review)),
            survey_area=printable(gap.area),
            flights=gap.flights,
        )
        for number, gap in enumerate(gaps, 1)
    )


def _outcome(flight: ReviewedFlight, frame: Frame) -> FlightOutcome:
    return FlightOutcome(
        number=flight.number,
        state=words.STATE_WORDS[flight.state],
        photos=flight.photos,
        planned_photos=flight.planned_photos,
        notes=printable(" ".join(words.flight_notes(flight))),
        broke_off_at=flight.broke_off_at,
        lost=tuple(tuple(map(frame.position, stretch)) for stretch in flight.lost),
    )


def _views(review: Review) -> ViewMap:
    """The shades of a review's ground. A large raster is thinned: gaps are drawn by outline."""
    raster = review.raster
    step = math.ceil(max(raster.views.shape) / MOST_CELLS_ACROSS)
    views = raster.views[::step, ::step]
    rows, columns = views.shape
    corners_m = np.array([(0, 0), (columns, 0), (0, rows)], float) * step * raster.cell_m
    # Each cell that is kept lies at the middle of the larger one that it stands for.
    corners_m += np.array([raster.west_m, raster.south_m]) - (step - 1) / 2 * raster.cell_m
    south_west, south_east, north_west = map(review.frame.position, corners_m)
    return ViewMap(
        figures=[],
        lines=[*map(printable, words.photo_lines(review))],
        bands=review.bands(views),
        legend=review.legend,
        corners=(south_west, south_east, north_west),
    )
