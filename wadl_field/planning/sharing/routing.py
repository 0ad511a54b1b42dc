"""Routing each crew's share of a site, and dividing again where the first estimates were poor."""

from collections.abc import Sequence
from contextlib import suppress
from itertools import chain

from solvers.problem import Route
from wadl_field.errors import NoPlanError, StoppedError
from wadl_field.planning.instance import RoutingInstance
from wadl_field.planning.reuse import ReusedFlight
from wadl_field.planning.run import PlanningRun
from wadl_field.planning.share import Share
from wadl_field.planning.sharing import GroundSharing

FEW_ROUNDS = 4  # of flights for each aircraft; with more, one transit and swap counts for little


def shared_routes(
    run: PlanningRun, instance: RoutingInstance, earlier: Sequence[ReusedFlight]
) -> list[Route]:
    """Trimmed routes for each crew's share. `earlier` flights stay with their crews."""
    model, problem = instance.model, instance.problem
    sharing, settled = GroundSharing(instance, earlier), {o.route for o in earlier if o.intact}

    def routed(shares: list[Share]) -> tuple[list[list[Route]], list[float]]:
        """The trimmed routes of each share, and the seconds that trimming took off them."""
        groups = run.refine_shares(shares, run.link_shares(shares), settled)
        on_grid_s = [sum(map(problem.seconds, group)) for group in groups]
        run.trim(instance, [*chain(*groups)], settled)
        trimmed_s = [sum(map(problem.seconds, group)) for group in groups]
        return groups, [before - after for before, after in zip(on_grid_s, trimmed_s, strict=True)]

    groups, saved_s = routed(sharing.shares)
    # Without refinement, the routes say too little of a long day to be worth a second try.
    is_rough = model.site.solver.effort == "off" and max(map(len, groups)) > FEW_ROUNDS
    is_final = earlier or is_rough or run.should_finish()
    if is_final or not (shares := sharing.better_shares(groups, saved_s)):
        return [*chain(*groups)]
    score_s, trims = sharing.score_s(groups), model.trims
    model.set_trims({})
    with suppress(NoPlanError, StoppedError), run.keeping_quiet():
        again, _ = routed(shares)
        if all(map(problem.is_feasible, chain(*again))) and sharing.score_s(again) < score_s:
            groups, trims = again, model.trims
    model.set_trims(trims)
    return [*chain(*groups)]
