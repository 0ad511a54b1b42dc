import numpy as np
import pyproj
import pytest
import shapely

from tests.importers import saved
from tests.importers.saved import FIELD, HOLE, OTHER, UTM, save
from wadl_field.errors import InputError
from wadl_field.importers import NeedsCrsError, read_features
from wadl_field.site.sources import read_outlines, read_points

FILES = saved.every_format()
TEXTS = [name for name, content in FILES.items() if isinstance(content, str)]


def same(ring, wanted=FIELD):
    """To a millimetre, from any corner and in either direction."""
    one, other = (shapely.Polygon(r).normalize() for r in (np.round(ring, 8), wanted))
    return one.equals_exact(other, 1e-8)


def only_outline(path, **options):
    ((_, outline),), _ = read_outlines(path, **options)
    return outline


def save_all(folder, files):
    return next(iter([save(folder, name, content) for name, content in files.items()]))


@pytest.mark.parametrize("name", FILES)
@pytest.mark.parametrize("misnamed", [None, "fence.txt", "fence.kml", "fence"])
def test_every_format_under_any_name(tmp_path, name, misnamed):
    assert same(only_outline(save(tmp_path, misnamed or name, FILES[name])).points)


@pytest.mark.parametrize("name", TEXTS)
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_text_saved_again_by_an_editor(tmp_path, name, encoding):
    clean = read_features(save(tmp_path, name, FILES[name]))
    again = ("\n" + FILES[name]).replace("\n", "\r\n").encode(encoding)
    assert read_features(save(tmp_path, name, again)).features == clean.features


@pytest.mark.parametrize(
    "files",
    [
        {"a.kml": saved.kml(saved.placemark("Café", saved.kml_polygon(holes=[HOLE])))},
        {"a.json": saved.geojson({"Café": [FIELD, HOLE]})},
        {
            "a.gpkg": saved.geopackage(
                {"a": shapely.Polygon(saved.xy(FIELD), [saved.xy(HOLE)]).wkb}, 4326
            )
        },
        saved.shapefile_parts(holes=[HOLE]),
        saved.shapefile_parts("EPSG:3031", [HOLE], "cp1252"),
        {name.upper(): part for name, part in saved.shapefile_parts(holes=[HOLE]).items()},
    ],
)
def test_names_and_holes(tmp_path, files):
    ((name, outline),), warnings = read_outlines(save_all(tmp_path, files))
    assert name == "Café"
    assert same(outline.points) and same(*outline.holes, HOLE)
    assert not [warning for warning in warnings if "outside the region" not in warning]


def test_kml_as_it_is_really_written(tmp_path):
    text = saved.kml().replace(",", " , ").replace("<Document>", '<Document xsi:undeclared="a">')
    text = text.replace("<Polygon>", "<MultiGeometry><kml:Polygon>")
    text = text.replace("</Polygon>", "</kml:Polygon></MultiGeometry>")
    assert same(only_outline(save(tmp_path, "a.kml", text)).points)


def test_a_plan_gives_each_use_its_own_shapes(tmp_path):
    circle = {"inclusion": False, "circle": {"center": FIELD[0], "radius": 50}}
    path = save(tmp_path, "a.plan", saved.plan([{"inclusion": True, "polygon": OTHER}], [circle]))
    assert same(only_outline(path, use="area").points)
    assert same(only_outline(path, use="boundary").points, OTHER)
    assert read_points(path)[0] == [("home", (-46.5, -70.0))]
    plane = pyproj.Proj(proj="aeqd", lat_0=FIELD[0][0], lon_0=FIELD[0][1], ellps="WGS84")
    zone = [plane(lon, lat) for lat, lon in only_outline(path, use="no_fly").points]
    assert 49.999 < shapely.LinearRing(zone).distance(shapely.Point(0, 0)) < 50.1
    with pytest.raises(InputError, match=r'select: "survey 1", "inclusion 1", "exclusion 2"'):
        read_outlines(path, use="slow_zone")


def test_layers_and_folders_can_be_selected(tmp_path):
    layers = {"a": shapely.Polygon(saved.xy(FIELD)).wkb, "b": shapely.Polygon(saved.xy(OTHER)).wkb}
    marks = [saved.placemark("", saved.kml_polygon(ring)) for ring in (FIELD, OTHER)]
    for content in (
        saved.geopackage(layers, 4326),
        saved.zipped({"a.kml": saved.kml(marks[0]), "b.kml": saved.kml(marks[1])}),
        saved.kml(marks[0], f"<Folder><name>b</name>{marks[1]}</Folder>"),
    ):
        assert same(only_outline(save(tmp_path, "file", content), select=["B"]).points, OTHER)


