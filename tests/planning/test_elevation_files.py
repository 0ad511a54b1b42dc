"""Elevation files as people really get them: each is believed only as far as it deserves."""

import re
import zipfile

import numpy as np
import pytest
import rasterio

from tests.hills import cells_of, hill, survey_heights_m, write_ground, write_raster, write_site
from wadl_field import (
    InputError,
    NoPlanError,
    export_plan,
    load_plan,
    load_site,
    plan_site,
    save_plan,
)

CENTRE, UTM = (46.5, 8.0), "EPSG:32632"


def slope(x, y):
    return 50 + x / 20


def coast(sea):
    """Land at 5 m west of 150 m, and `sea(x)` to the east."""
    return lambda x, y: np.where(x < 150, 5.0, sea(x))


WATER = coast(lambda x: 0)


class Camp:
    def __init__(self, folder):
        self.folder, self.dem = folder, folder / "dem.tif"

    def ground(self, ground, name="dem.tif", crs=UTM, **grid):
        return write_ground(self.folder / name, ground, CENTRE, crs, **grid)

    def values(self, change, ground=slope, name="dem.tif", crs=UTM, **profile):
        heights_m, transform = cells_of(ground, CENTRE, UTM)
        return write_raster(self.folder / name, change(heights_m), crs, transform, **profile)

    def plan(self, survey="", terrain="dem.tif", centre=CENTRE):
        return plan_site(load_site(write_site(self.folder, centre, terrain, survey)), jobs=1)

    def flies_at_35_m(self, ground, survey="", terrain="dem.tif", centre=CENTRE):
        """Returns the plan's warnings."""
        export_plan(plan := self.plan(survey, terrain, centre), self.folder, ["litchi"])
        assert abs(survey_heights_m(self.folder / "litchi", ground, centre) - 35).max() < 6
        return " ".join(plan.warnings)

    def refusal(self, *given, error=NoPlanError):
        with pytest.raises(error) as refusal:
            self.plan(*given)
        return str(refusal.value)

    def zipped(self, name, *files):
        with zipfile.ZipFile(self.folder / name, "w", zipfile.ZIP_DEFLATED) as archive:
            for file in files:
                archive.write(file, f"download/{file.name}")
                archive.writestr(f"__MACOSX/download/._{file.name}", "litter")
                file.unlink()
        return name


@pytest.fixture
def camp(tmp_path):
    return Camp(tmp_path)


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (lambda h: np.stack([h, h, h]).astype("uint8"), "is a picture"),
        (lambda h: np.stack([h] * 6).astype("uint16"), "6 bands"),
        (lambda h: np.stack([h] * 2), "2 bands"),
        (lambda h: h.astype("uint8"), "hillshade"),
    ],
)
def test_a_picture_is_refused(camp, change, words):
    camp.values(change)
    assert re.search(rf"dem\.tif.*{words}.*DEM", camp.refusal(error=InputError))


def test_heights_in_bytes_plan_once_the_operator_vouches_for_them(camp):
    camp.values(lambda h: h.round().astype("uint8"))
    camp.flies_at_35_m(slope, 'terrain_unit = "m"')


@pytest.mark.parametrize(
    ("unit", "in_a_metre"),
    [
        ("cm", 100),
        ("Centimetres", 100),
        ("dm", 10),
        ("mm", 1000),
        ("metres a.s.l.", 1),
        ("Foot_US", 3.28),
    ],
)
def test_the_bands_unit_is_converted(camp, unit, in_a_metre):
    camp.values(lambda h: (h * in_a_metre).round().astype("int32"), unit=unit)
    assert camp.flies_at_35_m(slope) == ""


@pytest.mark.parametrize("unit", ["fathoms", "degrees", "m/s", "%"])
def test_an_unknown_unit_is_refused_until_the_operator_names_it(camp, unit):
    camp.values(lambda h: h, unit=unit)
    assert re.search(rf"dem\.tif.*{unit}.*terrain_unit", camp.refusal(error=InputError))
    camp.flies_at_35_m(slope, 'terrain_unit = "m"')


def test_centimetres_that_nothing_names_are_suspected(camp):
    def gentle(x, y):
        return 20 + x / 60

    camp.values(lambda h: h * 100, gentle)
    site = load_site(write_site(camp.folder, CENTRE), ["aircraft.flight_min=40"])
    assert 'terrain_unit = "cm"' in " ".join(plan_site(site, jobs=1).warnings)
    assert camp.flies_at_35_m(gentle, 'terrain_unit = "cm"') == ""
    camp.values(lambda h: h * 100, hill)
    assert re.search("higher than any mountain.*terrain_unit", camp.refusal())


