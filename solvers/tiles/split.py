"""Splitting the grid into tiles that are small enough for SAT, as the paper's SALT does."""

import math
from collections import Counter, defaultdict
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from solvers.graph import connected_components, indices_by_label


class TileGrid(Protocol):
    """The part of a Problem that tiles depend on: the grid, without homes or batteries."""

    @property
    def cell(self) -> np.ndarray: ...
    @property
    def on_grid(self) -> np.ndarray: ...
    @property
    def edges(self) -> np.ndarray: ...


@dataclass(frozen=True)
class TileSizes:
    """The fewest, the usual and the most points that a tile should have."""

    minimum: int
    nominal: int
    maximum: int

    def rectangle(self) -> tuple[int, int]:
        """The columns and rows of a near-square block of about the nominal size."""
        width = round(math.sqrt(self.nominal))
        return width, max(1, min(round(self.nominal / width), self.maximum // width))


@dataclass(frozen=True)
class Tile:
    """A small connected part of the grid, through which one loop is found."""

    points: list[int]
    edges: list[tuple[int, int]]  # between its points, along the grid's axes


def _axis_edges(lattice: TileGrid, wanted: np.ndarray) -> np.ndarray:
    """The edges that are one step along an axis between two wanted points."""
    a, b = lattice.edges.T
    usable = wanted & lattice.on_grid
    one_step = np.abs(lattice.cell[a] - lattice.cell[b]).sum(axis=1) == 1
    return lattice.edges[usable[a] & usable[b] & one_step]


def split_into_tiles(lattice: TileGrid, wanted: np.ndarray, sizes: TileSizes) -> list[Tile]:
    """Split the wanted points into connected tiles, each point in exactly one.

    The grid is cut into rectangles, those into their connected parts, and small parts are merged. A
    point off the grid is a tile by itself.
    """
    edges = _axis_edges(lattice, wanted)
    block = lattice.cell // sizes.rectangle()
    within = (block[edges[:, 0]] == block[edges[:, 1]]).all(axis=1)
    label = connected_components(len(wanted), edges[within])
    label = _merge_small(label, edges[~within], sizes)
    inner: dict[int, list[tuple[int, int]]] = defaultdict(list)
    edges = edges[label[edges[:, 0]] == label[edges[:, 1]]]
    for tile, (a, b) in zip(label[edges[:, 0]].tolist(), edges.tolist(), strict=True):
        inner[tile].append((a, b))
    points = np.flatnonzero(wanted)
    return [
        Tile(points[g].tolist(), inner[label[points[g[0]]]])
        for g in indices_by_label(label[points])
    ]


def _merge_small(label: np.ndarray, borders: np.ndarray, sizes: TileSizes) -> np.ndarray:
    """Relabel points so that each small tile joins the neighbour with the longest border."""
    size = np.bincount(label, minlength=len(label))
    # Not networkx: every preview of a site runs this, and would wait 0.2 s for the import.
    shared: dict[int, Counter[int]] = defaultdict(Counter)
    for a, b in label[borders].tolist():
        shared[a][b] += 1
        shared[b][a] += 1
    merges = []
    for tile in sorted(shared, key=lambda tile: (size[tile], tile)):
        roomy = [other for other in shared[tile] if size[tile] + size[other] <= sizes.maximum]
        if size[tile] >= sizes.minimum or not roomy:
            continue
        host = max(roomy, key=lambda other: (shared[tile][other], -size[other], -other))
        merges.append((tile, host))
        size[host] += size[tile]
        for other, count in shared.pop(tile).items():
            del shared[other][tile]
            if other != host:
                shared[other][host] += count
                shared[host][other] += count
    return connected_components(len(label), np.array(merges, dtype=int).reshape(-1, 2))[label]
