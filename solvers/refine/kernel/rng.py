"""The kernel's random number generator (xorshift64*), which is the same on every machine."""

import numpy as np

from solvers.refine.kernel.state import Record, compiled


@compiled
def uniform(rules: Record) -> float:
    """A random number above 0 and below 1."""
    x = rules.random
    x ^= x >> np.uint64(12)
    x ^= x << np.uint64(25)
    x ^= x >> np.uint64(27)
    rules.random = x
    return (np.int64((x * np.uint64(0x2545F4914F6CDD1D)) >> np.uint64(12)) + 0.5) * 2.0**-52


@compiled
def random_below(rules: Record, count: int) -> int:
    """A random whole number from 0 to `count` - 1."""
    return int(uniform(rules) * count)
