"""What each autopilot and ground station needs, in the files and in the pilot's notes."""

import math
from itertools import accumulate

import numpy as np
import pytest

from exporters import dji_pilot
from exporters.trigger import leg_trigger_m
from tests.exporters import readers
from tests.exporters.days import busy_day, first_file, notes_of, with_flight, with_waypoint
from tests.exporters.test_limits import warnings, with_count
from tests.sites import at

MAVLINK = {"qgc": readers.qgc_items, "waypoints": lambda path: readers.waypoints_items(path)[1:]}


@pytest.mark.parametrize("name", MAVLINK)
def test_arducopters_parameters(day, name):
    said = notes_of(with_flight(day, return_height_m=93.2), name)
    assert "RTL_ALT = 9400 (centimetres" in said and "RTL_ALT_M = 94 (metres" in said
    assert "FENCE_TYPE = 4 (polygons only), and only then FENCE_ENABLE" in said
    assert "FENCE_RADIUS = 280 and FENCE_ALT_MAX = 114" in said  # the islet is 260 m away
    assert "CAM1_TYPE" in said and "CAM_AUTO_ONLY = 1" in said


def test_px4s_parameters(day):
    said = notes_of(day, "qgc")
    assert all(
        word in said for word in ("TRIG_MODE = 4", "RTL_RETURN_ALT = 70", "MIS_TKO_LAND_REQ")
    )
    assert "MIS_DIST_WPS" not in said
    assert "MIS_DIST_WPS" in notes_of(with_waypoint(day, 1, at=at(1000, 0)), "qgc")
    assert "MIS_TKO_LAND_REQ" not in notes_of(busy_day(mission={"finish": "land"}), "qgc")


@pytest.mark.parametrize(("autopilot", "firmware"), [(None, 0), ("ardupilot", 3), ("px4", 12)])
def test_the_autopilot_sets_the_firmware_type_and_no_item(day, tmp_path, autopilot, firmware):
    usual = readers.qgc_items(first_file(day, "qgc", tmp_path))
    day = busy_day(mission={"autopilot": autopilot})
    path, said = first_file(day, "qgc", tmp_path), notes_of(day, "qgc")
    assert readers.document(path)["mission"]["firmwareType"] == firmware
    assert readers.qgc_items(path) == usual
    assert ("another firmware type" in said) == (autopilot is None)
    assert ("TRIG_MODE" in said, "CAM1_TYPE" in said) == (
        autopilot != "ardupilot",
        autopilot != "px4",
    )


@pytest.mark.parametrize("name", MAVLINK)
def test_the_gimbal_is_aimed_before_each_visit_and_never_on_a_survey_leg(day, tmp_path, name):
    items = MAVLINK[name](first_file(day, name, tmp_path))
    reached = accumulate(command == 16 for command, _, _ in items)
    aimed_at = [n for n, (command, _, _) in zip(reached, items, strict=True) if command == 205]
    points = day.missions[0].waypoints
    assert aimed_at == [0, 2, 13] and points[2].photo and points[13].photo
    assert not points[1].trigger_distance_m and not points[12].trigger_distance_m


@pytest.mark.parametrize("name", MAVLINK)
def test_climb_and_descent_rates_come_before_the_ground_speed(day, tmp_path, name):
    items = MAVLINK[name](first_file(day, name, tmp_path))
    speeds = [tuple(params[:2]) for command, _, params in items if command == 178]
    assert speeds[:3] == [(2, 5), (3, 4), (1, 12)] and {kind for kind, _ in speeds[3:]} == {1}


@pytest.mark.parametrize("unheard", [203, 2000], ids=["mavlink camera", "wired camera"])
def test_either_kind_of_camera_on_px4_takes_every_waypoints_photo(day, tmp_path, unheard):
    items = [
        item for item in readers.qgc_items(first_file(day, "qgc", tmp_path)) if item[0] != unheard
    ]
    assert [stop.photo for stop in readers.mavlink(items)] == [
        p.photo for p in day.missions[0].waypoints
    ]


