"""Fences, zones, gates, homes and range, measured on the waypoints of real plans."""

import math

import pytest
import shapely

from tests.conftest import LONG
from tests.sites import CENTRE, at, box, legs, make_site, ring, shape, track
from wadl_field.errors import NoPlanError
from wadl_field.planning.pipeline import plan_site
from wadl_field.site.frame import Frame

SMALL_TILES = {"tile_min": 6, "tile_size": 16, "tile_max": 20}
U = [(0, 0), (400, 0), (400, 400), (275, 400), (275, 100), (125, 100), (125, 400), (0, 400)]
both_efforts = pytest.mark.parametrize("effort", ["off", "quick"])


def planned(effort="off", **site):
    return plan_site(make_site(**site, solver=SMALL_TILES | {"effort": effort}), jobs=1)


def home(name, x_m, y_m, **more):
    return {"name": name, "at": at(x_m, y_m), **more}


@both_efforts
@pytest.mark.parametrize("angle_deg", [0, 45, 90])
def test_no_survey_leg_or_photo_is_in_a_notch(angle_deg, effort):
    plan = planned(effort, areas=[shape(ring(U))], survey={"angle_deg": angle_deg})
    assert shapely.Polygon(U).buffer(0.1).covers(track(plan.flights, surveying=True))


@pytest.mark.parametrize("angle_deg", range(0, 90, 15 if LONG else 30))
def test_no_survey_leg_meets_a_hole(angle_deg):
    holes = [(90, 110, 210, 190), (300, 280, 350, 430)]
    field = shape(box(0, 0, 500, 500), [box(*hole) for hole in holes])
    effort = "quick" if angle_deg % 30 else "off"
    plan = planned(effort, areas=[field], spacing_m=40, survey={"angle_deg": angle_deg})
    for hole in holes:
        assert not shapely.box(*hole).buffer(-0.1).intersects(track(plan.flights, surveying=True))


@both_efforts
def test_transit_stays_inside_a_u_shaped_boundary(effort):
    site = {"areas": [shape(box(285, 250, 390, 390))], "homes": [home("tip", 60, 380)]}
    plan = planned(effort, **site, boundary=shape(ring(U)))
    transit = track(plan.flights, surveying=False)
    assert shapely.Polygon(U).buffer(0.05).covers(transit)
    assert transit.length < 2.1 * (math.hypot(65, 280) + 150 + 165)
    assert "may leave the boundary" in plan.flights[0].warnings[0]


@both_efforts
@pytest.mark.parametrize(
    "zone",
    [(130, -60, 170, 200), (-150, -170, -120, 260), (40, 151, 260, 152)],
    ids=["across the edge", "between home and field", "narrower than the grid"],
)
def test_whole_legs_keep_clear_of_a_no_fly_zone(zone, effort):
    no_fly = [shape(box(*zone), name="nests", clearance_m=4)]
    plan = planned(effort, homes=[home("camp", -300, 50)], no_fly=no_fly)
    assert track(plan.flights).distance(shapely.box(*zone)) > 3.9
    assert any('cross no-fly zone "nests"' in text for f in plan.flights for text in f.warnings)


def test_a_fence_of_thousands_of_vertices():
    angles = [math.tau * k / 3000 for k in range(3000)]
    wavy = [((r := 200 + 25 * math.sin(9 * a)) * math.cos(a), r * math.sin(a)) for a in angles]
    zone = shape(ring([(0.3 * x - 330, 0.3 * y) for x, y in wavy]))
    plan = planned(areas=[shape(ring(wavy))], homes=[home("camp", -480, 0)], no_fly=[zone])
    assert shapely.Polygon(wavy).buffer(0.1).covers(track(plan.flights, surveying=True))


@both_efforts
def test_flights_pass_a_gate_both_ways_and_are_slow_inside_it(effort):
    gates = [home("west", -60, 150), home("far", 900, 900)]
    plan = planned(effort, homes=[home("camp", -500, -200)], gates=gates)
    for flight in plan.flights:
        transit = list(legs([flight], surveying=False))
        assert [point.speed_mps for _, point in transit] == [12, 5, 5, 12]
        assert (
            transit[1][0].coords[0]
            == transit[3][0].coords[0]
            == pytest.approx((-60, 150), abs=0.01)
        )


