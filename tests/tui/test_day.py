"""Marking flights, and planning what is left."""

from pytest import approx

from tests.tui.camp import metres, spelt
from wadl_field import load_plan, save_plan
from wadl_field.planning.marks import mark_done
from wadl_field.planning.progress import stop_position
from wadl_field.planning.recall import replan
from wadl_field.project.marks_file import load_marks, save_marks
from wadl_field.project.paths import plan_path


def survey_leg(flight):
    """The number of a waypoint well into the survey, and the middle of the leg from it."""
    number = [n for n, w in enumerate(flight.waypoints, 1) if w.photo_spacing_m][3]
    return number, metres([w.at for w in flight.waypoints[number - 1 : number + 1]]).mean(axis=0)


async def test_the_timeline_has_each_aircrafts_flights_in_their_places(launch, planned):
    async with launch(planned, (200, 50)) as op:
        plan, cells = op.workspace.plan, op.site_screen.timeline.size.width - 13
        for flight in plan.flights:
            row = next(s for s in op.screen.splitlines() if f" Aircraft {flight.aircraft} " in s)
            middle = (flight.start_s + flight.seconds / 2) / 60 / plan.day_min
            assert row.index(str(flight.number), 12) == approx(13 + cells * middle, abs=2)
        await op.pilot.click(
            offset=(row.index(str(flight.number), 12), op.screen.splitlines().index(row))
        )
        await op.settle()
        assert op.state.selected_flight == flight.number


async def test_a_stop_is_marked_by_waypoint_time_position_or_cursor(launch, planned):
    async with launch(planned) as op:
        flight, project = op.workspace.plan.flights[0], op.workspace.project
        number, middle = survey_leg(flight)
        await op.press("d", "p")
        await op.type("999")
        await op.press("enter")
        assert "999" in op.dialog and not project.marks
        await op.type(str(number))
        await op.press("enter")
        assert project.marks[1].reached == number and f"! stopped {number}/" in op.panel

        await op.press("p", "down", "down")
        await op.type("1:30")
        await op.press("enter")
        passed = sum(point.arrive_s <= 90 for point in flight.waypoints)
        assert int(project.marks[1].reached) == passed

        await op.press("p", "down", "down", "down")
        await op.type(spelt(middle))
        await op.press("enter")
        assert metres(stop_position(project.marks[1])) == approx(middle, abs=0.1)

        await op.press("space", "c")
        assert not project.marks
        await op.point_at(*middle)
        await op.press("h")
        assert metres(stop_position(project.marks[1])) == approx(middle, abs=0.1)
        await op.press("u")
        await op.click(*middle, button=3)
        assert metres(stop_position(project.marks[1])) == approx(middle, abs=35)


async def test_what_was_flown_outlasts_restarts_and_replans(launch, planned):
    async with launch(planned) as op:
        first, second, *_ = op.workspace.plan.flights
        await op.press("d", "space", "tab", "p")
        await op.type(str(survey_leg(second)[0]))
        await op.press("enter", "x", "enter")
        await op.until(lambda: "flights 1, 2 marked as flown or stopped" in (op.dialog or ""))
    async with launch(planned) as op:
        done, part = op.state.scene.flown
        assert done.shape.area == approx(30 * 30 * first.photos, rel=0.3)
        assert 0 < part.shape.area < done.shape.area and "✓1" in op.screen
        await op.press("s")
        await op.set("fleet.drones", "1")
        plan = await op.plan()
        assert [(f.flight, f.reached is None) for f in plan.flown] == [
            (first, True),
            (second, False),
        ]
        assert {flight.aircraft for flight in plan.flights} == {1}
        assert load_plan(planned.with_name("field.plan.json.1.bak")).flights[0] == first
        assert "from the last plan" not in op.panel
        assert f"Export and load: #{plan.changed[0]}" in op.panel
        await op.press("ctrl+s")
    async with launch(planned) as op:
        assert op.workspace.plan.flown == plan.flown and not op.workspace.project.marks
        await op.press("d")
        assert "✓ flown" in op.panel and op.state.selected_flight == plan.flights[0].number
        await op.click_text("✓ flown")
        await op.press("space")
        assert "is recorded" in op.dialog


