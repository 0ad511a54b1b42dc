"""Planning, the table of flights, and exporting."""

import asyncio
import re
import threading

import pytest
from textual.widget import Widget

from solvers.tasks import CoreTask
from wadl_field import load_plan, save_plan
from wadl_field.errors import StoppedError, WadlError
from wadl_field.planning import events, pipeline
from wadl_field.planning.marks import mark_done
from wadl_field.planning.preview import preview
from wadl_field.planning.recall import replan
from wadl_field.project.paths import plan_path
from wadl_field.site.load import load_site


@pytest.fixture
def stalled(monkeypatch, saved_plan):
    """A planner that gets as far as the test lets it, and then waits to be stopped."""
    plan, linked = load_plan(saved_plan), threading.Event()

    def plan_site(site, *, previous, on_event, stop):
        layout = preview(site)
        for event in (
            events.StageBegun("grid"),
            layout,
            events.StageBegun("tiles"),
            events.TileSolved(0, cached=True, worker=None),
            events.TileStarted(1, worker=0, points=24),
        ):
            on_event(event)
        while not linked.wait(0.005):
            if stop.is_set():
                raise StoppedError
        paths = tuple(layout.frame.to_xy([w.at for w in f.waypoints]) for f in plan.flights)
        on_event(events.StageBegun("refine"))
        on_event(events.BetterPlan(9, 50.0, 300, paths))
        on_event(events.RefineProgress(1.0))
        on_event(events.StepBegun("trim"))
        on_event(events.StepBegun("refine"))
        on_event(events.RefineProgress(0.25))
        on_event(events.CoresBusy((CoreTask(1, "Polish flights 1/2", 0.5),)))
        on_event(events.BetterPlan(8, 44.0, 250, paths))
        on_event(events.RunWarning("The cache is [red]read-only."))
        stop.wait()
        return plan

    monkeypatch.setattr(pipeline, "plan_site", plan_site)
    return linked


async def test_progress_shows_while_the_keys_work_and_escape_keeps_the_best(launch, site, stalled):
    async with launch(site) as op:
        await op.press("r")
        await op.until(lambda: "w1" in op.words(op.site_screen.map))
        assert re.search(r"1 from the cache w1 tile 2 [\d.]+ s ·+ 0", op.panel)
        assert op.state.scene.solved == {0}
        dot_m = op.state.view.dot_m
        await op.press("plus", "x")
        assert op.state.view.dot_m < dot_m and "under way" in op.dialog
        await op.press("escape")
        stalled.set()
        await op.until(lambda: "Best 8 44.0 250" in op.panel)
        assert "First 9 50.0 300" in op.panel and op.state.scene.tracks
        await op.resize(120, 35)
        await op.until(lambda: "of planning" in op.panel)
        steps = r"✓ Refine [\d.]+ s ✓ Trim and mend [\d.]+ s ► Refine again ■+·+ 25%"
        assert re.search(rf"{steps} .* 1 idle 2 Polish flights 1/2 ■+·+ 50%", op.panel)
        assert re.search(r"minutes of flying ?─+ 50.0 .* 44.0 .* 0 s of planning \d+ s", op.panel)
        await op.press("escape")
        await op.finish_planning()
        assert "Kept the best" in op.screen and load_plan(plan_path(site)) == op.workspace.plan
        await op.until(lambda: "[red]read-only" in op.screen)

        before = op.workspace.plan
        stalled.clear()
        await op.press("r", "escape")  # before there is a first plan
        await op.finish_planning()
        assert op.workspace.plan is before and op.dialog is None
        assert op.site_screen.mode == "flights"


async def test_an_edit_during_planning_makes_the_result_stale(launch, site, stalled):
    async with launch(site) as op:
        stalled.set()
        await op.press("r", "s", "2", "5", "escape")
        first = op.state.run
        assert op.site_screen.mode == "progress"
        await op.press("escape")
        await op.finish_planning()
        assert first.plans and "STALE PLAN" in op.screen
        await op.press("r", "s", "2", "0")
        second = op.state.run
        await op.press("f5")
        await op.until(lambda: op.state.run not in (second, None))
        last = op.state.run
        await op.press("q", "d")
    assert last.stop.is_set()


async def test_a_run_that_ends_while_its_site_is_being_closed_does_no_harm(launch, site, stalled):
    class SlowToGo(Widget):
        async def on_unmount(self):
            run.stop.set()
            while screen.state.run:
                await asyncio.sleep(0.01)

    site.with_name("other.toml").write_bytes(site.read_bytes())
    async with launch(site) as op:
        await op.press("r")
        screen, run = op.site_screen, op.state.run
        await op.site_screen.mount(SlowToGo())
        await op.press("o", "escape")
        assert op.state.run is run and not run.stop.is_set()
        await op.press("o")
        await op.click_text("other.toml")
        assert "still being planned" in op.dialog
        await op.press("s")
        await op.until(lambda: not screen.is_attached)
        assert op.app.return_code is None and op.dialog is None


