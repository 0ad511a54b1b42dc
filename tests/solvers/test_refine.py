import pytest

from solvers.refine import SearchControl, refine, warm_up
from solvers.refine.starts import LanePattern
from tests.conftest import LONG
from tests.sites import at, box, ring, shape
from tests.solvers.problems import assert_sound, linked

ELL = ring([(0, 0), (520, 0), (520, 200), (220, 230), (200, 480), (0, 450)])
SITES = {
    "concave": {"areas": [shape(ELL, [box(60, 60, 130, 140)])]},
    "islets": {"areas": [shape(box(x, 0, x + w, w)) for x, w in [(0, 270), (330, 150), (550, 9)]]},
    "few waypoints": {"areas": [shape(ELL)], "aircraft": {"max_waypoints": 24}},
    "two homes in short range": {
        "areas": [shape(box(0, 0, 700, 200))],
        "homes": [{"name": "a", "at": at(100, 100)}, {"name": "b", "at": at(600, 100)}],
        "aircraft": {"max_range_m": 330, "flight_min": 9},
    },
}


@pytest.fixture(scope="module", autouse=True)
def kernel():
    assert warm_up()


@pytest.mark.parametrize(
    ("name", "closed"),
    [(name, c) for k, name in enumerate(SITES) for c in (True, False) if LONG or c == (k % 2 == 0)],
)
def test_refined_routes_are_sound_and_cheaper(name, closed):
    site = {"aircraft": {"flight_min": 9}} | SITES[name]
    problem, start = linked(**site, survey={"closed_loops": closed})
    found = []
    routes = refine(problem, start, SearchControl("quick", on_better=found.append))
    for better in found:
        assert_sound(problem, better)
    costs_s = [problem.objective_s(plan) for plan in (start, *found)]
    assert costs_s == sorted(set(costs_s), reverse=True)
    assert routes == found[-1]


@pytest.mark.parametrize("closed", [True, False])
def test_lanes_are_cut_to_fit_although_their_estimate_is_too_low(closed):
    comb = [(0, 0), (600, 0), (600, 400), (450, 400), (450, 60), (150, 60), (150, 400), (0, 400)]
    site = {"aircraft": {"flight_min": 8}, "survey": {"closed_loops": closed}}
    problem, _ = linked(areas=[shape(ring(comb))], **site)
    for axis in (0, 1):
        assert_sound(problem, LanePattern(problem, axis, 0, by_home=False).feasible_solution.routes)


def test_a_rectangle_is_flown_in_lanes():
    problem, start = linked(areas=[shape(box(0, 0, 480, 180))], aircraft={"flight_min": 20})
    (route,) = refine(problem, start, SearchControl("quick"))
    assert problem.costs.price(route).stops <= 12  # six lanes


def test_the_flight_count_falls_to_what_the_points_need():
    aircraft = {"flight_min": 8.4, "turn_s": 0, "climb_mps": "inf", "descent_mps": "inf"}
    homes = [{"name": "middle", "at": at(240, 210)}]
    problem, start = linked(areas=[shape(box(0, 0, 480, 420))], homes=homes, aircraft=aircraft)
    # 224 steps of 6 s fill 2.7 batteries.
    assert len(start) > len(refine(problem, start, SearchControl("quick"))) == 3


def test_the_seed_decides_the_result_and_the_number_of_threads_does_not():
    problem, start = linked(**SITES["concave"], aircraft={"flight_min": 9})
    one = refine(problem, start, SearchControl("quick", seed=1, jobs=1))
    assert refine(problem, start, SearchControl("quick", seed=1, jobs=3)) == one
    assert refine(problem, start, SearchControl("quick", seed=2, jobs=3)) != one


def test_a_large_solution_is_annealed_in_groups_alike_on_any_threads(monkeypatch):
    monkeypatch.setattr("solvers.refine.annealer.GROUP_POINTS", 40)
    monkeypatch.setattr("solvers.refine.annealer.GROUP_FLIGHTS", 3)
    monkeypatch.setattr("solvers.refine.whole_plan.GROUP_POINTS", 40)
    problem, start = linked(areas=[shape(box(0, 0, 600, 500))], aircraft={"flight_min": 7})
    routes = refine(problem, start, SearchControl("quick", jobs=1))
    assert_sound(problem, routes)
    assert len(routes) >= 6 and problem.objective_s(routes) < problem.objective_s(start)
    assert refine(problem, start, SearchControl("quick", jobs=4)) == routes


def test_stopping_keeps_the_best_so_far():
    problem, start = linked(**SITES["concave"], aircraft={"flight_min": 9})
    assert refine(problem, start, SearchControl("thorough", stop=lambda: True)) == start
    found = []
    control = SearchControl("thorough", stop=lambda: len(found) > 1, on_better=found.append)
    assert refine(problem, start, control) == found[-1]
