import random
from functools import cache

import pytest
import shapely

from tests.conftest import LONG
from tests.sites import CENTRE, at, make_site, ring, shape, track
from wadl_field.errors import InputError
from wadl_field.exporting.export import export_plan
from wadl_field.planning.marks import mark_at_time, mark_done
from wadl_field.planning.pipeline import plan_site
from wadl_field.planning.progress import photographed, stop_position
from wadl_field.planning.recall_terms import RecallTerms
from wadl_field.project.planners import plan_what_is_left
from wadl_field.site.frame import Frame

FRAME = Frame(CENTRE)
FENCE = ring([(0, 0), (640, 20), (660, 300), (380, 250), (330, 420), (20, 380)])


def field(effort="quick", closed=True, **tables):
    return make_site(
        [shape(FENCE)],
        **{
            "homes": [{"name": "camp", "at": at(300, -20)}],
            "aircraft": {"flight_min": 9},
            "fleet": {"drones": 2},
            "survey": {"closed_loops": closed},
            "solver": {"effort": effort},
        }
        | tables,
    )


@cache
def planned(effort="quick", closed=True):
    return plan_site(field(effort, closed))


def stopped(plan, number, share):
    flight = next(flight for flight in plan.flights if flight.number == number)
    return mark_at_time(plan, number, share * flight.seconds)


def ground_flown(marks):
    runs = [FRAME.to_xy(run) for mark in marks for run in photographed(mark)]
    return shapely.union_all([shapely.LineString([run[0], *run]).buffer(0.1) for run in runs])


def assert_covered(plan):
    """No ground is over a spacing from a survey leg, and none well inside is over 0.72 of one."""
    photos = [w.at for flight in plan.flights for w in flight.waypoints if w.photo]
    shots = [track(plan.flights, surveying=True), *map(shapely.Point, map(FRAME.to_xy, photos))]
    seen, ground = [ground_flown(plan.flown), *shots], shapely.Polygon(FRAME.to_xy(FENCE))
    for part, within_m in ((ground, 30.4), (ground.buffer(-45), 22)):
        assert (part - shapely.union_all(shapely.buffer(seen, within_m, quad_segs=16))).area < 0.1


@pytest.mark.parametrize("seed", range(8 if LONG else 2))
def test_random_recalls_leave_no_gap_and_fly_nothing_twice(seed):
    chance, plan = random.Random(seed), planned("quick" if seed % 4 else "off", seed % 2 == 0)
    for _ in range(3):
        numbers = chance.sample([f.number for f in plan.flights], min(2, len(plan.flights)))
        marks = [
            mark_done(plan, n) if chance.random() < 0.4 else stopped(plan, n, chance.random())
            for n in numbers
        ]
        before, plan = plan, plan_what_is_left(plan, marks)
        assert plan.flown == (*before.flown, *marks)
        assert not {f.number for f in plan.flights} & {mark.flight.number for mark in plan.flown}
        assert_covered(plan)
        # Ways to the leftovers may pass over flown ground, but no flight is mostly that.
        done = ground_flown([mark for mark in plan.flown if mark.reached is None])
        again_m = track(plan.flights, surveying=True).intersection(done).length
        assert again_m < 300


@pytest.mark.parametrize("effort", ["off", "quick"])
def test_whole_flights_flown_leave_the_others_as_they_were(effort):
    plan = planned(effort)
    after = plan_what_is_left(plan, [mark_done(plan, 1)])
    assert [(f.number, f.waypoints) for f in after.flights if f.number not in after.changed] == [
        (f.number, f.waypoints) for f in plan.flights[1:] if f.number not in after.changed
    ]
    assert len(after.changed) <= 1 and len(after.flights) == len(plan.flights) - 1


@pytest.mark.parametrize("closed", [True, *[False] * LONG])
def test_a_late_stop_adds_no_flight_where_the_others_have_room(closed):
    plan = planned(closed=closed)
    roomy = field(closed=closed, aircraft={"flight_min": 10.2})
    for flight in plan.flights:
        after = plan_what_is_left(plan, [stopped(plan, flight.number, 0.8)], roomy)
        assert len(after.flights) < len(plan.flights)
        assert 1 <= len(after.changed) <= 3


