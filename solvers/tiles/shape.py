"""The canonical form of a tile, so that tiles of the same shape are solved only once."""

from collections.abc import Iterable, Sequence
from itertools import product
from typing import NamedTuple

TileCell = tuple[int, int]  # column, row
TileEdge = tuple[int, int]


class TileShape(NamedTuple):
    """A tile's cells and edges, without its position, rotation or mirroring."""

    cells: tuple[TileCell, ...]
    edges: tuple[TileEdge, ...]  # indices into cells

    @classmethod
    def from_lists(
        cls, cells: Iterable[Sequence[int]], edges: Iterable[Sequence[int]]
    ) -> "TileShape":
        """Make a shape from any sequences of pairs, such as JSON gives."""
        return cls(tuple((x, y) for x, y in cells), tuple((a, b) for a, b in edges))

    def is_loop(self, walk: Sequence[int]) -> bool:
        """Whether a closed walk keeps to the edges and visits every cell."""
        if set(walk) != set(range(len(self.cells))):
            return False
        steps = {(min(step), max(step)) for step in zip(walk, [*walk[1:], walk[0]], strict=True)}
        return len(walk) == 1 or steps <= set(self.edges)


def canonical(cells: dict[int, TileCell], edges: Sequence[TileEdge]) -> tuple[TileShape, list[int]]:
    """A tile's canonical shape, and the point that each of the shape's cells stands for.

    The shape is the least of the tile's eight rotations and mirror images.
    """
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


def _renumber(edges: Sequence[TileEdge], points: list[int]) -> tuple[TileEdge, ...]:
    """Edges between points as sorted edges between their indices in `points`."""
    index = {point: i for i, point in enumerate(points)}
    pairs = ((index[a], index[b]) for a, b in edges)
    return tuple(sorted((a, b) if a < b else (b, a) for a, b in pairs))
