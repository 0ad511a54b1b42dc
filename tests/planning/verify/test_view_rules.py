"""Views of the ground, from a camera whose photo is 60 m across and 40 m long from 40 m up."""

import math
import re
from dataclasses import replace

import numpy as np
import pytest
import shapely

from tests.planning.drawn import edited, flight, lanes, plan, route, small_site, terrain_tables
from tests.planning.verify.measured import measured_site, retimed
from tests.sites import box, shape
from wadl_field.planning.plan import FlightMark
from wadl_field.planning.verify.footprints import Footprints
from wadl_field.planning.verify.sampling import even_spots
from wadl_field.planning.verify.site_limits import SiteLimits
from wadl_field.planning.verify.track import FlightArrays
from wadl_field.planning.verify.views import view_faults
from wadl_field.site.settings import Camera

CAMERA = {"sensor_mm": (15, 10), "focal_mm": 10, "pixels": (6000, 4000)}
LANE = [(30, 0), (30, 200)]  # its photos hold the ground from 0 to 60 m east


def area(*bounds_m, name="field", **settings):
    return shape(box(*bounds_m), name=name, **{"altitude_m": 40, "min_views": 2} | settings)


def site_of(*areas, **tables):
    return small_site(areas=areas, camera=CAMERA, **tables)


def along(run, apart_m=10):
    return route(run, home=(run[0][0], -40), altitude_m=40, spacing_m=apart_m)


def faults_of(site, *flights, read_terrain=True, **fields):
    drawn = plan(site, *flights, **fields)
    limits = SiteLimits(drawn, read_terrain)
    return list(view_faults(drawn, [FlightArrays(f, limits) for f in flights], limits))


def short_percent(site, *flights, **fields):
    """The share of the ground that is reported to be in too few photos; 0 if none is."""
    faults = faults_of(site, *flights, **fields)
    return float(faults[0].partition("%")[0]) if faults else 0


@pytest.mark.parametrize(("east_m", "percent"), [(60, 0), (60.06, 0), (60.2, 0.33), (80, 25)])
def test_all_but_a_five_hundredth_of_the_ground_needs_its_views(east_m, percent):
    site = site_of(area(0, 0, east_m, 200))
    assert short_percent(site, flight(site, along(LANE))) == pytest.approx(percent, abs=0.05)


def test_the_fault_says_how_much_ground_and_where_the_worst_is():
    site = site_of(area(0, 0, 60, 200, min_views=4))
    (fault,) = faults_of(site, flight(site, along([(30, 0), (30, 170)])))
    assert re.match(r"2\d\.\d\d% of the ground \((2,99\d|3,0\d\d) m²\) is in too few photos", fault)
    assert fault.endswith('it is in 0 photos, and the min_views of area "field" is 4.')
    lat, lon = map(float, re.findall(r"\d+\.\d{6}", fault))
    assert shapely.Polygon(box(0, 190, 60, 200)).contains(shapely.Point(lat, lon))


def test_only_ground_with_min_views_is_judged_and_each_area_by_its_own():
    for least, percent in ((None, 0), (1, 0), (5, 25)):
        site = site_of(area(0, 0, 60, 150), area(0, 150, 60, 200, name="end", min_views=least))
        assert short_percent(site, flight(site, along(LANE))) == pytest.approx(percent, abs=0.05)
    site = site_of(area(0, 0, 500, 500, min_views=None))
    assert faults_of(site, flight(site, along(LANE))) == []


@pytest.mark.parametrize(("islets", "percent"), [(20, 0), (30, 0.25)])
def test_tiny_pieces_weigh_as_much_as_their_ground(islets, percent):
    rocks = [area(100, 3 * k, 101, 3 * k + 1, name=f"rock {k}") for k in range(islets)]
    site = site_of(area(0, 0, 60, 200), *rocks)
    assert short_percent(site, flight(site, along(LANE))) == percent


