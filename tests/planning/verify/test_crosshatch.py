"""Crosshatched ground: two passes over a field of 210 m, whose lanes are 30 m apart."""

import cmath
import math

import pytest
import shapely

from tests.planning.drawn import flight, grid, lanes, plan, route, small_site
from tests.sites import box, ring, shape
from wadl_field.planning.plan import FlightMark
from wadl_field.planning.verify import find_faults

NODES_M = range(15, 210, 30)
NORTH = lanes(NODES_M, 15, 195)
EAST = [(y, x) for x, y in NORTH]


def field(side_m=210, **settings):
    area = shape(box(0, 0, side_m, side_m), name="field", **{"crosshatch": True} | settings)
    aircraft = {"flight_min": 60, "max_waypoints": 200}
    return small_site(areas=[area], survey={"closed_loops": False}, aircraft=aircraft)


def faults_of(*runs, site=None, **fields):
    site = site or field()
    return find_faults(plan(site, flight(site, route(*runs)), **fields))


def test_two_passes_may_share_a_battery_or_not():
    assert faults_of(NORTH, EAST) == []
    assert faults_of(NORTH + EAST[::-1][1:]) == []
    site = field()
    second = flight(site, route(EAST), number=2, start_s=3600)
    assert find_faults(plan(site, flight(site, route(NORTH)), second)) == []


def test_only_crosshatched_ground_is_visited_twice_and_none_three_times():
    (fault,) = faults_of(NORTH, EAST, site=field(crosshatch=False))
    assert "visits each piece of ground once" in fault
    (fault,) = faults_of(NORTH, EAST, [(60, 60)])
    assert "visits crosshatched ground twice" in fault


@pytest.mark.parametrize("run", [NORTH, EAST])
def test_one_pass_is_not_enough(run):
    (fault,) = faults_of(run)
    assert "9 of its 9 inner photo points are passed only once" in fault


def test_a_waypoint_on_a_node_is_one_pass_and_not_two():
    stepwise = [(x, y) for k, x in enumerate(NODES_M) for y in NODES_M[:: (-1) ** k]]
    assert "9 of its 9" in faults_of(stepwise)[0]
    assert faults_of(stepwise, [(y, x) for x, y in stepwise]) == []


def test_the_second_pass_leaves_out_no_lane():
    (fault,) = faults_of(NORTH, [(y, x) for x, y in lanes([15, 45, 75, 135, 165, 195], 15, 195)])
    assert "3 of its 9 inner photo points are passed only once" in fault


def test_the_same_lanes_twice_do_not_cross():
    (fault,) = faults_of(NORTH, NORTH)
    assert "of its inner ground has no lanes that cross" in fault


def test_a_flown_pass_counts_and_still_needs_its_second():
    site, nodes_m = field(600), range(15, 600, 30)
    north = lanes(nodes_m, 15, 585)
    flown = [FlightMark(flight=flight(site, route(north), number=2))]
    assert faults_of([(y, x) for x, y in north], site=site, flown=flown) == []
    (fault,) = find_faults(plan(site, flown=flown))
    assert "has 11970 m of survey legs, and two passes need at least 13494 m" in fault


def test_nodes_near_a_pass_flown_on_another_grid_are_excused():
    flown = [FlightMark(flight=flight(field(), route([(x + 9, y) for x, y in NORTH]), number=2))]
    assert faults_of(EAST, flown=flown) == []


@pytest.mark.parametrize(
    ("angle_deg", "crosses"), [(90, True), (62, True), (-62, True), (58, False)]
)
def test_a_corridors_passes_cross_at_sixty_degrees_or_more(angle_deg, crosses):
    """Each lane is a flight of its own, so that no leg between lanes crosses them."""
    site = field(width_m=210, lines=[ring([(105, 0), (105, 210)])])
    runs = [[(x, 0), (x, 210)] for x in NODES_M]
    for offset_m in range(-90, 91, 30):
        ends = [complex(offset_m, y) * cmath.rect(1, math.radians(angle_deg)) for y in (-200, 200)]
        lane = shapely.LineString([(105 + end.real, 105 + end.imag) for end in ends])
        runs.append(lane.intersection(shapely.box(0, 0, 210, 210)).coords)
    flights = [
        flight(site, route(list(run)), number=n, start_s=n * 3600) for n, run in enumerate(runs, 1)
    ]
    faults = find_faults(plan(site, *flights, grids=[grid()]))
    assert ["100% of its inner ground has no lanes" in f for f in faults] == [True] * (not crosses)
