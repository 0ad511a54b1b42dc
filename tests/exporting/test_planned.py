"""Exports of real plans: over terrain, across longitude 180, near a pole and after a recall."""

import json
import subprocess
import sys
from itertools import pairwise

import numpy as np
import pytest
import shapely
from shapely.geometry import shape as geometry

from tests.exporters import readers
from tests.planning.drawn import terrain_tables
from tests.sites import at, box, make_site, shape
from wadl_field.exporting.day import flight_names
from wadl_field.exporting.export import export_plan
from wadl_field.planning.marks import mark_at_waypoint, mark_done
from wadl_field.planning.pipeline import plan_site
from wadl_field.project.planners import plan_what_is_left
from wadl_field.site.frame import Frame
from wadl_field.site.load import load_site


def exported(plan, out):
    assert not export_plan(plan, out).refused
    for reader in readers.READERS:
        readers.assert_holds(out, plan, reader)
    return plan


def site_at(centre):
    return make_site(
        areas=[shape(box(-150, -100, 150, 100, centre))],
        homes=[{"name": "camp", "at": at(-170, -130, centre)}],
        no_fly=[shape(box(-20, -140, 20, -60, centre))],
        aircraft={"flight_min": 7},
    )


@pytest.mark.parametrize("centre", [(87, 10), (-85, -120), (0, 0)])
def test_anywhere_on_earth(tmp_path, centre):
    assert len(exported(plan_site(site_at(centre), jobs=1), tmp_path).flights) > 1


def test_longitude_180(tmp_path):
    plan = exported(plan_site(site_at((-16.8, 180)), jobs=1), tmp_path)
    assert {point.at[1] > 0 for f in plan.flights for point in f.waypoints} == {True, False}
    features = readers.document(*tmp_path.glob("geojson/*.geojson"))["features"]
    shapes = [geometry(feature["geometry"]) for feature in features]
    assert shapes[0].geom_type == "MultiPolygon" and all(shapely.is_valid(shapes[:2]))
    for west, _, east, _ in shapely.bounds(shapely.get_parts(shapes)):
        assert -180 <= west <= east <= 180 and east - west < 0.01
    fence = readers.document(min(tmp_path.glob("qgc/*.plan")))["geoFence"]["polygons"][0]
    assert all(179.99 < abs(lon) <= 180 for _, lon in fence["polygon"])


def test_a_home_2_5_km_away_stays_within_litchis_leg_length(tmp_path):
    site = make_site(homes=[{"name": "far", "at": at(-2500, 0)}], aircraft={"flight_min": 20})
    exported(plan_site(site, jobs=1), tmp_path)
    for stops in readers.READERS["litchi"](tmp_path):
        legs_m = [readers.metres_apart((a.lat, a.lon), (b.lat, b.lon)) for a, b in pairwise(stops)]
        assert max(legs_m) <= 1999 and sum(legs_m) > 5000


def ramp_plan(folder, datum_m):
    def ground(x, y):
        return datum_m + 0.25 * (x + 150)

    homes = [{"name": "foot", "at": at(-150, 50)}, {"name": "top", "at": at(250, 50)}]
    site = make_site(
        areas=[shape(box(-130, 0, 230, 120))],
        homes=homes,
        aircraft={"flight_min": 6},
        solver={"tile_min": 4, "tile_size": 16, "tile_max": 20},
        **terrain_tables(folder / "dem.tif", ground),
    )
    return exported(plan_site(site, jobs=1), folder), ground


def test_a_100_m_ramp_with_homes_at_top_and_bottom(tmp_path):
    plan, ground = ramp_plan(tmp_path, 500)
    assert {flight.home for flight in plan.flights} == {"foot", "top"}
    frame = Frame(at(0, 0))
    for reader, read in readers.READERS.items():
        for stops in read(tmp_path):
            ground_m = ground(*frame.to_xy([(stop.lat, stop.lon) for stop in stops]).T)
            zero_m = ground_m if reader in readers.ABOVE_GROUND else ground_m[0]
            clear_m = zero_m + np.array([stop.height_m for stop in stops]) - ground_m
            assert clear_m[[stop.photo for stop in stops]] == pytest.approx(35, abs=5.01), reader
            assert clear_m[-1] == pytest.approx(30, abs=0.02)


def test_the_datum_of_the_elevation_file_changes_no_height(tmp_path):
    plan, _ = ramp_plan(tmp_path / "low", 500)
    ramp_plan(tmp_path / "high", 530)
    for reader in readers.READERS:
        readers.assert_holds(tmp_path / "high", plan, reader)


def test_after_a_recall_only_the_changed_files_differ(tmp_path):
    site = make_site(areas=[shape(box(0, 0, 450, 300))], aircraft={"flight_min": 6})
    plan = exported(plan_site(site, jobs=1), tmp_path)
    before = {path: path.read_bytes() for path in tmp_path.glob("*/0*")}
    after = plan_what_is_left(plan, [mark_done(plan, 1), mark_at_waypoint(plan, 2, 6)], jobs=1)
    exported(after, tmp_path)
    assert not list(tmp_path.glob("*/00[12]-*"))
    reload = {name for number, name in flight_names(after).items() if number in after.changed}
    differ = {path.stem for path in tmp_path.glob("*/0*") if before.get(path) != path.read_bytes()}
    assert reload and differ == reload
    notes = " ".join((tmp_path / "litchi/pilot-notes.txt").read_text("utf-8").split())
    assert f"so load: {', '.join(sorted(reload))}." in notes


@pytest.mark.parametrize("name", ["crozier-60", "islets"])
def test_the_referee_finds_no_fault(shared, tmp_path, name):
    site_file = shared / "sites" / f"{name}.toml"
    plan = exported(plan_site(load_site(site_file, ["solver.effort=off"]), jobs=1), tmp_path)
    command = [sys.executable, shared / "referee.py", site_file, tmp_path / "litchi"]
    verdict = json.loads(subprocess.run(command, capture_output=True, check=False).stdout)
    assert verdict["faults"] == []
    assert verdict["minutes"] == pytest.approx(plan.minutes, rel=0.005)
