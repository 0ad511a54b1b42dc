"""Each rule for the ground that a suggested home may stand on."""

import numpy as np
import pytest
import shapely

from tests.home_search import small_home_search  # noqa: F401
from tests.sites import CENTRE, at, box, make_site, ring, shape, write_terrain
from wadl_field.errors import InputError, NoPlanError
from wadl_field.geo.geometry import SiteGeometry
from wadl_field.planning.homes import candidates
from wadl_field.planning.homes.terms import HomeTerms, LaunchGround
from wadl_field.project.launch_ground import read_launch_ground
from wadl_field.site.frame import Frame
from wadl_field.site.model import Outline

FIELD = shapely.box(0, 0, 300, 300)


def spots(site, **terms):
    found = candidates.find_candidates(SiteGeometry(site), HomeTerms(**terms))
    return Frame(CENTRE).to_xy(found.positions)


def over(tmp_path, ground, **survey):
    terrain = write_terrain(tmp_path / "dem.tif", ground, cell_m=5)
    return make_site(survey={"terrain": terrain, **survey})


def test_spots_lie_just_outside_the_areas_and_not_in_their_holes():
    site = make_site([shape(box(0, 0, 300, 300), [box(100, 100, 200, 200)])])
    away_m = shapely.distance(FIELD, shapely.points(spots(site)))
    assert away_m.min() > 9 and away_m.max() < 46
    inside = shapely.points(spots(site, inside=True))
    assert (
        FIELD.contains(inside).any() and not shapely.box(101, 101, 199, 199).contains(inside).any()
    )


def test_spots_keep_clear_of_zones_and_within_the_boundary():
    site = make_site(
        no_fly=[shape(box(-100, -100, 0, 400), clearance_m=20)],
        slow_zones=[shape(box(290, -100, 400, 400), speed_mps=2)],
        boundary=shape(box(-100, 0, 400, 320)),
    )
    x_m, y_m = spots(site).T
    assert x_m.min() >= 30 and x_m.max() <= 280 and 300 < y_m.min() <= y_m.max() < 320


@pytest.mark.parametrize(
    ("west_of_zero", "survey"),
    [
        (lambda x: 3 - 0.3 * x, {}),  # steep
        (lambda x: x * np.nan, {}),
        (lambda x: np.where(x > -60, np.nan, 3), {"terrain_fill_m": 100}),  # filled by a guess
        (lambda x: x * 0, {}),  # the sea, as most files have it
        (lambda x: x * 0 - 4, {}),  # the sea floor
        (lambda x: x * 0 + 1, {"sea_level_m": 2}),
    ],
)
def test_spots_are_on_gentle_known_dry_ground(tmp_path, west_of_zero, survey):
    site = over(tmp_path, lambda x, y: np.where(x < -5, west_of_zero(x), 3 + x / 50), **survey)
    assert -10 < spots(site)[:, 0].min() < 20


def test_land_below_zero_will_do_where_the_survey_lies_as_low(tmp_path):
    assert spots(over(tmp_path, lambda x, y: x / 50 - 40))[:, 0].min() < -40


def test_with_no_spot_left_the_refusal_says_what_ruled_them_out(tmp_path):
    with pytest.raises(NoPlanError, match=r"100% are steeper than 12 degrees.*--inside"):
        spots(over(tmp_path, lambda x, y: 500 + x / 3))


def test_spots_lie_on_the_outlines_lines_and_points_that_are_given():
    yard = Outline(points=box(400, 0, 440, 30))
    road = tuple(ring([(-50, -20_000), (-50, 20_000)]))
    ground = LaunchGround("access.kml", (yard,), (road,), (("hut", at(150, 150)),))
    found = shapely.points(spots(make_site(), within=ground))
    parts = shapely.box(400, 0, 440, 30), shapely.box(-51, -999, -49, 999), shapely.Point(150, 150)
    on = np.array([part.distance(found) < 0.1 for part in parts])
    assert on.any(axis=0).all() and on.any(axis=1).all()


def test_ground_that_is_far_away_is_refused():
    with pytest.raises(NoPlanError, match=r"far\.kml is 8\.7 km from the areas"):
        spots(make_site(), within=LaunchGround("far.kml", spots=(("", at(9000, 0)),)))
    with pytest.raises(InputError, match="probably swapped"):
        spots(make_site(), within=LaunchGround("far.kml", spots=(("", at(0, 0)[::-1]),)))


@pytest.mark.parametrize(
    ("corners_m", "names", "outlines", "points"),
    [
        ([(0, 0), (90, 0), (90, 90), (0, 90)], "", 1, 0),
        ([(0, 0), (90, 0), (90, 90), (0, 90)], "abcd", 0, 4),
        ([(0, 0), (90, 0)], "", 0, 2),
        ([(x, x * x / 900) for x in range(0, 300, 30)], "", 0, 10),  # a track
    ],
)
def test_a_tables_rows_are_an_outline_only_if_they_go_round_and_have_no_names(
    tmp_path, corners_m, names, outlines, points
):
    rows = [f"{lat},{lon},{names[n : n + 1]}" for n, (lat, lon) in enumerate(ring(corners_m))]
    (tmp_path / "rows.csv").write_text("\n".join(["lat,lon,name", *rows]), encoding="utf-8")
    ground = read_launch_ground(tmp_path / "rows.csv")
    assert (len(ground.outlines), len(ground.spots), len(ground.notes)) == (
        outlines,
        points,
        outlines,
    )
