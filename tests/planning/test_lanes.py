"""Lanes that a pilot would draw: the grid's phase, trimming, seams, corridors and crosshatch."""

import cmath
import math
from functools import cache
from pathlib import Path

import numpy as np
import pytest
import shapely
from shapely import affinity

from tests.sites import CENTRE, at, legs, ring, track
from wadl_field.errors import FaultyPlanError, NoPlanError
from wadl_field.planning import pipeline
from wadl_field.planning.pipeline import plan_site
from wadl_field.planning.plan import FlightMark, Plan
from wadl_field.planning.recall import replan
from wadl_field.planning.trim import CrampedError
from wadl_field.site.load import resolve_site

CAMERA = {"sensor_mm": [13.2, 8.8], "focal_mm": 8.8, "pixels": [5472, 3648]}
PITCH_M = 30  # from 50 m up, with 60% at the side
WEDGE = shapely.Polygon([(0, 0), (430, 40), (330, 290), (70, 240)])


def site_of(ground, survey=None, aircraft=None, effort="quick", home=(-30, -30), **area):
    """A site at 80/60, unless `survey` has a spacing."""
    corners = ground.exterior.coords[:-1] if ground.area else ground.coords[:]
    survey = survey or {}
    photos = {} if "spacing_m" in survey else {"side_overlap": 0.6, "altitude_m": 50}
    data = {
        "aircraft": {"accel_mps2": 2.3, "flight_min": 30} | (aircraft or {}),
        "survey": photos | survey,
        "solver": {"effort": effort, "tile_min": 4, "tile_size": 12, "tile_max": 16},
        "area": [{"points": [list(position) for position in ring(corners)], **area}],
        "home": [{"at": list(at(*home))}],
    }
    return resolve_site(data | ({"camera": CAMERA} if photos else {}), Path("site.toml"))


def bearings_deg(plan, longer_m):
    """The direction of each long survey leg, from 0 to 180 degrees anticlockwise from east."""
    steps = [np.diff(leg.coords, axis=0)[0] for leg, _ in legs(plan.flights, surveying=True)]
    return np.array(
        [math.degrees(math.atan2(y, x)) % 180 for x, y in steps if math.hypot(x, y) > longer_m]
    )


def survey_m(plan):
    return track(plan.flights, surveying=True).length


@cache
def wedge_plan():
    return plan_site(site_of(WEDGE, aircraft={"flight_min": 7}), jobs=1)


def test_a_field_a_little_wider_than_its_lanes_gets_no_further_lane():
    field = shapely.box(0, 0, 563, 769)
    plan = plan_site(site_of(field, {"spacing_m": 40}, {"flight_min": 60}, home=(0, 0)), jobs=1)
    assert plan.stops <= 32
    assert survey_m(plan) <= 11_200
    assert abs((bearings_deg(plan, 100) + 45) % 90 - 45).max() < 0.1


@pytest.mark.parametrize(
    ("turn_deg", "size_m"), [(13, (310, 200)), (52, (700, 85)), (-71, (205, 140))]
)
def test_a_turned_rectangle_gets_lanes_along_its_sides(turn_deg, size_m):
    plan = plan_site(site_of(affinity.rotate(shapely.box(0, 0, *size_m), turn_deg, (0, 0))), jobs=1)
    assert abs((bearings_deg(plan, 3 * PITCH_M) - turn_deg + 45) % 90 - 45).max() < 0.1


def test_a_strip_under_three_pitches_wide_is_flown_out_and_back_once():
    plan = plan_site(site_of(shapely.box(0, 0, 700, 85)), jobs=1)
    assert len(bearings_deg(plan, 600)) == 2
    assert survey_m(plan) < 2.25 * 700


def test_trimming_saves_time_and_a_pinned_grid_is_left_alone(monkeypatch):
    trimmed = wedge_plan()
    assert trimmed.trims
    pinned = {"origin": list(CENTRE), "angle_deg": 5, "spacing_m": 30}
    assert not plan_site(site_of(WEDGE, pinned), jobs=1).trims
    monkeypatch.setattr("wadl_field.planning.trim.piece.PieceTrimmer.straighten", lambda *_: None)
    on_grid = plan_site(trimmed.site, jobs=1)
    assert trimmed.minutes < 0.985 * on_grid.minutes


def test_flights_of_about_equal_cost_lie_side_by_side():
    site = site_of(shapely.box(0, 0, 480, 600), {"spacing_m": 40}, {"flight_min": 16})
    one, other = (track([flight], surveying=True) for flight in plan_site(site, jobs=1).flights)
    assert one.convex_hull.intersection(other.convex_hull).area < 0.1 * 480 * 600
    assert one.intersection(other.buffer(42)).length < 900


def test_a_recall_leaves_trimmed_flights_as_they_are_and_flies_only_what_is_left():
    plan = Plan.model_validate_json(wedge_plan().model_dump_json())
    first, stopped, *rest = plan.flights
    assert rest
    marks = [
        FlightMark(flight=first),
        FlightMark(flight=stopped, reached=len(stopped.waypoints) / 2),
    ]
    again = replan(plan, marks, jobs=1)
    assert all(flight.mission in [new.mission for new in again.flights] for flight in rest)
    assert survey_m(again) < track([stopped, *rest], surveying=True).length
    assert not replan(again, [FlightMark(flight=flight) for flight in again.flights]).flights


