"""What the app shows before it writes missions, and what it keeps of pins, lines and marks."""

import json
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack

from pytest import approx

from tests.importers import saved
from tests.site.test_zones import HUT, NEST, WIRE, drawn, mission_file
from tests.sites import at
from tests.tui.camp import SITE, metres
from wadl_field.errors import InputError, NoPlanError
from wadl_field.exporting import journal
from wadl_field.planning.hidden_ground import MAP_COLUMNS, MAP_ROWS
from wadl_field.planning.plan import Reloads
from wadl_field.project.lock import site_lock
from wadl_field.tui.dialogs.basic import ErrorNotice
from wadl_field.tui.reports import files_to_change
from wadl_field.wording import Advice


async def test_a_guessed_home_and_every_warning_show_before_any_file(launch, site, folder):
    guess = f'name = "edge"\nguessed_at = {json.dumps(at(-40, -40))}'
    mast = "".join(f"[[no_fly]]\npoints = [{json.dumps(at(x, 150))}]\n" for x in (100, 200))
    text = SITE.replace('name = "camp"', guess).replace("[aircraft]", "[aircraft]\nturn_s = 0.5")
    site.write_text(text + mast, encoding="utf-8")
    async with launch(site) as op:
        await op.plan()
        await op.press("w")
        assert "Before launch (" in op.dialog and "more below" in op.dialog
        assert op.dialog.index("only a guess") < op.dialog.index("No terrain")
        assert "survey.terrain" not in op.dialog and "Good to know" not in op.dialog
        while "more below" in op.dialog:
            await op.press("space")
        assert "No plan can do better" in op.dialog
        await op.press("space", "x")
        assert "only a guess" in op.dialog and "hills are unknown" in op.dialog
        await op.press("enter")
        await op.until(lambda: "Before you export" in (op.dialog or ""))
        assert "only a guess" in op.dialog and "waypoint holds" not in op.dialog
        await op.press("enter")
        assert "waypoint holds" in op.dialog
        await op.press("escape")
        assert not (folder / "field-missions").exists()
        await op.export()
        assert list(folder.glob("field-missions/litchi/*.csv"))

        refusal = NoPlanError(Advice("Run wadl-field homes.", "Press h."))
        refusal.sketch = "\n".join(["Key", *["." * MAP_COLUMNS] * (MAP_ROWS - 1), "###"])
        op.app.push_screen(ErrorNotice(refusal))
        await op.settle()
        assert "Press h." in op.dialog and "###" not in op.dialog
        await op.press("m")
        assert "Key" in op.dialog and "###" in op.dialog


def test_only_a_flight_that_was_exported_is_to_be_loaded_again():
    reloads = Reloads(changed=(2, 5, 6), dropped=(3,), exported=(2,))
    assert files_to_change(reloads, "Load") == [
        "Load again: #2",
        "Load: #5, #6",
        "No longer to fly: #3",
    ]


async def test_the_reminder_to_load_goes_and_the_formats_stay_after_an_export(launch, planned):
    def ticked():
        return op.app.screen.list.values

    async with launch(planned, (120, 35)) as op:
        await op.export()
        await op.press("d", "space", "i", *"none", "enter", "escape", "s")
        op.site_screen.panel.apply(
            op.workspace.draft.with_setting("mission.on_signal_loss", "hover"), "a failsafe"
        )
        plan = await op.plan()
        assert "Export and load again: #2" in op.panel and "dji-fly" in op.panel
        assert "Load again: #2" in await op.export()
        assert "load again" not in op.panel

        op.workspace.project.marks_error = InputError("The marks are damaged.")
        await op.press("x", "a", "space", "enter")
        await op.until(lambda: "Before you export" in (op.dialog or ""))
        assert "damaged" in op.dialog and "--done" not in op.dialog
        await op.press("escape", "x")
        assert ticked() == ["litchi"]  # accepted, though a warning then sent the operator back
        await op.press("a", "escape", "x")
        assert ticked() == ["litchi"]  # not those of a dialog that was cancelled
    async with launch(planned, (120, 35)) as op:
        await op.press("x")
        assert ticked() == ["litchi"]
        await op.press("escape", "d")
        assert op.workspace.plan.changed == plan.changed != () and "load again" not in op.panel


async def test_what_another_run_left_or_holds_is_told_of(launch, planned, folder, monkeypatch):
    """An export that was cut short is undone, and no mark is made while the site is locked."""
    monkeypatch.setattr("wadl_field.tui.state.plan_history.AppFront.lock_wait_s", 0)
    (draft := folder / "card" / "qgc" / f".a.plan{journal.NEW}").parent.mkdir(parents=True)
    draft.write_bytes(b"half")
    journal._listing(folder / "card").parent.mkdir(exist_ok=True)
    journal._listing(folder / "card").write_bytes(bytes(folder / "card"))
    async with launch(planned) as op:
        assert "was cut short" in op.dialog and not draft.exists()
        await op.press("enter")
        with ThreadPoolExecutor(1) as other, ExitStack() as held:
            other.submit(held.enter_context, site_lock(planned)).result()
            await op.press("d", "space")
            other.submit(held.close).result()
        assert "Another run" in op.dialog and not op.workspace.project.marks
        await op.press("enter", "space")
        assert list(op.workspace.project.marks) == [1]


async def test_editing_one_shape_of_a_no_fly_file_keeps_its_pins_and_lines(launch, site, folder):
    shapes = (
        drawn("Polygon", HUT, "hut"),
        drawn("Point", NEST, "nest"),
        drawn("LineString", WIRE, "wire"),
    )
    saved.save(folder, "z.kml", saved.kml(*shapes))
    site.write_text(f'{SITE}[[no_fly]]\nfile = "z.kml"\nclearance_m = 20\n', encoding="utf-8")
    async with launch(site, (120, 35)) as op:
        await op.press("e")
        assert all(name in op.panel for name in ("hut", "nest", "wire"))
        await op.point_at(*NEST[0])
        await op.press("space", "right", "space")
        hut, wire, nest = op.site.no_fly
        assert metres(nest.lines[0]) == approx(metres([at(70, 50)]), abs=0.05)
        assert metres(wire.lines[0]).ravel() == approx(sum(WIRE, ()), abs=0.05)
        assert hut.outlines and {zone.clearance_m for zone in op.site.no_fly} == {20}
        await op.press("delete")
        assert [zone.name for zone in op.site.no_fly] == ["hut", "wire"]


async def test_a_pin_is_placed_on_the_map(launch, site):
    async with launch(site) as op:
        await op.press("e", "a", "x", "m", "enter")
        await op.point_at(150, 150)
        await op.press("space")
        (zone,) = op.site.no_fly
        assert zone.clearance_m == 30 and metres(zone.lines[0][0]) == approx([150, 150], abs=0.05)


async def test_a_new_site_from_a_mission_file_has_its_geofences(launch, folder):
    async with launch(mission_file(folder)) as op:
        while "brought along" not in op.dialog:  # which shapes, then each field of the form
            await op.press("enter")
        assert "brought along as the boundary" in op.dialog
        await op.press("enter")
        assert op.site.boundary and len(op.site.no_fly) == 1
