"""Each format refuses what its aircraft would misread, and warns of what it may."""

from dataclasses import replace

import pytest

from exporters import FORMATS
from exporters.limits import RefusedError
from tests.exporters.days import busy_day, with_flight, with_waypoint
from tests.sites import at

DJI_SDK = {"litchi", "dji-fly"}
UGCS = {"ugcs", "ugcs-csv"}


def refusals(day):
    reasons = {}
    for name, entry in FORMATS.items():
        try:
            entry.write(day)
        except RefusedError as refusal:
            reasons[name] = str(refusal)
    return reasons


def warnings(day, name):
    return " ".join(FORMATS[name].write(day).warnings)


def with_count(day, count):
    """The first flight goes to and fro until it has so many waypoints."""
    points = day.missions[0].waypoints
    return with_flight(day, waypoints=(points[:1] + points[2:4] * count)[:count])


@pytest.mark.parametrize(
    ("index", "change", "refusing", "words"),
    [
        (0, {"speed_mps": 12}, set(), ""),
        (0, {"speed_mps": 12.1}, {"dji-fly"}, "aircraft.transit_mps"),
        (0, {"speed_mps": 15}, {"dji-fly"}, "12 m/s"),
        (0, {"speed_mps": 15.1}, DJI_SDK | UGCS | {"dji-pilot"}, "15.1"),
        (1, {"height_m": 500}, set(), ""),
        (1, {"height_m": 501}, DJI_SDK, "at most 500 m above"),
        (1, {"height_m": -201}, DJI_SDK, "at least -200 m above"),
        (1, {"at": at(2100, 0)}, {"litchi"}, "1999 m"),
        (1, {"height_m": 35.5}, {"litchi"}, "0.6 m"),
    ],
)
def test_a_waypoint_beyond_a_limit_is_refused_by_name(day, index, change, refusing, words):
    reasons = refusals(with_waypoint(day, index, **change))
    assert set(reasons) == refusing
    assert all(words in reason and "(flight 1)" in reason for reason in reasons.values())


def test_a_return_height_that_cannot_be_set_is_refused(day):
    assert set(refusals(with_flight(day, return_height_m=501))) == DJI_SDK


def test_waypoint_counts(day):
    assert not warnings(with_count(day, 99), "litchi")
    assert "chains" in warnings(with_count(day, 100), "litchi")
    assert all("99" in warnings(with_count(day, 100), name) for name in ("dji-fly", "ugcs"))
    assert not refusals(with_count(day, 200))
    reasons = refusals(with_count(day, 201))
    assert list(reasons) == ["dji-fly"] and "aircraft.max_waypoints = 200" in reasons["dji-fly"]


def test_a_long_flight_is_too_much_for_litchi_and_small_autopilots(day):
    long_day = with_count(day, 400)
    assert "30000 m of route" in refusals(long_day)["litchi"]
    assert all("650 mission items" in warnings(long_day, name) for name in ("qgc", "waypoints"))


def test_every_broken_limit_is_named_at_once(day):
    reason = refusals(with_waypoint(day, 1, speed_mps=20, height_m=600))["litchi"]
    assert "15 m/s" in reason and "500 m" in reason


@pytest.mark.parametrize("name", sorted(DJI_SDK))
def test_photos_faster_than_the_camera_are_warned_of(day, name):
    assert not warnings(with_waypoint(day, 2, trigger_distance_m=10), name)
    assert "less than 2 s apart" in warnings(with_waypoint(day, 2, trigger_distance_m=9), name)


def test_holds_that_the_plan_has_no_time_for_are_warned_of(day):
    assert not warnings(day, "qgc")
    assert "aircraft.turn_s" in warnings(busy_day(aircraft={"turn_s": 0}), "qgc")


def test_stair_steps_must_fit_the_battery_and_the_ceiling(day):
    def stairs(rise_m, **rules):
        sloped = with_waypoint(day, 3, height_m=35 + rise_m, ground_m=rise_m)
        return replace(sloped, rules=replace(day.rules, trajectory="stair", **rules))

    assert not warnings(stairs(0), "ugcs")
    assert "higher end" in warnings(stairs(20), "ugcs")
    assert "for UgCS" in FORMATS["litchi"].write(stairs(20, follows_terrain=True)).good_to_know[0]
    high = refusals(stairs(90))
    assert set(high) == UGCS and "ceiling" in high["ugcs"]
    assert "battery" in refusals(stairs(20, battery_s=day.missions[0].seconds + 5))["ugcs"]
