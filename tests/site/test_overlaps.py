"""Overlaps, spacings, views and tilt: what a site and its areas may say, and what follows."""

import pytest

from tests.sites import box
from wadl_field.errors import InputError
from wadl_field.site.load import with_overrides

PHANTOM = {"preset": "phantom-4-pro"}  # from 60 m, a photo covers 90 by 60 m
OVERLAPS = {"altitude_m": 60, "side_overlap": 0.7}
SPACING = {"altitude_m": 60, "spacing_m": 30}


def areas(*owns):
    return [{"points": box(400 * n, 0, 400 * n + 300, 300), **own} for n, own in enumerate(owns)]


@pytest.mark.parametrize(
    ("survey", "own", "lanes_m", "photos_m", "min_views"),
    [
        (OVERLAPS, {}, 27, 12, 5),
        (OVERLAPS | {"side_overlap": "60 %", "front_overlap": "0,75"}, {}, 36, 15, 3),
        (OVERLAPS | {"side_overlap": 0, "front_overlap": 0}, {}, 90, 60, 1),
        (OVERLAPS | {"min_views": 8}, {}, 27, 12, 8),
        (OVERLAPS, {"altitude_m": 100}, 45, 20, 5),
        (OVERLAPS, {"front_overlap": 0.6}, 27, 24, 2),
        (OVERLAPS, {"spacing_m": 20}, 20, 20, None),
        (OVERLAPS, {"spacing_m": 20, "photo_spacing_m": 10}, 20, 10, None),
        (SPACING | {"photo_spacing_m": 10}, {}, 30, 10, None),
        (SPACING | {"photo_spacing_m": 10}, {"side_overlap": 0.5}, 45, 12, 3),
        ({"altitude_m": 60, "overlap": 0.5}, {}, 30, 30, None),
    ],
)
def test_the_distances_and_views_that_follow(load, survey, own, lanes_m, photos_m, min_views):
    (area,) = load(aircraft=PHANTOM, survey=survey, area=areas(own)).areas
    assert (area.lane_pitch_m, area.trigger_distance_m) == pytest.approx((lanes_m, photos_m))
    assert area.min_views == min_views


def test_an_area_has_its_own_crosshatch_and_tilt(load):
    survey = SPACING | {"crosshatch": True, "gimbal_deg": "-60°"}
    site = load(survey=survey, area=areas({}, {"crosshatch": False, "gimbal_deg": -90}))
    assert [(a.crosshatch, a.gimbal_deg) for a in site.areas] == [(True, -60), (False, -90)]


@pytest.mark.parametrize(
    ("survey", "own", "said"),
    [
        (OVERLAPS | {"spacing_m": 30}, {}, "survey.spacing_m: .*Remove spacing_m"),
        (OVERLAPS | {"overlap": 0.6}, {}, "survey.overlap: .*Remove overlap"),
        (OVERLAPS | {"photo_spacing_m": 9}, {}, "Remove photo_spacing_m"),
        (SPACING | {"front_overlap": 0.8}, {}, "Add side_overlap = 0.7 in place of spacing_m"),
        (SPACING, {"front_overlap": 0.8}, "area 1, front_overlap: This goes with side_overlap"),
        (SPACING, {"side_overlap": 0.7, "spacing_m": 9}, "area 1, spacing_m: .*not both"),
        (OVERLAPS, {"photo_spacing_m": 9}, "area 1, photo_spacing_m: .*front_overlap in its place"),
        ({"side_overlap": 70}, {}, "write 0.7 for 70%"),
        (OVERLAPS, {"front_overlap": 85}, "write 0.85 for 85%"),
        (OVERLAPS | {"front_overlap": 0.999}, {}, "survey.front_overlap: .*photos 0.06 m apart"),
        (OVERLAPS, {"side_overlap": 0.999}, "area 1, side_overlap: .*lanes 0.09 m apart"),
        (OVERLAPS | {"side_overlap": 0.995}, {}, "survey.side_overlap: .*Lower side_overlap"),
        (SPACING | {"gimbal_deg": 60}, {}, "below the horizon, write -60"),
        (SPACING | {"gimbal_deg": 20}, {}, "from straight down, write -70"),
        (SPACING, {"gimbal_deg": 0}, "-90 is straight down"),
    ],
)
def test_a_mistake_is_refused_with_its_line_and_remedy(load, survey, own, said):
    with pytest.raises(InputError, match=rf"site.toml, line \d+: .*{said}"):
        load(aircraft=PHANTOM, survey=survey, area=areas(own))


