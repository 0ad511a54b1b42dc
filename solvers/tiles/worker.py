"""A worker process: one shape in and one loop out, each a line of JSON, until its input ends."""

import json
import os
import sys

from solvers.tiles.popcorn import shortest_loop
from solvers.tiles.shape import TileShape


def serve() -> None:
    with os.fdopen(os.dup(1), "w", encoding="ascii") as answers:
        os.dup2(2, 1)  # whatever the native solver prints must not mix with the answers
        for line in sys.stdin:
            walk = shortest_loop(TileShape.from_lists(*json.loads(line)))
            print(json.dumps(walk), file=answers, flush=True)


if __name__ == "__main__":
    serve()
