"""The measured time rule and curved corners, against figures worked out by hand."""

import math
from functools import cache

import numpy as np
import pytest
import shapely

from tests.sites import CENTRE, at, box, make_site, ring, shape, write_terrain
from wadl_field.flight.path import flown_path
from wadl_field.flight.photos import photos_of
from wadl_field.flight.return_home import ReturnToHome
from wadl_field.flight.timing import time_flight
from wadl_field.flight.waypoints import LocalWaypoint
from wadl_field.planning.cautions import FLAT_RULE
from wadl_field.planning.flown_path import local_waypoints, timeline
from wadl_field.planning.instance import build_instance
from wadl_field.planning.layout import lay_out
from wadl_field.planning.marks import mark_at_time
from wadl_field.planning.pipeline import plan_site
from wadl_field.planning.progress import stop_position
from wadl_field.site.frame import Frame
from wadl_field.site.settings import Aircraft

FRAME = Frame(CENTRE)
STOPS = {"accel_mps2": 2, "climb_mps": 3, "descent_mps": 3, "flight_min": 30}
CURVES = STOPS | {"corners": "curve"}
ENDS_S = 18 + 30 / 3 + 30 / 3 + 15


def right_angle(speed_mps, corner_m=0.0, leg_m=100):
    spots = (0j, complex(leg_m, 0), complex(leg_m, leg_m))
    return [
        LocalWaypoint(spot, 30, speed_mps, corner_m=width_m)
        for spot, width_m in zip(spots, (0, corner_m, 0), strict=True)
    ]


@pytest.mark.parametrize(
    ("waypoints", "route_s"),
    [
        (right_angle(10), 2 * (10 + 5) + 0.6 + 0.85),  # each leg loses speed / acceleration
        (right_angle(10, leg_m=8), 2 * 4 + 0.6 + 0.85),  # too short to reach its speed
        (right_angle(4, corner_m=10), (180 + 5 * math.pi) / 4 + 2),  # round at full speed
        (right_angle(10, corner_m=8), 2 * (9.2 + 2.5 + 0.9) + math.pi),  # round at 4 m/s
    ],
)
def test_times_worked_out_by_hand(waypoints, route_s):
    assert time_flight(waypoints, 0, Aircraft(**CURVES)).seconds == pytest.approx(ENDS_S + route_s)


def test_a_vertical_leg_goes_at_the_rate_of_climb_with_a_dwell_and_no_yaw():
    waypoints = [LocalWaypoint(at, h, 10) for at, h in ((0j, 30), (100 + 0j, 30), (100 + 0j, 60))]
    route_s = 15 + 0.6 + (10 + 1.5)
    assert time_flight(waypoints, 0, Aircraft(**STOPS)).seconds == pytest.approx(
        18 + 10 + route_s + 20 + 15
    )


@pytest.mark.parametrize("side", [1, -1])
def test_a_curve_is_the_arc_that_touches_both_legs(side):
    waypoints = [p._replace(at=complex(p.at.real, side * p.at.imag)) for p in right_angle(5, 10)]
    _, *arc, _ = flown_path(waypoints)
    assert (arc[0].at, arc[-1].at) == pytest.approx((90, 100 + side * 10j))
    assert [abs(spot.at - (90 + side * 10j)) for spot in arc] == pytest.approx([10] * len(arc))
    assert (arc[0].leg, arc[-1].leg) == (0, 1)


def test_photos_by_distance_are_counted_along_the_curve():
    waypoints = [p._replace(photo=True, trigger_distance_m=7) for p in right_angle(5, 15)]
    assert len(photos_of(waypoints, curved=True)) == math.ceil((170 + 7.5 * math.pi) / 7)
    stopping = [p._replace(corner_m=0) for p in waypoints]
    assert len(photos_of(stopping, curved=False)) == 3 + 2 * 14


@cache
def planned(corners, effort="off"):
    return plan_site(make_site(aircraft=STOPS | {"corners": corners}, solver={"effort": effort}))


def test_only_the_flat_rule_is_warned_of_and_with_the_lines_to_add():
    assert plan_site(make_site()).all_warnings.count(FLAT_RULE) == 1
    assert "8%" in FLAT_RULE and "accel_mps2 = 2.3" in FLAT_RULE
    assert FLAT_RULE not in planned("stop").all_warnings


@pytest.mark.parametrize("corners", ["stop", "curve"])
def test_the_timeline_moves_as_an_aircraft_can(corners):
    plan = planned(corners)
    (flight,) = plan.flights
    rows = timeline(flight, Frame(plan.frame_origin), plan.site.aircraft)
    times_s = np.arange(rows[0, 0], rows[-1, 0], 2.0)
    xyz = np.column_stack([np.interp(times_s, rows[:, 0], column) for column in rows.T[1:4]])
    assert np.linalg.norm(np.diff(xyz, axis=0), axis=1).max() / 2 <= 12.01
    assert np.linalg.norm(np.diff(xyz, 2, axis=0), axis=1).max() / 4 <= 2.1
    assert (np.diff(rows[:, [0, -1]], axis=0) >= -1e-9).all()


def test_a_recall_by_time_counts_take_off_and_speeding_up():
    plan = plan_site(make_site(homes=[{"name": "far", "at": at(-500, 15)}], aircraft=STOPS))
    top_s = 18 + 70 / 3
    assert mark_at_time(plan, 1, top_s - 1).reached < 1
    for seconds, out_m in ((3, 9), (6, 36), (16, 36 + 120)):
        spot = FRAME.to_xy(stop_position(mark_at_time(plan, 1, top_s + seconds)))
        assert math.dist(spot, (-500, 15)) == pytest.approx(out_m, abs=0.1)


