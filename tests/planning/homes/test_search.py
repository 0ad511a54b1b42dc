"""Choosing homes: the best places, the limits that they keep, and why some counts will not do."""

import threading
from itertools import combinations

import numpy as np
import pytest

from tests.home_search import small_home_search  # noqa: F401
from tests.sites import CENTRE, box, make_site, shape, write_terrain
from wadl_field.errors import NoPlanError
from wadl_field.planning.homes.candidates import find_candidates
from wadl_field.planning.homes.crew_shares import shared_cost
from wadl_field.planning.homes.estimate import TransitEstimate
from wadl_field.planning.homes.medians import local_optima
from wadl_field.planning.homes.reasons import why_not
from wadl_field.planning.homes.search import HomeSearch
from wadl_field.planning.homes.shortlist import Shortlist
from wadl_field.planning.homes.terms import HomeTerms
from wadl_field.planning.layout import lay_out
from wadl_field.site.frame import Frame

STRIP = [shape(box(0, 0, 1200, 60))]


def estimate_of(site):
    layout = lay_out(site)
    return TransitEstimate(layout, find_candidates(layout.geometry, HomeTerms()), lambda: None)


def best_m(estimate, homes):
    spots = next(Shortlist(estimate, homes).choices())
    return np.array(sorted(Frame(CENTRE).to_xy(estimate.candidates.positions[spots]).tolist()))


def test_the_p_median_is_that_found_by_trying_every_choice():
    xy = np.random.default_rng(1).random((54, 2)) * 1000
    costs = np.linalg.norm(xy[:14, None] - xy[14:], axis=2)
    best = min(combinations(range(14), 3), key=lambda rows: costs[list(rows)].min(axis=0).sum())
    assert next(iter(local_optima(costs, 3))) == best


def test_three_crews_at_two_homes_share_the_ground_two_to_one():
    costs = 100 + abs(np.arange(90) - np.array([[25], [70]])) / 4
    cost, owner = shared_cost(costs, (0, 1), crews=3)
    assert np.bincount(owner) == pytest.approx([60, 30], abs=2) and cost > costs.min(axis=0).sum()


def test_homes_divide_a_long_strip_evenly():
    estimate = estimate_of(make_site(STRIP, spacing_m=30))
    assert best_m(estimate, 1)[:, 0] == pytest.approx([600], abs=40)
    assert best_m(estimate, 2)[:, 0] == pytest.approx([300, 900], abs=60)


def test_a_home_is_drawn_to_the_gate():
    gates = [{"name": "gate", "at": Frame(CENTRE).position((100, -100))}]
    assert best_m(estimate_of(make_site(STRIP, gates=gates)), 1)[0, 0] == pytest.approx(100, abs=40)


def test_line_of_sight_puts_a_home_on_each_side_of_a_ridge(tmp_path):
    def ridge(x, y):
        return 50 + np.maximum(100 - abs(x - 200) * 1.2, 0)

    areas = [shape(box(0, 0, 90, 90), name="west"), shape(box(310, 0, 400, 90), name="east")]
    terrain = {"terrain": write_terrain(tmp_path / "dem.tif", ridge, cell_m=10)}
    estimate = estimate_of(make_site(areas, survey=terrain, aircraft={"line_of_sight": True}))
    west_m, east_m = best_m(estimate, 2)[:, 0]
    assert west_m < 200 < east_m
    assert "Hills hide" in why_not(Shortlist(estimate, 1))


def test_a_count_that_cannot_reach_says_which_limit_and_how_much_would_do():
    reason = why_not(Shortlist(estimate_of(make_site(STRIP, aircraft={"max_range_m": 400})), 1))
    enough_m = float(reason.rstrip(".").split()[-1])
    assert "max_range_m is 400" in reason and 570 < enough_m < 650
    assert best_m(estimate_of(make_site(STRIP, aircraft={"max_range_m": enough_m})), 1).size
    short = estimate_of(make_site(STRIP, aircraft={"flight_min": 2}))
    assert "too far for a battery" in why_not(Shortlist(short, 1))


def test_with_no_count_given_the_search_goes_on_to_the_fewest_homes_that_will_do():
    site = make_site(STRIP, spacing_m=60, aircraft={"max_range_m": 170})
    found = HomeSearch(site, HomeTerms(compare=False)).run()
    assert [option.count for option in found.options] == [4] and list(found.refused) == [1, 2, 3]


def test_a_refusal_names_the_searches_that_would_work():
    site = make_site(spacing_m=50, aircraft={"max_range_m": 215})
    with pytest.raises(NoPlanError, match=r"(?s)out of range.*--count \d.*1 home should.*--inside"):
        HomeSearch(site, HomeTerms(count=1)).run()


def test_a_stopped_search_keeps_only_the_options_that_it_finished():
    stop = threading.Event()

    def watch(step):
        if step.startswith("2 homes: planning"):
            stop.set()

    found = HomeSearch(make_site(spacing_m=100), HomeTerms(), None, watch, stop).run()
    assert found.interrupted and [option.count for option in found.options] == [1]
