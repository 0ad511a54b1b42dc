"""Making a new site, from a fence file or from typed positions."""

import os
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from wadl_field.errors import InputError
from wadl_field.importers.positions import parse_position
from wadl_field.project.site_files import write_site
from wadl_field.site.derive import FRONT_OVERLAP, SIDE_OVERLAP
from wadl_field.site.first_values import first_values
from wadl_field.site.outlines import valid_outlines
from wadl_field.site.presets import PRESETS
from wadl_field.site.settings import Aircraft, Position
from wadl_field.site.template import new_site_text
from wadl_field.tui import reports
from wadl_field.tui.dialogs import camera_fields
from wadl_field.tui.dialogs.basic import Notice
from wadl_field.tui.dialogs.camera_fields import setting_field
from wadl_field.tui.dialogs.files import is_file, typed_path, unused_path
from wadl_field.tui.dialogs.form import Form, FormField
from wadl_field.tui.dialogs.importing import ImportChoice, ask_contents, ask_size
from wadl_field.tui.dialogs.positions import CORNERS, SPELLINGS, read_positions
from wadl_field.tui.editing.document import to_toml
from wadl_field.tui.editing.draft import Draft
from wadl_field.tui.editing.fields import LABELS, NONE, field_text, typed_number
from wadl_field.tui.editing.problem_words import with_labels
from wadl_field.tui.editing.rivals import plain_area, settings_of
from wadl_field.tui.state.plan_history import AppFront

BATTERY = "aircraft.flight_min"
HOME_HINT = "latitude, longitude; a file; or place it later"
HELP = {
    "preset": "It fills in the camera and the controller's limits, never the battery.",
    "own": "yes asks for the sensor and the lens of a camera that has no preset.",
    "survey.spacing_m": "The distance between lanes, and between photos along them.",
    "survey.side_overlap": "Of one lane's photos with the next lane's: 0.7, 70 or 70%.",
    "survey.front_overlap": "Of one photo with the next along a lane: 0.8, 80 or 80%.",
    "battery": "The usable minutes of one battery, less your reserve and the cold.",
    "file": "The name of the site file that is made.",
}


async def from_fence(folder: Path, fence: Path) -> Path | None:
    """Make a site file in a folder, from a fence file. Returns its path, or None if cancelled."""
    if not (chosen := await ask_contents(fence, "area")):
        return None
    size = await ask_size(fence, chosen, "area")  # and a fault shows before any more questions
    return None if size is None else await _make(folder, fence, chosen, fence.stem, **size)


async def from_positions(folder: Path) -> Path | None:
    """Make a site file in a folder, from typed corners. Returns its path, or None if cancelled."""

    def read(texts: dict[str, str]) -> list[Position]:
        corners = read_positions(texts["at"])
        valid_outlines(tuple(corners), ())
        return corners

    corners = await Form("The fence's corners", SPELLINGS, [CORNERS], read).ask()
    return await _make(folder, corners, ImportChoice([], None, ()), "site") if corners else None


async def _make(
    folder: Path, area: Path | Sequence[Position], chosen: ImportChoice, stem: str, **size: Any
) -> Path | None:
    """Ask for a new site's home, photos, battery and name, and write its file."""
    spots = [feature.points[0] for feature in chosen.features if feature.kind == "point"]
    fields = [
        FormField("home", "Home", "{}, {}".format(*spots[0]) if len(spots) == 1 else "", HOME_HINT),
        *_photo_fields(),
        FormField("battery", LABELS[BATTERY], field_text(Aircraft().flight_min)),
        FormField("file", "Save as", unused_path(folder / f"{stem}.toml").name),
    ]
    fields = [replace(field, help=HELP.get(field.name, "")) for field in fields]

    def read(texts: dict[str, str]) -> tuple[Path, list[str]]:
        path = _new_path(texts["file"], folder)
        text, notes = new_site_text(
            path,
            areas=[area],
            homes=[_home(texts["home"], folder)] if texts["home"] else [],
            settings=_photo_settings(texts),
            select=chosen.select,
            crs=chosen.crs,
            **size,
        )
        minutes = _above_zero(texts["battery"], "battery")
        draft = Draft.of(text).with_setting(BATTERY, minutes)
        write_site(path, to_toml(draft), AppFront())
        return path, notes

    text = "All of this can be changed later."
    if not (made := await Form("New site", text, fields, read, preview=_preview).ask()):
        return None
    path, notes = made
    if notes:
        await Notice("Made, with assumptions", with_labels("\n\n".join(notes))).ask()
    return path


def _has_camera(texts: dict[str, str]) -> bool:
    preset = PRESETS.get(texts["preset"])
    return _has_own_camera(texts) or bool(preset and preset.camera)


def _has_own_camera(texts: dict[str, str]) -> bool:
    return texts["own"] == "yes"


def _photo_fields() -> list[FormField]:
    """The fields for a camera with its height and overlaps, or else for a spacing."""
    return [
        FormField("preset", LABELS["aircraft.preset"], NONE, choices=[NONE, *PRESETS]),
        FormField("own", "Another camera", "no", choices=["no", "yes"]),
        *camera_fields.optics_fields(None, _has_own_camera),
        setting_field("survey.spacing_m", 30, when=lambda texts: not _has_camera(texts)),
        setting_field("survey.altitude_m", None, when=_has_camera),
        setting_field("survey.gsd_cm", None, when=_has_camera),
        setting_field("survey.side_overlap", SIDE_OVERLAP, str(SIDE_OVERLAP), _has_camera),
        setting_field("survey.front_overlap", FRONT_OVERLAP, str(FRONT_OVERLAP), _has_camera),
    ]


def _photo_settings(texts: dict[str, str]) -> dict[str, Any]:
    """The values of the `_photo_fields` that show, by TABLE.KEY."""
    optics = camera_fields.read_optics(texts) if _has_own_camera(texts) else {}
    preset = None if texts["preset"] == NONE else texts["preset"]
    camera = {f"camera.{key}": value for key, value in optics.items()}
    return {"aircraft.preset": preset, **camera, **camera_fields.read_settings(texts)}


def _preview(texts: dict[str, str]) -> str:
    """What the camera and its overlaps come to, or how to plan by them."""
    if not _has_camera(texts):
        return "To plan by overlaps, choose a preset or another camera, with Space."
    if _has_own_camera(texts) and not all(texts[name] for name in camera_fields.OPTICS):
        return "Give the camera's sensor, focal length and photo size."
    draft = Draft.of("")
    for name, value in first_values(_photo_settings(texts)).by_name.items():
        draft = draft.with_setting(name, value)
    settings = settings_of(draft)
    area, speed_mps = plain_area(settings), settings.aircraft.survey_mps
    return (
        f"{reports.photo_layout(area, settings.camera)} Flown at {speed_mps:g} m/s." if area else ""
    )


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
