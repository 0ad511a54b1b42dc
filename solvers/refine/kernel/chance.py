"""Random numbers that are the same on every machine (xorshift64*)."""

import numpy as np

from solvers.refine.kernel.state import Record, compiled


@compiled
def uniform(rules: Record) -> float:
    """Above 0 and below 1."""
    x = rules.random
    x ^= x >> np.uint64(12)
    x ^= x << np.uint64(25)
    x ^= x >> np.uint64(27)
    rules.random = x
    return (np.int64((x * np.uint64(0x2545F4914F6CDD1D)) >> np.uint64(12)) + 0.5) * 2.0**-52


@compiled
def below(rules: Record, count: int) -> int:
    return int(uniform(rules) * count)