@pytest.mark.parametrize("nodata", [None, -9999])
@pytest.mark.parametrize("east_m", [160, 1000], ids=["seam", "fill"])
def test_zeros_behind_a_sheer_edge_are_unknown_ground(camp, east_m, nodata):
    camp.values(
        lambda h: h, lambda x, y: np.where((x > 150) & (x < east_m), 0, 50.0), nodata=nodata
    )
    refusal = camp.refusal()
    assert "dem.tif" in refusal and "sea_level_m = 0" in refusal
    assert ("terrain_fill_m" in refusal) == (east_m == 160)
    warnings = " ".join(camp.plan("sea_level_m = 0").warnings)
    assert ("like a flaw" in warnings) == (east_m == 160)


@pytest.mark.parametrize(
    "ground",
    [
        lambda x, y: np.where(x > 150, -1, 50.0),
        lambda x, y: np.interp(x, [130, 160], [50, 0]),
        lambda x, y: np.where(x > 160, 0, np.where(x > 148, np.nan, 50.0)),
    ],
    ids=["minus one", "resampled", "behind a strip of no data"],
)
def test_other_fills_are_unknown_ground_too(camp, ground):
    camp.ground(ground)
    assert "unknown" in camp.refusal("terrain_fill_m = 30")


def test_a_stored_zero_is_doubted_whatever_height_it_stands_for(camp):
    camp.values(lambda h: h.astype("uint16"), lambda x, y: np.where(x > 150, 0, 500))
    with rasterio.open(camp.dem, "r+") as file:
        file.scales, file.offsets = [0.1], [123.4]
    assert "exact zeros" in camp.refusal()


@pytest.mark.parametrize(
    ("zeros", "sea_level_m"),
    [
        (lambda x, y: np.hypot(x - 150, y - 100) < 40, 0),
        (lambda x, y: (x > 450) | (abs(y - 100) < 8) & (x > 100), 0),
        (lambda x, y: x > 150, -20),
    ],
    ids=["inland", "seam to the sea", "sea below zero"],
)
def test_zeros_that_are_unlike_the_sea_are_flooded_aloud(camp, zeros, sea_level_m):
    camp.ground(lambda x, y: np.where(zeros(x, y), 0, 25.0))
    assert "like a flaw" in " ".join(camp.plan(f"sea_level_m = {sea_level_m}").warnings)


def test_a_seam_of_zeros_is_filled(camp):
    camp.ground(lambda x, y: np.where(abs(x - 150) < 12, 0, slope(x, y)))
    assert "filled" in camp.flies_at_35_m(slope, "terrain_fill_m = 40")


@pytest.mark.parametrize(("rise", "cell_m"), [(0.05, 10), (0.45, 30)])
def test_a_shore_that_slopes_to_zero_still_plans(camp, rise, cell_m):
    def shore(x, y):
        return np.maximum(rise * (150 - x), 0)

    camp.ground(shore, cell_m=cell_m)
    export_plan(plan := camp.plan(), camp.folder, ["litchi"])
    assert not plan.warnings
    assert abs(survey_heights_m(camp.folder / "litchi", shore, CENTRE) - 35).max() < 9


def test_a_file_of_nothing_but_zeros_knows_no_hills(camp):
    camp.ground(lambda x, y: 0 * x)
    assert "only zeros" in camp.plan().warnings[0]
    assert not camp.plan("sea_level_m = 0").warnings


@pytest.mark.parametrize("fall", [0.3, 4], ids=["shelf", "deep"])
def test_the_sea_floor_is_under_water(camp, fall):
    camp.ground(coast(lambda x: fall * (150 - x)))
    assert camp.flies_at_35_m(WATER, "sea_level_m = 0") == ""


def test_ground_below_zero_is_a_warning_that_either_answer_ends(camp):
    camp.ground(ground := coast(lambda x: 0.3 * (150 - x)))
    (warning,) = camp.plan().warnings
    assert "sea floor" in warning and "sea_level_m = 0" in warning
    assert camp.flies_at_35_m(ground, re.findall(r"sea_level_m = -\d+", warning)[0]) == ""


def test_a_sea_of_no_data_is_water_and_no_refusal_advises_what_is_set(camp):
    camp.values(lambda h: h.astype("int16"), coast(lambda x: -32768), nodata=-32768)
    refusal = camp.refusal("terrain_fill_m = 500")
    assert "sea_level_m = 0" in refusal and "terrain_fill_m" not in refusal
    camp.flies_at_35_m(WATER, "sea_level_m = 0")


