"""A recall goes on from the day as it stands."""

from functools import cache

import pytest

from tests.planning.fleet.replay import (
    battery_uses,
    homes_visited,
    queues,
    replay_batteries,
    walk_m,
)
from tests.planning.fleet.test_exported_day import keeps_apart, tracks_of
from tests.sites import at, box, make_site, shape
from wadl_field.errors import InputError, NoPlanError
from wadl_field.planning.crews import crew_moves
from wadl_field.planning.marks import mark_at_time, mark_done
from wadl_field.planning.pipeline import plan_site
from wadl_field.planning.plan import DayStart
from wadl_field.planning.recall_terms import RecallTerms
from wadl_field.planning.verify import find_faults
from wadl_field.project.planners import plan_what_is_left
from wadl_field.site.load import with_overrides

HOMES = [{"name": "west", "at": at(-30, 120)}, {"name": "east", "at": at(510, 120)}]


@cache
def planned(homes=2, **fleet):
    site = make_site(
        [shape(box(0, 0, 480, 240))],
        HOMES[:homes],
        aircraft={"flight_min": 5},
        fleet={"drones": 2, "swap_min": 1} | fleet,
        solver={"tile_min": 4, "tile_size": 9, "tile_max": 12},
    )
    return plan_site(site, jobs=1)


def replanned(plan, marks, *settings, **terms):
    site = with_overrides(plan.site, settings) if settings else None
    return plan_what_is_left(plan, marks, site, terms=RecallTerms(**terms), jobs=1)


def first_stopped(plan):
    return [mark_at_time(plan, 1, 0.4 * plan.flights[0].seconds)]


@pytest.mark.parametrize("homes", [1, 2])
def test_a_flight_in_the_air_is_left_alone_and_kept_clear_of(tmp_path, homes):
    plan = planned(homes)
    after = replanned(plan, first_stopped(plan))
    assert after.day_start.flying == (2,)
    assert after.flights[0] == plan.flights[1]
    assert 0.4 * plan.flights[0].seconds < after.day_start.now_s < plan.flights[0].seconds
    assert all(flight.start_s >= after.day_start.now_s for flight in after.flights[1:])
    assert keeps_apart(tracks_of(after, tmp_path))

    again = replanned(after, [mark_done(after, 2)], flying=())
    assert (again.day_start.flying, min(flight.start_s for flight in again.flights)) == ((), 0)


def test_a_launch_in_the_past_or_an_unknown_flight_in_the_air_is_a_fault():
    plan = planned()
    early = plan.model_copy(update={"day_start": DayStart(now_s=60, flying=(2, 99))})
    assert find_faults(early) == [
        "Flight 99 is said to be in the air, and is not among the flights.",
        "Flight 1 is timed to launch before the plan was made.",
    ]


def test_each_crew_goes_on_where_it_landed_and_the_other_loads_nothing():
    plan = planned()
    after = replanned(plan, first_stopped(plan))
    assert homes_visited(after.flights) == homes_visited(plan.flights)
    aircraft = {f.number: f.aircraft for f in plan.flights}
    assert {aircraft.get(n) for n in after.changed} <= {plan.flights[0].aircraft, None}


def test_in_a_new_wind_the_crews_still_share_the_ground_and_stay_put():
    plan = planned()
    after = replanned(plan, [], "wind.speed_mps=7", "wind.from_deg=0")
    assert after.changed and homes_visited(after.flights) == homes_visited(plan.flights)
    one, other = (sum(flight.seconds for flight in own) for own in queues(after.flights))
    assert one == pytest.approx(other, rel=0.25)


def test_a_crew_that_must_go_elsewhere_first_walks_there():
    plan = planned()
    (one, *_), (other, *_) = queues(plan.flights)
    marks = [mark_done(plan, 1), mark_done(plan, 2)]
    after = replanned(plan, marks, f"fleet.stations={other.home},{one.home}")
    assert homes_visited(after.flights) == [[other.home], [one.home]]
    assert 0 <= min(flight.start_s for flight in after.flights) - walk_m(one, other) < 1.1
    hasty = [f.model_copy(update={"start_s": f.start_s - 60}) for f in after.flights]
    assert "to walk 540 m" in find_faults(after.model_copy(update={"flights": hasty}))[0]


