import math
from typing import get_args

import pytest

from exporters.dji_pilot import MODELS
from tests.sites import box
from wadl_field.errors import InputError
from wadl_field.site.load import with_overrides
from wadl_field.site.presets import PRESETS
from wadl_field.site.schema import TABLES
from wadl_field.site.settings import DjiModel, Settings

PHANTOM = {"preset": "phantom-4-pro"}
NUMBERS = [
    (table, key)
    for table in Settings.model_fields
    for key, field in TABLES[table].model_fields.items()
    if type(field.default) in (int, float) or key.endswith(("_m", "_cm", "_s", "_deg"))
]


def test_the_least_site_takes_the_defaults(load):
    site = load(area=[{"points": box(0, 0, 300, 300)}], home=[{"at": [46.5, 8]}])
    assert (site.name, site.areas[0].name, site.homes[0].name) == ("site", "area 1", "home 1")
    assert (site.aircraft.flight_min, site.areas[0].altitude_m, site.warnings) == (13, 35, ())


def test_spacing_from_a_camera_agrees_with_qgroundcontrol(load):
    camera = {"sensor_mm": [6.17, 4.55], "focal_mm": 2.98, "pixels": [4000, 3000]}
    site = load(camera=camera, survey={"altitude_m": 100, "overlap": 0.8})
    assert site.camera.gsd_cm(100) == pytest.approx(5.17617, abs=1e-5)
    assert site.areas[0].spacing_m == pytest.approx(31.0570, abs=1e-4)


def test_each_area_derives_from_its_own_altitude(load):
    own = [{}, {"altitude_m": 60}, {"spacing_m": 11, "angle_deg": 30}]
    areas = [{"points": box(0, 0, 300, 300), **settings} for settings in own]
    site = load(aircraft=PHANTOM, area=areas, survey={"gsd_cm": 1, "margin_m": "footprint"})
    assert site.survey.altitude_m == pytest.approx(36.48)
    assert [a.spacing_m for a in site.areas] == pytest.approx([14.592, 24, 11])
    assert [a.margin_m for a in site.areas] == pytest.approx([18.24, 30, 18.24])
    assert [a.angle_deg for a in site.areas] == ["auto", "auto", 30]


@pytest.mark.parametrize("key", PRESETS)
def test_a_preset_loads_and_never_sets_the_battery(load, key):
    site = load(aircraft={"preset": key})
    assert (site.aircraft.preset, site.aircraft.flight_min) == (key, 13)
    assert (site.camera is None) == key.startswith("matrice-3")


def test_the_site_overrules_its_preset(load):
    site = load(aircraft={"preset": "DJI Mavic 3E", "max_waypoints": 50}, camera={"focal_mm": 12})
    assert (site.aircraft.max_waypoints, site.aircraft.dji_model) == (50, "m3e")
    assert (site.camera.focal_mm, site.camera.pixels) == (12, (5280, 3956))


def test_every_dji_model_can_be_exported():
    assert set(get_args(DjiModel)) == set(MODELS)


def test_a_slow_camera_is_warned_of_with_a_speed_that_will_do(load):
    (warning,) = load(aircraft=PHANTOM, survey={"spacing_m": 7}).warnings
    assert "too slow" in warning and "survey_mps to 3.5" in warning
    assert not load(aircraft=PHANTOM | {"survey_mps": 3.5}, survey={"spacing_m": 7}).warnings


@pytest.mark.parametrize(
    ("survey", "said"),
    [
        ({"spacing_m": 40}, "leave gaps"),
        ({"spacing_m": 20, "overlap": 0.8}, "overlap is not used"),
        ({"altitude_m": 60, "transit_altitude_m": 50}, "flown at 60 m"),
    ],
)
def test_unwise_settings(load, survey, said):
    (warning,) = load(aircraft=PHANTOM, survey=survey).warnings
    assert said in warning


def test_values_as_typed(load):
    site = load(
        aircraft={"climb_mps": math.inf},
        survey={"spacing_m": "12,5", "origin": "46°30'N 8°0'E", "angle_deg": "Auto"},
        home=[{"name": 7, "at": ["46 30 N", "8,001"], "pads": ["46.5, 8.002"]}],
    )
    assert (site.areas[0].spacing_m, site.survey.origin) == (12.5, (46.5, 8))
    assert (site.homes[0].name, site.homes[0].at) == ("7", (46.5, 8.001))
    assert site.homes[0].pads == ((46.5, 8.002),)
    assert type(site).model_validate_json(site.model_dump_json()).digest() == site.digest()


@pytest.mark.parametrize(("table", "key"), NUMBERS)
def test_no_number_takes_a_boolean_a_nan_or_an_absurdity(load, table, key):
    for value in ("true", "nan", "-inf", "-1e9", "many"):
        with pytest.raises(InputError) as refusal:
            load("wind.speed_mps=0", f"{table}.{key}={value}", aircraft=PHANTOM)
        assert refusal.value.place == (table, key)