def test_a_hole_in_a_hillside_is_no_sea(camp):
    camp.ground(lambda x, y: np.where(np.hypot(x - 150, y - 100) < 30, -999, slope(x, y)))
    assert "sea_level_m" not in camp.refusal() + camp.refusal("sea_level_m = 0")


def test_past_the_end_of_the_file_is_no_sea(camp):
    camp.ground(WATER, bounds_m=(-400, -400, 250, 600))
    refusal = camp.refusal("sea_level_m = 0\nterrain_fill_m = 500")
    assert "next tile" in refusal and "sea_level_m" not in refusal and "fill_m" not in refusal


@pytest.mark.parametrize(
    "seam",
    [
        lambda x, y: abs(x - 150) < 12,
        lambda x, y: abs(x + y - 250) < 15,
        lambda x, y: np.minimum(abs(x - 150), abs(y - 60)) < 10,
    ],
    ids=["straight", "slanting", "crossing"],
)
def test_a_seam_that_reaches_the_edge_is_filled_from_the_ground_beside_it(camp, seam):
    def tilted(x, y):
        return 200 + y / 10

    camp.ground(lambda x, y: np.where(seam(x, y), np.nan, tilted(x, y)))
    (advice,) = re.findall(
        r"raise survey\.(terrain_fill_m) to (\d+)", camp.refusal("terrain_fill_m = 5")
    )
    assert int(advice[1]) < 60
    assert "filled" in camp.flies_at_35_m(tilted, " = ".join(advice))


WEST, EAST = {"bounds_m": (-400, -400, 150, 600)}, {"bounds_m": (150, -400, 700, 600)}


@pytest.mark.parametrize(
    "east",
    [EAST, {"bounds_m": (100, -400, 700, 600)}, EAST | {"cell_m": 22}, {"crs": "EPSG:2056"}],
    ids=["abutting", "overlapping", "coarser", "another grid"],
)
def test_a_site_across_two_tiles(camp, east):
    camp.ground(hill, "a.tif", **WEST)
    camp.ground(hill, "b.tif", **east)
    assert camp.flies_at_35_m(hill, terrain=["b.tif", "a.tif"]) == ""


def test_a_tiles_padding_of_zeros_gives_way_to_its_neighbour(camp):
    camp.ground(lambda x, y: np.where(x < 160, hill(x, y), 0), "a.tif")
    camp.ground(lambda x, y: np.where(x > 140, hill(x, y), 0), "b.tif")
    assert camp.flies_at_35_m(hill, terrain=["a.tif", "b.tif"]) == ""


def test_the_padding_of_a_finer_tile_is_no_ground(camp):
    camp.ground(lambda x, y: np.where(x < 0, 5, 0), "fine.tif", cell_m=5)
    camp.ground(ground := lambda x, y: np.clip(5 + x / 5, 5, 80), "coarse.tif", cell_m=22)
    camp.flies_at_35_m(ground, terrain=["fine.tif", "coarse.tif"])
    camp.ground(slope, "fine.tif", cell_m=5, **WEST)
    camp.ground(lambda x, y: 0 * x, "coarse.tif", cell_m=22, **EAST)
    assert "exact zeros" in camp.refusal("", ["fine.tif", "coarse.tif"])


def test_terrain_unit_is_for_the_tiles_that_name_none(camp):
    for name, bounds, in_a_metre, unit in (("a.tif", WEST, 100, None), ("b.tif", EAST, 1, "m")):
        heights_m, transform = cells_of(slope, CENTRE, UTM, **bounds)
        write_raster(camp.folder / name, heights_m * in_a_metre, UTM, transform, unit)
    shade = camp.values(lambda h: np.full(h.shape, 200, "uint8"), name="shade.tif")
    tiles = [camp.zipped("a.zip", shade, camp.folder / "a.tif"), "b.tif"]
    assert camp.flies_at_35_m(slope, 'terrain_unit = "cm"', tiles) == ""
    camp.values(lambda h: h, unit="m")
    assert "another unit" in camp.plan('terrain_unit = "ft"').warnings[0]


@pytest.mark.parametrize("east", [{}, {"cell_m": 22}, EAST], ids=["over", "coarser", "beside"])
def test_tiles_that_count_from_different_zeros_are_refused(camp, east):
    camp.ground(hill, "a.tif", **WEST)
    camp.ground(lambda x, y: hill(x, y) + 48, "b.tif", **east)
    assert "b.tif differs by 48 m" in camp.refusal("", ["a.tif", "b.tif"], error=InputError)


