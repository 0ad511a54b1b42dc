"""Cutting the ground into one part for each crew, in halves and halves again.

A cut runs straight along the grid where it can, so that each part has whole lanes. Ground that only
one side's homes can serve goes to that side wherever it lies.
"""

from collections.abc import Iterator

import numpy as np

from solvers.graph import connected_components
from wadl_field.geo.lattice import Lattice
from wadl_field.planning.instance import EDGES_PER_PITCH
from wadl_field.planning.sharing.posts import Portions
from wadl_field.planning.sharing.workload import TOTAL_WEIGHT, Workload

LEVELLINGS = 12
SEAM_STEPS = 0.3  # charged for each edge that a cut crosses
RAGGED_STEPS = 1.2  # likewise where it does not follow a lane, and so adds turns on both sides
ODD_STEPS = 0.5  # for each step of a strip with an odd lane, which a closed loop must zigzag in
SCRAP_SHARE = 0.2  # of a flight or a crew's whole part. So small a patch goes to a neighbour


class GroundCutter:
    """Gives each point of a workload to a crew, so that the crews' days are short and alike."""

    def __init__(self, work: Workload, portions: Portions, lattice: Lattice) -> None:
        self.work, self.portions, by_home_s = work, portions, work.costs_s()
        self.costs_s = np.array(
            [by_home_s[sorted(posts)].min(axis=0, initial=np.inf) for posts in portions.posts]
        )
        self.lanes = lattice.to_cells(work.xy).round().T
        self.centres = lattice.to_cells(portions.centres).round(1).T
        self.step_s = float(np.median(work.survey_s))

    def best(self) -> tuple[float, np.ndarray]:
        """The score and the crew of each point, after moving work from long days to short ones."""
        work, wanted_s, tried = self.work, self.portions.survey_s, []
        crews = [k for k, posts in enumerate(self.portions.posts) if posts]
        for step in range(LEVELLINGS if crews[1:] else 1):
            owner = np.full(len(work.points), crews[0])
            self._divide(owner, np.arange(len(owner)), crews, wanted_s)
            days = work.days(self.portions.posts, owner := self._without_scraps(owner))
            tried.append((work.score_s(days), owner))
            ends_s = np.array([day.end_s for day in days])
            shift_s = (ends_s[crews].mean() - ends_s) * 0.5 / (1 + step / 4)
            wanted_s = np.maximum(wanted_s + shift_s, 0)
        return min(tried, key=lambda each: each[0])

    def _divide(
        self, owner: np.ndarray, points: np.ndarray, crews: list[int], wanted_s: np.ndarray
    ) -> None:
        """Give some points to some crews, by the best cut in two and then further cuts."""
        if len(crews) == 1 or not len(points):
            owner[points] = crews[0]
            return
        inside = np.zeros(len(owner), dtype=bool)
        inside[points] = True
        edges = (np.cumsum(inside) - 1)[self.work.edges[inside[self.work.edges].all(axis=1)]]
        cuts = [
            (*self._cut(points, edges, low, high, place, wanted_s), low, high)
            for low, high, place in self._ways(points, crews)
        ]
        _, is_low, low, high = min(cuts, key=lambda cut: cut[0])
        self._divide(owner, points[is_low], low, wanted_s)
        self._divide(owner, points[~is_low], high, wanted_s)

    def _ways(
        self, points: np.ndarray, crews: list[int]
    ) -> Iterator[tuple[list[int], list[int], np.ndarray | None]]:
        """Two groups of crews, and each point's lane from the first towards the second, or None."""
        for centres, lanes in zip(self.centres, self.lanes, strict=True):
            order = sorted(crews, key=centres.tolist().__getitem__)
            for count in sorted({len(crews) // 2, (len(crews) + 1) // 2}):
                yield order[:count], order[count:], lanes[points]
                yield order[:count], order[count:], None

    def _cut(
        self,
        points: np.ndarray,
        edges: np.ndarray,
        low: list[int],
        high: list[int],
        place: np.ndarray | None,
        wanted_s: np.ndarray,
    ) -> tuple[float, np.ndarray]:
        """The price of the best cut between two groups of crews, and which points the first gets.

        With no lanes to go by, points are ordered by how much cheaper they are for the first.
        """
        low_s, high_s = (self.costs_s[group][:, points].min(axis=0) for group in (low, high))
        only_low, only_high = np.isinf(high_s), np.isinf(low_s)
        low_s, high_s = np.where(only_high, high_s, low_s), np.where(only_low, low_s, high_s)
        is_straight = place is not None
        place = (low_s / high_s).round(4) if place is None else place
        place = np.where(only_low, -np.inf, np.where(only_high, np.inf, place))
        places, rank = np.unique(place, return_inverse=True)

        def before(ranks: np.ndarray, weights: np.ndarray | None = None) -> np.ndarray:
            """For each cut, from before the first place to after the last, the sum before it."""
            return np.append(0, np.bincount(ranks, weights, len(places)).cumsum())

        survey_s = before(rank, self.work.survey_s[points])
        share = wanted_s[low].sum() / max(wanted_s[low + high].sum(), 1e-9)
        over_s = survey_s - share * survey_s[-1]
        seam = before(rank[edges].min(axis=1)) - before(rank[edges].max(axis=1))
        steps = seam * (SEAM_STEPS if is_straight else RAGGED_STEPS)
        if is_straight and self.work.problem.limits.closed_loops:
            lanes = before(np.flatnonzero(np.isfinite(places)))
            for width in (lanes, lanes[-1] - lanes):
                steps += ODD_STEPS * (width % 2) * np.maximum(seam / EDGES_PER_PITCH - width, 0)
        total_s = high_s.sum() + before(rank, low_s - high_s) + self.step_s * steps
        price_s = np.maximum(over_s / len(low), -over_s / len(high))
        price_s += total_s * (1 / len(low + high) + TOTAL_WEIGHT)
        first, last = int(only_low.any()), len(places) - int(only_high.any())
        cut = first + int(price_s[first : last + 1].round(3).argmin())
        return round(float(price_s[cut]), 3), rank < cut

    def _without_scraps(self, owner: np.ndarray) -> np.ndarray:
        """Give each small patch that a cut has left by itself to a crew beside it that may go."""
        work, (a, b) = self.work, self.work.edges.T
        is_seam = owner[a] != owner[b]
        patch = connected_components(len(owner), work.edges[~is_seam])
        patch_s, part_s = np.bincount(patch, work.survey_s), np.bincount(owner, work.survey_s)
        most_s = SCRAP_SHARE * np.minimum(part_s, work.problem.limits.flight_s)
        sides = np.concatenate([work.edges[is_seam], work.edges[is_seam, ::-1]])
        own_s, beside_s = patch_s[patch[sides]].T
        sides = sides[(own_s < most_s[owner[sides[:, 0]]]) & (own_s < beside_s)]
        given = owner.copy()
        for scrap, crew in sorted({*zip(patch[sides[:, 0]], owner[sides[:, 1]], strict=True)}):
            if np.isfinite(self.costs_s[crew, patch == scrap]).all():
                given[patch == scrap] = crew
        return given
