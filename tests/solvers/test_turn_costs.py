"""The solvers and the kernel take the cost of a turn from the problem's table."""

import cmath
import math
from dataclasses import replace

import numpy as np
import pytest

from solvers.loops import path_seconds
from solvers.problem import Route, TurnCosts
from solvers.refine.tours import PointTables, Tours
from tests.sites import box, shape
from tests.solvers.problems import linked

TABLES = {
    "stop and turn": (1.0, 1.0, 2.0),
    "one factor": (1.5,),
    "no entry at a right angle": (1.0, 1.0, 3.0, 4.0),
    "cheap gentle turns": (0.1, 0.3, 1.0, 2.5, 2.0),
    "longer than the kernel's": tuple(np.linspace(0.5, 3, 5000).tolist()),
}


def expected_factor(factors, angle_deg):
    return np.interp(angle_deg, np.linspace(0, 180, len(factors)), factors)


@pytest.mark.parametrize("name", TABLES)
def test_a_turn_is_interpolated_from_the_table_and_straight_on_is_free(name):
    turns = TurnCosts(3.0, TABLES[name])
    for angle_deg in (1, 30, -45, 90, 100, -135, 180):
        factor = turns.factor(-1, 0, cmath.rect(1, math.radians(angle_deg)))
        assert factor == pytest.approx(expected_factor(turns.factors, abs(angle_deg)))
    assert turns.factor(0, 1, 2) == turns.factor(0, 0, 1j) == 0


@pytest.mark.parametrize("name", TABLES)
def test_the_table_decides_what_a_path_costs_the_solvers_and_the_kernel(name):
    problem, _ = linked(areas=[shape(box(0, 0, 240, 240))], survey={"closed_loops": False})
    point_at = {tuple(cell): k for k, cell in enumerate(problem.cell - problem.cell.min(axis=0))}
    cells = [(0, 0), (1, 0), (2, 0), (3, 1), (3, 2), (1, 2), (2, 3), (0, 1)]
    path = tuple(point_at[cell] for cell in cells)
    factors = expected_factor(TABLES[name], [45, 45, 90, 135, 180])

    def costs_s(unit_s):
        changed = replace(problem, turns=TurnCosts(unit_s, TABLES[name]))
        tours = Tours(PointTables(changed), [Route(0, (path,))], seed=1)
        return np.array([path_seconds(changed, path), tours.state.tours["seconds"][0]])

    assert costs_s(4.0) - costs_s(0.0) == pytest.approx([4 * factors.sum()] * 2, abs=0.02)


@pytest.mark.parametrize("factors", [(), (0.0, 1.0), (1.0, -1.0), (math.inf,), (math.nan,)])
def test_a_table_that_would_hide_a_corner_is_refused(factors):
    with pytest.raises(ValueError, match="above 0"):
        TurnCosts(3.0, factors)