@both_efforts
def test_only_legs_that_touch_a_slow_zone_are_slow(effort):
    plan = planned(effort, slow_zones=[shape(box(0, 0, 100, 100), speed_mps=2)])
    survey = list(legs(plan.flights, surveying=True))
    assert {p.speed_mps for leg, p in survey if leg.intersects(shapely.box(0, 0, 99, 99))} == {2}
    assert sum(leg.length for leg, point in survey if point.speed_mps == 5) > 2200


@both_efforts
def test_each_flight_keeps_in_range_of_its_own_home(effort):
    homes = [home("west", 100, 100), home("east", 700, 100)]
    site = {"areas": [shape(box(0, 0, 800, 200))], "aircraft": {"max_range_m": 340}}
    plan = planned(effort, **site, homes=homes)
    assert {flight.home for flight in plan.flights} == {"west", "east"}
    for flight in plan.flights:
        xy = Frame(flight.launch).to_xy([point.at for point in flight.waypoints])
        assert max(map(math.hypot, *xy.T)) <= 340.01


@both_efforts
def test_an_area_has_its_own_homes_spacing_and_altitude(effort):
    own = shape(box(200, 0, 320, 120), name="own", spacing_m=20, altitude_m=50, homes=["far"])
    homes = [home("near", 190, -20), home("far", 260, 500)]
    plan = planned(effort, areas=[shape(box(0, 0, 200, 120)), own], homes=homes)
    for flight in plan.flights:
        for leg, point in legs([flight], surveying=True):
            if leg.centroid.x > 200:
                assert (flight.home, point.photo_spacing_m, point.height_m) == ("far", 20, 50)
            else:
                assert (point.photo_spacing_m, point.height_m) == (30, 35)


@both_efforts
def test_islets_share_a_flight_and_the_water_between_is_not_surveyed(effort):
    islets = [(0, 0, 90, 90), (200, 0, 260, 60), (100, 200, 108, 207), (300, 200, 390, 260)]
    (flight,) = planned(effort, areas=[shape(box(*islet)) for islet in islets]).flights
    land = shapely.union_all([shapely.box(*islet) for islet in islets])
    assert land.buffer(0.1).covers(track([flight], surveying=True))
    hops = list(legs([flight], surveying=False))
    assert len(hops) == 5 and {point.height_m for _, point in hops} == {70}


@pytest.mark.parametrize("transit_m", [35, 35.3, 70])
@pytest.mark.parametrize("aside_m", [0, 0.2, 0.4, 0.55, 0.7])
@pytest.mark.parametrize("side_m", [20, 120])
def test_a_home_on_or_beside_a_photo_point_makes_no_leg_too_short(side_m, aside_m, transit_m):
    survey = {"origin": CENTRE, "angle_deg": 0, "transit_altitude_m": transit_m}
    areas = [shape(box(-10, -10, side_m - 10, side_m - 10))]
    (flight,) = planned(areas=areas, homes=[home("on", aside_m, 0)], survey=survey).flights
    xy = Frame(CENTRE).to_xy([point.at for point in flight.waypoints])
    places = [(*spot, point.height_m) for spot, point in zip(xy, flight.waypoints, strict=True)]
    assert min(map(math.dist, places, places[1:])) >= 0.6


def test_long_legs_are_divided_for_the_controller():
    site = {"areas": [shape(box(0, 0, 2400, 60))], "homes": [home("far", -2500, 0)]}
    plan = planned("quick", **site, aircraft={"flight_min": 40})
    assert 1100 < max(leg.length for leg, _ in legs(plan.flights, surveying=True)) <= 1999
    assert max(leg.length for leg, _ in legs(plan.flights, surveying=False)) <= 1999


WALL = shape(box(-30, -30, 330, 330), [box(-10, -10, 310, 310)], clearance_m=1)


