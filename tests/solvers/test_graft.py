import pytest

from solvers.problem import Route
from solvers.refine import SearchControl, refine, warm_up
from solvers.refine.draft import Draft
from solvers.refine.graft import grafted
from solvers.refine.starts import Mower
from tests.sites import box, shape
from tests.solvers.problems import assert_sound, linked


def site(closed, flight_min):
    areas, aircraft = [shape(box(0, 0, 480, 360))], {"flight_min": flight_min}
    return linked(areas=areas, aircraft=aircraft, survey={"closed_loops": closed})


def with_a_slip(draft, place):
    """Two points of a lane, flown in the wrong order."""
    (route,) = draft.routes
    points = list(route.visits[0])
    points[place], points[place + 1] = points[place + 1], points[place]
    return draft.with_routes([Route(route.home, (tuple(points),))])


@pytest.mark.parametrize("closed", [True, False])
def test_each_of_two_drafts_mends_the_slip_of_the_other(closed):
    problem, _ = site(closed, flight_min=40)
    clean = Mower(problem, 0, 0, by_home=False).flyable
    one, other = with_a_slip(clean, 5), with_a_slip(clean, 100)
    assert min(one.objective_s, other.objective_s) > clean.objective_s + 5
    for draft in (grafted(one, other), grafted(other, one)):
        assert_sound(problem, draft.routes)
        assert draft.objective_s <= clean.objective_s + 1e-6


@pytest.mark.parametrize("closed", [True, False])
def test_a_graft_is_sound_and_never_dearer_whatever_the_donor(closed):
    assert warm_up()
    problem, start = site(closed, flight_min=8)
    plans = [start]
    refine(problem, start, SearchControl("quick", on_better=plans.append))
    drafts = [Draft(problem, routes) for routes in plans]
    for draft in drafts:
        for donor in drafts:
            result = grafted(draft, donor)
            assert_sound(problem, result.routes)
            assert result.objective_s <= draft.objective_s
