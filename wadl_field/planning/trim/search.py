"""Local search on the corners of one piece's visits, for less time at the same coverage."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import shapely

from solvers.problem import SHORTEST_LEG_M
from solvers.stopping import StopCheck
from wadl_field.geo.visibility import VisibilityGraph
from wadl_field.planning.trim.costs import UNCOVERED, TrimCosts
from wadl_field.planning.trim.moves import CornerList, Window, detours, slides
from wadl_field.planning.trim.sight import distances_m
from wadl_field.planning.trim.spots import Coverage, uncovered

# How far corners slide, in lane pitches, and the most corners that one move replaces.
COARSE = np.array([-1.5, -1, -0.65, -0.3, 0, 0.3, 0.65, 1, 1.5])
FINE = np.array([-0.3, -0.22, -0.14, -0.07, 0, 0.1, 0.2])
MENDING = np.array([-0.3, 0, 0.12, 0.3, 0.55, 0.9])
SWEEPS = ((COARSE, 5), (COARSE, 4), (FINE, 2))
SHORTEST_PITCHES = 0.35  # of a new leg
LEAST_GAIN = 0.02  # in steps
WORTH_MENDING = 0.15  # in steps, for the spots within a pitch of one another
MOST_SEARCHES = 12  # for views in one round, and one more for every two corners
GAP_SEARCHES = 100  # beyond those
MOVES_AT_ONE_PLACE = 3
LEGS_TRIED = 2  # of those nearest to a spot that falls short
LEGAL_TRIED = 24


@dataclass
class Room:
    """What is left of one flight's battery and waypoints, by estimate."""

    seconds: float
    waypoints: int


@dataclass(eq=False)
class OpenVisit:
    """A visit that the search may change."""

    path: CornerList
    room: Room  # of its flight, which other visits share
    transit_ends: tuple[complex, complex]  # where the flight comes from, and goes on to


class _Move(NamedTuple):
    gain_s: float
    visit: OpenVisit
    window: Window
    new: list[complex]
    added_s: float  # of flight


