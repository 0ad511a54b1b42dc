"""Local search on the corners of one piece's visits, for less time at the same coverage."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import shapely

from solvers.problem import SHORTEST_LEG_M, Problem
from solvers.stopping import StopCheck
from wadl_field.geo.edge import is_rectangular
from wadl_field.geo.lattice import Lattice
from wadl_field.geo.visibility import VisibilityGraph
from wadl_field.planning.trim.moves import CornerList, Window, detours, slides
from wadl_field.planning.trim.sight import distances_m
from wadl_field.planning.trim.spots import Coverage

# How far corners slide, in lane pitches, and the most corners that one move replaces.
COARSE = np.array([-1.5, -1, -0.65, -0.3, 0, 0.3, 0.65, 1, 1.5])
FINE = np.array([-0.3, -0.22, -0.14, -0.07, 0, 0.1, 0.2])
MENDING = np.array([-0.3, 0, 0.12, 0.3, 0.55, 0.9])
SWEEPS = ((COARSE, 5), (COARSE, 4), (FINE, 2))
SHORTEST_PITCHES = 0.35  # of a new leg
SHARP = math.radians(120)
# Costs, in steps: the time to fly one lane pitch.
LEAST_GAIN = 0.02
ASKEW_LEG = 0.15  # for each leg that is along neither axis of the grid
ASKEW_LANE = 50.0  # in a rectangle, for each pitch of such a leg beyond the first two
OFF_LANE = 0.08  # for each pitch flown off the grid's lines, so that lanes stay evenly spaced
HAIRPIN = 1.0  # for turning right round, and less down to a turn of SHARP
VIEW_SHORT = 4.0  # for a square of one pitch that has a fifth of its views too few
UNCOVERED = 1e3  # for each spot that no leg is near enough to
WORTH_MENDING = 0.15  # for the spots within a pitch of one another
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

    def __init__(
        self,
        problem: Problem,
        ground: VisibilityGraph,
        lattice: Lattice,
        coverage: Coverage,
        speed_mps: float,
    ) -> None:
        self.ground, self.coverage, self.speed_mps = ground, coverage, speed_mps
        self.pitch_m, self.transit_mps = lattice.pitch_m, problem.limits.transit_mps
        self.is_rectangular = is_rectangular(ground.region)
        self.step_s = self.pitch_m / speed_mps
        self.origin = complex(*lattice.origin_m)
        self.to_cells = np.exp(1j * math.radians(lattice.angle_deg)) / self.pitch_m
        self.corner_s = np.array(problem.turns.factors) * problem.turns.unit_s
        self.turn_angles = np.linspace(0, math.pi, len(self.corner_s))
        self.urgency = 1.0  # scales the cost of views that fall short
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
            if (
                seen := (len(offsets), count, *window.lead, *window.old, *window.tail)
            ) not in self._seen:
                self._seen.add(seen)
                yield visit, window, slides(window, offsets * self.pitch_m)

    def mend(self, visits: Sequence[OpenVisit], boldly: bool, allowed_m2: float) -> None:
        """Move corners for the spots that fall short, the worst first.

        Detours are untidy, so unless `boldly` they are only for spots that no leg is near.
        It ends once the sampled spots that are short stand for no more than `allowed_m2`.
        """
        spots = self.coverage.spots
        waiting, moves = np.ones(len(spots), dtype=bool), np.zeros(len(spots))
        for _ in range(len(spots) if visits else 0):
            short_m2 = spots["area_m2"][spots["sampled"] & (spots["views"] < spots["need"])].sum()
            short_s = self._views_short_s(spots, spots["views"]) * (short_m2 > allowed_m2)
            short_s += UNCOVERED * _uncovered(spots)
            if not (short_s * waiting).any():
                return
            target = complex(spots["at"][worst := (short_s * waiting).argmax()])
            near = abs(spots["at"] - target) <= self.pitch_m
            is_worth_trying = short_s[near].sum() > WORTH_MENDING * self.step_s
            mends = self._mends_for(visits, target, boldly or bool(_uncovered(spots[worst])))
            if is_worth_trying and (move := self._best(mends, True)):
                self._make(move)
                moves += near
                waiting &= moves < np.where(_uncovered(spots), 3, 1) * MOVES_AT_ONE_PLACE
            elif _uncovered(spots[worst]):
                waiting[worst] = False
            else:
                waiting &= ~near | _uncovered(spots)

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
            (old_s,), (old_untidy_s,) = self._seconds(visit, window, old)
            at_stake = None
            for new in batches:
                least_s = best.gain_s if best else LEAST_GAIN * self.step_s
                if not len(new := self._possible(visit, window, new)):
                    continue
                seconds, untidy_s = self._seconds(visit, window, new)
                gain_s = old_s + old_untidy_s - seconds - untidy_s
                hopeful = (seconds - old_s <= visit.room.seconds) & (mending | (gain_s > least_s))
                if not hopeful.any():
                    continue
                spots, short_s = at_stake = at_stake or self._at_stake(window)
                hopeful &= gain_s + short_s > least_s
                new, added_s = new[hopeful], (seconds - old_s)[hopeful]
                runs, gain_s = window.runs(new), gain_s[hopeful] + short_s
                gain_s = self._less_shortfall_s(gain_s, runs, spots, least_s).round(6)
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

    def _seconds(
        self, visit: OpenVisit, window: Window, new: np.ndarray
    ) -> tuple[np.ndarray, np.ndarray]:
        """For each row of new corners, the time of its legs and turns, and a charge if untidy."""
        runs = window.runs(new, 2)
        steps = np.diff(runs)
        angles = abs(np.angle(steps[:, 1:] * steps[:, :-1].conj()))
        turns_s = np.interp(angles, self.turn_angles, self.corner_s) * (angles > 1e-5)
        seconds = abs(steps).sum(axis=1) / self.speed_mps + turns_s.sum(axis=1)
        for end, stays in ((0, window.lead), (-1, window.tail)):
            if not stays:
                seconds += abs(runs[:, end] - visit.transit_ends[end]) / self.transit_mps
        cells = (runs - self.origin) * self.to_cells
        moved = np.diff(cells)
        along = [abs(moved.real) < 1e-4, abs(moved.imag) < 1e-4]
        on_line = [abs(axis - axis.round())[:, 1:] < 1e-4 for axis in (cells.real, cells.imag)]
        off_lane = ~((along[0] & on_line[0]) | (along[1] & on_line[1]))
        untidy = ASKEW_LEG * ~(along[0] | along[1]) + OFF_LANE * off_lane * abs(moved)
        if self.is_rectangular:
            untidy += ASKEW_LANE * ~(along[0] | along[1]) * (abs(moved) - 2).clip(0)
        hairpins = ((angles - SHARP) / (math.pi - SHARP)).clip(0).sum(axis=1)
        return seconds, (untidy.sum(axis=1) + HAIRPIN * hairpins) * self.step_s

    def _at_stake(self, window: Window) -> tuple[np.ndarray, float]:
        """The spots that fall short without a window's legs, and what those cost with them."""
        run = window.runs(np.array([window.old], dtype=complex))
        spots = self.coverage.spots[self.coverage.near(run[0], self.pitch_m)]
        if run.shape[1] > 1:
            legs, views = self.coverage.given(run[0], spots)
            spots["legs"] -= legs
            spots["views"] -= views
        spots = spots[_uncovered(spots) | (spots["views"] < spots["need"])]
        return spots, -float(self._less_shortfall_s(np.zeros(1), run, spots, -np.inf)[0])

    def _less_shortfall_s(
        self, gain_s: np.ndarray, runs: np.ndarray, spots: np.ndarray, least_s: float
    ) -> np.ndarray:
        """Each run's gain, less the cost of the spots that it leaves short.

        Views are the slow part, so they are left out where the gain is already too little.
        """
        if runs.shape[1] == 1:
            runs = runs.repeat(2, axis=1)
        lonely, unseen = spots[_uncovered(spots)], spots[spots["views"] < spots["need"]]
        beyond = (distances_m(runs, lonely["at"]).min(axis=1) - lonely["radius_m"]) / self.pitch_m
        gain_s = gain_s - UNCOVERED * self.step_s * ((beyond > 0) * (1 + beyond)).sum(axis=1)
        if len(unseen) and (hopeful := gain_s > least_s).any():
            assert self.coverage.estimator
            views = self.coverage.estimator.views(runs[hopeful], unseen["at"], unseen["below_m"])
            gain_s[hopeful] -= self._views_short_s(unseen, unseen["views"] + views).sum(axis=1)
        return gain_s

    def _views_short_s(self, spots: np.ndarray, views: np.ndarray) -> np.ndarray:
        """What each spot costs if it has so many views. The last view is worth the most."""
        fifths = 5 * np.maximum(spots["need"] - views, 0) / np.maximum(spots["need"], 1)
        squares = spots["area_m2"] / self.pitch_m**2
        return self.urgency * VIEW_SHORT * self.step_s * squares * fifths * (1 + fifths) / 2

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


def _uncovered(spots: np.ndarray) -> np.ndarray:
    return (spots["legs"] <= 0) & (spots["radius_m"] < math.inf)
