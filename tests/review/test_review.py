"""What counts in a review, and the record that it keeps beside a plan."""

import json
import shutil

import numpy as np
import pytest
import shapely

import wadl_field
from tests.cli.camp import contents, write_site
from tests.review.trials import (
    MORNING_S,
    exported_shots,
    readings,
    reviewed,
    with_card,
    write_card,
)
from tests.sites import at
from wadl_field import InputError
from wadl_field.planning.flown_path import timeline
from wadl_field.planning.marks import mark_done
from wadl_field.project.front import Front
from wadl_field.project.project import open_project
from wadl_field.project.workflows import plan_and_save
from wadl_field.review.readings import LoggedFlight, PhotoReading, TrackPoint
from wadl_field.review.reviewing import review_cards
from wadl_field.review.times import ANY_TIME, DAY_S, read_window
from wadl_field.site.frame import Frame

WIDE = (1.5, 1.0)  # a lens of 24 mm


class Day:
    """A planned site on disk, with the photos of each flight as readings and as a card."""

    def __init__(self, folder):
        self.folder = folder
        self.plan = plan_and_save(write_site(folder / "field.toml"), Front(jobs=1)).plan
        shots, rng = exported_shots(self.plan, folder / "out"), np.random.default_rng(0)
        self.photos = {number: readings(own, self.plan, rng) for number, own in shots.items()}
        self.all = [photo for own in self.photos.values() for photo in own]
        self.cards = {n: write_card(folder / f"card{n}", own) for n, own in self.photos.items()}


@pytest.fixture(scope="module")
def day(tmp_path_factory):
    return Day(tmp_path_factory.mktemp("day"))


@pytest.fixture
def file(day, tmp_path):
    shutil.copy(day.folder / "field.toml", tmp_path)
    return tmp_path / shutil.copy(day.folder / "field.plan.json", tmp_path)


def states(review):
    return [flight.state for flight in review.flights]


def test_photos_are_left_out_and_counted_by_reason(day):
    good = day.all[20]
    odd = [
        {"at": None},
        {"at": None, "pitch_deg": 0.0},
        {"pitch_deg": -10.0},
        {"above_launch_m": 110.0},
        {"above_launch_m": 2.0},
        {"at": at(5000, 0)},
        {"at": (-good.at[0], good.at[1] - 180)},
    ]
    photos = [good._replace(time_s=good.time_s + 3 * k, **tags) for k, tags in enumerate(odd, 1)]
    review = reviewed(day.plan, [*day.photos[2], *photos, PhotoReading("x.JPG", "damaged")])
    expected = {
        "no_fix": 2,
        "elsewhere": 2,
        "horizon": 1,
        "too_high": 1,
        "too_low": 1,
        "damaged": 1,
    }
    assert (review.ignored, review.photos) == (expected, len(day.photos[2]))
    assert review.covered == reviewed(day.plan, day.photos[2]).covered


def test_an_absolute_height_shows_only_the_photo_that_is_far_from_the_others(day):
    photos = [p._replace(above_launch_m=None, absolute_m=812.0, view_m=WIDE) for p in day.photos[1]]
    photos[5] = photos[5]._replace(absolute_m=870.0)
    review = reviewed(day.plan, photos)
    assert review.ignored == {"too_high": 1}
    assert {photo.height_m for photo in review.record.photos} == {35}
    assert any("no height above the ground" in line for line in review.assumed)


@pytest.mark.parametrize("has_plan", [True, False])
def test_a_missing_heading_is_taken_from_the_plan_or_the_neighbours_and_said(day, has_plan):
    true = [photo._replace(view_m=WIDE) for photo in day.all]
    bare = [photo._replace(heading_deg=None, pitch_deg=None) for photo in true]
    review = review_cards(with_card(bare[::-1]), day.plan.site, day.plan if has_plan else None)
    by_place = {photo.at: photo.heading_deg for photo in review.record.photos}
    off_deg = [abs((by_place[p.at] - p.heading_deg + 180) % 360 - 180) for p in true]
    assert np.quantile(off_deg, 0.9) < 12
    said = " ".join(review.assumed)
    assert ("the plan's is taken" if has_plan else "photos before and after") in said
    assert "no tilt" in said and "own focal length" in said


