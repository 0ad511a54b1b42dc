"""How a caller ends a search early."""

from collections.abc import Callable

Stop = Callable[[], bool]


class Stopped(Exception):
    """Stopped by request, with no result yet."""


def never() -> bool:
    return False


def check(stop: Stop) -> None:
    if stop():
        raise Stopped
