"""Each mistake gets one message, its exit status and no output, from every command."""

import re

import pytest

from tests.cli.camp import write_site
from tests.sites import CENTRE, at, ring

BOW_TIE = ring([(0, 0), (300, 300), (300, 0), (0, 300)])
MISTAKES = {
    "mistyped key": ({"extra": "[fleet]\ndronse = 2"}, 2, r"dronse.*drones"),
    "missing fence": ({"extra": '[[no_fly]]\nfile = "cliff.kml"'}, 2, r"cliff\.kml"),
    "bow-tie": ({"points": BOW_TIE}, 2, r"cross.*46\.501\d+, 8\.001\d+"),
    "wrong hemisphere": ({"home": (-CENTRE[0], CENTRE[1])}, 2, r"camp.*(hemisphere|sign)"),
    "battery too small": ({"home": at(-4000, 0)}, 3, r"flight_min"),
    "broken TOML": ({"extra": "[fleet"}, 2, r"line \d+"),
}


@pytest.mark.parametrize("command", ["check", "plan", "export"])
@pytest.mark.parametrize("mistake", MISTAKES)
def test_a_mistake_in_the_site(cli, tmp_path, command, mistake):
    changes, status, said = MISTAKES[mistake]
    site = write_site(tmp_path / "field.toml", **changes)
    result = cli(command, site, status=status)
    assert re.search(said, result.err, re.DOTALL), result.err
    assert result.err.count("Error:") == 1
    assert result.out == ""
    assert list(tmp_path.iterdir()) == [site]


@pytest.mark.parametrize("command", ["check", "plan", "export"])
@pytest.mark.parametrize("name", ["gone.toml", "gone.plan.json"])
def test_a_missing_file(cli, tmp_path, command, name):
    result = cli(command, name, status=2)
    assert name in result.err and "is a plan" not in result.err
    assert not list(tmp_path.iterdir())


def test_the_minutes_that_a_refusal_asks_for_are_enough(cli, tmp_path):
    site = write_site(tmp_path / "field.toml", home=at(-2500, 0))
    message = cli("plan", site, status=3).err
    needed = max(map(float, re.findall(r"([\d.]+) min", message)))
    assert 7 < needed < 15
    plan = cli("plan", site, "--set", f"aircraft.flight_min={needed}", "--json").json
    assert plan["longest_min"] <= needed


@pytest.mark.parametrize("words", [["export"], ["replan", "--done", "1"]])
@pytest.mark.parametrize(
    ("spoil", "status", "said"),
    [
        (lambda text: text[: len(text) // 2], 2, "cut short"),
        (lambda text: text.replace('"format": 1', '"format": 2'), 2, "format 2"),
        (lambda text: text.replace('"flight_min": 7', '"flight_min": 2'), 3, "limits"),
    ],
    ids=["truncated", "newer", "edited"],
)
def test_a_spoilt_plan_is_refused_by_name(cli, site, plan, words, spoil, status, said):
    plan.write_text(spoil(plan.read_text(encoding="utf-8")), encoding="utf-8")
    message = cli(*words, plan, status=status).err
    assert plan.name in message and said in message
    assert set(site.parent.iterdir()) == {site, plan}


def test_a_plan_given_for_a_site(cli, plan):
    assert "wadl-field export" in cli("plan", plan, status=2).err
