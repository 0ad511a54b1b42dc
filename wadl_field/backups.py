"""Copies of a file that is about to be replaced."""

import time
from collections.abc import Iterator
from itertools import count, takewhile
from os.path import exists
from pathlib import Path

from wadl_field.errors import WriteError
from wadl_field.files import write_atomic


def keep_copy(path: Path) -> Path:
    """For good, under the first free name of the form NAME.1.bak."""
    copy = next(name for name in _numbered(path) if not Path(name).exists())
    write_atomic(copy, path.read_bytes())
    return copy


def keep_latest(path: Path) -> Path:
    """As NAME.bak, in place of the last such copy."""
    write_atomic(copy := _latest(path), path.read_bytes())
    return copy


def backups(path: Path) -> list[Path]:
    return [*takewhile(exists, _numbered(path)), *filter(exists, [_latest(path)])]


def _numbered(path: Path) -> Iterator[Path]:
    return (path.with_name(f"{path.name}.{number}.bak") for number in count(1))


def _latest(path: Path) -> Path:
    return path.with_name(f"{path.name}.bak")


def labelled(path: Path, label: str) -> Path:
    """site.plan.json as site.LABEL.plan.json"""
    stem, kind, extension = path.name.rsplit(".", 2)
    return path.with_name(f"{stem}.{label}.{kind}.{extension}")


def set_aside(path: Path, label: str) -> str:
    """Says where the copy is, or that there is none."""
    try:
        stamp = time.strftime("%Y%m%d-%H%M%S", time.localtime(path.stat().st_mtime))
        copy = labelled(path, f"{label}-{stamp}")
        write_atomic(copy, path.read_bytes())
    except (OSError, WriteError):
        return f"Copy {path.name} elsewhere if you need it: planning will replace it."
    return f"A copy is kept as {copy.name}."
