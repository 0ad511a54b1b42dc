"""The ground under the map's lines, flights as patches, and finding one's way about."""

import re
from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest
from rich.color import ColorSystem
from textual.events import Paste

from tests.pictures import write_geotiff
from tests.sites import CENTRE, at, write_terrain
from tests.tui.camp import HOSTILE, SITE, metres
from wadl_field.geo.basemap.relief import Relief
from wadl_field.geo.basemap.window import MapWindow
from wadl_field.site.frame import Frame
from wadl_field.tui.glyphs import GLYPHS
from wadl_field.tui.map.ground import GroundLayers, GroundSheet
from wadl_field.tui.map.look import MapLook
from wadl_field.tui.map.painter import Painter
from wadl_field.tui.map.scene import PlanShapes, Scene
from wadl_field.tui.map.tracks import ALIKE, Track, colours_by_ground, distinct_colours
from wadl_field.tui.map.viewport import Viewport
from wadl_field.tui.themes import PALETTES

SYSTEMS = {"true": ColorSystem.TRUECOLOR, "256": ColorSystem.EIGHT_BIT}


def block(number, west_m, south_m, side_m=200, pitch_m=20):
    """A flight of lanes from east to west, over a square."""
    lanes = [[(0, y), (side_m, y)][:: (-1) ** n] for n, y in enumerate(range(10, side_m, pitch_m))]
    xy = np.reshape(lanes, (-1, 2)) + np.array([west_m, south_m], dtype=float)
    return Track.rough(number, np.vstack([(-50, -50), xy, (-50, -50)]), pitch_m)


def blocks(across, pitch_m=20):
    spots = np.ndindex(across, across)
    return [block(n, 200 * x, 200 * y, pitch_m=pitch_m) for n, (x, y) in enumerate(spots, start=1)]


def scene_of(tracks, **more):
    return Scene(tracks=tracks, colours=distinct_colours(tracks), **more)


def view_of(side_m, columns=60, rows=30):
    (view := Viewport(columns, rows)).fit(np.array([(0, 0), (side_m, side_m)]))
    return view


def cells_of(scene, view, theme="night", depth="true", glyphs="braille"):
    """Each cell's character, ink and paper, the last two as the terminal is told them."""
    canvas = Painter(scene, view, MapLook(GLYPHS[glyphs], PALETTES[theme], depth)).paint()
    system, cells = SYSTEMS.get(depth, ColorSystem.STANDARD), []
    for row in range(view.rows):
        for text, style, _ in canvas.row(row):
            shown = [c.downgrade(system).get_truecolor() for c in (style.color, style.bgcolor)]
            cells += [(letter, *shown) for letter in text]
    return np.reshape(np.fromiter(cells, dtype=object), (view.rows, view.columns))


def text_of(cells):
    return "\n".join("".join(cell[0] for cell in row) for row in cells)


def luminance(colour):
    linear = [c / 3294.6 if c <= 10 else ((c / 255 + 0.055) / 1.055) ** 2.4 for c in colour]
    return np.dot(linear, (0.2126, 0.7152, 0.0722))


def ground_of(picture):
    """Hills with water and a hole, under a picture of every colour if one is asked for."""
    window = MapWindow.over(Frame(CENTRE), (-100, -100, 700, 700), 80)
    x_m, y_m = np.meshgrid(window.x_m, window.y_m)
    heights_m = np.maximum(40 + 30 * np.sin(x_m / 60) + 30 * np.cos(y_m / 80), 0)
    heights_m[np.hypot(x_m - 650, y_m - 300) < 40] = np.nan
    relief = Relief(window, heights_m, heights_m == 0, np.isnan(heights_m), 10)
    colours = np.random.default_rng(0).choice([0, 128, 255], (80, 80, 4)).astype(np.uint8)
    colours[..., 3] = 255
    return GroundLayers(GroundSheet(window, relief, relief.scale(), colours if picture else None))


