"""Tracks flown from real plans are matched to their flights, and to where they broke off."""

from functools import cache

import numpy as np
import pytest

from tests.conftest import LONG
from tests.sites import at, box, make_site, shape
from wadl_field.planning.flown_path import timeline
from wadl_field.planning.pipeline import plan_site
from wadl_field.review.log_matching import match_log
from wadl_field.review.readings import LoggedFlight, TrackPoint
from wadl_field.site.frame import Frame

AIRCRAFT = {"flight_min": 7, "accel_mps2": 2.3}
SITES = {
    "stops": {},
    "curves": {"aircraft": AIRCRAFT | {"corners": "curve"}},
    "wide curves": {"spacing_m": 100, "aircraft": AIRCRAFT | {"corners": "curve", "corner_m": 50}},
    "loops": {"survey": {"closed_loops": True}},
    "crosshatch": {"areas": [shape(box(0, 0, 200, 200), name="field", crosshatch=True)]},
    "close lanes": {"spacing_m": 8, "areas": [shape(box(0, 0, 120, 120), name="field")]},
    "far home": {"homes": [{"name": "camp", "at": at(-600, 150)}]},
    "other lanes": {"survey": {"angle_deg": 30}},
    "shifted": {"areas": [shape(box(14, 14, 314, 314), name="field")]},
}
KINDS = list(SITES)[:-2] if LONG else ["stops", "crosshatch"]
OTHERS = ["other lanes", "shifted", "crosshatch"] if LONG else ["crosshatch"]


@cache
def planned(kind):
    plan = plan_site(make_site(**{"aircraft": AIRCRAFT} | SITES[kind]))
    return plan, Frame(plan.frame_origin)


def survey_of(flight):
    numbers = [k for k, point in enumerate(flight.waypoints, 1) if point.photo]
    return numbers[0], numbers[-1]


def rows_of(kind, flight):
    """Rows of time, east, north, height and progress."""
    plan, frame = planned(kind)
    return timeline(flight, frame, plan.site.aircraft)


def part(rows, began, reached):
    ends = [[np.interp(p, rows[:, 4], column) for column in rows.T] for p in (began, reached)]
    return np.vstack([ends[0], rows[(began < rows[:, 4]) & (rows[:, 4] < reached)], ends[1]])


def joined(*stretches):
    """Stretches of rows, one after the other, with a straight way from each to the next."""
    rows = stretches[0]
    for stretch in stretches[1:]:
        way_s = 1 + np.linalg.norm(stretch[0, 1:4] - rows[-1, 1:4]) / 8
        rows = np.vstack([rows, stretch + np.eye(5)[0] * (rows[-1, 0] + way_s - stretch[0, 0])])
    return rows


def above(row, rise_m=0.0):
    return np.array([row]) + np.eye(5)[3] * rise_m


def log_of(rows, frame, *, seed=0, noise_m=1.5, pace=1.0, every_s=1.0):
    times_s = np.append(np.arange(rows[0, 0], rows[-1, 0], every_s), rows[-1, 0])
    xyz = np.column_stack([np.interp(times_s, rows[:, 0], rows[:, k]) for k in (1, 2, 3)])
    xyz += np.random.default_rng(seed).normal(0, noise_m, xyz.shape) * [1, 1, 0.3]
    places = frame.to_degrees(xyz[:, :2]).tolist()
    track = tuple(map(TrackPoint, (times_s * pace).tolist(), places, xyz[:, 2].tolist()))
    return LoggedFlight(name="log", seconds=track[-1].after_s, length_m=0, track=track)


def metres_on(rows, progress, wanted):
    along_m = np.cumsum(np.append(0, np.hypot(*np.diff(rows[:, 1:3], axis=0).T)))
    return np.subtract(*np.interp([progress, wanted], rows[:, 4], along_m))


def somewhere(rows, flight, share):
    """The progress at a share of a flight's time on its survey."""
    first_s, last_s = np.interp(survey_of(flight), rows[:, 4], rows[:, 0])
    return np.interp(first_s + share * (last_s - first_s), rows[:, 0], rows[:, 4])


