"""Choosing a file, by walking through folders or by typing its path."""

import os
from itertools import chain, count
from pathlib import Path

from rich.text import Text
from textual.app import ComposeResult
from textual.binding import Binding
from textual.widgets import Input, OptionList, Static

from wadl_field.tui.dialogs.basic import Dialog
from wadl_field.tui.text import one_line, short_path

MOST_LISTED = 500


def typed_path(text: str, folder: Path) -> Path:
    """As typed, pasted with quotes, or dropped on the terminal with its spaces escaped."""
    text = text.strip().strip("\"'")
    if os.sep == "/":
        text = text.replace("\\ ", " ")
    return Path(os.path.normpath(folder / os.path.expanduser(text)))  # noqa: PTH111 (never raises)


def is_folder(path: Path) -> bool:
    return os.path.isdir(path)  # noqa: PTH112 (Path raises on some text that is no file name)


def is_file(path: Path) -> bool:
    return os.path.isfile(path)  # noqa: PTH113 (as above)


def unused_path(path: Path) -> Path:
    """The path itself, or else the first of STEM-2, STEM-3, ... that is not taken."""
    paths = (path.with_stem(f"{path.stem}-{number}") for number in count(2))
    return next(free for free in chain([path], paths) if not os.path.lexists(free))


def listing(folder: Path) -> list[Path]:
    """Folders first, and nothing hidden."""
    try:
        found = [path for path in folder.iterdir() if not path.name.startswith(".")]
    except (OSError, ValueError):
        return []
    return sorted(found, key=lambda path: (not is_folder(path), path.name.casefold()))


class FilePicker(Dialog[Path]):
    AUTO_FOCUS = "Input"
    KEYS = "up and down choose, enter opens, esc cancels"
    BINDINGS = [Binding("up", "move(-1)"), Binding("down", "move(1)")]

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

    def on_mount(self) -> None:
        self._show()

    def on_input_changed(self) -> None:
        self._show()

    def _show(self) -> None:
        text = self.typed.value.strip()
        path = typed_path(text, self.folder)
        whole = not text or path == path.parent or text.endswith(("/", os.sep, "..", "~"))
        folder, part = (path, "") if whole else (path.parent, path.name.casefold())
        found = [path for path in listing(folder) if part in path.name.casefold()]
        found.sort(key=lambda path: path.name.casefold() != part)
        up = [folder.parent] if not text and folder != folder.parent else []
        self.paths = up + found[:MOST_LISTED]
        names = ["..  (the folder above)"] * len(up)
        names += [path.name + os.sep * is_folder(path) for path in found[:MOST_LISTED]]
        self.list.set_options(Text(one_line(name)) for name in names)
        self.list.highlighted = min(len(up), len(names) - 1) if names else None
        where = "In" if names else "Nothing of that name in"
        self.place.update(Text(f"{where} {short_path(folder, 44)}"))

    def action_move(self, step: int) -> None:
        if self.list.highlighted is not None:
            self.list.highlighted = (self.list.highlighted + step) % len(self.paths)

    def on_input_submitted(self) -> None:
        if self.list.highlighted is not None:
            self._open(self.paths[self.list.highlighted])
        elif is_file(path := typed_path(self.typed.value, self.folder)):
            self._open(path)

    def on_option_list_option_selected(self, event: OptionList.OptionSelected) -> None:
        self._open(self.paths[event.option_index])

    def _open(self, path: Path) -> None:
        if is_folder(path):
            self.folder, self.typed.value = path, ""
            self._show()
        else:
            self.action_answer(path)