def test_the_new_plan_overlaps_the_break():
    plan = planned()
    mark = stopped(plan, 1, 0.5)
    after = plan_what_is_left(plan, [mark])
    photos = FRAME.to_xy([w.at for flight in after.flights for w in flight.waypoints if w.photo])
    shots = shapely.union(track(after.flights, surveying=True), shapely.multipoints(photos))
    at_break = shapely.Point(FRAME.to_xy(stop_position(mark))).buffer(31)
    assert shots.intersects(ground_flown([mark]) & at_break)


@pytest.mark.parametrize(
    "change",
    [
        {"aircraft": {"flight_min": 6}},
        {"fleet": {"drones": 1}},
        {"homes": [{"name": "boat", "at": at(700, 150)}]},
        {"survey": {"closed_loops": False}},
    ],
    ids=lambda change: next(iter(change)),
)
def test_settings_may_change_for_what_is_left(change):
    plan = planned()
    after = plan_what_is_left(plan, [mark_done(plan, 1), stopped(plan, 2, 0.4)], field(**change))
    assert after.site == field(**change)
    assert_covered(after)


def test_with_another_spacing_the_ground_flown_stays_flown():
    plan = planned()
    after = plan_what_is_left(plan, [mark_done(plan, n) for n in (1, 2)], field(spacing_m=40))
    assert after.statistics.points < 0.7 * plan_site(field("off", spacing_m=40)).statistics.points
    again = plan_what_is_left(after, [])
    assert (again.statistics.points, again.changed) == (after.statistics.points, ())


def test_unflown_flights_move_to_a_home_that_is_added_nearer():
    far = {"name": "camp", "at": at(300, -700)}
    plan = plan_site(field("off", homes=[far], aircraft={"flight_min": 13}))
    homes = [far, {"name": "boat", "at": at(300, 100)}]
    edited = field("off", homes=homes, aircraft={"flight_min": 13})
    after = plan_what_is_left(plan, [mark_done(plan, 1)], edited, terms=RecallTerms(flying=()))
    assert {flight.home for flight in after.flights} == {"boat"}


def test_a_flight_that_is_no_longer_needed_counts_as_changed():
    plan = planned("off")
    smaller = make_site([shape(ring([(0, 0), (150, 0), (150, 150), (0, 150)]))])
    after = plan_what_is_left(plan, [], smaller)
    gone = {flight.number for flight in plan.flights} - {flight.number for flight in after.flights}
    assert gone and gone <= set(after.changed)


def test_when_all_is_flown_nothing_is_left():
    plan = planned()
    after = plan_what_is_left(plan, [mark_done(plan, flight.number) for flight in plan.flights])
    assert after.flights == () and len(plan_what_is_left(after, []).flown) == len(plan.flights)


def test_a_flight_cannot_be_marked_twice():
    with pytest.raises(InputError, match="Flight 1 is marked twice"):
        plan_what_is_left(planned(), [mark_done(planned(), 1), stopped(planned(), 1, 0.5)])


def test_a_second_replan_does_not_call_a_changed_flight_unchanged(tmp_path):
    plan = planned("off")
    first = plan_what_is_left(plan, [stopped(plan, 1, 0.5)])
    second = plan_what_is_left(first, [])
    assert second.changed == () and second.changed_earlier == first.changed != ()
    export_plan(second, tmp_path, ["litchi"])
    notes = (tmp_path / "litchi" / "pilot-notes.txt").read_text(encoding="utf-8")
    assert notes.count("CHANGED EARLIER") == len(first.changed)
    done = plan_what_is_left(second, [mark_done(second, first.changed[0])])
    assert first.changed[0] not in done.changed_earlier


@pytest.mark.parametrize(
    ("closed", "share"), [(True, 0), (False, 0.2), *[(True, 0.2), (False, 0)] * LONG]
)
def test_a_flight_that_stops_early_is_followed_by_no_more_than_one(closed, share):
    plan = planned(closed=closed)
    off = field("off", closed)
    for flight in plan.flights:
        after = plan_what_is_left(plan, [stopped(plan, flight.number, share)], off)
        assert len(after.flights) <= len(plan.flights)
        # It may now fly in a higher band, and with no effort what is left is not trimmed.
        assert after.minutes <= plan.minutes + 0.6