@pytest.mark.parametrize("kind", KINDS)
def test_a_whole_flight_is_found_with_its_overrun(kind):
    plan, frame = planned(kind)
    for flight in plan.flights:
        log = log_of(rows_of(kind, flight), frame, seed=flight.number, pace=1.1)
        match = match_log(log, plan.flights, frame)
        assert match[:3] == (flight.number, 1, None)
        assert match.overrun == pytest.approx(0.1, abs=0.02)


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("goes_home", [False, True])
def test_a_break_is_placed_and_the_way_home_is_not_flown_ground(kind, goes_home):
    plan, frame = planned(kind)
    rng = np.random.default_rng(1)
    for seed in range(40 if LONG else 3):
        flight = plan.flights[seed % len(plan.flights)]
        rows = rows_of(kind, flight)
        reached = somewhere(rows, flight, rng.uniform(0.2, 0.9))
        flown = part(rows, 1, reached)
        if goes_home:
            flown = joined(flown, above(flown[-1], 15), above(rows[0], 15))
        match = match_log(log_of(flown, frame, seed=seed), plan.flights, frame)
        assert (match.number, match.began) == (flight.number, 1)
        is_on_a_lane = flight.waypoints[int(reached) - 1].photo_spacing_m
        assert -15 < metres_on(rows, match.reached, reached) < (8 if is_on_a_lane else 30)


@pytest.mark.parametrize("kind", KINDS)
def test_a_mission_that_was_resumed_in_the_middle(kind):
    plan, frame = planned(kind)
    rng = np.random.default_rng(2)
    for seed in range(40 if LONG else 2):
        flight = plan.flights[seed % len(plan.flights)]
        rows = rows_of(kind, flight)
        began = somewhere(rows, flight, rng.uniform(0.2, 0.7))
        rest = part(rows, began, len(flight.waypoints))
        flown = joined(above(rows[0], 15), above(rest[0], 15), rest)
        match = match_log(log_of(flown, frame, seed=seed), plan.flights, frame)
        assert (match.number, match.reached) == (flight.number, None)
        assert -8 < metres_on(rows, match.began, began) < 15


def test_a_flight_that_skips_lanes_counts_for_its_longest_stretch():
    plan, frame = planned("stops")
    flight = plan.flights[0]
    rows = rows_of("stops", flight)
    reached, resumed = somewhere(rows, flight, 0.6), somewhere(rows, flight, 0.9)
    flown = joined(part(rows, 1, reached), part(rows, resumed, len(flight.waypoints)))
    match = match_log(log_of(flown, frame), plan.flights, frame)
    assert abs(metres_on(rows, match.reached, reached)) < 12


def test_a_pilot_gives_way_and_takes_the_mission_up_again():
    plan, frame = planned("stops")
    flight = plan.flights[0]
    rows = rows_of("stops", flight)
    paused = somewhere(rows, flight, 0.4)
    before, after = part(rows, 1, paused), part(rows, paused, len(flight.waypoints))
    flown = joined(before, above(before[-1] + [0, 90, 70, 0, 0]), after)
    assert match_log(log_of(flown, frame), plan.flights, frame)[:3] == (flight.number, 1, None)


@pytest.mark.parametrize("how", [{"every_s": 10}, {"every_s": 0.2}, {"noise_m": 3}, {"pace": 0.6}])
def test_a_sparse_dense_noisy_or_fast_track(how):
    plan, frame = planned("stops")
    for flight in plan.flights[0 if LONG else -2 :]:
        log = log_of(rows_of("stops", flight), frame, **how)
        match = match_log(log, plan.flights, frame)
        assert (match.number, match.reached) == (flight.number, None)
        assert match.began <= survey_of(flight)[0]


def test_a_track_with_a_drop_out_a_jump_and_no_heights():
    plan, frame = planned("stops")
    log = log_of(rows_of("stops", plan.flights[0]), frame)
    track = [point._replace(height_m=0) for point in log.track[:100] + log.track[140:]]
    track[60] = track[60]._replace(at=at(900, 900))
    log = log.model_copy(update={"track": tuple(track)})
    assert match_log(log, plan.flights, frame)[:3] == (1, 1, None)


