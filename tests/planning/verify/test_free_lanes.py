"""Coverage where lanes may leave the grid: near the edge if it is not pinned, and in corridors."""

import random

import pytest
import shapely

from tests.planning.drawn import flight, grid, lanes, plan, route, small_site
from tests.sites import at, box, ring, shape
from wadl_field.planning.plan import FlightMark
from wadl_field.planning.verify import find_faults

OPEN = {"closed_loops": False}
FIELD = [shape(box(0, 0, 210, 210), name="field")]  # its inner nodes are at 75, 105 and 135 m
NODES_M = range(15, 210, 30)
BEND = shapely.LineString([(0, 0), (0, 200), (150, 350)])


def field_faults(run, flown=None, **survey):
    site = small_site(areas=FIELD, survey=OPEN | survey)
    marks = [FlightMark(flight=flight(site, route(flown), number=2))] if flown else []
    return find_faults(plan(site, flight(site, route(run)), flown=marks))


@pytest.mark.parametrize(
    ("survey", "passes"),
    [
        ({}, True),
        ({"angle_deg": 0}, True),
        ({"origin": at(15, 15)}, True),
        ({"origin": at(15, 15), "angle_deg": 0}, False),
    ],
)
def test_lanes_leave_the_outer_nodes_unless_the_grid_is_pinned(survey, passes):
    faults = field_faults(lanes([25, 47, 75, 105, 135, 163, 185], 12, 198), **survey)
    assert ["of its 49 photo points on no survey leg" in f for f in faults] == [True] * (not passes)


def test_an_inner_lane_keeps_to_its_nodes():
    (fault,) = field_faults(lanes([15, 45, 76, 105, 135, 165, 195], 15, 195))
    assert "has 3 of its 9 photo points on no survey leg" in fault


@pytest.mark.parametrize(("outer_m", "passes"), [(31.5, True), (30.5, False)])
def test_lanes_near_the_edge_may_spread_only_so_far(outer_m, passes):
    faults = field_faults(lanes([outer_m, *NODES_M[2:]], 15, 195), fill_gaps=False)
    assert ["away from its edge, that is more than 21.6 m" in f for f in faults] == [True] * (
        not passes
    )


def test_the_rim_is_held_only_by_filling_gaps():
    run = lanes([44, *NODES_M[2:]], 15, 195)
    assert field_faults(run, fill_gaps=False) == []
    (fault,) = field_faults(run)
    assert "survey.fill_gaps is set" in fault
    (fault,) = field_faults(lanes([46, *NODES_M[2:]], 15, 195), fill_gaps=False)
    assert "away from its edge" in fault


@pytest.mark.parametrize(("flown_m", "passes"), [(62, True), (63.5, False)])
def test_a_leg_flown_before_a_recall_reaches_farther(flown_m, passes):
    rest = lanes(NODES_M[2:], 15, 195)
    assert (field_faults(rest, lanes([flown_m], 15, 195), fill_gaps=False) == []) == passes


def corridor_faults(offsets_m, grids=(), **survey):
    """The faults of lanes beside the line of a bent corridor, which is three lanes wide."""
    ground = BEND.buffer(45, cap_style="flat", join_style="mitre")
    area = shape(ring(ground.exterior.coords[:-1]), width_m=90, lines=[ring(BEND.coords)])
    site = small_site(areas=[area], survey=OPEN | survey)
    run = []
    for k, offset_m in enumerate(offsets_m):
        run += BEND.offset_curve(offset_m, join_style="mitre").coords[:: (-1) ** k]
    faults = find_faults(plan(site, flight(site, route(run)), grids=grids))
    return faults, ground, shapely.LineString(run)


def test_a_corridor_has_no_grid_to_keep_to():
    wrong = [grid(inside=(0, 100), origin_m=(7, 7), angle_deg=33, spacing_m=11)]
    assert corridor_faults([-30, 0, 30], wrong, origin=at(0, 0), angle_deg=0)[0] == []


@pytest.mark.parametrize(
    ("offsets_m", "words"),
    [([-30, 30], "away from its edge"), ([-30, 0, 10], "survey.fill_gaps is set")],
)
def test_a_corridor_needs_all_of_its_lanes(offsets_m, words):
    (fault,), *_ = corridor_faults(offsets_m)
    assert words in fault


@pytest.mark.parametrize("seed", range(8))
def test_a_corridors_gaps_agree_with_plain_geometry(seed):
    rng = random.Random(seed)
    offsets_m = [rng.uniform(-27, -17), rng.uniform(17, 27)]
    faults, ground, run = corridor_faults(offsets_m, fill_gaps=False)
    beyond = ground.buffer(-23) - run.buffer(21.6 + 0.45, quad_segs=64)
    assert bool(faults) == (beyond.area > 0.05)
