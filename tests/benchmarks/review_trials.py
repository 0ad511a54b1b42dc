"""Seeded trials of review and replan: python -m tests.benchmarks.review_trials [SEEDS]"""

import sys
import tempfile
from pathlib import Path

import numpy as np

from tests.review.test_trials import KINDS, filled_in, in_order, later, planned
from tests.review.trials import exported_shots, readings, reviewed, true_share, with_losses

NOISE_M = 1.5


def trial(plan, shots, seed, folder):
    rng = np.random.default_rng(seed)
    whole = reviewed(plan, readings(in_order(shots), plan, rng, NOISE_M))
    left = with_losses(plan, shots, rng)
    review = reviewed(plan, readings(left.shots, plan, rng, NOISE_M))
    after = filled_in(plan, review)
    return (
        len(whole.gaps),
        100 * abs(review.covered - true_share(plan, left.shots)),
        sum(flight.state != left.states[flight.number] for flight in review.flights),
        100 * true_share(plan, left.shots + later(after, folder)),
        after.minutes * 60 / left.lost_s,
    )


def main(seeds=10):
    print("Site, gaps with nothing dropped, worst error in points, wrong states,")
    print("least share covered afterwards, new flying over what was lost (mean, most)")
    for kind in KINDS:
        with tempfile.TemporaryDirectory() as folder:
            plan = planned(kind)
            shots = exported_shots(plan, Path(folder) / "first")
            rows = [trial(plan, shots, seed, Path(folder) / str(seed)) for seed in range(seeds)]
        gaps, error, wrong, covered, ratio = np.array(rows).T
        print(
            f"| {kind} | {gaps.sum():.0f} | {error.max():.1f} | {wrong.sum():.0f} "
            f"| {covered.min():.2f}% | {ratio.mean():.2f}, {ratio.max():.2f} |"
        )


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
