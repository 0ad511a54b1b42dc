"""Overlaps in the app's forms, and the map of views."""

import json

import numpy as np
import pytest
from pytest import approx

from tests.planning import drawn
from tests.sites import box
from tests.tui.camp import SITE
from wadl_field import save_plan
from wadl_field.project.paths import plan_path
from wadl_field.site.load import load_site
from wadl_field.tui.editing.fields import typed_value
from wadl_field.tui.editing.rivals import with_setting_in_force
from wadl_field.tui.state.plan_views import PlanViews
from wadl_field.tui.state.workspace import Workspace

WITH_CAMERA = SITE.replace("[aircraft]", '[aircraft]\npreset = "phantom-4-pro"')
BY_OVERLAPS = "side_overlap = 0.6\nfront_overlap = 0.75"
PHOTO_KEYS = {"spacing_m": 20, "photo_spacing_m": 9, "overlap": 0.5}
PHOTO_KEYS |= {"side_overlap": 0.65, "front_overlap": 0.85}


@pytest.mark.parametrize(
    ("survey", "own"),
    [
        ("spacing_m = 30\nphoto_spacing_m = 10", "photo_spacing_m = 5"),
        ("overlap = 0.4", ""),
        (BY_OVERLAPS, "front_overlap = 0.9"),
    ],
)
def test_no_one_edit_of_a_spacing_or_an_overlap_breaks_the_site(site, survey, own):
    text = WITH_CAMERA.replace("spacing_m = 30", survey)
    site.write_text(text.replace("[[area]]", f"[[area]]\n{own}"), "utf-8")
    workspace = Workspace(site, site.parent / "state")
    for key, typed in PHOTO_KEYS.items():
        for value in (None, typed):
            draft = with_setting_in_force(workspace.draft, workspace.site, f"survey.{key}", value)
            edited = workspace.site_of(draft)
        assert getattr(edited.survey, key) == typed


def test_an_overlap_is_typed_as_a_share_or_a_percentage():
    texts = ["0.7", "0,7", "70", "70 %", "5%", "7", "100", ""]
    read = [typed_value("survey.side_overlap", text) for text in texts]
    assert read == [0.7, 0.7, 0.7, 0.7, 0.05, 7, 100, None]


async def test_overlaps_and_a_shutter_are_set_for_the_site_and_for_one_area(launch, site):
    site.write_text(WITH_CAMERA, "utf-8")
    async with launch(site) as op:
        await op.press("s")
        await op.set("survey.side_overlap", "40")
        assert "Lanes 31.5 m, photos 7 m apart" in op.panel and "takes the place" in op.screen
        assert op.state.scene.tiles.lane_pitch_m == approx(35 * 13.2 / 8.8 * 0.6)
        await op.type("")
        assert op.site.survey.spacing_m == 30 and not op.workspace.unsaved

        op.site_screen.panel.fields["camera"].focus()
        await op.press("enter")
        op.app.screen.inputs["camera.shutter_s"].value = "1/800"
        await op.press("enter")
        assert op.workspace.draft.tables["camera"].keys() == {"shutter_s"}  # none of the preset's
        assert (op.site.camera.shutter_s, op.site.survey.spacing_m) == (1 / 800, 30)

        await op.rush("escape", "e", "n")
        for key, text in {"side_overlap": "60", "gimbal_deg": "-70", "crosshatch": "yes"}.items():
            op.app.screen.inputs[key].value = text
        await op.settle()
        assert "Lanes 21 m, photos 7 m apart" in op.dialog
        await op.rush("enter")
        area = op.site.areas[0]
        assert (area.side_overlap, area.gimbal_deg, area.crosshatch) == (0.6, -70, True)
        assert op.state.preview.error is None and op.workspace.plans_like(op.state.preview.site)


def plan_by_hand(site, text, width_m):
    """A loop over 120 m square, which is more than a narrow fence holds."""
    fence = json.dumps(box(0, 0, width_m, 120))
    text = text.replace(json.dumps(box(0, 0, 300, 300)), fence).replace("drones = 2", "drones = 1")
    site.write_text(text, "utf-8")
    resolved = load_site(site)
    return drawn.plan(resolved, drawn.flight(resolved, drawn.route(drawn.LOOP)))


def test_ground_is_short_of_views_by_its_own_areas_rule(site):
    east = json.dumps(box(60, 0, 200, 120))
    plan = plan_by_hand(site, f"{WITH_CAMERA}\n[[area]]\npoints = {east}\nmin_views = 99\n", 60)
    frame = Workspace(site, site.parent / "state").frame  # which is not the plan's
    views = PlanViews.of(plan, frame).map
    xy = np.array([(15, 60), (100, 60), (190, 60), (190, 200)])
    counts = views.at(xy)
    assert (counts[:2] > 0).all() and counts[2:].tolist() == [0, -1]
    assert views.is_short(xy).tolist() == [False, True, True, False]


async def test_the_views_are_counted_once_and_mapped(launch, site):
    save_plan(plan_by_hand(site, WITH_CAMERA, 120), plan_path(site))
    async with launch(site) as op:
        await op.until(lambda: op.state.views)
        counted = op.state.views
        assert f"{op.workspace.plan.flights[0].photos} photos, GSD 0.959 cm" in op.panel
        assert f"at worst {counted.report.worst_views}" in op.panel
        await op.rush("c")
        await op.point_at(45, 45)
        assert "!!! too few" in op.panel and "at the cursor" in op.screen
        column, row = op.cell(75, 75)
        assert op.screen.splitlines()[row + 1][column] in ".:="
        await op.rush("c")
        assert op.state.scene.views is None and op.state.views is counted


async def test_without_a_camera_the_views_ask_for_one(launch, planned):
    async with launch(planned) as op:
        assert "views need a camera" in op.panel
        await op.rush("c")
        assert "choose an aircraft preset" in op.panel and op.state.views is None
