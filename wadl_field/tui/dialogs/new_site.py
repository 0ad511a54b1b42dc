"""Making a new site, from a fence file or from typed positions."""

import os
from collections.abc import Sequence
from pathlib import Path

from wadl_field.errors import InputError
from wadl_field.importers.positions import parse_position
from wadl_field.project.site_files import write_site
from wadl_field.site.outlines import valid_outlines
from wadl_field.site.settings import Aircraft, Position
from wadl_field.site.sources import read_outlines
from wadl_field.site.template import new_site_text
from wadl_field.tui.dialogs.basic import Notice
from wadl_field.tui.dialogs.files import is_file, typed_path, unused_path
from wadl_field.tui.dialogs.form import Form, FormField
from wadl_field.tui.dialogs.importing import ImportChoice, ask_contents
from wadl_field.tui.dialogs.positions import CORNERS, SPELLINGS, read_positions
from wadl_field.tui.editing.document import to_toml
from wadl_field.tui.editing.draft import Draft
from wadl_field.tui.editing.fields import field_text, typed_number
from wadl_field.tui.state.plan_history import AppFront

HOME_HINT = "latitude, longitude; a file; or place it later"


async def from_fence(folder: Path, fence: Path) -> Path | None:
    """Make a site file in a folder, from a fence file. Returns its path, or None if cancelled."""
    if not (chosen := await ask_contents(fence, "area")):
        return None
    read_outlines(fence, chosen.select, chosen.crs)  # a fault shows before any more questions
    return await _make(folder, fence, chosen, fence.stem)


async def from_positions(folder: Path) -> Path | None:
    """Make a site file in a folder, from typed corners. Returns its path, or None if cancelled."""

    def read(texts: dict[str, str]) -> list[Position]:
        corners = read_positions(texts["at"])
        valid_outlines(tuple(corners), ())
        return corners

    corners = await Form("The fence's corners", SPELLINGS, [CORNERS], read).ask()
    return await _make(folder, corners, ImportChoice([], None, ()), "site") if corners else None


async def _make(
    folder: Path, area: Path | Sequence[Position], chosen: ImportChoice, stem: str
) -> Path | None:
    """Ask for a new site's home, spacing, battery and name, and write its file."""
    spots = [feature.points[0] for feature in chosen.features if feature.kind == "point"]
    fields = [
        FormField("home", "Home", "{}, {}".format(*spots[0]) if len(spots) == 1 else "", HOME_HINT),
        FormField("spacing", "Photo spacing, m", "30"),
        FormField("battery", "Usable battery, min", field_text(Aircraft().flight_min)),
        FormField("file", "Save as", unused_path(folder / f"{stem}.toml").name),
    ]

    def read(texts: dict[str, str]) -> tuple[Path, list[str]]:
        path = _new_path(texts["file"], folder)
        text, notes = new_site_text(
            path,
            areas=[area],
            homes=[_home(texts["home"], folder)] if texts["home"] else [],
            spacing_m=_above_zero(texts["spacing"], "spacing"),
            select=chosen.select,
            crs=chosen.crs,
        )
        minutes = _above_zero(texts["battery"], "battery")
        draft = Draft.of(text).with_setting("aircraft.flight_min", minutes)
        write_site(path, to_toml(draft), AppFront())
        return path, notes

    text = "All of this can be changed later."
    if not (made := await Form("New site", text, fields, read).ask()):
        return None
    path, notes = made
    if notes:
        await Notice("Made, with assumptions", "\n\n".join(notes)).ask()
    return path


def _new_path(text: str, folder: Path) -> Path:
    """The path of a new site file from its typed name, which must not be taken."""
    if not text:
        raise InputError("Give a name to save the site as.")
    path = typed_path(text if text.lower().endswith(".toml") else f"{text}.toml", folder)
    if os.path.lexists(path):
        raise InputError(f"{path.name} exists. Save as another name.")
    return path


def _home(text: str, folder: Path) -> Path | Position:
    """A typed home: the file of that name if there is one, or else a position."""
    return path if is_file(path := typed_path(text, folder)) else parse_position(text)


def _above_zero(text: str, what: str) -> float:
    """A typed number that must be above 0. `what` names it in the error."""
    try:
        if 0 < (number := typed_number(text)) < 1e6:
            return number
    except InputError as error:
        raise InputError(f"The {what}: {error}") from error
    raise InputError(f"The {what} must be a number above 0.")
