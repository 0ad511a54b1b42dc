"""The wind: setting it, its arrow, what it does to each battery, and what may then be exported."""

import tomllib

import pytest

from tests.tui.camp import SITE
from wadl_field import load_plan, replan
from wadl_field.planning.wind_check import bears, wind_load
from wadl_field.project.paths import plan_path
from wadl_field.site.load import load_site
from wadl_field.site.settings import Wind
from wadl_field.site.template import new_site_text
from wadl_field.tui.editing.document import to_toml
from wadl_field.tui.editing.draft import Draft
from wadl_field.tui.editing.wind import with_wind
from wadl_field.tui.glyphs import GLYPHS
from wadl_field.tui.map.canvas import Canvas
from wadl_field.tui.map.wind_arrow import draw_wind
from wadl_field.tui.state import batteries


async def set_wind(op, speed, direction=""):
    await op.press("f2")
    await op.type(speed)
    await op.press("tab")
    await op.type(direction)
    await op.press("enter")


def loads(op):
    plan = op.workspace.plan
    return {flight.number: wind_load(plan, flight, op.site.wind) for flight in plan.flights}


async def test_the_wind_is_an_edit_that_is_undone_saved_and_cleared(launch, site):
    async with launch(site) as op:
        assert "a Wind" in op.screen
        await op.press("a", "8", "tab", *"south-west", "enter")
        assert op.site.wind == Wind(speed_mps=8, from_deg=225) and "↗ 8 m/s from SW" in op.screen
        await op.press("u")
        assert op.site.wind is None and "m/s" not in op.screen and not op.workspace.unsaved
        await op.press("y", "ctrl+s")
        assert "[wind]\nspeed_mps = 8\nfrom_deg = 225\n" in site.read_text("utf-8")
        await op.press("a", *"6,5", "enter")
        assert op.site.wind == Wind(speed_mps=6.5, from_deg=225)
        await op.press("a", "backspace", "enter", "ctrl+s")
        assert site.read_text("utf-8") == SITE


def test_an_empty_wind_table_keeps_its_heading_and_comments(site):
    known = load_site(site)
    text, _ = new_site_text(site, areas=[known.areas[0].outlines[0].points], spacing_m=30)
    text = text.replace("# [wind]", "[wind]")
    windy = to_toml(with_wind(Draft.of(text), {"speed_mps": 8, "from_deg": 90}))
    assert tomllib.loads(windy)["wind"] == {"speed_mps": 8, "from_deg": 90}
    assert set(text.splitlines()) < set(windy.splitlines())
    assert to_toml(with_wind(Draft.of(windy), None)) == text


async def test_a_bad_wind_is_explained_in_the_dialog(launch, site):
    async with launch(site) as op:
        for speed, direction, said in (
            ("4 bft", "N", "Give m/s"),
            ("-1", "N", "Wind speed, m/s: Give"),
            ("8", "", "give where it blows from"),
            ("8", "[b]up", "point of the compass"),
            ("8", "400", "Blows from: Give"),
        ):
            await set_wind(op, speed, direction)
            assert said in op.dialog
            await op.press("escape")
        assert not op.workspace.unsaved


async def test_the_table_shows_each_battery_in_a_new_wind_at_once(launch, planned, monkeypatch):
    asked = []
    monkeypatch.setattr(batteries, "wind_load", lambda *a: asked.append(a) or wind_load(*a))
    async with launch(planned) as op:
        plan, calm = op.workspace.plan, loads(op)
        await set_wind(op, "12", "NE")
        assert op.workspace.plan is plan and "STALE" not in op.screen and op.state.scene.tracks
        assert {load.too_long for load in loads(op).values()} == {True, False}
        for flight in plan.flights:
            load = loads(op)[flight.number]
            assert load.too_fast and load.battery_share > calm[flight.number].battery_share
            fault = "long" if load.too_long else "fast"
            assert f"{flight.seconds / 60:.1f} {fault} {load.battery_share:.0%}" in op.panel
        assert f"{len(plan.flights)} flights do not fit the wind r replans" in op.panel
        await op.press("tab")
        borne = bears(plan, plan.flights[0])
        assert f"Bears {borne.as_written_mps:g} m/s" in op.panel and "recall" not in op.panel
        assert f"or {borne.slowed_mps:g} m/s" in op.panel
        await op.press("d")
        assert "too long" in op.panel and "too fast" in op.panel and "WIND: REPLAN" in op.screen
        await op.press("space")
        assert op.workspace.unfit_flights == [flight.number for flight in plan.flights[1:]]
        assert len(asked) == 2 * len(plan.flights)


