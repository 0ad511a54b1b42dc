"""`new` and `check` for sites with a camera, corridors, circles and areas that repeat."""

import pytest

from tests.importers import saved
from tests.sites import at, box, make_site, ring, shape
from wadl_field import load_site
from wadl_field.planning.preview import describe
from wadl_field.site.presets import PRESETS

CAMERA = ("--sensor", "13,2x8,8", "--focal", 8.8, "--pixels", "5472X3648")


@pytest.fixture
def new(cli, tmp_path):
    fence = saved.placemark("field", saved.kml_polygon(box(0, 0, 150, 100)))
    saved.save(tmp_path, "fence.kml", saved.kml(fence))
    line = f"<LineString>{saved.coordinates(ring([(0, 300), (400, 300)]))}</LineString>"
    saved.save(tmp_path, "road.kml", saved.kml(saved.placemark("road", line)))
    start = ("new", "a.toml", "--home", "{}, {}".format(*at(-20, -20)), "--area", "fence.kml")
    return lambda *words, **status: cli(*start, *words, **status)


@pytest.mark.parametrize("preset", [name for name, preset in PRESETS.items() if preset.camera])
def test_a_preset_gives_80_70_at_a_speed_that_loses_no_photo(new, tmp_path, preset):
    assert not new("--preset", preset).err
    site = load_site(tmp_path / "a.toml")
    (area,) = site.areas
    assert (area.front_overlap, area.side_overlap) == (0.8, 0.7)
    needed_s = max(site.camera.min_interval_s or 0, 2)
    assert needed_s <= area.trigger_distance_m / site.aircraft.survey_mps < 1.1 * needed_s
    assert "m apart, and" in (tmp_path / "a.toml").read_text("utf-8")


def test_check_describes_all_that_was_asked_for(cli, new, tmp_path):
    saved.save(tmp_path, "nest.csv", saved.table(ring=[at(400, 0)]))
    shapes = ("--area", "road.kml", "--width", 60, "--area", "nest.csv", "--radius", 50)
    photos = ("--gsd", 2, "--side-overlap", "60%", "--front-overlap", "0,75")
    new(*shapes, *CAMERA, *photos, "--crosshatch", "--gimbal", -60)
    said = cli("check", "a.toml").out
    for words in (
        "4.97 ha",
        "photos 18.24 m apart in lanes 43.78 m apart, from 72.96 m, 2.00 cm a pixel",
        "75% in front and 60% at the side, each spot in at least 3 photos",
        "a corridor 60 m wide, along 400 m",
        "crosshatch",
        "tilted to -60",
        "survey 5 m/s",
    ):
        assert words in said
    found = cli("check", "a.toml", "--json").json["photos"]
    assert [(a["side_overlap"], a["width_m"]) for a in found] == [
        (0.6, w) for w in (None, 60, None)
    ]


def test_a_table_of_corners_stays_a_fence_beside_a_corridor(new, tmp_path):
    saved.save(tmp_path, "plot.csv", saved.table(ring=box(200, 0, 300, 100)))
    new("--area", "plot.csv", "--area", "road.kml", "--width", 60, "--spacing", 20)
    assert [area.width_m for area in load_site(tmp_path / "a.toml").areas] == [None, None, 60]


@pytest.mark.parametrize(
    ("words", "said"),
    [
        ((), "--spacing 30"),
        (("--preset", "matrice-300"), "--preset: This aircraft takes several cameras"),
        (("--preset", "phantom"), 'Did you mean "phantom-4-pro"'),
        (CAMERA[:4], "--pixels: This is missing"),
        ((*CAMERA, "--side-overlap", 70), "--side-overlap: It is a fraction: write 0.7"),
        ((*CAMERA, "--spacing", 9, "--front-overlap", 0.7), "--spacing or --front-overlap"),
        ((*CAMERA, "--altitude", 50, "--gsd", 2), "--altitude or --gsd"),
        (("--spacing", 30, "--gsd", 2), "--gsd: This needs a camera"),
        (("--spacing", 30, "--width", 60), "no lines"),
    ],
)
def test_a_bad_choice_names_its_option_and_writes_nothing(new, tmp_path, words, said):
    assert said in new(*words, status=2).err
    assert not (tmp_path / "a.toml").exists()


@pytest.mark.parametrize(
    ("corners_m", "own", "idle"),
    [
        ((0, 0, 300, 200), {"angle_deg": 90}, "b"),
        ((2, 1, 302, 201), {"angle_deg": 90}, "b"),
        ((0, 0, 300, 200), {}, "b"),
        ((0, 0, 300, 200), {"crosshatch": True}, "a"),
        ((50, 50, 150, 150), {"spacing_m": 15}, None),
        ((200, 0, 500, 200), {"angle_deg": 90}, None),
    ],
)
def test_an_area_that_adds_nothing_is_warned_of(corners_m, own, idle):
    areas = [shape(box(0, 0, 300, 200), name="a"), shape(box(*corners_m), name="b", **own)]
    said = [w for w in describe(make_site(areas)).warnings if "adds nothing" in w]
    assert [warning.split('"')[1] for warning in said] == ([idle] if idle else [])
    assert all(("crosshatch = true" in warning) == (idle == "b") for warning in said)
