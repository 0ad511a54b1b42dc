"""A plan that knows the wind, against the calm plan mended to fit it, from four directions.

python -m tests.benchmarks.wind SITE [TABLE.KEY=VALUE ...]

The calm plan is mended in two ways: by slowing its legs and splitting the flights that then outlast
the battery, and by a replan. Cost is minutes in the air, plus a battery swap for each flight.
"""

import sys
from statistics import mean

from solvers.refine.regroup import split_overloaded
from wadl_field import load_site, plan_site, replan
from wadl_field.planning.instance import build_instance
from wadl_field.planning.layout import lay_out
from wadl_field.planning.reuse import reusable_flights

SPEED_MPS = 8


def slowed_and_split(calm, site):
    still = build_instance(lay_out(calm.site, calm))
    windy = build_instance(lay_out(site, calm))
    routes = [old.route for old in reusable_flights(still, calm, calm.flights)]
    routes = split_overloaded(windy.problem, routes)
    seconds = [windy.model.fly(route, 1).times.seconds for route in routes]
    return len(routes), sum(seconds) / 60


def main():
    path, *settings = sys.argv[1:]
    calm = plan_site(load_site(path, settings))
    print(f"Calm: {len(calm.flights)} / {calm.minutes:.1f}. In {SPEED_MPS} m/s, with the cost:")
    print(f"From  {'Slowed and split':>20}{'Replanned':>20}{'Planned for it':>20}")
    costs = []
    for from_deg in (0, 90, 180, 270):
        wind = [f"wind.speed_mps={SPEED_MPS}", f"wind.from_deg={from_deg}"]
        site = load_site(path, settings + wind)
        plans = replan(calm, overrides=wind), plan_site(site)
        row = [slowed_and_split(calm, site), *((len(p.flights), p.minutes) for p in plans)]
        costs.append([minutes + flights * site.fleet.swap_min for flights, minutes in row])
        cells = [f"{n} / {m:.1f}, {cost:.1f}" for (n, m), cost in zip(row, costs[-1], strict=True)]
        print(f"{from_deg:4}  " + "".join(f"{cell:>20}" for cell in cells), flush=True)
    print("Mean  " + "".join(f"{mean(column):20.1f}" for column in zip(*costs, strict=True)))


if __name__ == "__main__":
    main()
