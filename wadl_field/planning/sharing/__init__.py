"""Sharing the ground among crews at several homes, so that the day is short.

The solvers minimise the sum of the flights. So each crew first gets its homes and its part of the
ground, by estimates, and the solvers then make that crew's own day as short as they can.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from solvers.problem import Route
from wadl_field.planning.fleet.outset import FRESH_DAY, Outset
from wadl_field.planning.instance import RoutingInstance
from wadl_field.planning.plan import Flight
from wadl_field.planning.reuse import ReusedFlight
from wadl_field.planning.share import OnlyFrom, Share
from wadl_field.planning.sharing.cuts import GroundCutter
from wadl_field.planning.sharing.posts import PostSearch
from wadl_field.planning.sharing.workload import FULL_SHARE, Crew, CrewDay, Posts, Workload
from wadl_field.site.model import Site

OWN_LANES_S = 60.0  # what it is worth that a stopped flight is finished along its own lanes
WORTH_ANOTHER_TRY = 0.05  # the share of its score that a second division must promise to save


def is_shared(site: Site, outset: Outset = FRESH_DAY) -> bool:
    """Whether a site's ground is shared out. A lone crew has a say once it stands somewhere."""
    return len(site.homes) > 1 and (site.fleet.drones > 1 or bool(outset.flown))


class GroundSharing:
    """The `shares` of a site's ground: one for each crew, with its kept routes.

    `earlier` flights stay with their crews, and `fixed` ones only take up a crew's time. What is
    left of a `stopped` flight stays with its crew too, unless another division is clearly better.
    """

    def __init__(
        self,
        instance: RoutingInstance,
        earlier: Sequence[ReusedFlight] = (),
        outset: Outset = FRESH_DAY,
        fixed: Sequence[Flight] = (),
        stopped: Sequence[ReusedFlight] = (),
    ) -> None:
        self.instance, site = instance, instance.model.site
        aircraft = range(1, site.fleet.drones + 1)
        crews = [_crew(instance, number, earlier, outset, fixed) for number in aircraft]
        crewed = {route for crew in crews for route in crew.kept}
        self._orphans = [old.route for old in earlier if old.route not in crewed]
        loose = instance.problem.left_by(old.route for old in earlier)
        self.work = Workload(instance, crews, loose)
        self._divide()
        if stopped and len(self.work.points):
            self._leave_with_their_crews(stopped)

    def _divide(self) -> None:
        work = self.work
        self._posts: Sequence[Posts] = [frozenset()] * len(work.crews)
        self._score_s, self._owner = 0.0, np.zeros(0, dtype=int)
        if len(work.points):
            portions = PostSearch(work).best()
            largest = int(np.bincount(work.problem.piece[work.points]).argmax())
            cutter = GroundCutter(work, portions, self.instance.layout.lattice_of(largest))
            self._posts, (self._score_s, self._owner) = portions.posts, cutter.best()

    def _leave_with_their_crews(self, stopped: Sequence[ReusedFlight]) -> None:
        work, owner, posts = self.work, self._owner.copy(), list(self._posts)
        for old in stopped:
            crew, home = old.flight.aircraft - 1, old.route.home
            if crew < len(posts) and home in work.crews[crew].allowed:
                owner[np.isin(work.points, old.route.points)] = crew
                posts[crew] |= {home}
        if work.score_s(work.days(posts, owner)) < self._score_s + OWN_LANES_S:
            self._posts, self._owner = posts, owner

    @property
    def shares(self) -> list[Share]:
        """A share for each crew, and a last one for kept routes that have lost their crew."""
        work = self.work
        return [
            *(
                self._share(work.points[self._owner == k], self._posts[k], crew.kept)
                for k, crew in enumerate(work.crews)
            ),
            self._share(work.points[:0], frozenset(), self._orphans),
        ]

    def _share(self, points: np.ndarray, posts: Posts, kept: Sequence[Route]) -> Share:
        problem = self.instance.problem
        own = np.zeros(len(problem.xy), dtype=bool)
        own[np.concatenate([points, *(route.points for route in kept)])] = True
        homes = posts | {route.home for route in kept}
        is_used = np.isin(range(len(problem.transit_s)), sorted(homes))
        problem = replace(
            problem,
            required=problem.required & own,
            transit_s=np.where(is_used[:, None], problem.transit_s, np.inf),
            costs=OnlyFrom(homes, problem.costs),
        )
        return Share(replace(self.instance, problem=problem), kept, flights_before=len(kept))

    def score_s(self, groups: Sequence[Sequence[Route]]) -> float:
        """The score of the routes found for each share of a new plan. Lower is better."""
        work, problem = self.work, self.work.problem
        groups = groups[: len(work.crews)]
        waits_s = work.waits_s([frozenset(route.home for route in group) for group in groups])
        swap_s, air_s = problem.limits.swap_s, [sum(map(problem.seconds, g)) for g in groups]
        return work.score_s(
            CrewDay(waits_s[k] + air_s[k] + len(group) * swap_s, len(group), air_s[k])
            for k, group in enumerate(groups)
        )

    def better_shares(
        self, groups: Sequence[Sequence[Route]], saved_s: Sequence[float]
    ) -> list[Share]:
        """Other shares, by what a new plan's trimmed routes really took. Empty unless they pay.

        The search knows only the grid, so a share that needs it is lent some of the battery that
        trimming has `saved_s` and is likely to save again.
        """
        work, problem = self.work, self.work.problem
        limit_s = problem.limits.flight_s
        before, returned_s = self._owner, np.zeros(len(work.points))
        for k, group in enumerate(groups):
            if (mine := before == k).any():
                transit_s = sum(map(problem.in_and_out_s, group))
                survey_s = max(sum(map(problem.seconds, group)) - transit_s, 1)
                work.survey_s[mine] *= round(survey_s / work.survey_s[mine].sum(), 3)
                returned_s[mine] = max(saved_s[k], 0) / mine.sum()
        self._divide()
        if self._score_s >= (1 - WORTH_ANOTHER_TRY) * self.score_s(groups):
            return []
        shares, is_new = self.shares, not np.array_equal(before, self._owner)
        for k, day in enumerate(work.days(self._posts, self._owner)):
            likely_s = returned_s[self._owner == k].sum() / max(day.flights, 1)
            lacking_s = (day.air_s / max(day.flights, 1) + likely_s) / FULL_SHARE - limit_s
            if (lent_s := round(min(lacking_s, likely_s), 3)) > 0:
                shares[k], is_new = shares[k].with_battery(limit_s + lent_s), True
        return shares if is_new else []


def _crew(
    instance: RoutingInstance,
    aircraft: int,
    earlier: Sequence[ReusedFlight],
    outset: Outset,
    fixed: Sequence[Flight],
) -> Crew:
    site, problem = instance.model.site, instance.problem
    names, swap_s = [home.name for home in site.homes], problem.limits.swap_s
    allowed = tuple(k for k, name in enumerate(names) if site.fleet.may_launch(aircraft, name))
    kept = [o.route for o in earlier if o.flight.aircraft == aircraft and o.route.home in allowed]
    own = [flight for flight in fixed if flight.aircraft == aircraft]
    air_s = [*map(problem.seconds, kept), *(flight.seconds for flight in own)]
    last = outset.crews().get(aircraft)
    return Crew(
        allowed,
        complex(*instance.layout.geometry.frame.to_xy(last.place.launch)) if last else None,
        outset.ready_s(aircraft, swap_s) + sum(air_s) + len(air_s) * swap_s,
        frozenset([*(route.home for route in kept), *(names.index(f.home) for f in own)]),
        tuple(kept),
    )
