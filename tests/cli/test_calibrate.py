"""`wadl-field calibrate`: with and without a site and its plan, and writing the site file."""

import tomllib

import numpy as np
import pytest
from pytest import approx

import wadl_field
from tests.importers.saved import save
from tests.review.logs import written
from tests.review.simulated import START_S, Simulator, State, lanes
from tests.review.tagged import write_photo
from wadl_field.planning.flown_path import local_waypoints, timeline
from wadl_field.project.calibration import calibrate_site, with_aircraft_values
from wadl_field.project.front import Front
from wadl_field.site.frame import Frame


@pytest.fixture
def log(tmp_path):
    return save(tmp_path, "app.txt", written.ugcs(Simulator(2.3, 4).fly(lanes(4))))


def first_flight_flown(plan, speed=1.0):
    flight = wadl_field.load_plan(plan).flights[0]
    points = local_waypoints(flight, Frame(flight.launch))
    rows = [(p.at.real, p.at.imag, p.height_m, speed * p.speed_mps) for p in points]
    return Simulator(2.3, 4, 5, 4, home=flight.launch).fly(rows)


def test_with_no_site(cli, log):
    found = cli("calibrate", log, "--json").json
    assert found["settings"] == approx({"dwell_s": 4}, abs=0.1)
    (flight,) = found["flights"]
    assert (flight["length_m"], flight["battery_used"], found["warnings"]) == (450, 10, [])
    out = cli("calibrate", log).out
    assert "dwell_s = " in out and "accel_mps2 stays 2.3" in out and "+0.0%" in out
    assert "--site" in cli("calibrate", log, "--write", status=2).err


def test_sparse_photos_are_timed_along_the_saved_plan(cli, site, plan, tmp_path):
    for k, state in enumerate(first_flight_flown(plan).states(5, 0.5)):
        if state.mode == "mission":
            write_photo(tmp_path / "card" / f"{k}.JPG", state.at, time_s=START_S + state.time_s)
    found = cli("calibrate", "card", "--site", site, "--json").json
    assert (found["flights"][0]["number"], found["flights"][0]["battery_used"]) == (1, None)
    assert found["settings"] == approx({"accel_mps2": 2.3, "dwell_s": 4}, abs=0.3)


def test_a_flight_at_another_speed_does_not_change_the_dwell(site, plan, tmp_path):
    slow = save(tmp_path, "a.csv", written.litchi(first_flight_flown(plan, 0.8).states(1)))
    found = wadl_field.calibrate(slow, site)
    assert "80% of the speed planned for flight 1" in found.warnings[0]
    assert found.settings["dwell_s"] == approx(4, abs=0.4)


def test_curves_show_the_acceleration(cli, site, tmp_path):
    curved = ("aircraft.accel_mps2=0.8", "aircraft.corners=curve", "aircraft.survey_mps=8")
    cli("plan", site, "--jobs=1", *(f"--set={each}" for each in curved))
    plan = wadl_field.load_plan(tmp_path / "field.plan.json")
    frame = Frame.of(plan.site)
    rows = timeline(plan.flights[0], frame, plan.site.aircraft)
    times_s = np.arange(rows[0, 0], rows[-1, 0])
    east, north, up = (np.interp(times_s, rows[:, 0], rows[:, k]) for k in (1, 2, 3))
    positions = frame.to_degrees(np.column_stack([east, north]))
    states = [State(*row, "mission", 0) for row in zip(times_s, positions, up, strict=True)]
    found = wadl_field.calibrate(save(tmp_path, "a.csv", written.litchi(states)), site)
    assert found.settings["accel_mps2"] == approx(0.8, rel=0.1)


def test_writing_the_site_file(cli, site, plan, log):
    text = site.read_text("utf-8").replace("= 7\n", "= 7  # cold\nturn_s = 4  # a guess\n")
    site.write_text(text, "utf-8")
    assert "add --write" in cli("calibrate", log, "--site", site).out
    assert site.read_text("utf-8") == text
    result = cli("calibrate", log, "--site", site, "--write")
    aircraft = wadl_field.load_site(site).aircraft
    assert (aircraft.accel_mps2, aircraft.flight_min) == (2.3, 7)
    assert aircraft.dwell_s == approx(4, abs=0.1)
    assert "flight_min = 7  # cold\n# turn_s = 4  # a guess\n" in site.read_text("utf-8")
    assert "wadl-field plan" in result.err and "earlier site file is kept" in result.err
    assert "nothing to change" in cli("calibrate", log, "--site", site, "--write").out
    cli("calibrate", log, "--site", site, "--write", "--reserve", "75%")
    assert wadl_field.load_site(site).aircraft.flight_min == 5.5


def test_a_battery_that_cannot_last(site, tmp_path):
    log = save(tmp_path, "a.txt", written.ugcs(Simulator(percent_per_min=15).fly(lanes(4))))
    found = wadl_field.calibrate([log], wadl_field.load_site(site))
    assert "too long for this battery" in found.warnings[0]
    assert wadl_field.load_site(site, found.overrides).aircraft.flight_min == 5.1


def test_an_edit_in_the_meantime_is_kept(site, log):
    class Editor(Front):
        def reading(self, done, files):
            site.write_text("# mine\n" + site.read_text("utf-8"), "utf-8")

    with pytest.raises(wadl_field.InputError, match="was changed"):
        calibrate_site([log], site, Editor(), write=True)
    assert "dwell_s" not in site.read_text("utf-8")


def test_bad_input(cli, site, plan, log, tmp_path):
    assert "site file" in cli("calibrate", log, "--site", plan, status=2).err
    assert "from 1 to 80" in cli("calibrate", log, "--reserve", "0.2", status=2).err
    photo = write_photo(tmp_path / "a.jpg", (1, 2))
    assert "show no flight" in cli("calibrate", photo, status=2).err
    plan.write_text("{", "utf-8")
    assert "is damaged" in cli("calibrate", log, "--site", site).err


@pytest.mark.parametrize(
    ("text", "edited"),
    [
        (
            "[aircraft] # ours\r\ndwell_s = 0.6     # waits\r\n[fleet]\r\n",
            "[aircraft] # ours\r\naccel_mps2 = 2\r\ndwell_s = 7.25    # waits\r\n[fleet]\r\n",
        ),
        ('name = "a"', 'name = "a"\n\n[aircraft]\naccel_mps2 = 2\ndwell_s = 7.25\n'),
        (
            "aircraft.turn_s = 3\naircraft.dwell_s=1\n",
            "aircraft.accel_mps2 = 2\n# aircraft.turn_s = 3\naircraft.dwell_s=7.25\n",
        ),
        ("aircraft = { flight_min = 9 }\n", None),
    ],
)
def test_each_way_of_writing_the_table(text, edited):
    values = {"accel_mps2": 2, "dwell_s": 7.25}
    if edited:
        assert with_aircraft_values(text, values) == edited
        assert tomllib.loads(edited)["aircraft"] == values
    else:
        with pytest.raises(wadl_field.InputError, match="by hand"):
            with_aircraft_values(text, values)
