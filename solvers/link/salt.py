"""From tile loops to flights that fit the limits."""

from collections.abc import Sequence

from solvers.link.bfs import link_bfs
from solvers.link.pack import pack
from solvers.link.path_graph import PathGraph, absorb_scraps
from solvers.problem import Loop, Problem, Route
from solvers.routes import fit
from solvers.stopping import Stop

SCRAP_POINTS = 4


class Linker:
    def __init__(self, problem: Problem, loops: Sequence[Loop], stop: Stop) -> None:
        """Links by BFS. Raises UnreachableError if some point is beyond every flight."""
        self.problem = problem
        self.graph = PathGraph(problem, fit(problem, absorb_scraps(problem, loops, SCRAP_POINTS)))
        self.linked = link_bfs(self.graph, range(len(self.graph.loops)), stop)
        self.routes = pack(problem, [flight.route for flight in self.linked], stop)

    def by_milp(self, stop: Stop) -> tuple[list[Route], bool]:
        """Routes no worse than those of BFS, and whether no fewer flights link these tiles."""
        from solvers.link.milp import link_milp  # PuLP is slow to import

        linked, proven = link_milp(self.graph, self.linked, stop)
        routes = pack(self.problem, [flight.route for flight in linked], stop)
        return min(routes, self.routes, key=self.problem.objective_s), proven
