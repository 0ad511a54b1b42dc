"""A worker process of the tile pool: one tile in and one loop out, each a line of JSON."""

import json
import os
import sys

from solvers.tiles.popcorn import solve_graph
from solvers.tiles.tile_graph import TileGraph


def serve() -> None:
    """Solve the tiles that arrive on standard input, until it ends."""
    with os.fdopen(os.dup(1), "w", encoding="ascii") as answers:
        os.dup2(2, 1)  # whatever the native solver prints must not mix with the answers
        for line in sys.stdin:
            walk = solve_graph(TileGraph(*json.loads(line)))
            print(json.dumps(walk), file=answers, flush=True)


if __name__ == "__main__":
    serve()