async def test_a_mistaken_mark_is_taken_back_even_after_the_replan(launch, planned):
    async with launch(planned) as op:
        before = op.workspace.plan
        await op.press("d", "space")
        await op.plan()
        await op.press("b", "d", "shift+tab", "space")
        assert op.workspace.plan.flights == before.flights and not op.workspace.project.flown


async def test_starting_over_asks_and_keeps_the_record(launch, planned, folder):
    async with launch(planned) as op:
        await op.press("d")
        for _ in op.workspace.plan.flights:
            await op.press("space", "tab")
        assert not (await op.plan()).flights and "Nothing is left to fly" in op.panel
        await op.press("d", "ctrl+r", "enter")
        assert not op.state.run
        await op.press("ctrl+r", "a")
        await op.finish_planning()
        assert op.workspace.plan.flights and not op.workspace.plan.flown
    assert load_plan(folder / "field.plan.json.2.bak").flown


async def test_a_recall_recorded_by_the_command_is_not_planned_over(launch, planned):
    async with launch(planned) as op:
        save_plan(replan(op.workspace.plan, [mark_done(op.workspace.plan, 1)]), plan_path(planned))
        assert [flown.flight.number for flown in (await op.plan()).flown] == [1]


async def test_marks_are_not_replaced_unasked_and_undo_spares_the_fence(launch, planned):
    async with launch(planned) as op:
        await op.press("e", "space", "up", "space", "d", "space", "p")
        assert "Already marked" in op.dialog
        edited, project = op.workspace.draft, op.workspace.project
        await op.press("enter", "down", "space")
        assert list(project.marks) == [1, 2] and project.marks[1].reached is None
        await op.press("u")
        assert list(project.marks) == [1]
        await op.press("u", "u")
        assert not project.marks and op.workspace.draft is edited


async def test_a_replan_is_taken_back_after_a_restart_and_its_files_are_named(launch, planned):
    async with launch(planned) as op:
        before = op.workspace.plan
        await op.press("d", "p")
        await op.type("3")
        await op.press("enter")
        added = max(flight.number for flight in (await op.plan()).flights)
    async with launch(planned) as op:
        await op.press("b")
        assert op.workspace.plan.flights == before.flights and list(op.workspace.project.marks) == [
            1
        ]
        assert f"No longer to fly: #{added}" in op.panel


async def test_marks_made_in_another_window_are_kept(launch, planned):
    async with launch(planned) as op:
        await op.press("d")
        path = op.workspace.project.marks_file
        save_marks((mark_done(op.workspace.plan, 2),), path)
        await op.press("space")
    assert [mark.flight.number for mark in load_marks(path)] == [1, 2]


async def test_marking_a_flight_that_differs_from_its_exported_file_asks(launch, planned):
    async with launch(planned) as op:
        await op.press("x", "tab")
        await op.type("usb")
        await op.press("enter")
        await op.read_warnings()
        await op.press("enter", "s", "4", "0", "ctrl+s")
        await op.plan()
    async with launch(planned) as op:
        await op.press("d", "space")
        assert "changed since the last export, to usb" in op.dialog
        await op.press("enter")
        assert not op.workspace.project.marks
        await op.press("b", "tab", "space")
        assert op.dialog is None and list(op.workspace.project.marks) == [1]


async def test_marks_typed_ahead_go_to_their_own_flights(launch, planned):
    async with launch(planned) as op:
        await op.rush("d", "space", "tab", "p", "3", "enter", "shift+tab", "space")
        assert {n: mark.reached for n, mark in op.workspace.project.marks.items()} == {2: 3}
