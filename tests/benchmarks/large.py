"""Time and memory for a site of 100,000 photo points at quick effort. The target is 4 GB.

python tests/benchmarks/large.py        (not on Windows)
"""

import json
import math
import os
import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from wadl_field.site.frame import Frame

FRAME = Frame((46.5, 8.0))
RADIUS_M, SPACING_M = 1785, 10


def site_text():
    """A wavy disc with four homes in it."""
    angles = [math.tau * corner / 90 for corner in range(90)]
    reach_m = [RADIUS_M * (1 + 0.1 * math.sin(5 * angle)) for angle in angles]
    fence = [(r * math.cos(a), r * math.sin(a)) for r, a in zip(reach_m, angles, strict=True)]
    homes = FRAME.to_degrees([(x, y) for x in (-700, 700) for y in (-700, 700)]).tolist()
    return (
        f"[aircraft]\nflight_min = 25\n[survey]\nspacing_m = {SPACING_M}\n"
        '[solver]\neffort = "quick"\n'
        f"[[area]]\npoints = {FRAME.to_degrees(fence).tolist()}\n"
    ) + "".join(f'[[home]]\nname = "home {n}"\nat = {at}\n' for n, at in enumerate(homes, 1))


def main():
    with tempfile.TemporaryDirectory() as folder:
        (site := Path(folder, "large.toml")).write_text(site_text(), encoding="utf-8")
        start = time.perf_counter()
        command = [sys.executable, "-m", "wadl_field", "plan", site, "--json", *sys.argv[1:]]
        cold = os.environ | {"WADL_FIELD_CACHE": folder}
        plan = json.loads(subprocess.check_output(command, env=cold))
    peak = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss
    peak_gb = peak * (1 if sys.platform == "darwin" else 1024) / 1e9
    print(
        f"{plan['points']:,} points, {plan['flights']} flights, {plan['minutes']:.0f} min: "
        f"{time.perf_counter() - start:.0f} s, and {peak_gb:.2f} GB in the largest process"
    )


if __name__ == "__main__":
    main()