def test_spots_are_spread_evenly_even_over_a_thin_arm():
    arm = shapely.LineString([(100, 100), (900, 800)]).buffer(0.1)
    ground = (shapely.box(0, 0, 100, 100) - shapely.Point(50, 50).buffer(20)) | arm
    spots = even_spots(ground, 20_000)
    assert shapely.intersects_xy(ground, *spots.T).all()
    for part in (arm, shapely.box(0, 0, 100, 1), shapely.box(10, 10, 45, 45)):
        share = (part & ground).area / ground.area
        assert shapely.contains_xy(part, *spots.T).mean() == pytest.approx(share, abs=5e-4)


def held(gimbal_deg, bearing_deg, *spots_m, camera=CAMERA):
    """Whether one photo from 40 m up holds each spot."""
    angles = np.radians([[bearing_deg], [gimbal_deg + 90]])
    photo = Footprints(Camera(**camera).view_m, np.array([(0, 0, 40.0)]), *angles)
    return photo.views(np.array([(x, y, 0.0) for x, y in spots_m])).tolist()


def test_the_long_side_lies_across_the_path():
    assert held(-90, 0, (29.9, 19.9), (-29.9, -19.9), (30.1, 0), (0, 20.1)) == [1, 1, 0, 0]
    assert held(-90, 90, (19.9, 29.9), (20.1, 0)) == [1, 0]
    assert held(-90, 45, (0, 28), (14.3, 14.3), (-21, 21)) == [1, 0, 1]


def test_a_tilted_photo_begins_ahead_and_widens():
    for off_axis in (-math.atan(0.5), math.atan(0.5)):
        ahead_m = 40 * math.tan(math.radians(30) + off_axis)
        aside_m = 0.75 * math.hypot(40, ahead_m) * math.cos(off_axis)
        inward_m = -math.copysign(0.05, off_axis)
        spots = [(ahead_m + inward_m, aside_m - 0.1), (ahead_m + inward_m, -aside_m - 0.1)]
        assert held(-60, 90, *spots, (ahead_m - inward_m, 0)) == [1, 0, 0]


def test_ground_more_than_three_heights_away_does_not_count():
    wide = CAMERA | {"focal_mm": 1}
    assert held(-45, 0, (0, 119), (0, 121)) == [1, 0]
    assert held(-90, 0, (0, -119), (0, -121), (250, 0), camera=wide) == [1, 0, 1]


def test_a_tilted_camera_misses_the_ground_where_its_lane_begins():
    site = site_of(area(10, 0, 50, 200, min_views=1, gimbal_deg=-50))
    drawn = flight(site, [replace(stop, gimbal_deg=-50) for stop in along(LANE)])
    unseen_m = 40 * math.tan(math.radians(40) - math.atan(0.5))
    assert short_percent(site, drawn) == pytest.approx(100 * unseen_m / 200, abs=0.05)


def test_a_curved_mission_takes_no_photo_at_its_last_waypoint():
    areas, stops = [area(0, 0, 60, 200, min_views=1)], along(LANE, 40)
    site = site_of(*areas)
    assert short_percent(site, flight(site, stops)) == 0
    site = measured_site(areas=areas, camera=CAMERA)
    assert short_percent(site, retimed(site, stops)) == pytest.approx(10, abs=0.05)


def test_ground_that_rises_towards_the_camera_is_out_of_the_picture(tmp_path):
    def bank(x, y):
        return 500 + 0.4 * (x - 30) + 0.05 * y

    site = site_of(area(0, 0, 60, 200), **terrain_tables(tmp_path / "dem.tif", bank))
    drawn = flight(site, along(LANE), bank)
    seen_m = 30 / (1 + 0.75 * 0.4)  # to the east of the lane
    assert short_percent(site, drawn) == pytest.approx(100 * (30 - seen_m) / 60, abs=0.3)
    assert short_percent(site, drawn, read_terrain=False) == 0
    lower = flight(site, edited(along(LANE), 3, height_m=36), bank)
    assert short_percent(site, lower, read_terrain=False) == 0


