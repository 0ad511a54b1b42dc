"""Whole days: missions are exported, flown with losses, reviewed, replanned and flown again."""

from functools import cache

import numpy as np
import pytest
import shapely

from tests.conftest import LONG
from tests.review.trials import (
    exported_shots,
    readings,
    reviewed,
    true_share,
    with_card,
    with_losses,
)
from tests.sites import box, make_site, ring, shape, write_terrain
from wadl_field.planning.pipeline import plan_site
from wadl_field.planning.plan import FlightMark, PhotoRecord
from wadl_field.planning.recall import replan
from wadl_field.planning.recall_terms import RecallTerms
from wadl_field.planning.verify import find_faults
from wadl_field.planning.views import photo_report
from wadl_field.project.planners import no_plan
from wadl_field.review.reviewing import review_cards
from wadl_field.site.frame import Frame
from wadl_field.site.terrain_files import with_current_terrain

CAMERA = {"sensor_mm": (13.2, 8.8), "focal_mm": 8.8, "pixels": (5472, 3648)}
BAY = ring([(0, 0), (420, 0), (450, 200), (300, 330), (210, 250), (40, 340)])
OVERLAPS = {"side_overlap": 0.6, "front_overlap": 0.7, "min_views": 3, "photo_spacing_m": 15}
KINDS = {
    "spacing": ({}, {}),
    "overlaps": (OVERLAPS | {"altitude_m": 50}, {"camera": CAMERA}),
    "curves": (
        OVERLAPS | {"altitude_m": 50},
        {"camera": CAMERA, "aircraft": {"flight_min": 7, "accel_mps2": 2.3, "corners": "curve"}},
    ),
    "crosshatch": ({"crosshatch": True, "spacing_m": 45}, {}),
}
SEEDS = range(8 if LONG else 1)


@cache
def planned(kind):
    own, tables = KINDS[kind]
    tables = {"aircraft": {"flight_min": 7}} | tables
    return plan_site(make_site([shape(BAY, name="bay", **own)], **tables), jobs=1)


@pytest.fixture(scope="module")
def shots_of(tmp_path_factory):
    return cache(lambda kind: exported_shots(planned(kind), tmp_path_factory.mktemp(kind)))


def in_order(shots):
    return [shot for own in shots.values() for shot in own]


def filled_in(plan, review, site=None, **terms):
    terms = RecallTerms(flying=(), reviewed=review.record, **terms)
    return replan(plan, review.marks, site, terms, jobs=1)


def later(plan, folder):
    shots = in_order(exported_shots(plan, folder))
    return [shot._replace(time_s=shot.time_s + 3600) for shot in shots]


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("kind", KINDS)
def test_with_nothing_dropped_no_gap_is_found(shots_of, kind, seed):
    plan, shots = planned(kind), in_order(shots_of(kind))
    review = reviewed(plan, readings(shots, plan, np.random.default_rng(seed), noise_m=1.5))
    assert review.photos == len(shots) and review.ignored == {}
    assert review.covered > 0.998 and review.gaps == () and not review.needs_flights
    assert [flight.state for flight in review.flights] == ["flown"] * len(plan.flights)
    assert review.warnings == ()
    assert filled_in(plan, review).flights == ()


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("kind", KINDS)
def test_a_lost_card_and_stretch_are_found_and_flown_again(shots_of, tmp_path, kind, seed):
    plan, rng = planned(kind), np.random.default_rng(seed)
    left = with_losses(plan, shots_of(kind), rng)
    record = with_card(readings(left.shots, plan, rng, noise_m=1.5))
    review = review_cards(record, plan.site, plan)
    assert review.covered == pytest.approx(true_share(plan, left.shots), abs=0.02)
    assert {flight.number: flight.state for flight in review.flights} == left.states

    after = filled_in(plan, review)
    assert 0.5 * left.lost_s < after.minutes * 60 < 1.3 * left.lost_s
    new = later(after, tmp_path)
    # The rule of distance is to legs, and a spot at the edge is a little farther from the photos.
    assert true_share(plan, left.shots + new, grow_m=0 if plan.site.camera else 5.5) >= 0.997
    again = review_cards(with_card(readings(new, plan, rng), record=record), plan.site, after)
    assert not again.needs_flights and again.covered > 0.997
    cut = [number for number, state in left.states.items() if state == "partly"]
    assert [flight.number for flight in again.flights if flight.state != "flown"] == cut


def test_the_record_survives_other_replans_and_the_verifier_holds_the_plan_to_it(shots_of):
    plan, rng = planned("overlaps"), np.random.default_rng(1)
    review = reviewed(plan, readings(with_losses(plan, shots_of("overlaps"), rng).shots, plan, rng))
    after = filled_in(plan, review)
    again = replan(after, (), jobs=1)
    assert [f.mission for f in again.flights] == [f.mission for f in after.flights]
    assert again.reviewed == after.reviewed
    assert photo_report(again).photos_flown == review.photos

    weaker = after.site.aircraft.model_copy(update={"flight_min": 5})
    shorter = replan(after, (), after.site.model_copy(update={"aircraft": weaker}), jobs=1)
    assert shorter.longest_min <= 5 and shorter.minutes < 1.4 * after.minutes

    record = after.reviewed
    for broken, fault in (
        ({"flights": after.flights[1:]}, "uncovered"),
        ({"reviewed": record.model_copy(update={"photos": record.photos[30:]})}, "uncovered"),
        ({"reviewed": PhotoRecord(specks=after.site.areas[0].outlines)}, "listed as specks"),
        ({"reviewed": None}, "on no survey leg"),
    ):
        assert fault in " ".join(find_faults(after.model_copy(update=broken)))


