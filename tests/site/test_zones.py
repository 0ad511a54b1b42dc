"""Nothing in a no-fly file is left out, and no geofence in a mission file is lost in silence."""

import json
import re

import pytest
import shapely

from tests.exporters import readers
from tests.importers import saved
from tests.sites import CENTRE, at, box, ring, track
from wadl_field import InputError, export_plan, load_plan, load_site, plan_site, save_plan
from wadl_field.geo.geometry import SiteGeometry
from wadl_field.site.frame import Frame
from wadl_field.site.template import new_site_text

FRAME = Frame(CENTRE)
NEST, WIRE = [(60, 50)], [(200, -60), (215, 120), (200, 260)]
HUT = [(20, 150), (50, 150), (50, 180), (20, 180)]
THREE = [(50, 30), (250, 30), (150, 170)]


def drawn(kind, corners, name="a"):
    if kind == "Polygon":
        return saved.placemark(name, saved.kml_polygon(ring(corners)))
    return saved.placemark(name, f"<{kind}>{saved.coordinates(ring(corners))}</{kind}>")


def rows(corners, named=False):
    lines = [f"{lat},{lon}" + f",nest {n}" * named for n, (lat, lon) in enumerate(ring(corners))]
    return "\n".join(["lat,lon" + ",name" * named, *lines])


@pytest.fixture
def site_with(tmp_path):
    def load(zone="", content=None, area=None):
        if content:
            saved.save(tmp_path, "zones.dat", content)
            zone = f'file = "zones.dat"\n{zone}'
        area = area or f"points = {json.dumps(box(0, 0, 300, 200))}"
        (tmp_path / "site.toml").write_text(
            '[survey]\nspacing_m = 25\n[solver]\neffort = "off"\ntile_min = 4\ntile_size = 12\n'
            f"[[area]]\n{area}\n[[home]]\nat = {list(at(-20, 0))}\n"
            + (f"[[no_fly]]\n{zone}" if zone else ""),
            encoding="utf-8",
        )
        return load_site(tmp_path / "site.toml")

    return load


def is_no_fly(site, x_m, y_m):
    return SiteGeometry(site, FRAME).no_fly.contains(shapely.Point(x_m, y_m))


@pytest.mark.parametrize(
    "shapes",
    [
        {"Point": NEST},
        {"LineString": WIRE[::2]},
        {"Polygon": HUT, "Point": NEST, "LineString": WIRE},
    ],
    ids=["nest", "power line", "all three"],
)
def test_legs_keep_their_clearance_from_pins_and_lines(site_with, tmp_path, shapes):
    site = site_with("clearance_m = 30", saved.kml(*(drawn(*shape) for shape in shapes.items())))
    save_plan(plan_site(site, jobs=1), tmp_path / "a.plan.json")
    plan = load_plan(tmp_path / "a.plan.json")
    assert plan.site == site and not site.warnings
    export_plan(plan, tmp_path)
    geofence = readers.document(min(tmp_path.glob("qgc/*.plan")))["geoFence"]["polygons"]
    fenced = shapely.union_all([shapely.Polygon(FRAME.to_xy(f["polygon"])) for f in geofence])
    features = readers.document(*tmp_path.glob("geojson/*.geojson"))["features"]
    zones = [shapely.geometry.shape(f) for f in features if f["properties"]["kind"] == "no_fly"]
    for kind, corners in shapes.items():
        hazard = getattr(shapely, kind)(corners)
        assert 29.99 < track(plan.flights).distance(hazard) < 45
        assert fenced.buffer(0.01).covers(hazard)
        assert shapely.union_all(zones).intersects(
            shapely.Point(at(*corners[0])[::-1]).buffer(1e-7)
        )
    assert track(plan.flights).distance(fenced) > 4.9


