"""Refinement: fewer flights and minutes, by simulated annealing from several starts."""

from solvers.refine.control import SearchControl
from solvers.refine.jit import warm_up
from solvers.refine.search import refine

__all__ = ["SearchControl", "refine", "warm_up"]