def test_a_line_beside_polygons_is_left_out_aloud(tmp_path):
    line = saved.placemark("walk", f"<LineString>{saved.coordinates(OTHER)}</LineString>")
    path = save(tmp_path, "a.kml", saved.kml(saved.placemark("field", saved.kml_polygon()), line))
    outlines, warnings = read_outlines(path)
    assert [name for name, _ in outlines] == ["field"]
    assert 'left out: "walk"' in warnings[0]
    assert same(only_outline(path, select=["walk"]).points, OTHER)


def test_a_pin_among_slow_zones_is_left_out_aloud(tmp_path):
    pin = saved.placemark("mast", f"<Point>{saved.coordinates(OTHER[:1])}</Point>")
    path = save(tmp_path, "a.kml", saved.kml(saved.placemark("field", saved.kml_polygon()), pin))
    assert 'left out: "mast"' in read_outlines(path, use="slow_zone")[1][0]
    assert read_outlines(path, use="area")[1] == []


def test_a_crs_that_is_not_needed_is_set_aside_aloud(tmp_path):
    for name in ("field.kml", "field.csv", "utm.geojson"):
        ((_, outline),), warnings = read_outlines(save(tmp_path, name, FILES[name]), crs="32632")
        assert same(outline.points)
        assert "crs given is not used" in warnings[0]


def test_doubts_about_a_crs(tmp_path):
    swapped = "x,y\n" + "".join(f"{y},{x}\n" for x, y in saved.xy(FIELD, UTM))
    path = save(tmp_path, "a.csv", swapped)
    assert "not swapped" in read_features(path, UTM).warnings[0]
    assert "roughly" in read_features(path, "+proj=utm +zone=19 +ellps=intl").warnings[0]
    with pytest.raises(NeedsCrsError, match="not a known"):
        read_features(path, "EPSG:1")


def test_any_part_of_a_shapefile_opens_it(tmp_path):
    save_all(tmp_path, saved.shapefile_parts())
    assert same(only_outline(tmp_path / "field.dbf").points)
    (tmp_path / "field.shp").unlink()
    with pytest.raises(InputError, match="part of a shapefile"):
        read_features(tmp_path / "field.dbf")


def test_a_changed_file_is_read_again(tmp_path):
    for ring in (FIELD, OTHER):
        assert same(only_outline(save(tmp_path, "a.csv", saved.table(ring=ring))).points, ring)


@pytest.mark.parametrize(
    ("content", "said"),
    [
        ("", "empty"),
        (saved.kml()[:-30], "line 3: the file is cut short"),
        (saved.kml() + "90", "line 5: there is text after"),
        (saved.kml().replace("-70.0002,", "-70,0002,"), "decimal points"),
        (saved.kml("<Placemark/>"), "no shapes"),
        (saved.geojson()[:-30], "cut short"),
        ("// the fence\n" + saved.geojson(), "JSON is broken at line 1"),
        ('{"route": []}', "neither GeoJSON"),
        ('{"type": "Point", "coordinates": [-77.4, 169.2]}', "swapped"),
        ('{"type": "Point", "coordinates": [NaN, 1]}', "not a number"),
        ("<html><body>Sign in</body></html>", '"html" markup'),
        ("QGC WPL 110\n0\t1\t0\t16", "mission"),
        (b"II*\0\x08\0", "raster"),
        (FILES["field.kmz"][:-40], "damaged"),
        (FILES["field.gpkg"][:900], "damaged"),
        (saved.shapefile_parts()["field.shp"][:-8], "damaged"),
        (saved.zipped({"[Content_Types].xml": ""}), "as CSV"),
    ],
    ids=lambda value: value if isinstance(value, str) and len(value) < 35 else "",
)
def test_a_refusal_names_the_file_and_the_cause(tmp_path, content, said):
    with pytest.raises(InputError, match=rf"fence\.dat: .*{said}"):
        read_features(save(tmp_path, "fence.dat", content))


def test_a_missing_file_and_a_folder(tmp_path):
    save(tmp_path, "fence.csv.txt", "")
    with pytest.raises(InputError, match=r'Did you mean "fence\.csv\.txt"'):
        read_features(tmp_path / "fence.csv")
    with pytest.raises(InputError, match="is a folder"):
        read_features(tmp_path)