@pytest.mark.parametrize(
    ("content", "shape", "is_filled", "words"),
    [
        (saved.kml(*(drawn("Point", [xy], str(xy)) for xy in THREE)), None, False, "NOT no-fly"),
        (saved.kml(*(drawn("Point", [xy], str(xy)) for xy in THREE)), "pins", False, ""),
        (saved.kml(*(drawn("Point", [xy], str(xy)) for xy in THREE)), "outline", True, ""),
        (rows(THREE), None, True, ""),
        (rows(THREE, named=True), None, True, 'shape = "pins"'),
        (rows([*THREE, (150, -40)], named=True), None, False, "NOT no-fly"),
        (rows(THREE), "pins", False, ""),
        (rows(THREE), "line", False, ""),
        (rows(THREE[:2]), None, False, ""),
        (saved.kml(drawn("LineString", [*THREE, THREE[0]])), None, True, ""),
        (saved.kml(drawn("LineString", [*THREE, (70, 70)])), None, True, "it was closed"),
        (saved.kml(drawn("LineString", [*THREE, (70, 70)])), "line", False, ""),
        (saved.kml(drawn("LineString", THREE)), None, False, "inside its bend"),
        (saved.kml(drawn("LineString", THREE)), "outline", True, ""),
    ],
    ids=lambda value: str(value)[:10],
)
def test_a_drawing_that_could_be_an_outline_is_read_aloud(
    site_with, content, shape, is_filled, words
):
    site = site_with("clearance_m = 10\n" + (f'shape = "{shape}"' if shape else ""), content)
    assert is_no_fly(site, 150, 80) == is_filled
    assert all(is_no_fly(site, x + 5, y) for x, y in THREE[:2])
    assert words in " ".join(site.warnings) and bool(site.warnings) == bool(words)


@pytest.mark.parametrize(
    ("corners", "shape", "inside", "outside"),
    [
        (NEST, "", (60, 59), (60, 61)),
        (WIRE[::2], "", (209, 100), (211, 100)),
        (THREE, 'shape = "line"', (150, 39), (150, 80)),
        (THREE, 'shape = "pins"', (50, 39), (150, 30)),
    ],
)
def test_typed_pins_and_lines(site_with, corners, shape, inside, outside):
    site = site_with(f"points = {json.dumps(ring(corners))}\nclearance_m = 10\n{shape}")
    assert is_no_fly(site, *inside) and not is_no_fly(site, *outside)


@pytest.mark.parametrize(("clearance", "kept_m"), [("", 5), ("clearance_m = 0", 1)])
def test_a_pin_with_no_clearance_of_its_own_is_pointed_out(site_with, clearance, kept_m):
    site = site_with(f"points = {json.dumps(ring(NEST))}\n{clearance}")
    assert f"only {kept_m} m" in site.warnings[0] and is_no_fly(site, 60, 49.9 + kept_m)


def test_rows_that_cross_and_have_no_names_are_refused_with_both_readings(site_with):
    with pytest.raises(InputError, match=r'crosses itself.*shape = "pins"'):
        site_with("", rows([*THREE, (150, -40)]))


@pytest.mark.parametrize("kind", ["LineString", "Polygon", "rows"])
def test_a_spur_that_encloses_no_ground_is_kept(site_with, kind):
    corners = [(20, 20), (200, 20), (200, 60), (280, 160), (200, 60), (20, 60)]
    content = rows(corners) if kind == "rows" else saved.kml(drawn(kind, corners))
    assert is_no_fly(site_with("clearance_m = 10", content), 270, 155)


def test_a_model_and_a_point_of_two_positions_are_pins(site_with):
    place = "<Location><latitude>{}</latitude><longitude>{}</longitude></Location>"
    mast = saved.placemark("mast", f"<Model>{place.format(*at(*THREE[2]))}</Model>")
    site = site_with("clearance_m = 10", saved.kml(mast, drawn("Point", THREE[:2])))
    assert all(is_no_fly(site, *xy) for xy in THREE)


# Two wedges, listed so that all six corners also make one outline, which misses the first wedge.
WEDGE, OTHER_WEDGE = [(100, 20), (160, 100), (100, 180)], [(280, 190), (290, 100), (280, 10)]


def parted(*runs, header="lat,lon", between=()):
    """A table of runs of corners. Each run comes with the cells that follow its positions."""
    lines = [header]
    for corners, cells in runs:
        lines += [f"{lat},{lon}{cells}".format(n=n) for n, (lat, lon) in enumerate(ring(corners))]
        lines += between
    return "\n".join(lines)


