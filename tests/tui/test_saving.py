"""No edit is lost: not by quitting, a crash, a full disk or another program."""

import json

import pytest

from tests.sites import box
from tests.tui.camp import SITE, kml
from wadl_field.errors import WriteError
from wadl_field.planning.planfile import load_plan
from wadl_field.project.paths import plan_path
from wadl_field.site.load import load_site
from wadl_field.tui.state.workspace import Workspace


async def test_saving_changes_only_the_line_that_was_edited(launch, site):
    async with launch(site) as op:
        await op.press("s")
        await op.set("aircraft.flight_min", "9")
        await op.press("ctrl+s")
        assert "unsaved" not in op.screen
    assert site.read_text("utf-8") == SITE.replace("flight_min = 7", "flight_min = 9")


async def test_quitting_asks_about_unsaved_edits(launch, site):
    async with launch(site) as op:
        await op.press("s", "2", "0", "ctrl+c", "ctrl+c", "escape")
        assert op.dialog is None and op.workspace.unsaved
        await op.press("escape", "q", "d")
        assert op.app.return_code == 0
    async with launch(site) as op:
        assert op.dialog is None and op.site.survey.spacing_m == 30
        await op.press("s", "2", "5", "ctrl+q", "s")
        assert op.app.return_code == 0
    assert load_site(site).survey.spacing_m == 25


async def test_edits_are_offered_back_after_a_crash(launch, site):
    async with launch(site) as op:
        await op.press("e", "space", "up")
        edited, copy = op.site, op.workspace.recovery.path
        await op.until(copy.exists)  # while the app runs, since a crash gives no notice
    async with launch(site) as op:
        assert "unsaved edits" in op.dialog
        await op.press("r")
        assert op.site == edited and op.workspace.unsaved
    async with launch(site) as op:
        await op.press("d")
        assert not op.workspace.unsaved and not copy.exists()


def test_a_terminal_that_closes_while_edits_are_being_copied_keeps_them(site, folder, monkeypatch):
    workspace = Workspace(site, folder / "state")
    workspace.apply(workspace.draft.with_setting("survey.spacing_m", 23), "set the spacing")

    def hang_up(_):
        monkeypatch.undo()
        workspace.write_recovery()  # as the signal's handler does, before the process dies
        raise SystemExit

    monkeypatch.setattr("os.fsync", hang_up)
    with pytest.raises(SystemExit):
        workspace.write_recovery()
    assert workspace.recovery.find()[0].setting("survey.spacing_m") == 23


async def test_a_failed_save_does_not_quit(launch, site, monkeypatch):
    def full_disk(path, content):
        raise WriteError("No space left.")

    monkeypatch.setattr("wadl_field.project.site_files.write_atomic", full_disk)
    async with launch(site) as op:
        await op.press("s", "2", "0", "ctrl+q", "s")
        assert "No space left" in op.dialog and op.app.return_code is None and op.workspace.unsaved


async def test_changes_by_another_program_are_taken_in_or_asked_about(launch, site, folder):
    zone = folder / "zone.kml"
    zone.write_text(kml(zone=box(10, 10, 50, 50)), encoding="utf-8")
    async with launch(site) as op:
        site.write_text(SITE + '[[no_fly]]\nfile = "zone.kml"\n', encoding="utf-8")
        await op.until(lambda: op.site.no_fly)
        zone.write_text(kml(zone=box(10, 10, 90, 90), other=box(200, 200, 250, 250)), "utf-8")
        await op.until(
            lambda: len(op.site.no_fly[0].outlines) == 2 == len(op.workspace.features) - 2
        )
        await op.press("s", "2", "0")
        site.write_text(SITE.replace("= 30", "= 45"), encoding="utf-8")
        await op.press("ctrl+s", "t")
        assert op.site.survey.spacing_m == 45 and not op.workspace.unsaved
        await op.press("ctrl+z", "ctrl+s")
    assert load_site(site).survey.spacing_m == 20


async def test_a_damaged_plan_is_set_aside(launch, planned, folder):
    cut = plan_path(planned).read_bytes()[:999]
    plan_path(planned).write_bytes(cut)
    async with launch(planned) as op:
        assert "cut short" in op.dialog
        await op.press("enter")
        assert (await op.plan()).flights
    assert [path.read_bytes() for path in folder.glob("field.plan.json.*.bak")] == [cut]


async def test_a_site_saved_by_notepad_is_edited_and_keeps_its_line_ends(launch, site):
    text = SITE.replace("every spring", "à l'été").replace("\n", "\r\n")
    site.write_bytes(text.encode("utf-16"))
    async with launch(site) as op:
        await op.press("s", "2", "0", "ctrl+s")
        assert not op.workspace.changed_on_disk
    assert site.read_bytes().decode("utf-8") == text.replace("spacing_m = 30", "spacing_m = 20")


ZONE = f'[[no_fly]]\nname = "seals"\npoints = {json.dumps(box(100, 100, 150, 150))}\n'


async def test_a_site_file_left_with_a_fault_stops_planning_and_export(launch, planned):
    async with launch(planned) as op:
        planned.write_text(SITE + ZONE.replace("]]\n", "]\n"), encoding="utf-8")
        await op.until(lambda: "PROBLEM" in op.screen)
        for key in "rxw":
            await op.press(key)
            assert "field.toml" in op.dialog.replace(" ", "") and "line" in op.dialog
            await op.press("enter")
        planned.write_text(SITE, encoding="utf-8")
        await op.until(lambda: "PROBLEM" not in op.screen)


async def test_a_zone_added_on_disk_under_the_export_dialog_stops_it(launch, planned, folder):
    async with launch(planned) as op:
        await op.press("x")
        planned.write_text(SITE + ZONE, encoding="utf-8")
        await op.press("enter")
        await op.until(lambda: "stale" in (op.dialog or ""))
    assert not (folder / "field-missions").exists()


async def test_going_back_asks_before_it_takes_a_no_fly_zone_away(launch, planned):
    async with launch(planned) as op:
        planned.write_text(SITE + ZONE, encoding="utf-8")
        await op.until(lambda: op.site.no_fly)
        await op.plan()
        await op.press("b")
        assert '"seals"' in op.dialog
        await op.press("enter")
        assert op.site.no_fly
        await op.press("b", "b")
        assert not op.site.no_fly and not op.workspace.stale


async def test_discarding_edits_brings_back_the_plan_from_before_them(launch, planned):
    first = load_plan(plan_path(planned))
    async with launch(planned) as op:
        for spacing in ("40", "50"):
            await op.press("s")
            await op.set("survey.spacing_m", spacing)
            assert (await op.plan()).flights != first.flights
        await op.press("ctrl+q", "d")
    assert load_plan(plan_path(planned)) == first