def test_a_footprint_follows_the_height_the_heading_and_the_tilt(day):
    photo = PhotoReading("a", at=at(150, 150), above_launch_m=40.0, view_m=WIDE)
    for heading_deg, pitch_deg, seen, unseen, size_m2 in (
        (0.0, -90.0, (177, 150), (150, 177), 60 * 40),
        (90.0, -90.0, (150, 177), (177, 150), 60 * 40),
        (180.0, -60.0, (150, 100), (150, 160), 4300),
    ):
        one = photo._replace(heading_deg=heading_deg, pitch_deg=pitch_deg)
        review = review_cards(with_card([one]), day.plan.site)
        views = review.raster.at(review.frame.to_xy([at(*seen), at(*unseen)]))
        assert views.tolist() == [1, 0]
        assert review.covered * 300**2 == pytest.approx(size_m2, rel=0.15)


@pytest.mark.parametrize("apart_m", [50, 66, 80])
def test_thin_strips_between_another_planners_lanes_are_missing(day, apart_m):
    places = [(x_m, y_m) for y_m in range(15, 330, apart_m) for x_m in range(0, 301, 10)]
    photos = [PhotoReading(str(place), at=at(*place)) for place in places]
    held = shapely.union_all(shapely.buffer(shapely.points(places), 30))
    true_share = (held & shapely.box(0, 0, 300, 300)).area / 300**2
    review = review_cards(with_card(photos), day.plan.site)
    assert review.covered == pytest.approx(true_share, abs=0.02)
    assert bool(review.gaps) == (apart_m > 60)


def test_photos_too_small_for_the_spacing_are_a_warning_and_no_gap_to_fly_again(day):
    review = reviewed(day.plan, [photo._replace(view_m=(0.7, 0.5)) for photo in day.all])
    assert review.covered < 0.6 and not review.needs_flights
    assert any("although it was flown as planned" in text for text in review.warnings)


def test_thin_strips_between_photos_that_nearly_touch_are_not_covered(day):
    square = [photo._replace(view_m=(28 / 35, 28 / 35)) for photo in day.all]
    xy = Frame(day.plan.frame_origin).to_xy([photo.at for photo in square])
    ground = Frame(day.plan.frame_origin).shape(day.plan.site.areas[0])
    held = shapely.union_all(shapely.box(*(xy - 14).T, *(xy + 14).T)) & ground
    assert reviewed(day.plan, square).covered == pytest.approx(held.area / ground.area, abs=0.02)


def test_a_photo_counts_once_whatever_kinds_of_file_tell_of_it(day):
    own = day.photos[1]
    listed = [p._replace(kind="list", at=(round(p.at[0], 6), round(p.at[1], 6))) for p in own]
    mrk = [p._replace(kind="mrk", name="", time_s=p.time_s - 3600 + 1.7) for p in own]
    review = reviewed(day.plan, [*mrk, *listed, *own, *own])
    assert (review.photos, review.repeated) == (len(own), 3 * len(own))
    flown_again = [photo._replace(time_s=photo.time_s + 1000) for photo in own]
    assert reviewed(day.plan, [*own, *flown_again]).photos == 2 * len(own)


def test_flights_that_ran_over_their_plan_are_a_warning(day):
    def slowed(share):
        first_s = day.photos[1][0].time_s
        return [p._replace(time_s=first_s + (p.time_s - first_s) * share) for p in day.photos[1]]

    assert reviewed(day.plan, slowed(1.03)).warnings == ()
    late = reviewed(day.plan, slowed(1.12))
    assert late.flights[0].overrun == pytest.approx(0.12, abs=0.02)
    assert "calibrate" in late.warnings[0]


def log_of(plan, flight, share=1.0):
    frame = Frame(plan.frame_origin)
    rows = timeline(flight, frame, plan.site.aircraft)
    times_s = np.arange(rows[0, 0], rows[-1, 0] * share)
    x, y, up = (np.interp(times_s, rows[:, 0], rows[:, k]) for k in (1, 2, 3))
    track = [
        TrackPoint(t, frame.position((east, north)), height)
        for t, east, north, height in zip(times_s, x, y, up, strict=True)
    ]
    return LoggedFlight(name=f"log{flight.number}", seconds=times_s[-1], length_m=0, track=track)


