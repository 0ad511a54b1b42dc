"""A saved plan's heights are checked against its elevation file before every export."""

import shutil
from pathlib import Path

import numpy as np
import pytest
import rasterio

from tests.exporters import readers
from tests.hills import hill, metres_from, survey_heights_m, write_ground, write_raster, write_site
from wadl_field import NoPlanError, export_plan, load_plan, save_plan
from wadl_field.exporting.reloading import outstanding
from wadl_field.project.export_record import last_exported

CENTRE, UTM = (46.5, 8.0), "EPSG:32632"
RELEASED = Path(__file__).parents[1] / "planning" / "format_1" / "swiss"
EXPORT = ("export", "site.plan.json", "--format=litchi,ugcs-csv", "--out=out")


def flat(x, y):
    return 300 + 0 * x


def error_m(folder, ground):
    return abs(survey_heights_m(folder / "out" / "litchi", ground, CENTRE) - 35).max()


@pytest.fixture
def released(tmp_path):
    """Planned by release 0.1.0 over a hill in the Swiss grid, which it read 160 m out of place."""
    return shutil.copytree(RELEASED, tmp_path, dirs_exist_ok=True)


@pytest.fixture
def over_flat_ground(cli, tmp_path):
    write_ground(tmp_path / "dem.tif", flat, CENTRE, UTM)
    cli("plan", write_site(tmp_path, CENTRE))
    return tmp_path


def test_a_misplaced_plan_opens_whole_and_is_refused_until_it_is_replanned(cli, released):
    plan = load_plan(released / "site.plan.json")
    save_plan(plan, released / "copy.plan.json")
    assert load_plan(released / "copy.plan.json") == plan and plan.flights
    with pytest.raises(NoPlanError, match=r"misread the file .*dem\.tif"):
        export_plan(plan, released / "out")
    for source in ("site.plan.json", "site.toml"):
        assert "wadl-field replan" in cli("export", source, "--out=out", status=3).err
    assert not (released / "out").exists()
    cli("replan", "site.plan.json")
    cli(*EXPORT)
    assert error_m(released, hill) < 6


def test_without_the_file_a_released_plan_says_that_it_is_unchecked(cli, released):
    (released / "dem.tif").unlink()
    assert "could not be checked again without dem.tif" in cli(*EXPORT).err
    assert error_m(released, hill) > 30


def test_a_new_plan_needs_no_file_beside_it(cli, over_flat_ground):
    (over_flat_ground / "dem.tif").unlink()
    (over_flat_ground / "site.toml").unlink()
    assert "Warning" not in cli(*EXPORT).err


@pytest.mark.parametrize("source", ["site.plan.json", "site.toml"])
def test_a_hill_in_a_replaced_file_is_refused_and_a_replan_keeps_the_marks(
    cli, over_flat_ground, source
):
    cli("replan", "site.plan.json", "--stopped=1@4")
    write_ground(over_flat_ground / "dem.tif", hill, CENTRE, UTM)
    assert "dem.tif has been replaced" in cli(*EXPORT, status=3).err
    assert "dem.tif has changed" in cli("replan", source).err
    assert [mark.reached for mark in load_plan("site.plan.json").flown] == [4]
    cli(*EXPORT)
    assert error_m(over_flat_ground, hill) < 6


def test_a_replaced_file_that_breaks_no_limit_is_exported_over_its_ground(cli, over_flat_ground):
    def hollow(x, y):
        return 330 - 0.8 * np.exp(-((x - 200) ** 2) / 5000)

    write_ground(over_flat_ground / "dem.tif", hollow, CENTRE, UTM)
    said = cli(*EXPORT).err
    assert "still keep every limit" in said and "--set" not in said
    assert not outstanding(load_plan("site.plan.json"), last_exported(Path("site.plan.json"))).load
    above_launch, above_ground = (
        readers.READERS[n](Path("out"))[0] for n in ("litchi", "ugcs-csv")
    )
    for one, other in zip(above_launch, above_ground, strict=True):
        depth_m = 330 - hollow(*metres_from(CENTRE, one.lat, one.lon))
        assert other.height_m == pytest.approx(one.height_m + depth_m, abs=0.05)


def test_a_plan_whose_file_is_now_a_picture_is_refused(cli, over_flat_ground):
    place = rasterio.Affine(1e-3, 0, 7.99, 0, -1e-3, 46.51)
    write_raster(over_flat_ground / "dem.tif", np.ones((3, 20, 20), "uint8"), "EPSG:4326", place)
    assert load_plan("site.plan.json").flights
    assert "dem.tif is a picture" in cli(*EXPORT, status=3).err