@pytest.mark.parametrize("shape", ["", 'shape = "outline"'])
@pytest.mark.parametrize(
    "content",
    [
        parted((WEDGE, ""), (OTHER_WEDGE, ""), between=[""]),
        parted((WEDGE, ""), (OTHER_WEDGE, ""), between=[""]).replace("\n", "\r\r\n"),
        parted((WEDGE, ""), (OTHER_WEDGE, ""), between=[",,"]),
        parted((WEDGE, ""), (OTHER_WEDGE, ""), between=["# the next"]),
        parted((WEDGE, ""), (OTHER_WEDGE, ""), between=["lat,lon"]),
        parted((WEDGE[:1], ""), (WEDGE[1:], ""), (OTHER_WEDGE, ""), between=[""]),
        parted((WEDGE, ",1"), (OTHER_WEDGE, ",2"), header="lat,lon,ring"),
        parted((WEDGE, ",A,c{n}"), (OTHER_WEDGE, ",B,c{n}"), header="lat,lon,plot,name"),
        parted(
            (WEDGE, ",pond"),
            (OTHER_WEDGE, ",pond"),
            (HUT, ",hut"),
            header="lat,lon,name",
            between=[""],
        ),
    ],
    ids=["blank", "CRCRLF", "commas", "comment", "header", "stray", "ids", "plots", "one name"],
)
def test_a_table_that_may_hold_two_outlines_loses_neither(site_with, content, shape):
    site = site_with(shape, content)
    assert is_no_fly(site, 120, 100) and is_no_fly(site, 285, 100)
    assert "may be several outlines" in " ".join(site.warnings)


def test_an_empty_row_that_changes_no_ground_is_passed_over(site_with):
    corners = [(20, 20), (100, 10), (200, 20), (200, 100), (100, 110), (20, 100)]
    site = site_with("", parted((corners[:3], ""), (corners[3:], ""), between=[""]))
    assert site.no_fly == site_with("", rows(corners)).no_fly and not site.warnings


def test_outlines_with_names_of_their_own_are_kept_apart(site_with):
    runs = (WEDGE, ",pond"), (OTHER_WEDGE, ",cliff"), (HUT, ",hut")
    site = site_with("", parted(*runs, header="lat,lon,name", between=[""]))
    assert len(site.no_fly[0].outlines) == 3 and not site.warnings


@pytest.mark.parametrize(
    "members",
    [
        {"a.csv": rows(WEDGE), "b.csv": rows(OTHER_WEDGE)},
        {"a.csv": rows(WEDGE), "b.kml": saved.kml(drawn("Polygon", OTHER_WEDGE))},
        {"a.json": saved.geojson({"a": [ring(WEDGE)]}), "b.txt": rows(OTHER_WEDGE)},
        {
            "a.json": saved.geojson({"a": [ring(WEDGE)]}),
            "b.txt": rows(OTHER_WEDGE),
            "c.kml": saved.kml(drawn("Polygon", HUT)),
        },
    ],
    ids=["two tables", "table and KML", "JSON and text", "those and KML"],
)
def test_each_file_in_a_zip_is_read_as_it_would_be_alone(site_with, members):
    site = site_with("", saved.zipped(members))
    assert is_no_fly(site, 120, 100) and is_no_fly(site, 285, 100)
    assert not is_no_fly(site, 220, 100) and not site.warnings


def test_a_message_names_the_table_in_a_zip(site_with):
    hut = {"a.kml": saved.kml(drawn("Polygon", HUT))}
    site = site_with("", saved.zipped(hut | {"nests.csv": rows(THREE, named=True)}))
    assert "In nests.csv: Its 3 rows were joined" in site.warnings[0]
    with pytest.raises(InputError, match=r"In nests\.csv: The outline crosses itself"):
        site_with("", saved.zipped(hut | {"nests.csv": rows([*THREE, (150, -40)])}))


