"""What the notes and the briefing say of moves, batteries and flights in the air."""

import html
import re

import pytest

from exporters import FORMATS
from tests.exporters.days import HOSTILE, busy_plan, notes_of
from wadl_field.exporting import crews, reloading
from wadl_field.exporting.day import build_day
from wadl_field.planning.plan import DayLimit, DayStart, FlightMark
from wadl_field.site.load import with_overrides


def walking_plan(name=None, start_s=900, **fleet):
    """One aircraft and one battery, which go 366 m to another home between two flights."""
    plan = busy_plan(name=name, fleet={"drones": 1} | fleet)
    battery = {"battery": 1} if "batteries" in fleet else {}
    first = plan.flights[0].model_copy(update={"seconds": 200} | battery)
    second = plan.flights[1].model_copy(
        update={"aircraft": 1, "start_s": start_s, "seconds": 100} | battery
    )
    limit = DayLimit(cause="walking", lost_s=366, battery_saves_s=300)
    return plan.model_copy(update={"flights": (first, second), "day_limit": limit})


def briefing_of(plan):
    return FORMATS["briefing"].write(build_day(plan)).files["briefing.html"].decode("utf-8")


def words(page):
    return " ".join(html.unescape(re.sub("<[^>]*>", " ", page)).split())


def test_a_move_is_in_the_timeline_the_list_and_the_flight_before_it():
    plan = walking_plan()
    move = 'from "camp" to "top" after flight 1: 366 m, setting off at 0:03:20, 6 min on foot.'
    front, first, second = briefing_of(plan).split("<article")
    assert [move in words(part) for part in (front, first, second)] == [True, True, False]
    left, width = re.search(r'<em style="left: ([\d.]+)%; width: ([\d.]+)%', front).groups()
    assert (float(left), float(width)) == pytest.approx((200 / 10.8, 366 / 10.8), abs=0.1)
    parts = notes_of(build_day(plan), "litchi").split("[ ] FLIGHT")
    assert [move in part for part in parts] == [True, True, False]
    for text in (words(front), parts[0]):
        assert "Walking between homes bounds the day, and adds 6 min" in text
        assert "takes 2 charged batteries" in text and "would save" not in text
        assert "too little time" not in text and "Charging" not in text


def test_counted_batteries_are_numbered_charged_and_carried():
    plan = walking_plan(batteries=1, chargers=1, charge_min=10)
    front, first, second = map(words, briefing_of(plan).split("<article"))
    assert "1 1 camp 0:03:20 0:13:20 flight 2: carry it to top 1 2 top 0:16:40 0:26:40" in front
    assert "One more battery would save 5 min, and one more charger nothing." in front
    assert "Battery no. 1 Battery" in first and 'Battery no. 1, brought from "camp"' in second
    assert 'Battery no.: 1, brought from "camp"' in notes_of(build_day(plan), "qgc")


def test_the_name_of_a_home_stays_text():
    page = briefing_of(walking_plan(HOSTILE, batteries=1, chargers=1, charge_min=10))
    assert "<b>&[red]" not in page and f'moves from "{HOSTILE}"' in words(page)


def test_after_a_landing_the_clock_starts_before_the_first_launch():
    plan = walking_plan(start_s=600, batteries=1, chargers=1, charge_min=10)
    first, second = plan.flights
    start = DayStart(landed_s={1: -180})
    plan = plan.model_copy(
        update={"flights": (second,), "flown": (FlightMark(flight=first),), "day_start": start}
    )
    front, card = map(words, briefing_of(plan).split("<article"))
    assert "1 1 camp already 0:07:00" in front and "setting off at 0:00:00" in card
    for text in (front, notes_of(build_day(plan), "litchi")):
        assert "Start the clock again" in text and "The first launch is at 0:10:00" in text
        assert not re.search(r"(after|from) (the|this plan's) first launch", text)


def test_a_flight_in_the_air_is_neither_to_launch_nor_to_load(two_flights):
    site = with_overrides(two_flights.site, ["mission.on_signal_loss=hover"])
    start = DayStart(now_s=90, flying=(1,))
    after = two_flights.model_copy(update={"site": site, "day_start": start})
    after = reloading.with_reloads(two_flights, after, {})
    assert after.reloads.load == [2] and crews.clock_zero(after) == "the start of the clock"
    notes = notes_of(build_day(after), "ugcs")
    assert "FLIGHT 1, aircraft 1 (IN THE AIR" in notes and notes.count("Launch at") == 1
    for text in (notes, words(briefing_of(after))):
        assert "1 flight to fly" in text and "takes 1 more charged battery" in text
        assert "in the air, and left alone: flight 1 (aircraft 1" in text and "--flying" in text
        assert "when it reads 0:01:30" in text and "first launch" not in text
