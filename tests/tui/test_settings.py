"""Settings are checked as they are typed, and the map follows."""

import re
import tomllib
from itertools import pairwise

import numpy as np
from pytest import approx

from tests.planning.drawn import ramp, terrain_tables
from tests.sites import at, box
from tests.tui.camp import SITE, kml, metres
from wadl_field.site.schema import TABLES, SiteSchema, header
from wadl_field.tui.dialogs.camera_fields import OPTICS, read_optics
from wadl_field.tui.dialogs.properties import properties
from wadl_field.tui.editing.draft import KINDS
from wadl_field.tui.editing.editor import geometry_values
from wadl_field.tui.editing.fields import GROUPS, SETTINGS


async def test_the_grid_and_tiles_follow_each_setting(launch, site):
    async with launch(site) as op:
        await op.press("s", "1", "5")
        assert "400 points" in op.screen and len(op.state.scene.tiles.xy) == 400
        tiles = op.state.scene.tiles.count
        op.site_screen.panel.fields["solver.tile_size"].focus()
        await op.press("1", "0")
        assert (op.site.solver.tile_min, op.site.solver.tile_max) == (5, 50)
        await op.press("0")
        assert (op.site.solver.tile_min, op.site.solver.tile_max) == (20, 114)
        assert op.state.scene.tiles.count < tiles / 2
        await op.set("survey.angle_deg", "30")
        xy = op.state.scene.tiles.xy
        east_m, north_m = xy[np.hypot(*(xy - xy[200]).T).argsort()[1]] - xy[200]
        assert np.degrees(np.arctan2(east_m, north_m)) % 90 == approx(30, abs=0.1)
        await op.press("ctrl+z", "ctrl+z", "ctrl+z")
        assert (
            not op.workspace.unsaved
            and op.site_screen.panel.fields["survey.spacing_m"].value == "30"
        )


async def test_wrong_values_are_explained_and_words_choices_and_decimal_commas_are_planned(
    launch, site
):
    async with launch(site) as op:
        await op.press("s")
        for name, text, said in (
            ("solver.tile_max", "30", '"Maximum tile" (30) in rising order'),
            ("solver.tile_max", "50", None),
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
        assert "Battery, min:" in op.dialog and op.workspace.plan is None

        await op.press("escape")
        await op.set("aircraft.flight_min", "9")
        op.site_screen.panel.fields["survey.spacing_m"].focus()
        await op.settle()
        await op.rush(*"27.25")  # faster than the checks
        assert op.app.focused.value == "27.25" and op.site.survey.spacing_m == 27.25
        await op.set("survey.angle_deg", "auto")
        await op.press("down", "down", "down", "space")
        assert (op.site.survey.angle_deg, op.site.survey.fill_gaps) == ("auto", False)
        await op.set("aircraft.climb_mps", "INF")
        await op.set("aircraft.survey_mps", "4,5")
        assert (op.site.aircraft.climb_mps, op.site.aircraft.survey_mps) == (float("inf"), 4.5)
        op.site_screen.panel.fields["solver.link"].focus()
        await op.press("right")
        assert op.site.solver.link == "milp"
        await op.plan()
        assert op.workspace.plan.site.aircraft.flight_min == 9


async def test_every_key_of_a_site_file_is_reached_by_keyboard_on_a_small_screen(launch, site):
    (site.parent / "all.kml").write_text(kml(plot=box(9, 9, 50, 50), spot=at(-9, -9)), "utf-8")
    entries = [f'{header(kind)}\nfile = "all.kml"\n' for kind in KINDS]
    text = SITE.replace("[aircraft]", '[aircraft]\npreset = "air-2s"') + "".join(entries)
    site.write_text(text.replace("[[slow_zone]]", "[[slow_zone]]\nspeed_mps = 2"), "utf-8")
    async with launch(site) as op:
        await op.press("s")
        panel, reached = op.site_screen.panel, set(SETTINGS)
        rows = panel.fields["camera"].parent
        assert [field.name for field in op.app.screen.focus_chain] == list(SETTINGS)
        for label, field in pairwise(rows.children):
            if setting := SETTINGS.get(field.name):
                assert label.content == setting.label and len(setting.label) < label.size.width
        for keys in (["pageup", "up"], ["up"] * 4):  # round to the last section, and out of it
            await op.rush(*keys)
            assert op.app.focused.region in rows.region
            assert SETTINGS[op.app.focused.name].help in panel.note.content
        for table in ("camera", "wind"):
            panel.fields[table].focus()
            await op.press("enter")
            names = [field.name for field in op.app.screen.fields]
            if set(OPTICS) <= set(names):
                names += read_optics(dict.fromkeys(OPTICS, "1"))
            reached |= {name if "." in name else f"{table}.{name}" for name in names}
            await op.press("escape")
        for index, feature in enumerate(op.workspace.features):
            keys = [field.name for field in properties(op.workspace, index).fields]
            keys += geometry_values(feature.kind, [[(0, 0), (0, 1)]] * 2)  # drawn on the map
            reached |= {f"{feature.kind}.{key}" for key in keys}
        assert not op.workspace.unsaved
    every = {f"{name}.{key}" for name, table in TABLES.items() for key in table.model_fields}
    every |= set(SiteSchema.model_fields) - set(TABLES)
    assert every - reached == {"format", "home.guessed_at"}  # only the program writes these
    assert len({setting.label for setting in SETTINGS.values()}) == len(SETTINGS)
    order = "Aircraft and battery|Photos|Wind|Crews.*Terrain.*Tiles, in photo points|Solver"
    assert re.fullmatch(order.replace("|", "/"), "/".join(GROUPS))


async def test_sections_and_a_search_lead_to_a_name_an_origin_and_the_maps_files(launch, site):
    site.write_text(SITE.replace('name = "Field"\n', ""), "utf-8")
    for name in ("nests.kml", "paths.kml"):
        (site.parent / name).write_text(kml(spot=at(9, 9)), "utf-8")
    terrain_tables(site.parent / "mosaic.tif", ramp)
    async with launch(site) as op:
        await op.press("s")
        assert re.search("Aircraft and battery.*Photos.*Spacing, m 30", op.panel)
        await op.press("pagedown", "pagedown", "pageup")
        assert op.app.focused.name == "wind"
        await op.rush("ctrl+f", *"name", "enter", *"W 2", "down", "enter", "enter")
        await op.rush("down", "enter", "enter", "enter", "a", "down", "enter", "down", "down")
        await op.type("46 30 N, 8 E")
        await op.press("ctrl+s")
    written = tomllib.loads(site.read_text("utf-8"))
    assert (written["name"], written["survey"]["origin"]) == ("W 2", [46.5, 8])
    assert written["map"] == {"backdrop": "mosaic.tif", "overlays": ["nests.kml", "paths.kml"]}
    assert "flight_min = 7  # in the cold" in site.read_text("utf-8")


async def test_an_acceleration_replaces_a_turn_time_and_allows_curves(launch, site):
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
