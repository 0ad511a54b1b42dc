"""The linking MILP: cover a graph with the fewest, then the lightest, trees within a capacity.

The paper gives each of K flights its own copy of the variables and lowers K until none is
feasible. Here one set of arcs carries the weight of the subtree beyond each as a flow. That
allows the same trees without K! copies of each solution, and lets the solver count the flights.
"""

import math
import tempfile
from dataclasses import dataclass
from pathlib import Path

import highspy
import networkx as nx
import pulp

from solvers.stopping import StopCheck

Arc = tuple[int, int]  # parent, child. A negative parent is a home: -1 is home 0
Weight = tuple[float, float]  # seconds, waypoints
POLL_S = 0.05


@dataclass(frozen=True)
class Forest:
    """The MILP's answer: trees of tiles, one for each flight, as arcs from parent to child."""

    arcs: list[Arc]
    proven: bool  # no forest has fewer trees

    @property
    def trees(self) -> int:
        """The number of trees, and so of flights."""
        return sum(parent < 0 for parent, _ in self.arcs)


def lightest_forest(
    weights: dict[Arc, Weight], capacity: Weight, start: list[Arc], nodes: int, stop: StopCheck
) -> Forest:
    """Find the fewest, then the lightest, trees that cover the tiles within a capacity.

    This is a capacitated minimum spanning tree problem. The search improves on a feasible `start`,
    and explores at most `nodes` branch-and-bound nodes for each of the two goals.

    An arc weighs what its child adds to the tree, and always more than nothing. A tile may be in a
    tree only if it has an arc from that tree's home.
    """
    model = _Model(weights, capacity)
    trees = pulp.lpSum(used for (parent, _), used in model.used.items() if parent < 0)
    fewest, bound = model.solve(trees, start, nodes, stop)
    count = Forest(fewest, False).trees
    model.lp += trees <= count
    seconds = pulp.lpSum(weights[arc][0] * used for arc, used in model.used.items())
    lightest, _ = model.solve(seconds, fewest, nodes, stop)
    return Forest(lightest, proven=bound > count - 1 + 1e-6)


class _Model:
    """The MILP's variables and constraints, as a single-commodity flow formulation."""

    def __init__(self, weights: dict[Arc, Weight], capacity: Weight) -> None:
        self.lp = pulp.LpProblem("link")
        self.used = {
            arc: self.lp.add_variable(f"used{number}", cat="Binary")
            for number, arc in enumerate(weights)
        }
        self.graph: nx.DiGraph[int] = nx.DiGraph(list(weights))
        # In the order of the arcs, since the order of constraints decides between equal forests.
        self.into = {tile: list(self.graph.in_edges(tile)) for _, tile in weights}
        for parent, child in weights:
            if parent > child and self.graph.has_edge(child, parent):
                self.lp += self.used[parent, child] + self.used[child, parent] <= 1
        for arcs in self.into.values():
            self.lp += pulp.lpSum(self.used[arc] for arc in arcs) == 1
        self._limit("flow0_", {arc: weights[arc][0] for arc in weights}, capacity[0])
        # Waypoints need a limit only if a tree within the seconds could have too many.
        if max(count / seconds for seconds, count in weights.values()) > capacity[1] / capacity[0]:
            self._limit("flow1_", {arc: weights[arc][1] for arc in weights}, capacity[1])
        self._keep_homes()

    def _limit(self, name: str, weight: dict[Arc, float], limit: float) -> None:
        """Keep each tree's weight within a limit: an arc's flow is the weight of its subtree."""
        flow = {arc: self.lp.add_variable(f"{name}{n}", 0) for n, arc in enumerate(weight)}
        least = {node: min(weight[arc] for arc in arcs) for node, arcs in self.into.items()}
        for arc, used in self.used.items():
            self.lp += flow[arc] >= weight[arc] * used
            self.lp += flow[arc] <= max(limit - least.get(arc[0], 0), 0) * used
        for node, arcs in self.into.items():
            kept = pulp.lpSum(flow[arc] - weight[arc] * self.used[arc] for arc in arcs)
            self.lp += kept == pulp.lpSum(flow[arc] for arc in self.graph.out_edges(node))

    def _keep_homes(self) -> None:
        """Keep tiles out of the trees of homes that cannot serve them.

        A home's mark spreads down its trees, and is held at 0 on such tiles.
        """
        for home in sorted(parent for parent in self.graph if parent < 0):
            if self.graph.out_degree(home) == len(self.into):
                continue
            mark = {
                node: self.lp.add_variable(f"home{-home}_{node}", 0, int((home, node) in self.used))
                for node in self.into
            }
            for (parent, child), used in self.used.items():
                if parent == home:
                    self.lp += mark[child] >= used
                elif parent >= 0:
                    self.lp += mark[child] >= mark[parent] + used - 1

    def solve(
        self, objective: pulp.LpAffineExpression, start: list[Arc], nodes: int, stop: StopCheck
    ) -> tuple[list[Arc], float]:
        """Minimise an objective. Returns the best arcs found, and a proven lower bound."""
        self.lp.setObjective(objective)
        highs = highspy.Highs()
        options = {"output_flag": False, "mip_max_nodes": nodes, "mip_rel_gap": 0.0, "threads": 1}
        for option, value in options.items():
            highs.setOptionValue(option, value)
        # A file is the one hand-over that PuLP 3 and 4 share and that leaves room for a start.
        with tempfile.TemporaryDirectory() as folder:
            path = str(Path(folder) / "link.mps")
            self.lp.writeMPS(path)
            highs.readModel(path)
        column = {arc: highs.getColByName(used.name)[1] for arc, used in self.used.items()}
        chosen = set(start)
        highs.setSolution(len(column), list(column.values()), [float(a in chosen) for a in column])
        _run(highs, stop)
        if not highs.getSolution().value_valid:
            return start, -math.inf
        values = highs.getSolution().col_value
        return [arc for arc in column if values[column[arc]] > 0.5], highs.getInfo().mip_dual_bound


def _run(highs: highspy.Highs, stop: StopCheck) -> None:
    """Run HiGHS on its own thread, so that a stop or Ctrl+C can interrupt it."""
    highs.HandleUserInterrupt = True
    highs.startSolve()
    try:
        while not highs.wait(POLL_S)[0] and not stop():
            pass
    finally:
        highs.cancelSolve()
        highs.wait()
