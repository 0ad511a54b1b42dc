"""Looking at the map, and the keys that work everywhere."""

import json
from dataclasses import replace

import numpy as np
import pytest
from rich.cells import cell_len
from textual.events import MouseDown, MouseMove, MouseUp

from tests.sites import box
from tests.tui.camp import HOSTILE, SITE, kml, metres
from wadl_field.tui.dialogs.help import topics
from wadl_field.tui.map.painter import Painter
from wadl_field.tui.map.scene import Scene
from wadl_field.tui.map.viewport import Viewport


def braille(text):
    return sum("\u2801" <= letter <= "\u28ff" for letter in text)


@pytest.mark.parametrize("size", [(80, 24), (200, 50)])
async def test_the_map_fills_most_of_the_screen_in_true_proportions(launch, site, size):
    async with launch(site, size) as op:
        view = op.state.view
        assert view.columns > size[0] / 2 and view.rows >= size[1] * 0.875
        (west, south), (east, north) = op.cell(0, 0), op.cell(300, 300)
        assert (east - west) == pytest.approx(2 * (south - north), abs=2)
        assert south - north > view.rows * 0.65
        lines, (left, top, _, rows) = op.screen.splitlines(), op.site_screen.map.region
        assert lines[top + op.cell(-40, -40)[1]][left + op.cell(-40, -40)[0]] == "H"
        bar = lines[top + rows - 1][lines[top + rows - 1].index("├") :].split()
        assert (len(bar[0]) - 1) * view.cell_m[0] == pytest.approx(float(bar[1]), rel=0.06)
        assert "N↑" in lines[top] and "9.0 ha, 100 points" in lines[0]


async def test_rounding_noise_does_not_change_the_picture(launch, site):
    """Fitting puts the fence exactly between two dots, so an edge could fall on either side."""
    async with launch(site) as op:
        scene, chance, pictures = op.state.scene, np.random.default_rng(0), set()
        square = np.array([(0.0, 0.0), (0.0, 60.0), (60.0, 60.0), (60.0, 0.0)])
        for _ in range(20):
            noisy = square + chance.normal(0, 1e-10, square.shape)
            area = replace(scene.features[0], xy=(noisy,))
            (view := Viewport(43, 21)).fit(noisy)
            canvas = Painter(Scene([area]), view, op.site_screen.map.look).paint()
            pictures.add(str([canvas.row(row) for row in range(view.rows)]))
        assert len(pictures) == 1


async def test_a_drag_that_arrives_all_at_once_moves_the_corner(launch, site):
    async with launch(site) as op:
        await op.press("e")
        centre = op.state.view.centre
        for kind, corner in ((MouseDown, 300), (MouseMove, 270), (MouseMove, 240), (MouseUp, 240)):
            column, row = op.cell(corner, corner)
            op.app.post_message(kind(None, column, row + 1, 0, 0, 1, False, False, False))
        await op.settle()
        assert op.corners()[2] == pytest.approx([240, 240], abs=op.state.view.cell_m[1])
        assert (op.state.view.centre == centre).all() and not op.state.scene.holding


async def test_keys_move_the_cursor_pan_zoom_and_fit(launch, site):
    async with launch(site) as op:
        view = op.state.view
        start, dot_m = view.cursor, view.dot_m
        await op.press("right", "up")
        assert view.cursor - start == pytest.approx(view.cell_m)
        assert "{:.6f}, {:.6f}".format(*op.workspace.frame.position(view.cursor)) in op.screen
        cell = view.to_cell(view.cursor)
        await op.press("plus", "plus", "minus")
        assert view.dot_m == pytest.approx(dot_m / 1.5)
        assert view.to_cell(view.cursor) == cell
        east_m = view.centre[0]
        await op.press("shift+right")
        assert view.centre[0] > east_m
        await op.press("f")
        assert (view.dot_m, *view.centre) == pytest.approx((dot_m, *start))
        await op.press("v")
        assert view.columns >= 79


async def test_the_mouse_pans_and_points(launch, site):
    async with launch(site) as op:
        column, row = op.cell(0, 0)
        await op.drag((20, 10), (22, 9), (25, 8))
        assert op.cell(0, 0) == (column + 5, row - 2)
        await op.pilot.hover(op.site_screen.map, op.cell(150, 150))
        position = op.workspace.frame.position(op.state.view.cursor)
        assert np.allclose(metres(position), 150, atol=op.state.view.cell_m[1])


