"""The few choices of homes that the estimate finds best, and that are worth really planning."""

from collections.abc import Iterator

import numpy as np

from wadl_field.planning.homes.candidates import first_in_squares
from wadl_field.planning.homes.crew_shares import centred_on_shares, shared_cost
from wadl_field.planning.homes.estimate import Service, TransitEstimate
from wadl_field.planning.homes.medians import (
    RowChoice,
    cheapest_first,
    improved,
    local_optima,
    neighbours,
)

SPOTS = 200  # that are priced at first, spread over all the candidates
SPOTS_IN_SIGHT = 120
CLOSER_SPOTS = 16  # that are added round each home of the best choice
ROUNDS = 6
MISSED_ADDED = 24
UNSERVED_S = 1e9  # the cost of a point that no home of a choice can serve
OPTIMA_VARIED = 3
MOST_SHARED = 100  # choices round each optimum that are priced with the ground shared among crews
MOST_CHECKED = 30
APART_SHARE = 0.08  # of the site's width. Choices that are closer would plan much alike


class Shortlist:
    """The best choices of one number of homes. It is the same whatever other numbers are asked.

    Each round adds the spots near the best choice, and any photo points that it turns out to miss.
    """

    def __init__(self, estimate: TransitEstimate, count: int) -> None:
        self.estimate, self.count = estimate, count
        self.spots = estimate.candidates.spread(SPOTS_IN_SIGHT if estimate.needs_sight else SPOTS)
        self._batches: list[tuple[int, ...]] = []
        self.best = self.spots[:0]
        self._price()
        if count > len(self.spots):
            return
        self._solve()
        for round_number in range(ROUNDS):
            missed = estimate.missed(self.best) if self.serves_all else ()
            if round_number >= 1 + (not self.serves_all) and not len(missed):
                break
            if len(missed):
                apart = first_in_squares(estimate.xy[missed], MISSED_ADDED)[0]
                self._batches.append(tuple(np.take(missed, apart).tolist()))
            self._add_spots_near_best()
            self._price()
            self._solve()

    @property
    def serves_all(self) -> bool:
        """Whether the best choice serves all the photo points that have been priced."""
        return bool(len(self.best)) and min(self._optima.values()) < UNSERVED_S

    def choices(self) -> Iterator[np.ndarray]:
        """Choices of candidates that serve all the ground, the best first, and no two alike."""
        if not self.serves_all:
            return
        estimate, xy = self.estimate, self.estimate.candidates.xy
        apart_m = APART_SHARE * np.hypot(*np.ptp(estimate.xy, axis=0))
        given: list[np.ndarray] = []
        checked = 0
        for choice in self._ranked():
            if checked == MOST_CHECKED:
                return
            spots = self.spots[list(choice)]
            if all(_moved_m(xy[spots], xy[other]) > apart_m for other in given):
                checked += 1
                if not len(estimate.missed(spots)):
                    given.append(spots)
                    yield spots

    def _ranked(self) -> list[RowChoice]:
        """The choices round the best few that serve every priced point, the cheapest first."""
        costs, crews = self._costs, self.estimate.site.fleet.drones
        centres = list(self._optima)[:OPTIMA_VARIED]
        if is_shared := 1 < self.count <= crews:
            centres += [centred_on_shares(costs, choice, crews) for choice in centres]
        pool: dict[RowChoice, float] = {}
        for centre in dict.fromkeys(centres):
            near = cheapest_first(neighbours(costs, centre))
            near = {choice: cost for choice, cost in near.items() if cost < UNSERVED_S}
            if is_shared:
                near = {c: shared_cost(costs, c, crews)[0] for c in list(near)[:MOST_SHARED]}
            pool |= near
        return list(cheapest_first(pool))

    def _price(self) -> None:
        estimate = self.estimate
        self.service: Service = estimate.service(self.spots, *self._batches)
        range_m = self.service.range_m
        work_s = np.append(estimate.work_s, np.zeros(range_m.shape[1] - len(estimate.work_s)))
        # What is out of range costs the more the farther it is, which shows the search the way.
        beyond = np.maximum(range_m / estimate.airspace.range_m - 1, 0)
        self._costs = np.where(
            estimate.can_serve(self.service),
            estimate.cost_per_second(self.service) * work_s,
            UNSERVED_S * (1 + 100 * beyond.round(4)),
        ).round(3)

    def _solve(self) -> None:
        self.estimate.check()
        found = local_optima(self._costs, self.count)
        if len(self.best):
            found.update([improved(self._costs, np.searchsorted(self.spots, self.best).tolist())])
        self._optima = cheapest_first(found)
        self.best = self.spots[list(next(iter(self._optima)))]

    def _add_spots_near_best(self) -> None:
        """Add candidates from the gap between each of the best spots and the others priced."""
        candidates, added = self.estimate.candidates, [self.spots]
        for xy in candidates.xy[self.best]:
            away_m = np.hypot(*(candidates.xy - xy).T).round(3)
            gap_m = np.sort(away_m[self.spots])[:5].max()
            added.append(candidates.spread(CLOSER_SPOTS, np.flatnonzero(away_m <= gap_m)))
        self.spots = np.unique(np.concatenate(added))


def _moved_m(xy: np.ndarray, other_xy: np.ndarray) -> float:
    """How far the homes of two choices lie from each other's, at the most."""
    apart_m = np.linalg.norm(xy[:, None] - other_xy, axis=2)
    return float(max(apart_m.min(axis=0).max(), apart_m.min(axis=1).max()))
