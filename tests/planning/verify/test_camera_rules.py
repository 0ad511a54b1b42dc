"""The camera's pitch at each survey waypoint, and the photos that a flight takes."""

import math
from dataclasses import replace

import numpy as np
import pytest

from tests.planning.drawn import LOOP, edited, flight, grid, plan, route, small_plan, small_site
from tests.planning.verify.measured import measured_site, retimed
from tests.sites import box, shape
from wadl_field.planning.verify import find_faults
from wadl_field.planning.verify.shots import shots_of
from wadl_field.planning.verify.site_limits import SiteLimits
from wadl_field.planning.verify.track import FlightArrays

TILTED = [shape(box(0, 0, 120, 120), name="field", gimbal_deg=-60)]


def aimed(stops, gimbal_deg):
    return [replace(stop, gimbal_deg=gimbal_deg) if stop.photo else stop for stop in stops]


def test_the_camera_has_its_areas_pitch_at_every_survey_waypoint():
    stops = aimed(route(LOOP), -60)
    assert find_faults(small_plan(stops, areas=TILTED)) == []
    (fault,) = find_faults(small_plan(stops))
    assert "has its camera at -60 degrees at survey waypoint 3" in fault
    (fault,) = find_faults(small_plan(edited(stops, 10, gimbal_deg=-90), areas=TILTED))
    assert "waypoint 11" in fault and 'the gimbal_deg of area "field" is -60' in fault


def beside_the_field(stops, **settings):
    plot = shape(box(120, 0, 140, 30), name="plot", **settings)
    site = small_site(areas=[shape(box(0, 0, 120, 120), name="field"), plot])
    return find_faults(plan(site, flight(site, stops), grids=[grid(), grid(inside=(135, 15))]))


@pytest.mark.parametrize("settings", [{"gimbal_deg": -60}, {"min_views": 2}, {"crosshatch": True}])
def test_one_visit_does_not_serve_areas_that_are_flown_differently(settings):
    across = route([*LOOP[:-1], (135, 15), (15, 15)])
    (fault,) = beside_the_field(across, **settings)
    assert 'surveys area "plot" with the settings of "field"' in fault


def test_on_a_shared_edge_the_pitch_says_whose_photo_it_is():
    stops = route(LOOP, [(119.9, 15)])
    assert beside_the_field(edited(stops, 13, gimbal_deg=-60), gimbal_deg=-60) == []
    assert 'comes back to area "field"' in beside_the_field(stops, gimbal_deg=-60)[0]


@pytest.mark.parametrize(("photos", "true"), [(16, False), (17, True), (18, False)])
def test_a_flight_that_stops_states_its_photos(photos, true):
    site = small_site()
    faults = find_faults(plan(site, flight(site, route(LOOP), photos=photos)))
    assert faults == [f"Flight 1 is said to take {photos} photos, but takes 17."] * (not true)


def test_a_flight_with_curves_states_its_photos():
    site, stops = measured_site(), route(LOOP, spacing_m=7)
    photos = math.ceil((480 - 3 * (30 - 7.5 * math.pi)) / 7)  # three right angles are rounded
    for stated in (photos - 1, photos, photos + 1):
        drawn = retimed(site, stops, {3: 15, 4: 15, 6: 15}, photos=stated)
        assert bool(find_faults(plan(site, drawn))) == (stated != photos)


def test_a_photo_that_rounding_decides_may_be_stated_or_not():
    site = small_site(survey={"closed_loops": False}, areas=[shape(box(0, 0, 30, 60))])
    for photos in (2, 3):
        drawn = flight(site, route([(15, 15), (15, 45.03)]), photos=photos)
        assert find_faults(plan(site, drawn)) == []


def shots(site, drawn):
    """Each photo's metres east and north, and its bearing in degrees."""
    track = FlightArrays(drawn, SiteLimits(plan(site, drawn)))
    taken = shots_of(track, site.aircraft.flies_curves)
    assert taken.places[:, 2] == pytest.approx(35)
    return np.column_stack([taken.places[:, :2], (np.degrees(taken.bearing) + 90) % 360 - 90])


def test_with_stops_each_waypoint_has_a_photo_and_begins_the_count_again():
    site = small_site()
    taken = shots(site, flight(site, route([(15, 15), (15, 85), (75, 85)])))
    expected = [(15, 15, 45), (15, 45, 0), (15, 75, 0), (15, 85, 0), (45, 85, 90), (75, 85, 90)]
    assert taken == pytest.approx(np.array(expected), abs=0.01)


@pytest.mark.parametrize("side", [1, -1])
def test_with_curves_the_count_runs_on_round_each_arc(side):
    site, run = measured_site(), [(60, 10), (60, 45), (60 + side * 40, 45)]
    taken = shots(site, retimed(site, route(run, spacing_m=12), {3: 15}))
    expected = [(60, 10, 0), (60, 22, 0)]
    for turned in (4 / 15, 16 / 15):  # the arc has a radius of 15 m, and begins after 20 m
        east_m, north_m = 15 - 15 * math.cos(turned), 15 * math.sin(turned)
        expected.append((60 + side * east_m, 30 + north_m, side * math.degrees(turned)))
    for flown_m in (48, 60):
        expected.append((60 + side * (15 + flown_m - 20 - 7.5 * math.pi), 45, side * 90))
    assert taken[:, :2] == pytest.approx(np.array(expected)[:, :2], abs=0.01)
    assert (taken[:, 2] - np.array(expected)[:, 2] + 180) % 360 == pytest.approx(180, abs=0.01)
