"""Corridors from lines and circles from points, typed and from each kind of file."""

import io
import json
import math

import pytest
import shapefile
import shapely

from tests.importers import saved
from tests.sites import at, box, ring
from wadl_field.errors import InputError
from wadl_field.site.frame import Frame
from wadl_field.site.load import with_overrides

BEND = ring([(0, 0), (600, 0), (1000, 300)])  # 1,100 m long
CORRIDOR_M2 = 1100 * 60 + math.pi * 30**2
LINE = shapely.LineString(saved.xy(BEND))


def area_m2(shape):
    return Frame(shape.outlines[0].points[0]).shape(shape).area


def kml(tag, *lines):
    shapes = (f"<{tag}>{saved.coordinates(line)}</{tag}>" for line in lines)
    return saved.kml(*(saved.placemark(f"shape {n}", shape) for n, shape in enumerate(shapes, 1)))


def zipped_shapefile():
    shp = io.BytesIO()
    with shapefile.Writer(shp=shp, shx=io.BytesIO(), dbf=io.BytesIO()) as writer:
        writer.field("NAME", "C")
        writer.line([list(LINE.coords)])
        writer.record("river")
    return saved.zipped({"river.shp": shp.getvalue()})


def qgc_plan(*widths_m):
    items = [{"type": "ComplexItem", "polyline": BEND, "CorridorWidth": w} for w in widths_m]
    return json.dumps({"fileType": "Plan", "mission": {"items": items}})


ROUTE = "".join(f'<rtept lat="{lat}" lon="{lon}"/>' for lat, lon in BEND)
LINE_FILES = {
    "kml": kml("LineString", BEND),
    "kml in two parts": kml("LineString", BEND[:2], BEND[:0:-1]),
    "pins": kml("Point", *([position] for position in BEND)),
    "gpx": f"<gpx><rte>{ROUTE}</rte></gpx>",
    "geojson": shapely.to_geojson(LINE),
    "shapefile": zipped_shapefile(),
    "geopackage": saved.geopackage({"rivers": shapely.to_wkb(LINE)}, 4326),
    "csv": saved.table(ring=BEND),
    "named csv": saved.table("name,lat,lon", "river,{lat},{lon}", BEND),
    "wkt": f'WKT\n"{LINE.wkt}"\n',
    "plan of another width": qgc_plan(25),
}


@pytest.fixture
def load_file(load, tmp_path):
    def load_area(content, **keys):
        return load(area=[{"file": saved.save(tmp_path, "shapes", content).name, **keys}])

    return load_area


@pytest.mark.parametrize("kind", LINE_FILES)
def test_a_corridor_from_each_kind_of_file(load_file, kind):
    (area,) = load_file(LINE_FILES[kind], width_m=60).areas
    assert area_m2(area) == pytest.approx(CORRIDOR_M2, rel=0.002)
    assert (area.width_m, [len(line) for line in area.lines]) == (60, [3])


@pytest.mark.parametrize("centre", [(0.0, 179.999), (-85.0, 20.0)])
def test_typed_corridors_and_circles_are_true_to_size_anywhere(load, centre):
    line = ring([(0, 0), (600, 0), (1000, 300)], centre)
    site = load(
        area=[{"points": line, "width_m": 60}, {"points": line[:2], "radius_m": 100}],
        slow_zone=[{"points": line, "width_m": 60, "speed_mps": 2}],
        home=[{"at": line[0]}],
    )
    sizes_m2 = [CORRIDOR_M2, 2 * math.pi * 100**2, CORRIDOR_M2]
    assert list(map(area_m2, (*site.areas, *site.slow_zones))) == pytest.approx(sizes_m2, rel=0.002)
    assert not site.areas[1].lines and not site.warnings
    assert with_overrides(site, ["survey.spacing_m=20"]).areas[0].lines == (tuple(line),)


def test_a_ring_leaves_its_middle_out(load_file):
    corners = box(0, 0, 300, 300)
    (area,) = load_file(kml("LineString", [*corners, corners[0]]), width_m=40).areas
    assert area_m2(area) == pytest.approx(340**2 - 260**2 - (4 - math.pi) * 20**2, rel=0.002)
    assert area.lines[0][0] == area.lines[0][-1]


