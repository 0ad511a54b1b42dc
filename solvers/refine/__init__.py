"""Refinement: fewer flights and minutes, by simulated annealing from several starts."""

from solvers.refine.control import SearchControl
from solvers.refine.search import refine
from solvers.refine.warming import warm_up

__all__ = ["SearchControl", "refine", "warm_up"]
