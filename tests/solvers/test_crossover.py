import pytest

from solvers.problem import Route
from solvers.refine import SearchControl, refine, warm_up
from solvers.refine.crossover import partition_crossover
from solvers.refine.solution import Solution
from solvers.refine.starts import LanePattern
from tests.sites import box, shape
from tests.solvers.problems import assert_sound, linked


def site(closed, flight_min):
    areas, aircraft = [shape(box(0, 0, 480, 360))], {"flight_min": flight_min}
    return linked(areas=areas, aircraft=aircraft, survey={"closed_loops": closed})


def with_a_slip(solution, place):
    """Two points of a lane, flown in the wrong order."""
    (route,) = solution.routes
    points = list(route.visits[0])
    points[place], points[place + 1] = points[place + 1], points[place]
    return solution.with_routes([Route(route.home, (tuple(points),))])


@pytest.mark.parametrize("closed", [True, False])
def test_crossover_undoes_the_slip_in_either_parent(closed):
    problem, _ = site(closed, flight_min=40)
    clean = LanePattern(problem, 0, 0, by_home=False).feasible_solution
    one, other = with_a_slip(clean, 5), with_a_slip(clean, 100)
    assert min(one.objective_s, other.objective_s) > clean.objective_s + 5
    for solution in (partition_crossover(one, other), partition_crossover(other, one)):
        assert_sound(problem, solution.routes)
        assert solution.objective_s <= clean.objective_s + 1e-6


@pytest.mark.parametrize("closed", [True, False])
def test_a_crossover_is_sound_and_never_dearer_whatever_the_donor(closed):
    assert warm_up()
    problem, start = site(closed, flight_min=8)
    plans = [start]
    refine(problem, start, SearchControl("quick", on_better=plans.append))
    solutions = [Solution(problem, routes) for routes in plans]
    for solution in solutions:
        for donor in solutions:
            result = partition_crossover(solution, donor)
            assert_sound(problem, result.routes)
            assert result.objective_s <= solution.objective_s
