"""The p-median problem: choose some rows of a table, so that its columns' least costs sum least.

It is solved by vertex substitution, which swaps one chosen row at a time, from many starts.
"""

import numpy as np

STARTS = 24
RowChoice = tuple[int, ...]  # rows, in rising order


def local_optima(costs: np.ndarray, count: int) -> dict[RowChoice, float]:
    """Choices of so many rows that no one swap improves, with their costs, the cheapest first."""
    rng = np.random.default_rng(0)
    starts = (rng.permutation(len(costs))[:count].tolist() for _ in range(STARTS))
    return cheapest_first(dict(improved(costs, start) for start in starts))


def cheapest_first(choices: dict[RowChoice, float]) -> dict[RowChoice, float]:
    return dict(sorted(choices.items(), key=lambda item: item[::-1]))


def improved(costs: np.ndarray, rows: list[int]) -> tuple[RowChoice, float]:
    """The local optimum that swaps lead to from a choice, and its cost."""
    cost, place, unchanged = np.inf, 0, 0
    while unchanged < len(rows):
        totals = swap_costs(costs, rows, place)
        unchanged += 1
        if totals.min() < cost:
            rows[place], cost, unchanged = int(totals.argmin()), totals.min(), 1
        place = (place + 1) % len(rows)
    return tuple(sorted(rows)), float(cost)


def swap_costs(costs: np.ndarray, rows: list[int], place: int) -> np.ndarray:
    """The cost of a choice with each row in one of its places. No row may be chosen twice."""
    others = rows[:place] + rows[place + 1 :]
    totals = np.minimum(costs, costs[others].min(axis=0, initial=np.inf)).sum(axis=1).round(2)
    totals[others] = np.inf
    return totals


def neighbours(costs: np.ndarray, choice: RowChoice) -> dict[RowChoice, float]:
    """A choice and every other that is one swap from it, with their costs."""
    found = {}
    for place in range(len(choice)):
        for row, total in enumerate(swap_costs(costs, list(choice), place).tolist()):
            if total < np.inf:
                found[tuple(sorted((*choice[:place], row, *choice[place + 1 :])))] = total
    return found
