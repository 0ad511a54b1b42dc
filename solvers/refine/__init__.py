"""Refinement: fewer flights and minutes, by simulated annealing from several starts."""

from solvers.refine.control import Control
from solvers.refine.search import refine
from solvers.refine.warming import warm_up

__all__ = ["Control", "refine", "warm_up"]
