import cmath
import math
import random

import pytest
import shapely

from tests.planning.drawn import LOOP, flight, grid, plan, route, small_plan, small_site
from tests.sites import at, box, ring, shape
from wadl_field.planning.plan import FlightMark
from wadl_field.planning.verify import find_faults

OPEN = {"closed_loops": False}
PINNED = {"origin": at(15, 15), "angle_deg": 0}


def test_missed_points_are_counted_and_placed():
    survey = OPEN | PINNED | {"fill_gaps": False}
    (fault,) = find_faults(small_plan(route(LOOP[:-1]), survey=survey))
    assert fault == (
        'Area "field" has 2 of its 16 photo points on no survey leg, '
        "the first at {:.6f}, {:.6f}.".format(*at(45, 15))
    )


def test_a_lane_a_metre_off_its_points_misses_them():
    shifted = [(16 if x == 15 else x, y) for x, y in LOOP]
    assert "has 4 of its 16" in find_faults(small_plan(route(shifted), survey=PINNED))[0]


@pytest.mark.parametrize(("east_m", "missed"), [(135.4, False), (135.6, True)])
def test_only_points_on_the_very_edge_are_excused(east_m, missed):
    drawn = small_plan(areas=[shape(box(0, 0, east_m, 120))], survey=PINNED | {"fill_gaps": False})
    assert bool(find_faults(drawn)) == missed


@pytest.mark.parametrize("angle_deg", [20, 45, 110])
def test_a_grid_turns_clockwise(angle_deg):
    def turned(corners):
        spots = [complex(*xy) * cmath.rect(1, -math.radians(angle_deg)) for xy in corners]
        return [(spot.real, spot.imag) for spot in spots]

    site = small_site(areas=[shape(ring(turned([(0, 0), (0, 120), (120, 120), (120, 0)])))])
    grids = [grid(*turned([(60, 60), (15, 15)]), angle_deg)]
    assert find_faults(plan(site, flight(site, route(turned(LOOP))), grids=grids)) == []


@pytest.mark.parametrize(
    ("grids", "survey", "words"),
    [
        ([], {}, "has no grid"),
        ([grid(spacing_m=90)], {}, "has a grid of 90 m, and its spacing is 30 m"),
        ([grid()], {"angle_deg": 10}, "its angle is 10"),
        ([grid()], {"origin": at(20, 15)}, "misses survey.origin by 5.0 m"),
    ],
)
def test_the_grid_is_the_one_asked_for(grids, survey, words):
    site = small_site(survey=survey)
    (fault,) = find_faults(plan(site, flight(site, route(LOOP)), grids=grids))
    assert words in fault


@pytest.mark.parametrize("seed", range(20))
def test_gaps_agree_with_plain_geometry(seed):
    """A spur between the grid's rows holds no photo point, and may reach beyond a spacing."""
    rng = random.Random(seed)
    south_m, tip_m = rng.uniform(47, 66), rng.uniform(125, 140)
    field = shapely.box(0, 0, 120, 120) | shapely.box(100, south_m, tip_m, south_m + 6)
    beyond = field.buffer(-0.5) - shapely.LineString(LOOP).buffer(30.45, quad_segs=64)
    areas = [shape(ring(field.exterior.coords[:-1]))]
    faults = find_faults(small_plan(areas=areas))
    assert bool(faults) == (beyond.area > 0.05)
    assert all("more than its spacing of 30 m" in fault for fault in faults)
    assert find_faults(small_plan(areas=areas, survey={"fill_gaps": False})) == []


def test_an_islet_between_grid_points_needs_a_photo():
    site = small_site(areas=[shape(box(0, 0, 120, 120)), shape(box(170, 20, 180, 30), name="rock")])
    grids = [grid(), grid(inside=(175, 25))]
    (fault,) = find_faults(plan(site, flight(site, route(LOOP)), grids=grids))
    assert fault.startswith('Area "rock" has ground at')
    assert find_faults(plan(site, flight(site, route(LOOP, [(175, 25)])), grids=grids)) == []


def test_what_was_flown_counts_up_to_the_stop():
    site = small_site(survey=OPEN | PINNED)
    whole = flight(site, route(LOOP))
    rest = flight(site, route([(75, 105), *LOOP[2:]]), number=2)
    assert find_faults(plan(site, flown=[FlightMark(flight=whole)])) == []
    assert find_faults(plan(site, rest, flown=[FlightMark(flight=whole, reached=4.5)])) == []
    (fault,) = find_faults(plan(site, rest, flown=[FlightMark(flight=whole, reached=4.1)]))
    assert "has 1 of its 16" in fault


def test_flown_flights_are_not_held_to_todays_settings_or_grid():
    flown = [FlightMark(flight=flight(small_site(), route(LOOP)))]
    site = small_site(spacing_m=40, aircraft={"flight_min": 1})
    assert find_faults(plan(site, flown=flown, grids=[grid(origin_m=(20, 20), spacing_m=40)])) == []
    site = small_site(spacing_m=10)
    assert find_faults(plan(site, flown=flown, grids=[grid(origin_m=(0, 0), spacing_m=10)]))


def test_a_grid_too_fine_to_check_is_a_fault(monkeypatch):
    # A grid beyond the real limit would fill the memory if the check were ever lost.
    monkeypatch.setattr("wadl_field.planning.verify.coverage.MAX_NODES", 1000)
    site = small_site(areas=[shape(box(0, 0, 120, 120), spacing_m=2)])
    flown = [FlightMark(flight=flight(small_site(), route(LOOP)))]
    (fault,) = find_faults(plan(site, flown=flown, grids=[grid(spacing_m=2)]))
    assert "too large for a grid" in fault
