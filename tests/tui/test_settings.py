"""Settings are checked as they are typed, and the map follows."""

import numpy as np
from pytest import approx
from textual.events import Key

from tests.planning.drawn import ramp, terrain_tables
from tests.sites import box
from tests.tui.camp import SITE, metres
from wadl_field.tui.editing.fields import SETTINGS


async def test_the_grid_and_tiles_follow_each_setting(launch, site):
    async with launch(site) as op:
        await op.press("s", "1", "5")
        assert "400 points" in op.screen and len(op.state.scene.tiles.xy) == 400
        tiles = op.state.scene.tiles.count
        await op.set("solver.tile_max", "120")
        await op.set("solver.tile_size", "100")
        assert op.state.scene.tiles.count < tiles / 2
        await op.set("survey.angle_deg", "30")
        xy = op.state.scene.tiles.xy
        east_m, north_m = xy[np.hypot(*(xy - xy[200]).T).argsort()[1]] - xy[200]
        assert np.degrees(np.arctan2(east_m, north_m)) % 90 == approx(30, abs=0.1)
        await op.press("ctrl+z", "ctrl+z", "ctrl+z", "ctrl+z", "ctrl+z")
        assert (
            not op.workspace.unsaved
            and op.site_screen.panel.fields["survey.spacing_m"].value == "30"
        )


async def test_a_wrong_value_is_explained_and_not_planned(launch, site):
    async with launch(site) as op:
        await op.press("s")
        for name, text, said in (
            ("solver.tile_size", "60", "rising order"),
            ("solver.tile_size", "30,5", "whole number"),
            ("solver.tile_size", "", None),
            ("aircraft.flight_min", "1.2.3", "number"),
            ("aircraft.flight_min", "0", "above 0"),
        ):
            await op.set(name, text)
            assert said in op.panel if said else op.site
        await op.press("backspace", *"10", "space", *"hours")
        assert op.workspace.site is None and "hours" in op.panel and op.dialog is None
        await op.press("f5")
        assert "flight_min" in op.dialog and op.workspace.plan is None


async def test_words_choices_and_decimal_commas(launch, site):
    async with launch(site) as op:
        await op.press("s", "down", *"auto", "down", "down", "space")
        assert (op.site.survey.angle_deg, op.site.survey.fill_gaps) == ("auto", False)
        await op.set("aircraft.climb_mps", "INF")
        await op.set("aircraft.survey_mps", "4,5")
        assert (op.site.aircraft.climb_mps, op.site.aircraft.survey_mps) == (float("inf"), 4.5)
        op.site_screen.panel.fields["solver.link"].focus()
        await op.press("right")
        assert op.site.solver.link == "milp"
        await op.set("aircraft.flight_min", "9")
        await op.plan()
        assert op.workspace.plan.site.aircraft.flight_min == 9


async def test_every_setting_is_reached_by_keyboard_on_a_small_screen(launch, site):
    async with launch(site) as op:
        await op.press("s")
        seen = set()
        for _ in range(len(SETTINGS)):
            if setting := SETTINGS.get(op.app.focused.name):
                assert setting.label in op.panel and setting.help in op.panel
                seen.add(setting.name)
            await op.press("down")
        assert seen == set(SETTINGS) and not op.workspace.unsaved


async def test_an_acceleration_and_a_turn_time_replace_each_other(launch, site):
    site.write_text(SITE.replace("[aircraft]", "[aircraft]\nturn_s = 4"), "utf-8")
    async with launch(site) as op:
        await op.press("s")
        turn, accel = (
            op.site_screen.panel.fields[f"aircraft.{k}"] for k in ("turn_s", "accel_mps2")
        )
        await op.set("aircraft.accel_mps2", "2.5")
        assert op.site.aircraft.accel_mps2 == 2.5 and (turn.value, turn.placeholder) == (
            "",
            "not used",
        )
        await op.set("aircraft.turn_s", "5")
        assert (op.site.aircraft.turn_s, accel.value) == (5, "") and "takes the place" in op.screen
        await op.press("backspace")
        assert op.site.aircraft.accel_mps2 == 2.5 and accel.value == "2.5"


async def test_curves_are_drawn_and_counted_as_corners(launch, site):
    site.write_text(SITE.replace("[aircraft]", "[aircraft]\naccel_mps2 = 2.3"), "utf-8")
    async with launch(site) as op:
        await op.press("s")
        op.site_screen.panel.fields["aircraft.corners"].focus()
        await op.press("space")
        plan = await op.plan()
        assert f"{plan.stops} corners" in op.panel and "stops" not in op.panel
        widest = max(plan.flights[0].waypoints, key=lambda point: point.corner_m)
        away_m = np.hypot(*(op.state.scene.tracks[0].xy - op.workspace.frame.to_xy(widest.at)).T)
        assert abs(away_m - widest.corner_m).min() < 0.01 < away_m.min()


async def test_a_camera_stands_in_for_the_spacing(launch, site):
    async with launch(site) as op:
        await op.press("s", "backspace")
        assert "camera" in op.panel
        op.site_screen.panel.fields["camera"].focus()
        await op.press("enter")
        for text in ("10", "10", "10", "1000"):
            await op.type(text)
            await op.press("down")
        await op.press("enter")
        assert "Give the sensor" in op.dialog
        await op.type("1000")
        await op.press("enter")
        assert op.site.areas[0].spacing_m == approx(35 * (1 - 0.7))
        assert op.site_screen.panel.fields["survey.spacing_m"].placeholder == "10.5"


async def test_terrain_gives_the_ground_height_and_a_flights_profile(launch, site, folder):
    terrain_tables(folder / "dem.tif", ramp)
    small = str(list(map(list, box(0, 0, 120, 120))))
    site.write_text(SITE.replace(str(list(map(list, box(0, 0, 300, 300)))), small), "utf-8")
    async with launch(site) as op:
        await op.press("s")
        op.site_screen.panel.fields["survey.terrain"].focus()
        await op.press("enter")
        await op.click_text("dem.tif")
        await op.point_at(100, 50)
        assert "ground 510 m" in op.screen
        await op.point_at(900, 50)
        assert "ground unknown" in op.screen
        flight = (await op.plan()).flights[0]
        assert metres(flight.launch) == approx((-40, -40), abs=0.01)
        await op.press("tab")
        top_m = max(point.height_m for point in flight.waypoints)
        assert f"{top_m:.0f} m" in op.panel and "above take-off" in op.panel


async def test_keys_that_come_faster_than_the_checks_are_all_taken(launch, site):
    async with launch(site) as op:
        await op.press("s")
        for key in "27.25":
            op.app.post_message(Key(key, key))
        await op.settle()
        assert op.app.focused.value == "27.25" and op.site.survey.spacing_m == 27.25
