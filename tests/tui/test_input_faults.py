"""A site's faults show as they are made, in the app's own words and with their remedy."""

import json

import pytest
from rich.cells import cell_len

from tests.sites import at, box
from tests.tui.camp import SITE, kml
from wadl_field.errors import InputError, NoPlanError
from wadl_field.planning.preview import describe
from wadl_field.site.load import load_site
from wadl_field.tui.editing.features import Part
from wadl_field.tui.editing.mistyped import correction_of
from wadl_field.tui.editing.problem_words import problem_text, with_labels
from wadl_field.tui.state.preview import Preview
from wadl_field.tui.state.workspace import Workspace
from wadl_field.tui.text import clip_name, clip_names

NEST = f'\n[[no_fly]]\nname = "nest"\npoints = {json.dumps(box(-20, -50, 10, -30))}\n'
LIMIT = f"\n[boundary]\npoints = {json.dumps(box(-60, -60, 330, 330))}\n"


def opened(site, text):
    site.write_text(text, encoding="utf-8")
    return Workspace(site, site.parent / "state")


async def test_a_home_moved_into_a_zone_is_a_problem_until_it_leaves(launch, site):
    site.write_text(SITE + NEST, encoding="utf-8")
    async with launch(site) as op:
        await op.press("e", "shift+tab")
        assert "picks up this home" in (screen := op.screen) and "PROBLEM" not in screen
        await op.press("space", "right", "right", "right")
        assert "PROBLEM" in op.screen and '! It is in no-fly zone "nest"' in op.panel
        assert op.state.scene.tiles is not None
        await op.press("space", "tab")
        assert '! Home "camp" at' in op.panel
        await op.resize(200, 50)
        assert '! Home "camp" at' in op.words(op.site_screen.cards)
        await op.press("u")
        assert "Undone: move home camp" in (screen := op.screen) and "PROBLEM" not in screen


@pytest.mark.parametrize(
    ("more", "word", "reason"),
    [
        (f"pads = [{list(at(-10, -40))}]\n{NEST}", "in no-fly zone", "has pad 1 in"),
        (f"{NEST}clearance_m = 25\n", "in no-fly zone", 'is in no-fly zone "nest"'),
        (f"[[gate]]\nat = {list(at(-90, 0))}\n{LIMIT}", "outside boundary", "is outside"),
    ],
)
def test_a_spot_that_planning_refuses_is_marked_on_the_map(site, more, word, reason):
    workspace = opened(site, SITE + more)
    (fault,) = [feature.fault for feature in workspace.features if feature.fault]
    assert fault.word == word and fault.reason.startswith(reason)
    with pytest.raises(NoPlanError) as refusal:
        describe(workspace.site)
    assert workspace.frame.describe(fault.xy) in str(refusal.value)
    assert str(Preview.of(workspace.site, None, workspace.frame).error) == str(refusal.value)


@pytest.mark.parametrize(
    ("written", "said"),
    [
        ("flight_min = 1", '"Battery, min" is 1.'),
        ("max_range_m = 100", '"Range, m" is 100.'),
        ("flight_min = 0", "Battery, min: Give a number above 0"),
        ('corners = "curve"', 'Corners: Curves need "Acceleration, m/s2"'),
        ("flight_mins = 7", 'aircraft.flight_mins: Unknown key. Did you mean "flight_min"?'),
    ],
)
def test_what_planning_would_refuse_is_known_before_and_told_by_label(site, written, said):
    workspace = opened(site, SITE.replace("flight_min = 7", written))
    problem = workspace.problem or Preview.of(workspace.site, None, workspace.frame).error
    assert said in problem_text(problem) and "aircraft." in str(problem)


def test_labels_replace_keys_and_leave_the_operators_own_text():
    for message, shown in {
        "Or set survey.fill_gaps = true.": 'Or set "Fill gaps" to yes.',
        'Unless mission.on_signal_loss = "land".': 'Unless "Signal lost" is "land".',
        "Raise tile_max, or the overlap.": 'Raise "Maximum tile", or the overlap.',
        'Area "min_views" of a/flight_min and spacing_m.kml.': None,
    }.items():
        assert with_labels(message) == (shown or message)


