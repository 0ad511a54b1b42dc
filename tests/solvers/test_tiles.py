import random
from collections import deque

import numpy as np
import pytest

from solvers.tiles.popcorn import shortest_loop, turn_count
from solvers.tiles.shape import canonical
from solvers.tiles.split import TileSizes, split_into_tiles
from solvers.tiles.tile_graph import tile_graph
from tests.sites import box, make_site, shape
from wadl_field.planning.layout import lay_out


def shape_of(cells):
    cells = dict(enumerate(cells))
    steps = [(a, b) for a in cells for b in range(a)]
    near = [(a, b) for a, b in steps if np.abs(np.subtract(cells[a], cells[b])).sum() == 1]
    return canonical(cells, near)[0]


def blob(seed, size):
    rng, cells = random.Random(seed), [(0, 0)]
    while len(cells) < size:
        (x, y), (dx, dy) = rng.choice(cells), rng.choice([(0, 1), (1, 0), (0, -1), (-1, 0)])
        if (x + dx, y + dy) not in cells:
            cells.append((x + dx, y + dy))
    return cells


def exact_steps(tile):
    """Breadth first over the cell and the set of cells seen."""
    near, everything = tile_graph(tile).neighbours, (1 << len(tile.cells)) - 1
    steps, queue = {(0, 1): 0}, deque([(0, 1)])
    while (state := queue.popleft()) != (0, everything):
        for cell in near[state[0]]:
            if (following := (cell, state[1] | 1 << cell)) not in steps:
                steps[following] = steps[state] + 1
                queue.append(following)
    return steps[state]


@pytest.mark.parametrize("seed", range(40))
def test_the_sat_loop_is_as_short_as_an_exact_search_finds(seed):
    tile = shape_of(blob(seed, 3 + seed % 12))
    walk = shortest_loop(tile)
    assert tile.is_loop(walk)
    assert tile_graph(tile).least_steps <= len(walk) == exact_steps(tile)


def test_among_shortest_loops_that_with_few_turns_is_taken():
    tile = shape_of([(x, y) for x in range(6) for y in range(4)])
    assert turn_count(tile.cells, shortest_loop(tile)) == 8


def test_a_spent_budget_gives_a_longer_loop_and_no_failure():
    tile = shape_of(blob(3, 45))
    hurried = shortest_loop(tile, conflicts=1)
    assert tile.is_loop(hurried)
    assert len(hurried) >= len(shortest_loop(tile))


def test_turned_mirrored_and_moved_tiles_are_one_shape():
    cells = blob(1, 14)
    assert shape_of(cells) == shape_of([(7 - y, x) for x, y in cells])
    assert shape_of(cells) == shape_of([(-x, y) for x, y in reversed(cells)])
    assert shape_of(cells) != shape_of(blob(2, 14))


@pytest.mark.parametrize("sizes", [(16, 30, 50), (4, 9, 12), (1, 1, 1), (30, 36, 36)])
def test_tiles_hold_every_point_once_and_keep_to_their_sizes(sizes):
    field = shape(box(0, 0, 430, 350), [box(100, 100, 220, 190)])
    points = lay_out(make_site([field], spacing_m=20, survey={"angle_deg": 25})).points
    tiles = split_into_tiles(points, points.required, TileSizes(*sizes))
    assert sorted(p for tile in tiles for p in tile.points) == list(points.required.nonzero()[0])
    assert max(len(tile.points) for tile in tiles) <= sizes[2]
    assert np.median([len(tile.points) for tile in tiles]) >= min(sizes[0], 20)
