"""Files of format 1, which every later release must open."""

import shutil
from pathlib import Path

import pytest

from wadl_field import export_plan, load_plan, load_site, review_photos
from wadl_field.planning.cautions import FLAT_RULE
from wadl_field.planning.plan import FlightMark
from wadl_field.planning.recall import replan
from wadl_field.project.edits import same_for_planning
from wadl_field.project.marks_file import load_marks

FILES = Path(__file__).parent / "format_1"


def test_a_plan_with_a_recall_means_what_it_always_meant():
    plan = load_plan(FILES / "meadow.plan.json")
    assert same_for_planning(plan.site, load_site(FILES / "meadow.toml"))
    assert [(f.flight.number, f.reached) for f in plan.flown] == [
        (1, None),
        (2, pytest.approx(6.9983, abs=1e-4)),
    ]
    assert [(f.number, f.aircraft, f.pad) for f in plan.flights] == [(3, 1, 0), (4, 2, 1)]
    assert plan.changed == (4,) and plan.minutes == pytest.approx(5.9525)
    photo = plan.flights[0].waypoints[2]
    assert (photo.at, photo.height_m, photo.photo) == ((46.50065778, 8.00158602), 35, True)


def test_its_survey_goes_on_from_the_marks_beside_it():
    marks = load_marks(FILES / "meadow.marks.json")
    after = replan(load_plan(FILES / "meadow.plan.json"), marks, jobs=1)
    assert [flown.flight.number for flown in after.flown] == [1, 2, 3]
    assert [flight.number for flight in after.flights] == [4]


@pytest.mark.parametrize(("name", "flights"), [("meadow", 2), ("slope", 1)])
def test_a_plan_exports_alone_even_without_its_elevation_file(tmp_path, name, flights):
    plan = load_plan(shutil.copy(FILES / f"{name}.plan.json", tmp_path))
    assert not export_plan(plan, tmp_path).refused
    assert len(list(tmp_path.glob("litchi/*.csv"))) == flights


def test_a_plan_with_routes_is_replanned_from_them():
    plan = load_plan(FILES / "with-routes.plan.json")
    assert set(plan.routes) == {1, *(flight.number for flight in plan.flights)}
    after = replan(plan, [], jobs=1)
    assert (after.routes, after.flights) == (plan.routes, plan.flights)


def test_a_plan_with_curves_and_a_wind_means_what_it_always_meant(tmp_path):
    plan = load_plan(FILES / "windy.plan.json")
    assert same_for_planning(plan.site, load_site(FILES / "windy.toml"))
    assert (plan.site.wind.speed_mps, plan.site.wind.from_deg) == (8, 225)
    (flight,) = plan.flights
    assert [point.corner_m for point in flight.waypoints][:4] == [0, 0, 0, 12]
    assert (flight.waypoints[-3].speed_mps, flight.seconds) == (8, pytest.approx(286.19))
    assert set(export_plan(plan, tmp_path).refused) == {"ugcs-csv"}


def test_a_trimmed_plan_with_overlaps_means_what_it_always_meant(tmp_path):
    plan = load_plan(FILES / "photos.plan.json")
    assert same_for_planning(plan.site, load_site(FILES / "photos.toml"))
    cliff, stream = plan.site.areas
    assert (cliff.lane_pitch_m, cliff.trigger_distance_m) == pytest.approx((36, 12))
    assert (cliff.min_views, cliff.crosshatch, stream.width_m) == (4, True, 25)
    assert {trim.axis for trims in plan.trims.values() for trim in trims} == {None, 0, 1}
    assert {point.gimbal_deg for flight in plan.flights for point in flight.waypoints} == {-70, -90}
    assert not export_plan(plan, tmp_path).refused
    first, *rest = plan.flights
    again = replan(plan, [FlightMark(flight=first)])
    assert [flight.mission for flight in again.flights] == [flight.mission for flight in rest]


def test_a_released_plan_by_the_flat_rule_is_warned_of_when_it_is_exported(tmp_path):
    plan = load_plan(FILES / "with-routes.plan.json")
    assert export_plan(plan, tmp_path, ["litchi"]).warnings == [FLAT_RULE]
    assert "8% longer" in (tmp_path / "litchi" / "pilot-notes.txt").read_text(encoding="utf-8")


def test_a_reviewed_plan_and_its_cards_mean_what_they_always_meant(tmp_path):
    for file in FILES.glob("reviewed.*"):
        shutil.copy(file, tmp_path)
    plan = load_plan(tmp_path / "reviewed.plan.json")
    assert [(mark.flight.number, mark.from_review) for mark in plan.flown] == [(1, True)]
    assert plan.trusted_marks == () and len(plan.reviewed.photos) == 12
    assert plan.reviewed.photos[0].view_m == pytest.approx((1.5, 1), abs=0.01)
    review = review_photos(tmp_path / "reviewed.plan.json")
    assert (review.photos, review.ignored, review.logs) == (12, {"no_fix": 1}, 1)
    assert [flight.state for flight in review.flights] == ["partly", "flown"]
