"""How a caller ends a search early."""

from collections.abc import Callable

StopCheck = Callable[[], bool]


class Stopped(Exception):
    """Stopped by request, with no result yet."""


def never() -> bool:
    return False


def raise_if_stopped(stop: StopCheck) -> None:
    if stop():
        raise Stopped
