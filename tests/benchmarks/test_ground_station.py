"""The benchmark's peer, against figures worked out by hand."""

import math
from itertools import pairwise

import pytest

from tests.benchmarks.ground_station import peer_figures
from tests.benchmarks.lanes import StationPlanner
from tests.sites import CENTRE, at, box, make_site, shape
from wadl_field.geo.geometry import SiteGeometry

# From 35 m, a photo is 52.5 m across the lane and 35 m along it.
CAMERA = {"sensor_mm": (13.2, 8.8), "focal_mm": 8.8, "pixels": (5472, 3648)}


def rectangle(min_views=1, **aircraft):
    """Three lanes of 300 m, 30 m apart, and a home 60 m south of the first."""
    field = shape(box(0, 0, 90, 300), min_views=min_views)
    home = {"name": "camp", "at": at(15, -60)}
    return make_site([field], [home], camera=CAMERA, aircraft=aircraft, survey={"origin": CENTRE})


def test_the_figures_of_a_rectangle():
    survey_s = (3 * 300 + 2 * 30) / 5 + 4 * 3  # with four stops
    transit_s = (60 + math.hypot(60, 360)) / 12
    up_and_down_s = (70 + 35) / 5 + (35 + 70) / 4
    minutes = (survey_s + transit_s + up_and_down_s) / 60
    assert peer_figures(rectangle()) == pytest.approx((1, minutes, 4, 3 * 11, 1))


def test_the_share_of_a_rectangle_that_is_in_enough_photos():
    # Four photos share the ground where two lanes' and two rows' overlap. The photos at a lane's
    # ends differ, as the nose turns there, and add a little.
    in_four = (2 * 22.5) * (10 * 5) / (90 * 300)
    assert peer_figures(rectangle(min_views=4)).viewed == pytest.approx(in_four, abs=0.02)


def test_a_flight_uses_its_whole_battery_and_the_next_resumes_there():
    planner = StationPlanner(SiteGeometry(rectangle(flight_min=4)))
    first, second = planner.best_flights()
    assert planner.timing(first).seconds == pytest.approx(240, abs=0.5)
    one, two = ([point.at for point in flight if point.photo] for flight in (first, second))
    assert one[-1] == two[0]
    assert sum(abs(b - a) for a, b in pairwise(one + two)) == pytest.approx(3 * 300 + 2 * 30)