@pytest.mark.parametrize(
    ("name", "content", "words"),
    [
        ("readme.txt", "Zones as of 2024.\nVersion 1.25, 3.50", "readme.txt is NOT read"),
        ("nests.csv", "x,y\n500000,4000000", "nests.csv is NOT read"),
        ("nests.xlsx", b"PK", "nests.xlsx is NOT read"),
        ("wire.DXF", "0\nSECTION", "wire.DXF is NOT read"),
    ],
)
def test_a_file_in_a_zip_that_cannot_be_read_is_named(site_with, name, content, words):
    site = site_with("", saved.zipped({"a.kml": saved.kml(drawn("Polygon", HUT)), name: content}))
    (zone,), (warning,) = site.no_fly, site.warnings
    assert len(zone.outlines) == 1 and not zone.lines and words in warning


def test_a_pin_with_its_axes_swapped_is_refused(site_with):
    with pytest.raises(InputError, match="probably swapped"):
        site_with(f"points = [{list(at(60, 50)[::-1])}]")


def mission_file(folder, name="a.plan", **geofence):
    nest = {"circle": {"center": at(150, 20), "radius": 40}, "inclusion": False}
    permit = {"polygon": box(-50, -50, 250, 250), "inclusion": True}
    document = {
        "fileType": "Plan",
        "geoFence": geofence or {"circles": [nest], "polygons": [permit]},
        "mission": {
            "plannedHomePosition": [*at(-20, 0), 0],
            "items": [{"polygon": box(0, 0, 300, 200)}],
        },
    }
    return saved.save(folder, name, json.dumps(document))


def made(folder, **given):
    text, notes = new_site_text(folder / "new.toml", spacing_m=30, **given)
    (folder / "new.toml").write_text(text, encoding="utf-8")
    return load_site(folder / "new.toml"), " ".join(notes)


@pytest.mark.parametrize("given_as", ["areas", "selected", "no_fly", "homes", "everything"])
def test_a_new_site_brings_along_the_geofences_of_any_file(tmp_path, given_as):
    file, field = mission_file(tmp_path), box(0, 0, 300, 200)
    given = {
        "selected": {"areas": [file], "select": ["survey 1"]},
        "everything": {"areas": [file], "no_fly": [file], "homes": [file]},
    }.get(given_as, {"areas": [field], given_as: [file]})
    site, notes = made(tmp_path, **given)
    (zone,) = site.no_fly
    assert is_no_fly(site, 150, 60) and not zone.lines, "the planned home is no pin"
    assert SiteGeometry(site, FRAME).boundary.bounds == pytest.approx(
        (-50, -50, 250, 250), abs=0.01
    )
    assert '"inclusion 1" was brought along as the boundary' in notes and "NOT" not in notes
    assert plan_site(
        site.model_copy(update={"solver": site.solver.model_copy(update={"effort": "off"})}), jobs=1
    ).flights


def test_a_second_boundary_and_an_old_style_fence_are_not_dropped_in_silence(tmp_path):
    old = mission_file(tmp_path, "old.plan", version=1, polygon=box(-90, -90, 400, 400))
    site, notes = made(tmp_path, areas=[old, mission_file(tmp_path)])
    assert SiteGeometry(site, FRAME).boundary.bounds[0] == pytest.approx(-90, abs=0.01)
    assert re.search(r'a\.plan: Its geofence "inclusion 1" is NOT kept to', notes)


def test_a_site_that_takes_only_the_survey_of_a_mission_file_is_warned(site_with, tmp_path):
    mission_file(tmp_path)
    first, second = site_with(area='file = "a.plan"').warnings
    assert "NOT keep to" in first and "[[no_fly]]" in first and "[boundary]" in second
    assert len(site_with('file = "a.plan"', area='file = "a.plan"').warnings) == 1
    assert not site_with(area='file = "a.plan"\nselect = "survey 1"').warnings


def test_transit_over_a_hole_is_a_warning_that_a_no_fly_zone_ends(site_with):
    pond = json.dumps(box(5, 10, 60, 190))
    area = f"points = {json.dumps(box(0, 0, 500, 200))}\nholes = [{pond}]"
    for zone in ("", f"points = {pond}"):
        plan = plan_site(site_with(zone, area=area), jobs=1)
        crossing = [
            f for f in plan.flights if track([f], False).intersects(shapely.box(6, 11, 59, 189))
        ]
        warned = [f for f in plan.flights if any("add a no-fly zone" in w for w in f.warnings)]
        assert warned == crossing and bool(warned) == (not zone)
