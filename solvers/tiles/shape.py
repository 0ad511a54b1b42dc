"""A tile with its position, rotation and mirroring taken away, so equal tiles are solved once."""

from collections.abc import Iterable, Sequence
from itertools import product
from typing import NamedTuple

Cell = tuple[int, int]  # column, row
Edge = tuple[int, int]


class TileShape(NamedTuple):
    cells: tuple[Cell, ...]
    edges: tuple[Edge, ...]  # indices into cells

    @classmethod
    def from_lists(
        cls, cells: Iterable[Sequence[int]], edges: Iterable[Sequence[int]]
    ) -> "TileShape":
        return cls(tuple((x, y) for x, y in cells), tuple((a, b) for a, b in edges))

    def is_loop(self, walk: Sequence[int]) -> bool:
        """Whether a closed walk keeps to the edges and visits every cell."""
        if set(walk) != set(range(len(self.cells))):
            return False
        steps = {(min(step), max(step)) for step in zip(walk, [*walk[1:], walk[0]], strict=True)}
        return len(walk) == 1 or steps <= set(self.edges)


def canonical(cells: dict[int, Cell], edges: Sequence[Edge]) -> tuple[TileShape, list[int]]:
    """The least of a tile's eight images, and the point that each of its cells stands for."""
    images = []
    for swap, flip_x, flip_y in product((False, True), (1, -1), (1, -1)):
        moved = [
            (flip_x * (y if swap else x), flip_y * (x if swap else y), point)
            for point, (x, y) in cells.items()
        ]
        moved.sort()
        left, low = moved[0][0], min(y for _, y, _ in moved)
        images.append((tuple((x - left, y - low) for x, y, _ in moved), [p for *_, p in moved]))
    least = min(image for image, _ in images)
    return min(
        (TileShape(least, _renumber(edges, points)), points)
        for image, points in images
        if image == least
    )


def _renumber(edges: Sequence[Edge], points: list[int]) -> tuple[Edge, ...]:
    index = {point: i for i, point in enumerate(points)}
    pairs = ((index[a], index[b]) for a, b in edges)
    return tuple(sorted((a, b) if a < b else (b, a) for a, b in pairs))
