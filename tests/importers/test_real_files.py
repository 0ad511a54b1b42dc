"""Other people's files, against the geodesic areas in their SOURCES.md."""

import pyproj
import pytest
import shapely

from wadl_field.errors import InputError
from wadl_field.site.sources import read_outlines, read_points

HECTARES = {
    "croz_west.csv": 91.21,
    "Little Norway.csv": 4.64,
    "stanford.csv": 737.92,
    "stanford.kmz": 737.92,
    "croz_rook.csv": 14.33,
    "crozier_lon_lat.csv": 76.27,
    "crozier_headerless.csv": 76.27,
    "crozier_areas.kml": 73.53,
    "crozier_ns2_polygon.kmz": 76.27,
    "crozier_shp/croz_outer_bound.shp": 76.27,
    "uavrmp_flightarea.kml": 12.27,
    "uavrmp_qgc_survey.plan": 54.88,
    "utm23s_shp/exampleBoundary.shp": 37.18,
    "freetown_aoi.geojson": 114.35,
    "f2c_two_fields.json": 14.32 + 24.00,
}
POINTS = {
    "crozier_launch_sites.csv": ["p", "c", "bn", "mle", "fg", "erook"],
    "crozier_home_points.kml": ["takeoff", "land1", "", "land3", "land4"],
    "uavrmp_positions.csv": ["", ""],
    "uavrmp_qgc_survey.plan": ["home"],
}
ERRORS = {
    "crozier_areas_malformed.kml": "line 191: there is text after the closing tag",
    "uavrmp_flighttrack.gpx": r"crosses itself at 51\.16\d+, 8\.90\d+.*flight log",
}
NET = ("complex_fly_zone.csv", "complex_no_fly_zone_0.csv")


@pytest.fixture
def fences(shared):
    return shared / "data" / "fences"


def ground(path, select=()):
    outlines = [outline for _, outline in read_outlines(path, select)[0]]
    lat_lon = shapely.union_all([shapely.Polygon(o.points, o.holes) for o in outlines])
    return shapely.transform(lat_lon, lambda pairs: pairs[:, ::-1])


def hectares(geometry):
    area_m2, _ = pyproj.Geod(ellps="WGS84").geometry_area_perimeter(
        shapely.orient_polygons(geometry)
    )
    return area_m2 / 1e4


@pytest.mark.parametrize("name", HECTARES)
def test_hectares(fences, name):
    assert hectares(ground(fences / name)) == pytest.approx(HECTARES[name], rel=0.001)


def test_hectares_of_parts(fences):
    area, zone = (ground(fences / name) for name in NET)
    assert hectares(area - zone) == pytest.approx(30.23, rel=0.001)
    field = ground(fences / "f2c_two_fields.json", ["field2"])
    assert hectares(field) == pytest.approx(24.00, rel=0.001)


@pytest.mark.parametrize("name", POINTS)
def test_points(fences, name):
    assert [name for name, _ in read_points(fences / name)[0]] == POINTS[name]


@pytest.mark.parametrize("name", ERRORS)
def test_errors(fences, name):
    with pytest.raises(InputError, match=ERRORS[name]):
        read_outlines(fences / name)


def test_no_file_is_untried(fences):
    tried = {name.partition("/")[0] for name in (*HECTARES, *POINTS, *ERRORS, *NET)}
    assert tried == {path.name for path in fences.iterdir()}