def test_logs_stand_in_for_photos_with_no_position_and_say_what_they_prove(day):
    plan, first, second = day.plan, *day.plan.flights[:2]
    blind = [photo._replace(at=None) for photo in day.photos[1]]
    review = review_cards(
        with_card(blind, [log_of(plan, first), log_of(plan, second, 0.5)]), plan.site, plan
    )
    assert states(review)[:3] == ["flown", "partly", "not flown"]
    assert [flight.by_log for flight in review.flights[:3]] == ["log1", "log2", None]
    assert 1 < review.flights[1].reached < len(second.waypoints) - 2
    assert "proves the path and not the photos" in review.warnings[0]
    assert review.covered > reviewed(plan, day.photos[1]).covered + 0.05


def test_photos_speak_against_a_log_of_a_flight_whose_camera_failed(day):
    plan, some = day.plan, day.photos[1][:10]
    review = review_cards(with_card(some, [log_of(plan, plan.flights[0])]), plan.site, plan)
    assert states(review)[0] == "partly" and review.covered == reviewed(plan, some).covered


def test_with_no_plan_a_log_covers_the_ground_under_its_track(day):
    logs = [log_of(day.plan, flight) for flight in day.plan.flights]
    review = review_cards(with_card(logs=logs, marked=None), day.plan.site)
    assert review.logs == len(logs) and review.covered > 0.98
    for log, own in zip(logs, day.photos.values(), strict=True):
        alone = review_cards(with_card(logs=[log], marked=None), day.plan.site)
        assert alone.covered == pytest.approx(reviewed(day.plan, own).covered, abs=0.03)


def test_photos_that_a_timer_takes_in_transit_launch_no_other_flight(day):
    for k, flight in enumerate(day.plan.flights):
        photos = [
            PhotoReading(str(point.after_s), time_s=MORNING_S + point.after_s, at=point.at)
            for point in log_of(day.plan, flight).track[::2]
        ]
        review = reviewed(day.plan, photos)
        others = [other.number for other in day.plan.flights if other is not flight]
        assert states(review)[k] == "flown" and [*review.waiting] == others


def test_cards_add_up_one_at_a_time_and_the_last_can_be_taken_back(day, file):
    untouched = contents(day.cards[1])
    first = wadl_field.review_photos(file, day.cards[1])
    both = wadl_field.review_photos(file, [day.cards[1], day.cards[2]])
    assert both.photos == len(day.photos[1]) + len(day.photos[2]) and both.repeated == first.photos
    assert states(both)[:3] == ["flown", "flown", "not flown"]
    assert len(wadl_field.review_photos(file, day.cards[2]).cards) == 2
    assert wadl_field.review_photos(file, undo=True).covered == first.covered
    assert wadl_field.review_photos(file, undo=True).cards == ()
    with pytest.raises(InputError, match="no review to take back"):
        wadl_field.review_photos(file, undo=True)
    assert contents(day.cards[1]) == untouched


def test_a_replan_takes_a_review_in_and_flies_again_what_is_taken_back(day, file):
    wadl_field.review_photos(file, day.cards[1])
    with pytest.raises(InputError, match="would fly them again"):
        plan_and_save(file.with_name("field.toml"), Front())
    assert "review has not been taken in" in " ".join(
        wadl_field.export_plan(file, file.parent / "out", ["kml"]).warnings
    )
    after = wadl_field.replan(file, jobs=1)
    assert [f.mission for f in after.flights] == [f.mission for f in day.plan.flights[1:]]
    assert wadl_field.load_plan(file).reviewed == after.reviewed
    with pytest.raises(InputError, match="Say what has happened"):
        wadl_field.replan(file)

    wadl_field.review_photos(file, undo=True)
    again = wadl_field.replan(file, jobs=1)
    assert again.reviewed.photos == () and again.minutes > 0.9 * day.plan.minutes


def test_a_plan_carries_its_photos_to_another_laptop(day, file, tmp_path):
    wadl_field.review_photos(file, day.cards[1])
    wadl_field.replan(file, jobs=1)
    (tmp_path / "other").mkdir()
    moved = shutil.copy(file, tmp_path / "other")
    review = wadl_field.review_photos(moved, [day.cards[1], day.cards[2]])
    assert review.photos == len(day.photos[1]) + len(day.photos[2])
    assert states(review)[:2] == ["flown", "flown"]
    assert len(wadl_field.replan(moved, jobs=1).flights) == len(day.plan.flights) - 2