@pytest.mark.parametrize("depth", SYSTEMS)
@pytest.mark.parametrize("theme", PALETTES)
def test_every_flights_lines_are_legible_over_any_ground(theme, depth):
    scene, view = scene_of(blocks(3, pitch_m=40)), view_of(600)
    is_line = np.vectorize(lambda cell: "\u2801" <= cell[0] <= "\u28ff")
    lines = is_line(cells_of(scene, view, theme, depth))
    for has_picture in (False, True):
        cells = cells_of(replace(scene, ground=ground_of(has_picture)), view, theme, depth)
        drawn = {cell[1:] for cell in cells[lines & is_line(cells)]}
        assert (lines & is_line(cells)).sum() > 0.98 * lines.sum() > 500
        assert len({paper for _, paper in drawn}) > 4  # the ground shows under them
        for colours in drawn:
            dark, light = sorted(map(luminance, colours))
            assert (light + 0.05) / (dark + 0.05) >= 3, colours


@pytest.mark.parametrize("plain", [{"depth": "16"}, {"glyphs": "ascii"}])
def test_contours_and_signs_stand_in_where_there_are_no_shades(plain):
    scene, view = Scene(ground=ground_of(picture=True)), view_of(700, 80, 30)
    cells = cells_of(scene, view, **plain)[:-1]
    assert len({paper for *_, paper in cells.flat}) == 2  # the theme's, and the cursor's
    text = text_of(cells)
    assert "?" in text and "~" in text and "0m" in text
    bare = text_of(cells_of(replace(scene, hidden={"contours"}), view, **plain)[:-1])
    assert bare.count(" ") - text.count(" ") > 300


@pytest.mark.parametrize("depth", SYSTEMS)
@pytest.mark.parametrize("theme", PALETTES)
def test_fine_lanes_are_filled_patches_with_numbers_and_neighbours_differ(theme, depth):
    scene, view = scene_of(blocks(3)), view_of(600, 43, 21)
    cells = cells_of(scene, view, theme, depth)
    assert not any("\u2801" <= letter <= "\u28ff" for letter in text_of(cells))
    assert all(str(number) in text_of(cells[:-1]) for number in range(1, 10))
    papers = np.empty((3, 3), dtype=object)
    for x, y in np.ndindex(3, 3):
        spots = np.array([(40, 40), (160, 40), (40, 160), (160, 160)]) + 200 * np.array([x, y])
        [papers[x, y]] = {cells[view.to_cell(spot)[::-1]][2] for spot in spots}
    assert (papers[1:] != papers[:-1]).all() and (papers[:, 1:] != papers[:, :-1]).all()
    look = MapLook(GLYPHS["braille"], PALETTES[theme], depth)
    patches = [look.patch(ink).tolist() for ink in look.palette.flights]
    for one, other in combinations(range(len(patches)), 2):
        assert patches[one] != patches[other] or other in ALIKE[one]
    view.zoom(3)
    assert (
        sum("\u2801" <= c <= "\u28ff" for c in text_of(cells_of(scene, view, theme, depth))) > 200
    )


def test_a_flight_keeps_its_colour_when_selected_and_through_replans():
    tracks, view = blocks(2, pitch_m=40), view_of(400)
    column, row = view.to_cell(np.array([260.0, 50.0]))  # on a lane of flight 3
    inks = {cells_of(scene_of(tracks, selected_flight=n), view)[row, column][1] for n in (None, 3)}
    assert [ink.hex for ink in inks] == [PALETTES["night"].flight(2)]
    many = blocks(7)
    colours = distinct_colours(many)
    grid = np.reshape([colours[n] for n in range(1, 50)], (7, 7))
    for one, other in ((grid[1:], grid[:-1]), (grid[:, 1:], grid[:, :-1])):
        pairs = [*zip(one.flat, other.flat, strict=True)]
        assert (one != other).all() and sum(b in ALIKE[a] for a, b in pairs) < len(pairs) / 10
    recalled = [replace(many[20], number=50), *many[30:], *many[5:20]]
    later = distinct_colours(recalled, colours)
    assert all(later[track.number] == colours[track.number] for track in recalled[1:])
    shuffled = [replace(track, number=50 - track.number) for track in many]
    by_ground = colours_by_ground(shuffled, many, colours)
    assert {50 - number: colour for number, colour in by_ground.items()} == colours


def test_a_finished_plan_has_the_colours_that_its_ground_had_while_planning():
    shapes, (first, second, third, fourth) = PlanShapes(), blocks(2, pitch_m=40)
    shapes._colour([first, second, third])
    moved = block(1, 20, 200)  # on the second's ground
    drafted = shapes.colours_while_planning([moved, replace(third, number=2)])
    assert drafted == {1: 1, 2: 2}
    shapes._colour([replace(fourth, number=1), replace(moved, number=7), replace(first, number=8)])
    assert shapes._colours == {1: 2, 7: 1, 8: 0}


