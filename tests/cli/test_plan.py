"""`check` and `plan`."""

import pytest

from tests.cli.camp import write_site
from tests.sites import box
from wadl_field import load_plan


def test_check_describes_the_site_and_writes_nothing(cli, site):
    found = cli("check", site, "--json").json
    assert found["hectares"] == pytest.approx(9, rel=1e-3)
    assert (found["areas"], found["homes"], found["points"]) == (1, 1, 100)
    assert any("terrain" in warning for warning in found["warnings"])
    assert cli("check", site, "--set", "survey.spacing_m=60", "--json").json["points"] == 25
    assert "Field: 9.00 ha, 100 photo points" in cli("check", site).out
    assert list(site.parent.iterdir()) == [site]


def test_the_json_is_the_saved_plan(cli, site):
    result = cli("plan", site, "--json")
    said, plan = result.json, load_plan(site.with_name("field.plan.json"))
    assert said["flights"] == len(plan.flights) == len(said["flight_list"]) > 1
    assert said["minutes"] == pytest.approx(sum(f.seconds for f in plan.flights) / 60)
    assert said["stops"] == sum(f.stops for f in plan.flights)
    assert said["min_flights"] <= said["flights"] and said["min_minutes"] <= said["minutes"]
    assert said["longest_min"] <= 7 and said["points"] == 100 and said["seconds"] > 0
    assert 0 < said["eta_total"] < said["eta_path"]
    assert "Best so far" in result.err and "\x1b" not in result.err
    assert all(warning in result.err for warning in said["warnings"])

    again = cli("plan", site, "--json", "--set", "aircraft.flight_min=8").json
    assert again["tiles"] == said["tiles"] and again["tiles_solved"] == 0


def test_the_summary_has_a_row_per_flight_and_the_bounds(cli, site):
    shown = cli("plan", site, "--out", "a/b.json", "--set=fleet.drones=2", "--set=solver.link=milp")
    plan = load_plan(site.parent / "a/b.json")
    rows = [line.split() for line in shown.out.splitlines() if " camp " in line]
    assert [(row[0], row[1], row[6]) for row in rows] == [
        (str(f.number), str(f.aircraft), f"{f.seconds / 420:.0%}") for f in plan.flights
    ]
    assert [row[-3] for row in rows] == [f"{f.return_height_m:.0f}" for f in plan.flights]
    assert f" and {plan.statistics.min_minutes:.1f} min." in shown.out
    pinned = ["--set=survey.angle_deg=0", f"--set=survey.origin={list(plan.site.homes[0].at)}"]
    exact = cli("plan", site, "--out", "c.json", *pinned)
    on_grid = load_plan(site.parent / "c.json")
    assert f"takes {on_grid.minutes / on_grid.statistics.min_minutes - 1:.1%} more" in exact.out
    assert "MILP: proven" in shown.out and "not collision avoidance" in shown.out


def test_from_keeps_the_grid_of_an_earlier_plan(cli, site, plan):
    write_site(site, box(0, 0, 320, 300))
    cli("plan", site, "--from", plan, "--out", "kept.json", "--time-limit", "60")
    cli("plan", site, "--out", "fresh.json")
    before, kept, fresh = (
        load_plan(p).grids[0].origin_m for p in (plan, "kept.json", "fresh.json")
    )
    assert kept == pytest.approx(before) and fresh != pytest.approx(before)


def test_out_never_replaces_a_file_of_another_kind(cli, site):
    before = site.read_bytes()
    assert "not a plan" in cli("plan", site, "--out", site, status=2).err
    assert "is a folder" in cli("plan", site, "--out", site.parent, status=2).err
    assert "Cannot write" in cli("plan", site, "--out", site / "p.json", status=2).err
    assert site.read_bytes() == before


def test_a_damaged_plan_is_kept_aside(cli, site, plan):
    plan.write_bytes(b'{"format": 1, "si')
    assert "field.plan.json.1.bak" in cli("plan", site).err
    assert plan.with_name("field.plan.json.1.bak").read_bytes() == b'{"format": 1, "si'
    assert load_plan(plan).flights


def test_a_replaced_plan_can_still_be_replanned(cli, site, plan):
    flying = plan.read_bytes()
    assert "kept as" not in cli("plan", site).err
    assert "field.plan.json.bak" in cli("plan", site, "--set", "aircraft.flight_min=9").err
    assert plan.with_name("field.plan.json.bak").read_bytes() == flying
    cli("replan", "field.plan.json.bak", "--done", "1", "--out", "rest.plan.json")


def test_names_stay_plain_text(cli, tmp_path):
    name = "=1+1 <b>&[red]/..\\é"
    site = write_site(tmp_path / "a.toml", name=name)
    site.write_text(site.read_text("utf-8").replace('"camp"', '"[/b]:x:"'), "utf-8")
    assert name in cli("check", site).out
    shown = cli("plan", site).out
    assert name in shown and "[/b]:x:" in shown