def test_planning_again_with_no_edit_never_loses_what_trimming_saved():
    plan = wedge_plan()
    assert plan_site(plan.site, previous=plan, jobs=1).minutes <= 1.01 * plan.minutes


def test_a_trim_that_leaves_a_smaller_fence_is_dropped():
    plan, smaller = wedge_plan(), WEDGE.buffer(-6, join_style="mitre")
    again = replan(plan, [], site_of(smaller, aircraft={"flight_min": 7}), jobs=1)
    assert smaller.buffer(0.1).covers(track(again.flights, surveying=True))


@pytest.mark.parametrize("corners", ["stop", "curve"])
def test_a_plot_smaller_than_a_photo_still_gets_its_views(corners):
    plan = plan_site(site_of(shapely.box(0, 0, 6, 5), aircraft={"corners": corners}), jobs=1)
    assert plan.flights[0].photos >= plan.site.areas[0].min_views == 4
    for _, point in legs(plan.flights, surveying=True):
        assert point.photo_spacing_m / point.speed_mps >= 2 - 1e-6


def test_a_plot_that_a_tilted_camera_cannot_see_is_refused_with_the_remedy():
    with pytest.raises(
        NoPlanError, match=r"fewer than 4 photos.*gimbal_deg nearer to -90"
    ) as error:
        plan_site(site_of(shapely.box(0, 0, 12, 10), {"gimbal_deg": -45}), jobs=1)
    assert not isinstance(error.value, FaultyPlanError)


def test_full_flights_that_cannot_be_mended_are_planned_again_with_room(monkeypatch):
    limits_s, trim = [], pipeline.PlanningRun.trim

    def cramped_at_first(run, instance, *rest):
        limits_s.append(instance.problem.limits.flight_s)
        if len(limits_s) == 1:
            raise CrampedError("no room")
        trim(run, instance, *rest)

    monkeypatch.setattr(pipeline.PlanningRun, "trim", cramped_at_first)
    plan_site(site_of(WEDGE, {"spacing_m": 60}, effort="off"), jobs=1)
    assert limits_s[0] == 30 * 60 > limits_s[1] > 28 * 60


@pytest.mark.parametrize("effort", ["off", "quick"])
def test_a_bent_corridor_is_flown_along_its_line(effort):
    line = shapely.LineString([(0, 0), (400, 0), (600, 250), (560, 600)])
    plan = plan_site(
        site_of(line, {"closed_loops": False}, effort=effort, width_m=3 * PITCH_M), jobs=1
    )
    assert survey_m(plan) <= 1.15 * 3 * line.length
    along_deg = [
        math.degrees(cmath.phase(complex(*step))) % 180 for step in np.diff(line.coords, axis=0)
    ]
    off_deg = abs((bearings_deg(plan, 150)[:, None] - along_deg + 90) % 180 - 90).min(axis=1)
    assert len(off_deg) == 9
    assert off_deg.max() < 2


def test_a_crosshatch_shares_a_battery_and_a_recall_tells_its_passes_apart():
    field = shapely.box(0, 0, 240, 180)
    plan = plan_site(site_of(field, {"crosshatch": True, "closed_loops": False}), jobs=1)
    (flight,) = plan.flights
    lanes = (bearings_deg(plan, 2.5 * PITCH_M) / 90).round() % 2
    assert min((lanes == 0).sum(), (lanes == 1).sum()) >= 5

    surveying = [point.photo_spacing_m is not None for point in flight.waypoints]
    first_pass_ends = surveying.index(False, surveying.index(True)) + 1
    again = replan(plan, [FlightMark(flight=flight, reached=first_pass_ends)], jobs=1)
    left = (bearings_deg(again, 2.5 * PITCH_M) / 90).round() % 2
    assert (left != np.median(lanes[:5])).sum() >= 5
    assert survey_m(again) < 0.6 * survey_m(plan)


def test_straightening_that_opens_a_gap_for_good_is_undone(monkeypatch):
    def collapse(trimmer, visits, *_):
        for visit in visits:
            visit.path.corners = visit.path.corners[:2]

    monkeypatch.setattr("wadl_field.planning.trim.piece.PieceTrimmer.straighten", collapse)
    monkeypatch.setattr("wadl_field.planning.trim.piece.PieceTrimmer.mend", lambda *_: None)
    assert not plan_site(site_of(WEDGE, {"spacing_m": 70}), jobs=1).trims


def test_many_views_are_given_by_closer_photos_and_not_by_a_scribble():
    field = shapely.box(0, 0, 200, 150)
    plan = plan_site(site_of(field, {"min_views": 9}), jobs=1)
    assert plan.stops <= 16
    assert min(point.photo_spacing_m for _, point in legs(plan.flights, surveying=True)) < 7


def test_a_site_may_become_a_crosshatch_for_what_is_left():
    plan = wedge_plan()
    crossed = site_of(WEDGE, {"crosshatch": True}, {"flight_min": 7}, "off")
    again = replan(plan, [FlightMark(flight=plan.flights[0])], crossed, jobs=1)
    assert survey_m(again) > survey_m(plan)