@pytest.mark.parametrize("seed", range(12 if LONG else 2))
def test_missed_photos_beside_a_loaded_flight_never_stand_in_the_way_of_keeping_it(shots_of, seed):
    plan, rng = planned("spacing"), np.random.default_rng(seed)
    left = with_losses(plan, shots_of("spacing"), rng, stretch=False, singles=0.2)
    review = reviewed(plan, readings(left.shots, plan, rng, noise_m=2))
    after = filled_in(plan, review, keep_loaded=True)
    (unflown,) = (flight for flight in plan.flights if left.states[flight.number] == "not flown")
    assert unflown.mission in [flight.mission for flight in after.flights]


@pytest.mark.parametrize("flown", [slice(0, 2), slice(1, None)])
def test_one_pass_of_a_crosshatch_never_stands_for_the_other(shots_of, flown):
    plan, shots = planned("crosshatch"), shots_of("crosshatch")
    done = [*shots][flown]
    photos = readings([s for n in done for s in shots[n]], plan, np.random.default_rng(0))
    review = reviewed(plan, photos)
    left = [flight for flight in plan.flights if flight.number not in done]
    assert review.waiting == tuple(flight.number for flight in left)
    assert all(
        abs(f.photos - len(shots[f.number])) <= 3 for f in review.flights if f.number in done
    )
    after = filled_in(plan, review)
    assert [flight.mission for flight in after.flights] == [flight.mission for flight in left]


def test_the_rest_of_a_flight_marked_as_stopped_is_flown_under_the_other_pass_too(shots_of):
    plan, shots = planned("crosshatch"), shots_of("crosshatch")
    stopped = max(plan.flights, key=lambda flight: flight.photos)
    others = [shot for shot in in_order(shots) if shot.flight != stopped.number]
    marks = [FlightMark(flight=stopped, reached=4)]
    record = with_card(readings(others, plan, np.random.default_rng(0)))
    review = review_cards(record, plan.site, plan, marks)
    terms = RecallTerms(flying=(), reviewed=review.record)
    after = replan(plan, [*marks, *review.marks], None, terms, jobs=1)
    assert review.needs_flights and sum(f.photos for f in after.flights) > stopped.photos / 2


def test_one_lost_lane_is_flown_again_although_its_neighbours_cover_the_ground(tmp_path):
    area = shape(box(0, 0, 300, 210), name="field")
    plan = plan_site(make_site([area], aircraft={"flight_min": 20}), jobs=1)
    shots = in_order(exported_shots(plan, tmp_path / "first"))
    rows = [shots[k : k + 3] for k in range(len(shots) - 2)]
    inner = Frame(plan.frame_origin).shape(plan.site.areas[0], grow_m=-40)
    gone = next(
        row
        for row in rows
        if abs(row[-1].at - row[0].at) > 59
        and all(sum(abs(shot.at - other.at) < 9 for other in shots) == 1 for shot in row)
        and all(inner.contains(shapely.Point(shot.at.real, shot.at.imag)) for shot in row)
    )
    kept = [shot for shot in shots if shot not in gone]
    review = reviewed(plan, readings(kept, plan, np.random.default_rng(0), noise_m=0.3))
    assert review.gaps == () and review.needs_flights
    new = np.array([shot.at for shot in later(filled_in(plan, review), tmp_path / "second")])
    assert max(abs(new - shot.at).min() for shot in gone) < 16
    assert min(abs(new - shot.at).min() for shot in kept) < 16, "no overlap with the old photos"


def test_what_another_planner_left_is_planned_on_a_site_with_no_plan(shots_of, tmp_path):
    theirs, rng = planned("overlaps"), np.random.default_rng(2)
    area = theirs.site.areas[0].model_copy(update={"angle_deg": 23.0})
    site = theirs.site.model_copy(update={"areas": (area,)})
    left = with_losses(theirs, shots_of("overlaps"), rng, stretch=False)
    review = review_cards(with_card(readings(left.shots, theirs, rng), marked=None), site)
    assert review.flights == ()
    assert review.covered == pytest.approx(true_share(theirs, left.shots), abs=0.02)
    after = filled_in(no_plan(site), review)
    assert after.minutes * 60 < 1.4 * left.lost_s
    assert true_share(theirs, left.shots + later(after, tmp_path)) >= 0.997


def test_over_a_hill_heights_above_launch_become_heights_above_the_ground(tmp_path):
    hill = write_terrain(tmp_path / "hill.tif", lambda x, y: 500 + 0.3 * x, cell_m=10)
    area = shape(box(0, 0, 240, 120), name="slope", altitude_m=50, **OVERLAPS)
    site = make_site([area], camera=CAMERA, survey={"terrain": hill, "max_altitude_m": 200})
    plan = plan_site(with_current_terrain(site), jobs=1)
    shots = in_order(exported_shots(plan, tmp_path))
    assert max(shot.height_m for shot in shots) > 2 * 50
    review = reviewed(plan, readings(shots, plan, np.random.default_rng(0)))
    assert review.ignored == {} and not review.needs_flights
    assert all(abs(photo.height_m - 50) < 9 for photo in review.record.photos)
    half = reviewed(plan, readings(shots[: len(shots) // 2], plan, np.random.default_rng(0)))
    assert half.gaps and find_faults(filled_in(plan, half)) == []
