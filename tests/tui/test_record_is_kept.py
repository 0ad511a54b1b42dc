"""Whatever becomes of the files under an open app, no flown flight and no plan is lost unasked."""

import pytest

from wadl_field import WriteError, load_plan, load_site, plan_site, save_plan
from wadl_field.cli import main
from wadl_field.project.paths import plan_path


def flown_in_copies(folder):
    plans = (load_plan(copy) for copy in folder.glob("field.plan.json.*.bak"))
    return {mark.flight.number for plan in plans for mark in plan.flown}


async def plan_afresh(op):
    await op.press("ctrl+r", "a")
    await op.finish_planning()
    assert op.workspace.plan.flights and not op.workspace.project.flown


async def test_planning_afresh_keeps_a_replan_that_could_not_be_saved(
    launch, planned, folder, monkeypatch
):
    def in_use(path, content):
        raise WriteError("The file is in use.")

    async with launch(planned) as op:
        await op.press("d", "space")
        with monkeypatch.context() as patch:
            patch.setattr("wadl_field.project.project.write_atomic", in_use)
            assert (await op.plan()).flown and "in use" in op.dialog
        await op.press("enter")
        await plan_afresh(op)
    assert flown_in_copies(folder) == {1}


@pytest.mark.parametrize("emptied", [False, True], ids=["deleted", "emptied"])
async def test_planning_afresh_keeps_a_recall_whose_file_has_gone(launch, planned, folder, emptied):
    assert main(["replan", str(planned), "--done=1"]) == 0
    async with launch(planned) as op:
        plan_path(planned).unlink()
        if emptied:
            plan_path(planned).touch()
            await op.until(lambda: "is empty" in (op.dialog or ""))
            await op.press("enter")
        await plan_afresh(op)
    assert flown_in_copies(folder) == {1}


async def test_a_damaged_plan_is_said_to_record_flights(launch, planned):
    assert main(["replan", str(planned), "--done=1"]) == 0
    plan_path(planned).write_bytes(plan_path(planned).read_bytes()[:-40])
    async with launch(planned) as op:
        assert "would fly them again" in op.dialog


async def test_discarding_an_edit_leaves_a_plan_that_was_saved_elsewhere(launch, planned):
    async with launch(planned) as op:
        save_plan(plan_site(load_site(planned, "aircraft.flight_min=6")), plan_path(planned))
        await op.until(lambda: op.workspace.stale)
        await op.press("s", "2", "0", "ctrl+q", "d")
    assert load_plan(plan_path(planned)).site.aircraft.flight_min == 6
