"""Wind from the commands: the check of a saved plan, and the replan that a refusal names."""

import shlex

from tests.cli.camp import contents, write_site

BREEZE = ("--set", "wind.speed_mps=2.5", "--set", "wind.from_deg=SW")
GALE = ("--set", "wind.speed_mps=9", "--set", "wind.from_deg=SW")


def missions(folder):
    return {name: text for name, text in contents(folder).items() if name.endswith(".csv")}


def test_a_plan_that_fits_a_wind_is_exported_as_it_is_with_its_batteries_in_that_wind(cli, plan):
    saved = plan.read_bytes()
    calm = cli("export", plan, "--format=litchi", "--out=calm", "--json").json
    breezy = cli("export", plan, "--format=litchi", "--out=breezy", "--json", *BREEZE).json
    assert (calm["wind"], breezy["wind"]) == (None, {"speed_mps": 2.5, "from_deg": 225})
    for before, now in zip(calm["flight_list"], breezy["flight_list"], strict=True):
        assert now["battery"] > before["battery"] and now["minutes"] == before["minutes"]
        assert 2.5 <= now["max_wind_mps"] <= now["max_wind_slowed_mps"]
    assert missions(plan.parent / "calm") == missions(plan.parent / "breezy") != {}
    assert plan.read_bytes() == saved


def test_a_plan_that_does_not_fit_is_refused_with_a_replan_that_mends_it(cli, plan):
    refusal = cli("export", plan.name, "--out=out", *GALE, status=3).err
    assert "Flight 1: a leg needs" in refusal and "% of the battery" in refusal
    assert not contents(plan.parent / "out")
    command = " ".join(refusal.partition("run: ")[2].split())
    assert "wind of 9 m/s from 225 degrees (SW)" in " ".join(
        cli(*shlex.split(command)[1:]).out.split()
    )
    assert cli("export", plan, "--format=litchi", "--json", *GALE).json["files"]


def test_a_wind_above_the_limit_is_refused_by_every_command(cli, site, plan):
    storm = ("--set", "wind.speed_mps=20", "--set", "wind.from_deg=0")
    for command, file in (("check", site), ("plan", site), ("export", plan), ("replan", plan)):
        assert "Wait until it drops" in cli(command, file, *storm, status=3).err


def test_a_wind_for_one_export_is_said_to_be_unsaved_and_may_come_with_a_limit(cli, plan):
    limit = ("--set", "aircraft.max_wind_mps=3")
    assert "not saved in the plan" in cli("export", plan, "--format=kml", *BREEZE, *limit).err
    low = ("--set", "aircraft.max_wind_mps=2")
    assert "which is 2" in cli("export", plan, "--format=kml", *BREEZE, *low, status=3).err


def test_a_wind_in_the_site_file_is_checked_when_its_plan_is_exported(cli, site, plan):
    write_site(site, extra="[wind]\nspeed_mps = 9\nfrom_deg = 225\n")
    warned = cli("export", plan, "--format=kml").err
    assert "do NOT fly" in warned and "Flight 1: a leg needs" in warned
    assert "field.toml" not in cli("export", plan, "--format=kml", *BREEZE).err


def test_exporting_the_site_in_a_new_wind_keeps_the_flights_that_fit(cli, site):
    cli("export", site, "--format=litchi", "--out=calm")
    assert "still fit" in cli("export", site, "--format=litchi", "--out=breezy", *BREEZE).err
    assert missions(site.parent / "calm") == missions(site.parent / "breezy")


def test_slowed_flights_stay_as_they_are_once_the_wind_is_unset(cli, plan):
    cli("replan", plan, *GALE)
    unset = ("--set", "wind.speed_mps=", "--set", "wind.from_deg=", "--set", "solver.seed=3")
    assert not cli("replan", plan, "--json", *unset).json["changed"]
    assert not cli("replan", plan, "--json", "--done=1").json["changed"]
