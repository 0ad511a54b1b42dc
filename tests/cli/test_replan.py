import pytest

from tests.cli.camp import MAST, contents, write_site
from tests.sites import at, box
from wadl_field import load_plan
from wadl_field.exporting.export import waypoint_number
from wadl_field.planning.marks import mark_at_waypoint, mark_done
from wadl_field.project.marks_file import save_marks
from wadl_field.project.paths import marks_path
from wadl_field.project.typed_marks import flight_numbers, read_marks, read_seconds


def test_a_recall_is_echoed_recorded_and_exported(cli, site, plan):
    before, saved = load_plan(plan), plan.read_bytes()
    result = cli("replan", plan, "--done", "1", "--stopped", "2@5", "--json")
    after, spot = load_plan(plan), before.flights[1].waypoints[4].at
    assert "Flight 2 stopped at {:.6f}, {:.6f}".format(*spot) in result.err
    assert result.json["stopped"] == [{"flight": 2, "reached": 5, "at": list(spot)}]
    assert [(f.flight.number, f.reached) for f in after.flown] == [(1, None), (2, 5)]
    assert result.json["changed"] == list(after.changed) != []
    assert result.json["minutes"] < before.minutes
    assert plan.with_name("field.plan.json.1.bak").read_bytes() == saved

    exported = cli("export", site, "--format", "litchi")
    assert "Already flown: 1, 2 (in part)" in exported.out
    assert len(list(site.parent.glob("field-missions/litchi/*.csv"))) == len(after.flights)


def test_changed_files_are_named(cli, plan):
    shown = cli("replan", plan, "--stopped", "1@4", "--out", "rest.json")
    assert "does not know of this recall" in shown.err and not load_plan(plan).flown
    cli("export", "rest.json", "--format", "litchi", "--out", "out")
    changed = load_plan("rest.json").changed
    for path in plan.parent.glob("out/litchi/*.csv"):
        assert (path.stem in shown.out) == (int(path.name[:3]) in changed)
    assert changed

    forgetful = cli("replan", plan, "--done", "2", "--out", "rest.json")
    assert "had flight 1 as flown" in forgetful.err


def test_the_files_of_an_aircraft_that_is_lost_are_to_be_deleted(cli, site):
    cli("export", site, "--set=fleet.drones=2", "--format=litchi", "--out=out")
    grounded = [path.stem for path in site.parent.glob("out/litchi/*-drone2-*.csv")]
    shown = cli("replan", site, "--set=fleet.drones=1").out
    assert grounded and all(name in shown.split("delete these")[1] for name in grounded)


def test_settings_and_homes_may_change(cli, site, plan):
    write_site(site, home=at(150, -20))
    cli("replan", site, "--done", "1", "--site", site, "--set", "aircraft.flight_min=5")
    after = load_plan(plan)
    assert after.longest_min <= 5
    assert all(flight.launch == pytest.approx(at(150, -20), abs=1e-7) for flight in after.flights)
    warnings = cli("replan", plan, "--site", site, "--json").json["warnings"]
    assert any("flight_min was 5 and is now 7" in warning for warning in warnings)


def test_when_all_is_flown_nothing_is_left(cli, plan):
    shown = cli("replan", plan, "--done", f"1-{len(load_plan(plan).flights)}")
    assert "nothing is left to fly" in shown.out
    refusal = cli("replan", plan, "--done", "1", status=2).err
    assert "already" in refusal and ".1.bak" in refusal


def test_what_was_flown_is_never_dropped_silently(cli, site, plan):
    cli("replan", plan, "--done", "1")
    before = contents(site.parent)
    for words in (["plan"], ["export", "--set", "aircraft.flight_min=9"]):
        assert "replan" in cli(*words, site, status=2).err
    assert contents(site.parent) == before

    assert "covers that ground again" in cli("plan", site, "--out", "other.json").err
    cli("plan", site, "--force")
    assert not load_plan(plan).flown
    assert plan.with_name("field.plan.json.2.bak").read_bytes() == before[plan.name]

    plan.write_bytes(before[plan.name][:-40])
    assert "were flown" in cli("plan", site, status=2).err


@pytest.fixture
def marks(plan):
    """As the app leaves them before a replan."""
    saved = load_plan(plan)
    save_marks((mark_done(saved, 1), mark_at_waypoint(saved, 2, 4)), marks_path(plan))
    return marks_path(plan)


@pytest.mark.parametrize(("words", "reached"), [([], 4), (["--stopped", "2@6"], 6)])
def test_marks_made_in_the_app_are_taken_in(cli, plan, marks, words, reached):
    cli("replan", plan, *words)
    flown = [(f.flight.number, f.reached) for f in load_plan(plan).flown]
    assert flown == [(1, None), (2, reached)] and not marks.exists()


def test_marks_made_in_the_app_are_never_dropped_silently(cli, site, plan, marks):
    before = marks.read_bytes()
    assert "flights 1, 2 marked as flown" in cli("export", site, "--format=kml").err
    assert "were flown" in cli("export", site, "--set=aircraft.flight_min=9", status=2).err
    assert "were flown" in cli("plan", site, status=2).err
    cli("plan", site, "--out", "field.json")
    assert marks.read_bytes() == before
    assert "field.marks.json.1.bak" in cli("plan", site, "--force").err
    assert marks.with_name("field.marks.json.1.bak").read_bytes() == before
    assert not marks.exists()


