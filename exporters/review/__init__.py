"""A review of the photos: one HTML page that needs nothing else, and its gaps for other maps."""

from exporters.review.gaps import gaps_geojson, gaps_kml
from exporters.review.page import review_page
from exporters.review.sheet import ReviewSheet


def write(sheet: ReviewSheet) -> dict[str, bytes]:
    """Write a review's files, by name. The page comes first."""
    return {
        "review.html": review_page(sheet),
        "gaps.geojson": gaps_geojson(sheet),
        "gaps.kml": gaps_kml(sheet),
    }
