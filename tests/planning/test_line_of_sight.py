"""Line of sight, held against rays that are cast here, over the formula of the ground."""

import csv
import re
from itertools import pairwise

import numpy as np
import pytest

from tests.hills import metres_from, position, write_ground, write_site
from tests.sites import CENTRE
from wadl_field import export_plan, load_plan, load_site, plan_site, replan, save_plan
from wadl_field.cautions.sentences import UNKNOWN_SKYLINE
from wadl_field.errors import NoPlanError
from wadl_field.flight.curves import CornerRounder
from wadl_field.flight.heights import HeightCorridor, HeightPlanner
from wadl_field.flight.sight import SightedHeights
from wadl_field.flight.transit import Airspace
from wadl_field.flight.waypoints import LocalWaypoint
from wadl_field.geo.geometry import SiteGeometry
from wadl_field.geo.terrain import open_terrain
from wadl_field.geo.viewshed import Viewshed
from wadl_field.planning.cautions import SIGHT_UNCHECKED
from wadl_field.planning.preview import describe
from wadl_field.planning.recheck import rechecked
from wadl_field.planning.verify import find_faults
from wadl_field.wording import for_app

ON = "aircraft.line_of_sight=true"
WEST = (-20, 100)  # the home that `write_site` gives


def ridge(x, y):
    return 300 + 60 * np.exp(-(((x - 150) / 60) ** 2)) + 0 * y


def home(x_m, y_m, pads=()):
    pads = [position(CENTRE, *pad) for pad in pads]
    return f'[[home]]\nname = "east"\nat = {position(CENTRE, x_m, y_m)}\npads = {pads}\n'


EAST = home(320, 100, pads=[(320, 130)])


def write_dem(folder, ground):
    bounds_m = (-800, -200, 500, 400)
    write_ground(folder / "dem.tif", ground, CENTRE, "EPSG:32632", bounds_m=bounds_m, cell_m=5)
    return folder


@pytest.fixture(scope="module")
def ridged(tmp_path_factory):
    """One folder for every site over the ridge, so that the ground is read and looked over once."""
    return write_dem(tmp_path_factory.mktemp("ridge"), ridge)


def site_in(folder, *settings, more="", west_m=WEST[0]):
    path = write_site(folder, CENTRE, more=more)
    old, new = (str(position(CENTRE, x_m, WEST[1])) for x_m in (WEST[0], west_m))
    path.write_text(path.read_text(encoding="utf-8").replace(old, new), encoding="utf-8")
    return load_site(path, settings)


def is_hidden(ground, launch, places):
    """Whether the ground cuts the ray to each place, whose height is above the launch spot."""
    share = np.linspace(0, 1, 200)[:, None]
    x, y = (launch[k] + share * (places[:, k] - launch[k]) for k in (0, 1))
    return (ground(x, y) > ground(*launch) + 1.5 + share * (places[:, 2] - 1.5)).any(axis=0)


def exported_places(plan, folder):
    """For each Litchi file, places every 3 m on its legs and across the triangles of its curves."""
    export_plan(plan, folder, ["litchi"])
    paths = sorted((folder / "litchi").glob("*.csv"))
    assert len(paths) == len(plan.flights)
    for path in paths:
        rows = csv.DictReader(path.read_text(encoding="ascii").splitlines())
        keys = ("latitude", "longitude", "altitude(m)", "curvesize(m)")
        lat, lon, height_m, curve_m = np.array([[float(r[k]) for k in keys] for r in rows]).T
        points = np.column_stack([*metres_from(CENTRE, lat, lon), height_m])
        lines = list(pairwise(points))
        for k in np.flatnonzero(curve_m[1:-1] > 1) + 1:
            sides = points[[k - 1, k + 1]] - points[k]
            sides *= curve_m[k] / np.hypot(*sides.T[:2])[:, None]
            lines += [points[k] + share * sides for share in (0.5, 1)]
        yield np.concatenate(
            [np.linspace(a, b, int(np.linalg.norm(b - a) / 3) + 2) for a, b in lines]
        )


def hidden_places(plan, folder, ground):
    return sum(is_hidden(ground, each[0, :2], each).sum() for each in exported_places(plan, folder))


@pytest.fixture(scope="module")
def across(ridged):
    return plan_site(site_in(ridged, ON, more=EAST), jobs=1)


