import re

import pytest

from tests.planning.random_sites import random_site
from wadl_field.errors import FaultyPlanError, NoPlanError
from wadl_field.planning.pipeline import plan_site
from wadl_field.planning.verify import find_faults

REASONS = "inside no-fly zone|outside the boundary|walled off|out of range|No legal way|too small"


@pytest.mark.parametrize("seed", range(24))
def test_a_random_site_ends_in_a_verified_plan_or_a_reasoned_refusal(seed):
    try:
        plan = plan_site(random_site(seed), jobs=1)
    except FaultyPlanError:
        raise  # our own verifier rejects our own plan, whatever its words are
    except NoPlanError as refusal:
        assert re.search(REASONS, str(refusal))
        assert re.search(r"-?\d+\.\d{6}, -?\d+\.\d{6}", str(refusal))
    else:
        assert find_faults(plan) == []
        assert plan.statistics.min_flights <= len(plan.flights)
        assert plan.statistics.min_minutes <= plan.minutes
