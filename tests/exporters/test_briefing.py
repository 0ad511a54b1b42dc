"""The briefing says what the plan says, and needs nothing but itself."""

import re
from dataclasses import replace

import numpy as np
import pytest

from exporters import FORMATS
from exporters.briefing.chart import Chart
from exporters.briefing.figures import timeline
from exporters.colours import flight_colours
from exporters.mission import FlownTrack
from tests.exporters import readers
from tests.exporters.days import busy_day, busy_plan, notes_of, with_flight
from tests.sites import at, box, shape
from wadl_field.exporting.day import build_day
from wadl_field.planning.plan import Conflict, Separation


def page(day):
    return FORMATS["briefing"].write(day).files["briefing.html"].decode("utf-8")


def words(html):
    return " ".join(re.sub(r"<[^>]*>", " ", html).split())


def map_words(day):
    root = readers.xml(FORMATS["briefing"].write(day).files["map.svg"])
    return {each.text for each in root.iter("text")}


def test_the_page_refers_only_to_itself(day):
    html = page(day)
    targets = re.findall(r'(?:href="|src="|url\()([^")]*)', html)
    assert targets and all(t[0] == "#" and f'id="{t[1:]}"' in html for t in targets)
    assert not re.search("<script|<link|@import", html)


def test_each_flight_has_a_card_with_a_tick_box(day):
    day = with_flight(day, warnings=("Its way home crosses the nests.",))
    first, second = re.findall("<article.*?</article>", page(day), re.DOTALL)
    # One for the flight, and one for its return height.
    assert all(card.count('type="checkbox"') == 2 for card in (first, second))
    assert "crosses the nests" in first and "Before launch" not in second
    for fact in ("Flight 2 aircraft 2", "top, pad 1", "0:06:40", "return height to 80 m", "of 13"):
        assert fact in words(second)


def test_both_flights_of_a_conflict_are_told_of_it():
    plan = busy_plan()
    conflicts = Separation(conflicts=[Conflict(flights=(2, 1), timed=False)])
    day = build_day(plan.model_copy(update={"separation": conflicts}))
    for said in (words(page(day)), notes_of(day, "litchi")):
        assert "Never in the air together: flight 1 with 2." in said
        assert re.findall(r"Never in the air with flight (\d)", said) == ["2", "1"]


def test_a_flight_that_conflicts_with_most_others_is_given_the_exceptions(day):
    others = [replace(day.missions[1], number=number) for number in range(2, 20)]
    first = replace(day.missions[0], never_with=tuple(range(4, 20)), timed_with=(3,))
    said = notes_of(replace(day, missions=(first, *others)), "litchi")
    assert "another aircraft, except flights 2, 3. Only timing keeps it from flight 3: if" in said


def test_neighbours_never_share_a_colour(day):
    """Flights 1 and 12 lie side by side, at one end of a row."""
    photo = day.missions[0].waypoints[2]
    row = [
        replace(day.missions[0], number=number, waypoints=(replace(photo, at=at(100 * x, 0)),))
        for number, x in enumerate([*range(11), -1], 1)
    ]
    colours = flight_colours(row)
    assert len(set(colours.values())) == 11 and colours[12] == colours[11]


def test_batteries_photos_and_gsd():
    camera = {"sensor_mm": (13.2, 8.8), "focal_mm": 8.8, "pixels": (5472, 3648)}
    said = words(page(busy_day(camera=camera)))
    assert "Batteries: 2 charged" in said and "19 photos" in said
    assert "field 35 m 30 m 30 m 14% / 43% 0.96 cm per pixel" in said


def test_after_a_recall_the_crew_is_told_what_changed(day):
    flown = (FlownTrack(3, None, ()), FlownTrack(4, 17.5, ((at(0, 0), at(0, 90)),)))
    day = replace(with_flight(day, changed=True), flown=flown, dropped=(5,))
    said = words(page(day))
    assert "do not fly again: flight 3." in said and "4 was stopped after waypoint 17" in said
    assert "delete from the controller: flight 5." in said
    assert f"so load: {day.missions[0].name}." in said and said.count("CHANGED: LOAD IT") == 1
    assert "Unchanged: flight 2." in said
    assert "flown" in map_words(day)


def test_the_legend_names_what_the_map_shows(day):
    assert {"no-fly", "slow", "home", "pad", "camp", "top", "1", "2"} <= map_words(day)
    far = busy_day(no_fly=[shape(box(3000, 0, 3100, 100))])
    assert not {"no-fly", "gate", "flown"} & map_words(far)


def test_the_map_is_north_up_and_to_scale(day):
    chart = Chart.of_day(day)
    origin, east, north = chart.pixels([at(0, 0), at(100, 0), at(0, 100)])
    steps_m = np.array([east - origin, north - origin]) / chart.px_per_m
    assert steps_m == pytest.approx(np.array([(100, 0), (0, -100)]), abs=0.01)


@pytest.mark.parametrize("count", [1, 7, 60])
def test_the_timeline_shows_every_minute_of_every_flight(day, count):
    flights = [
        replace(day.missions[0], number=n + 1, start_s=n * 900, seconds=720) for n in range(count)
    ]
    minutes = dict.fromkeys(range(1, count + 1), 0)
    for band in timeline(replace(day, missions=tuple(flights))):
        first, last = (np.dot([*map(int, band.ticks[i][1].split(":"))], (60, 1)) for i in (0, -1))
        for bar in band.rows[1]:
            minutes[bar.number] += bar.width / 100 * (last - first)
    assert list(minutes.values()) == pytest.approx([12] * count, abs=0.1)
