"""Which homes each crew flies from, judged as if the ground could be poured out among them."""

from collections.abc import Iterator, Sequence
from functools import cache
from typing import NamedTuple

import numpy as np

from wadl_field.planning.sharing.workload import TOTAL_WEIGHT, Posts, Workload

BLOCKS = 150  # about so many blocks of points stand in for the ground
SHARPNESS = 16  # a block goes to each crew in proportion to this power of its cheapness
POURINGS = 30
DAY_NORM = 8  # nearly the longest day, but it also falls when one of two equal days does
UNSERVED_WEIGHT = 1e4

Posting = tuple[Posts, ...]  # for each crew


class Portions(NamedTuple):
    """Each crew's homes, with the survey time that it should take on, and the middle of that."""

    posts: Posting
    survey_s: np.ndarray
    centres: np.ndarray


class PostSearch:
    """A local search for the homes of each crew, with the time that it takes to walk between."""

    def __init__(self, work: Workload) -> None:
        self.work, costs_s = work, work.costs_s()
        block = _blocks(work.xy, np.isfinite(costs_s))
        self.survey_s = np.bincount(block, work.survey_s)
        sums_m = np.column_stack([np.bincount(block, axis) for axis in work.xy.T])
        self.xy = sums_m / np.bincount(block)[:, None]
        self.costs_s = np.array([np.bincount(block, row) for row in costs_s])
        # A crew's last flight at a home is half empty on average, and has its whole transit.
        self.opening_s = work.transit_s.min(axis=1) + work.problem.limits.swap_s / 2
        self.useful = set(np.flatnonzero(np.isfinite(self.costs_s).any(axis=1)).tolist())
        self._row_s = cache(self._cheapest_s)

    def best(self) -> Portions:
        """Post each crew in turn, and then change one crew's homes at a time while that pays."""
        crews = range(len(self.work.crews))
        posting: Posting = (frozenset(),) * len(crews)
        for k in sorted(crews, key=lambda k: len(self.work.crews[k].allowed)):
            alone = [_with(posting, {k: {home}}) for home in self._homes(k)]
            posting = self._best_of(alone) if alone else posting
        seen = set()
        while posting not in seen:
            seen.add(posting)
            for k in crews:
                posting = self._best_of([posting, *dict.fromkeys(self._changes(posting, k))])
        return self.portions(posting)

    def portions(self, posting: Posting) -> Portions:
        """How the ground falls to crews at these homes."""
        survey_s = self._poured([posting])[0][0] * self.survey_s
        total_s = survey_s.sum(axis=1)
        centres = survey_s @ self.xy / np.maximum(total_s, 1e-9)[:, None]
        return Portions(posting, total_s.round(3), centres.round(3))

    def _homes(self, crew: int) -> list[int]:
        return [home for home in self.work.crews[crew].allowed if home in self.useful]

    def _changes(self, posting: Posting, k: int) -> Iterator[Posting]:
        """Postings in which one crew gains, loses or trades a home, or trades all with another."""
        own, allowed = posting[k], set(self._homes(k))
        for kept in (own, *(own - {home} for home in sorted(own))):
            yield _with(posting, {k: kept})
            for home in sorted(allowed - own):
                yield _with(posting, {k: kept | {home}})
                for j in (j for j, other in enumerate(posting) if home in other):
                    given = (own - kept).intersection(self._homes(j))
                    yield _with(posting, {k: kept | {home}, j: posting[j] - {home} | given})
        for j, other in enumerate(posting):
            if other <= allowed and own.issubset(self._homes(j)):
                yield _with(posting, {k: other, j: own})

    def _best_of(self, postings: Sequence[Posting]) -> Posting:
        """The posting with the shortest day. Of equals, the first."""
        shares, waits_s, loads_s = self._poured(postings)
        ends_s, limits = waits_s + loads_s, self.work.problem.limits
        unserved_s = (shares.sum(axis=1) == 0) @ self.survey_s
        opened = np.array([[len(posts) for posts in posting] for posting in postings])
        flights = np.maximum(loads_s / (limits.flight_s + limits.swap_s) + opened / 2, opened)
        scores_s = np.linalg.norm(ends_s, DAY_NORM, axis=1) + TOTAL_WEIGHT * ends_s.sum(axis=1)
        scores_s += self.work.flight_charge_s * flights.sum(axis=1) + UNSERVED_WEIGHT * unserved_s
        return postings[int(scores_s.round(1).argmin())]

    def _cheapest_s(self, posts: Posts) -> np.ndarray:
        return self.costs_s[sorted(posts)].min(axis=0, initial=np.inf)

    def _poured(self, postings: Sequence[Posting]) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """For each posting, each crew's share of each block, its other work, and that share's time.

        Each crew's appetite is scaled again and again, until the days are as level as they can be.
        """
        costs_s = np.array([[self._row_s(posts) for posts in posting] for posting in postings])
        waits_s = np.array([self.work.waits_s(posting) for posting in postings])
        waits_s += [[self.opening_s[sorted(posts)].sum() for posts in each] for each in postings]
        able = np.isfinite(costs_s)
        costs_s[~able] = 0
        liking = (
            np.divide(self.survey_s, costs_s, where=able, out=np.zeros(able.shape)) ** SHARPNESS
        )
        appetite, working = np.ones(waits_s.shape), able.any(axis=2)
        for _ in range(POURINGS):
            shares = appetite[..., None] * liking
            shares /= np.maximum(shares.sum(axis=1, keepdims=True), 1e-300)
            loads_s = (shares * costs_s).sum(axis=2)
            wanted_s = _level_s(waits_s, loads_s.sum(axis=1), working)[:, None] - waits_s
            appetite *= (np.maximum(wanted_s, 1) / np.maximum(loads_s, 1)).clip(0.1, 10) ** 1.5
        return shares, waits_s, loads_s


def _level_s(waits_s: np.ndarray, total_s: np.ndarray, working: np.ndarray) -> np.ndarray:
    """For each posting, when the crews would all be done if work went to whoever is free."""
    in_order_s = np.sort(np.where(working, waits_s, 1e12), axis=1)
    counts = np.arange(1, waits_s.shape[1] + 1)
    return ((total_s[:, None] + in_order_s.cumsum(axis=1)) / counts).min(axis=1)


def _with(posting: Posting, changes: dict[int, set[int] | Posts]) -> Posting:
    return tuple(frozenset(changes.get(k, posts)) for k, posts in enumerate(posting))


def _blocks(xy: np.ndarray, in_reach: np.ndarray) -> np.ndarray:
    """A block for each point, of points that lie together and that the same homes can serve."""
    side_m = max(float(np.ptp(xy, axis=0).max()), 1.0) / np.sqrt(BLOCKS)
    keys = np.column_stack([(xy - xy.min(axis=0)) // side_m, np.packbits(in_reach, axis=0).T])
    return np.unique(keys, axis=0, return_inverse=True)[1].ravel()
