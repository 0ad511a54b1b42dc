"""What the SAT solver needs to know of a tile's graph, worked out with networkx."""

from typing import NamedTuple

from solvers.tiles.shape import TileCell, TileShape


class TileGraph(NamedTuple):
    """Facts about a tile's graph, in plain lists that can be sent to a worker process.

    Attributes:
        cells: The column and row of each cell. Elsewhere a cell is its index in these.
        neighbours: For each cell, the cells one step away.
        distances: Each cell with its steps from the cell where walks start, nearest first.
        least_steps: A lower bound on the steps of a closed walk through every cell.
        tree_walk: A closed walk round a spanning tree, which is long but needs no search.
        is_tree: Whether the graph has no cycle, so that no walk is shorter than `tree_walk`.
    """

    cells: tuple[TileCell, ...]
    neighbours: list[list[int]]
    distances: list[tuple[int, int]]
    least_steps: int
    tree_walk: list[int]
    is_tree: bool


def tile_graph(shape: TileShape) -> TileGraph:
    """Work out the facts about a connected tile."""
    import networkx as nx  # here, since it takes 0.2 s, which each worker would pay at its start

    graph = nx.empty_graph(len(shape.cells))
    graph.add_edges_from(shape.edges)
    neighbours = [list(graph[cell]) for cell in graph]
    distances = nx.single_source_shortest_path_length(graph, min(graph, key=graph.degree))
    # The graph is bipartite, so a closed walk visits both sides equally often. It visits a cell
    # at least once for each biconnected component that the cell is in.
    sides = [distances[cell] % 2 for part in nx.biconnected_components(graph) for cell in part]
    least_steps = 2 * max(sides.count(0), sides.count(1))
    moves = nx.dfs_labeled_edges(graph, 0)
    walk = [b if way == "forward" else a for a, b, way in moves if way != "nontree"]
    walk = walk[:-2] or [0]  # the search ends by coming back to cell 0, and then leaving it
    is_tree = nx.is_tree(graph)
    return TileGraph(shape.cells, neighbours, [*distances.items()], least_steps, walk, is_tree)
