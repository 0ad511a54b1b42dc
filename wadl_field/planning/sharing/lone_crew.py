"""Advice for one aircraft, whose plan has the least flying however far that makes its crew walk."""

from collections.abc import Iterable, Iterator

import numpy as np

from solvers.problem import Route
from wadl_field.planning.instance import RoutingInstance
from wadl_field.planning.sharing.posts import PostSearch
from wadl_field.planning.sharing.workload import PACKING_S, Crew, Workload
from wadl_field.site.errors import quoted_list

WORTH_TELLING_S = 300.0
WORTH_TELLING_SHARE = 0.08  # of the day, since the saving is only an estimate


def fewer_homes_advice(instance: RoutingInstance, routes: Iterable[Route]) -> Iterator[str]:
    """A warning if a lone crew would be done much sooner from fewer homes than its routes use."""
    site, used = instance.model.site, frozenset(route.home for route in routes)
    if site.fleet.drones > 1 or len(used) < 2:
        return
    work = Workload(instance, [Crew(tuple(range(len(site.homes))))], instance.problem.required)
    (best,), owner = PostSearch(work).best().posts, np.zeros(len(work.points), dtype=int)
    day_s, best_s = (
        work.days([posts], owner)[0].end_s - PACKING_S * len(posts) for posts in (used, best)
    )
    if len(best) < len(used) and day_s - best_s > max(WORTH_TELLING_S, WORTH_TELLING_SHARE * day_s):
        names = quoted_list(site.homes[home].name for home in sorted(best))
        remedy = "take the other homes out" if len(best) > 1 else f"set fleet.stations = [{names}]"
        yield (
            f"This plan has the least flying, from {len(used)} homes. Flying only from {names} "
            f"would save walking, and end the day about {(day_s - best_s) / 60:.0f} min sooner. "
            f"For that, {remedy}. If the crew has a vehicle, raise fleet.walk_mps."
        )
