"""Planning in a wind, and flying a plan in another."""

import cmath
import math
from functools import cache
from itertools import pairwise

import pytest

from tests.sites import CENTRE, at, box, make_site, ring, shape
from wadl_field import NoPlanError, plan_site, replan
from wadl_field.cautions.sentences import HEADWIND
from wadl_field.planning.flown_path import local_waypoints
from wadl_field.planning.new_wind import in_wind
from wadl_field.planning.wind_check import bears, wind_load
from wadl_field.site.frame import Frame
from wadl_field.site.settings import Wind

MEASURED = {"accel_mps2": 2.3, "flight_min": 30}
WEST = [{"name": "west", "at": at(-1200, 15)}]


def wind(speed_mps, from_deg):
    return Wind(speed_mps=speed_mps, from_deg=from_deg)


def level_legs(plan, surveying):
    """The run and the speed of each level leg."""
    for flight in plan.flights:
        for a, b in pairwise(local_waypoints(flight, Frame(CENTRE))):
            if abs(b.at - a.at) > 0.5 and surveying == (a.trigger_distance_m is not None):
                yield b.at - a.at, a.speed_mps


@cache
def from_the_west(blowing=None, measured=True):
    aircraft = MEASURED if measured else {"flight_min": 30}
    return plan_site(make_site([shape(box(0, 0, 30, 30))], WEST, aircraft=aircraft, wind=blowing))


@pytest.mark.parametrize("measured", [True, False])
def test_a_leg_into_the_wind_is_slowed_and_the_battery_pays_for_its_airspeed(measured):
    plan = from_the_west(wind(8, 270), measured)
    assert [speed_mps for _, speed_mps in level_legs(plan, False)] == [
        12,
        pytest.approx(7, abs=0.1),
    ]
    (flight,) = plan.flights
    load = wind_load(plan, flight, plan.site.wind)
    assert load.fits and load.battery_s - flight.seconds == pytest.approx(1215 / 7 * 0.24, rel=0.02)


def test_a_crosswind_slows_a_leg_only_when_the_airspeed_runs_out():
    assert {mps for _, mps in level_legs(from_the_west(wind(8, 0)), False)} == {12}
    assert {mps for _, mps in level_legs(from_the_west(wind(10, 0)), False)} == {11.1}


def test_a_recall_counts_the_wind_and_a_headwind_home_is_warned_of():
    calm, into, behind = (
        from_the_west(blowing).flights[0] for blowing in (None, wind(8, 270), wind(8, 90))
    )
    assert calm.recall_s == pytest.approx(35 / 5 + 1215 / 12 + 12 / 2.3 + 70 / 4 + 15, abs=0.2)
    assert into.recall_s - calm.recall_s == pytest.approx(1215 / 7 - 1215 / 12 - 5 / 2.3, abs=3)
    assert behind.recall_s == calm.recall_s
    assert [HEADWIND in flight.warnings for flight in (calm, into, behind)] == [False, True, False]


@pytest.mark.parametrize(
    ("aircraft", "speed_mps", "said"),
    [
        ({"max_wind_mps": 9}, 9.5, "above aircraft.max_wind_mps, which is 9. Wait"),
        ({"preset": "mini-4-pro"}, 11, 'which is 10.7 for preset "mini-4-pro"'),
        ({}, 14.5, "too little headway.*drops to 14 m/s"),
        ({"flight_min": 8}, 12, "battery is too small.*wind of 12 m/s.*less wind"),
    ],
)
def test_too_strong_a_wind_is_refused(aircraft, speed_mps, said):
    with pytest.raises(NoPlanError, match=said):
        plan_site(make_site(homes=WEST, aircraft=aircraft, wind=wind(speed_mps, 270)))


@pytest.mark.parametrize("from_deg", [0, 125])
def test_lanes_go_across_the_wind(from_deg):
    disc = [cmath.rect(260, math.tau * k / 36) for k in range(36)]
    site = make_site(
        [shape(ring([(z.real, z.imag) for z in disc]))],
        aircraft=MEASURED | {"survey_mps": 10},
        solver={"effort": "quick"},
        wind=wind(9, from_deg),
    )
    axis = cmath.rect(1, math.radians(90 - from_deg))
    runs = [run / axis for run, _ in level_legs(plan_site(site), True)]
    assert sum(abs(run.imag) for run in runs) > 2.5 * sum(abs(run.real) for run in runs)


def test_an_open_flight_surveys_downwind():
    strip = [shape(box(0, 0, 900, 25))]
    for from_deg, eastward in ((270, True), (90, False)):
        site = make_site(
            strip,
            [{"name": "camp", "at": at(450, -30)}],
            aircraft=MEASURED | {"survey_mps": 12, "transit_mps": 5},
            survey={"closed_loops": False},
            solver={"effort": "quick"},
            wind=wind(8, from_deg),
        )
        assert (sum(run.real for run, _ in level_legs(plan_site(site), True)) > 0) == eastward


