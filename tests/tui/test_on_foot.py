"""The day on foot in the app: moves, stations, flights in the air, and two ways to go on."""

import re
import shutil
from collections import Counter

from tests.planning.test_format_1 import FILES
from wadl_field import export_plan
from wadl_field.planning.marks import mark_done
from wadl_field.project.paths import missions_path, plan_path
from wadl_field.tui.editing.features import Part
from wadl_field.tui.editing.fields import SETTINGS, field_text
from wadl_field.tui.state.workspace import Workspace


async def test_a_released_plan_is_timed_again_and_shows_its_move_and_batteries(launch, folder):
    for file in FILES.glob("two-homes.*"):
        shutil.copy(file, folder)
    async with launch(folder / "two-homes.toml") as op:
        before = op.workspace.plan
        assert "No time to walk" in op.panel
        await op.press("w")
        assert op.dialog.count("too little time") == 1
        await op.press("escape")
        after = await op.plan()
        assert [f.mission for f in after.flights] == [f.mission for f in before.flights]
        await op.press("d")
        assert "No time" not in op.panel and "lost to walking" in op.panel
        assert re.search("1<? *·+ walk to ridge ·+ +2", op.screen)
        assert 'from "camp" to "ridge" after flight 1: 1.27 km' in op.panel

        op.workspace.apply(op.workspace.draft.with_setting("fleet.batteries", 1), "one battery")
        await op.plan()
        await op.press("d", "tab")
        assert "Bat State" in op.panel and "Battery no. 1, brought from" in op.panel


def test_stations_are_typed_and_follow_their_home(site, tmp_path):
    workspace, stations = Workspace(site, tmp_path), SETTINGS["fleet.stations"]
    workspace.apply(workspace.draft.with_setting(stations.name, stations.value("Camp, camp,")), "")
    assert workspace.site.fleet.stations == ("camp", "camp")
    home = next(n for n, feature in enumerate(workspace.features) if feature.kind == "home")
    workspace.apply(workspace.editor.set_values(home, {"name": "Hut, old"}), "rename")
    assert workspace.site.fleet.stations == ("Hut, old", "Hut, old")
    assert stations.value(field_text(workspace.site.fleet.stations)) == ["Hut, old"] * 2
    assert workspace.editor.delete(Part(home)).setting(stations.name) is None


async def test_the_operator_says_what_is_in_the_air(launch, planned):
    async with launch(planned) as op:
        first, *rest = op.workspace.plan.flights
        other = next(flight.number for flight in rest if flight.aircraft != first.aircraft)
        await op.press("d", "space", "i", "1", "enter")
        assert "Flight 1 cannot be in the air" in op.dialog
        await op.type(str(other))
        await op.press("tab", "2", "enter")
        assert f"In the air: #{other};" in op.panel and "Waited 2 min" in op.panel
        plan = await op.plan()
        assert plan.day_start.flying == (other,) and plan.day_start.now_s >= first.end_s + 119
        await op.press("d")
        assert "Clock runs on" in op.panel and op.panel.count("in the air") == 1
        await op.press("i", *"none", "enter")
        assert "in the air" not in op.panel and "Press r" in op.panel


async def test_two_ways_are_offered_if_exported_files_would_change(launch, planned):
    export_plan(plan_path(planned), missions_path(planned), ["litchi"])
    async with launch(planned) as op:
        before = op.workspace.plan
        # All that is left is one aircraft's, and the other could take a share of it.
        ((busiest, _),) = Counter(flight.aircraft for flight in before.flights).most_common(1)
        done = [flight.number for flight in before.flights if flight.aircraft != busiest]
        for number in done:
            op.workspace.plans.mark(number, mark_done(before, number))
        await op.press("d", "i", *"none", "enter", "f5")
        await op.until(lambda: op.dialog or not op.state.run)
        assert re.search("Keep the loaded files: no more flights.* load 1 file again", op.dialog)
        await op.press("escape")
        await op.finish_planning()
        assert op.workspace.plan is before and list(op.workspace.project.marks) == done
        await op.press("f5")
        await op.until(lambda: op.dialog or not op.state.run)
        await op.press("k")
        await op.finish_planning()
        assert op.workspace.plan.flown and not op.workspace.plans.reloads.load
