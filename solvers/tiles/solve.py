"""A loop for every tile, from the cache or from the pool."""

from collections import defaultdict
from collections.abc import Sequence
from contextlib import closing
from typing import Protocol

import numpy as np

from solvers.problem import Loop
from solvers.stopping import StopCheck, raise_if_stopped
from solvers.tiles.pool import solve_shapes
from solvers.tiles.shape import TileShape, canonical
from solvers.tiles.split import Tile


class Cache(Protocol):
    def get(self, shape: TileShape) -> list[int] | None: ...

    def put(self, shape: TileShape, walk: list[int]) -> None: ...


class Watcher(Protocol):
    def started(self, tile: int, worker: int, points: int) -> None: ...

    def solved(self, tile: int, worker: int | None) -> None:
        """With no worker, the loop came from the cache."""


def solve_tiles(
    tiles: Sequence[Tile],
    cell: np.ndarray,
    cache: Cache,
    jobs: int,
    watcher: Watcher,
    stop: StopCheck,
) -> list[Loop]:
    loops: list[Loop] = []
    alike: dict[TileShape, list[int]] = defaultdict(list)
    for number, tile in enumerate(tiles):
        raise_if_stopped(stop)
        cells = dict(zip(tile.points, map(tuple, cell[tile.points].tolist()), strict=True))
        shape, points = canonical(cells, tile.edges)
        alike[shape].append(number)
        loops.append(points)

    def deliver(shape: TileShape, walk: list[int], worker: int | None) -> None:
        for copy, number in enumerate(alike.pop(shape)):
            loops[number] = [loops[number][index] for index in walk]
            watcher.solved(number, None if copy else worker)

    def announce(shape: TileShape, worker: int) -> None:
        watcher.started(alike[shape][0], worker, len(shape.cells))

    for shape in list(alike):
        if known := [0] if len(shape.cells) == 1 else cache.get(shape):
            deliver(shape, known, None)
    with closing(solve_shapes(list(alike), jobs, announce, stop)) as results:
        for shape, walk, worker in results:
            cache.put(shape, walk)
            deliver(shape, walk, worker)
    return loops
