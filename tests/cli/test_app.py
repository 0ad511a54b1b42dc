"""What all commands share: help, usage errors and starting the app."""

import json
import subprocess
import sys
from importlib.metadata import version

import pytest

from exporters import FORMATS
from sample_sites import SAMPLES
from wadl_field.cli import options


def test_version_is_the_installed_one(cli):
    assert cli("--version").out == f"wadl-field {version('wadl-field')}\n"


def test_help_loads_no_heavy_library():
    code = "import sys, wadl_field.cli as c; c.main(['--help']); print(list(sys.modules))"
    printed = subprocess.check_output([sys.executable, "-c", code], text=True)
    loaded = set(json.loads(printed.splitlines()[-1].replace("'", '"')))
    assert "replan" in printed and "typer" in loaded
    assert not loaded & {"numpy", "shapely", "pyproj", "textual", "numba", "rich", "exporters"}


def test_help_names_every_format_and_sample(cli):
    assert set(options.FORMAT_NAMES.split(", ")) == set(FORMATS)
    assert all(name in cli("demo", "--help").out for name in SAMPLES)


def test_a_mistyped_command_is_not_taken_for_a_site(cli):
    assert "Did you mean 'plan'" in cli("paln", "field.toml", status=2).err
    assert "no file feild.toml" in cli("feild.toml", status=2).err


def test_the_app_refuses_to_start_without_a_terminal(cli, site):
    assert "needs a terminal" in cli(status=2).err
    assert "needs a terminal" in cli(site, status=2).err


def test_on_a_terminal_the_app_is_given_the_site(cli, site, monkeypatch):
    opened = []
    monkeypatch.setattr("wadl_field.tui.run", opened.append)
    monkeypatch.setattr("wadl_field.cli.commands.open_app.has_terminal", lambda: True)
    cli()
    cli(site)
    assert opened == [None, site]


@pytest.mark.parametrize(
    ("words", "said"),
    [
        (["plan"], "SITE"),
        (["plan", "field.toml", "--jobs", "0"], "--jobs"),
        (["plan", "field.toml", "--time-limit", "soon"], "--time-limit"),
        (["plan", "field.toml", "--time-limit", "0"], "above 0"),
        (["plan", "field.toml", "--time-limit", "nan"], "--time-limit"),
        (["plan", "my", "field.toml"], "quotes"),
        (["export", "field.toml", "--format", "lichi"], "litchi"),
        (["check", "field.toml", "--set", "flight_min"], "flight_min"),
        (["check", "field.toml", "--verbose"], "--verbose"),
        (["demo", "--sample", "mars"], "mono-lake"),
        (["demo", "--set", "aircraft.flight_min=-1"], "flight_min"),
        (["plan", "x" * 5000], "xxx"),
        (["plan", "."], "folder"),
    ],
)
def test_a_usage_error_is_one_json_object_and_writes_nothing(cli, site, words, said):
    result = cli(*words, "--json", status=2)
    assert said in result.json["error"] and said in result.err
    assert list(site.parent.iterdir()) == [site]
