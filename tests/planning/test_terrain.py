import re
import socket

import numpy as np
import pytest

from tests.sites import CENTRE, at, box, make_site, shape, write_terrain
from wadl_field.errors import InputError, NoPlanError
from wadl_field.exporting.return_heights import high_ground_m
from wadl_field.planning.cautions import FLAT_RULE, NO_TERRAIN
from wadl_field.planning.pipeline import plan_site
from wadl_field.site.frame import Frame
from wadl_field.site.load import load_site


def hills(x, y):
    return 400 + 22 * np.sin(x / 28) * np.cos(y / 33)


def holed(x, y):
    return np.where(np.hypot(x - 150, y - 200) < 9, np.nan, 100 + x / 10)


@pytest.fixture
def planned(tmp_path):
    def plan(ground, survey=(), bounds_m=(-300, -300, 700, 700), **site):
        path = write_terrain(tmp_path / "ground.tif", ground, bounds_m)
        return plan_site(make_site(survey={"terrain": path, **dict(survey)}, **site), jobs=1)

    return plan


def clearances_m(flight, ground, surveying):
    """Every metre along the legs, by the formula of the ground."""
    xy = Frame(CENTRE).to_xy([point.at for point in flight.waypoints])
    places = np.c_[xy, [point.height_m + ground(*xy[0]) for point in flight.waypoints]]
    for point, a, b in zip(flight.waypoints, places, places[1:], strict=False):
        length_m = np.hypot(*(b - a)[:2])
        if length_m > 0.5 and bool(point.photo_spacing_m) == surveying:
            x, y, height_m = np.linspace(a, b, int(length_m) + 2).T
            yield from height_m - ground(x, y)


def place_in(error):
    return Frame(CENTRE).to_xy([*map(float, re.findall(r"(4\d\.\d+), (\d\.\d+)", str(error))[-1])])


@pytest.mark.parametrize("effort", ["off", "quick"])
def test_hills_are_followed_within_the_tolerance_and_the_waypoint_limit(planned, effort):
    site = {"aircraft": {"flight_min": 60, "max_waypoints": 60}, "solver": {"effort": effort}}
    plan = planned(hills, {"terrain_tolerance_m": 2}, spacing_m=20, **site)
    assert sum(len(flight.waypoints) for flight in plan.flights) > 100
    assert NO_TERRAIN not in plan.warnings
    for flight in plan.flights:
        assert len(flight.waypoints) <= 60
        assert np.abs(np.array([*clearances_m(flight, hills, True)]) - 35).max() <= 2
        transit_m = [*clearances_m(flight, hills, False)]
        assert 70 <= min(transit_m) <= max(transit_m) <= 120


def test_the_return_height_clears_a_hill_that_no_leg_crosses(planned):
    def hill(x, y):
        return 90 * np.exp(-((x - 150) ** 2 + (y - 150) ** 2) / 900)

    moat = shape(box(0, 0, 300, 300), [box(60, 60, 240, 240)])
    plan = planned(hill, areas=[moat])
    (flight,) = plan.flights
    assert max(point.ground_m for point in flight.waypoints) < 1
    assert flight.return_height_m == 160
    assert high_ground_m(plan, flight) == 90
    assert not any("high ground" in warning for warning in (*flight.warnings, *plan.all_warnings))


def test_a_hole_in_the_data_is_refused_with_its_place_and_remedies(planned):
    with pytest.raises(NoPlanError, match=r"no-fly zone.*terrain_fill_m") as refusal:
        planned(holed)
    assert place_in(refusal.value) == pytest.approx([150, 200], abs=11)


def test_each_remedy_for_a_hole_works(planned):
    assert any("filled" in text for text in planned(holed, {"terrain_fill_m": 25}).warnings)
    assert planned(holed, no_fly=[shape(box(140, 190, 160, 210))]).flights
    with pytest.raises(NoPlanError):
        planned(holed, {"terrain_fill_m": 10})


def test_a_file_that_ends_within_the_area_is_refused(planned):
    with pytest.raises(NoPlanError, match="has a hole or ends") as refusal:
        planned(hills, bounds_m=(-100, -100, 250, 400))
    assert 248 <= place_in(refusal.value)[0] <= 301


def test_unknown_ground_under_every_transit_is_refused(planned):
    def rift(x, y):
        return np.where(abs(x + 120) < 10, np.nan, 50.0)

    with pytest.raises(NoPlanError, match="under a flight") as refusal:
        planned(rift, homes=[{"name": "camp", "at": at(-250, 100)}])
    assert place_in(refusal.value)[0] == pytest.approx(-120, abs=12)


def test_a_spike_is_warned_of(planned):
    plan = planned(lambda x, y: np.where((x == 91) & (y == 31), 160.0, 100.0))
    (warning,) = set(plan.warnings) - {FLAT_RULE}
    assert "60 m above" in warning
    assert place_in(warning) == pytest.approx([91, 31], abs=1)


def test_a_file_that_is_no_elevation_data_is_named(tmp_path):
    (path := tmp_path / "notes.tif").write_text("not a raster", encoding="utf-8")
    with pytest.raises(InputError, match=r"notes\.tif"):
        plan_site(make_site(survey={"terrain": str(path)}))


