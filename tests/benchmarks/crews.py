"""What sharing the ground among crews takes off the day, on generated sites with several homes.

python -m tests.benchmarks.crews [SITES]
"""

import math
import random
import sys
from unittest.mock import patch

import numpy as np

from tests.sites import at, box, make_site, ring, shape
from wadl_field.planning.crews import crew_moves
from wadl_field.planning.pipeline import plan_site

FIRST_SEED = 100


def generated(seed):
    """A rectangle, a blob, a horseshoe or three plots, with two to five homes round it."""
    rng = random.Random(seed)
    width_m, height_m = rng.uniform(500, 1100), rng.uniform(350, 800)

    def round_about(angle, reach):
        return width_m * (0.5 + reach * math.cos(angle)), height_m * (0.5 + reach * math.sin(angle))

    def scaled(*corners):
        return np.multiply(corners, (width_m, height_m))

    horseshoe = scaled((0, 0), (1, 0), (1, 1), (0.7, 1), (0.7, 0.35), (0.3, 0.35), (0.3, 1), (0, 1))
    plots = [(0, 0, 0.55, 1), (0.7, 0, 1.1, 0.45), (0.75, 0.6, 1, 0.9)]
    outlines = [
        [box(0, 0, width_m, height_m)],
        [ring([round_about(math.tau * k / 10, rng.uniform(0.33, 0.55)) for k in range(10)])],
        [ring(horseshoe)],
        [box(*scaled(plot[:2], plot[2:]).ravel()) for plot in plots],
    ][seed % 4]
    count = rng.randint(2, 5)
    angles = [seed + math.tau * (k + rng.uniform(-0.4, 0.4)) / count for k in range(count)]
    return make_site(
        [shape(outline, name=f"area {k}") for k, outline in enumerate(outlines)],
        [
            {"name": f"home {k}", "at": at(*round_about(angle, rng.uniform(0.55, 0.8)))}
            for k, angle in enumerate(angles)
        ],
        spacing_m=35,
        aircraft={"flight_min": rng.choice([9, 13]), "accel_mps2": 2.3},
        fleet={"drones": rng.randint(2, 4)},
        solver={"effort": "quick"},
    )


def figures(plan):
    return len(plan.flights), plan.minutes, plan.day_min, len(crew_moves(plan))


def main():
    print("Flights, minutes, day and moves: shared, and then with the least flying")
    rows = []
    for seed in range(FIRST_SEED, FIRST_SEED + int((sys.argv[1:] or [12])[0])):
        site = generated(seed)
        shared = plan_site(site)
        with patch("wadl_field.planning.pipeline.is_shared", return_value=False):
            rows.append((figures(shared), figures(plan_site(site))))
        both = "   ".join("{:3} {:6.1f} {:6.1f} {:2}".format(*each) for each in rows[-1])
        print(f"{site.fleet.drones} aircraft, {len(site.homes)} homes  {both}", flush=True)
    shared, least = np.transpose(rows, (1, 2, 0))
    for name, ratios in zip(("Flights", "Minutes", "Day"), shared[:3] / least[:3], strict=True):
        print(f"{name}: mean ratio {ratios.mean():.2f}, {ratios.min():.2f} to {ratios.max():.2f}")
    print(f"Moves: {shared[3].sum():.0f} against {least[3].sum():.0f}")


if __name__ == "__main__":
    main()
