"""The whole tile stage: a loop for every tile, from the cache or from the worker pool."""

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


class LoopCache(Protocol):
    """Where the caller keeps the loops of solved tile shapes between runs."""

    def get(self, shape: TileShape) -> list[int] | None:
        """The loop kept for a shape, as cell indices, or None."""

    def put(self, shape: TileShape, walk: list[int]) -> None:
        """Keep the loop of a shape."""


class TileWatcher(Protocol):
    """Receives progress reports while tiles are solved."""

    def started(self, tile: int, worker: int, points: int) -> None:
        """A worker has begun on a tile with this many points."""

    def solved(self, tile: int, worker: int | None) -> None:
        """A tile has its loop. With no worker, it came from the cache or from an equal tile."""


def solve_tiles(
    tiles: Sequence[Tile],
    cell: np.ndarray,
    cache: LoopCache,
    jobs: int,
    watcher: TileWatcher,
    stop: StopCheck,
) -> list[Loop]:
    """A loop through the points of each tile. Equal shapes are solved once. Raises Stopped."""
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