def test_marks_that_cannot_be_used_stop_a_replan(cli, site, plan, marks):
    cli("plan", site, "--set=aircraft.flight_min=9", "--out=other.json")
    plan.write_bytes(plan.with_name("other.json").read_bytes())
    assert "of another plan" in cli("replan", plan, "--done=1", status=2).err
    marks.write_bytes(b"{")
    assert "field.marks.json is damaged" in cli("replan", plan, "--done=1", status=2).err


@pytest.mark.parametrize(
    "words",
    [["field.toml"], ["field.toml", "--done=1"], ["field.plan.json", "--site=field.toml"]],
)
def test_naming_the_site_takes_a_new_zone_in_and_says_so(cli, site, plan, words):
    write_site(site, extra=MAST)
    assert 'No-fly zone "mast" is new.' in cli("replan", *words).err
    after = load_plan(plan)  # which verifies the flights against its zones
    assert [zone.name for zone in after.site.no_fly] == ["mast"]
    assert "field.toml" not in cli("export", plan, "--format=kml").err


@pytest.mark.parametrize("name", ["field.plan.json", "rest.json"])
def test_a_zone_that_was_not_taken_in_is_pointed_out_to_the_end(cli, site, plan, name):
    write_site(site, extra=MAST)
    for words in (["replan", plan, "--done=1", "--out", name], ["export", name, "--format=kml"]):
        worst = cli(*words, "--json").json["warnings"][0]
        assert 'No-fly zone "mast" is new.' in worst and "--site" in worst


def test_naming_the_site_drops_neither_a_zone_nor_an_earlier_set(cli, site, plan):
    cli("replan", site, "--done=1", "--set=aircraft.flight_min=6")
    write_site(site, extra=MAST)
    before = contents(site.parent)
    refusal = cli("replan", site, "--done=2", status=2).err
    assert "flight_min was 6 and is now 7" in refusal and "--site" in refusal
    assert contents(site.parent) == before
    cli("replan", site, "--done=2", "--set=aircraft.flight_min=6")
    assert load_plan(plan).site.no_fly and load_plan(plan).longest_min <= 6


def test_a_second_replan_still_names_what_the_first_changed(cli, site, plan):
    first = cli("replan", write_site(site, box(0, 0, 130, 130)), "--json").json
    assert first["changed"] and first["dropped"]
    same = ("replan", plan, "--set=fleet.swap_min=4")
    second = cli(*same, "--json").json
    assert (second["changed"], second["dropped"]) == ([], [])
    assert second["changed_earlier"] == first["changed"]
    assert second["dropped_earlier"] == first["dropped"]
    shown = cli(*same).out
    assert f"load again unless loaded since:\n  {first['changed'][0]:03}-drone1" in shown
    assert "delete if still loaded" in shown and "Unchanged" not in shown
    assert "add the same --out" in shown


def test_a_waypoint_a_time_and_a_position_name_the_same_stop(plan):
    plan = load_plan(plan)
    point = plan.flights[0].waypoints[3]
    for place in ("4", f"{point.arrive_s + 0.01:.3f}s", "{:.8f}, {:.8f}".format(*point.at)):
        [mark] = read_marks(plan, [], [f"1@{place}"], "litchi")
        assert mark.reached == pytest.approx(4, abs=0.01)
    marks = read_marks(plan, [], ["2@0,1@12"], "waypoints")
    assert [mark.reached for mark in marks] == [waypoint_number(plan, 1, "waypoints", 12), 0]
    assert marks[0].reached < 12


@pytest.mark.parametrize("text", ["4:30", "270s", "270 s", "4.5min", "4,5 MIN", "4m30s"])
def test_times(text):
    assert read_seconds(text) == 270


def test_lists_of_flights():
    assert list(flight_numbers(["1, 2", "4 - 6;9,"])) == [1, 2, 4, 5, 6, 9]


@pytest.mark.parametrize(
    ("words", "said"),
    [
        ([], "--done"),
        (["--done", "one"], "1,2"),
        (["--done", "3-1"], "1-3"),
        (["--done", "99"], "no flight 99"),
        (["--done", "1", "--stopped", "1@3"], "twice"),
        (["--stopped", "1"], "3@17"),
        (["--stopped", "1@17.5"], "3@17"),
        (["--stopped", "1@270m"], "3@17"),
        (["--stopped", "1@999"], "999"),
        (["--stopped", "1@59:00"], "lasts"),
        (["--stopped", "1@8.0,46.5"], "from the track"),
        (["--stopped", "1@3", "--numbering", "dji"], "format"),
    ],
)
def test_a_bad_mark_changes_nothing(cli, plan, words, said):
    before = contents(plan.parent)
    assert said in cli("replan", plan, *words, status=2).err
    assert contents(plan.parent) == before


def test_starting_afresh_over_damaged_marks_keeps_them_and_their_plan(cli, site, plan, marks):
    saved = plan.read_bytes()
    marks.write_bytes(b"{")
    cli("plan", site, "--force")
    assert plan.with_name("field.plan.json.1.bak").read_bytes() == saved
    assert marks.with_name("field.marks.json.1.bak").read_bytes() == b"{"
