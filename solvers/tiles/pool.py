"""A pool of worker processes that solve tiles by SAT.

Each is a fresh interpreter on pipes. Unlike multiprocessing's, they never import the caller's main
module, need no real standard error, and can be killed in the middle of a solve.
"""

import json
import os
import queue
import subprocess
import sys
import threading
from collections.abc import Callable, Generator, Sequence
from contextlib import suppress

from solvers.stopping import StopCheck, raise_if_stopped
from solvers.tiles.shape import TileShape
from solvers.tiles.tile_graph import tile_graph

POLL_S = 0.05


class WorkerDiedError(Exception):
    """A worker process ended, or could not start."""


class _Worker:
    """One worker process, and the thread that puts its answers on a shared queue."""

    def __init__(self, number: int, answers: "queue.Queue[tuple[int, str]]") -> None:
        try:
            self.process = subprocess.Popen(
                [sys.executable, "-P", "-m", "solvers.tiles.worker"],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=subprocess.DEVNULL,
                encoding="ascii",
                env=os.environ | {"PYTHONPATH": os.pathsep.join(map(str, sys.path))},
                start_new_session=True,  # Ctrl+C is for the parent to act on
            )
        except OSError as error:
            raise WorkerDiedError(str(error)) from error
        self.reader = threading.Thread(target=self._relay, args=(number, answers), daemon=True)
        self.reader.start()

    def _relay(self, number: int, answers: "queue.Queue[tuple[int, str]]") -> None:
        """Queue each line that the process writes, and an empty one when it ends."""
        assert self.process.stdout
        with self.process.stdout as lines:
            for line in lines:
                answers.put((number, line))
        answers.put((number, ""))

    def ask(self, shape: TileShape) -> None:
        """Send the process a tile to solve, without waiting for the answer."""
        with suppress(OSError):  # the reader reports a dead worker
            print(json.dumps(tile_graph(shape)), file=self.process.stdin, flush=True)

    def end(self) -> None:
        """Kill the process, even in the middle of a solve."""
        assert self.process.stdin
        self.process.kill()
        self.process.wait()
        with suppress(OSError):
            self.process.stdin.close()


def solve_shapes(
    shapes: Sequence[TileShape],
    jobs: int,
    on_start: Callable[[TileShape, int], None],
    stop: StopCheck,
) -> Generator[tuple[TileShape, list[int], int], None, None]:
    """Solve tile shapes in up to `jobs` processes, and yield results as they finish.

    A result is the shape, its loop, and the number of the worker that solved it.
    """
    answers: queue.Queue[tuple[int, str]] = queue.Queue()
    waiting = sorted(shapes, key=lambda shape: len(shape.cells))  # the largest is taken first
    workers: list[_Worker] = []
    busy: dict[int, TileShape] = {}

    def feed(number: int) -> None:
        if waiting:
            busy[number] = waiting.pop()
            workers[number].ask(busy[number])
            on_start(busy[number], number)

    try:
        for number in range(min(jobs, len(shapes))):
            workers.append(_Worker(number, answers))
            feed(number)
        while busy:
            raise_if_stopped(stop)
            try:
                number, line = answers.get(timeout=POLL_S)
            except queue.Empty:
                continue
            if number not in busy:
                continue
            if not line.endswith("\n"):
                raise WorkerDiedError(f"exit status {workers[number].process.wait()}")
            yield busy.pop(number), json.loads(line), number
            feed(number)
    finally:
        for worker in workers:
            worker.end()
