"""First guesses at who flies what, for the search to improve."""

from collections import Counter
from collections.abc import Callable, Sequence

from wadl_field.planning.fleet.timetable import Queues, Timetable


def in_blocks(
    queue: list[int], homes: Sequence[str], by_index: bool, first: str | None = None
) -> list[int]:
    """A queue with each home's flights together where its first one stood, but `first` before."""
    blocks: dict[str | None, list[int]] = {first: []}
    for flight in queue:
        blocks.setdefault(homes[flight], []).append(flight)
    return [i for block in blocks.values() for i in (sorted(block) if by_index else block)]


def longest_first(table: Timetable) -> Queues:
    """Give each flight, the longest first, to the aircraft that is free first."""

    def choose(flight: int, busy_s: dict[int, float]) -> int:
        return min(table.paths[flight], key=busy_s.__getitem__)

    return _deal(table, _by_length(table), choose)


def by_home(table: Timetable) -> Queues:
    """Take home after home, and fill one aircraft's day before the next."""
    homes, count = [flight.home for flight in table.flights], len(table.flights)
    flight_s = sum(flight.seconds for flight in table.flights) / count + table.swap_s
    fair_share_s = flight_s * max(1, count / table.drones)

    def choose(flight: int, busy_s: dict[int, float]) -> int:
        free = (k for k in table.paths[flight] if busy_s[k] + flight_s / 2 <= fair_share_s)
        return next(free, min(table.paths[flight], key=busy_s.__getitem__))

    return _deal(table, in_blocks(list(range(count)), homes, by_index=True), choose)


def by_post(table: Timetable) -> Queues:
    """Leave each crew where it is, or post it where most work is, and give it the flights there."""
    work_s: Counter[str] = Counter()
    for flight in table.flights:
        work_s[flight.home] += round(flight.seconds + table.swap_s)
    posts = [
        last.home if last else table.fleet.station_of(k + 1) for k, last in enumerate(table.last)
    ]
    for k in range(table.drones):
        posts[k] = posts[k] or max(work_s, key=lambda h: work_s[h] / (posts.count(h) + 0.25))

    def choose(flight: int, busy_s: dict[int, float]) -> int:
        home = table.flights[flight].home
        crew = min(table.paths[flight], key=lambda k: (posts[k] != home, busy_s[k]))
        posts[crew] = home
        return crew

    def turn(flight: int) -> tuple[bool, str]:
        return table.flights[flight].home not in posts, table.flights[flight].home

    return _deal(table, sorted(_by_length(table), key=turn), choose)


def _by_length(table: Timetable) -> list[int]:
    """The flights that fewest aircraft may fly first, and of those the longest."""
    indices = range(len(table.flights))
    return sorted(indices, key=lambda i: (len(table.paths[i]), -table.flights[i].seconds))


def _deal(
    table: Timetable, order: list[int], choose: Callable[[int, dict[int, float]], int]
) -> Queues:
    """Deal the flights out in an order, each to the aircraft that `choose` picks."""
    queues: Queues = [[] for _ in range(table.drones)]
    busy_s = dict(enumerate(table.ready_s))
    for flight in order:
        aircraft = choose(flight, busy_s)
        queues[aircraft].append(flight)
        busy_s[aircraft] += table.paths[flight][aircraft].seconds + table.swap_s
    return queues
