"""The whole linking stage: from the tiles' loops to feasible routes."""

from collections.abc import Sequence

from solvers.link.bfs import LinkedFlight, link_bfs
from solvers.link.merge import merge_routes
from solvers.link.path_graph import PathGraph, absorb_tiny_loops
from solvers.problem import Loop, Problem, Route
from solvers.prune import drop_spare_points
from solvers.routes import split_to_fit
from solvers.stopping import StopCheck


class Linker:
    """Links tile loops into feasible `routes`: by BFS when it is made, and by MILP if asked."""

    def __init__(self, problem: Problem, loops: Sequence[Loop], stop: StopCheck) -> None:
        """Raises UnreachableError if some point is beyond every flight."""
        self.problem = problem
        self.graph = PathGraph(problem, split_to_fit(problem, absorb_tiny_loops(problem, loops)))
        self.linked = link_bfs(self.graph, range(len(self.graph.loops)), stop)
        self.routes = self._routes_of(self.linked, stop)

    def by_milp(self, stop: StopCheck) -> tuple[list[Route], bool]:
        """Routes no worse than those of BFS, and whether no fewer flights link these tiles."""
        from solvers.link.milp import link_milp  # PuLP is slow to import

        linked, proven = link_milp(self.graph, self.linked, stop)
        routes = self._routes_of(linked, stop)
        return min(routes, self.routes, key=self.problem.objective_s), proven

    def _routes_of(self, linked: list[LinkedFlight], stop: StopCheck) -> list[Route]:
        """Finish linked flights: shortcut repeated points, then merge short routes."""
        problem, routes = self.problem, []
        for _, route in linked:
            flyable = filter(problem.is_feasible, drop_spare_points(problem, [route]))
            routes.append(min([route, *flyable], key=problem.seconds))
        return merge_routes(problem, routes, stop)