@pytest.mark.parametrize("kind", ["curves", "wide curves"] if LONG else ["wide curves"])
def test_curves_that_the_aircraft_flew_as_corners(kind):
    plan, frame = planned(kind)
    for flight in plan.flights:
        corners = tuple(point.model_copy(update={"corner_m": 0}) for point in flight.waypoints)
        log = log_of(rows_of(kind, flight.model_copy(update={"waypoints": corners})), frame)
        assert match_log(log, plan.flights, frame)[:3] == (flight.number, 1, None)


@pytest.mark.parametrize("other", OTHERS)
def test_another_mission_over_the_same_ground_is_no_match(other):
    plan, frame = planned("stops")
    other_plan, other_frame = planned(other)
    for flight in other_plan.flights:
        assert match_log(log_of(rows_of(other, flight), other_frame), plan.flights, frame) is None
        assert match_log(waypoint_log(flight.waypoints), plan.flights, frame) is None


def test_no_survey_was_flown_backwards_on_the_way_out_or_in_a_hover():
    plan, frame = planned("stops")
    flight = plan.flights[0]
    rows = rows_of("stops", flight)
    backwards = rows[::-1] * [-1, 1, 1, 1, 1] + [rows[-1, 0], 0, 0, 0, 0]
    way_out = part(rows, 1, survey_of(flight)[0] - 0.1)
    hover = joined(above(rows[0]), above(rows[0], 80))
    for flown in (backwards, way_out, hover):
        assert match_log(log_of(flown, frame), [flight], frame) is None
    assert match_log(LoggedFlight(name="log", seconds=0, length_m=0), [flight], frame) is None


def test_of_two_flights_that_share_their_lanes_the_one_that_was_flown():
    plan, frame = planned("stops")
    long = plan.flights[0]
    points = long.waypoints[: survey_of(long)[1] - 2] + long.waypoints[-1:]
    short = long.model_copy(update={"number": 9, "waypoints": points})
    for flight in (long, short):
        for log in (log_of(rows_of("stops", flight), frame), waypoint_log(flight.waypoints)):
            assert match_log(log, [long, short], frame)[:3] == (flight.number, 1, None)


def waypoint_log(points, pace=1.0, length_m=0.0):
    track = tuple(TrackPoint(p.arrive_s * pace, p.at, p.height_m) for p in points)
    return LoggedFlight(name="log", seconds=1, length_m=length_m, track=track, is_waypoints=True)


@pytest.mark.parametrize("kind", KINDS)
def test_a_log_of_waypoints(kind):
    plan, frame = planned(kind)
    for flight in plan.flights:
        points, (first, last) = flight.waypoints, survey_of(flight)
        whole = match_log(waypoint_log(points, 1.2), plan.flights, frame)
        assert whole == (flight.number, 1, None, pytest.approx(0.2))
        broken = match_log(waypoint_log(points[: last - 1]), plan.flights, frame)
        assert broken[:3] == (flight.number, 1, last - 1)
        resumed = match_log(waypoint_log(points[first:]), plan.flights, frame)
        assert resumed[:3] == (flight.number, first + 1, None)


def test_waypoints_that_a_ground_station_added_or_dropped():
    plan, frame = planned("stops")
    flight = plan.flights[1]
    points = list(flight.waypoints[1:6])
    halfway = tuple(np.mean([points[2].at, points[3].at], axis=0).tolist())
    points.insert(3, points[2].model_copy(update={"at": halfway}))
    assert match_log(waypoint_log(points), plan.flights, frame)[:3] == (flight.number, 2, 6)


def test_the_two_ends_of_a_curved_mission_are_told_apart_by_its_length():
    plan, frame = planned("wide curves")
    for flight in plan.flights:
        xy = frame.to_xy([point.at for point in flight.waypoints])
        length_m = np.hypot(*np.diff(xy, axis=0).T).sum()
        ends = flight.waypoints[0], flight.waypoints[-1]
        match = match_log(waypoint_log(ends, length_m=length_m), plan.flights, frame)
        assert match[:3] == (flight.number, 1, None)
        assert match_log(waypoint_log(ends, length_m=9000), plan.flights, frame) is None
