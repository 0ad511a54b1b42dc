"""What each core is doing, for a display of progress. It has no bearing on any result."""

import threading
from typing import NamedTuple


class CoreTask(NamedTuple):
    """A core's task in plain words, and the share of it that is done if that can be known."""

    core: int  # counted from 0
    name: str
    share: float | None = None


class TaskBoard:
    """Where threads post their tasks, so that one thread can report them all."""

    def __init__(self) -> None:
        self._posted: dict[int, tuple[str, float] | None] = {}

    def post(self, name: str, share: float) -> None:
        """Say what the calling thread is doing."""
        self._posted[threading.get_ident()] = name, share

    def clear(self) -> None:
        """Say that the calling thread is idle."""
        self._posted[threading.get_ident()] = None

    @property
    def tasks(self) -> tuple[CoreTask, ...]:
        """The tasks in hand. Threads are numbered in the order in which they first posted."""
        posted = enumerate(self._posted.copy().values())
        return tuple(CoreTask(core, *task) for core, task in posted if task)