def test_across_a_ridge_no_place_on_any_leg_is_hidden_even_after_a_recall(across, tmp_path):
    assert len({flight.home for flight in across.flights}) == 2
    assert hidden_places(across, tmp_path, ridge) == 0
    assert not any("sight" in warning for warning in across.all_warnings)
    assert hidden_places(replan(across, stopped={1: 6}, jobs=1), tmp_path, ridge) == 0


def test_nor_is_any_with_two_aircraft_a_pad_curves_and_open_loops(ridged, tmp_path):
    settings = ("fleet.drones=2", "survey.closed_loops=false", 'aircraft.corners="curve"')
    plan = plan_site(site_in(ridged, ON, *settings, more=EAST), jobs=1)
    assert {flight.aircraft for flight in plan.flights} == {1, 2}
    assert hidden_places(plan, tmp_path, ridge) == 0


def test_with_one_home_the_far_side_is_refused_and_shown(ridged):
    with pytest.raises(NoPlanError) as refusal:
        describe(site_in(ridged, ON))
    message = str(refusal.value)
    hectares, lat, lon = map(
        float, re.search(r"about (\S+) ha round (\S+), (\S+),", message).groups()
    )
    x = np.arange(300.0)
    hidden_x = x[is_hidden(ridge, WEST, np.c_[x, x * 0 + 100, ridge(x, 0) - ridge(*WEST) + 35])]
    assert metres_from(CENTRE, lat, lon)[0] == pytest.approx(hidden_x.mean(), abs=40)
    assert hectares == pytest.approx(len(hidden_x) * 200 / 1e4, rel=0.3)
    assert re.search(r"^  A +\.{20,}#{10,}$", message, re.MULTILINE)
    assert "wadl-field homes" in message
    assert "Fly higher" in message
    in_app = for_app(refusal.value)
    assert "key h" in in_app and "wadl-field" not in in_app and "Fly higher" in in_app
    assert message.endswith(refusal.value.sketch) and "#" not in in_app


def test_the_altitude_that_a_refusal_offers_will_do_and_fits_the_ceiling(ridged):
    with pytest.raises(NoPlanError) as refusal:
        describe(site_in(ridged, ON, "survey.max_altitude_m=150"))
    altitude_m = int(re.search(r"altitude_m of (\d+) m", str(refusal.value))[1])
    higher = ("survey.max_altitude_m=150", f"survey.altitude_m={altitude_m}")
    assert describe(site_in(ridged, ON, *higher)).points
    with pytest.raises(NoPlanError) as refusal:
        describe(site_in(ridged, ON, f"survey.max_altitude_m={altitude_m}"))
    assert "Fly higher" not in str(refusal.value)


def test_a_pad_behind_the_ridge_keeps_its_home_from_that_ground(ridged):
    more = home(320, 100, pads=[(90, 100)])
    assert describe(site_in(ridged, ON, more=more)).points
    with pytest.raises(NoPlanError, match="hills hide that ground"):
        describe(site_in(ridged, ON, "fleet.drones=2", more=more))


def valley(depth_m, width_m=np.inf):
    """Level ground, with a hollow between a home far to the west and the field."""
    return lambda x, y: (
        300 - depth_m * np.exp(-(((x + 250) / 90) ** 2) - ((y - 100) / width_m) ** 2)
    )


@pytest.mark.parametrize("ground", [valley(105), valley(150, 110)], ids=["over", "round"])
def test_a_transit_stays_in_sight_by_flying_higher_or_going_round(tmp_path, ground):
    plan = plan_site(site_in(write_dem(tmp_path, ground), ON, west_m=-600), jobs=1)
    assert hidden_places(plan, tmp_path, ground) == 0
    in_its_band = np.array([[-250, 100, ground(-250, 100) - 300 + 75]])
    assert is_hidden(ground, (-600, 100), in_its_band)


def test_ground_in_sight_is_refused_if_no_way_there_is(tmp_path):
    with pytest.raises(NoPlanError, match="every way there passes behind a hill"):
        describe(site_in(write_dem(tmp_path, valley(150)), ON, west_m=-600))


def seconds_hidden(flight):
    """When a flight is behind the ridge, by tenths of a second, if each leg is flown evenly."""
    points = flight.waypoints
    x, y = metres_from(CENTRE, *np.transpose([point.at for point in points]))
    times_s = np.ravel([(point.arrive_s, point.leave_s) for point in points])
    clock_s = np.arange(times_s[0], times_s[-1], 0.1)
    values = (x, y, [point.height_m for point in points])
    places = np.transpose([np.interp(clock_s, times_s, np.repeat(each, 2)) for each in values])
    return clock_s[is_hidden(ridge, places[0, :2], places)]