def test_mission_planner_is_told_of_waypoints_below_the_launch_spot(day):
    assert "Alt Warn" not in warnings(day, "waypoints")
    assert "Alt Warn box to -14" in warnings(with_waypoint(day, 4, height_m=-12.5), "waypoints")


@pytest.mark.parametrize("model", dji_pilot.MODELS)
def test_dji_pilot_files_hold_what_the_specification_requires(tmp_path, model):
    path = first_file(busy_day(aircraft={"dji_model": model}), "dji-pilot", tmp_path)
    template, waylines = (
        readers.xml(readers.packed(path, n)) for n in ("template.kml", "waylines.wpml")
    )
    lenses = template.findtext(".//payloadParam/imageFormat")
    assert set(lenses.split(",")) <= {"wide", "ir", "narrow_band", "visable"}
    headings = [
        *template.iter("globalWaypointHeadingParam"),
        *waylines.iter("waypointHeadingParam"),
    ]
    assert {each.findtext("waypointHeadingPathMode") for each in headings} == {"followBadArc"}
    photos = [a for a in waylines.iter("action") if a.findtext("actionActuatorFunc") == "takePhoto"]
    named = lenses if model in ("m30", "m30t", "m3d", "m3td", "m4t") else None
    assert {photo.findtext(".//payloadLensIndex") for photo in photos} == {named}
    assert model != "m4t" or "visable" in lenses


def test_dji_fly(day):
    said = notes_of(with_waypoint(day, 4, height_m=131.5), "dji-fly")
    assert "12 MP JPEG and 4:3" in said and "Max Altitude: 132 m" in said
    assert "RC 2" not in warnings(with_count(day, 120), "dji-fly")
    assert "RC 2" in warnings(with_count(day, 121), "dji-fly")


def test_ugcs_keeps_the_return_height_under_the_maximum(day, tmp_path):
    for height_m, maximum_m in ((90, 120), (163, 163)):
        high = with_flight(day, return_height_m=height_m)
        document = readers.document(first_file(high, "ugcs", tmp_path))
        route, profile = document["route"], document["vehicleProfiles"][0]["parameters"]
        assert (route["safeAltitude"], route["maxAltitude"]) == (height_m, maximum_m)
        assert profile["maxAltitudeAgl"] == maximum_m
        assert ("maximum altitude is" in notes_of(high, "ugcs")) == (maximum_m > 120)
    stairs = with_waypoint(busy_day(mission={"trajectory": "stair"}), 4, height_m=38)
    assert 'may ignore "stair"' in warnings(stairs, "ugcs")


@pytest.mark.parametrize("places", [1, 2])
def test_no_photo_by_distance_falls_on_the_next_waypoint(places):
    chance = np.random.default_rng(0)
    for spacing_m in (4, 13.99, 30, 28.53, 61.7):
        for length_m in [*(spacing_m * np.arange(1, 30)), *chance.uniform(1, 900, 60)]:
            trigger_m = leg_trigger_m(length_m, spacing_m, places)
            assert spacing_m - 0.1 < trigger_m <= spacing_m + 1 + 1e-9
            shots_m = trigger_m * np.arange(1, length_m / trigger_m + 2)
            # A leg just over one spacing has only the metre of widening to play with.
            assert abs(shots_m - length_m).min() > (0.4 if 0 < length_m - spacing_m < 1 else 0.85)
    assert leg_trigger_m(300, 30, places) == (300 + 1) / 10


@pytest.mark.parametrize("name", ["litchi", "ugcs", "qgc", "waypoints", "dji-pilot"])
def test_the_written_trigger_misses_the_waypoints(day, tmp_path, name):
    (tmp_path / name).mkdir()
    first_file(day, name, tmp_path / name)
    (stops,) = readers.READERS[name](tmp_path)
    legs = [
        (leg.horizontal_m, stop.spacing_m)
        for leg, stop in zip(day.missions[0].legs, stops, strict=False)
        if leg.surveys
    ]
    assert legs and all(abs(math.remainder(*leg)) > 0.95 for leg in legs)
