"""A part of a site's ground that is routed by itself: all of it, or what falls to one crew."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from solvers.link.merge import merge_routes
from solvers.link.salt import Linker
from solvers.problem import CostEvaluator, Loop, Route, RouteCost
from solvers.stopping import StopCheck
from wadl_field.planning.instance import RoutingInstance
from wadl_field.planning.whole_lanes import lane_routes


class Share(NamedTuple):
    """Some ground to route.

    Attributes:
        instance: Its problem asks for this ground alone, and allows only this crew's homes.
        kept: Routes over some of it from an earlier plan.
        ready: Routes that may do for the rest, as along the lanes of a stopped flight.
        flights_before: How many flights it had, which the search tries not to exceed.
    """

    instance: RoutingInstance
    kept: Sequence[Route] = ()
    ready: Sequence[Route] = ()
    flights_before: int = 0

    def with_battery(self, flight_s: float) -> "Share":
        """The same share, to be routed as if a battery lasted this long."""
        problem = self.instance.problem
        lent = replace(problem, limits=replace(problem.limits, flight_s=flight_s))
        return self._replace(instance=replace(self.instance, problem=lent))


class OnlyFrom(NamedTuple):
    """Exact costs under which no route can be flown from any but some homes."""

    homes: frozenset[int]
    costs: CostEvaluator

    def price(self, route: Route) -> RouteCost:
        return self.costs.price(route) if route.home in self.homes else RouteCost()

    def in_sight(self, a: int, b: int) -> bool:
        return self.costs.in_sight(a, b)


class ShareLinker:
    """Takes one share from its `tiles` to its first `routes`, the kept ones among them."""

    def __init__(self, share: Share, stop: StopCheck) -> None:
        self.share, self.problem, self.stop = share, share.instance.problem, stop
        self.wanted = self.problem.left_by(share.kept)
        self.tiles = share.instance.layout.tiles(self.wanted)
        self.routes: list[Route] = []

    def by_bfs(self, loops: Sequence[Loop]) -> None:
        """Link the loops of the tiles. Raises UnreachableError for a point beyond every flight."""
        self._linker = Linker(self.problem, loops, self.stop)
        self._laned = lane_routes(self.share.instance, self.wanted)
        self.routes = self._with_kept([*self._linker.routes, *self._laned])

    def by_milp(self, stop: StopCheck) -> bool:
        """Link them again, if that is better. True if no fewer flights can link these tiles."""
        if not self.tiles:
            return False
        linked, proven = self._linker.by_milp(stop)
        self._take_if_cheaper([*linked, *self._laned])
        # The MILP knows nothing of hops between pieces, or of flights kept from before.
        return proven and not self.share.kept and len(np.unique(self.problem.piece)) == 1

    def by_ready_routes(self) -> None:
        """Take the share's ready routes instead, if they have all of its points and cost less."""
        kept, ready = self.share.kept, self.share.ready
        if ready and not self.problem.left_by([*kept, *ready]).any():
            self._take_if_cheaper(ready)

    def _take_if_cheaper(self, routes: Sequence[Route]) -> None:
        self.routes = min(self._with_kept(routes), self.routes, key=self.problem.objective_s)

    def _with_kept(self, routes: Sequence[Route]) -> list[Route]:
        both = [*self.share.kept, *routes]
        layout = self.share.instance.layout
        is_mixed = self.share.kept or layout.lane_axes or layout.wanted
        return merge_routes(self.problem, both, self.stop) if is_mixed and routes else both
