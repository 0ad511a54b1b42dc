"""What curved corners save against stops, on the bundled samples or on other sites.

python -m tests.benchmarks.curves [SITE ...]
"""

import sys
from statistics import mean

from sample_sites import SAMPLES
from tests.sites import LEVEL
from wadl_field import load_site, plan_site


def figures(plan):
    photos = sum(flight.photos for flight in plan.flights)
    return f"{len(plan.flights):3} / {plan.minutes:5.1f} {plan.stops:8} {photos:7}"


def main():
    print(f"{'':16}{'Stops':>11}  Corners  Photos {'Curves':>11}  Corners  Photos   Saved")
    saved = []
    for name in sys.argv[1:] or SAMPLES:
        stops, curves = (
            plan_site(
                load_site(
                    SAMPLES.get(name, name),
                    [f"aircraft.corners={corners}", *LEVEL * (name == "crozier")],
                )
            )
            for corners in ("stop", "curve")
        )
        saved.append(1 - curves.minutes / stops.minutes)
        print(f"{name[-15:]:16}{figures(stops)} {figures(curves)} {saved[-1]:7.1%}")
    print(f"In the mean, curves save {mean(saved):.1%}.")


if __name__ == "__main__":
    main()