def test_ground_of_unknown_height_is_left_to_the_rules_of_height(tmp_path):
    def holed(x, y):
        return np.where(np.hypot(x - 50, y - 100) < 8, np.nan, 500)

    site = site_of(area(0, 0, 60, 200), **terrain_tables(tmp_path / "dem.tif", holed))
    assert faults_of(site, flight(site, along(LANE), lambda x, y: 500)) == []


@pytest.mark.parametrize(("reached", "percent"), [(None, 0), (3.5, 0), (3.25, 12.5), (1, 50)])
def test_a_flown_flights_photos_count_as_far_as_it_got(reached, percent):
    """Waypoints 3 and 4 are the lane's ends. What is left to fly begins halfway along."""
    site = site_of(area(0, 0, 60, 200, min_views=3))
    flown = [FlightMark(flight=flight(site, along(LANE)), reached=reached)]
    rest = flight(site, along([(30, 100), (30, 200)]), number=2)
    # After 50 m, the ground from 75 to 100 m is nearest to the new leg, and lacks views.
    assert short_percent(site, rest, flown=flown) == pytest.approx(percent, abs=0.05)


def test_ground_beside_a_flown_leg_is_helped_by_its_photos_or_else_excused():
    site = site_of(area(0, 0, 40, 200, min_views=5))
    west, east = (flight(site, along([(x, -20), (x, 220)]), number=x) for x in (10, 30))
    assert short_percent(site, east) == 100
    assert short_percent(site, east, flown=[FlightMark(flight=west)]) == 0
    sparse = flight(site, along([(10, -20), (10, 220)], 240))
    assert short_percent(site, east, flown=[FlightMark(flight=sparse)]) == pytest.approx(
        50, abs=0.1
    )


def test_a_flown_flight_keeps_its_own_kind_of_corner():
    """With stops, it took a photo at each of its waypoints, which are 10 m apart."""
    areas = [area(0, 0, 40, 200, min_views=5)]
    stopping = flight(site_of(*areas), along([(10, y) for y in range(-20, 221, 10)], 240))
    site = measured_site(areas=areas, camera=CAMERA)
    east = retimed(site, along([(30, -20), (30, 220)]), number=2)
    assert short_percent(site, east, flown=[FlightMark(flight=stopping)]) == 0


def overlapping(east_m=240):
    """Lanes 24 m apart and photos 10 m apart put its ground in 10 photos."""
    return site_of(area(0, 0, east_m, 240, min_views=1, side_overlap=0.6, front_overlap=0.75))


@pytest.mark.parametrize(("apart_m", "passes"), [(10, True), (10.15, True), (10.7, False)])
def test_inner_ground_has_nearly_the_views_that_the_overlaps_give(apart_m, passes):
    site = overlapping()
    faults = faults_of(site, flight(site, along(lanes(range(0, 241, 24), 0, 240), apart_m)))
    words = "its overlaps of 75% in front and 60% to the side need 9.6."
    assert [fault.endswith(words) for fault in faults] == [True] * (not passes)


@pytest.mark.parametrize(("east_m", "judged"), [(80, False), (84, True)])
def test_a_narrow_piece_has_too_little_inner_ground_to_judge(east_m, judged):
    site = overlapping(east_m)
    assert bool(faults_of(site, flight(site, along(lanes([20, 60], 0, 240), 20)))) == judged


def test_overlaps_are_not_judged_after_a_recall():
    site = overlapping()
    sparse = flight(site, along(lanes(range(0, 241, 24), 0, 240), 20))
    assert faults_of(site, sparse)
    flown = [FlightMark(flight=sparse.model_copy(update={"number": 2}), reached=1)]
    assert faults_of(site, sparse, flown=flown) == []


def test_a_flight_with_no_end_of_photos_is_a_fault_and_no_crash(monkeypatch):
    # A flight beyond the real limit would fill the memory if the check were ever lost.
    monkeypatch.setattr("wadl_field.planning.verify.views.MAX_PHOTOS", 20)
    site = site_of(area(0, 0, 60, 200))
    (fault,) = faults_of(site, flight(site, along(LANE)))
    assert fault == "Flight 1 takes too many photos to count its views."
