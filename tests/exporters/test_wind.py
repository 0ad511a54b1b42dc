"""What the notes and the briefing say of wind."""

import re

import pytest

from exporters import FORMATS
from tests.exporters import readers
from tests.exporters.days import busy_day, busy_plan, notes_of, with_flight, with_waypoint
from tests.exporters.test_briefing import page, words
from wadl_field.exporting.day import build_day
from wadl_field.planning.wind_check import bears, wind_load

WIND = {"speed_mps": 3, "from_deg": "SW"}


def test_each_flight_has_its_battery_in_the_wind_and_the_wind_that_it_bears():
    plan = busy_plan(wind=WIND)
    day, flight = build_day(plan), plan.flights[0]
    load, borne = wind_load(plan, flight, plan.site.wind), bears(plan, flight)
    assert load.battery_s > flight.seconds + 3
    for said in (words(page(day)), notes_of(day, "litchi")):
        assert "3 m/s from 225 degrees (SW). Every flight fits" in said
        assert f"{load.battery_s / 60:.1f} of 13 usable min ({load.battery_share:.0%})" in said
        assert f"{(load.battery_s - flight.seconds) / 60:.1f} min of that" in said
        assert f"3 m/s as it is, {borne.slowed_mps:g} m/s after a replan" in said
        assert said.count("is the strongest wind") == 1 and said.count("m/s as it is") == 2


def test_without_a_wind_the_crew_still_learns_what_each_flight_bears(day):
    for said in (words(page(day)), notes_of(busy_day(aircraft={"accel_mps2": 2.3}), "qgc")):
        assert "for calm air" in said and "stops at every waypoint" in said
        assert said.count("m/s as it is") == 2 and "min of that" not in said


def test_no_replan_is_offered_where_it_would_gain_nothing():
    day = with_flight(busy_day(wind=WIND), bears_mps=4.5, bears_slowed_mps=4.5)
    assert "Bears wind: 4.5 m/s as it is Longest" in notes_of(day, "litchi")


def arrows(day):
    root = readers.xml(FORMATS["briefing"].write(day).files["map.svg"])
    return root.findall(".//g[@id='wind']/path")


def test_the_arrow_on_the_map_points_downwind(day):
    (arrow,) = arrows(busy_day(wind=WIND))
    tip_x, tip_y = map(float, re.match(r"M(\S+) ([^L]+)L", arrow.get("d")).groups())
    # Unturned, its tip is to the south, as a wind from 0 degrees blows. SVG turns clockwise.
    assert tip_x == 0 < tip_y and arrow.get("transform") == "rotate(225)"
    assert not arrows(day) and not arrows(busy_day(wind=WIND | {"speed_mps": 0}))


@pytest.mark.parametrize(("index", "speed_mps", "timer_s"), [(2, 2, 6), (2, 10, 3), (0, 15, 6)])
def test_the_timer_suits_the_fastest_survey_leg(day, index, speed_mps, timer_s):
    said = notes_of(with_waypoint(day, index, speed_mps=speed_mps), "ugcs-csv")
    assert f"Photo timer at {timer_s} s or less" in said
