"""Copies of a file that is about to be replaced."""

from collections.abc import Iterator
from itertools import count, takewhile
from os.path import exists
from pathlib import Path

from wadl_field.files import write_atomic
from wadl_field.project.paths import file_stamp


def keep_for_good(path: Path) -> Path:
    """Copy a file to the first free name of the form NAME.1.bak, which is never overwritten."""
    copy = next(name for name in _numbered(path) if not name.exists())
    write_atomic(copy, path.read_bytes())
    return copy


def keep_until_next(path: Path) -> Path:
    """Copy a file to NAME.bak, in place of the last such copy."""
    write_atomic(copy := _unnumbered(path), path.read_bytes())
    return copy


def backups(path: Path) -> list[Path]:
    """The copies that have been kept of a file, the newest first."""
    copies = [*takewhile(exists, _numbered(path)), *filter(exists, [_unnumbered(path)])]
    return sorted(copies, key=lambda copy: file_stamp(copy) or ())[::-1]


def _numbered(path: Path) -> Iterator[Path]:
    return (path.with_name(f"{path.name}.{number}.bak") for number in count(1))


def _unnumbered(path: Path) -> Path:
    return path.with_name(f"{path.name}.bak")
