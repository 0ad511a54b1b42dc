"""Time and memory for ten times the points. The targets are 15 and 10 times at most.

python -m tests.benchmarks.growth [SITE] [SPACING_M]
"""

import sys

from sample_sites import SAMPLES
from tests.benchmarks.compare import compile_kernel, run
from tests.sites import LEVEL


def main():
    path = sys.argv[1] if sys.argv[1:] else SAMPLES["crozier"]
    spacing_m = float(sys.argv[2]) if sys.argv[2:] else 20
    compile_kernel()
    small, large = (
        run(
            "refined",
            path,
            [f"survey.spacing_m={spacing_m / shrink:.3f}", *LEVEL * (not sys.argv[1:])],
        )
        for shrink in (1, 10**0.5)
    )
    for key in ("points", "seconds", "megabytes"):
        print(f"{key:10}{small[key]:9.1f}{large[key]:9.1f}   x {large[key] / small[key]:.1f}")


if __name__ == "__main__":
    main()
