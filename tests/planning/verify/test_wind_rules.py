"""Each rule of wind, broken in a plan that is otherwise good."""

import math

import pytest

from tests.planning.drawn import LOOP, edited, flight, plan, route, small_plan, small_site
from tests.planning.verify.measured import faults_of, measured_site, retimed
from wadl_field.planning.plan import FlightMark
from wadl_field.planning.verify import find_faults

GOOD = route(LOOP)  # out to the north-east at 12 m/s from waypoint 1, and back from waypoint 12
TRANSIT_M = 55 * math.sqrt(2)


def wind(speed_mps, from_deg):
    return {"speed_mps": speed_mps, "from_deg": from_deg}


@pytest.mark.parametrize(
    ("blowing", "words"),
    [
        (wind(3.04, 45), None),
        (wind(3.1, 45), "airspeed of 15.1 m/s on the leg from waypoint 1 "),
        (wind(3.1, 225), "airspeed of 15.1 m/s on the leg from waypoint 12 "),
        (wind(9, 135), None),
        (wind(9.2, 135), "aircraft.max_airspeed_mps is 15"),
    ],
)
def test_no_level_leg_asks_for_more_airspeed_than_there_is(blowing, words):
    for faults in (find_faults(small_plan(wind=blowing)), faults_of(wind=blowing)):
        assert [words in fault for fault in faults] == [True] * bool(words)


def test_a_slowed_leg_passes_and_a_vertical_one_needs_no_slowing():
    assert faults_of(edited(GOOD, 0, speed_mps=7), wind=wind(8, 45)) == []


@pytest.mark.parametrize(
    ("blowing", "drain_s"),
    [
        (None, 0),
        (wind(0, 0), 0.08 * 2 * 2 * TRANSIT_M / 12),  # 2 m/s above economy, out and back
        (wind(3, 45), 0.08 * 5 * TRANSIT_M / 12),  # 5 m/s above it out, and below it back
    ],
)
def test_the_battery_is_charged_with_the_time_and_the_drain(blowing, drain_s):
    def faults(battery_s):
        aircraft = {"economy_mps": 10, "flight_min": battery_s / 60}
        return find_faults(small_plan(aircraft=aircraft, wind=blowing))

    needed_s = flight(small_site(), GOOD).seconds + drain_s
    assert faults(needed_s - 0.3) == []
    (fault,) = faults(needed_s - 0.5)
    assert "outlasts the battery" in fault
    assert (f"drains {drain_s / 60:.2f} min more" in fault) == bool(blowing)


def test_a_wind_above_the_limit_is_a_fault_while_there_is_something_to_fly():
    assert faults_of(wind=wind(2, 0), aircraft={"max_wind_mps": 2}) == []
    site = measured_site(wind=wind(2.5, 0), aircraft={"max_wind_mps": 2})
    once = retimed(site, GOOD)
    assert find_faults(plan(site, once)) == ["The wind is 2.5 m/s, and aircraft.max_wind_mps is 2."]
    assert find_faults(plan(site, flown=[FlightMark(flight=once)])) == []


@pytest.mark.parametrize(("from_deg", "least_s"), [(45, 205.06 / 12), (225, 205.06 / 7)])
def test_a_recall_into_the_wind_takes_longer(from_deg, least_s):
    site = small_site(wind=wind(8, from_deg))
    slowed = edited(edited(GOOD, 0, speed_mps=7), 11, speed_mps=7)
    assert find_faults(plan(site, flight(site, slowed, recall_s=least_s))) == []
    (fault,) = find_faults(plan(site, flight(site, slowed, recall_s=least_s - 1)))
    assert f"even the straight way takes {least_s:.0f} s" in fault
