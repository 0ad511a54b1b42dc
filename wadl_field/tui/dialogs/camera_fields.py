"""The fields that a new site and the camera's dialog share: the optics, the height and overlaps."""

from collections.abc import Callable, Mapping
from typing import Any

from wadl_field.errors import InputError
from wadl_field.site.errors import SiteError, validated
from wadl_field.site.settings import Camera, Survey
from wadl_field.tui.dialogs.form import FormField
from wadl_field.tui.editing.fields import LABELS, field_text, typed_number, typed_value

Condition = Callable[[dict[str, str]], bool] | None
OPTICS = {
    "width": "Sensor width, mm",
    "height": "Sensor height, mm",
    "focal": "Focal length, mm",
    "columns": "Photo width, pixels",
    "rows": "Photo height, pixels",
}
HINTS = {
    "width": "such as 13.2",
    "height": "such as 8.8",
    "columns": "such as 5472",
    "rows": "such as 3648",
    "focal": "the true one, not the 35 mm equivalent",
    "camera.min_interval_s": "between photos, if known",
    "camera.shutter_s": "such as 1/1000, to be warned of blur",
    "survey.altitude_m": f"{Survey().altitude_m:g}, unless a pixel size is given",
    "survey.gsd_cm": "the GSD, in place of the height",
}
HEIGHT_NAMES = ("survey.altitude_m", "survey.gsd_cm")


def optics_fields(camera: Camera | None, when: Condition = None) -> list[FormField]:
    """The fields for a camera's sensor and lens."""
    values = (*camera.sensor_mm, camera.focal_mm, *camera.pixels) if camera else [None] * 5
    return [
        FormField(name, label, field_text(value), HINTS.get(name, ""), when=when)
        for (name, label), value in zip(OPTICS.items(), values, strict=True)
    ]


def setting_field(name: str, value: Any, hint: str = "", when: Condition = None) -> FormField:
    """The field for a setting, under its label in the settings form."""
    return FormField(name, LABELS[name], field_text(value), hint or HINTS.get(name, ""), when=when)


def read_optics(texts: Mapping[str, str]) -> dict[str, Any]:
    """The keys of the site file's [camera] table for the texts of `optics_fields`."""
    given = {name: typed_number(texts[name]) for name in OPTICS if texts[name]}
    try:
        table = {
            "sensor_mm": [given["width"], given["height"]],
            "focal_mm": given["focal"],
            "pixels": [given["columns"], given["rows"]],
        }
        validated(Camera, table)
    except (KeyError, SiteError):
        raise InputError(
            "Give the sensor, the focal length and the photo's size, each above 0, with whole "
            "pixels."
        ) from None
    return table


def read_settings(texts: Mapping[str, str]) -> dict[str, Any]:
    """The values of a form's `setting_field`s by TABLE.KEY, with None for an empty one."""
    values = {name: typed_value(name, text) for name, text in texts.items() if name in LABELS}
    if all(values.get(name) is not None for name in HEIGHT_NAMES):
        raise InputError("Give the height or the pixel size, and empty the other.")
    return values
