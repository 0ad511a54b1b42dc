"""The Python API, and the page that documents it and the commands."""

import re
import sys
from pathlib import Path

import pytest
import typer

import wadl_field
from tests.cli.camp import finish, start, write_site
from wadl_field.cli.app import app

PAGE = (Path(__file__).parents[2] / "docs" / "commands.md").read_text(encoding="utf-8")


def test_the_documented_example(tmp_path):
    [example] = re.findall(r"```python\n(.*?)```", PAGE, re.DOTALL)
    (tmp_path / "example.py").write_text(example, encoding="utf-8")
    write_site(tmp_path / "west.toml")
    cold = {"WADL_FIELD_CACHE": tmp_path / "cache"}
    status, out, err = finish(start("example.py", command=[sys.executable], cwd=tmp_path, env=cold))
    assert status == 0, err
    plan = wadl_field.load_plan(tmp_path / "west.plan.json")
    assert plan.site.aircraft.flight_min == 11
    assert out.count(" min\n") == len(list(tmp_path.glob("missions/litchi/*.csv")))
    assert out.count(" min\n") == len(plan.flights)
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
    with pytest.raises(wadl_field.InputError, match="No format"):
        wadl_field.export_plan(wadl_field.plan_site(wadl_field.load_site(site)), tmp_path, [])
    with pytest.raises(wadl_field.NoPlanError, match="minutes would do"):
        wadl_field.plan_site(wadl_field.load_site(site, "aircraft.flight_min=1"))
    with pytest.raises(wadl_field.WriteError):
        wadl_field.save_plan(wadl_field.plan_site(wadl_field.load_site(site)), site / "a.json")
