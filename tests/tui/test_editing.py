"""Editing corners, spots and whole shapes."""

import json

import numpy as np
import pytest
from pytest import approx

from tests.sites import at, box, ring
from tests.tui.camp import SITE, kml, metres, spelt
from wadl_field.site.load import load_site

SQUARE = np.array([(0, 0), (300, 0), (300, 300), (0, 300)])


def near(expected_m, within_m=0.02):
    return approx(np.array(expected_m, dtype=float), abs=within_m)


async def test_a_corner_moves_by_coarse_and_fine_steps_and_undoes_as_one(launch, site):
    async with launch(site) as op:
        await op.press("e")
        await op.point_at(280, 290)
        await op.press(
            "space", "right", "right", "shift+up", "left_square_bracket", "down", "space"
        )
        assert op.corners()[2] == near((320, 296)) and "(unsaved)" in op.screen
        await op.press("left")
        assert op.corners()[2] == near((320, 296))
        await op.press("u")
        assert op.corners() == near(SQUARE) and not op.workspace.unsaved
        await op.press("y")
        assert op.corners()[2] == near((320, 296))


async def test_escape_puts_a_held_corner_back(launch, site):
    async with launch(site) as op:
        await op.press("e", "space", "up", "escape")
        assert op.corners() == near(SQUARE) and op.site_screen.mode == "edit"
        assert not (op.workspace.history.can_undo or op.workspace.history.can_redo)
        await op.press("i", "escape", "escape")
        assert op.corners() == near(SQUARE) and op.site_screen.mode == "flights"


async def test_corners_are_stepped_through_inserted_typed_and_deleted(launch, site):
    async with launch(site) as op:
        await op.press("e")
        await op.point_at(10, 10)
        await op.press("full_stop", "full_stop", "full_stop", "comma", "i", "right", "enter")
        assert op.corners()[2] == near((310, 150)) and "Corner 3 of 5" in op.panel
        await op.press("p")
        await op.type("north a bit")
        await op.press("enter")
        assert "Cannot read" in op.dialog
        await op.type("46°30'05\"N 8°00'18\"E")
        await op.press("enter")
        assert op.site.areas[0].outlines[0].points[2] == approx((46.5013889, 8.005))
        await op.press("delete")
        assert op.corners() == near(SQUARE)
        await op.press("delete", "delete")
        assert "needs three corners" in op.dialog and len(op.corners()) == 3


async def test_the_mouse_moves_inserts_and_deletes(launch, site):
    async with launch(site) as op:
        await op.press("e")
        cell_m = op.state.view.cell_m[1]
        await op.drag(op.cell(300, 300), op.cell(270, 270), op.cell(240, 250))
        assert op.corners()[2] == near((240, 250), cell_m)
        await op.click(150, 0, times=2)
        assert len(op.corners()) == 5 and op.corners()[1] == near((150, 0), cell_m)
        await op.click(0, 300, button=3)
        assert len(op.corners()) == 4 and op.corners()[3] == near((240, 250), cell_m)
        await op.drag(op.cell(-40, -40), op.cell(100, -40))
        assert metres(op.site.homes[0].at) == near((100, -40), cell_m)
        await op.press("u", "u", "u", "u")
        assert not op.workspace.unsaved and not op.workspace.history.can_undo


async def test_a_crossing_shows_at_once_and_is_not_planned(launch, site):
    async with launch(site) as op:
        await op.press("e", "right_square_bracket", "right_square_bracket")
        await op.point_at(300, 300)
        await op.press("space", "left", "left", "left", "left", "down")
        column, row = op.cell(0, 150)
        assert op.screen.splitlines()[row + 1][column] == "X"
        assert "crosses itself" in op.panel and "PROBLEM" in op.screen
        await op.press("r")
        assert "crosses itself" in op.dialog and not op.state.run


