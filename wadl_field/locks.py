"""Locks that make two runs take turns at the same files. A killed run loses its locks by itself."""

import math
import os
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from wadl_field.errors import WriteError

_held: set[tuple[int, Path]] = set()  # by thread, so that a holder may ask again


class BusyError(WriteError):
    """Another run holds the files, and did not let go in time."""

    title = "In use by another run"


@contextmanager
def locked(
    file: Path, busy: str, wait_s: float = math.inf, on_wait: Callable[[], None] = lambda: None
) -> Iterator[bool]:
    """Hold a lock file, which is removed afterwards. `busy` is the message if waiting runs out.

    Gives whether the lock was newly taken. Where no lock can be made, as in a folder that is
    read-only or does not exist yet, the work goes on without: writing has its own errors.
    """
    import filelock

    key = (threading.get_ident(), file := Path(os.path.realpath(file.parent)) / file.name)
    lock, is_taken = filelock.FileLock(file), False
    try:
        if key not in _held and file.parent.is_dir():
            try:
                lock.acquire(timeout=0)
            except filelock.Timeout:
                on_wait()
                lock.acquire(timeout=-1 if wait_s == math.inf else wait_s)
            is_taken = True
    except filelock.Timeout:
        raise BusyError(busy) from None
    except (OSError, NotImplementedError):
        pass
    if not is_taken:
        yield False
        return
    _held.add(key)
    try:
        yield True
    finally:
        _held.discard(key)
        try:
            # While it is still held, so that a waiting run sees it go and makes a new one.
            with suppress(OSError):  # Windows refuses, and there filelock removes it itself
                file.unlink()
        finally:
            lock.release()
