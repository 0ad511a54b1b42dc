"""The kernel's compiled code is kept on disk, but never outlives a change to its source."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import solvers

# It takes the kernel's own record and is cached as the kernel is, but compiles in a moment.
PROBE = """
import numpy as np
from solvers.problem import STRAIGHT
from solvers.refine.kernel.state import RULES, entry_point

@entry_point
def probe(rules):
    return STRAIGHT

print(probe(np.zeros(1, RULES)), sum(probe.stats.cache_hits.values()))
"""


def test_a_change_to_a_constant_outside_the_kernel_compiles_it_again(tmp_path):
    package = tmp_path / "solvers"
    shutil.copytree(Path(solvers.__file__).parent, package, ignore=shutil.ignore_patterns("__pyc*"))
    (package / "refine" / "kernel" / "probe.py").write_text(PROBE, encoding="utf-8")
    env = os.environ | {"PYTHONPATH": str(tmp_path), "NUMBA_CACHE_DIR": str(tmp_path / "cache")}

    def value_and_cache_hits():
        command = [sys.executable, "-P", "-m", "solvers.refine.kernel.probe"]
        value, hits = subprocess.check_output(command, env=env, text=True).split()
        return float(value), int(hits)

    before, _ = value_and_cache_hits()
    assert value_and_cache_hits() == (before, 1)
    with (package / "problem.py").open("a", encoding="utf-8") as file:
        file.write("STRAIGHT = 0.25\n")
    assert value_and_cache_hits() == (0.25, 0)
