"""Writing files so that a crash or a full disk leaves the old one whole."""

import errno
import os
import re
import secrets
import shutil
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from wadl_field.errors import WriteError

DRAFT_NAME_LENGTH = 40


def write_atomic(path: Path, content: str | bytes) -> None:
    """Replace `path` in one step, making its folder if need be. Text is written as UTF-8."""
    data = content.encode("utf-8") if isinstance(content, str) else content
    target = Path(os.path.realpath(path))  # a link stays a link
    draft = target.with_name(f".{target.name[:DRAFT_NAME_LENGTH]}.{secrets.token_hex(4)}.tmp")
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        write_new(draft, data)
        if os.name == "posix":  # on Windows this would copy only a read-only flag
            with suppress(OSError):
                shutil.copymode(target, draft)
        draft.replace(target)
    except OSError as error:
        raise WriteError(
            f"Cannot write {path}: {error.strerror or error}. Nothing there was changed. "
            + write_remedy(error)
        ) from error
    finally:
        with suppress(OSError):
            draft.unlink()


def write_new(path: Path, data: bytes) -> None:
    """Make a file that does not exist yet, and wait until it is on the disk."""
    with path.open("xb") as file:
        file.write(data)
        file.flush()
        os.fsync(file.fileno())


def remove_drafts(folder: Path, names: Iterable[str]) -> None:
    """Clear what a killed `write_atomic` left of these files or their backups. Hold their lock."""
    starts = tuple(f".{name[:DRAFT_NAME_LENGTH]}" for name in names)
    with suppress(OSError):
        for path in folder.glob(".*.tmp"):
            if path.name.startswith(starts) and re.search(r"\.[0-9a-f]{8}\.tmp$", path.name):
                path.unlink()


def cache_folder() -> Path:
    """The folder for solved tiles and the list of exports under way."""
    import platformdirs

    return Path(os.environ.get("WADL_FIELD_CACHE") or platformdirs.user_cache_dir("wadl-field"))


def exports_under_way() -> Path:
    """The folder that has a file for each export that has begun and not ended."""
    return cache_folder() / "exports-under-way"


def listed_exports() -> list[Path]:
    """The file of each export that is under way, without the drafts of those files."""
    return sorted(exports_under_way().glob("[!.]*"))


def write_remedy(error: OSError) -> str:
    """A sentence on what to do about an error in writing a file."""
    if error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG):
        return "Free some space, or choose another disk."
    if error.errno in (errno.EEXIST, errno.ENOTDIR):
        return f"A file is in the way of {error.filename}; choose another folder."
    return "Close programs that have its files open, or choose a folder that you may write to."
