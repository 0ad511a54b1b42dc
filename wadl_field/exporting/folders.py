"""Replacing export folders whole, so that none ever holds part of a plan or parts of two.

Every new folder is first written in full under a hidden name; only then does each take the place
of the old one, by renaming. What a killed run leaves is tidied by the next.
"""

import errno
import os
import re
import shutil
from contextlib import ExitStack, suppress
from itertools import count
from pathlib import Path

from wadl_field.errors import WriteError
from wadl_field.exporting import manifest, system
from wadl_field.exporting.manifest import Manifest, read_manifest

_FLIGHT_FILE = re.compile(r"\d{3,}-drone\d+-.*\.(csv|json|kmz|plan|waypoints)")


def replace_folders(out: Path, contents: dict[str, dict[str, bytes]], plan_id: str) -> list[str]:
    """Make our files in each `out/name` exactly `contents[name]`. Returns warnings."""
    try:
        out.mkdir(parents=True, exist_ok=True)
        with system.locked(out):
            folders = [_Folder(out / name, files, plan_id) for name, files in contents.items()]
            _replace_all(folders)
    except OSError as error:
        raise WriteError(
            f"Cannot export to {out}: {error.strerror or error}. The earlier export, if any, is "
            f"unchanged. {_remedy(error)}"
        ) from error
    return [warning for folder in folders for warning in folder.warnings]


def _replace_all(folders: list["_Folder"]) -> None:
    try:
        for folder in folders:
            folder.tidy()
            folder.prepare()
        with ExitStack() as undo:
            for folder in folders:
                folder.swap()
                undo.callback(folder.swap)
            undo.pop_all()
    finally:
        for folder in folders:
            try:
                folder.tidy()
            except OSError as error:
                folder.warnings.append(
                    f"Could not clear the hidden folders beside {folder.path}: "
                    f"{error.strerror or error}. The next export to it tries again."
                )


def _remedy(error: OSError) -> str:
    if error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG):
        return "Free some space, or choose another disk."
    if error.errno in (errno.EEXIST, errno.ENOTDIR):
        return f"A file is in the way of {error.filename}; choose another folder."
    return "Close programs that have its files open, or choose a folder that you may write to."


class _Folder:
    def __init__(self, path: Path, files: dict[str, bytes], plan_id: str) -> None:
        self.path = path = path.resolve() if path.is_symlink() else path
        self.files = files
        self.manifest = Manifest.of(plan_id, files)
        self.warnings: list[str] = []
        # Only `draft` is ever half written, and it never holds a file of the operator's.
        self.draft, self.spare, self.aside = (
            path.with_name(f".{path.name}.wadl-field-{role}")
            for role in ("draft", "spare", "aside")
        )

    def prepare(self) -> None:
        """Build the new folder as `spare`, with links to the operator's files in the old one."""
        theirs = self._operators_files()
        self.draft.mkdir()
        listing = {manifest.FILE_NAME: self.manifest.to_bytes()} if self.files else {}
        for name, data in (self.files | listing).items():
            _write(self.draft / name, data)
        self.draft.rename(self.spare)
        with suppress(OSError):
            shutil.copymode(self.path, self.spare)
        for path, name in theirs.items():
            with suppress(OSError):  # a memory card has no links: `tidy` moves the file over
                _link(path, self.spare / name)

    def swap(self) -> None:
        """Let the folder and its spare change places. Twice is the same as never."""
        if not self.path.exists():
            self.spare.rename(self.path)
        elif not self.spare.exists():
            self.path.rename(self.spare)
        elif not system.exchange(self.spare, self.path):
            self.path.rename(self.aside)
            self.spare.rename(self.path)
            self.aside.rename(self.spare)

    def tidy(self) -> None:
        """Clear the hidden folders of this run or a killed one, keeping the operator's files."""
        if self.draft.exists():
            shutil.rmtree(self.draft)
        if self.aside.exists() and not self.path.exists():
            self.aside.rename(self.path)
        for leftover in (self.aside, self.spare):
            if leftover.exists():
                self._clear(leftover)
        if not self.files:
            with suppress(OSError):
                self.path.rmdir()

    def _clear(self, leftover: Path) -> None:
        listed = read_manifest(leftover)
        for path in _entries(leftover):
            if listed.vouches_for(path) or self._is_repeated(path):
                path.unlink()
            else:
                _move_in(path, self.path / _kept_name(path, listed))
        (leftover / manifest.FILE_NAME).unlink(missing_ok=True)
        leftover.rmdir()

    def _is_repeated(self, path: Path) -> bool:
        """Whether the folder holds a file that we wrote with this very name and content."""
        return self.manifest.vouches_for(path) and self.manifest.vouches_for(self.path / path.name)

    def _operators_files(self) -> dict[Path, str]:
        """What we did not write, each with its name in the new folder."""
        if not self.path.exists():
            return {}
        if self.path.is_dir() and not os.access(self.path, os.W_OK):
            raise PermissionError(errno.EACCES, f"{self.path.name} is read-only")
        listed, theirs = read_manifest(self.path), {}
        needed = {name.casefold() for name in self.files}
        for path in _entries(self.path):
            if listed.vouches_for(path) or self.manifest.vouches_for(path):
                continue
            theirs[path] = name = _kept_name(path, listed)
            if name != path.name:
                self.warnings.append(f"{path} was edited after its export. It is kept as {name}.")
            elif name.casefold() in needed:
                raise WriteError(
                    f"{path} is in the way, and wadl-field has no record of writing it. "
                    "Nothing was changed. Move it away, or export to another folder."
                )
            elif _FLIGHT_FILE.fullmatch(name):
                self.warnings.append(
                    f"{path} is not part of this plan: do not fly it. It was left, as "
                    "wadl-field has no record of writing it."
                )
        return theirs


def _entries(folder: Path) -> list[Path]:
    return sorted(path for path in folder.iterdir() if path.name != manifest.FILE_NAME)


def _kept_name(path: Path, listed: Manifest) -> str:
    """An edited flight is the operator's work, but must no longer load as a mission."""
    if path.name not in listed.digests:
        return path.name
    return _free(path.with_name(f"{path.name}.edited")).name


def _free(path: Path) -> Path:
    names = (path.with_name(f"{path.name}-{n}") if n > 1 else path for n in count(1))
    return next(name for name in names if not os.path.lexists(name))


def _write(path: Path, data: bytes) -> None:
    with path.open("xb") as file:
        file.write(data)
        file.flush()
        os.fsync(file.fileno())


def _is_folder(path: Path) -> bool:
    return path.is_dir() and not path.is_symlink()


def _link(source: Path, target: Path) -> None:
    if _is_folder(source):
        shutil.copytree(source, target, symlinks=True, copy_function=os.link)
    elif source.is_symlink():
        target.symlink_to(source.readlink())
    else:
        os.link(source, target)


def _move_in(source: Path, target: Path) -> None:
    """Move without overwriting. Where `target` is already a link to it, just drop `source`."""
    if not os.path.lexists(target):
        target.parent.mkdir(exist_ok=True)
        source.rename(target)
    elif _is_folder(source) and _is_folder(target):
        for path in list(source.iterdir()):
            _move_in(path, target / path.name)
        source.rmdir()
    elif _is_same(source, target):
        source.unlink()
    else:
        source.rename(_free(target))


def _is_same(one: Path, other: Path) -> bool:
    if one.is_symlink() or other.is_symlink():
        return one.is_symlink() and other.is_symlink() and one.readlink() == other.readlink()
    return one.samefile(other)
