"""A planned day with curves and wind, exported and read back."""

import json
import math
import subprocess
import sys
from itertools import pairwise

import pytest

from exporters import FORMATS
from tests.exporters import readers
from tests.exporters.days import CURVES
from tests.sites import at, box, make_site, shape
from wadl_field.exporting.export import export_plan
from wadl_field.planning.pipeline import plan_site
from wadl_field.site.load import load_site

MAVLINK = {"qgc", "waypoints"}
READERS = [name for name in readers.READERS if name not in ("ugcs mission", "ugcs-csv")]
DJI = ["litchi", "dji-pilot", "dji-pilot template", "dji-fly"]


@pytest.fixture(scope="module")
def exported(tmp_path_factory):
    """A field and an islet of one photo, beyond a no-fly zone and upwind of home."""
    site = make_site(
        areas=[shape(box(0, 0, 150, 120)), shape(box(225, 55, 235, 65), name="islet")],
        homes=[{"name": "camp", "at": at(-300, 60)}],
        no_fly=[shape(box(-180, 0, -140, 120))],
        aircraft=CURVES,
        wind={"speed_mps": 8, "from_deg": 90},
        solver={"effort": "off"},
    )
    out, plan = tmp_path_factory.mktemp("curved"), plan_site(site, jobs=1)
    return out, plan, export_plan(plan, out)


def pairs(exported, reader):
    """Each planned waypoint, with what a reader finds there."""
    out, plan, _ = exported
    flights = zip(plan.flights, readers.READERS[reader](out), strict=True)
    return [pair for f, stops in flights for pair in zip(f.waypoints, stops, strict=True)]


def test_the_day_has_every_kind_of_corner_and_leg(exported):
    points = [point for point, _ in pairs(exported, "litchi")]
    assert {0, 15} <= {point.corner_m for point in points}
    assert len({point.photo_spacing_m for point in points} - {None}) == 2
    assert any(5 < point.speed_mps < 12 for point in points)


def test_every_format_is_written_but_the_one_that_holds_no_curve(exported):
    out, _, result = exported
    assert set(result.files) == set(FORMATS) - {"ugcs-csv"}
    assert 'aircraft.corners = "stop"' in result.refused["ugcs-csv"]
    assert not list(out.glob("ugcs/mission*"))  # UgCS 4 would size the curves itself
    assert [warning.partition(":")[0] for warning in result.warnings] == ["ugcs", "dji-fly"]


@pytest.mark.parametrize("reader", READERS)
def test_each_waypoint_has_its_place_speed_and_curve(exported, reader):
    for point, stop in pairs(exported, reader):
        assert readers.metres_apart(point.at, (stop.lat, stop.lon)) < 0.02
        assert (stop.height_m, stop.speed_mps) == pytest.approx((point.height_m, point.speed_mps))
        if reader in MAVLINK:
            assert stop.corner_m in (0, point.corner_m)
        else:
            assert stop.corner_m == (point.corner_m or (0.2 if reader == "litchi" else 0))
    assert any(stop.corner_m == 15 for _, stop in pairs(exported, reader))


@pytest.mark.parametrize("reader", sorted(set(READERS) - readers.MAPS - readers.NO_TRIGGER))
def test_the_trigger_runs_on_every_survey_leg_and_no_other(exported, reader):
    for point, stop in pairs(exported, reader):
        if point.photo_spacing_m:
            assert 0 < stop.spacing_m <= point.photo_spacing_m and stop.pitch_deg == -90
            assert point.photo_spacing_m < 30 or stop.spacing_m == 30
        else:
            assert stop.spacing_m is None
        # MAVLink's commands run whether or not the aircraft stops.
        assert stop.photo == (point.photo and reader in MAVLINK)


def test_dji_fly_aims_the_camera_at_a_stop_and_leaves_the_photos_to_the_timer(exported):
    stops = [stop for _, stop in pairs(exported, "dji-fly")]
    assert all(stop.pitch_deg == -90 and not stop.photo for stop in stops)
    said = " ".join((exported[0] / "dji-fly/pilot-notes.txt").read_text("utf-8").split())
    assert "takes NO photos" in said and "Photo timer at 2 s" in said


@pytest.mark.parametrize("reader", DJI)
def test_two_curves_never_fill_a_leg_and_vertical_legs_have_none(exported, reader):
    for stops in readers.READERS[reader](exported[0]):
        assert max(stops[0].corner_m, stops[-1].corner_m) <= 0.2
        for a, b in pairwise(stops):
            level_m = readers.metres_apart((a.lat, a.lon), (b.lat, b.lon))
            assert a.corner_m + b.corner_m < math.hypot(level_m, b.height_m - a.height_m)
            assert level_m > 0.5 or max(a.corner_m, b.corner_m) <= 0.2


def test_a_new_wind_alone_changes_no_mission_and_nothing_to_set_by_hand(exported, tmp_path):
    _, plan, _ = exported
    before = export_plan(plan, tmp_path)
    files = {path: path.read_bytes() for path in tmp_path.glob("*/0*")}
    lighter = plan.site.wind.model_copy(update={"speed_mps": 7})
    site = plan.site.model_copy(update={"wind": lighter})
    after = export_plan(plan.model_copy(update={"site": site}), tmp_path)
    assert after.warnings == before.warnings
    assert files and files == {path: path.read_bytes() for path in tmp_path.glob("*/0*")}
    assert "Wind: 7 m/s from 90" in (tmp_path / "litchi/pilot-notes.txt").read_text("utf-8")


def test_the_referee_finds_no_fault_in_curves_and_wind(shared, tmp_path):
    site_file = shared / "sites" / "islets.toml"
    settings = ["aircraft.accel_mps2=2.3", 'aircraft.corners="curve"']
    settings += ["wind.speed_mps=8", "wind.from_deg=225"]
    plan = plan_site(load_site(site_file, [*settings, "solver.effort=off"]), jobs=1)
    export_plan(plan, tmp_path, ["litchi"])
    command = [sys.executable, shared / "referee.py", site_file, tmp_path / "litchi"]
    command += [f"--set={setting}" for setting in settings]
    verdict = json.loads(subprocess.run(command, capture_output=True, check=False).stdout)
    assert verdict["faults"] == []
    assert verdict["minutes"] == pytest.approx(plan.minutes, rel=0.005)