async def test_drawn_shapes_are_cut_out_and_joined_on(launch, site):
    async with launch(site) as op:
        await op.press("e", "c")
        await op.draw((200, 200), (400, 200), (400, 400), (200, 400))
        assert op.hectares == approx(8, abs=0.001)
        assert set(box(0, 0, 300, 300)[:2]) <= set(op.site.areas[0].outlines[0].points)
        await op.press("j")
        await op.draw((250, 0), (400, 0), (400, 100), (250, 100))
        assert op.hectares == approx(9, abs=0.001)
        await op.press("c")
        await op.draw((90, -20), (110, -20), (110, 320), (90, 320))
        assert [area.name for area in op.site.areas] == ["meadow", "meadow 2"]
        assert op.hectares == approx(8.4, abs=0.001)


async def test_a_drawing_that_cannot_be_used_is_kept_to_be_mended(launch, site):
    async with launch(site) as op:
        await op.press("e", "c")
        await op.draw((400, 0), (500, 100), (500, 0), (400, 100))
        assert "crosses itself" in op.dialog
        await op.press("enter", "backspace", "enter")
        assert "overlaps no area" in op.dialog
        await op.press("enter")
        assert "3 corners" in op.panel
        await op.press("escape")
        assert op.site_screen.mode == "edit" and not op.workspace.unsaved


async def test_a_zone_is_drawn_with_the_mouse_alone(launch, site):
    async with launch(site) as op:
        for words in ("e Edit", "Add, import", "No-fly zone", "On the map"):
            await op.click_text(words)
        for corner in ((60, 60), (240, 60), (150, 240)):
            await op.click(*corner)
        await op.click(150, 240, button=3)
        assert metres(op.site.no_fly[0].outlines[0].points) == near(
            [(60, 60), (240, 60), (150, 240)], 12
        )


async def test_an_area_grows_shrinks_and_simplifies(launch, site):
    turns = np.linspace(0, 2 * np.pi, 1000, endpoint=False)
    circle = ring(150 + 150 * np.column_stack([np.cos(turns), np.sin(turns)]))
    site.write_text(SITE.replace(json.dumps(box(0, 0, 300, 300)), json.dumps(circle)), "utf-8")
    async with launch(site) as op:
        await op.press("e", "g")
        await op.type("-200")
        assert "would leave nothing" in op.dialog
        await op.type("-50")
        assert "From 7.07 ha and 1,000 corners to 3.14 ha" in op.dialog
        await op.press("enter", "g")
        await op.type("100")
        await op.press("enter", "m")
        assert op.hectares == approx(np.pi * 4, abs=0.01)
        await op.type("2")
        await op.press("enter")
        assert 16 <= len(op.corners()) <= 40 and op.hectares == approx(np.pi * 4, rel=0.015)


async def test_every_kind_is_added_and_deleted(launch, site):
    async with launch(site) as op:
        await op.press("e")
        for keys, corners in {
            ("a", "t"): [(320, 0), (400, 0), (400, 100)],
            ("o", "t"): [(20, 20), (60, 20), (60, 70)],
            ("n", "t"): [(100, 100), (130, 100), (130, 130)],
            ("s", "t", "enter"): [(200, 200), (230, 200), (230, 230)],
            ("b", "t"): [(-99, -99), (999, -99), (-99, 999)],
        }.items():
            await op.press("a", *keys)
            await op.type(spelt(*corners))
            await op.press("ctrl+s")
        for key, spot in {"h": (350, -50), "p": (360, -50), "g": (0, -20)}.items():
            await op.press("a", key, "m")
            await op.point_at(*spot)
            await op.press("space")
        await op.press("ctrl+s")
        saved = load_site(site)
        assert len(saved.areas) == 2 and len(saved.areas[0].outlines[0].holes) == 1
        assert saved.slow_zones[0].speed_mps == 3 and saved.no_fly and saved.boundary
        assert metres([*saved.homes[1].pads, saved.gates[0].at]) == near([(360, -50), (0, -20)])

        await op.press("k", "k", "k", "k", "k", "k", "shift+tab")
        assert [feature.name for feature in op.workspace.features] == ["meadow", "camp"]
        await op.press("k", "ctrl+s")
        assert op.hectares == approx(9, abs=0.001) and "no_fly" not in site.read_text("utf-8")