def test_batteries_are_as_the_flown_flights_left_them():
    plan = planned(batteries=2, chargers=1, charge_min=10)
    one, two = sorted(plan.flights[:2], key=lambda flight: flight.end_s)
    marks = [mark_done(plan, 1), mark_done(plan, 2)]
    after = replanned(plan, marks)
    zero_s = two.end_s + 60
    flown = [
        (n, start_s - zero_s, end_s - zero_s) for n, start_s, end_s in battery_uses([one, two])
    ]
    replay_batteries(flown + battery_uses(after.flights), plan.site.fleet)
    first_s = min(flight.start_s for flight in after.flights)
    assert first_s == pytest.approx(one.end_s + 600 - zero_s, abs=1.1)

    rested = replanned(after, [], waited_min=20)
    assert sorted(flight.start_s for flight in rested.flights)[1] < 60


def test_a_flight_said_to_be_in_the_air_lands_before_any_that_it_could_meet():
    plan = planned(1)
    after = replanned(plan, first_stopped(plan), flying=(2,))
    flying, *others = after.flights
    assert min(flight.start_s for flight in others) >= flying.end_s + plan.site.fleet.late_s


@pytest.mark.parametrize(
    ("flying", "message"), [((1,), "marked as flown"), ((99,), "not in the plan"), (None, "both")]
)
def test_flights_that_cannot_be_in_the_air(flying, message):
    plan = planned()
    flying = flying or tuple(flight.number for flight in queues(plan.flights)[0][-2:])
    with pytest.raises(InputError, match=message):
        replanned(plan, first_stopped(plan), flying=flying)


def test_a_flight_in_the_air_that_breaks_new_limits_is_told_of():
    plan = planned()
    slower = "aircraft.survey_mps=4.5"
    assert "has flight 2 in the air" in replanned(plan, first_stopped(plan), slower).warnings[0]
    with pytest.raises(NoPlanError, match="Flight 2 is in the air"):
        replanned(plan, first_stopped(plan), slower, flying=(2,))


def test_crews_that_have_not_landed_yet_are_at_their_first_homes():
    plan = planned()
    (one, *_), (other, *_) = queues(plan.flights)
    weaker = replanned(plan, first_stopped(plan), "aircraft.flight_min=4", flying=())
    assert homes_visited(weaker.flights) == homes_visited(plan.flights)
    moved = replanned(plan, first_stopped(plan), f"fleet.stations={one.home},{one.home}", flying=())
    assert min(f.start_s for f in moved.flights if f.aircraft == 2) >= walk_m(other, one)
    assert [(move.aircraft, move.after_number) for move in crew_moves(moved)] == [(2, None)]


@pytest.mark.parametrize("left", [1, 2])
def test_a_recall_with_fewer_batteries_than_have_flown(left):
    plan = planned(batteries=3, chargers=1, charge_min=40)
    marks = [mark_done(plan, number) for number in (1, 2, 3)]
    after = replanned(plan, marks, f"fleet.batteries={left}")
    assert {flight.battery for flight in after.flights} <= {1, left}
    assert min(flight.start_s for flight in after.flights) > 20 * 60


def test_a_wait_does_not_forget_in_silence_what_was_in_the_air():
    plan = planned()
    later = replanned(replanned(plan, first_stopped(plan)), [], waited_min=30)
    assert "flight 2 had landed" in later.warnings[0]


def test_an_unmarked_flight_that_should_have_landed_is_told_of():
    plan = planned()
    (first, second, *_), (other, *_) = queues(plan.flights)
    after = replanned(plan, [mark_done(plan, first.number), mark_done(plan, second.number)])
    assert after.day_start.flying == ()
    assert f"flight {other.number} had landed" in after.warnings[0]


@pytest.mark.parametrize("homes", [1, 2])
def test_keeping_the_loaded_files_only_adds_flights(tmp_path, homes):
    plan = planned(homes)
    after = replanned(plan, first_stopped(plan), "fleet.batteries=20", keep_loaded=True)
    old = len(plan.flights) - 1
    assert [f.mission for f in after.flights[:old]] == [f.mission for f in plan.flights[1:]]
    assert list(after.changed) == [f.number for f in after.flights[old:]] == [old + 2]
    assert keeps_apart(tracks_of(after, tmp_path))
    with pytest.raises(NoPlanError, match="cannot all be kept"):
        replanned(plan, first_stopped(plan), "aircraft.flight_min=3.5", keep_loaded=True)