def corners_of(plan):
    """Each curved waypoint with its two neighbours."""
    for flight in plan.flights:
        points = local_waypoints(flight, FRAME)
        yield from (points[k - 1 : k + 2] for k, point in enumerate(points) if point.corner_m)


def triangle(before, here, after, corner_m):
    spots = [here.at + (p.at - here.at) / abs(p.at - here.at) * corner_m for p in (before, after)]
    return shapely.MultiPoint([(z.real, z.imag) for z in (here.at, *spots)]).convex_hull


def test_in_the_open_a_corner_is_as_wide_as_its_legs_allow():
    assert {here.corner_m for _, here, _ in corners_of(planned("curve"))} == {14.9, 15}
    narrow = plan_site(make_site(aircraft=CURVES | {"corner_m": 4}))
    assert {here.corner_m for _, here, _ in corners_of(narrow)} == {4}


def test_a_transit_curves_as_close_to_a_zone_as_is_legal_and_no_closer():
    wall = shapely.box(-200, -150, -150, 250)
    site = make_site(
        homes=[{"name": "camp", "at": at(-350, 50)}],
        no_fly=[shape(box(*wall.bounds), clearance_m=0)],
        aircraft=CURVES | {"corner_m": 200},
    )
    bends = [three for three in corners_of(plan_site(site)) if not three[1].photo]
    assert bends and all(here.corner_m > 5 for _, here, _ in bends), "it leaves room to curve"
    for before, here, after in bends:
        assert not triangle(before, here, after, here.corner_m).intersects(wall.buffer(-0.05))
        shares_a_leg = any(
            here.corner_m + other.corner_m > abs(other.at - here.at) - 0.3
            for other in (before, after)
        )
        assert shares_a_leg or triangle(before, here, after, here.corner_m + 0.3).intersects(wall)


def test_a_rock_within_a_corner_narrows_its_curve(tmp_path):
    level = write_terrain(tmp_path / "level.tif", lambda x, y: 100 + 0 * x, cell_m=1)
    plan = plan_site(make_site(aircraft=CURVES, survey={"terrain": level}))
    before, here, after = next(corners_of(plan))
    rock = complex(*triangle(before, here, after, 14).centroid.coords[0])
    rocky = write_terrain(
        tmp_path / "rock.tif", lambda x, y: 100 + 15.0 * (abs(x + 1j * y - rock) < 1.5), cell_m=1
    )
    plan = plan_site(make_site(aircraft=CURVES, survey={"terrain": rocky}))
    (width_m,) = [p.corner_m for _, p, _ in corners_of(plan) if abs(p.at - here.at) < 0.1]
    assert 3 < width_m < 8


@pytest.mark.parametrize("side_m", [12, 0.5])
def test_a_lone_photo_becomes_a_short_leg_that_the_camera_keeps_up_with(side_m):
    (flight,) = plan_site(make_site([shape(box(0, 0, side_m, side_m))], aircraft=CURVES)).flights
    start, turn, end = (point for point in local_waypoints(flight, FRAME) if point.photo)
    assert start.at == end.at and 0.6 < abs(turn.at - start.at) < 4.01
    assert start.trigger_distance_m <= abs(turn.at - start.at) / 2 + 0.01
    assert start.trigger_distance_m / start.speed_mps >= 2 and flight.photos >= 1


def test_curves_are_quicker_and_their_lanes_as_orderly():
    fence = [shape(ring([(0, 0), (420, 40), (380, 330), (150, 260), (20, 340)]))]
    stops, curves = (
        plan_site(make_site(fence, aircraft=aircraft, solver={"effort": "quick"}))
        for aircraft in (STOPS, CURVES)
    )
    assert curves.minutes < 0.93 * stops.minutes
    assert curves.stops <= 1.25 * stops.stops
    for plan in (stops, curves):
        assert 0.3 * plan.minutes < plan.statistics.min_minutes <= plan.minutes


def test_the_lower_bound_counts_take_off_and_landing():
    flat = plan_site(make_site(aircraft={k: v for k, v in STOPS.items() if k != "accel_mps2"}))
    assert planned("stop").statistics.min_minutes == pytest.approx(
        flat.statistics.min_minutes + 33 / 60, abs=0.011
    )


def test_the_return_height_clears_a_knoll_within_a_corner_that_points_at_home(tmp_path):
    dem = write_terrain(
        tmp_path / "dem.tif", lambda x, y: 100 + 4.0 * (np.hypot(x - 107, y - 107) < 3), cell_m=1
    )
    site = make_site(homes=[{"name": "camp", "at": at(0, 0)}], survey={"terrain": dem})
    model = build_instance(lay_out(site)).model
    shift = complex(*model.geometry.frame.to_xy(CENTRE))
    spots = (200 + 100j, 100 + 100j, 100 + 200j)
    heights_m = []
    for corner_m in (0, 15):
        points = [
            LocalWaypoint(spot + shift, 135, 5, corner_m=corner_m * (k == 1))
            for k, spot in enumerate(spots)
        ]
        heights_m.append(ReturnToHome(model, model.launch(0, 1), points, 70).return_height_m)
    assert heights_m == [70, 74]