async def test_imported_files_are_chosen_from_and_never_rewritten(launch, site, folder):
    shapes = {
        "east": box(400, 0, 500, 100),
        "far": box(600, 0, 700, 50),
        "top": box(0, 400, 99, 500),
    }
    spots = {"ridge": at(350, 50), "beach": at(550, 50)}
    fence = folder / "more.kml"
    fence.write_text(original := kml(**shapes, **spots), encoding="utf-8")
    async with launch(site) as op:
        await op.press("e", "a", "a", "f")
        await op.click_text("more.kml")
        await op.press("end", "space", "enter", "a", "h", "f")
        await op.click_text("more.kml")
        await op.press("enter", "ctrl+s")
        assert op.hectares == approx(10.5, abs=0.001)
        assert site.read_text("utf-8").count('file = "more.kml"') == 2
        for corner in ((700, 50), (550, 50)):
            await op.press("left")
            await op.point_at(*corner)
            await op.press("space", "up", "space")
        await op.press("ctrl+s")
    saved = load_site(site)
    assert [area.name for area in saved.areas] == ["meadow", "east", "far"]
    assert saved.areas[1].outlines[0].points == tuple(shapes["east"])
    assert metres(saved.areas[2].outlines[0].points[2]) == near((700, 60))
    assert [home.name for home in saved.homes] == ["camp", "ridge", "beach"]
    assert metres(saved.homes[2].at) == near((550, 60))
    assert fence.read_text("utf-8") == original and "more.kml" not in site.read_text("utf-8")


@pytest.mark.parametrize("faulty", [True, False])
async def test_a_faulty_or_missing_fence_file_can_be_dealt_with(launch, site, folder, faulty):
    site.write_text(SITE + '\n[[no_fly]]\nfile = "bow.kml"\n', encoding="utf-8")
    if faulty:
        bow = ring([(0, 0), (99, 99), (99, 0), (0, 99)])
        (folder / "bow.kml").write_text(kml(bow=bow), encoding="utf-8")
    async with launch(site) as op:
        assert "Press e to edit that no-fly zone" in op.dialog
        await op.press("enter", "e", "tab")
        assert op.workspace.site is None and "! fault" in op.panel
        await op.press("delete" if faulty else "k")
        assert len(op.site.no_fly) == faulty


async def test_a_name_and_own_settings_are_changed(launch, site):
    site.write_text(SITE.replace('name = "meadow"', 'name = "meadow"\nhomes = ["camp"]'), "utf-8")
    async with launch(site) as op:
        await op.press("e", "n", "down")
        await op.type("-4")
        await op.press("enter")
        assert "above 0" in op.dialog or "at least" in op.dialog
        await op.type("20")
        await op.press("enter", "tab", "n")
        await op.type("hut")
        await op.press("enter")
        assert (op.site.areas[0].spacing_m, op.site.areas[0].homes) == (20, ("hut",))


async def test_a_cut_goes_to_the_area_unless_a_zone_was_just_picked(launch, site):
    async with launch(site) as op:
        await op.press("e", "a", "n", "t")
        await op.type(spelt((0, 0), (100, 0), (100, 100), (0, 100)))
        await op.press("ctrl+s", "c", "r")
        assert "out of the AREA" in op.panel and "First finish the drawing" in op.screen
        await op.draw((-9, -9), (50, -9), (50, 50), (-9, 50))
        assert [f.polygon.area for f in op.workspace.features if not f.is_point] == near(
            [87500, 10000], 2
        )
        await op.press("shift+tab", "c")
        await op.draw((-9, -9), (50, -9), (50, 50), (-9, 50))
        assert op.workspace.features[-1].polygon.area == approx(7500, abs=2)