async def test_layers_can_be_hidden(launch, planned):
    async with launch(planned) as op:
        dots = braille(op.screen)
        await op.press("l", "down", "down", "space", *["down"] * 4, "space", "enter")
        assert {"homes", "flights"} <= op.state.scene.hidden
        assert braille(op.screen) < dots / 2 and "H" not in op.words(op.site_screen.map)


async def test_theme_and_characters_are_remembered(launch, planned):
    async with launch(planned) as op:
        await op.press("t", "ctrl+g")
        assert not braille(op.screen) and "▀" in op.screen
        await op.press("ctrl+g")
    async with launch(planned) as op:
        assert op.app.theme == "sunlight"
        for keys in (["tab"], ["e"], ["s"], ["escape", "d"], ["x"], ["escape", "f1"]):
            await op.press(*keys)
            assert op.screen.isascii(), op.screen


async def test_the_footer_shows_the_keys_that_apply_and_they_can_be_clicked(launch, site):
    async with launch(site) as op:
        footer = op.screen.splitlines()[-1]
        assert "r Plan" in footer and "? Help" in footer
        assert "Day" not in footer and "Undo" not in footer
        await op.click_text("Settings")
        assert op.site_screen.mode == "settings"
        await op.click_text("esc Back")
        await op.click_text("e Edit")
        assert op.site_screen.mode == "edit" and "esc Back" in op.screen.splitlines()[-1]


async def test_the_palette_runs_a_command_of_the_panel(launch, site):
    async with launch(site) as op:
        await op.press("e", "ctrl+p")
        await op.type("grow")
        await op.until(lambda: "Grow or shrink by metres  (g)" in op.screen)
        await op.press("enter")
        await op.until(lambda: "Grow or shrink area meadow" in op.screen)


async def test_help_opens_on_what_is_being_done(launch, site):
    async with launch(site) as op:
        assert {panel.HELP_TOPIC for panel in op.site_screen.panels.values()} <= set(topics())
        await op.press("e", "question_mark")
        await op.until(lambda: "pick up the nearest" in op.dialog)
        await op.press("right")
        await op.until(lambda: "checked as you type" in op.dialog)
        await op.press("escape")
        assert op.dialog is None and op.site_screen.mode == "edit"


async def test_a_tiny_terminal_is_survived(launch, planned):
    async with launch(planned) as op:
        await op.press("tab")
        before = op.screen
        await op.pilot.resize_terminal(20, 5)
        await op.press("e", "s", "escape", "d", "escape", "tab")
        await op.pilot.resize_terminal(80, 24)
        await op.settle()
        assert (
            op.words(op.site_screen.side)
            and op.screen.splitlines()[3][43:] == before.splitlines()[3][43:]
        )


async def test_a_hostile_name_stays_text_on_every_screen(launch, folder):
    name = json.dumps(HOSTILE)
    text = SITE.replace('"Field"', name).replace('"meadow"', name).replace('"camp"', name)
    site = folder / "[bold]$x.toml"
    site.write_text(text, encoding="utf-8")
    shapes = {HOSTILE: box(20, 20, 50, 50), "[/]\x1b[2J": box(90, 90, 120, 120)}
    (folder / "[red]zones.kml").write_text(kml(**shapes).replace("\x1b", "\x9b"), "utf-8")
    async with launch(size=(200, 50)) as op:
        await op.click_text("[bold]$x.toml")
        assert op.screen.count(HOSTILE) == 3  # the title, the area and the home
        await op.plan()
        for keys in (["tab"], ["d"], ["e"]):
            await op.press(*keys)
            assert HOSTILE in op.panel
        for key in "gnp":
            await op.press("full_stop", key)
            assert HOSTILE in op.dialog
            await op.press("escape")
        await op.press("a", "n", "f")
        await op.click_text("[red]zones.kml")
        assert HOSTILE in op.dialog and "[/] [2J" in op.dialog
        await op.press("escape", "k")
        assert f"Deleted area {HOSTILE}" in op.screen
        await op.press("q")
        assert "[bold]$x.toml has unsaved" in op.dialog
        await op.press("c", "u", "x", "enter")
        await op.read_warnings()
        assert "[bold]$x-missions" in op.dialog.replace(" ", "")


async def test_wide_letters_keep_the_lines_aligned(launch, site):
    site.write_text(SITE.replace("camp", "营地一号营地一号").replace("meadow", "草地"), "utf-8")
    async with launch(site) as op:
        await op.press("e")
        await op.point_at(-15, -40)
        assert "营地" in op.screen and set(map(cell_len, op.screen.splitlines())) == {80}
