"""From tile loops to flights that fit the limits."""

from collections.abc import Sequence

from solvers.link.bfs import Linked, link_bfs
from solvers.link.merge import merge_routes
from solvers.link.path_graph import PathGraph, absorb_scraps
from solvers.problem import Loop, Problem, Route
from solvers.prune import drop_spare_points
from solvers.routes import fit
from solvers.stopping import StopCheck

SCRAP_POINTS = 4


class Linker:
    def __init__(self, problem: Problem, loops: Sequence[Loop], stop: StopCheck) -> None:
        """Links by BFS. Raises UnreachableError if some point is beyond every flight."""
        self.problem = problem
        self.graph = PathGraph(problem, fit(problem, absorb_scraps(problem, loops, SCRAP_POINTS)))
        self.linked = link_bfs(self.graph, range(len(self.graph.loops)), stop)
        self.routes = self._routes_of(self.linked, stop)

    def by_milp(self, stop: StopCheck) -> tuple[list[Route], bool]:
        """Routes no worse than those of BFS, and whether no fewer flights link these tiles."""
        from solvers.link.milp import link_milp  # PuLP is slow to import

        linked, proven = link_milp(self.graph, self.linked, stop)
        routes = self._routes_of(linked, stop)
        return min(routes, self.routes, key=self.problem.objective_s), proven

    def _routes_of(self, linked: list[Linked], stop: StopCheck) -> list[Route]:
        """Where a loop passes a point twice, it cuts the corner the second time."""
        problem, routes = self.problem, []
        for _, route in linked:
            flyable = filter(problem.is_feasible, drop_spare_points(problem, [route]))
            routes.append(min([route, *flyable], key=problem.seconds))
        return merge_routes(problem, routes, stop)
