"""How a caller ends a search early."""

from collections.abc import Callable

StopCheck = Callable[[], bool]


class Stopped(Exception):
    """The caller asked a solver to stop before it had a result."""


def never() -> bool:
    """The stop check of a search that always runs to its end."""
    return False


def raise_if_stopped(stop: StopCheck) -> None:
    if stop():
        raise Stopped
