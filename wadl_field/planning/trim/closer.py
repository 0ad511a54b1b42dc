"""Closer photos on some legs, for ground that the lanes leave a view or two short."""

import math
from collections.abc import Callable, Sequence
from itertools import pairwise

import numpy as np

from solvers.problem import STRAIGHT
from wadl_field.flight.survey_legs import Trim
from wadl_field.planning.trim.sight import ViewEstimator

CLOSER = 0.8  # the share of a trigger distance that one step leaves
STEPS = 4  # the most that a leg takes in one round
LEAST_TRIGGER_M = 0.3
SPOTS_TRIED = 600
FREE_PHOTO_S = 0.1  # what a further photo is taken to cost where it takes no time


def all_closer(trims: Sequence[Trim], share: float) -> list[Trim]:
    """Visits with every trigger distance cut to a share of itself."""
    return [Trim(t.corners, tuple(_cut(m, share) for m in t.trigger_distances_m)) for t in trims]


def some_closer(
    trims: Sequence[Trim],
    estimator: ViewEstimator,
    short: np.ndarray,
    allowed: float,
    speed_mps: Callable[[float], float],
    most_s: float,
) -> list[Trim]:
    """Visits with closer photos on the legs that give the most missing views for their time.

    `short` holds spots, each with the views that it lacks as its `need`, of which the share
    `allowed` may stay short. `speed_mps` gives the speed for a trigger distance. The steps
    together cost no more than `most_s`.
    """
    short = short[:: math.ceil(len(short) / SPOTS_TRIED)]
    runs = [np.array(trim.corners)[None] for trim in trims]
    seen_m = np.vstack([estimator.seen_m(run, short["at"], short["below_m"])[0] for run in runs])
    lengths_m = np.concatenate([abs(np.diff(run[0])) for run in runs])
    triggers_m = np.concatenate([trim.trigger_distances_m for trim in trims])
    lacking, steps = short["need"].copy(), np.zeros(len(triggers_m))
    useful = np.flatnonzero(seen_m.any(axis=1)).tolist()
    while (lacking > 0).mean() > allowed:
        best = (0.0, -1, lacking, 0.0)
        for leg in useful:
            now_m, closer_m = triggers_m[leg], _cut(triggers_m[leg], CLOSER)
            more = 1 / closer_m - 1 / now_m
            slower = 1 / speed_mps(closer_m) - 1 / speed_mps(now_m)
            cost_s = lengths_m[leg] * (slower + FREE_PHOTO_S * more)
            if more > 0 and cost_s <= most_s and steps[leg] < STEPS:
                left = (lacking - seen_m[leg] * more).clip(0)
                if (worth := round(float((lacking - left).sum() / cost_s), 6)) > best[0]:
                    best = (worth, leg, left, cost_s)
        worth, leg, lacking, cost_s = best
        most_s -= cost_s
        if not worth:
            break
        triggers_m[leg], steps[leg] = _cut(triggers_m[leg], CLOSER), steps[leg] + 1
    each_m = np.split(triggers_m, np.cumsum([len(trim.corners) - 1 for trim in trims])[:-1])
    return [
        Trim(t.corners, tuple(some_m.tolist())) for t, some_m in zip(trims, each_m, strict=True)
    ]


def with_ends_apart(trim: Trim, end_m: float) -> Trim:
    """The same visit, with both ends of each long leg made into legs of their own."""
    corners, triggers_m = [trim.corners[0]], []
    for (a, b), trigger_m in zip(pairwise(trim.corners), trim.trigger_distances_m, strict=True):
        end = (b - a) * end_m / abs(b - a)
        parts = [a + end, b - end, b] if abs(b - a) >= 3 * end_m else [b]
        corners += parts
        triggers_m += [trigger_m] * len(parts)
    return Trim(tuple(corners), tuple(triggers_m))


def joined_up(trim: Trim) -> Trim:
    """The same visit, with legs in line made one wherever they have one trigger distance."""
    at, triggers_m = np.array(trim.corners), np.array(trim.trigger_distances_m)
    turn = np.diff(at)[1:] * np.diff(at)[:-1].conj()
    needed = (abs(turn.imag) > STRAIGHT * turn.real) | (np.diff(triggers_m) != 0)
    starts = np.flatnonzero([True, *needed])
    return Trim((*at[starts].tolist(), trim.corners[-1]), tuple(triggers_m[starts].tolist()))


def _cut(trigger_distance_m: float, share: float) -> float:
    """A share of a trigger distance, in the tenths of a metre that every format keeps."""
    return min(
        max(math.floor(10 * share * trigger_distance_m) / 10, LEAST_TRIGGER_M), trigger_distance_m
    )
