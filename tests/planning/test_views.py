"""The report of photos and views, on drawn plans whose views can be counted by hand."""

import numpy as np
import pytest

from tests.planning import drawn
from tests.sites import box, shape
from wadl_field.planning.plan import FlightMark
from wadl_field.planning.views import NO_GROUND, photo_report

# From 40 m a photo is 60 m across and 40 m along, at 1 cm a pixel.
CAMERA = {"sensor_mm": (12, 8), "focal_mm": 8, "pixels": (6000, 4000)}


def strip_plan(ground=None, area=None, north_m=25, **tables):
    """One lane east along the middle of a strip 200 m long, with a photo every 10 m."""
    settings = {"altitude_m": 40, "photo_spacing_m": 10, "min_views": 4} | (area or {})
    areas = [shape(box(0, -25, 200, north_m), **settings)]
    stops = drawn.route([(0, 0), (200, 0)], home=(-40, 0), altitude_m=40, spacing_m=10)
    return drawn.small_plan(stops, ground, **{"areas": areas, "camera": CAMERA} | tables)


def views_at(report, *spots):
    return report.raster.at(np.array(spots, dtype=float)).tolist()


def test_the_figures_of_one_lane():
    report = photo_report(strip_plan())
    assert (report.photos, report.photos_flown) == (21, 0)
    assert (report.gsd_text, report.overlap_text) == ("1 cm", "75% in front and 50% at the side")
    assert (report.worst_views, report.usual_views, report.min_views) == (3, 4, (4, 4))
    assert report.viewed == pytest.approx(0.9, abs=0.002)  # all but 10 m at each end
    assert views_at(report, (5, 0), (105, 20), (105, 40), (-900, 0)) == [3, 4, NO_GROUND, NO_GROUND]
    assert report.legend == ["0 to 3", "4", "5", "6 or more"]
    assert report.bands(np.array([NO_GROUND, 0, 3, 4, 9])).tolist() == [NO_GROUND, 0, 0, 1, 3]


def test_a_strip_thinner_than_a_cell_counts_for_its_true_share():
    report = photo_report(strip_plan(area={"min_views": 1}, north_m=30.1))
    assert report.worst_views == 0 and 1 - report.viewed == pytest.approx(0.1 / 55.1, rel=0.15)
    assert report.views_text == "usually 4, at worst 0; 99.8% of the ground has the 1 asked for"


def test_without_a_camera_or_min_views():
    assert photo_report(strip_plan(camera=None)) is None
    report = photo_report(strip_plan(area={"min_views": None}))
    assert report.viewed is None and report.views_text == "usually 4, at worst 3"


@pytest.mark.parametrize(
    ("reached", "photos", "views"), [(None, 21, 4), (3.52, 11, 1), (3, 1, 0), (0, 0, 0)]
)
def test_a_recalled_flight_counts_as_far_as_it_got(reached, photos, views):
    plan = strip_plan()
    marks = (FlightMark(flight=plan.flights[0], reached=reached),)
    report = photo_report(plan.model_copy(update={"flights": (), "flown": marks}))
    assert report.photos == report.photos_flown == photos
    assert views_at(report, (115, 0)) == [views]


def test_high_ground_is_in_fewer_photos_while_the_elevation_file_is_at_hand(tmp_path):
    def bank(x, y):
        return 500 + 20.0 * (y > 8)

    plan = strip_plan(bank, **drawn.terrain_tables(tmp_path / "dem.tif", bank))
    report = photo_report(plan)
    assert report.over_terrain and views_at(report, (105, 0), (105, 13), (105, 20)) == [4, 2, 0]
    (tmp_path / "dem.tif").write_bytes(b"damaged")
    assert not photo_report(plan).over_terrain
    (tmp_path / "dem.tif").unlink()
    assert views_at(photo_report(plan), (105, 0), (105, 13), (105, 20)) == [4, 4, 4]


def test_areas_far_apart_give_ranges_and_a_raster_of_bounded_size():
    near = shape(box(0, -25, 200, 25), altitude_m=40, min_views=4)
    far = shape(box(9000, 9000, 9050, 9050), name="far", altitude_m=80, min_views=2)
    report = photo_report(strip_plan(areas=[near, far]))
    assert (report.gsd_text, report.min_views) == ("1 to 2 cm", (2, 4))
    assert report.viewed == pytest.approx(0.9 * 0.8, abs=0.005)
    assert report.raster.views.size < 2_100_000 and views_at(report, (9025, 9025)) == [0]
