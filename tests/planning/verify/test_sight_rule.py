"""Line of sight, broken by a bank beside the launch spot that no leg crosses."""

import numpy as np
import pytest

from tests.planning.drawn import LOOP, route, small_plan, terrain_tables
from wadl_field.planning.verify import find_faults


@pytest.mark.parametrize(
    ("bank_m", "line_of_sight", "faults"), [(5.3, True, 0), (6.8, True, 1), (6.8, False, 0)]
)
def test_a_bank_may_hide_no_place_on_a_flight(tmp_path, bank_m, line_of_sight, faults):
    """The line to the far corner of the last lane is about 6 m up where it meets the bank."""

    def ground(x, y):
        return 500 + bank_m * (np.hypot(x + 20, y + 32) < 3)

    tables = terrain_tables(tmp_path / "dem.tif", ground)
    plan = small_plan(route(LOOP), ground, aircraft={"line_of_sight": line_of_sight}, **tables)
    hidden = [fault for fault in find_faults(plan) if "hidden from its launch spot" in fault]
    assert len(hidden) == faults