def test_a_walked_track_is_smoothed_for_lanes_to_follow(load_file):
    track = ring([(n / 2, 2 * math.sin(n)) for n in range(1001)])
    site = load_file(kml("LineString", track), width_m=60)
    assert site.areas[0].lines == ((track[0], track[-1]),) and "smoothed" in site.warnings[0]
    assert area_m2(site.areas[0]) == pytest.approx(500 * 60 + math.pi * 30**2, rel=0.002)


def test_a_hole_may_cut_a_corridor_in_two(load_file):
    (area,) = load_file(LINE_FILES["kml"], width_m=60, holes=[box(100, -50, 200, 50)]).areas
    assert len(area.outlines) == 2
    assert area_m2(area) == pytest.approx(CORRIDOR_M2 - 100 * 60, rel=0.002)


def test_a_plan_brings_its_own_width(load_file):
    site = load_file(qgc_plan(60))
    assert (site.areas[0].width_m, site.warnings) == (60, ())
    mixed = load_file(qgc_plan(60, 20))
    assert area_m2(mixed.areas[0]) == pytest.approx(CORRIDOR_M2, rel=0.002)
    assert not mixed.areas[0].lines and "an [[area]] of its own" in mixed.warnings[-1]


def test_rows_are_parted_by_their_names_and_not_by_an_empty_row(load_file):
    first, second = BEND[:2], [at(0, 200), at(500, 200)]
    named = saved.table("name,lat,lon", "a,{lat},{lon}", first)
    named += saved.table("", "b,{lat},{lon}", second)
    assert load_file(named, width_m=60).areas[0].lines == (tuple(first), tuple(second))
    site = load_file(saved.table(ring=first) + "\n" + saved.table("", ring=second), width_m=60)
    assert len(site.areas[0].lines) == 1 and "may be several lines" in site.warnings[0]


def test_circles_that_overlap_are_one_outline(load_file):
    site = load_file(kml("Point", [at(0, 0)], [at(50, 0)], [at(500, 0)]), radius_m=50)
    assert len(site.areas[0].outlines) == 2 and not site.warnings


@pytest.mark.parametrize(
    ("content", "keys", "said"),
    [
        (LINE_FILES["kml"], {}, "ends are far apart.*width_m = 60"),
        (kml("LineString", BEND[:2]), {}, "ends are far apart.*width_m = 60"),
        (kml("LineString", ring([(0, 0), (99, 150), (201, -150), (300, 0)])), {}, "width_m = 60"),
        (qgc_plan("wide"), {}, "width_m = 60"),
        (kml("Point", BEND[:1]), {}, "radius_m = 100"),
        (kml("Point", BEND[:1]), {"width_m": 60}, "give radius_m in place of width_m"),
        (saved.kml(), {"width_m": 60}, "no lines for width_m"),
        (LINE_FILES["kml"], {"radius_m": 60}, "no points for radius_m"),
        (LINE_FILES["kml"], {"width_m": 0}, "at least 1"),
    ],
    ids=range(9),
)
def test_a_missing_or_useless_size_is_refused_with_the_remedy(load_file, content, keys, said):
    with pytest.raises(InputError, match=said):
        load_file(content, **keys)


@pytest.mark.parametrize(
    ("corners_m", "size_m2"),
    [([(0, 0), (0, 20), (600, 20), (600, 0)], 12_000), ([(0, 0), (300, 0), (300, 200)], 30_000)],
)
def test_an_outline_without_its_last_side_is_still_closed(load_file, corners_m, size_m2):
    site = load_file(kml("LineString", ring(corners_m)))
    assert area_m2(site.areas[0]) == pytest.approx(size_m2, rel=0.001)
    assert "was closed" in site.warnings[0]


def test_rows_that_lead_away_are_warned_of_until_they_are_closed(load_file):
    arc = ring([(0, 0), (200, 40), (400, 50), (600, 40), (800, 0)])
    assert "set width_m" in load_file(saved.table(ring=arc)).warnings[0]
    assert not load_file(saved.table(ring=[*arc, arc[0]])).warnings


@pytest.mark.parametrize("file", ["river-centreline/a.kml", "qgc-corridor-plan/a.plan"])
def test_the_field_cases(load, shared, file):
    width = {"width_m": 60} if file.endswith("kml") else {}
    site = load(area=[{"file": str(shared / "cases" / file), **width}])
    assert area_m2(site.areas[0]) == pytest.approx(94_000, abs=100)
