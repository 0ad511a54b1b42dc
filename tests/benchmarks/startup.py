"""How long `wadl-field --help` takes to answer. The target is 0.4 s.

python tests/benchmarks/startup.py
"""

import statistics
import subprocess
import sys
import time

RUNS = 20


def seconds(*words):
    start = time.perf_counter()
    subprocess.run([sys.executable, *words], check=True, stdout=subprocess.DEVNULL)
    return time.perf_counter() - start


def main():
    for title, words in (
        ("Python alone", ("-c", "pass")),
        ("wadl-field --help", ("-m", "wadl_field", "--help")),
    ):
        times_s = [seconds(*words) for _ in range(RUNS)]
        print(f"{title:18} median {statistics.median(times_s):.3f} s, slowest {max(times_s):.3f} s")


if __name__ == "__main__":
    main()
