import pytest

from tests.sites import box
from wadl_field.errors import InputError
from wadl_field.site.load import with_overrides

AREAS = [
    {"points": box(0, 0, 300, 300)},
    {"points": box(400, 0, 700, 300), "spacing_m": 30, "altitude_m": 35},
]
SITES = {
    "given": {"survey": {"spacing_m": 30}, "aircraft": {"preset": "mavic-3e"}},
    "derived": {
        "survey": {"gsd_cm": 1, "margin_m": "footprint"},
        "aircraft": {"preset": "phantom-4-pro", "survey_mps": 9},
        "camera": {"focal_mm": 9},
    },
}


@pytest.mark.parametrize("kind", SITES)
@pytest.mark.parametrize(
    "overrides",
    [
        [],
        ["survey.spacing_m=20", "survey.angle_deg=45", "survey.margin_m=-5"],
        ["survey.spacing_m=", "survey.overlap=0,8"],
        ["survey.altitude_m=50"],
        ["survey.gsd_cm=2"],
        ["aircraft.preset=mini-4-pro-48mp"],
        ["aircraft.survey_mps=2", "aircraft.climb_mps=inf", "solver.effort=off"],
        ["camera.pixels=4000,3000", "survey.origin=46.5,8.0", "survey.closed_loops=False"],
    ],
    ids=" ".join,
)
def test_a_loaded_site_changes_as_its_file_would(load, kind, overrides):
    site = load(area=AREAS, **SITES[kind])
    saved = type(site).model_validate_json(site.model_dump_json())
    assert with_overrides(saved, overrides) == load(*overrides, area=AREAS, **SITES[kind])


def test_areas_inherit_only_what_they_do_not_set(load):
    site = with_overrides(load(area=AREAS), ["survey.spacing_m=20", "survey.altitude_m=50"])
    assert [(area.spacing_m, area.altitude_m) for area in site.areas] == [(20, 50), (30, 35)]


def test_the_terrain_file_is_needed_only_if_it_changes(load, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name in ("a.tif", "b.tif"):
        (tmp_path / name).write_bytes(name.encode())
    site = load("survey.terrain=a.tif")
    (tmp_path / "a.tif").unlink()
    assert with_overrides(site, ["fleet.drones=2"]).terrain_digest == site.terrain_digest
    assert with_overrides(site, [r"survey.terrain=.\b.tif"]) == load("survey.terrain=b.tif")
    assert with_overrides(site, ["survey.terrain="]) == load()


@pytest.mark.parametrize(
    ("override", "said"),
    [
        ("flight_min=9", "aircraft.flight_min=VALUE"),
        ("aircraft.flight_min", "TABLE.KEY=VALUE"),
        ("aircarft.flight_min=9", 'Did you mean "aircraft"'),
        ("area.spacing_m=9", "not a table of settings"),
        ("aircraft.flihgt_min=9", '--set aircraft.flihgt_min=9.*Did you mean "flight_min"'),
        ("aircraft.flihgt_min=", "Unknown key"),
        ("aircraft.max_range_m=1,500", "two ways"),
        ("survey.altitude_m=150", "--set survey.altitude_m=150.*max_altitude_m"),
        ("survey.spacing_m=0.1", "photo points"),
        ("survey.origin=8,46.5", "swapped"),
    ],
)
def test_a_bad_override(load, override, said):
    with pytest.raises(InputError, match=said):
        load(override)
    with pytest.raises(InputError, match=said):
        with_overrides(load(), [override])
