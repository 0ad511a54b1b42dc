"""Corridors and circles stay a line or a point with a size, whatever is done to them."""

import json
import tomllib

import numpy as np
import pytest
from pytest import approx

from tests.sites import at, box, ring
from tests.tui.camp import SITE, kml, metres
from wadl_field.errors import InputError
from wadl_field.tui.editing import reshape
from wadl_field.tui.editing.features import Part
from wadl_field.tui.state.workspace import Workspace

BENT = [(400, 0), (600, 0), (600, 150)]


def line_kml(name, positions):
    text = " ".join(f"{lon},{lat}" for lat, lon in positions)
    line = f"<LineString><coordinates>{text}</coordinates></LineString>"
    return kml(hut=at(380, -60)).replace(
        "<Document>", f"<Document><Placemark><name>{name}</name>{line}</Placemark>"
    )


def opened(site, entry):
    site.write_text(f"{SITE}\n[[area]]\n{entry}\n", encoding="utf-8")
    return Workspace(site, site.parent / "state")


def saved(workspace, kind="area"):
    workspace.save()
    return tomllib.loads(workspace.path.read_text("utf-8"))[kind][1 if kind == "area" else 0 :]


async def test_a_corridor_and_a_slow_circle_are_drawn_and_then_sized(launch, site):
    async with launch(site) as op:
        await op.rush("e", "a", "c", "m")
        await op.draw(*BENT)
        await op.rush("escape")
        assert "3 points" in op.panel and not op.workspace.unsaved  # the line is kept
        await op.rush("enter", "0", "enter")
        assert "at least 1" in op.dialog
        await op.rush("backspace", "6", "0", "enter", "a", "d", "m", "enter")
        await op.point_at(150, 150)
        await op.rush("space", "5", "0", "enter")
        assert "Circle, radius 50 m" in op.panel
        await op.rush("tab")
        column, row = op.cell(150, 150)
        assert op.screen.splitlines()[row + 1][column] == "*"
        (corridor,), (circle,) = saved(op.workspace), saved(op.workspace, "slow_zone")
    assert corridor["width_m"] == 60 and metres(corridor["points"]) == approx(
        np.array(BENT), abs=0.02
    )
    assert (circle["radius_m"], circle["speed_mps"], len(circle["points"])) == (50, 3, 1)


async def test_a_new_site_from_a_river_asks_for_its_width_and_its_overlaps(launch, folder):
    (folder / "river.kml").write_text(line_kml("river", ring([(0, 0), (400, 30)])), "utf-8")
    async with launch(folder / "river.kml") as op:
        assert "ends are far apart" in op.dialog
        await op.rush("6", "0", "enter")
        await op.rush("down", "space", "down", "down", "6", "0")
        assert "Lanes 27 m, photos 12 m apart" in op.dialog and "spacing" not in op.dialog
        await op.rush("down", "2", "enter")
        assert "empty the other" in op.dialog
        await op.rush("backspace", "enter")
        area = op.site.areas[0]
        assert (area.width_m, area.altitude_m) == (60, 60)
        assert (area.front_overlap, area.side_overlap) == (0.8, 0.7)
        assert op.state.preview.error is None and "PROBLEM" not in op.screen


def test_an_imported_corridor_is_moved_cut_and_simplified_as_a_line(site, folder):
    (folder / "road.kml").write_text(line_kml("road", ring([(300, 0), *BENT])), "utf-8")
    workspace = opened(site, 'file = "road.kml"\nwidth_m = 40')
    whole_m2 = workspace.features[1].polygon.area
    assert whole_m2 == approx(450 * 40 + np.pi * 20**2, rel=0.01)
    workspace.apply(reshape.simplify(workspace.editor, 1, 1), "")
    workspace.apply(reshape.cut(workspace.editor, "area", [(box(450, -50, 460, 50),)]), "")
    assert workspace.features[1].polygon.area == approx(whole_m2 - 400, abs=1)
    workspace.apply(workspace.editor.move_vertex(Part(1), 2, at(600, 200)), "")
    (entry,) = saved(workspace)
    assert entry.keys() == {"name", "width_m", "points", "holes"} and entry["width_m"] == 40
    area = workspace.site.areas[1]
    assert metres(area.lines[0]) == approx(np.array([(300, 0), (600, 0), (600, 200)]), abs=0.02)
    assert len(area.outlines) == 2
    workspace.apply(workspace.editor.delete_vertex(Part(1), 1), "")
    with pytest.raises(InputError, match="needs both its ends"):
        workspace.editor.delete_vertex(Part(1), 1)
    with pytest.raises(InputError, match="Change its width"):
        reshape.join(workspace.editor, 1, (box(590, 190, 700, 300),))
    for _ in range(4):
        workspace.undo()
    assert saved(workspace) == [{"file": "road.kml", "width_m": 40}]


def test_one_of_a_files_circles_moves_and_all_stay_circles(site, folder):
    (folder / "nests.kml").write_text(kml(east=at(500, 0), west=at(-200, 0)), "utf-8")
    workspace = opened(site, 'file = "nests.kml"\nradius_m = 50')
    with pytest.raises(InputError, match="only its centre"):
        workspace.editor.insert_vertex(Part(1), 1, at(0, 0))
    workspace.apply(workspace.editor.move_vertex(Part(1), 0, at(500, 99)), "")
    assert saved(workspace) == [
        {"name": "east", "radius_m": 50, "points": [list(at(500, 99))]},
        {"name": "west", "radius_m": 50, "points": [list(at(-200, 0))]},
    ]


def test_a_corridor_keeps_the_width_that_its_own_file_gave_it(site, folder):
    item = {"polyline": ring(BENT), "CorridorWidth": 45}
    plan = {"fileType": "Plan", "mission": {"items": [item]}}
    (folder / "scan.plan").write_text(json.dumps(plan), "utf-8")
    workspace = opened(site, 'file = "scan.plan"')
    workspace.apply(workspace.editor.move_vertex(Part(1), 0, at(350, 0)), "")
    assert saved(workspace)[0]["width_m"] == 45 and len(workspace.site.areas[1].lines[0]) == 3
