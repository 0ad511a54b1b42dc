"""The start screen, and making a site from whatever the operator brings."""

import json
import subprocess
import sys

import pyproj
import pytest

from sample_sites import SAMPLES
from tests.sites import at, box, ring
from tests.tui.camp import kml, metres, spelt
from wadl_field.site.load import load_site


def test_the_start_screen_loads_no_geometry():
    code = "import sys, wadl_field.tui.app; print(*sys.modules)"
    loaded = set(subprocess.check_output([sys.executable, "-c", code], text=True).split())
    assert "textual" in loaded and not loaded & {"numpy", "shapely", "pyproj", "pydantic"}


async def test_sites_in_the_folder_are_listed_and_then_recent(launch, site, folder):
    (folder / "pyproject.toml").write_text("[project]\n", encoding="utf-8")
    async with launch() as op:
        assert "In this folder" in op.screen and "pyproject" not in op.screen
        await op.click_text("field.toml")
        assert op.site.name == "Field"
        await op.press("o")
        assert "Recent" in op.screen and "In this folder" not in op.screen
    async with launch() as op:
        await op.press("down", "down", "down", "enter")
        assert op.workspace.path == site


async def test_a_sample_opens_as_a_copy_and_an_edited_copy_is_spared(launch, folder):
    copy = folder / SAMPLES["crozier"].name
    async with launch() as op:
        await op.click_text("crozier")
        assert op.workspace.path == copy and copy.read_bytes() == SAMPLES["crozier"].read_bytes()
        await op.press("o")
        copy.write_text("# mine", encoding="utf-8")
        await op.click_text("crozier   ")
        await op.press("n")
        assert op.workspace.path.name == "crozier-2.toml"
    assert copy.read_text(encoding="utf-8") == "# mine"


async def test_a_fence_of_several_shapes_is_chosen_from(launch, folder):
    shapes = {"north": box(0, 200, 100, 300), "south": box(0, 0, 200, 100), "hut": at(-20, 0)}
    (folder / "maps").mkdir()
    (folder / "maps" / "plots.kml").write_text(kml(**shapes), encoding="utf-8")
    async with launch() as op:
        await op.press("n", "enter")
        await op.type("PLO")
        await op.press("enter")
        assert "[x] north 1.0 ha" in op.dialog and "[x] south 2.0 ha" in op.dialog
        await op.press("a", "enter")
        assert "Tick at least one" in op.dialog
        await op.press("down", "space", "enter", "down", "down", "down")
        await op.type("12,5")
        await op.press("down")
        await op.type("20")
        await op.press("enter")
        assert op.hectares == pytest.approx(2, abs=0.001) and not op.workspace.unsaved
        with_preset = op.workspace.draft.with_setting("aircraft.preset", "mavic-3e")
        for aircraft in (op.site.aircraft, op.workspace.site_of(with_preset).aircraft):
            assert (aircraft.accel_mps2, aircraft.climb_mps, aircraft.descent_mps) == (2.3, 3, 3)
    made = load_site(folder / "plots.toml")
    assert (made.areas[0].spacing_m, made.aircraft.flight_min) == (12.5, 20)
    assert metres(made.homes[0].at) == pytest.approx((-20, 0), abs=0.01)


async def test_typed_positions_make_a_site_and_a_made_up_home_is_owned_up_to(launch, folder):
    async with launch() as op:
        await op.press("p")
        await op.type(spelt((0, 0), (100, 100), (100, 0), (0, 100)))
        await op.press("ctrl+s")
        assert "crosses itself" in op.dialog
        await op.type(spelt((0, 0), (100, 0), (100, 100), (0, 100)))
        await op.press("ctrl+s", "enter")
        assert "only a guess" in op.dialog
        await op.press("enter")
        assert op.hectares == pytest.approx(1, abs=0.001)


async def test_eastings_are_asked_about_and_no_file_is_written_over(launch, folder, site):
    to_utm = pyproj.Transformer.from_crs(4326, 32632)
    rows = ["{},{}".format(*to_utm.transform(*corner)) for corner in box(0, 0, 100, 300)]
    (folder / "utm.csv").write_text("\n".join(["easting,northing", *rows]), encoding="utf-8")
    before = site.read_bytes()
    async with launch(folder / "utm.csv") as op:
        await op.type("EPSG:0")
        await op.press("enter")
        assert "not a known coordinate system" in op.dialog
        await op.type("EPSG:32632")
        await op.press("enter")
        await op.type(spelt((-10, -10)))
        await op.press(*["down"] * 5)
        await op.type("field")
        await op.press("enter")
        assert "field.toml exists" in op.dialog
        await op.type("strip")
        await op.press("enter")
        assert op.hectares == pytest.approx(3, abs=0.001)
    assert site.read_bytes() == before


async def test_a_file_that_cannot_open_says_why(launch, folder):
    files = {
        "bow.kml": (kml(bow=ring([(0, 0), (99, 99), (99, 0), (0, 99)])), "crosses itself"),
        "empty.csv": ("", "empty"),
        "broken.toml": ("[survey]\nspacing_m = 30 m\n", "ine 2"),
        "lone.plan.json": (json.dumps({"format": 1}), "lone.toml is not beside it"),
    }
    for name, (content, _) in files.items():
        (folder / name).write_text(content, encoding="utf-8")
    async with launch(folder / "bow.kml") as op:
        for name, (_, said) in files.items():
            if not op.dialog:
                op.app.screen.open(folder / name)
            await op.until(lambda: op.dialog)
            assert said in op.dialog
            await op.press("enter")
            assert op.dialog is None and "New site from a fence file" in op.screen


async def test_a_site_stays_open_under_the_start_screen_until_another_opens(launch, site, folder):
    (folder / "other.toml").write_bytes(site.read_bytes())
    async with launch(site) as op:
        await op.press("s", "2", "5", "escape", "plus")
        screen, dot_m = op.site_screen, op.state.view.dot_m
        await op.press("o")
        assert op.dialog is None and "esc Back to field.toml" in op.screen
        await op.press("q")
        assert "field.toml has unsaved edits" in op.dialog
        await op.press("c")
        await op.click_text("other.toml")
        assert "field.toml has unsaved edits" in op.dialog
        await op.press("c", "escape", "u")
        assert op.site_screen is screen and op.state.view.dot_m == dot_m
        assert op.site.survey.spacing_m == 30
        await op.press("y", "o")
        await op.click_text("other.toml")
        await op.press("s")
        assert op.workspace.path.name == "other.toml" and screen not in op.app.screen_stack
    assert load_site(site).survey.spacing_m == 25


async def test_a_site_with_a_problem_opens_to_be_mended(launch, site):
    site.write_text(site.read_text("utf-8").split("[[home]]")[0], encoding="utf-8")
    async with launch(site) as op:
        assert "PROBLEM" in op.screen and "home" in op.panel
        await op.press("r")
        assert "home" in op.dialog and not op.state.run
        await op.press("enter", "e", "a", "h", "m", "space")
        assert len(op.site.homes) == 1 and "PROBLEM" not in op.screen
