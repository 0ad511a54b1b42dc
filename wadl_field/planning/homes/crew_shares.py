"""What a choice of homes costs once the planner has shared the ground evenly among the crews.

Each crew stays at one home, so a home's share of the work is its share of the crews.
"""

import numpy as np

from wadl_field.planning.homes.medians import RowChoice

LEVELLINGS = 16
MOST_MOVES = 8


def shared_cost(costs: np.ndarray, choice: RowChoice, crews: int) -> tuple[float, np.ndarray]:
    """A choice's cost with every crew's day about alike, and the home that each column gets."""
    own, columns = costs[list(choice)], np.arange(costs.shape[1])
    loads = np.bincount(own.argmin(axis=0), own.min(axis=0), len(choice))
    posted = np.ones(len(choice))
    for _ in range(crews - len(choice)):
        posted[(loads / posted).argmax()] += 1
    # A busy home's costs are marked up, until its neighbours have taken the ground between them.
    markup, tried = np.ones(len(choice)), []
    for step in range(LEVELLINGS):
        owner = (own * markup[:, None]).round(3).argmin(axis=0)
        loads = np.bincount(owner, own[owner, columns], len(choice))
        excess = loads / posted / (loads.sum() / crews) - 1
        tried.append((round(excess.max(), 4), round(loads.sum(), 2), owner))
        markup *= 1 + excess.clip(-1, 1) * 0.15 / (1 + step / 4)
    return min(tried, key=lambda each: each[:2])[1:]


def centred_on_shares(costs: np.ndarray, choice: RowChoice, crews: int) -> RowChoice:
    """The choice after moving each home to the best row for its own share, again and again."""
    for _ in range(MOST_MOVES):
        owner = shared_cost(costs, choice, crews)[1]
        totals = (costs[:, owner == home].sum(axis=1).round(2) for home in range(len(choice)))
        moved = tuple(sorted({int(total.argmin()) for total in totals}))
        if moved == choice or len(moved) < len(choice):
            break
        choice = moved
    return choice