@pytest.mark.parametrize(
    ("names", "lon"), [(["N46E007", "N46E008"], 8), (["N46E179", "N46W180"], 180)]
)
def test_a_site_across_two_srtm_tiles_one_of_them_zipped(camp, names, lon):
    for name, west_deg in zip(names, (-1, 0), strict=True):
        east_m = (west_deg + np.arange(1201) / 1200) * 76_760
        heights_m = np.tile(np.clip(500 + east_m / 10, 400, 600).round(), (1201, 1))
        (camp.folder / f"{name}.hgt").write_bytes(heights_m.astype(">i2").tobytes())
    tiles = [f"{names[0]}.hgt", camp.zipped("tile.zip", camp.folder / f"{names[1]}.hgt")]
    assert camp.flies_at_35_m(lambda x, y: x / 10, "", tiles, (46.5, lon - 0.002)) == ""


@pytest.mark.parametrize("name", ["dem.zip", "Höhe 南.ZIP", "download.bin"])
def test_tiles_in_a_zip_beside_their_hillshade(camp, name):
    shade = camp.values(lambda h: h.astype("uint8"), name="shade.tif")
    camp.zipped(name, shade, camp.ground(hill, "a.tif", **WEST), camp.ground(hill, "b.tif", **EAST))
    assert camp.flies_at_35_m(hill, terrain=name) == ""


def test_a_zip_with_no_heights_or_cut_short_is_named(camp):
    camp.zipped("a.zip", camp.values(lambda h: h, name="notes.pdf"))
    assert "a.zip holds 0 elevation files" in camp.refusal("", "a.zip", error=InputError)
    (camp.folder / "b.zip").write_bytes((camp.folder / "a.zip").read_bytes()[:200])
    assert "b.zip: The zip archive is damaged" in camp.refusal("", "b.zip", error=InputError)


def test_a_grid_in_degrees_with_no_prj_is_taken_as_wgs_84_aloud(camp):
    heights_m, transform = cells_of(hill, CENTRE, "EPSG:4326", (-900, -400, 900, 600))
    write_raster(camp.folder / "dem.asc", heights_m, None, transform, driver="AAIGrid")
    assert "taken as WGS 84" in camp.flies_at_35_m(hill, terrain="dem.asc")
    assert camp.flies_at_35_m(hill, 'terrain_crs = "EPSG:4326"', "dem.asc") == ""


def test_a_grid_in_metres_with_no_prj_needs_terrain_crs(camp):
    camp.values(lambda h: h, hill, "dem.asc", None, driver="AAIGrid")
    assert "terrain_crs" in camp.refusal("", "dem.asc", error=InputError)
    assert "its middle is at 46.5" in camp.refusal(
        "terrain_crs = 32633", "dem.asc", error=InputError
    )
    assert "not a known" in camp.refusal(
        'terrain_crs = "our own grid"', "dem.asc", error=InputError
    )
    assert camp.flies_at_35_m(hill, "terrain_crs = 32632", "dem.asc") == ""


def test_a_files_own_coordinate_system_wins(camp):
    camp.ground(hill)
    assert "terrain_crs is not used" in camp.flies_at_35_m(hill, "terrain_crs = 2056")


@pytest.mark.filterwarnings("ignore::rasterio.errors.NotGeoreferencedWarning")
def test_a_raster_that_lies_nowhere_is_refused(camp):
    write_raster(camp.dem, np.ones((9, 9), "float32"), None, rasterio.Affine.identity())
    assert "where on Earth" in camp.refusal("terrain_crs = 4326", error=InputError)


def test_a_plan_finds_each_of_its_tiles_after_a_move(camp, tmp_path_factory):
    (camp.folder / "new").mkdir()
    camp.ground(hill, "a.tif", **WEST)
    camp.ground(hill, "new/b.tif", **EAST)
    site = write_site(camp.folder, CENTRE, ["a.tif", "new/b.tif"])
    site.write_bytes(site.read_bytes().replace(b"new/", b"new\\"))  # as typed on Windows
    assert load_site(site) == load_site(site, ["survey.terrain=[a.tif, 'new/b.tif']"])
    save_plan(plan_site(load_site(site), jobs=1), camp.folder / "site.plan.json")
    stick = camp.folder.rename(tmp_path_factory.mktemp("stick") / "trip")
    files = load_plan(stick / "site.plan.json").site.survey.terrain
    assert files == (str(stick / "a.tif"), str(stick / "new" / "b.tif"))
