"""How long the `replan` command takes, from its start to its exit. The target is 5 s.

python tests/benchmarks/recall.py [SITE]
"""

import json
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from sample_sites import SAMPLES
from tests.sites import LEVEL


def command(*words):
    line = [sys.executable, "-m", "wadl_field", *map(str, words), "--json"]
    return json.loads(subprocess.run(line, check=True, capture_output=True).stdout)


def main():
    site = sys.argv[1] if sys.argv[1:] else SAMPLES["crozier"]
    level = [] if sys.argv[1:] else [f"--set={setting}" for setting in LEVEL]
    with tempfile.TemporaryDirectory() as folder:
        plan, rest = Path(folder, "day.plan.json"), Path(folder, "rest.plan.json")
        flights = command("plan", site, "--out", plan, *level)["flight_list"]
        print(f"{len(flights)} flights; 1 and 2 are flown, and 3 is stopped.")
        print("Stopped at  Unflown  Now to fly  Changed  Seconds")
        for share in (0.1, 0.5, 0.9):
            stop = f"3@{share * flights[2]['minutes']:.2f}min"
            start = time.perf_counter()
            after = command("replan", plan, "--done", "1,2", "--stopped", stop, "--out", rest)
            print(
                f"{share:10.0%}  {len(flights) - 3:7}  {after['flights']:10}"
                f"  {len(after['changed']):7}  {time.perf_counter() - start:7.1f}"
            )


if __name__ == "__main__":
    main()
