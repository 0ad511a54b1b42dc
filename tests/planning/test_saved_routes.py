"""A plan keeps its routes, and the next plan starts from those and not from its waypoints."""

import numpy as np
import pytest

from tests.planning.test_recall import field, planned, stopped
from wadl_field import load_plan, save_plan
from wadl_field.planning.marks import mark_done
from wadl_field.planning.pipeline import plan_site
from wadl_field.planning.plan import SavedTrim
from wadl_field.planning.preview import preview
from wadl_field.planning.recall import replan
from wadl_field.planning.saved_routes import saved_route, saved_trims
from wadl_field.site.frame import Frame


def test_a_route_is_made_of_exact_photo_points_and_its_trim_of_the_survey_waypoints(tmp_path):
    save_plan(planned(), tmp_path / "a.plan.json")
    plan = load_plan(tmp_path / "a.plan.json")
    frame, points = Frame(plan.frame_origin), set(map(tuple, preview(plan.site).xy.tolist()))
    assert plan.routes == planned().routes and len(plan.routes) == len(plan.flights) > 2
    for flight in plan.flights:
        (visit,) = plan.routes[flight.number]
        photos = frame.to_xy([point.at for point in flight.waypoints if point.photo])
        (trim,) = plan.trims.get(flight.number, [SavedTrim()])
        assert set(visit) <= points
        assert np.array(trim.corners or visit) == pytest.approx(photos, abs=0.002)


def test_flights_are_kept_however_coarse_their_degrees():
    def coarse(flight):
        points = [w.model_copy(update={"at": np.round(w.at, 5)}) for w in flight.waypoints]
        return flight.model_copy(update={"waypoints": points})

    plan, off = planned(), field("off")
    rounded = plan.model_copy(update={"site": off, "flights": [*map(coarse, plan.flights)]})
    assert plan_site(off, previous=rounded).flights == plan.flights
    assert (
        plan_site(off, previous=rounded.model_copy(update={"routes": {}})).flights != plan.flights
    )


def test_a_plan_without_routes_is_replanned_alike_and_gains_them():
    plan = planned("off")  # as nothing was trimmed before plans had routes
    marks = [mark_done(plan, 1), stopped(plan, 2, 0.5)]
    after, from_old = replan(plan, marks), replan(plan.model_copy(update={"routes": {}}), marks)
    assert after.flights == from_old.flights
    assert set(after.routes) == set(from_old.routes) == {1, 2, *(f.number for f in after.flights)}
    assert after.routes[2] == plan.routes[2]


def test_a_route_is_carried_into_another_frame():
    plan = planned()
    other, flight = Frame((46.51, 8.02)), plan.flights[0]
    photos = other.to_xy([point.at for point in flight.waypoints if point.photo])
    assert np.array(saved_trims(plan, flight, other)[0].corners) == pytest.approx(photos, abs=0.002)
    here = Frame(plan.frame_origin).to_degrees(plan.routes[flight.number][0])
    assert saved_route(plan, flight, other)[0] == pytest.approx(other.to_xy(here), abs=0.002)
