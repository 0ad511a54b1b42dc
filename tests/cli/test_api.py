"""The Python API, and the page that documents it and the commands."""

import re
import sys
from pathlib import Path

import numpy as np
import pytest
import typer

import wadl_field
from tests.cli.camp import MAST, contents, finish, start, write_site
from wadl_field.cli.app import app
from wadl_field.planning.marks import mark_done
from wadl_field.project.marks_file import save_marks
from wadl_field.project.paths import marks_path

PAGE = (Path(__file__).parents[2] / "docs" / "commands.md").read_text(encoding="utf-8")


def test_the_documented_example(tmp_path):
    examples = re.findall(r"```python\n(.*?)```", PAGE, re.DOTALL)
    (tmp_path / "example.py").write_text("".join(examples), encoding="utf-8")
    write_site(tmp_path / "west.toml")
    cold = {"WADL_FIELD_CACHE": tmp_path / "cache"}
    status, out, err = finish(start("example.py", command=[sys.executable], cwd=tmp_path, env=cold))
    assert status == 0, err
    plan = wadl_field.load_plan(tmp_path / "west.plan.json")
    assert plan.site.aircraft.flight_min == 11
    assert out.count(" min\n") == len(
        wadl_field.load_plan(tmp_path / "west.plan.json.1.bak").flights
    )
    assert len(list(tmp_path.glob("missions/litchi/*.csv"))) == len(plan.flights) > 0
    assert len(plan.flown) == 2 and f"Load again: {list(plan.changed)}" in out
    assert "hills are unknown" in out


def test_the_page_names_every_public_name_and_option():
    assert all(getattr(wadl_field, name) and f"`{name}" in PAGE for name in wadl_field.__all__)
    for command in typer.main.get_command(app).commands.values():
        flags = [flag for option in command.params for flag in option.opts if flag[:2] == "--"]
        assert [flag for flag in flags if f"`{flag}" not in PAGE] == []


def test_the_page_names_every_json_field(cli, site, plan):
    for words in (["check", site], ["export", plan], ["replan", plan, "--stopped=1@4"]):
        said = cli(*words, "--json").json
        fields = [*said, *said.get("flight_list", [{}])[0]]
        assert [field for field in fields if f"`{field}`" not in PAGE] == []


def test_mistakes_are_the_documented_errors(site, tmp_path):
    with pytest.raises(wadl_field.InputError, match=r"gone\.toml"):
        wadl_field.load_site(str(tmp_path / "gone.toml"))
    with pytest.raises(wadl_field.InputError, match="jobs"):
        wadl_field.plan_site(wadl_field.load_site(site), jobs=0)
    with pytest.raises(TypeError, match="load_site"):
        wadl_field.plan_site(site)
    with pytest.raises(TypeError, match="site="):
        wadl_field.replan(wadl_field.load_site(site))
    with pytest.raises(wadl_field.InputError, match="No format"):
        wadl_field.export_plan(wadl_field.plan_site(wadl_field.load_site(site)), tmp_path, [])
    with pytest.raises(wadl_field.NoPlanError, match="minutes would do"):
        wadl_field.plan_site(wadl_field.load_site(site, "aircraft.flight_min=1"))
    with pytest.raises(wadl_field.WriteError):
        wadl_field.save_plan(wadl_field.plan_site(wadl_field.load_site(site)), site / "a.json")


def test_replanning_a_plan_in_memory_writes_nothing(site, plan):
    before, files = wadl_field.load_plan(plan), contents(site.parent)
    point = before.flights[1].waypoints[4]
    ways = [{2: 5}, [(2, 5)], ["2@5"], "2@5", {2: point.at}, {2: f"{point.arrive_s + 0.01:.2f}s"}]
    for stopped in ways:
        after = wadl_field.replan(before, done=1, stopped=stopped)
        assert [(mark.flight.number, mark.reached) for mark in after.flown] == [
            (1, None),
            (2, pytest.approx(5, abs=0.01)),
        ]
        assert after.minutes < before.minutes and after.reloads.load
    assert contents(site.parent) == files and not before.flown


def test_a_replan_takes_another_site_or_settings(site, plan):
    before = wadl_field.load_plan(plan)
    assert wadl_field.replan(before, overrides="aircraft.flight_min=5").longest_min <= 5
    write_site(site, extra=MAST)
    for edited in (site, str(site), wadl_field.load_site(site)):
        after = wadl_field.replan(before, site=edited, overrides=["aircraft.flight_min=6"])
        assert after.site.no_fly and after.longest_min <= 6


def test_a_script_is_warned_of_an_edit_that_its_plan_file_lacks(site, plan, tmp_path):
    write_site(site, extra=MAST)
    with pytest.warns(UserWarning, match='No-fly zone "mast" is new'):
        after = wadl_field.replan(plan, done="1")
    assert wadl_field.load_plan(plan).flights == after.flights
    assert "do NOT follow" in wadl_field.export_plan(plan, tmp_path / "out", "kml").warnings[-1]


@pytest.mark.parametrize(
    ("marks", "said"),
    [
        ({"done": [99]}, "no flight 99"),
        ({"done": [1], "stopped": {1: 3}}, "twice"),
        ({"stopped": {1: "soon"}}, "3@4:30"),
        ({"stopped": {1: (46.5,)}}, "3@LAT,LON"),
        ({"stopped": {1: 3}, "numbering": "dji"}, "no format"),
        ({"done": [1], "jobs": 0}, "jobs"),
    ],
)
def test_a_bad_replan_changes_nothing(plan, marks, said):
    files = contents(plan.parent)
    with pytest.raises(wadl_field.InputError, match=said):
        wadl_field.replan(plan, **marks)
    assert contents(plan.parent) == files


def test_saving_keeps_the_record_of_a_recall_and_the_marks_that_still_apply(plan):
    first = wadl_field.load_plan(plan)
    save_marks([mark_done(first, 2)], marks_path(plan))
    wadl_field.save_plan(first, plan)
    assert [mark.flight.number for mark in wadl_field.replan(plan).flown] == [2]
    wadl_field.save_plan(first, plan)
    assert wadl_field.load_plan(plan.with_name("field.plan.json.2.bak")).flown


def test_a_faulty_plan_is_not_saved_and_disturbs_nothing(plan):
    good = wadl_field.load_plan(plan)
    save_marks([mark_done(good, 2)], marks_path(plan))
    files = contents(plan.parent)
    with pytest.raises(wadl_field.NoPlanError):
        wadl_field.save_plan(good.model_copy(update={"flights": good.flights[:1]}), plan)
    assert contents(plan.parent) == files


def test_saving_another_plan_leaves_the_marks_to_stop_a_later_run(cli, site, plan):
    save_marks([mark_done(wadl_field.load_plan(plan), 1)], marks_path(plan))
    other = wadl_field.plan_site(wadl_field.load_site(site, "aircraft.flight_min=5"))
    wadl_field.save_plan(other, plan)
    assert "of another plan" in cli("export", plan, "--format=kml").err
    assert "were flown" in cli("plan", site, status=2).err


def test_saving_the_same_plan_again_adds_no_copy(plan):
    after = wadl_field.replan(plan, done=np.int64(1), stopped=None)
    files = contents(plan.parent)
    wadl_field.save_plan(after, plan)
    assert contents(plan.parent) == files