def test_with_the_setting_off_a_flight_says_how_long_it_is_hidden(ridged):
    plan = plan_site(site_in(ridged), jobs=1)
    later = replan(plan, stopped={1: len(plan.flights[0].waypoints) // 2}, jobs=1)
    assert later.flights[0].out_of_sight_s < plan.flights[0].out_of_sight_s
    for each in (plan, later):
        (flight,) = each.flights
        hidden_s = seconds_hidden(flight)
        assert flight.out_of_sight_s == pytest.approx(len(hidden_s) / 10, rel=0.03, abs=2)
        (combined,) = [text for text in each.all_warnings if "sight" in text]
        minutes, seconds = divmod(round(flight.out_of_sight_s), 60)
        assert re.search(
            rf"^Flight {flight.number}: .* for ({minutes} min )?{seconds} s,", combined
        )
        (own,) = [text for text in flight.warnings if "sight" in text]
        minutes, seconds = re.search(r"begins (?:(\d+) min )?(\d+) s", own).groups(0)
        longest = max(np.split(hidden_s, np.flatnonzero(np.diff(hidden_s) > 0.15) + 1), key=len)
        assert 60 * int(minutes) + int(seconds) == pytest.approx(longest[0], abs=3)


def test_a_replaced_elevation_file_is_looked_across_again(tmp_path):
    def slope(x, y):  # so that the return height clears the bank too
        return 300 + 0.1 * x

    def banked(x, y):  # off the legs, between the home and the far side of the field
        return slope(x, y) + 20 * (np.hypot(x + 80, y - 135) < 8)

    write_dem(tmp_path, slope)
    plan = plan_site(site_in(tmp_path, west_m=-150), jobs=1)
    assert "out_of_sight_s" not in plan.model_dump_json()
    write_dem(tmp_path, banked)
    assert rechecked(plan)[0].flights[0].out_of_sight_s > 2


def test_a_plan_opens_without_its_elevation_file(across, ridged, tmp_path):
    save_plan(across, tmp_path / "site.plan.json")
    away = (ridged / "dem.tif").rename(ridged / "elsewhere")
    try:
        assert find_faults(load_plan(tmp_path / "site.plan.json")) == []
    finally:
        away.rename(ridged / "dem.tif")


def test_a_curve_is_narrowed_where_it_would_cut_into_a_shadow(ridged):
    """The corner is 2 m above the skyline, and its triangle slopes down from there."""
    geometry = SiteGeometry(site_in(ridged, ON, 'aircraft.corners="curve"'))
    terrain, widths_m = open_terrain(geometry), []
    launch = geometry.frame.to_xy(geometry.site.homes[0].at)
    viewshed, survey = Viewshed(terrain, launch), geometry.site.survey
    corners = launch + np.array([(230, -40), (260, 0), (230, 40)])
    heights_m = viewshed.safe_m(corners) + np.array([-20, 2, -20])
    waypoints = [
        LocalWaypoint(complex(*xy), height_m, 5)
        for xy, height_m in zip(corners, heights_m, strict=True)
    ]
    for heights in (HeightPlanner(survey, terrain), SightedHeights(survey, viewshed)):
        rounder = CornerRounder(geometry, Airspace(geometry), [], heights)
        widths_m.append(rounder.rounded(waypoints, HeightCorridor(10, 70, 200))[1].corner_m)
    assert widths_m[0] == 15
    assert 1 < widths_m[1] < 6


def test_unknown_ground_hides_nothing_and_is_warned_of(tmp_path):
    def holed(x, y):
        return np.where(np.hypot(x + 60, y - 170) < 8, np.nan, 300.0)

    plan = plan_site(site_in(write_dem(tmp_path, holed), ON, west_m=-600), jobs=1)
    assert any(UNKNOWN_SKYLINE in flight.warnings for flight in plan.flights)


def test_without_terrain_the_setting_warns_that_it_checks_nothing(tmp_path):
    path = write_site(tmp_path, CENTRE)
    text = path.read_text(encoding="utf-8").replace('terrain = "dem.tif"', "")
    path.write_text(text, encoding="utf-8")
    assert SIGHT_UNCHECKED in describe(load_site(path, [ON])).warnings
    assert SIGHT_UNCHECKED not in describe(load_site(path)).warnings
