import json
import shutil

import pytest

from tests.planning.drawn import ramp, small_plan, small_site, terrain_tables
from wadl_field import load_plan, save_plan
from wadl_field.errors import InputError, NoPlanError
from wadl_field.project.edits import same_for_planning
from wadl_field.project.paths import is_plan_file, plan_path


@pytest.fixture
def saved(tmp_path):
    path = tmp_path / "my côte.plan.json"
    save_plan(small_plan(), path)
    return path


@pytest.fixture
def over_terrain(tmp_path):
    tables = terrain_tables(tmp_path / "trip" / "maps" / "dem.tif", ramp)
    path = tmp_path / "trip" / "plans" / "hill.plan.json"
    save_plan(small_plan(ground=ramp, **tables), path)
    return path


def edit(path, change):
    document = json.loads(path.read_bytes())
    change(document)
    path.write_text(json.dumps(document), encoding="utf-8")


def raise_a_waypoint(document):
    """Along with its ground, so that only the elevation file can tell."""
    point = document["flights"][0]["waypoints"][3]
    point["height_m"] += 3
    point["ground_m"] += 3


@pytest.mark.parametrize(
    "tables", [{}, {"name": "=1+1 <b>é", "aircraft": {"climb_mps": "inf", "max_range_m": "inf"}}]
)
def test_a_plan_reads_back_the_same_and_current(tmp_path, tables):
    plan, path = small_plan(**tables), tmp_path / "a.plan.json"
    save_plan(plan, path)
    assert load_plan(path) == plan
    assert same_for_planning(load_plan(path).site, small_site(**tables))
    assert not same_for_planning(load_plan(path).site, small_site(**tables, solver={"seed": 1}))


def test_the_same_flights_give_the_same_bytes(saved):
    before, plan = saved.read_bytes(), load_plan(saved)
    statistics = plan.statistics.model_copy(update={"seconds": 4.2, "tiles_solved": 1})
    save_plan(plan.model_copy(update={"statistics": statistics}), saved)
    assert saved.read_bytes() == before


def test_a_faulty_plan_does_not_replace_a_good_one(saved):
    before = saved.read_bytes()
    with pytest.raises(NoPlanError, match="battery"):
        save_plan(small_plan(aircraft={"flight_min": 1}), saved)
    assert saved.read_bytes() == before


def test_a_file_cut_anywhere_is_refused_by_name(saved):
    whole = saved.read_bytes().rstrip()
    for size in [*range(0, len(whole), 97), len(whole) - 1]:
        saved.write_bytes(whole[:size])
        assert is_plan_file(saved)
        with pytest.raises(InputError, match=r"my côte.plan.json is (cut short|empty)"):
            load_plan(saved)


@pytest.mark.parametrize(
    ("change", "error", "words"),
    [
        (lambda d: d.update(format=2, wings=4), InputError, "format 2.*newer wadl-field"),
        (lambda d: d.update(wings=4), InputError, "wings.*newer wadl-field"),
        (lambda d: d.pop("format"), InputError, "not a wadl-field plan"),
        (lambda d: d["flights"][0].pop("seconds"), InputError, r"flights\[0\].seconds"),
        (lambda d: d["site"]["aircraft"].update(flight_min=2), NoPlanError, "outlasts the battery"),
        (lambda d: d["flights"][0]["waypoints"][3].update(height_m=5), NoPlanError, "surveys 5.0"),
        (lambda d: d["flights"].clear(), NoPlanError, "from any survey leg or photo"),
    ],
)
def test_an_edited_file_is_refused_by_name(saved, change, error, words):
    edit(saved, change)
    with pytest.raises(error, match=f"(?s)my côte.plan.json.*{words}"):
        load_plan(saved)


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (b'{"type": "FeatureCollection"}', "not a wadl-field plan"),
        (b"[[area]]\nname = 'west'", "not a wadl-field plan"),
        (b'{\n"format": 1\n"site": {}}', "damaged at line 3"),
        (b'{"name": "c\xf4te"}', "not UTF-8"),
        (b"[" * 100_000, "not a wadl-field plan"),
        (bytes(4096), "empty"),
    ],
    ids=["geojson", "toml", "comma", "code page", "nested", "zeros"],
)
def test_other_files_are_refused(saved, content, words):
    saved.write_bytes(content)
    with pytest.raises(InputError, match=words):
        load_plan(saved)


def test_a_missing_file_is_refused(tmp_path):
    with pytest.raises(InputError, match="plan the site first"):
        load_plan(tmp_path / "none.plan.json")


def test_plans_and_sites_are_told_apart(saved):
    site = saved.with_name("west.v2.toml")
    site.write_text("[[area]]", encoding="utf-8")
    assert not is_plan_file(site)
    assert plan_path(site).name == "west.v2.plan.json"
    assert is_plan_file(saved.rename(saved.with_name("tuesday")))


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_terrain_plan_opens_alone_even_when_an_editor_saved_it_again(over_terrain, encoding):
    flights = load_plan(over_terrain).flights
    shutil.rmtree(over_terrain.parents[1] / "maps")
    text = json.dumps(json.loads(over_terrain.read_bytes()), indent=4, sort_keys=True)
    over_terrain.write_bytes(text.replace(".0,", ",").replace("\n", "\r\n").encode(encoding))
    assert is_plan_file(over_terrain)
    assert load_plan(over_terrain).flights == flights


def test_an_edit_over_terrain_is_caught_with_or_without_the_elevation_file(over_terrain):
    edit(over_terrain, raise_a_waypoint)
    with pytest.raises(NoPlanError, match="puts the ground"):
        load_plan(over_terrain)
    shutil.rmtree(over_terrain.parents[1] / "maps")
    with pytest.raises(InputError, match=r"changed after it was saved.*dem.tif"):
        load_plan(over_terrain)


@pytest.mark.parametrize("place", ["maps/dem.tif", "plans/dem.tif", "plans/maps/dem.tif"])
@pytest.mark.parametrize("was", [None, "D:\\survey\\maps\\dem.tif"])
def test_an_elevation_file_that_moved_with_the_plan_is_found(over_terrain, tmp_path, place, was):
    if was:
        edit(over_terrain, lambda d: d["site"]["survey"].update(terrain=was))
    stick = (tmp_path / "trip").rename(tmp_path / "stick")
    (stick / place).parent.mkdir(exist_ok=True)
    (stick / "maps" / "dem.tif").rename(stick / place)
    assert load_plan(stick / "plans" / over_terrain.name).site.survey.terrain == str(stick / place)


def test_a_plan_beside_its_elevation_file_holds_no_path_of_this_machine(tmp_path):
    plan = small_plan(ground=ramp, **terrain_tables(tmp_path / "dem.tif", ramp))
    save_plan(plan, tmp_path / "a.plan.json")
    assert '"terrain": "dem.tif"' in (tmp_path / "a.plan.json").read_text(encoding="utf-8")
    assert load_plan(tmp_path / "a.plan.json") == plan
