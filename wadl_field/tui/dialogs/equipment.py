"""Asking for the settings that are more than one value: the camera and the elevation file."""

from dataclasses import replace

from pydantic import ValidationError

from wadl_field.errors import InputError
from wadl_field.site.settings import Camera
from wadl_field.tui.dialogs.basic import Question
from wadl_field.tui.dialogs.files import FilePicker
from wadl_field.tui.dialogs.form import Form, FormField
from wadl_field.tui.editing.draft import Draft, changed
from wadl_field.tui.editing.fields import field_text, typed_number
from wadl_field.tui.editing.reading import name_in_site
from wadl_field.tui.state.workspace import Workspace

CAMERA = {
    "width": "Sensor width, mm",
    "height": "Sensor height, mm",
    "focal": "Focal length, mm",
    "columns": "Photo width, pixels",
    "rows": "Photo height, pixels",
    "interval": "Least interval, s",
}


async def ask_camera(workspace: Workspace) -> Draft | None:
    """Ask for a camera's sensor and lens. Returns the edited draft, or None if cancelled."""
    values: tuple[float | None, ...] = (None,) * len(CAMERA)
    if camera := workspace.site and workspace.site.camera:
        values = (*camera.sensor_mm, camera.focal_mm, *camera.pixels, camera.min_interval_s)
    pairs = zip(CAMERA.items(), map(field_text, values), strict=True)
    fields = [FormField(name, label, text) for (name, label), text in pairs]

    def read(texts: dict[str, str]) -> Draft:
        table = _camera_table(texts) if any(texts.values()) else None
        return replace(workspace.draft, tables=changed(workspace.draft.tables, {"camera": table}))

    text = "For a camera that no preset has. Empty all the fields to use the preset's, or none."
    return await Form("Camera", text, fields, read).ask()


def _camera_table(texts: dict[str, str]) -> dict[str, object]:
    """The site file's [camera] table for the form's texts."""
    given = {name: typed_number(text) for name, text in texts.items() if text}
    try:
        table: dict[str, object] = {
            "sensor_mm": [given["width"], given["height"]],
            "focal_mm": given["focal"],
            "pixels": [given["columns"], given["rows"]],
        }
        table = changed(table, {"min_interval_s": given.get("interval")})
        Camera.model_validate(table)
    except (KeyError, ValidationError):
        raise InputError("Give the first five, each above 0, with whole pixels.") from None
    return table


async def ask_terrain(workspace: Workspace) -> Draft | None:
    """Ask which elevation files to use. Returns the edited draft, or None if cancelled."""
    if files := workspace.draft.terrain_files:
        text = f"Heights come from {', '.join(files)}."
        question = Question("Terrain", text, c="Choose another", a="Add a tile", n="Use none")
        answer = await question.ask()
        if answer not in ("c", "a"):
            return workspace.draft.with_setting("survey.terrain", None) if answer else None
        files = files if answer == "a" else []
    picker = FilePicker("Elevation file (GeoTIFF or zip)", workspace.path.parent)
    if not (path := await picker.ask()):
        return None
    files = list(dict.fromkeys([*files, name_in_site(path, workspace.path)]))
    return workspace.draft.with_setting("survey.terrain", files if files[1:] else files[0])
