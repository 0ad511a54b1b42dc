"""From tile loops to flights that fit the limits."""

from collections.abc import Sequence

from solvers.link.bfs import Linked, link_bfs
from solvers.link.pack import pack
from solvers.link.path_graph import PathGraph, absorb_scraps
from solvers.problem import Loop, Problem, Route
from solvers.prune import prune
from solvers.routes import fit
from solvers.stopping import Stop

SCRAP_POINTS = 4


class Linker:
    def __init__(self, problem: Problem, loops: Sequence[Loop], stop: Stop) -> None:
        """Links by BFS. Raises UnreachableError if some point is beyond every flight."""
        self.problem = problem
        self.graph = PathGraph(problem, fit(problem, absorb_scraps(problem, loops, SCRAP_POINTS)))
        self.linked = link_bfs(self.graph, range(len(self.graph.loops)), stop)
        self.routes = self._routes_of(self.linked, stop)

    def by_milp(self, stop: Stop) -> tuple[list[Route], bool]:
        """Routes no worse than those of BFS, and whether no fewer flights link these tiles."""
        from solvers.link.milp import link_milp  # PuLP is slow to import

        linked, proven = link_milp(self.graph, self.linked, stop)
        routes = self._routes_of(linked, stop)
        return min(routes, self.routes, key=self.problem.objective_s), proven

    def _routes_of(self, linked: list[Linked], stop: Stop) -> list[Route]:
        """Where a loop passes a point twice, it cuts the corner the second time."""
        problem, routes = self.problem, []
        for _, route in linked:
            flyable = filter(problem.flyable, prune(problem, [route]))
            routes.append(min([route, *flyable], key=problem.seconds))
        return pack(problem, routes, stop)
