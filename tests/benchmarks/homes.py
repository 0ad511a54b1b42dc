"""Two suggested homes against the best pair on a coarse grid. The target is 3%, in 30 s.

python -m tests.benchmarks.homes [SITE] [--inside] [--set TABLE.KEY=VALUE ...]

Every pair is really planned at effort "off", and costs its minutes and a swap for each flight.
The grid is 8 spots evenly round the areas, 10 m outside. With --inside it is 3 by 3 over them.
"""

import argparse
import json
import subprocess
import sys
import time
from itertools import combinations

import numpy as np
import shapely

import wadl_field
from sample_sites import SAMPLES
from wadl_field.geo.geometry import SiteGeometry
from wadl_field.planning.homes.terms import with_homes


def grid(site, inside):
    geometry = SiteGeometry(site)
    ground = shapely.union_all([fence for _, fence in geometry.fences])
    if inside:
        west, south, east, north = ground.bounds
        shares = (0.25, 0.5, 0.75)
        xy = [
            (west + x * (east - west), south + y * (north - south)) for x in shares for y in shares
        ]
    else:
        edge = ground.buffer(10).boundary
        xy = shapely.get_coordinates(edge.interpolate(np.arange(8) / 8, normalized=True))
    return [geometry.frame.position(spot) for spot in xy]


def suggested(file, words):
    """The command's option of two homes, or its refusal, and the seconds from start to exit."""
    start = time.perf_counter()
    command = [sys.executable, "-m", "wadl_field", "homes", file, "--count=2", "--json", *words]
    result = json.loads(subprocess.run(command, capture_output=True, check=False).stdout)
    pairs = [option for option in result.get("options", ()) if option["count"] == 2]
    return pairs[0] if pairs else result.get("error") or result[
        "refused"
    ], time.perf_counter() - start


def main():
    parser = argparse.ArgumentParser()
    parser.add_argument("site", nargs="?", default=str(SAMPLES["marin-ranch"]))
    parser.add_argument("--inside", action="store_true")
    parser.add_argument("--set", action="append", default=[])
    given = parser.parse_args()
    settings = [*given.set, "solver.effort=off"]
    site = wadl_field.load_site(given.site, settings)
    words = [f"--set={setting}" for setting in settings] + ["--inside"] * given.inside
    ours, seconds = suggested(given.site, words)
    costs_min, pairs = [], list(combinations(enumerate(grid(site, given.inside)), 2))
    for (i, a), (j, b) in pairs:
        try:
            plan = wadl_field.plan_site(with_homes(site, {"a": a, "b": b}))
        except wadl_field.NoPlanError:
            continue
        costs_min.append(plan.minutes + site.fleet.swap_min * len(plan.flights))
        print(f"Spots {i} and {j}: {len(plan.flights)} flights, {costs_min[-1]:.1f}", flush=True)
    print(f"{len(costs_min)} of {len(pairs)} pairs can be flown.")
    if not isinstance(ours, dict):
        print(f"Refused in {seconds:.0f} s: {ours}")
        return
    cost_min = ours["minutes"] + site.fleet.swap_min * ours["flights"]
    print(f"Suggested in {seconds:.0f} s: {ours['flights']} flights, cost {cost_min:.1f} min.")
    if costs_min:
        best_min = min(costs_min)
        print(f"The grid's best is {best_min:.1f}, and its median {np.median(costs_min):.1f}.")
        print(f"The suggestion costs {cost_min / best_min - 1:+.1%} against the best.")


if __name__ == "__main__":
    main()
