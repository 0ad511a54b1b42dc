"""What each format makes of curves drawn by hand: holds, refusals, maps and fences."""

import math
import re

import numpy as np
import pytest
import shapely

from exporters import litchi
from exporters.briefing.chart import Chart
from tests.exporters import readers
from tests.exporters.days import (
    CURVES,
    busy_day,
    curved_day,
    first_file,
    notes_of,
    with_flight,
    with_waypoint,
)
from tests.exporters.test_limits import refusals, warnings
from tests.exporters.test_maps import fences
from tests.planning.drawn import FRAME, ramp, terrain_tables
from tests.sites import box, shape

CORNER = shapely.Point(15, 105)  # of waypoint 3, a right angle
MISS_M = 10 * (math.sqrt(2) - 1)


def mavlink_corner_m(day, folder):
    return readers.mavlink(readers.qgc_items(first_file(day, "qgc", folder)))[3].corner_m


@pytest.mark.parametrize(("corner_m", "written_m"), [(15, 15), (10, 10), (5, 0), (0.2, 0)])
def test_autopilots_hold_at_a_corner_narrower_than_their_own_curve(tmp_path, corner_m, written_m):
    assert mavlink_corner_m(curved_day({3: corner_m}), tmp_path) == written_m


def test_a_faster_leg_needs_a_wider_corner(tmp_path):
    assert mavlink_corner_m(curved_day({3: 9}), tmp_path) == 9
    assert mavlink_corner_m(with_waypoint(curved_day({3: 9}), 2, speed_mps=12), tmp_path) == 0


def test_autopilots_fly_straight_through_but_hold_at_a_sharp_change_of_slope(tmp_path):
    day = curved_day({3: 3}, run=[(15, 15), (15, 60), (15, 105)])
    assert mavlink_corner_m(day, tmp_path) == 3
    assert mavlink_corner_m(with_waypoint(day, 3, height_m=50), tmp_path) == 0


@pytest.mark.parametrize(("corner_m", "radius_cm"), [(3, 200), (15, 500), (100, 1000)])
def test_arducopters_radius_follows_the_widest_curve(corner_m, radius_cm):
    day = curved_day(aircraft=CURVES | {"corner_m": corner_m})
    assert f"WPNAV_RADIUS = {radius_cm} (centimetres)" in notes_of(day, "waypoints")


def test_the_time_of_holding_is_told_and_warned_of_only_on_a_full_battery():
    assert "more than planned" not in notes_of(curved_day(), "qgc")
    day = curved_day(dict.fromkeys(range(3, 10), 5), aircraft=CURVES | {"flight_min": 10})
    # Each hold of 1 s also stops an aircraft that would have kept 3.4 m/s: 2 s more.
    assert "Allow about 21 s more than planned, for holding at 7 narrow" in notes_of(day, "qgc")
    assert "outlast" not in warnings(with_flight(day, seconds=590), "qgc")
    assert "outlast" in warnings(with_flight(day, seconds=590, drain_s=10), "qgc")


def test_under_the_measured_rule_advice_on_holds_names_the_dwell():
    day = busy_day(aircraft={"accel_mps2": 2.3})
    assert not warnings(day, "qgc")
    assert "aircraft.dwell_s" in notes_of(day, "qgc") and "turn_s" not in notes_of(day, "qgc")
    brisk = busy_day(aircraft={"accel_mps2": 2.3, "dwell_s": 0})
    assert "allows 0.85 s" in warnings(brisk, "qgc")
    assert "Raise aircraft.dwell_s" in warnings(brisk, "qgc")


def test_photos_too_fast_are_refused_for_a_timer_and_warned_of_for_a_trigger():
    assert set(refusals(with_waypoint(curved_day(), 3, trigger_distance_m=10))) == {"ugcs-csv"}
    reasons = refusals(with_waypoint(curved_day(), 3, trigger_distance_m=9))
    assert set(reasons) == {"ugcs-csv", "dji-fly"}
    warnings = litchi.write(with_waypoint(curved_day(), 3, trigger_distance_m=9)).warnings
    assert any("Lower aircraft.survey_mps to 4.5" in warning for warning in warnings)
    assert re.match(r"DJI Fly .* lose some of flight 1\. Lower aircraft", reasons["dji-fly"])


