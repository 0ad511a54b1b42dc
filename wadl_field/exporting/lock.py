"""A lock on a folder, so that two exports to it take turns."""

import os
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from wadl_field.errors import WriteError

WAIT_S = 60


@contextmanager
def locked(folder: Path) -> Iterator[None]:
    """Wait for other exports to this folder. A killed process loses its lock by itself."""
    handle, deadline = _open_lock(folder), time.monotonic() + WAIT_S
    try:
        while not _try_lock(handle):
            if time.monotonic() > deadline:
                raise WriteError(
                    f"Another export is still writing to {folder}. Nothing was changed. "
                    "Wait for it to end, or choose another folder."
                )
            time.sleep(0.05)
        yield
    finally:
        os.close(handle)


if sys.platform == "win32":
    import msvcrt

    def _open_lock(folder: Path) -> int:
        return os.open(folder / ".wadl-field-lock", os.O_RDWR | os.O_CREAT | os.O_TEMPORARY)

    def _try_lock(handle: int) -> bool:
        try:
            msvcrt.locking(handle, msvcrt.LK_NBLCK, 1)
        except PermissionError:
            return False
        return True

else:
    import fcntl

    def _open_lock(folder: Path) -> int:
        return os.open(folder, os.O_RDONLY)

    def _try_lock(handle: int) -> bool:
        try:
            fcntl.flock(handle, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            return False
        except OSError:
            pass  # some network drives have no locks, which is no reason not to export
        return True
