"""Where the verifier puts an aircraft at each moment by the measured rule, and so separation."""

import cmath
import math

import numpy as np
import pytest

from tests.planning.drawn import Stop, plan
from tests.planning.verify.measured import measured_site, retimed
from tests.sites import at
from wadl_field.planning.verify import find_faults
from wadl_field.planning.verify.positions import FlightPositions
from wadl_field.planning.verify.site_limits import SiteLimits
from wadl_field.planning.verify.track import FlightArrays

ACCEL = {"accel_mps2": 2}
RIGHT_ANGLE = [Stop(0, 0, 30, 10), Stop(100, 0, 30, 10), Stop(100, 100, 30)]
START_S, ARC_S = 28, 28 + 12.6  # at the first waypoint, and where a curve of 8 m begins


def place(stops, curves, clock_s):
    site = measured_site(aircraft=ACCEL)
    track = FlightArrays(retimed(site, stops, curves), SiteLimits(plan(site)))
    spot, height_m = FlightPositions(track, site.aircraft).at(np.array(clock_s))
    return pytest.approx((spot, height_m), abs=0.02)


@pytest.mark.parametrize(
    ("clock_s", "spot", "height_m"),
    [
        (START_S / 2, 0, 15),
        (START_S + 3, 9, 30),
        (START_S + 7, 45, 30),
        (ARC_S - 2, 92 - 12, 30),
        (ARC_S + math.pi / 4, 92 + 8j + cmath.rect(8, -3 * math.pi / 8), 30),
        (ARC_S + math.pi / 2, 92 + 8j + cmath.rect(8, -math.pi / 4), 30),
        (ARC_S + math.pi + 1, 100 + 13j, 30),
        (ARC_S + math.pi + 12.6 - 1, 100 + 99j, 30),
        (ARC_S + math.pi + 12.6 + 20, 100 + 100j, 6),
    ],
)
def test_it_climbs_speeds_up_brakes_rounds_the_arc_and_descends(clock_s, spot, height_m):
    assert place(RIGHT_ANGLE, {1: 8}, clock_s) == (spot, height_m)


def test_a_leg_too_short_for_its_change_of_speed_is_flown_evenly():
    # The 5 m before a curve at 10 m/s are timed at 3 s.
    in_line = [Stop(0, 0, 30, 10), Stop(10, 0, 30, 10), Stop(100, 0, 30)]
    assert place(in_line, {1: 5}, START_S + 1.5) == (2.5, 30)


@pytest.mark.parametrize(("corner_m", "close"), [(0.2, False), (40, True)])
def test_a_curve_may_bring_a_flight_too_close_to_another(corner_m, close):
    """The second aircraft climbs slowly inside the corner, 20 m from either leg."""
    homes = [{"name": "a", "at": at(0, 0)}, {"name": "b", "at": at(80, 20)}]
    fleet = {"drones": 2, "late_s": 0}
    site = measured_site(aircraft=ACCEL | {"corner_m": 40}, homes=homes, fleet=fleet)
    one = retimed(site, RIGHT_ANGLE, {1: corner_m})
    other = retimed(site, [Stop(80, 20, 30, 0.1), Stop(80, 20, 35)], number=2, aircraft=2, home="b")
    faults = [f for f in find_faults(plan(site, one, other)) if f.startswith("Flights")]
    assert ["fleet.separation_m is 15" in fault for fault in faults] == [True] * close
