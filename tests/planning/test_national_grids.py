"""An elevation file on an old national datum gives the same true heights as one in UTM."""

import json
import subprocess
import sys

import numpy as np
import pyproj
import pytest
import rasterio

from tests import hills
from tests.conftest import LONG
from tests.hills import hill, metres_from, survey_heights_m, write_ground, write_site
from wadl_field import export_plan, load_site, plan_site
from wadl_field.errors import FaultyPlanError
from wadl_field.geo.elevation.files import ElevationFile
from wadl_field.importers import read_features

GRIDS = {
    "Swiss": ((46.5, 8.0), 2056, 32632),
    "British": ((53.3, -1.8), 27700, 32630),
    "Dutch": ((52.1, 5.8), 28992, 32631),
    "German": ((48.5, 9.2), 31467, 32632),
    "Irish": ((53.1, -8.0), 29903, 32629),
    "NAD27": ((37.9, -122.6), 26710, 32610),
    "ED50 degrees": ((41.0, -4.0), 4230, 32630),
}


def planned(folder, centre, crs, survey=""):
    folder.mkdir(exist_ok=True)
    write_ground(folder / "dem.tif", hill, centre, crs)
    site = write_site(folder, centre, survey=f"terrain_tolerance_m = 1.5\n{survey}")
    plan = plan_site(load_site(site), jobs=1)
    export_plan(plan, folder, ["litchi"])
    return plan


@pytest.mark.parametrize("name", GRIDS)
def test_a_hill_has_the_same_true_heights_in_a_national_grid_and_in_utm(tmp_path, name):
    centre, *codes = GRIDS[name]
    for code in codes:
        plan = planned(tmp_path / str(code), centre, f"EPSG:{code}")
        assert abs(survey_heights_m(tmp_path / str(code) / "litchi", hill, centre) - 35).max() < 2
        for flight in plan.flights:
            true_m = hill(*metres_from(centre, *np.transpose([w.at for w in flight.waypoints])))
            stated_m = [flight.elevation_m + point.ground_m for point in flight.waypoints]
            assert stated_m == pytest.approx(true_m, abs=0.5)


@pytest.mark.parametrize("name", GRIDS if LONG else ["Swiss", "NAD27", "ED50 degrees"])
def test_the_referee_passes_a_hill_in_a_national_grid(shared, tmp_path, name):
    planned(tmp_path, GRIDS[name][0], f"EPSG:{GRIDS[name][1]}")
    command = [sys.executable, shared / "referee.py", tmp_path / "site.toml", tmp_path / "litchi"]
    assert json.loads(subprocess.run(command, capture_output=True).stdout)["faults"] == []


@pytest.mark.parametrize(
    ("crs", "xy", "published"),
    [
        ("EPSG:2056", (2_600_000, 1_200_000), (46.951083, 7.438632)),  # the old observatory, Bern
        ("EPSG:28992", (155_000, 463_000), (52.155174, 5.387206)),  # the tower at Amersfoort
    ],
)
def test_the_origins_of_two_grids_are_where_their_surveys_put_them(tmp_path, crs, xy, published):
    """These figures do not come from PROJ, so they hold even if all of its users are wrong."""
    (tmp_path / "a.csv").write_text("X,Y\n{},{}\n".format(*xy), encoding="utf-8")
    (point,) = read_features(tmp_path / "a.csv", crs).features
    assert np.hypot(*metres_from(published, *point.points[0])) < 2

    east_m = np.tile(np.arange(-995, 1000, 10, dtype="float32"), (200, 1))
    corner = rasterio.Affine(10, 0, xy[0] - 1000, 0, -10, xy[1] + 1000)
    hills.write_raster(tmp_path / "dem.tif", 500 + (east_m - east_m.T) / 10, crs, corner)
    flight = plan_site(load_site(write_site(tmp_path, published)), jobs=1).flights[0]
    assert flight.elevation_m == pytest.approx(500 + (-20 + 100) / 10, abs=0.3)


def test_the_verifier_sees_a_file_that_the_planner_misplaces(tmp_path, monkeypatch):
    true_pixels = ElevationFile.pixels
    monkeypatch.setattr(ElevationFile, "pixels", lambda *given: true_pixels(*given) + 6)
    with pytest.raises(FaultyPlanError, match="above ground"):
        planned(tmp_path, (46.5, 8.0), "EPSG:2056")


@pytest.mark.parametrize(("name", "is_rough"), [("Swiss", False), ("NAD27", True)])
def test_a_rough_shift_is_warned_of(tmp_path, name, is_rough):
    plan = planned(tmp_path, GRIDS[name][0], f"EPSG:{GRIDS[name][1]}")
    assert any("only roughly" in warning for warning in plan.warnings) == is_rough


def test_a_file_that_names_only_an_ellipsoid_is_doubted_and_takes_terrain_crs(tmp_path):
    centre, bare = (46.5, 8.0), "+proj=somerc +lat_0=46.9524055555556 +lon_0=7.43958333333333"
    bare += " +x_0=2600000 +y_0=1200000 +ellps=bessel"
    hills.write_raster(tmp_path / "dem.tif", *_with(bare, hills.cells_of(hill, centre, 2056)))
    doubted = plan_site(load_site(write_site(tmp_path, centre)), jobs=1)
    assert "hundreds of metres" in " ".join(doubted.warnings)
    plan = plan_site(load_site(write_site(tmp_path, centre, survey="terrain_crs = 2056")), jobs=1)
    export_plan(plan, tmp_path, ["litchi"])
    assert abs(survey_heights_m(tmp_path / "litchi", hill, centre) - 35).max() < 5.5
    assert not plan.warnings


def _with(crs, cells):
    return cells[0], crs, cells[1]


@pytest.mark.parametrize("name", ["Swiss", "British", "Irish"])
def test_an_ascii_grid_with_esris_own_names_is_shifted_too(tmp_path, name):
    centre, code, _ = GRIDS[name]
    cells = hills.cells_of(hill, centre, code)
    hills.write_raster(tmp_path / "dem.asc", *_with(None, cells), driver="AAIGrid")
    (tmp_path / "dem.prj").write_text(pyproj.CRS(code).to_wkt("WKT1_ESRI"), encoding="ascii")
    export_plan(plan_site(load_site(write_site(tmp_path, centre, "dem.asc"))), tmp_path, ["litchi"])
    assert abs(survey_heights_m(tmp_path / "litchi", hill, centre) - 35).max() < 5.5