def test_crozier_without_its_no_fly_zones_is_refused(shared):
    site = load_site(shared / "sites" / "crozier-terrain.toml").model_copy(update={"no_fly": ()})
    with pytest.raises(NoPlanError, match=r"has a hole or ends at -77\.4"):
        plan_site(site)


def test_a_file_mapped_in_feet_needs_its_unit_of_height(tmp_path):
    import rasterio

    crs = "+proj=aeqd +lat_0=46.5 +lon_0=8 +ellps=WGS84 +units=ft"
    profile = {"driver": "GTiff", "count": 1, "dtype": "float32", "width": 200, "height": 200}
    transform = rasterio.Affine(10, 0, -500, 0, -10, 1500)
    with rasterio.open(tmp_path / "ft.tif", "w", crs=crs, transform=transform, **profile) as file:
        file.write(np.tile(np.arange(200, dtype="float32"), (200, 1)), 1)  # a slope of one in ten
    survey = {"terrain": str(tmp_path / "ft.tif")}
    with pytest.raises(InputError, match=r"mapped in feet.*terrain_unit"):
        plan_site(make_site(survey=survey))
    plan = plan_site(make_site(survey=survey | {"terrain_unit": "ft"}))
    highest_m = max(point.ground_m for flight in plan.flights for point in flight.waypoints)
    assert highest_m == pytest.approx(0.1 * (285 + 40), abs=0.1)


@pytest.mark.parametrize("flight_min", [5, 13])
def test_a_farther_home_is_used_where_the_nearer_lies_behind_a_ridge(planned, flight_min):
    def ridge(x, y):
        return 400 * np.exp(-(((x + 250) / 70) ** 2))

    homes = [{"name": "near", "at": at(-500, 30)}, {"name": "flat", "at": at(800, 30)}]
    site = {"areas": [shape(box(0, 0, 60, 60))], "aircraft": {"flight_min": flight_min}}
    (flight,) = planned(ridge, bounds_m=(-600, -100, 900, 200), homes=homes, **site).flights
    assert flight.home == "flat"


def test_another_gate_is_used_where_the_way_to_one_is_over_unknown_ground(planned):
    gates = [{"name": "a", "at": at(-50, 0)}, {"name": "b", "at": at(-50, 200)}]
    site = {"areas": [shape(box(0, 0, 60, 60))], "homes": [{"name": "camp", "at": at(-250, 0)}]}
    plan = planned(lambda x, y: np.where(np.hypot(x + 150, y) < 20, np.nan, 9), gates=gates, **site)
    assert plan.flights[0].waypoints[1].at == pytest.approx(gates[1]["at"])


@pytest.mark.parametrize("prefix", ["/vsicurl/http", "http", "/vsicurl/https"])
def test_an_elevation_file_that_names_a_server_is_refused_without_a_call(
    tmp_path, monkeypatch, prefix
):
    monkeypatch.setenv("GDAL_HTTP_TIMEOUT", "1")
    for name in ("no_proxy", "NO_PROXY"):
        monkeypatch.delenv(name, raising=False)
    with socket.create_server(("127.0.0.1", 0)) as server:
        address = f"{prefix}://127.0.0.1:{server.getsockname()[1]}/ground.tif"
        (tmp_path / "ground.vrt").write_text(
            '<VRTDataset rasterXSize="200" rasterYSize="200"><SRS>EPSG:4326</SRS>'
            f"<GeoTransform>{CENTRE[1] - 0.1},0.001,0,{CENTRE[0] + 0.1},0,-0.001</GeoTransform>"
            '<VRTRasterBand dataType="Float32" band="1"><SimpleSource>'
            f"<SourceFilename>{address}</SourceFilename>"
            "</SimpleSource></VRTRasterBand></VRTDataset>",
            encoding="utf-8",
        )
        with pytest.raises(InputError, match=r"ground\.vrt.*GeoTIFF"):
            plan_site(make_site(survey={"terrain": str(tmp_path / "ground.vrt")}), jobs=1)
        server.setblocking(False)
        with pytest.raises(BlockingIOError):
            server.accept()


@pytest.mark.parametrize(("face_m", "warned"), [(291, True), (310, False)])
def test_a_cliff_beside_a_lane_is_warned_of(planned, face_m, warned):
    """The last lane runs 285 m east."""
    plan = planned(lambda x, y: np.where(x > face_m, 160, 100), {"angle_deg": 0})
    found = [warning for warning in plan.all_warnings if "steep ground" in warning]
    assert bool(found) == warned
    assert all(place_in(warning)[0] == pytest.approx(285, abs=5) for warning in found)


@pytest.mark.parametrize(("slope", "warned"), [(0.3, True), (0.1, False)])
def test_a_return_height_above_the_ceiling_is_warned_of(planned, slope, warned):
    plan = planned(lambda x, y: 100 + slope * x)
    assert any("above survey.max_altitude_m" in w for w in plan.all_warnings) == warned
