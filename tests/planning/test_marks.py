import numpy as np
import pytest

from tests.planning.drawn import FRAME, LOOP, route, small_plan
from tests.sites import at
from wadl_field.errors import InputError
from wadl_field.planning import marks, progress

PLAN = small_plan(route(LOOP, [(175, 25)]))  # waypoints 3 to 11 survey, and 14 is a lone photo
FLIGHT = PLAN.flights[0]


def runs_m(flown):
    return [[tuple(xy) for xy in FRAME.to_xy(run).round(2)] for run in progress.photographed(flown)]


def test_a_whole_flight_photographed_all_its_runs():
    assert runs_m(marks.mark_done(PLAN, 1)) == [LOOP, [(175, 25)]]
    assert marks.mark_at_waypoint(PLAN, 1, 17) == marks.mark_done(PLAN, 1)


@pytest.mark.parametrize(
    ("waypoint", "runs", "stop"),
    [
        (0, [], (-40, -40)),
        (2, [], (15, 15)),
        (3, [LOOP[:1]], (15, 15)),
        (5, [LOOP[:3]], (105, 105)),
        (13, [LOOP], (175, 25)),
    ],
)
def test_stopped_at_a_waypoint(waypoint, runs, stop):
    flown = marks.mark_at_waypoint(PLAN, 1, waypoint)
    assert runs_m(flown) == runs
    assert np.allclose(FRAME.to_xy(progress.stop_position(flown)), stop)


def test_stopped_at_a_time():
    corner = FLIGHT.waypoints[3]
    assert marks.mark_at_time(PLAN, 1, corner.arrive_s + 1).reached == 4
    assert runs_m(marks.mark_at_time(PLAN, 1, corner.leave_s + 6)) == [[*LOOP[:2], (45, 105)]]
    assert runs_m(marks.mark_at_time(PLAN, 1, 5)) == []
    assert runs_m(marks.mark_at_time(PLAN, 1, FLIGHT.waypoints[11].leave_s + 3)) == [LOOP]


@pytest.mark.parametrize(
    ("spot", "reached"),
    [
        ((20, 60), 3.5),
        ((15, 15), 3),  # the loop's start, and not its end
        ((60, 18), 10.5),  # the lane, and not the hop that passes over the spot
        ((-12.5, -12.5), 1.5),
    ],
)
def test_stopped_at_a_spot(spot, reached):
    assert marks.mark_at_spot(PLAN, 1, at(*spot)).reached == pytest.approx(reached, abs=1e-3)


@pytest.mark.parametrize(
    ("mark", "arguments", "words"),
    [
        (marks.mark_done, [2], "no flight 2. Still to fly: 1."),
        (marks.mark_at_waypoint, [1, 18], "from 1 to 17"),
        (marks.mark_at_waypoint, [1, -1], "from 1 to 17"),
        (marks.mark_at_time, [1, 900], "cannot have stopped 900 s"),
        (marks.mark_at_time, [1, float("nan")], "cannot have stopped"),
        (marks.mark_at_spot, [1, at(60, 405)], "is 300 m from the track of flight 1"),
    ],
)
def test_a_mistaken_mark_is_refused(mark, arguments, words):
    with pytest.raises(InputError, match=words):
        mark(PLAN, *arguments)


def test_a_flight_is_marked_once():
    after = PLAN.model_copy(update={"flights": (), "flown": (marks.mark_done(PLAN, 1),)})
    with pytest.raises(InputError, match="already recorded"):
        marks.mark_done(after, 1)