@pytest.mark.parametrize(
    ("tables", "said"),
    [
        ({"survey": None}, "spacing_m: This is missing.*camera"),
        ({"survey": {"spacing_m": 0}}, "spacing_m: Give a number of at least 0.01, not 0"),
        ({"survey": {"spacing_m": math.inf}}, "at most"),
        ({"survey": {"overlap": 60}}, "0.6 for 60%"),
        ({"survey": {"spacing_m": 30, "gsd_cm": 1}}, "gsd_cm: This needs a camera"),
        ({"survey": {"spacing_m": 30, "margin_m": "footprint"}}, "needs a camera"),
        ({"aircraft": PHANTOM, "survey": {"gsd_cm": 1, "altitude_m": 35}}, "not both"),
        ({"aircraft": PHANTOM, "survey": {"gsd_cm": 5}}, "gsd_cm: A survey at 182.4 m"),
        ({"survey": {"spacing_m": 30, "altitude_m": 130}}, "altitude_m: A survey at 130"),
        ({"area": [{"points": box(0, 0, 99, 99), "altitude_m": 130}]}, "area 1, altitude_m"),
        ({"survey": {"spacing_m": 30, "max_altitude_m": 50}}, "Transit at 70 m"),
        ({"fleet": {"drones": 7}}, "Aircraft 7 would transit at 130 m"),
        ({"fleet": {"drones": 1.5}}, "whole number"),
        ({"solver": {"tile_size": 64}}, r"tile_size \(64\) and tile_max \(50\)"),
        ({"solver": {"tile_size": 9}}, r"tile_min \(16\)"),
        ({"solver": {"link": "mlip"}}, '"bfs" or "milp"'),
        ({"aircraft": {"preset": "phantom4pro"}}, 'Did you mean "phantom-4-pro"'),
        ({"camera": {"focal_mm": 8}}, "camera.sensor_mm: This is missing"),
        ({"survey": {"spacing_m": 0.5}}, r"about 3\d\d,\d+ photo points, over the limit"),
    ],
)
def test_settings_that_are_refused(load, tables, said):
    with pytest.raises(InputError, match=said):
        load(**tables)


def test_only_ground_that_is_flown_counts_towards_the_limit(load):
    survey, square = {"spacing_m": 0.7}, {"points": box(0, 0, 300, 300)}
    assert len(load(survey=survey, area=[square, square]).areas) == 2
    assert load(survey={"spacing_m": 0.5}, boundary={"points": box(-50, -50, 150, 350)}).boundary
    with pytest.raises(InputError, match="photo points"):
        load(survey=survey | {"margin_m": 50})


@pytest.mark.parametrize(
    ("key", "slip", "meant"),
    [
        ("aircraft.flight_min", 130, 55),
        ("aircraft.flight_min", 1.3, 4),
        ("aircraft.survey_mps", 55, 15),
        ("aircraft.transit_mps", 120, 23),
        ("aircraft.climb_mps", 50, "inf"),
        ("aircraft.descent_mps", 44, 6),
        ("survey.altitude_m", 3, 10),
        ("survey.max_altitude_m", 1200, 150),
    ],
)
def test_an_implausible_value_is_taken_with_a_warning(load, key, slip, meant):
    site = load(f"{key}={slip}")
    [warning] = site.warnings
    assert warning.startswith(key) and f" {slip}" in warning
    assert with_overrides(site, [f"{key}={meant}"]).warnings == ()


def test_an_areas_own_low_altitude_is_warned_of_by_name(load):
    site = load(area=[{"name": "bog", "points": box(0, 0, 300, 300), "altitude_m": 3}])
    assert 'area "bog" puts the survey only 3 m' in site.warnings[0]


MEASURED = {"accel_mps2": 2.3}


@pytest.mark.parametrize(
    ("overrides", "tables", "said"),
    [
        ((), {"aircraft": MEASURED | {"turn_s": 3}}, r"line \d+: aircraft.turn_s: .*not both"),
        (("aircraft.turn_s=3", "aircraft.accel_mps2=2"), {}, "not both"),
        (("aircraft.corners=curve",), {}, "Curves need aircraft.accel_mps2"),
        (("wind.speed_mps=5",), {}, "wind.from_deg: This is missing"),
        (("wind.speed_mps=4 bft", "wind.from_deg=0"), {}, "Give m/s, or name the unit"),
        (("wind.from_deg=90",), {}, "wind.speed_mps: This is missing"),
        (("wind.speed_mps=5", "wind.from_deg=up"), {}, "point of the compass"),
        (("wind.speed_mps=5", "wind.from_deg=361"), {}, "at most 360"),
    ],
)
def test_time_rules_and_winds_that_cannot_be(load, overrides, tables, said):
    with pytest.raises(InputError, match=said):
        load(*overrides, **tables)


def test_set_takes_the_other_time_rule_in_place_of_the_sites(load):
    flat, measured = load(aircraft={"turn_s": 5}), load(aircraft=MEASURED)
    assert load("aircraft.accel_mps2=2.3", aircraft={"turn_s": 5}).digest() == measured.digest()
    assert with_overrides(flat, ["aircraft.accel_mps2=2.3"]).digest() == measured.digest()
    assert with_overrides(measured, ["aircraft.turn_s=5"]).digest() == flat.digest()
    assert with_overrides(measured, ["fleet.drones=1"]).digest() == measured.digest()


@pytest.mark.parametrize("typed", [225, "225", "225°", "SW", "sw", "south-west", "South West"])
def test_a_winds_direction_as_people_type_it(load, typed):
    assert load(wind={"speed_mps": 5, "from_deg": typed}).wind.from_deg == 225


def test_an_empty_wind_is_none_and_a_calm_needs_no_direction(load):
    assert load(wind={}).digest() == load().digest()
    calm = load("wind.speed_mps=0")
    with pytest.raises(InputError, match="from_deg: This is missing"):
        with_overrides(calm, ["wind.speed_mps=4"])
    assert with_overrides(calm, ["wind.speed_mps="]).wind is None


@pytest.mark.parametrize(
    "typed", [9, "9", "9,0 m/s", "17.5 kt", "17.5 Knots", "32.4km/h", "20.13 mph"]
)
def test_a_winds_speed_in_the_unit_of_the_forecast(load, typed):
    assert load(wind={"speed_mps": typed, "from_deg": 0}).wind.speed_mps == 9
