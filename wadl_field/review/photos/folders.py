"""Finding the files on a card, and telling a file that cannot be read from a card that is gone."""

import os
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from wadl_field.errors import InputError
from wadl_field.importers.limits import missing_hint
from wadl_field.review.photos.limits import IN_PARTS, MAX_FILES
from wadl_field.review.photos.names import is_clutter


class CardFile(NamedTuple):
    """A file to look at."""

    path: Path
    is_named: bool  # by the operator, and not just met in a folder


def files_in(paths: Sequence[Path], unreadable: list[Path]) -> list[CardFile]:
    """The files that are named, and those within the folders, each once and in order of name.

    Folders and links that cannot be followed are added to `unreadable`.
    """
    files: dict[Path, bool] = {}
    seen: set[str] = set()
    for path in paths:
        if _is_folder(path):
            for file in _walk(path, seen, unreadable, MAX_FILES - len(files)):
                files.setdefault(file, False)
        else:
            files[path] = True
    return [CardFile(path, is_named) for path, is_named in files.items()]


def _is_folder(path: Path) -> bool:
    """Whether a path that the operator gave is a folder. If it is no file either, refuse it."""
    try:
        if path.is_dir():
            os.scandir(path).close()
            return True
        if path.is_file():
            return False
        is_there = path.exists()
    except (OSError, ValueError) as error:
        raise cannot_read(path, error) from error
    if is_there:
        raise InputError(f"{path}: This is not an ordinary file. Name the card's folder.")
    raise InputError(f"{path}: There is no such file or folder. {missing_hint(path)}")


def _walk(top: Path, seen: set[str], unreadable: list[Path], most: int) -> list[Path]:
    files, folders, met = [], [top], 0
    while folders:
        folder = folders.pop()
        if (real := os.path.realpath(folder)) in seen:
            continue
        seen.add(real)
        try:
            with os.scandir(folder) as listing:
                entries = sorted(listing, key=lambda entry: entry.name)
        except OSError as error:
            check_still_there(folder, error)
            unreadable.append(folder)
            continue
        if (met := met + len(entries)) > most:
            raise InputError(f"{top}: That is over the limit of {MAX_FILES:,} files. {IN_PARTS}")
        is_card = any(entry.name == "DCIM" for entry in entries)
        inner = []
        for entry in entries:
            path = folder / entry.name
            if is_clutter(entry.name) or (is_card and entry.name == "MISC"):
                continue
            try:
                if entry.is_file():
                    files.append(path)
                elif entry.is_dir():
                    # A link to a folder above would bring in all that lies beside this one.
                    if not (entry.is_symlink() and Path(real).is_relative_to(path.resolve())):
                        inner.append(path)
                elif entry.is_symlink():
                    unreadable.append(path)
            except OSError:
                unreadable.append(path)
        folders += reversed(inner)
    return files


def check_still_there(path: Path, error: OSError) -> None:
    """Stop the review after an error in reading, unless it only denies access to this one path."""
    # Windows denies access to everything on a card that was pulled out.
    if not (isinstance(error, PermissionError) and os.path.isdir(path.parent)):  # noqa: PTH112
        raise InputError(
            f"{path}: Reading stopped here ({error.strerror or error}), as if the card was pulled "
            "out. Nothing was recorded. Put the card back and run the review again. If it stops "
            "here again, copy the other files to a folder and review that."
        ) from error


def cannot_read(path: Path, error: Exception) -> InputError:
    """The error for a path that the operator gave, and that cannot be opened."""
    cause = getattr(error, "strerror", None) or error
    return InputError(f"{path}: Cannot read it: {cause}. Check the card, and who may read it.")
