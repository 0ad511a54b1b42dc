"""What replacing a folder needs from the operating system: a lock and an atomic exchange."""

import ctypes
import os
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from wadl_field.errors import WriteError

WAIT_S = 60
_AT_FDCWD = -100
_EXCHANGE = 2  # RENAME_EXCHANGE on Linux, RENAME_SWAP on macOS


def exchange(one: Path, other: Path) -> bool:
    """Swap two folders in one step. False, with nothing changed, where that cannot be done."""
    a, b = os.fsencode(one), os.fsencode(other)
    with suppress(AttributeError):  # an old C library
        if sys.platform == "linux":
            return ctypes.CDLL(None).renameat2(_AT_FDCWD, a, _AT_FDCWD, b, _EXCHANGE) == 0
        if sys.platform == "darwin":
            return ctypes.CDLL(None).renamex_np(a, b, _EXCHANGE) == 0
    return False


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
