"""Reading what a map draws under a site."""

import numpy as np
import pytest
import rasterio

from tests.pictures import QUARTERS, write_geotiff, write_mbtiles
from tests.sites import CENTRE, at, box, make_site, shape, write_terrain
from wadl_field.geo.basemap import backdrop
from wadl_field.geo.basemap.sight import HomeSight
from wadl_field.geo.basemap.sources import Basemap, MapSources
from wadl_field.geo.basemap.window import MapWindow
from wadl_field.geo.geometry import SiteGeometry
from wadl_field.geo.terrain import open_terrain
from wadl_field.site.frame import Frame
from wadl_field.site.map_files import MapFiles
from wadl_field.site.settings import Survey

BOUNDS = (-400, -400, 400, 400)


def basemap_of(folder, middle=CENTRE, survey=None, **files):
    return Basemap(MapSources(MapFiles(**files), folder), survey, Frame(middle), BOUNDS)


def window_of(basemap, pixels=80):
    return MapWindow.over(basemap.frame, BOUNDS, pixels)


def value_at(window, values, x_m, y_m):
    column, row = window.indices(np.array(x_m), np.array(y_m))
    return values[row, column]


def assert_quarters(window, picture, off=0):
    """Just beside the lines between the quarters, so that a shift or a turn would show."""
    for (east, north), colour in QUARTERS.items():
        for x_m, y_m in ((25, 150), (150, 25)):
            found = value_at(window, picture, east * x_m, north * y_m)
            assert found.tolist() == pytest.approx([*colour, 255], abs=off)


@pytest.mark.parametrize(
    ("middle", "crs"),
    [
        (CENTRE, "EPSG:32632"),
        (CENTRE, "EPSG:21781"),  # of a datum that lies 170 m from WGS 84
        (CENTRE, "EPSG:4326"),
        ((-77.5, 169.2), "EPSG:3031"),  # whose north is nearly down here
    ],
)
def test_a_backdrop_lies_on_its_ground_in_any_projection(tmp_path, middle, crs):
    write_geotiff(tmp_path / "old.tif", middle, crs)
    basemap = basemap_of(tmp_path, middle, backdrop="old.tif")
    picture = basemap.picture(window := window_of(basemap))
    assert_quarters(window, picture)
    assert not picture[0, 0, 3] and not basemap.warnings


@pytest.mark.parametrize(("kind", "bounds"), [("PNG", None), ("JPEG", "-180,-85,180,85")])
def test_mbtiles(tmp_path, kind, bounds):
    write_mbtiles(tmp_path / "old.mbtiles", CENTRE, [14], kind, bounds)
    basemap = basemap_of(tmp_path, backdrop="old.mbtiles")
    assert not [*basemap.read_thumbnail()]
    assert_quarters(window := window_of(basemap), basemap.picture(window), off=30)


def test_a_level_of_zoom_that_an_mbtiles_file_lacks_is_taken_from_the_next(tmp_path):
    write_mbtiles(tmp_path / "old.mbtiles", CENTRE, [13, 16], bounds="7.99,46.49,8.01,46.51")
    basemap = basemap_of(tmp_path, backdrop="old.mbtiles")
    assert_quarters(window := window_of(basemap, 160), basemap.picture(window))