async def test_mistyped_keys_are_told_on_opening_over_the_map_and_can_be_corrected(launch, site):
    slips = {"[[area]]": "[[aera]]", "points": "pionts", "flight_min": "flight_mins"}
    text = SITE + '\n[[no_fly]]\nfile = "gone.kml"\n'
    mistyped = text
    for right, wrong in slips.items():
        mistyped = mistyped.replace(right, wrong)
    site.write_text(mistyped, encoding="utf-8")
    (site.parent / "nests.kml").write_text(kml(nest=box(50, 50, 90, 90)), encoding="utf-8")
    async with launch(site) as op:
        assert 'Line 21: "aera" should be "area" Line 23: "pionts" should be "points"' in op.dialog
        assert op.hectares == pytest.approx(9, abs=0.01)
        with pytest.raises(InputError, match="First correct"):
            op.workspace.editor.delete(Part(0))
        await op.press("l", "e", "n", "c")
        assert "no such file" in op.dialog and "Press e to edit that no-fly zone" in op.dialog
        await op.press("enter", "tab", "n", "down", "down", "down", "enter", "enter", "enter")
        await op.press("ctrl+s")
    assert site.read_text("utf-8") == text.replace("gone", "nests") and load_site(site).no_fly


def test_only_a_key_whose_value_would_mean_the_same_is_corrected(site):
    twice = SITE + f"\n[[home]]\nat = {list(at(0, -40))}\n"
    assert correction_of(twice.replace("[[home]]", "[[homes]]")).draft.source == twice
    for key in (
        "spacing_ft = 100",
        "spacing_m = 30\nmin_altitude_m = 30",
        "spacing_m = 30\nspacing_n = 20",
        "spacing_m = 30\nhue = 1",
    ):
        assert correction_of(SITE.replace("spacing_m = 30", key)) is None
    workspace = opened(site, SITE.replace("[[area]]", "[[plots]]"))
    workspace.apply(workspace.draft.with_setting("survey.spacing_m", 20), "")
    workspace.save()
    assert site.read_text("utf-8") == SITE.replace("[[area]]", "[[plots]]").replace("= 30", "= 20")


def test_each_position_is_called_what_it_is(site):
    line, centre = json.dumps([at(0, -80), at(90, -80)]), json.dumps([at(0, 400)])
    more = f"pads = [{list(at(-50, -40))}]\n[[gate]]\nat = {list(at(-9, -9))}\n"
    more += f"[[area]]\npoints = {line}\nwidth_m = 30\n[[area]]\npoints = {centre}\nradius_m = 30\n"
    features = opened(site, f"{SITE}{more}[[no_fly]]\npoints = {centre}\n").features
    nouns = [feature.vertex_noun(0, 0) for feature in features]
    assert nouns == ["corner", "point", "centre", "pin", "home", "gate"]
    assert features[4].vertex_title(0, 1) == "a pad of home camp"


def test_clipped_names_keep_what_tells_them_apart():
    assert clip_name("West Crozier colony 2", 12) == "West Crozi~2"
    for names in (
        ["West Crozier colony", "West Crozier colony 2", "West Crozier colony 2 2"],
        [f"Survey block {side} of the lake, 2024" for side in ("north", "south", "northeast")],
        ["营地一号营地一号东", "营地一号营地一号西", "short"],
        [f"transect{number:04}outline" for number in range(120)],
    ):
        for width in (10, 14):
            clipped = clip_names(names, width)
            assert len(set(clipped)) == len(names) and max(map(cell_len, clipped)) <= width


async def test_pickers_list_their_own_kind_and_lists_tell_cut_pieces_apart(launch, site, folder):
    site.write_text(SITE.replace("meadow", "The long meadow by the lake"), encoding="utf-8")
    for name in ("west.dbf", "west.prj", "west.shp", "west.csv", "field.exports.json", "odd.dat"):
        (folder / name).touch()
    async with launch(site) as op:
        await op.press("e", "c")
        await op.draw((100, -20), (140, -20), (140, 320), (100, 320))
        assert "~lake 4.8 ha" in op.panel and "~2 3.0 ha" in op.panel
        await op.press("a", "a", "f")
        picker = op.app.screen
        for keys, listed in (
            (["w"], ["west.shp", "west.csv"]),
            (["tab"], ["west.shp", "west.csv", "west.dbf", "west.prj"]),
            (["tab", "backspace", "o", "d"], ["odd.dat"]),
        ):
            await op.press(*keys)
            assert [path.name for path in picker.paths] == listed
        await op.press("backspace", "backspace")
        assert "Tab lists all files: 5 more" in op.dialog