def test_labels_leave_most_of_a_crowded_map_clear():
    text = text_of(cells_of(scene_of(blocks(14)), view_of(2800, 43, 21))[:-1])
    assert 30 < sum(map(str.isdigit, text)) < 0.08 * 43 * 21


def wall(x, y):
    return 500 + 0.05 * y + 90 * np.exp(-(((x - 100) / 25) ** 2))


async def test_the_ground_shows_and_a_bad_backdrop_is_only_a_warning(launch, site):
    write_terrain(site.with_name("ground.tif"), wall, cell_m=10)
    nests = 'name,lat,lon\n"{}",{},{}\n'.format(HOSTILE, *at(330, 150))
    site.with_name("nests.csv").write_text(nests, encoding="utf-8")
    text = SITE.replace("[survey]", '[survey]\nterrain = "ground.tif"')
    site.write_text(f'{text}[map]\nbackdrop = "old.tif"\noverlays = "nests.csv"\n', "utf-8")
    async with launch(site, (200, 50)) as op:
        await op.until(lambda: "hidden from camp" in op.screen)
        assert "contours" in op.screen and HOSTILE[:10] in op.screen
        await op.press("w")
        assert "The backdrop is left off the map" in op.dialog and op.site is not None
        await op.press("escape")
        write_geotiff(site.with_name("old.tif"), at(150, 150), "EPSG:32632", width_m=300)
        await op.press("plus")
        await op.until(lambda: not op.state.map_warnings)
        sheet = op.state.scene.ground.sheet
        assert sheet.suits(op.state.view) and sheet.pixels["picture"].any()
        await op.press("slash")
        await op.type("{}, {}".format(*at(600, 500)))  # beyond what planning reads
        await op.press("enter")
        await op.until(lambda: "ground 525 m  837 m at 050° from camp" in op.screen)
        for start, words in (((600, 400), "100 m at 000°, 5 m up ("), ((600, -900), "at 000° (")):
            op.state.ruler = op.workspace.frame.to_xy(at(*start))
            op.site_screen.redraw_status()
            await op.until(lambda words=words: words in op.screen)


async def test_going_to_a_position_and_measuring_from_it(launch, site):
    async def paste(text):
        op.app.post_message(Paste(text))
        await op.settle()
        return metres(op.workspace.frame.position(op.state.view.cursor))

    async with launch(site) as op:
        assert await paste("{}, {}\n".format(*at(260, -40))) == pytest.approx([260, -40], abs=0.1)
        assert "300 m at 090° from camp" in op.screen
        await op.press("f4")
        assert await paste("{} {}".format(*at(-40, -440))) == pytest.approx([-40, -440], abs=0.1)
        assert "Ruler: 500 m at 217°" in op.screen and op.state.view.shows(op.state.view.cursor)
        await op.press("f4", "f3")
        await op.type("8.0, 46.5")
        await op.press("enter")
        assert "probably swapped. Did you mean 46.5" in op.dialog
        await op.press("escape")
        assert await paste("CAMP") == pytest.approx([-40, -40], abs=0.1)
        assert await paste("q x") == pytest.approx([-40, -40], abs=0.1)
        assert "Cannot go there" in op.screen and "Ruler:" not in op.screen
        await op.press("e", "tab", "space")  # the home is picked up, and so goes along
        await paste("{}, {}".format(*at(295, 295)))
        await op.press("space")
        assert metres(op.site.homes[0].at) == pytest.approx([295, 295], abs=0.1)
        await paste("{}, {}".format(*at(0, 0)))  # and once dropped, it is left behind
        assert op.state.scene.vertex is None
        await op.press("f")
        await op.drag(op.cell(295, 295), op.cell(150, 150))  # from the cell of a corner
        assert op.corners()[2] == pytest.approx([300, 300], abs=0.1)
        assert metres(op.site.homes[0].at)[0] < 200
        await op.press("s")
        await op.set("fleet.stations", "a long way round to camp")
        assert re.search("long way|to camp", op.panel)  # a text longer than its field still shows