def test_other_kinds_of_picture(tmp_path):
    def read(name):
        basemap = basemap_of(tmp_path, backdrop=name)
        return window_of(basemap), basemap.picture(window_of(basemap))

    def write(name, bands, **options):
        return write_geotiff(tmp_path / name, CENTRE, "EPSG:32632", bands=bands, **options)

    write("deep.tif", lambda rgb: rgb.astype("uint16") * 16 + 500)
    assert_quarters(*read("deep.tif"))
    with rasterio.open(
        write("paletted.tif", lambda rgb: rgb[:1] // 255 + rgb[1:2] // 127), "r+"
    ) as file:
        file.write_colormap(1, {0: (0, 0, 255), 1: (255, 0, 0), 2: (0, 255, 0), 3: (255, 255, 0)})
    assert_quarters(*read("paletted.tif"))
    write("nodata.tif", lambda rgb: rgb, nodata=0)  # a pixel is clear only if all its bands are
    assert_quarters(*read("nodata.tif"))
    write("alpha.tif", lambda rgb: np.concatenate([rgb, rgb[:1]]), photometric="RGB", alpha="YES")
    write("thermal.tif", lambda rgb: np.where(rgb[:1], rgb[1:2] / 50 - 3, np.nan).astype("float32"))
    with rasterio.open(write("six.tif", lambda rgb: rgb[[0, 1, 2, 1, 1, 0]]), "r+") as file:
        file.colorinterp = [*file.colorinterp[:5], rasterio.enums.ColorInterp.alpha]
    yellow = [255, 255, 0, 255]
    for name, south_east in (
        ("alpha.tif", yellow),
        ("six.tif", yellow),
        ("thermal.tif", [255] * 4),
    ):
        window, picture = read(name)
        assert value_at(window, picture, 99, 99)[3] == 0
        assert value_at(window, picture, 99, -99).tolist() == south_east


def test_a_wide_view_reads_an_overview_and_not_the_picture_itself(tmp_path):
    path = write_geotiff(tmp_path / "old.tif", CENTRE, "EPSG:32632", pixels=256)
    with rasterio.open(path, "r+") as file:
        file.build_overviews([2, 4])
        file.write(np.full((3, 256, 256), 7, dtype=np.uint8))
    basemap = basemap_of(tmp_path, backdrop="old.tif")
    assert_quarters(window := window_of(basemap), basemap.picture(window))
    close = MapWindow.over(basemap.frame, (-40, -40, 40, 40), 80)
    assert (basemap.picture(close)[..., :3] == 7).all()


def test_a_picture_with_no_overviews_is_read_once_and_shows_bit_by_bit(tmp_path, monkeypatch):
    monkeypatch.setattr(backdrop, "CELLS_AT_ONCE", 20_000)
    monkeypatch.setattr(backdrop, "THUMBNAIL_PIXELS", 128)
    path = write_geotiff(tmp_path / "old.tif", CENTRE, "EPSG:32632", pixels=256)
    basemap = basemap_of(tmp_path, backdrop="old.tif")
    window = window_of(basemap)
    shown = [basemap.picture(window, True)[..., 3].mean() for _ in basemap.read_thumbnail()]
    assert len(shown) == 4 and (np.diff(shown) > 0).all()
    path.unlink()
    assert_quarters(window, basemap.picture(window, from_thumbnail=True))


def test_files_that_cannot_be_shown_are_left_out_with_the_reason(tmp_path):
    (tmp_path / "text.tif").write_text("not a picture", encoding="utf-8")
    write_geotiff(tmp_path / "far.tif", (47.5, 8.0), "EPSG:32632")
    with rasterio.open(write_geotiff(tmp_path / "lost.tif", CENTRE, "EPSG:4326"), "r+") as file:
        file.crs = rasterio.CRS()
    whole = write_geotiff(tmp_path / "cut.tif", CENTRE, "EPSG:32632").read_bytes()
    (tmp_path / "cut.tif").write_bytes(whole[: len(whole) // 2])
    reasons = {
        "tex.tif": 'Did you mean "text.tif"',
        "text.tif": "Give a GeoTIFF or an MBTiles",
        "far.tif": "its middle is at 47.5",
        "lost.tif": "does not say where",
        "cut.tif": "not copied whole",
        ".": "is a folder",
        ("far.tif", "cut.tif"): "Name one file",
    }
    for name, reason in reasons.items():
        basemap = basemap_of(tmp_path, backdrop=name)
        assert basemap.picture(window_of(basemap)) is None
        [warning] = basemap.warnings
        assert warning.startswith("The backdrop is left off") and reason in warning
    (tmp_path / "swapped.csv").write_text("lat,lon\n8.0,46.5\n", encoding="utf-8")
    (tmp_path / "grid.csv").write_text("easting,northing\n423000,5150000\n", encoding="utf-8")
    rows = "".join("colony {},{},{}\n".format("AB"[n // 3], *at(10 * n, n * n)) for n in range(6))
    (tmp_path / "nests.csv").write_text(f"name,lat,lon\n{rows}", encoding="utf-8")
    basemap = basemap_of(tmp_path, overlays=["swapped.csv", "nests.csv", "grid.csv"])
    assert "not near this site" in basemap.warnings[0] and "not in degrees" in basemap.warnings[1]
    [nests] = basemap.overlays
    assert not nests.lines  # though as a fence the same rows would be two outlines
    assert nests.points == pytest.approx(np.array([(10 * n, n * n) for n in range(6)]), abs=0.05)


def hill(x, y):
    """A cone 100 m high in a sea, with one large hole and one of a single cell."""
    cone = np.maximum(100 - 0.4 * np.hypot(x, y), -5)
    holes = (np.hypot(x - 120, y) < 30) | ((abs(x - 61) < 1) & (abs(y - 61) < 1))
    return np.where(holes, np.nan, cone)


def test_the_relief_has_the_heights_light_water_holes_and_contours_of_the_ground(tmp_path):
    terrain = write_terrain(tmp_path / "hill.tif", hill, (-300, -300, 300, 300))
    survey = {"terrain": terrain, "sea_level_m": 0}
    basemap = basemap_of(tmp_path, survey=Survey(**survey))
    relief = basemap.relief(window := window_of(basemap))
    assert value_at(window, relief.heights_m, -105, 5) == pytest.approx(58, abs=1.5)
    light = relief.light(scale := relief.scale())
    assert value_at(window, light, -99, 99) > 0.5 and value_at(window, light, 99, -99) < -0.5
    assert scale.slope == pytest.approx(0.4, abs=0.02) and scale.interval_m(50) == 20
    spots = {(5, 275): (True, False), (125, 5): (False, True), (5, 355): (False, False)}
    for spot, kinds in spots.items():
        assert (
            tuple(value_at(window, each, *spot) for each in (relief.water, relief.holes)) == kinds
        )
    contours = relief.contours(20)
    assert {contour.height_m for contour in contours} == {20, 40, 60, 80}
    for height_m, xy in contours:
        assert np.hypot(*xy.T) == pytest.approx((100 - height_m) / 0.4, abs=6)

    def has_small_hole(**more):
        planned = open_terrain(
            SiteGeometry(make_site([shape(box(0, 0, 90, 90))], survey=survey | more))
        )
        return value_at(window, basemap.relief(window, planned).holes, [55, 65], [[55], [65]]).any()

    assert has_small_hole(terrain_fill_m=0) and not has_small_hole(terrain_fill_m=10)


def test_each_home_is_blind_behind_a_wall_as_far_as_its_shadow_reaches(tmp_path):
    """The wall rises 40 m over the eye at 100 m, so its shadow is 60 m high at 146 m."""
    wall = write_terrain(tmp_path / "wall.tif", lambda x, y: 9 + 41.5 * (abs(x - 102) < 2))
    homes = [{"name": "west", "at": at(0, 0)}, {"name": "east", "at": at(400, 0)}]
    survey = {"terrain": wall, "altitude_m": 60}
    site = make_site([shape(box(0, -20, 400, 20))], homes, survey=survey)
    sight = HomeSight.of(site, open_terrain(SiteGeometry(site)), Frame(CENTRE))
    hidden_m = sight.window.x_m[sight.hidden_from("west")[10]]
    assert hidden_m.min() == pytest.approx(146, abs=5) and hidden_m.max() > 395
    assert sight.hidden_share("west") == pytest.approx(254 / 400, abs=0.02)
    assert sight.hidden_share("east") == sight.hidden_share(None) == 0
