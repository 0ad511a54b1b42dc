"""POPCORN: the shortest closed walk through a tile, by SAT.

Shah, Schmidt, Ballard and Schwager, "Large Scale Aerial Multi-Robot Coverage Path Planning",
Field Robotics 2 (2022). Budgets count conflicts and not seconds, so that results repeat.
"""

from collections.abc import Sequence
from itertools import combinations, count

from pysat.card import ITotalizer
from pysat.solvers import Cadical195

from solvers.tiles.shape import TileCell, TileShape
from solvers.tiles.tile_graph import TileGraph, tile_graph

LENGTH_CONFLICTS = 4000  # the budget to decide whether a walk of some length exists
TURN_CONFLICTS = 500  # the budget to find each loop with fewer turns
MAX_ATTEMPTS = 8


def shortest_loop(shape: TileShape, conflicts: int = LENGTH_CONFLICTS) -> list[int]:
    """The shortest closed walk through all of a tile's cells, as cell indices.

    If the budget of SAT conflicts runs out, the walk is longer, but still valid.
    """
    return solve_graph(tile_graph(shape), conflicts)


def solve_graph(graph: TileGraph, conflicts: int = LENGTH_CONFLICTS) -> list[int]:
    """The part of `shortest_loop` that a worker does: try step counts from the lower bound up."""
    steps, stride = graph.least_steps, 2
    for _ in range(MAX_ATTEMPTS):
        if steps > len(graph.tree_walk) or graph.is_tree:
            break
        with Cadical195() as solver:
            formula = _Walk(graph, steps, solver)
            solver.conf_budget(conflicts)
            found = solver.solve_limited()
            if found:
                return formula.with_few_turns()
        steps += stride
        if found is None:
            stride += 2
    return graph.tree_walk


def turn_count(cells: Sequence[TileCell], walk: list[int]) -> int:
    """The right angles that a closed walk turns. A reversal counts 3, to lose any tie."""
    total = 0
    for i, cell in enumerate(walk):
        (ax, ay), (bx, by) = cells[walk[i - 2]], cells[cell]
        total += 3 if walk[i - 2] == cell else ax != bx and ay != by
    return total


class _Walk:
    """The SAT formula for a closed walk through every cell, in a given number of steps.

    `at[step][cell]` is the variable that says the walk is at that cell at that step.
    """

    def __init__(self, graph: TileGraph, steps: int, solver: Cadical195) -> None:
        self.cells, self.near = graph.cells, graph.neighbours
        self.steps, self.solver = steps, solver
        self.new_ids, distance = count(1), dict(graph.distances)
        # A cell can be occupied only at steps of its own parity, and in time to get back.
        self.at = [
            {
                cell: next(self.new_ids)
                for cell, away in distance.items()
                if away <= min(step, steps - step) and away % 2 == step % 2
            }
            for step in range(steps)
        ]
        for step in range(steps):
            self._one_move(step)
        for cell in distance:
            self._visit(cell, sum(away % 2 == distance[cell] % 2 for away in distance.values()))

    def _one_move(self, step: int) -> None:
        """Require that the walk is at exactly one cell at a step, beside the last and next."""
        add, here = self.solver.add_clause, self.at[step]
        add(list(here.values()))
        for a, b in combinations(here.values(), 2):
            add([-a, -b])
        for beside in (self.at[step - 1], self.at[(step + 1) % self.steps]):
            for cell, state in here.items():
                add([-state, *(beside[other] for other in self.near[cell] if other in beside)])

    def _visit(self, cell: int, same_side: int) -> None:
        """Require that the walk visits a cell, which has `same_side` cells of its parity."""
        states = [here[cell] for here in self.at if cell in here]
        self.solver.add_clause(states)
        if 2 * same_side == self.steps:  # this side of the bipartition has no step to spare
            for a, b in combinations(states, 2):
                self.solver.add_clause([-a, -b])

    def _read(self) -> list[int]:
        """The walk in the solver's current model."""
        true = {literal for literal in self.solver.get_model() if literal > 0}
        return [next(cell for cell, state in here.items() if state in true) for here in self.at]

    def with_few_turns(self) -> list[int]:
        """From the loop just found, ask for fewer turns until a budget runs out."""
        walk = self._read()
        turns = turn_count(self.cells, walk)
        flags = self._turn_flags()
        with ITotalizer(flags, ubound=turns, top_id=next(self.new_ids)) as counter:
            self.solver.append_formula(counter.cnf.clauses)
            while turns > 4:
                self.solver.conf_budget(TURN_CONFLICTS)
                if not self.solver.solve_limited([-counter.rhs[turns - 1]]):
                    break
                walk = self._read()
                turns = turn_count(self.cells, walk)
        return walk

    def _turn_flags(self) -> list[int]:
        """Add variables of which at least `turn_count` are true, and return them."""
        add, cells, flags = self.solver.add_clause, self.cells, []
        across = [next(self.new_ids) for _ in self.at]  # the move into this step is along x
        for step, here in enumerate(self.at):
            turn, reversal = next(self.new_ids), next(self.new_ids)
            for cell, state in here.items():
                for other in self.near[cell]:
                    if before := self.at[step - 1].get(other):
                        along_x = cells[cell][1] == cells[other][1]
                        add([-before, -state, across[step] if along_x else -across[step]])
                if earlier := self.at[step - 2].get(cell):
                    add([-earlier, -state, reversal])
            add([-across[step - 1], across[step], turn])
            add([across[step - 1], -across[step], turn])
            flags += [turn, reversal, reversal, reversal]
        return flags