class CornerSearch:
    """Moves the corners of visits over one piece. No move leaves its ground."""

    def __init__(self, ground: VisibilityGraph, coverage: Coverage, costs: TrimCosts) -> None:
        self.ground, self.coverage, self.costs = ground, coverage, costs
        self.pitch_m, self.step_s = costs.pitch_m, costs.step_s
        self._seen: set[tuple[complex, ...]] = set()  # windows that were tried, as they were then

    def straighten(self, visits: Sequence[OpenVisit], fixed: set[complex], stop: StopCheck) -> None:
        """Sweep over the corners that are no `fixed` points, once for each size of step."""
        for offsets, most in SWEEPS:
            for visit in visits:
                k, tried = 0, 0
                while k < len(visit.path.corners) and not stop():
                    move = self._best(self._slides_at(visit, k, most, offsets, fixed), False)
                    if move:
                        self._make(move)
                    k, tried = (k, tried + 1) if move and tried < most else (k + 1, 0)

    def _slides_at(
        self, visit: OpenVisit, k: int, most: int, offsets: np.ndarray, fixed: set[complex]
    ) -> Iterable[tuple[OpenVisit, Window, list[np.ndarray]]]:
        for count in range(1, most + 1):
            if not (window := visit.path.window(k, count)) or window.old[-1] in fixed:
                return
            seen = (len(offsets), count, *window.lead, *window.old, *window.tail)
            if seen not in self._seen:
                self._seen.add(seen)
                yield visit, window, slides(window, offsets * self.pitch_m)

    def mend(self, visits: Sequence[OpenVisit], boldly: bool, allowed_m2: float) -> None:
        """Move corners for the spots that fall short, the worst first.

        Detours are untidy, so unless `boldly` they are only for spots that no leg is near.
        It ends once the sampled spots that are short stand for no more than `allowed_m2`.
        """
        spots = self.coverage.spots
        waiting, moves = np.ones(len(spots), dtype=bool), np.zeros(len(spots))
        searches = MOST_SEARCHES + sum(len(visit.path.corners) for visit in visits) // 2
        for _ in range(len(spots) if visits else 0):
            short_m2 = spots["area_m2"][spots["sampled"] & (spots["views"] < spots["need"])].sum()
            short_s = self.costs.views_short_s(spots, spots["views"])
            short_s *= short_m2 > allowed_m2 and searches > 0
            short_s += UNCOVERED * uncovered(spots)
            if not (short_s * waiting).any() or searches < -GAP_SEARCHES:
                return
            target = complex(spots["at"][worst := (short_s * waiting).argmax()])
            near = abs(spots["at"] - target) <= self.pitch_m
            is_worth_trying = short_s[near].sum() > WORTH_MENDING * self.step_s
            searches -= is_worth_trying
            mends = self._mends_for(visits, target, boldly or bool(uncovered(spots[worst])))
            if is_worth_trying and (move := self._best(mends, True)):
                self._make(move)
                moves += near
                waiting &= moves < np.where(uncovered(spots), 3, 1) * MOVES_AT_ONE_PLACE
            elif uncovered(spots[worst]):
                waiting[worst] = False
            else:
                waiting &= ~near | uncovered(spots)

    def _mends_for(
        self, visits: Sequence[OpenVisit], target: complex, detouring: bool
    ) -> Iterable[tuple[OpenVisit, Window, list[np.ndarray]]]:
        legs = [
            (round(away_m, 3), number, k)
            for number, visit in enumerate(visits)
            for k, away_m in enumerate(
                distances_m(visit.path.run[None], np.array([target])).ravel()
            )
        ]
        offsets_m = MENDING * self.pitch_m
        for _, number, k in sorted(legs)[:LEGS_TRIED]:
            visit, path = visits[number], visits[number].path
            for first, count in ((k, 1), (k + 1, 1), (k - 1, 2), (k, 2), (k + 1, 2)):
                if window := path.window(first, count):
                    yield visit, window, slides(window, offsets_m)
            ends = [] if path.closed else [0] * (k == 0) + [k + 2] * (k + 2 == len(path.corners))
            for first in (k + 1, *ends):
                if (detouring or first != k + 1) and (window := path.window(first, 0)):
                    yield visit, window, detours(window, target, self.pitch_m)

    def _make(self, move: _Move) -> None:
        window = move.window
        self.coverage.replace(*(window.runs(np.array([c]))[0] for c in (window.old, move.new)))
        move.visit.path.replace(window, move.new)
        move.visit.room.seconds -= move.added_s
        move.visit.room.waypoints -= len(move.new) - len(window.old)

    def _best(
        self, choices: Iterable[tuple[OpenVisit, Window, list[np.ndarray]]], mending: bool
    ) -> _Move | None:
        """The move that gains most. Unless mending, it must save time whatever else it does."""
        best = None
        for visit, window, batches in choices:
            old = np.array([window.old], dtype=complex)
            (old_s,), (old_untidy_s,) = self.costs.seconds(window, visit.transit_ends, old)
            at_stake = None
            for new in batches:
                least_s = best.gain_s if best else LEAST_GAIN * self.step_s
                if not len(new := self._possible(visit, window, new)):
                    continue
                seconds, untidy_s = self.costs.seconds(window, visit.transit_ends, new)
                gain_s = old_s + old_untidy_s - seconds - untidy_s
                hopeful = (seconds - old_s <= visit.room.seconds) & (mending | (gain_s > least_s))
                if not hopeful.any():
                    continue
                spots, short_s = at_stake = at_stake or self._at_stake(window)
                hopeful &= gain_s + short_s > least_s
                new, added_s = new[hopeful], (seconds - old_s)[hopeful]
                runs, gain_s = window.runs(new), gain_s[hopeful] + short_s
                gain_s = self.costs.less_shortfall_s(gain_s, runs, spots, least_s).round(6)
                if (k := self._first_legal(window, new, gain_s, least_s)) is not None:
                    best = _Move(gain_s[k], visit, window, new[k].tolist(), added_s[k])
        return best

    def _possible(self, visit: OpenVisit, window: Window, new: np.ndarray) -> np.ndarray:
        """The rows of new corners that lie on the ground, with no leg too short."""
        added = new.shape[1] - len(window.old)
        if len(visit.path.corners) + added < 2 or added > visit.room.waypoints:
            return new[:0]
        old_m = abs(np.diff(window.runs(np.array([window.old], dtype=complex))))
        least_m = max(old_m.min(initial=SHORTEST_PITCHES * self.pitch_m) - 1e-6, SHORTEST_LEG_M)
        new = new[(abs(np.diff(window.runs(new))) >= least_m).all(axis=1)]
        return new[shapely.contains_xy(self.ground.region, new.real, new.imag).all(axis=1)]

    def _at_stake(self, window: Window) -> tuple[np.ndarray, float]:
        """The spots that fall short without a window's legs, and what those cost with them."""
        run = window.runs(np.array([window.old], dtype=complex))
        spots = self.coverage.spots[self.coverage.near(run[0], self.pitch_m)]
        if run.shape[1] > 1:
            legs, views = self.coverage.given(run[0], spots)
            spots["legs"] -= legs
            spots["views"] -= views
        spots = spots[uncovered(spots) | (spots["views"] < spots["need"])]
        return spots, -float(self.costs.less_shortfall_s(np.zeros(1), run, spots, -np.inf)[0])

    def _first_legal(
        self, window: Window, new: np.ndarray, gain_s: np.ndarray, least_s: float
    ) -> int | None:
        """The best row of those that gain enough, keep to the ground and tie no loop."""
        order = np.argsort(-gain_s, kind="stable")[:LEGAL_TRIED]
        for k in order[gain_s[order] > least_s].tolist():
            run = window.runs(new[k : k + 1])[0]
            xy = np.column_stack([run.real, run.imag])
            is_tidy = _crossings(window, new[k]) <= _crossings(window, np.array(window.old))
            if is_tidy and self.ground.in_sight(xy[:-1], xy[1:]).all():
                return k
        return None


def _crossings(window: Window, corners: np.ndarray) -> int:
    """How often the legs through some corners, and those next to them, cross one another."""
    run = window.runs(corners[None], 2)[0]
    sides = ((run - run[:-1, None]) * np.diff(run).conj()[:, None]).imag
    parted = sides[:, :-1] * sides[:, 1:] < -1e-3
    return int((parted & parted.T).sum())
