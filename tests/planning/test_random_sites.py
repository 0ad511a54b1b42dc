import re

import pytest

from tests.conftest import LONG
from tests.planning.random_sites import RULES, random_photo_site, random_site
from wadl_field.errors import FaultyPlanError, NoPlanError
from wadl_field.planning.pipeline import plan_site
from wadl_field.planning.plan import FlightMark
from wadl_field.planning.recall import replan
from wadl_field.planning.verify import find_faults

REASONS = "inside no-fly zone|outside the boundary|walled off|out of range|No legal way|too small"
MEASURED_SEEDS = {"stops": (15, 24, 33), "curves": (1, 4, 22), "wind": (8, 17, 38)}
PHOTO_SEEDS = (1,)


def assert_sound(plan):
    assert find_faults(plan) == []
    assert plan.statistics.min_flights <= len(plan.flights)
    assert plan.statistics.min_minutes <= plan.minutes


@pytest.mark.parametrize("seed", range(48 if LONG else 6))
def test_a_random_site_ends_in_a_verified_plan_or_a_reasoned_refusal(seed):
    try:
        plan = plan_site(random_site(seed), jobs=1)
    except FaultyPlanError:
        raise  # our own verifier rejects our own plan, whatever its words are
    except NoPlanError as refusal:
        assert re.search(REASONS, str(refusal))
        assert re.search(r"-?\d+\.\d{6}, -?\d+\.\d{6}", str(refusal))
    else:
        assert_sound(plan)


@pytest.mark.parametrize(
    ("rule", "seed"),
    [(rule, seed) for rule, seeds in MEASURED_SEEDS.items() for seed in seeds[: 3 if LONG else 2]],
)
def test_a_random_site_under_the_measured_rule_ends_in_a_verified_plan(tmp_path, rule, seed):
    plan = plan_site(random_site(seed, rule, tmp_path), jobs=1)
    assert_sound(plan)
    widest_m = max(point.corner_m for flight in plan.flights for point in flight.waypoints)
    assert (widest_m > 1) == (rule != "stops")


@pytest.mark.parametrize("rule", MEASURED_SEEDS)
def test_the_seeds_of_each_rule_have_a_little_of_everything(tmp_path, rule):
    sites = [random_site(seed, rule, tmp_path) for seed in MEASURED_SEEDS[rule]]
    assert any(site.survey.terrain for site in sites)
    assert any(site.gates for site in sites)
    assert any(site.no_fly for site in sites)
    assert any(site.slow_zones for site in sites)
    assert any(area.name.startswith("speck") for site in sites for area in site.areas)
    assert any(not site.survey.closed_loops for site in sites)
    assert any(site.survey.transit_altitude_m == site.areas[0].altitude_m for site in sites)
    assert any(site.fleet.drones > 1 for site in sites)


@pytest.mark.parametrize("seed", range(40) if LONG else PHOTO_SEEDS)
def test_a_random_site_with_overlaps_holds_its_views_through_a_recall(tmp_path, seed):
    try:
        plan = plan_site(random_photo_site(seed, RULES[seed % 4], tmp_path), jobs=1)
    except FaultyPlanError:
        raise
    except NoPlanError as refusal:
        assert LONG and re.search(f"{REASONS}|fewer than", str(refusal))
        return
    assert_sound(plan)
    first = plan.flights[0]
    stopped = FlightMark(flight=first, reached=len(first.waypoints) / 2 + 0.3)
    assert_sound(again := replan(plan, [stopped], jobs=1))
    assert not replan(again, [FlightMark(flight=flight) for flight in again.flights]).flights
