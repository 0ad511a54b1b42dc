"""Choosing a file, by walking through folders or by typing its path."""

import os
from itertools import chain, count
from pathlib import Path

from rich.text import Text
from textual import events, on
from textual.app import ComposeResult
from textual.binding import Binding
from textual.widgets import Input, OptionList, Static

from wadl_field.tui.dialogs.basic import Dialog
from wadl_field.tui.text import one_line, short_path

MOST_LISTED = 500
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


class FilePicker(Dialog[Path]):
    """A dialog that answers with a file, picked from a list that narrows as a name is typed."""

    AUTO_FOCUS = "Input"
    KEYS = "up and down choose, enter opens, esc cancels"
    BINDINGS = [Binding("up", "move(-1)"), Binding("down", "move(1)")]
    WHOLE_FOLDER = ""  # the row that answers with the listed folder itself, if there is to be one
    _whole: Path | None = None

    def __init__(self, heading: str, folder: Path) -> None:
        super().__init__(heading)
        self.folder = folder
        self.paths: list[Path] = []
        self.place = Static(classes="place")
        self.typed = Input(placeholder="Type part of a name, or a whole path", compact=True)
        self.list = OptionList(compact=True, classes="files")
        self.list.can_focus = False

    def body(self) -> ComposeResult:
        yield from (self.place, self.typed, self.list)

    @on(events.Mount)
    @on(Input.Changed)
    def _list_matches(self) -> None:
        text = self.typed.value.strip()
        path = typed_path(text, self.folder)
        whole = not text or path == path.parent or text.endswith(("/", os.sep, "..", "~"))
        folder, part = (path, "") if whole else (path.parent, path.name.casefold())
        found = [path for path in listing(folder) if part in path.name.casefold()]
        found.sort(key=lambda path: path.name.casefold() != part)
        up = [folder.parent] if not text and folder != folder.parent else []
        is_meant = not text or text.endswith(("/", os.sep))
        self._whole = folder if self.WHOLE_FOLDER and is_meant and is_folder(folder) else None
        self.paths = up + [folder] * bool(self._whole) + found[:MOST_LISTED]
        names = ["..  (the folder above)"] * len(up) + [self.WHOLE_FOLDER] * bool(self._whole)
        names += [path.name + os.sep * is_folder(path) for path in found[:MOST_LISTED]]
        self.list.set_options(Text(one_line(name)) for name in names)
        self.list.highlighted = min(len(up), len(names) - 1) if names else None
        where = "In" if names else "Nothing of that name in"
        self.place.update(Text(f"{where} {short_path(folder, 44)}"))

    def action_move(self, step: int) -> None:
        if self.list.highlighted is not None:
            self.list.highlighted = (self.list.highlighted + step) % len(self.paths)

    def action_accept(self) -> None:
        if self.list.highlighted is not None:
            self._open(self.paths[self.list.highlighted])
        elif is_file(path := typed_path(self.typed.value, self.folder)):
            self._open(path)

    def on_option_list_option_selected(self, event: OptionList.OptionSelected) -> None:
        self._open(self.paths[event.option_index])

    def _open(self, path: Path) -> None:
        """Go into a folder, or answer with a file."""
        if is_folder(path) and path != self._whole:
            self.folder, self.typed.value = path, ""
            self._list_matches()
        else:
            self.action_answer(path)


class FolderOrFilePicker(FilePicker):
    """A dialog that answers with a file, or with a folder once it has been gone into."""

    WHOLE_FOLDER = "All of this folder, with the folders in it"
