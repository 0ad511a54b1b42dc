"""The time rules against the logs of real missions. The figures are those of the manual."""

import pytest

from tests.benchmarks.real_flights import read_flights, score


@pytest.mark.parametrize(
    ("corners", "flat", "measured"),
    [
        ("stop", (17, -4.5, 2), (17, -0.2, 12)),
        ("tight", (15, 5.0, 3), (15, 0.2, 14)),
        ("round", (59, 25.7, 0), (59, -0.9, 53)),
    ],
)
def test_the_measured_rule_times_real_missions(shared, corners, flat, measured):
    flights = read_flights(shared / "data" / "logs")
    assert score(flights, corners, "flat") == flat
    assert score(flights, corners, "measured") == measured