def test_a_card_overrules_the_marks_made_before_it_and_not_those_made_after(day, file, tmp_path):
    wadl_field.replan(file, done=[1, 2], jobs=1)
    failed = write_card(tmp_path / "failed", day.photos[1][:12])
    review = wadl_field.review_photos(file, failed)
    assert states(review)[:2] == ["partly", "not flown"]
    assert "photos of flight 2, which you marked" in " ".join(review.warnings)

    project = open_project(file, Front())
    project.set_marks([mark_done(project.plan, 3)])
    review = wadl_field.review_photos(file)
    assert states(review)[2] == "flown" and "flight 3, your mark" in " ".join(review.assumed)
    with pytest.warns(UserWarning, match="photos of flight 2"):
        after = wadl_field.replan(file, jobs=1)
    assert [mark.flight.number for mark in after.trusted_marks] == [3]
    assert after.minutes > day.plan.flights[1].seconds / 60


def test_planning_afresh_sets_the_reviews_aside(day, file):
    wadl_field.review_photos(file, day.cards[1])
    record = file.with_name("field.review.json").read_bytes()
    plan_and_save(file.with_name("field.toml"), Front(jobs=1), force=True)
    assert file.with_name("field.review.json.1.bak").read_bytes() == record
    assert not open_project(file, Front()).review_waits


def test_a_site_with_no_plan_is_replanned_from_its_review(day, file):
    file.unlink()
    site = file.with_name("field.toml")
    assert wadl_field.review_photos(site, [day.cards[1], day.cards[2]]).flights == ()
    after = wadl_field.replan(site, jobs=1)
    assert 0 < after.minutes < day.plan.minutes * 0.7 and wadl_field.load_plan(file).reviewed


@pytest.mark.parametrize("damage", [b"", b'{"format": 1, "cards": [{"ids', b'{"format": 2}'])
def test_a_damaged_record_stops_a_replan_and_is_kept_when_cards_are_given_again(day, file, damage):
    record = file.with_name("field.review.json")
    record.write_bytes(damage)
    with pytest.raises(InputError, match=r"field\.review\.json is damaged"):
        wadl_field.replan(file, done=1)
    assert wadl_field.review_photos(file, day.cards[1]).photos == len(day.photos[1])
    assert record.with_name("field.review.json.1.bak").read_bytes() == damage
    assert len(json.loads(record.read_bytes())["cards"]) == 1


def test_another_days_photos_are_noticed_and_can_be_left_out_by_time(day, file, tmp_path):
    old = [photo._replace(time_s=photo.time_s - 370 * DAY_S) for photo in day.photos[2]]
    review = wadl_field.review_photos(file, write_card(tmp_path / "card", [*old, *day.photos[1]]))
    assert states(review)[:2] == ["flown", "flown"]
    assert "2025-12-19" in review.warnings[0] and "--since 2026-12-24" in review.warnings[0]
    chosen = wadl_field.review_photos(file, since="2026-12-24")
    assert chosen.ignored == {"other_time": len(old)} and chosen.warnings == ()
    assert states(chosen)[:2] == ["flown", "not flown"]
    both = wadl_field.review_photos(file, since="any")
    assert both.photos == review.photos and both.warnings == ()


@pytest.mark.parametrize(
    ("since", "until", "hours"),
    [
        ("2026-12-24", "2026-12-24", (-8, 16)),
        ("2026:12:24 09:00", "2026-12-24T09:59", (1, 2)),
        (" 9:00 ", "09:59:59", (1, 2)),
    ],
)
def test_typed_times_take_in_all_of_their_last_day_or_minute(since, until, hours):
    window = read_window(since, until, ANY_TIME, MORNING_S)
    assert window == tuple(MORNING_S + 3600 * hour for hour in hours)


@pytest.mark.parametrize("typed", ["", "12/11/2026", "2026-13-01", "25:00", "noon"])
def test_a_time_that_is_unclear_is_refused(typed):
    with pytest.raises(InputError, match="year first"):
        read_window(typed, None, ANY_TIME, MORNING_S)
