"""Problems for the solvers, made from small sites."""

from tests.sites import make_site
from wadl_field.planning.instance import build_instance
from wadl_field.planning.layout import lay_out
from wadl_field.planning.run import PlanningRun


def linked(**site):
    """A problem, and the routes that BFS linking finds for it."""
    instance = build_instance(lay_out(make_site(**site)))
    return instance.problem, PlanningRun(jobs=1).link(instance)


def assert_sound(problem, routes):
    """Every point is passed, by legal legs, within the limits."""
    passed = {point for route in routes for point in route.points.tolist()}
    assert passed >= set(problem.required.nonzero()[0].tolist())
    for route in routes:
        assert problem.is_feasible(route) and problem.home_can_serve(route)
        assert len({problem.piece[visit[0]] for visit in route.visits}) == len(route.visits)
        for visit in route.visits:
            assert all(map(problem.costs.in_sight, visit, visit[1:]))
            assert visit[0] == visit[-1] or not problem.limits.closed_loops