async def test_a_failure_is_a_dialog_and_planning_works_again(launch, site, monkeypatch):
    def fail(*_, **__):
        raise error

    async with launch(site) as op:
        op.expects_a_bug = True
        for error in (WadlError("A worker died."), ZeroDivisionError("[/] oops")):
            with monkeypatch.context() as patch:
                patch.setattr(pipeline, "plan_site", fail)
                assert await op.plan() is None
            assert str(error) in op.dialog
            assert (op.app.state_folder / "last-error.txt").exists() != isinstance(error, WadlError)
            await op.press("enter")
        assert (await op.plan()).flights


async def test_the_table_lists_flights_and_one_is_selected_by_key_or_click(launch, planned):
    async with launch(planned) as op:
        flights = op.workspace.plan.flights
        for f in flights:
            assert f"{f.number} camp {f.seconds / 60:.1f} ■" in op.panel
            assert f"{f.seconds / 420:.0%} {len(f.waypoints)} {f.photos}" in op.panel
        await op.press("tab", "tab")
        assert op.state.scene.selected_flight == 2 and set("←↑→↓") & set(
            op.words(op.site_screen.map)[4:]
        )
        dot_m = op.state.view.dot_m
        await op.press("z")
        assert op.state.view.dot_m <= dot_m
        await op.press("escape", "f")
        assert op.state.scene.selected_flight is None
        await op.click_text(" 1 camp")
        assert op.state.selected_flight == 1
        track = op.state.scene.tracks[-1]
        await op.pilot.click(op.site_screen.map, op.state.view.to_cell(track.middle))
        assert op.state.selected_flight == flights[-1].number
        await op.press("w")
        assert "hills are unknown" in op.dialog


async def test_the_tables_fit_a_long_name_and_keep_the_selected_row_in_view(launch, site):
    site.write_text(site.read_text("utf-8").replace("camp", "c" * 50), "utf-8")
    async with launch(site, (80, 14)) as op:
        last = (await op.plan()).flights[-1]
        await op.press("shift+tab")
        for width in (80, 140):
            await op.resize(width, 14)
            assert re.search(
                f"{last.seconds / 420:.0%} .*{len(last.waypoints)} {last.photos}", op.panel
            )
            assert "c~" in op.panel and not op.site_screen.panel.table.max_scroll_x
        await op.press("d", "space")
        for width in (140, 80):
            await op.resize(width, 24)
            assert "c~" in op.panel and "✓ flown" in op.panel
            assert not op.site_screen.panel.table.max_scroll_x


async def test_a_stale_plan_is_not_exported_and_a_replan_can_be_gone_back_on(launch, planned):
    async with launch(planned) as op:
        first = op.workspace.plan
        await op.press("s", "5", "0", "escape", "x")
        assert "stale" in op.dialog
        await op.press("enter")
        second = await op.plan()
        assert not op.workspace.stale and second.minutes < first.minutes
        assert (
            f"{second.minutes - first.minutes:+.1f} min, {second.stops - first.stops:+}" in op.panel
        )
        await op.press("b")
        assert op.workspace.plan == first == load_plan(plan_path(planned))
        assert op.site.survey.spacing_m == 30 and not op.workspace.stale
        await op.press("b")
        assert op.workspace.plan == second and not op.workspace.stale


async def test_export_writes_the_chosen_formats_and_says_what_to_do(launch, planned, folder):
    async with launch(planned) as op:
        await op.press("s", "4", "0")
        flights = (await op.plan()).flights
        await op.press("x")
        assert "hills are unknown" in op.dialog and "Save the site and export" in op.dialog
        await op.press("a", "enter")
        assert "Tick a format" in op.dialog
        await op.press("space", "tab")
        await op.type("out/day 1")
        await op.press("enter")
        await op.read_warnings()
        assert f"litchi/ {len(flights) + 1} files" in op.dialog and "Mission Hub" in op.dialog
        assert len(list(folder.glob("out/day 1/litchi/*.csv"))) == len(flights)
        assert [path.name for path in folder.glob("out/day 1/[a-z]*")] == ["litchi"]
        assert load_site(planned).survey.spacing_m == 40
        await op.press("enter", "x")
        assert "[x] litchi" in op.dialog and "[ ] kml" in op.dialog and "out/day 1" in op.dialog
        await op.press("tab")
        await op.type("field.toml")
        await op.press("enter")
        await op.read_warnings("Cannot write")


async def test_a_plan_saved_by_another_program_meanwhile_is_not_replaced(launch, planned, stalled):
    async with launch(planned) as op:
        recalled = replan(op.workspace.plan, [mark_done(op.workspace.plan, 1)])
        stalled.set()
        await op.press("r")
        save_plan(recalled, plan_path(planned))
        await op.press("escape")
        await op.finish_planning()
        assert "Another program" in op.dialog
        await op.press("enter")
        await op.until(lambda: op.workspace.plan.flown)
        assert load_plan(plan_path(planned)).flown == recalled.flown