def test_curves_that_fill_a_leg_are_refused_for_dji_aircraft():
    assert set(refusals(curved_day({4: 15, 5: 14.9}))) == {"ugcs-csv"}
    reasons = refusals(curved_day({4: 15, 5: 15}))
    assert set(reasons) == {"ugcs-csv", "litchi", "dji-pilot", "dji-fly"}
    assert "between two curves" in reasons["dji-pilot"]


def test_ugcs_refuses_stair_steps_in_a_curve():
    day = curved_day(mission={"trajectory": "stair"})
    assert "ugcs" not in refusals(day)
    assert "leave the planned curves" in refusals(with_waypoint(day, 4, height_m=38))["ugcs"]


def test_pilot_2_takes_two_photos_of_a_run_that_its_curve_shortens(tmp_path):
    """Of 20 m out and back, a turn 8 m early leaves 4 m."""
    day = curved_day({3: 8}, run=[(15, 15), (15, 25), (15, 15)])
    stops = readers.wpml(first_file(day, "dji-pilot", tmp_path))
    assert [stop.spacing_m for stop in stops[2:4]] == pytest.approx([2, 2], abs=0.011)


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("litchi", "Path Mode: Curved Turns"),
        ("litchi", "Gimbal Pitch on Interpolate"),
        ("ugcs", "On a DJI aircraft: Photo timer at 6 s or less, running over waypoints 3 to 11"),
        ("dji-fly", "If the legs bow, do not fly"),
        ("dji-pilot", "Change no waypoint's type"),
        ("qgc", "Remove no hold"),
        ("waypoints", "Corners: curved, from up to 15 m"),
    ],
)
def test_the_notes_say_what_curves_need(day, name, words):
    assert words in notes_of(curved_day(), name) and words not in notes_of(day, name)


def kml_track(day, folder):
    root = readers.xml(first_file(day, "kml", folder).read_bytes())
    text = root.findtext(".//LineString/coordinates")
    return np.array([spot.split(",") for spot in text.split()], dtype=float)


def test_the_kml_and_the_geojson_draw_the_curves(tmp_path):
    features = readers.document(first_file(curved_day(), "geojson", tmp_path))["features"]
    (flight,) = (each for each in features if each["properties"]["kind"] == "flight")
    for track in (np.array(flight["geometry"]["coordinates"]), kml_track(curved_day(), tmp_path)):
        line = shapely.LineString(FRAME.to_xy(track[:, 1::-1]))
        assert line.distance(CORNER) == pytest.approx(MISS_M, abs=0.05)


def test_over_terrain_a_curve_is_drawn_at_its_height_above_the_ground(tmp_path):
    day = curved_day(ground=ramp, **terrain_tables(tmp_path / "dem.tif", ramp))
    heights_m = kml_track(day, tmp_path)[2:-3, 2]
    assert len(heights_m) > 40 and heights_m == pytest.approx(35, abs=0.01)


def test_the_briefings_map_draws_the_curves():
    day = curved_day()
    chart, (mission,) = Chart.of_day(day), day.missions
    pixels = np.array(re.findall(r"[\d.]+", chart.survey(mission)), dtype=float).reshape(-1, 2)
    corner = shapely.Point(chart.point(mission.waypoints[3].at))
    miss_m = shapely.LineString(pixels).distance(corner) / chart.px_per_m
    assert miss_m == pytest.approx(MISS_M, abs=0.05)


@pytest.mark.parametrize(("corner_m", "side_m"), [(8, 10), (10, 9)])
def test_a_fence_gives_way_to_a_curve_that_touches_it(tmp_path, corner_m, side_m):
    """The zone lies inside the corner, 5 m from both legs."""
    day = curved_day({3: corner_m}, no_fly=[shape(box(20, 90, 30, 100))])
    assert fences(day, tmp_path) == [(False, side_m**2)]