async def test_flights_that_do_not_fit_are_exported_only_after_a_replan(launch, planned, folder):
    async with launch(planned) as op:
        first = op.workspace.plan
        await set_wind(op, "9", "NE")
        await op.press("x")
        assert "more airspeed" in op.dialog and "Press r" in op.dialog
        await op.press("enter")
        await op.plan()
        assert all(load.fits for load in loads(op).values()) and "not fit" not in op.panel
        assert all(f"{load.battery_share:.0%}" in op.panel for load in loads(op).values())
        await op.press("b")
        assert op.workspace.plan == first and op.site.wind.speed_mps == 9
        await op.press("x")
        assert "Cannot export" in op.dialog and not (folder / "field-missions").exists()
        await op.press("enter", "b")
        assert "Exported" in await op.export()


async def test_flights_that_all_fit_are_exported_as_a_plan_for_that_wind(launch, planned):
    async with launch(planned) as op:
        missions = [flight.mission for flight in op.workspace.plan.flights]
        await set_wind(op, "1", "E")
        assert "Every flight fits this wind" in op.panel
        await op.press("x")
        assert "made for no wind" in op.dialog
        await op.press("escape")
        assert load_plan(plan_path(planned)).site.wind is None
        await op.export()
        saved = load_plan(plan_path(planned))
        assert saved.site.wind == load_site(planned).wind == Wind(speed_mps=1, from_deg=90)
        assert [flight.mission for flight in saved.flights] == missions
        assert "load again" not in op.panel
        await op.press("d", "space", "a", "2", "enter", "x")
        assert "plan what is left" in op.dialog and op.workspace.project.marks


async def test_a_wind_above_the_limit_is_shown_and_stops_the_export(launch, planned):
    planned.write_text(SITE.replace("[aircraft]", "[aircraft]\nmax_wind_mps = 2"), "utf-8")
    async with launch(planned) as op:
        await op.plan()
        await op.press("a", *"2.5", "tab", "n")
        assert 'above "Wind limit, m/s"' in op.dialog
        await op.press("enter")
        assert "Wait until it drops" in op.panel and "TOO WINDY" in op.screen
        assert op.panel.count("too windy") == len(op.workspace.plan.flights)
        await op.press("x")
        assert "Cannot export" in op.dialog and "max_wind_mps" in op.dialog


async def test_another_edit_still_makes_the_plan_stale(launch, planned):
    async with launch(planned) as op:
        await op.press("s", "5", "0")
        await set_wind(op, "1", "E")
        await op.press("escape", "x")
        assert "stale" in op.dialog and "STALE PLAN" in op.screen


def painted(glyphs, from_deg, filled=None):
    canvas = Canvas(43, 21, GLYPHS[glyphs], "#000000")
    if filled:
        canvas.bits[filled] = 0xFF
    before = canvas.bits.copy()
    draw_wind(canvas, Wind(speed_mps=8, from_deg=from_deg), "#ffffff", "#000000")
    rows = ["".join(segment.text for segment in canvas.row(row)) for row in range(21)]
    return rows, canvas.bits != before


@pytest.mark.parametrize(
    ("glyphs", "from_deg", "label", "head"),
    [
        ("ascii", 0, "v 8 m/s from N", (3, "v")),
        ("ascii", 180, "^ 8 m/s from S", (1, "^")),
        ("ascii", 90, "< 8 m/s from E", (2, "<")),
        ("ascii", 240, "^> 8 m/s from WSW", (1, ">")),
        ("blocks", 270, "→ 8 m/s from W", (2, "→")),
    ],
)
def test_the_arrow_points_the_way_that_the_wind_blows(glyphs, from_deg, label, head):
    rows, _ = painted(glyphs, from_deg)
    assert rows[0].strip() == label and head[1] in rows[head[0]]


def test_the_arrow_keeps_off_the_work():
    rows, drawn = painted("braille", 315, filled=(slice(1, 10), slice(None)))
    assert "↘ 8 m/s from NW" in rows[-1] and drawn[10:].any()
    rows, drawn = painted("braille", 315, filled=(slice(1, 20), slice(2, 41, 2)))
    assert "↘ 8 m/s from NW" in rows[0] and not drawn.any()


async def test_a_wind_that_the_plan_got_from_set_is_not_dropped_in_silence(launch, planned):
    replan(plan_path(planned), overrides=["wind.speed_mps=8", "wind.from_deg=N"])
    async with launch(planned) as op:
        await op.press("x")
        assert "Which wind?" in op.dialog and "8 m/s" in op.dialog
        await op.press("c")
        assert load_plan(plan_path(planned)).site.wind.speed_mps == 8
        await op.press("x", "s")
        assert "Which wind?" not in op.dialog and "still fits" in op.dialog
