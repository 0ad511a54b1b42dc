"""Asking for the files that a setting names: the terrain, the map's backdrop and its overlays."""

from typing import NamedTuple

from wadl_field.tui.dialogs.basic import Checklist, Menu
from wadl_field.tui.dialogs.file_kinds import (
    ELEVATION_FILES,
    PICTURE_FILES,
    SHAPE_FILES,
    FileKinds,
)
from wadl_field.tui.dialogs.files import FilePicker
from wadl_field.tui.editing.draft import Draft
from wadl_field.tui.editing.fields import LABELS
from wadl_field.tui.editing.reading import name_in_site
from wadl_field.tui.state.workspace import Workspace
from wadl_field.tui.text import one_line

INTRO_CELLS = 200


class FileSetting(NamedTuple):
    """How a setting's files are picked."""

    heading: str
    kinds: FileKinds
    adding: str = ""  # the menu's row for one more file, if it may have several


FILE_SETTINGS = {
    "survey.terrain": FileSetting("Elevation file (GeoTIFF or zip)", ELEVATION_FILES, "Add a tile"),
    "map.backdrop": FileSetting("Backdrop (GeoTIFF or MBTiles)", PICTURE_FILES),
    "map.overlays": FileSetting("Overlay (KML, shapefile, GPX, ...)", SHAPE_FILES, "Add a file"),
}


async def ask_files(name: str, workspace: Workspace) -> Draft | None:
    """Ask for the files of one of `FILE_SETTINGS`. Returns the draft, or None if cancelled."""
    setting, files = FILE_SETTINGS[name], workspace.draft.files(name)
    answer = await FilesMenu(name, files).ask() if files else "c"
    chosen: list[str] | None = [] if answer == "n" else None
    if answer == "r":
        labels = {file: file for file in files}
        chosen = await Checklist(LABELS[name], "Tick those to keep.", labels, files).ask()
    elif answer in ("a", "c"):
        picker = FilePicker(setting.heading, workspace.path.parent, setting.kinds)
        if path := await picker.ask():
            kept = files if answer == "a" else []
            chosen = list(dict.fromkeys([*kept, name_in_site(path, workspace.path)]))
    if chosen is None:
        return None
    is_list = len(chosen) > 1 or name == "map.overlays"
    return workspace.draft.with_setting(
        name, (chosen if is_list else chosen[0]) if chosen else None
    )


class FilesMenu(Menu):
    """What can be done with a setting that already has files."""

    DEFAULT_CSS = "FilesMenu .prose { padding: 1 1 0 1; }"

    def __init__(self, name: str, files: list[str]) -> None:
        choices = {
            "c": "Choose one in place of them" if files[1:] else "Choose another",
            "a": FILE_SETTINGS[name].adding,
            "r": "Remove some" if files[1:] else "",
            "n": "Use none",
        }
        super().__init__(LABELS[name], {key: row for key, row in choices.items() if row})
        self.intro = one_line(f"In use: {', '.join(files)}", INTRO_CELLS)
