"""Keys that pile up while the app is busy do what they would have done one by one."""

import pytest

from wadl_field.site.load import load_site


async def test_values_go_to_their_own_fields_and_are_saved(launch, site):
    async with launch(site) as op:
        await op.rush("s", "2", "9", "backspace", "5", "down", "1", "0", "ctrl+s")
    survey = load_site(site).survey
    assert (survey.spacing_m, survey.photo_spacing_m) == (25, 10)


async def test_a_plan_is_made_with_the_value_just_typed(launch, site):
    async with launch(site) as op:
        await op.rush("s", "4", "5", "f5")
        await op.finish_planning()
        assert op.workspace.plan.site.survey.spacing_m == 45 and not op.workspace.stale


@pytest.mark.parametrize(
    "keys",
    [
        ["e", "space", "up", "space", "full_stop", "space", "right"],
        ["e", "g", "2", "0", "enter", "space", "up"],
        ["s", "2", "0", "ctrl+q", "c", "down", "7"],
        ["e", "c", "space", *["right"] * 4, "space", "up", "up", "space", "enter", "space", "up"],
        ["e", "a", "h", "m", "up", "space", "space", "up", "escape", "escape", "s", "2", "0"],
    ],
)
async def test_panels_and_dialogs_get_the_keys_meant_for_them(launch, site, keys):
    async with launch(site) as op:
        before = op.site
        await op.press(*keys)
        slowly = op.site
        op.workspace.discard_edits()
    async with launch(site) as op:
        await op.rush(*keys)
        assert op.site == slowly != before and op.dialog is None


async def test_a_dialog_keeps_the_keys_when_the_panel_changes_behind_it(launch, site):
    async with launch(site) as op:
        await op.press("w")
        focused = op.app.focused
        op.site_screen.switch("progress")
        await op.settle()
        assert op.app.focused is focused
        await op.press("escape")
        assert op.app.focused is op.site_screen.panel
