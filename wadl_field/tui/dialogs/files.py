"""Choosing a file, by walking through folders or by typing its path."""

import os
from itertools import chain, count
from pathlib import Path

from rich.text import Text
from textual import events, on
from textual.binding import Binding
from textual.widgets import Input

from wadl_field.tui.dialogs.file_kinds import (
    CARD_FILES,
    OWN_ENDINGS,
    SITE_OR_SHAPE_FILES,
    FileKinds,
)
from wadl_field.tui.dialogs.narrowing import NarrowingList
from wadl_field.tui.text import clip_names, short_path

MOST_LISTED = 500
NAME_CELLS = 70
is_folder, is_file = os.path.isdir, os.path.isfile  # Path raises on some text that names no file


def typed_path(text: str, folder: Path) -> Path:
    """The path that some text names, even in quotes or with escaped spaces, from a folder."""
    text = text.strip().strip("\"'")
    if os.sep == "/":
        text = text.replace("\\ ", " ")
    return Path(os.path.normpath(folder / os.path.expanduser(text)))  # noqa: PTH111 (never raises)


def unused_path(path: Path) -> Path:
    """The path itself, or else the first of STEM-2, STEM-3, ... that is not taken."""
    paths = (path.with_stem(f"{path.stem}-{number}") for number in count(2))
    return next(free for free in chain([path], paths) if not os.path.lexists(free))


def listing(folder: Path) -> list[Path]:
    """A folder's entries, with folders first and hidden ones left out."""
    try:
        found = [path for path in folder.iterdir() if not path.name.startswith(".")]
    except (OSError, ValueError):
        return []
    return sorted(found, key=lambda path: (not is_folder(path), path.name.casefold()))


class FilePicker(NarrowingList[Path]):
    """A dialog that answers with a file, picked from a list that narrows as a name is typed.

    It lists the `kinds` of file that it is for. Tab lists all, and so does a name that only others
    have, since files are read by their content.
    """

    KEYS = "up and down choose, enter opens, esc cancels"
    BINDINGS = [Binding("tab", "switch_kinds")]
    WHOLE_FOLDER = ""  # the row that answers with the listed folder itself, if there is to be one
    _whole: Path | None = None
    _lists_all = False

    def __init__(self, heading: str, folder: Path, kinds: FileKinds = SITE_OR_SHAPE_FILES) -> None:
        super().__init__(heading, "Type part of a name, or a whole path")
        self.folder, self.kinds = folder, kinds
        self.paths: list[Path] = []

    @on(events.Mount)
    @on(Input.Changed)
    def _list_matches(self) -> None:
        text = self.typed.value.strip()
        path = typed_path(text, self.folder)
        whole = not text or path == path.parent or text.endswith(("/", os.sep, "..", "~"))
        folder, part = (path, "") if whole else (path.parent, path.name.casefold())
        found, left_out = self._matches(folder, part)
        up = [folder.parent] if not text and folder != folder.parent else []
        is_meant = not text or text.endswith(("/", os.sep))
        self._whole = folder if self.WHOLE_FOLDER and is_meant and is_folder(folder) else None
        self.paths = up + [folder] * bool(self._whole) + found
        names = ["..  (the folder above)"] * len(up) + [self.WHOLE_FOLDER] * bool(self._whole)
        names += clip_names([path.name + os.sep * is_folder(path) for path in found], NAME_CELLS)
        self.list.set_options(map(Text, names))
        self.list.highlighted = min(len(up), len(names) - 1) if names else None
        where = "In" if names else "Nothing of that name in"
        shown = f"Listing {self.kinds.noun}."
        if self._lists_all:
            shown = f"Listing all files. Tab lists only {self.kinds.noun}."
        elif left_out:
            shown += f" Tab lists all files: {left_out:,} more."
        elif not all(map(self._is_wanted, found)):
            shown = f"No {self.kinds.noun} have that name, so other files are listed."
        self.place.update(Text(f"{where} {short_path(folder, 44)}\n{shown}"))

    def _matches(self, folder: Path, part: str) -> tuple[list[Path], int]:
        """What to list of a folder for part of a name, and how many other files are left out."""
        every = [path for path in listing(folder) if part in path.name.casefold()]
        found = [path for path in every if self._is_wanted(path) or path.name.casefold() == part]
        if self._lists_all or (part and not found):
            found = every

        def place(path: Path) -> tuple[object, ...]:
            name = path.name.casefold()
            if is_folder(path):
                return name != part, 0, name
            return (
                name != part,
                2 - self._is_wanted(path),
                path.stem.casefold(),
                self.kinds.rank(name),
            )

        return sorted(found, key=place)[:MOST_LISTED], len(every) - len(found)

    def _is_wanted(self, path: Path) -> bool:
        is_ours = path.name.endswith(OWN_ENDINGS)
        return (self.kinds.includes(path.name) and not is_ours) or is_folder(path)

    def action_switch_kinds(self) -> None:
        self._lists_all = not self._lists_all
        self._list_matches()

    def choose(self, index: int | None) -> None:
        """Go into a folder, or answer with a file."""
        path = typed_path(self.typed.value, self.folder) if index is None else self.paths[index]
        if index is not None and is_folder(path) and path != self._whole:
            self.folder, self.typed.value = path, ""
            self._list_matches()
        elif index is not None or is_file(path):
            self.action_answer(path)


class FolderOrFilePicker(FilePicker):
    """A dialog that answers with a photo or a log, or with a folder once it has been gone into."""

    WHOLE_FOLDER = "All of this folder, with the folders in it"

    def __init__(self, heading: str, folder: Path) -> None:
        super().__init__(heading, folder, CARD_FILES)
