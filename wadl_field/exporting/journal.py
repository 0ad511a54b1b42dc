"""Undoing an export that was killed, or lost its power, in the middle of its renames.

The export folder holds a journal of the renames for as long as they may be half done. The cache
folder lists the exports that are under way, so that the next command knows where to look.
"""

import hashlib
import json
import os
from collections.abc import Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager, suppress
from pathlib import Path

from wadl_field.errors import WriteError
from wadl_field.files import (
    exports_under_way,
    listed_exports,
    remove_drafts,
    write_atomic,
    write_new,
)
from wadl_field.locks import BusyError, locked

NEW, OLD = ".wadl-field-new", ".wadl-field-old"  # the endings of hidden files
FILE_NAME, LOCK_NAME = ".wadl-field-journal", ".wadl-field-lock"
WAIT_S = 60

Move = tuple[Path, Path]


def folder_lock(out: Path, wait_s: float) -> AbstractContextManager[bool]:
    """The lock that makes exports to one folder take turns."""
    busy = (
        f"Another export is still writing to {out}. Nothing was changed. "
        "Wait for it to end, or choose another folder."
    )
    return locked(out / LOCK_NAME, busy, wait_s)


@contextmanager
def under_way(out: Path) -> Iterator[None]:
    """Lock an export folder, roll back any export that was cut short, and list this one."""
    with folder_lock(out, WAIT_S):
        _roll_back(out)
        with suppress(WriteError):  # then only the next export to this folder puts it right
            write_atomic(_listing(out), os.fsencode(os.path.realpath(out)))
        try:
            yield
        finally:
            if not (out / FILE_NAME).exists():
                with suppress(OSError):  # only hidden files are left, and it stays on the list
                    _tidy(out)
                    _listing(out).unlink()


def rename_all(out: Path, moves: Sequence[Move]) -> None:
    """Make every rename, or none."""
    names = [[source.parent.name, source.name, target.name] for source, target in moves]
    try:
        write_new(out / FILE_NAME, json.dumps(names).encode("ascii"))
        for source, target in moves:
            source.rename(target)
        (out / FILE_NAME).unlink()
    except BaseException:
        _undo(out, moves)
        raise


def roll_back_broken_exports(*also: Path) -> list[str]:
    """Roll back each export that was cut short, in the listed folders and these. Returns notes."""
    folders = [out for out in also if (out / LOCK_NAME).exists()]
    for listing in listed_exports():
        with suppress(OSError):
            folders.append(Path(os.fsdecode(listing.read_bytes())))
    notes = []
    for out in filter(os.path.isdir, folders):  # others may be on a card that is not plugged in
        try:
            with suppress(OSError), folder_lock(out, wait_s=0):
                notes += _roll_back(out)
                _listing(out).unlink()
        except BusyError:
            pass  # it is still running
        except WriteError as error:
            notes.append(str(error))
    return notes


def _listing(out: Path) -> Path:
    """The file in the cache that says that an export to this folder is under way."""
    return exports_under_way() / hashlib.sha256(os.fsencode(os.path.realpath(out))).hexdigest()[:32]


def _roll_back(out: Path) -> list[str]:
    """Roll back a folder's unfinished export. Returns a note if there was one."""
    was_cut_short = (out / FILE_NAME).exists() or any(out.glob(f"*/.*{NEW}"))
    if (out / FILE_NAME).exists():
        _undo(out, _read_journal(out))
    _tidy(out)
    remove_drafts(exports_under_way(), (_listing(out).name,))
    note = (
        f"An export to {out} was cut short. That folder has been put back as it was before, so "
        "any missions in it are the earlier ones. Export again before you fly."
    )
    return [note] if was_cut_short else []


def _read_journal(out: Path) -> list[Move]:
    """The renames that a folder's journal lists.

    A journal that is cut short was being written, and then nothing has been renamed.
    """
    try:
        rows = json.loads((out / FILE_NAME).read_bytes())
        if all(Path(name).name == name != ".." for row in rows for name in row):
            return [
                (out / folder / source, out / folder / target) for folder, source, target in rows
            ]
    except (ValueError, TypeError):
        pass
    return []


def _undo(out: Path, moves: Sequence[Move]) -> None:
    """Reverse those of the renames that were made.

    Safe to break off and do again, since it only ever steps back along the same renames.
    """
    try:
        for source, target in reversed(moves):
            if not os.path.lexists(source) and os.path.lexists(target):
                target.rename(source)
        (out / FILE_NAME).unlink(missing_ok=True)
    except OSError as error:
        raise WriteError(
            f"The export to {out} broke off: {error.strerror or error}. "
            "That folder is incomplete. Do not fly it; export again."
        ) from error


def _tidy(out: Path) -> None:
    """Remove the hidden files of an export, and each folder that held nothing else."""
    hidden = [path for ending in (NEW, OLD) for path in out.glob(f"*/.*{ending}")]
    for path in hidden:
        path.unlink(missing_ok=True)
    for folder in {path.parent for path in hidden}:
        with suppress(OSError):
            folder.rmdir()
