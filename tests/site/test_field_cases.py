"""Faults of input that users of other planners report."""

import json
import re

import pytest
import shapely

from tests.importers import saved
from tests.importers.saved import FIELD, OTHER, UTM, save
from tests.sites import at, box, ring
from wadl_field.errors import InputError
from wadl_field.site.frame import Frame

HOME = [{"at": [-46.5, -70.0]}]


@pytest.fixture
def fence(load, tmp_path):
    def read(name, content, home=HOME, **keys):
        save(tmp_path, name, content)
        return load(area=[{"file": name, **keys}], home=home)

    return read


def ground(site):
    return Frame.of(site).shape(site.areas[0])


def is_the_field(site):
    drawn = shapely.Polygon(Frame.of(site).to_xy(FIELD))
    return ground(site).hausdorff_distance(drawn) < 0.001


def test_a_bow_tie_is_refused_with_the_crossing(load):
    with pytest.raises(InputError, match="crosses itself") as refusal:
        load(area=[{"points": ring([(0, 0), (300, 300), (300, 0), (0, 150)])}])
    crossing = re.search(r"at ([\d.]+), ([\d.]+\d)", refusal.value.reason).groups()
    assert tuple(map(float, crossing)) == pytest.approx(at(100, 100), abs=1e-6)


def test_a_path_with_doubled_vertices_is_closed_with_a_warning(fence):
    line = saved.coordinates([corner for corner in FIELD for _ in range(2)])
    site = fence("a.kml", saved.kml(saved.placemark("", f"<LineString>{line}</LineString>")))
    assert list(site.areas[0].outlines[0].points) == FIELD
    assert "closed" in site.warnings[0]


@pytest.mark.parametrize(
    "content",
    [
        saved.geojson({"a": [FIELD], "b": [OTHER]}),
        json.dumps({"type": "MultiPolygon", "coordinates": [[saved.xy(FIELD)], [saved.xy(OTHER)]]}),
        saved.kml(
            *(
                f"<Folder>{saved.placemark('', saved.kml_polygon(r))}</Folder>"
                for r in (FIELD, OTHER)
            )
        ),
    ],
    ids=["FeatureCollection", "MultiPolygon", "KML folders"],
)
def test_several_polygons_without_the_ground_between(fence, content):
    site = fence("fence", content)
    probes = Frame.of(site).to_xy([(lat, -70.002) for lat in (-46.502, -46.504, -46.507)])
    assert shapely.contains_xy(ground(site), probes).tolist() == [True, False, True]


def test_projected_geojson(fence):
    assert is_the_field(fence("a.json", saved.geojson(crs=UTM, declared=True)))
    assert is_the_field(fence("a.json", saved.geojson(crs=UTM), crs=UTM))
    with pytest.raises(InputError, match=r"easting.*crs = "):
        fence("a.json", saved.geojson(crs=UTM))


def test_a_shapefile_with_and_without_its_prj(fence):
    parts = saved.shapefile_parts()
    assert is_the_field(fence("a.zip", saved.zipped(parts)))
    del parts["field.prj"]
    assert is_the_field(fence("a.zip", saved.zipped(parts), crs=32719))
    with pytest.raises(InputError, match=r"\.prj file is missing.*crs = "):
        fence("a.zip", saved.zipped(parts))
    site = fence("a.shp", saved.shapefile_parts("EPSG:4326")["field.shp"])
    assert is_the_field(site) and "taken as WGS 84" in site.warnings[0]


def test_swapped_axes_in_iceland(fence):
    corners = box(0, 0, 300, 300, centre=(65, -16))
    content = saved.table("X,Y", "{lon},{lat}", corners)
    site = fence("a.csv", content, home=[{"at": [65, -16]}])
    assert list(site.areas[0].outlines[0].points) == corners
    with pytest.raises(InputError, match=r'"camp".*probably swapped') as refusal:
        fence("a.csv", content, home=[{"name": "camp", "at": [-16, 65]}])
    assert refusal.value.exit_status == 2


@pytest.mark.parametrize("east", [-179.997, 180.003])
def test_longitude_180(fence, east):
    corners = [(-16.8, 179.997), (-16.8, east), (-16.795, east), (-16.795, 179.997)]
    site = fence("a.csv", saved.table(ring=corners), home=[{"at": [-16.8, -179.999]}])
    assert ground(site).area / 1e4 == pytest.approx(35.4, abs=0.1)


@pytest.mark.parametrize("centre", [(87, 20), (-85, 100), (-90, 0)])
def test_the_poles(load, centre):
    site = load(area=[{"points": box(-250, -250, 250, 250, centre)}], home=[{"at": centre}])
    assert ground(site).area == pytest.approx(250_000, rel=0.001)


def test_decimal_commas(load, tmp_path):
    save(tmp_path, "home.csv", "50,856;8,679\n")
    area = {"points": box(0, 0, 99, 99, centre=(50.856, 8.679))}
    site = load("survey.spacing_m=12,5", area=[area], home=[{"file": "home.csv"}])
    assert (site.homes[0].at, site.areas[0].spacing_m) == ((50.856, 8.679), 12.5)