@pytest.mark.parametrize(
    ("site", "message"),
    [
        (
            {"no_fly": [shape(box(-60, -60, -30, -30), name="hut")]},
            'camp.*inside no-fly zone "hut"',
        ),
        ({"boundary": shape(box(0, 0, 300, 300))}, r"camp.*56\.6 m outside the boundary"),
        ({"no_fly": [WALL]}, '100 of the photo points in area "field" are walled off'),
        ({"aircraft": {"max_range_m": 400}}, r"out of range.*46\.50\d+, 8\.00.*Raise that to 460"),
        ({"aircraft": {"max_waypoints": 4}}, "takes 6 waypoints.*max_waypoints is 4"),
        ({"fleet": {"drones": 7}}, "Aircraft 7 would transit at 130 m"),
        ({"gates": [home("far", 0, 900)], "aircraft": {"max_range_m": 600}}, "Add a gate"),
    ],
)
def test_a_refusal_says_which_ground_why_and_what_would_fix_it(site, message):
    with pytest.raises(NoPlanError, match=message):
        planned(**site)


def test_the_minutes_that_a_refusal_names_would_do():
    site = {"areas": [shape(box(0, 0, 90, 90))], "homes": [home("far", -3000, 0)]}
    with pytest.raises(NoPlanError, match="minutes would do") as refusal:
        planned(**site, aircraft={"flight_min": 5})
    minutes = float(str(refusal.value).split(" minutes would do")[0].split()[-1])
    assert planned(**site, aircraft={"flight_min": minutes}).longest_min <= minutes
    with pytest.raises(NoPlanError):
        planned(**site, aircraft={"flight_min": minutes - 0.2})


def test_a_wide_clearance_is_kept_in_full():
    zone = shape(box(-905, 145, -895, 155), clearance_m=1000)
    plan = planned(no_fly=[zone], homes=[home("camp", 300, 0)], spacing_m=12)
    assert track(plan.flights).distance(shapely.box(-905, 145, -895, 155)) >= 1000


def heights_over(plan, *corners_m):
    ground = shapely.box(*corners_m).buffer(-1)
    return {p.height_m for leg, p in legs(plan.flights, surveying=True) if leg.intersects(ground)}


@pytest.mark.parametrize(("altitude_m", "spacing_m"), [(65, 30), (65, 45), (15, 30)])
def test_an_area_within_another_keeps_its_own_height(altitude_m, spacing_m):
    inner = shape(box(90, 90, 210, 210), name="inner", altitude_m=altitude_m, spacing_m=spacing_m)
    plan = planned(areas=[shape(box(0, 0, 300, 300)), inner])
    assert heights_over(plan, 90, 90, 210, 210) == {altitude_m}
    assert heights_over(plan, 0, 0, 300, 90) == {35}
    assert not [warning for warning in plan.warnings if "overlaps" in warning]


def test_a_clearing_in_a_wood_in_a_field_does_not_swallow_the_wood():
    wood = shape(box(60, 60, 360, 360), name="wood", altitude_m=65)
    plan = planned(areas=[shape(box(0, 0, 420, 420)), wood, shape(box(150, 150, 270, 270))])
    assert heights_over(plan, 60, 60, 360, 150) == {65}
    assert heights_over(plan, 150, 150, 270, 270) == {35}


@pytest.mark.parametrize(("west_m", "warned"), [(120, True), (298, False)])
def test_ground_that_two_heights_share_is_flown_at_the_greater(west_m, warned):
    trees = shape(box(west_m, 0, 450, 300), name="trees", altitude_m=65, spacing_m=45)
    plan = planned(areas=[shape(box(0, 0, 300, 300), name="field"), trees])
    assert heights_over(plan, west_m, 0, 450, 300) == {65}
    assert any('"field" overlaps "trees"' in w and "65 m" in w for w in plan.warnings) == warned


def test_a_pad_out_of_range_is_named_as_the_cause():
    site = {"aircraft": {"max_range_m": 450}, "fleet": {"drones": 2}}
    with pytest.raises(NoPlanError, match="move the pad"):
        planned(**site, homes=[home("camp", 0, 0, pads=[at(-80, -80)])])


@pytest.mark.parametrize(("margin_m", "outer_lane_m"), [(30, -15), (-30, 45)])
def test_a_margin_grows_or_shrinks_the_ground_that_is_flown(margin_m, outer_lane_m):
    site = make_site([shape(box(0, 0, 300, 300), margin_m=margin_m)], survey={"angle_deg": 0})
    west_m, south_m, *_ = track(plan_site(site, jobs=1).flights, surveying=True).bounds
    assert (west_m, south_m) == pytest.approx((outer_lane_m, outer_lane_m), abs=0.5)