@pytest.mark.parametrize("keys", [{"side_overlap": 0.7}, {"spacing_m": 30, "min_views": 3}])
def test_overlaps_and_views_need_a_camera(load, keys):
    with pytest.raises(InputError, match=r"survey\.\w+: This needs a camera"):
        load(survey=keys)
    with pytest.raises(InputError, match=r"area 1, \w+: This needs a camera"):
        load(area=areas(keys))


def test_a_shutter_as_photographers_write_it(load):
    for typed in ("1/1000", "1/1,000 s", 0.001):
        assert load(aircraft=PHANTOM, camera={"shutter_s": typed}).camera.shutter_s == 0.001
    with pytest.raises(InputError, match='write "1/1000"'):
        load(aircraft=PHANTOM, camera={"shutter_s": 1000})


@pytest.mark.parametrize(
    ("survey", "settings", "distances_m"),
    [
        (OVERLAPS | {"front_overlap": 0.75}, ["spacing_m=40"], (40, 40)),
        (OVERLAPS, ["photo_spacing_m=15", "spacing_m=40"], (40, 15)),
        (OVERLAPS, ["overlap=0.5"], (30, 30)),
        (OVERLAPS, ["altitude_m=40"], (18, 8)),
        (SPACING | {"photo_spacing_m": 10, "overlap": 0.5}, ["side_overlap=50%"], (45, 12)),
        (SPACING, ["front_overlap=0.5", "side_overlap=0.5"], (45, 30)),
    ],
)
def test_set_changes_between_overlaps_and_spacings(load, survey, settings, distances_m):
    settings = [f"survey.{setting}" for setting in settings]
    owns = areas({}, {"spacing_m": 50}, {"side_overlap": 0.6, "crosshatch": True})
    tables = {"aircraft": PHANTOM, "survey": survey, "area": owns}
    site = load(*settings, **tables)
    area = site.areas[0]
    assert (area.lane_pitch_m, area.trigger_distance_m) == pytest.approx(distances_m)
    assert with_overrides(load(**tables), settings) == site


def test_neither_of_two_rivals_that_are_set_wins_in_silence(load):
    with pytest.raises(InputError, match="not both"):
        load("survey.spacing_m=20", "survey.side_overlap=0.7", aircraft=PHANTOM)


def test_advice_names_the_key_that_sets_the_lanes(load):
    site = load(aircraft=PHANTOM, survey=OVERLAPS, area=areas({}, {"name": "b", "spacing_m": 50}))
    assert [(a.wider_lanes_advice, a.closer_lanes_advice) for a in site.areas] == [
        ("Lower survey.side_overlap", "Raise survey.side_overlap"),
        ('Raise the spacing_m of area "b"', 'Lower the spacing_m of area "b"'),
    ]


@pytest.mark.parametrize(
    ("camera", "said", "speed_mps"),
    [({}, "too slow", 3), ({"shutter_s": 0.002, "min_interval_s": 1}, "blur", 2.05)],
)
def test_one_warning_gives_a_speed_that_will_do_for_all_areas(load, camera, said, speed_mps):
    owns = areas({"altitude_m": 40}, {"altitude_m": 30}, {"altitude_m": 35})
    site = load(aircraft=PHANTOM, camera=camera, survey=OVERLAPS, area=owns)
    (warning,) = site.warnings
    assert said in warning and f"survey_mps to {speed_mps}," in warning
    assert not with_overrides(site, [f"aircraft.survey_mps={speed_mps}"]).warnings
    assert with_overrides(site, [f"aircraft.survey_mps={speed_mps + 0.01}"]).warnings


@pytest.mark.parametrize(
    ("lanes_m", "photos_m", "said"),
    [(80, 20, []), (95, 20, ["Lanes 95 m"]), (30, 65, ["Photos 65 m"])],
)
def test_gaps_are_judged_by_each_side_of_the_photo(load, lanes_m, photos_m, said):
    survey = SPACING | {"spacing_m": lanes_m, "photo_spacing_m": photos_m}
    site = load(aircraft=PHANTOM, survey=survey, area=areas({}, {}))
    assert [warning.partition(" apart leave gaps")[0] for warning in site.warnings] == said


def test_more_views_than_the_lanes_give_are_warned_of(load):
    (warning,) = load(aircraft=PHANTOM, survey=OVERLAPS | {"min_views": 20}).warnings
    assert "about 16.7 photos" in warning and "Raise survey.side_overlap" in warning
    assert not load(
        "survey.min_views=20", "survey.crosshatch=true", aircraft=PHANTOM, survey=OVERLAPS
    ).warnings
