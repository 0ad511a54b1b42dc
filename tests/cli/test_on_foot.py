"""The day on foot in the commands and the API: moves, batteries, and the terms of a recall."""

import re
import shutil
from pathlib import Path

import pytest

import wadl_field
from tests.cli.camp import contents, write_site
from tests.planning.test_format_1 import FILES
from wadl_field.cli import main

HURRIED = "too little time for 1 move"


@pytest.fixture
def released(tmp_path):
    """A plan of an earlier release, which launches 3 min after a landing 1.27 km away."""
    return Path(shutil.copy(FILES / "two-homes.plan.json", tmp_path))


@pytest.fixture(scope="session")
def pair_planned_once(tmp_path_factory):
    site = write_site(tmp_path_factory.mktemp("pair") / "field.toml")
    settings = ["--set=fleet.drones=2", "--set=aircraft.flight_min=5"]
    assert main(["plan", str(site), *settings, "--jobs=1"]) == 0
    return site.with_name("field.plan.json")


@pytest.fixture
def pair(tmp_path, pair_planned_once):
    """A plan for two aircraft."""
    return Path(shutil.copy(pair_planned_once, tmp_path))


def test_a_released_plan_with_no_time_to_walk_warns_once_and_is_timed_again(cli, released):
    with pytest.warns(UserWarning, match=HURRIED):
        old = wadl_field.load_plan(released)
    assert cli("export", released, "--out=out", "--format=litchi,briefing").err.count(HURRIED) == 1
    for file in ("litchi/pilot-notes.txt", "briefing/briefing.html"):
        assert Path("out", file).read_text(encoding="utf-8").count(HURRIED) == 1
    assert sum(HURRIED in w for w in wadl_field.export_plan(old, "api", ["kml"]).warnings) == 1

    told = cli("replan", released, "--json").json
    (move,), (first, second) = told["moves"], told["flight_list"]
    assert (move["from"], move["to"], move["after_flight"]) == ("camp", "ridge", 1)
    assert (move["distance_m"], move["minutes"]) == pytest.approx((1274, 1274 / 60), rel=0.01)
    assert second["start_min"] >= first["minutes"] + 3 + move["minutes"] - 0.01
    assert (told["changed"], told["day_limit"]["cause"], told["batteries"]) == ([], "walking", 2)
    again = cli("export", released, "--out=out", "--format=kml")
    assert HURRIED not in again.err and 'moves from "camp" to "ridge"' in again.out
    assert "Say what has happened" in cli("replan", released, status=2).err


def test_counted_batteries_are_described_numbered_and_charged(cli, site, plan):
    counted = ["--set=fleet.batteries=1", "--set=fleet.chargers=1", "--set=fleet.stations=CAMP"]
    described = cli("check", site, *counted).out
    assert "1 battery and 1 charger, at 60 min" in described and "aircraft 1 at camp" in described
    usual = cli("export", plan, "--format=kml").out
    assert "No." not in usual and "would save" not in usual and "charged batteries" in usual

    said = cli("replan", plan, *counted).out
    assert "No." in said and "Waiting for charged batteries bounds the day" in said
    assert re.search(r"battery would save \d+ min, and one more charger nothing", said)
    told = cli("export", plan, "--format=kml", "--json").json
    assert {flight["battery_number"] for flight in told["flight_list"]} == {1}
    assert told["charges"][0]["full_min"] == pytest.approx(told["flight_list"][0]["minutes"] + 60)

    soon = cli("replan", plan, "--done=1", "--json").json["flight_list"][0]["start_min"]
    later = cli("replan", plan, "--waited=45", "--json").json["flight_list"][0]["start_min"]
    assert soon > 50 and later == pytest.approx(15, abs=0.1)


def test_a_flight_in_the_air_is_named_until_it_is_corrected(cli, pair):
    first, *rest = wadl_field.load_plan(pair).flights
    other = next(flight.number for flight in rest if flight.aircraft != first.aircraft)
    said = cli("replan", pair, "--stopped=1@5", "--flying", other).out
    assert re.search(rf"^ +{other} .* in air ", said, re.MULTILINE) and "first launch" not in said
    assert f"left alone: flight {other} " in said and "replan with --flying" in said
    assert not re.search(rf"00{other}-drone|Unchanged: .*\b{other}\b", said)
    told = cli("export", pair, "--format=kml", "--json").json
    assert told["flying"] == [other] and told["now_min"] > 0
    with pytest.warns(UserWarning, match=f"left alone: flight {other} .* flying="):
        wadl_field.replan(wadl_field.load_plan(pair))
    told = cli("replan", pair, "--flying=none", "--json").json
    assert (told["flying"], told["now_min"]) == ([], 0)


@pytest.mark.parametrize(
    ("words", "said"),
    [
        (["--flying=all"], "Write 1,3 or none"),
        (["--flying=1", "--done=1"], "Flight 1 cannot be in the air"),
        (["--waited=-5"], "from 0 to"),
        (["--waited=nan"], "from 0 to"),
        (["--keep-loaded"], "Say what has happened"),
    ],
)
def test_terms_that_cannot_be_are_refused(cli, pair, words, said):
    before = pair.read_bytes()
    assert said in cli("replan", pair, *words, status=2).err and pair.read_bytes() == before


def test_the_way_back_that_a_replan_names_keeps_every_loaded_file(cli, pair):
    cli("export", pair, "--out=out", "--format=litchi,qgc")
    loaded = {name: data for name, data in contents(Path("out")).items() if "-drone" in name}
    recall = ["--stopped=1@8", "--flying=none"]
    fewer = cli("replan", pair, *recall, "--set=fleet.drones=1", "--out=fewer.json").out
    assert "--keep-loaded" not in fewer  # which could not keep the files of aircraft 2
    said = cli("replan", pair, *recall).out
    copy, target = re.search(r"copy (\S+) over (\S+), then .* --keep-loaded", said).groups()
    assert f"copy {copy} over" in cli("replan", pair, "--keep-loaded", status=2).err
    shutil.copy(copy, target)
    assert "--keep-loaded" not in cli("replan", pair, *recall, "--keep-loaded").out
    cli("export", pair, "--out=out", "--format=litchi,qgc")
    now = contents(Path("out"))
    assert {name[name.index("/") :][:4] for name in loaded if now.get(name) != loaded[name]} == {
        "/001"
    }


def test_a_new_failsafe_cannot_keep_the_loaded_files(pair):
    before, failsafe = pair.read_bytes(), ["mission.on_signal_loss=hover"]
    with pytest.raises(wadl_field.NoPlanError, match=r"(?s)flights 2, 3.*ugcs.*on_signal_loss"):
        wadl_field.replan(pair, done=1, flying=[], keep_loaded=True, overrides=failsafe)
    assert pair.read_bytes() == before


def test_a_flight_that_had_not_left_after_all_is_loaded_with_its_new_failsafe(cli, pair):
    cli("export", pair, "--format=ugcs")
    told = cli("replan", pair, "--flying=2", "--set=mission.on_signal_loss=hover", "--json").json
    assert 2 not in told["changed"] and 1 in told["changed"]
    assert "load again" not in cli("export", pair, "--format=ugcs").err
    told = cli("replan", pair, "--flying=none", "--json").json
    assert 2 in told["changed"] + told["changed_earlier"]
