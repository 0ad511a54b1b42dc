"""The commands, the app and the API share one project layer, so they leave the same files."""

import shutil

import pytest

import wadl_field
from tests.cli.camp import contents
from tests.tui.camp import SITE
from wadl_field.cli import main

SHORTER_BATTERY = SITE.replace("flight_min = 7", "flight_min = 6.5")


def by_commands(site, edited):
    plan = str(site.with_name("field.plan.json"))
    assert main(["plan", str(site)]) == main(["export", plan]) == 0
    site.write_text(edited, encoding="utf-8")
    assert main(["replan", plan, "--done=1", "--stopped=2@1:50", "--site", str(site)]) == 0
    assert main(["export", plan]) == 0


def by_script(site, edited):
    plan, out = site.with_name("field.plan.json"), site.with_name("field-missions")
    wadl_field.save_plan(wadl_field.plan_site(wadl_field.load_site(site)), plan)
    wadl_field.export_plan(plan, out)
    site.write_text(edited, encoding="utf-8")
    wadl_field.replan(plan, done=[1], stopped={2: "1:50"}, site=wadl_field.load_site(site))
    wadl_field.export_plan(plan, out)


async def by_app(launch, site, edited):
    async def export():
        await op.press("x")
        while "Exported" not in op.dialog:
            await op.press("enter")
            await op.until(lambda: op.dialog)
        await op.press("enter")

    async with launch(site) as op:
        await op.plan()
        await export()
        await op.press("d", "space", "tab", "p", "down", "down")
        await op.type("1:50")
        await op.press("enter")
        site.write_text(edited, encoding="utf-8")
        await op.plan()
        await export()


@pytest.mark.filterwarnings("ignore:The settings of")
@pytest.mark.parametrize("edited", [SITE, SHORTER_BATTERY], ids=["as it was", "edited"])
async def test_the_same_recall_leaves_the_same_files(launch, site, folder, tmp_path, edited):
    commands, script = (shutil.copytree(folder, tmp_path / name) for name in ("commands", "script"))
    by_commands(commands / site.name, edited)
    by_script(script / site.name, edited)
    await by_app(launch, site, edited)

    files = contents(commands)
    assert files == contents(script) == contents(folder)
    beside = {name for name in files if "/" not in name}
    assert beside == {
        "field.toml",
        "field.plan.json",
        "field.plan.json.1.bak",
        "field.exports.json",
    }
    plan = wadl_field.load_plan(commands / "field.plan.json")
    assert [mark.flight.number for mark in plan.flown] == [1, 2] and plan.reloads.load
    assert sum(name.endswith(".csv") and "/litchi/" in name for name in files) == len(plan.flights)


async def test_no_front_drops_a_set_battery_in_silence(launch, site, capsys):
    plan = site.with_name("field.plan.json")
    assert main(["plan", str(site), "--set=aircraft.flight_min=6"]) == 0
    change = "aircraft.flight_min was 6 and is now 7."
    assert main(["replan", str(site), "--done=1"]) == 2 and change in capsys.readouterr().err
    for edited in (site, wadl_field.load_site(site)):
        with pytest.warns(UserWarning, match=change):
            wadl_field.replan(wadl_field.load_plan(plan), done=1, site=edited, flying=())
    async with launch(site) as op:
        await op.press("d", "space", "r")
        assert change in op.dialog
        await op.press("enter")
        assert op.state.run is None and not op.workspace.plan.flown
        await op.press("r", "p")
        await op.finish_planning()
        assert op.workspace.plan.flown and op.workspace.plan.site.aircraft.flight_min == 7
