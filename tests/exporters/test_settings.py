"""The [mission] settings reach every file that has a place for them, and the notes otherwise."""

from typing import get_args

import pytest

from exporters import FORMATS, dji_pilot
from tests.exporters import readers
from tests.exporters.days import busy_day, first_file, notes_of, with_flight, with_waypoint
from wadl_field.site.settings import DjiModel

FLOWN_FORMATS = [name for name in FORMATS if name not in ("kml", "geojson", "briefing")]


def config(day, name, folder, file="waylines.wpml"):
    root = readers.xml(readers.packed(first_file(day, name, folder), file))
    return {each.tag: each.text for each in root.find(".//missionConfig").iter()}


@pytest.mark.parametrize(
    ("action", "ugcs", "dji", "words"),
    [
        ("return", "GO_HOME", ("executeLostAction", "goBack"), "return to home"),
        ("continue", "CONTINUE", ("goContinue", "goBack"), "continue the mission"),
        ("hover", "WAIT", ("executeLostAction", "hover"), "hover"),
        ("land", "LAND", ("executeLostAction", "landing"), "land"),
    ],
)
def test_signal_loss(tmp_path, action, ugcs, dji, words):
    day = busy_day(mission={"on_signal_loss": action})
    route = readers.document(first_file(day, "ugcs", tmp_path))["route"]
    assert route["failsafes"]["rcLost"] == ugcs
    for name in ("dji-pilot", "dji-fly"):
        for file in ("template.kml", "waylines.wpml"):
            said = config(day, name, tmp_path, file)
            assert (said["exitOnRCLost"], said["executeRCLostAction"]) == dji
    for name in ("litchi", "ugcs-csv", "qgc", "waypoints"):
        assert f"On signal loss: {words}." in notes_of(day, name)


def test_other_failsafes_and_the_trajectory(tmp_path):
    failsafes = {"on_gps_loss": "land", "on_low_battery": "return", "on_datalink_loss": "hover"}
    day = busy_day(mission=failsafes | {"trajectory": "stair"})
    route = readers.document(first_file(day, "ugcs", tmp_path))["route"]
    assert list(route["failsafes"].values()) == ["GO_HOME", "LAND", "GO_HOME", "WAIT"]
    assert route["trajectoryType"] == "STAIR"
    assert "Trajectory type: stair" in notes_of(day, "ugcs-csv")
    assert all("On GPS loss: land." in notes_of(day, n) for n in FLOWN_FORMATS if n != "ugcs")


@pytest.mark.parametrize("lands", [False, True])
def test_finish(tmp_path, lands):
    day = busy_day(mission={"finish": "land" if lands else "hover"})
    for name in ("dji-pilot", "dji-fly"):
        assert config(day, name, tmp_path)["finishAction"] == ("autoLand" if lands else "noAction")
    for name, read in (("qgc", readers.qgc_items), ("waypoints", readers.waypoints_items)):
        moves = [item for item in read(first_file(day, name, tmp_path)) if item[0] < 100]
        command, _, params = moves[-1]
        assert (command, params[6]) == ((21, 0) if lands else (16, 30))
        assert readers.metres_apart(params[4:6], day.missions[0].launch) < 0.02
    assert (b'"Landing"' in FORMATS["ugcs"].write(day).files["mission-all-flights.json"]) == lands
    assert ("Add a Landing" in notes_of(day, "ugcs")) == lands
    assert f"Finish Action: {'Land' if lands else 'None'}." in notes_of(day, "litchi")


def test_the_return_height_is_rounded_up_and_always_told(day, tmp_path):
    day = with_flight(day, return_height_m=93.2)
    assert readers.document(first_file(day, "ugcs", tmp_path))["route"]["safeAltitude"] == 94
    assert config(day, "dji-pilot", tmp_path)["globalRTHHeight"] == "94"
    for name in FORMATS:
        assert "Launch spot: camp (46.499640, 7.999479) Return height: 94 m" in notes_of(day, name)


def test_every_dji_model_of_the_site_file_can_be_written():
    assert set(get_args(DjiModel)) == set(dji_pilot.MODELS)


@pytest.mark.parametrize(
    ("model", "enums"),
    [(None, ("77", "0", "66")), ("m350", ("89", "0", "50")), ("m30t", ("67", "1", "53"))],
)
def test_dji_pilot_names_the_aircraft(tmp_path, model, enums):
    day = busy_day(aircraft={"dji_model": model})
    said = config(day, "dji-pilot", tmp_path)
    assert (said["droneEnumValue"], said["droneSubEnumValue"], said["payloadEnumValue"]) == enums


def test_without_a_trigger_the_pilot_is_given_a_timer_that_keeps_the_spacing(day):
    """30 m at 5 m/s is 6 s, and DJI's timer has 5 and 7."""
    assert "at 5 s or less, running over waypoints 3 to 11." in notes_of(day, "dji-fly")
    assert "at 6 s or less" in notes_of(day, "ugcs-csv")
    assert "No timer" in notes_of(day, "dji-fly").partition("FLIGHT 2")[2]


def test_rounding_never_widens_the_photo_spacing(day, tmp_path):
    path = first_file(with_waypoint(day, 2, trigger_distance_m=13.99), "litchi", tmp_path)
    assert readers.litchi(path)[2].spacing_m == 13.9


@pytest.mark.parametrize("name", ["qgc", "waypoints"])
def test_mavlink_takes_off_sets_everything_and_stops_at_corners(day, tmp_path, name):
    path = first_file(with_waypoint(day, 4, height_m=0.0), name, tmp_path)
    items = readers.qgc_items(path) if name == "qgc" else readers.waypoints_items(path)[1:]
    assert [command for command, _, _ in items[:7]] == [22, 205, 16, 206, 178, 178, 178]
    moves = [params for command, _, params in items if command == 16]
    assert all(params[0] >= 1 for params in moves)
    assert 0.01 <= moves[4][6] < 0.02  # zero would mean "keep the present height"


def test_row_0_of_a_waypoints_file_is_the_launch_spot(day, tmp_path):
    path = first_file(with_flight(day, elevation_m=512.5), "waypoints", tmp_path)
    command, frame, params = readers.waypoints_items(path)[0]
    assert (command, frame, params[6]) == (16, 0, 512.5)
    assert readers.metres_apart(params[4:6], day.missions[0].launch) < 0.02


def test_notes_do_not_speak_of_endless_climb_rates():
    day = busy_day(aircraft={"climb_mps": float("inf"), "descent_mps": float("inf")})
    assert not any(" inf " in notes_of(day, name) for name in FORMATS)