def test_the_home_across_the_wind_beats_a_nearer_one_along_it():
    homes = [{"name": "west", "at": at(-900, 15)}, {"name": "south", "at": at(15, -1000)}]
    chosen = [
        plan_site(make_site([shape(box(0, 0, 30, 30))], homes, aircraft=MEASURED, wind=blowing))
        for blowing in (None, wind(8, 270))
    ]
    assert [plan.flights[0].home for plan in chosen] == ["west", "south"]


@cache
def calm_day():
    """Flights to the east and to the north of their home, which no wind suits alike."""
    areas = [shape(box(500, -90, 740, 90)), shape(box(-90, 500, 90, 740), name="north")]
    aircraft = MEASURED | {"flight_min": 11, "transit_mps": 10}
    return plan_site(make_site(areas, [{"name": "camp", "at": at(0, 0)}], aircraft=aircraft))


def test_the_wind_that_a_flight_bears_is_borne_from_all_round_and_little_more():
    plan = calm_day()

    def loads(flight, speed_mps):
        return [wind_load(plan, flight, wind(speed_mps, deg)) for deg in range(0, 360, 10)]

    for flight in plan.flights:
        as_written_mps, slowed_mps = bears(plan, flight)
        assert 0 < as_written_mps <= slowed_mps
        assert all(load.fits for load in loads(flight, as_written_mps))
        assert not all(load.fits for load in loads(flight, as_written_mps + 0.2))
        assert not any(load.too_long for load in loads(flight, slowed_mps))
        assert any(load.too_long for load in loads(flight, slowed_mps + 1))


def test_a_plan_is_checked_in_another_wind_without_changing_a_mission():
    plan = calm_day()
    breezy = in_wind(plan, wind(1.5, 45))
    assert breezy.site.wind == wind(1.5, 45)
    assert [f.mission for f in breezy.flights] == [f.mission for f in plan.flights]
    with pytest.raises(NoPlanError, match=r"(?s)9 m/s from 45.*Flight 1: .*% of the battery"):
        in_wind(plan, wind(9, 45))


@pytest.mark.parametrize("by", ["replan", "plan"])
def test_a_new_wind_keeps_the_flights_that_still_fit(by):
    plan, blowing = calm_day(), wind(8, 270)
    kept = [flight for flight in plan.flights if wind_load(plan, flight, blowing).fits]
    assert 0 < len(kept) < len(plan.flights)
    site = plan.site.model_copy(update={"wind": blowing})
    overrides = ["wind.speed_mps=8", "wind.from_deg=270"]
    after = replan(plan, overrides=overrides) if by == "replan" else plan_site(site, previous=plan)
    missions = {flight.number: flight.mission for flight in after.flights}
    assert all(missions[old.number] == old.mission for old in kept)
    assert after.changed and not {old.number for old in kept} & set(after.changed)


def test_when_the_wind_drops_no_file_changes_even_at_a_later_recall():
    plan = plan_site(calm_day().site.model_copy(update={"wind": wind(8, 225)}))
    assert min(speed_mps for _, speed_mps in level_legs(plan, False)) < 10
    calm = replan(plan, overrides=["wind.speed_mps=0"])
    assert [f.mission for f in calm.flights] == [f.mission for f in plan.flights]
    assert not calm.changed and not replan(calm, done=1).changed


def test_a_flight_that_fits_once_it_is_slowed_keeps_its_route():
    plan, blowing = calm_day(), wind(6, 270)
    loads = [wind_load(plan, flight, blowing) for flight in plan.flights]
    slowed = [
        f.number
        for f, load in zip(plan.flights, loads, strict=True)
        if load.too_fast and not load.too_long
    ]
    after = replan(
        plan,
        overrides=[
            "wind.speed_mps=6",
            "wind.from_deg=270",
        ],
    )
    assert slowed and all(after.routes[n] == plan.routes[n] and n in after.changed for n in slowed)


def test_flights_that_are_loaded_again_anyway_make_room_to_save_a_flight():
    tables = {"homes": [{"name": "camp", "at": at(-300, 150)}], "solver": {"effort": "quick"}}
    plan = plan_site(make_site(aircraft=MEASURED | {"flight_min": 11}, **tables))
    exact = plan.site.aircraft.model_copy(update={"flight_min": plan.longest_min + 0.01})
    plan = plan.model_copy(update={"site": plan.site.model_copy(update={"aircraft": exact})})
    loads = [wind_load(plan, flight, wind(6, 270)) for flight in plan.flights]
    assert sorted((load.too_fast, load.too_long) for load in loads) == [(True, False), (True, True)]
    assert len(replan(plan, overrides=["wind.speed_mps=6", "wind.from_deg=270"]).flights) == 2
