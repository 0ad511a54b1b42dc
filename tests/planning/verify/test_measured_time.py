"""The measured time rule, as the verifier works it out."""

import math

import pytest

from tests.planning.drawn import LOOP, Stop, edited, flight, plan, route
from tests.planning.verify.measured import faults_of, measured_site, retimed
from wadl_field.planning.verify import find_faults
from wadl_field.planning.verify.site_limits import SiteLimits
from wadl_field.planning.verify.timing import flight_clock
from wadl_field.planning.verify.track import FlightArrays

ROUND_FIGURES = {"accel_mps2": 2, "dwell_s": 1, "yaw_s": 2}
RIGHT_ANGLE = [Stop(0, 0, 30, 10), Stop(100, 0, 30, 10), Stop(100, 100, 30)]


@pytest.mark.parametrize(
    ("stops", "curves", "route_s"),
    [
        (RIGHT_ANGLE, {1: 0}, 2 * (10 + 5) + 1 + 2),
        # An arc of 8 m at 4 m/s. Each leg has 25 m of speeding up, 21 m of braking and 46 m more.
        (RIGHT_ANGLE, {1: 8}, 2 * (5 + 3 + 4.6) + math.pi),
        ([Stop(0, 0, 30, 10), Stop(8, 0, 30)], {}, 4),  # too short to reach its speed
        # Straight up at 3 m/s, a dwell with no yaw, and straight down.
        ([Stop(0, 0, 30), Stop(0, 0, 60), Stop(0, 0, 30)], {}, 2 * (10 + 1.5) + 1),
    ],
)
def test_times_agree_with_sums_done_by_hand(stops, curves, route_s):
    site = measured_site(aircraft=ROUND_FIGURES)
    drawn = retimed(site, stops, curves)
    clock = flight_clock(FlightArrays(drawn, SiteLimits(plan(site))), site.aircraft)
    assert clock.arrive_s[0] == pytest.approx(18 + 10)
    assert clock.seconds == pytest.approx(18 + 10 + route_s + 10 + 15, abs=0.01)


@pytest.mark.parametrize("corners", ["stop", "curve"])
@pytest.mark.parametrize("aircraft", [{}, {"climb_mps": "inf"}, {"accel_mps2": 0.2}])
def test_the_planners_times_pass(corners, aircraft):
    assert faults_of(corners=corners, aircraft=aircraft) == []


def test_a_leg_that_climbs_faster_than_the_aircraft_can_is_slowed():
    assert faults_of(edited(route(LOOP), 1, height_m=110), corners="stop") == []


def test_times_by_the_flat_rule_do_not_pass():
    site = measured_site("stop")
    said, late = find_faults(plan(site, flight(site, route(LOOP))))
    assert "is said to take" in said
    assert "is said to be at waypoint 1" in late


def test_the_battery_is_charged_with_the_measured_time():
    minutes = retimed(measured_site("stop"), route(LOOP)).seconds / 60
    assert faults_of(corners="stop", aircraft={"flight_min": minutes}) == []
    (fault,) = faults_of(corners="stop", aircraft={"flight_min": minutes - 0.01})
    assert f"outlasts the battery: it takes {minutes:.2f} min, and" in fault
