"""The rows of the settings form, derived from the site model, and their values as text."""

import csv
import math
from dataclasses import dataclass
from typing import Any

from wadl_field.errors import InputError
from wadl_field.importers.positions import parse_number
from wadl_field.site.presentation import SettingField
from wadl_field.site.presets import PRESETS
from wadl_field.site.settings import FORM_GROUPS, SETTING_FIELDS, Aircraft

NONE, THE_SITES = "none", "the site's"
SIZE_LABELS = {"width_m": "Corridor width, m", "radius_m": "Radius, m"}


@dataclass(frozen=True, eq=False)
class Setting:
    """One row of the settings form."""

    name: str  # TABLE.KEY
    label: str
    help: str
    default: Any
    choices: list[str]  # empty where the value is typed

    def value(self, text: str) -> Any:
        """The value for the site file that typed or chosen text stands for; None for no value.

        Text that is no number is kept, for the loader to explain.
        """
        if self.choices:
            return {"yes": True, "no": False, NONE: None}.get(text, text)
        return typed_names(text) if self.default == () else typed_value(self.name, text)


def typed_names(text: str) -> list[str] | None:
    """The names in a list with commas between. One that holds a comma goes in double quotes."""
    (names,) = csv.reader([" ".join(text.splitlines())], skipinitialspace=True)
    return [name.strip() for name in names if name.strip()] or None


def typed_value(key: str, text: str) -> Any:
    """The site file's value for typed text: a number, None if empty, or else the text itself.

    An overlap may be typed as 0.7, 70 or 70%. A bare 7 is likelier a slip than 7%, and is left.
    """
    text = text.strip().strip('"').lower()  # an error may advise the site file's quotes
    try:
        if not key.endswith("overlap"):
            return math.inf if text == "inf" else typed_number(text)
        number = typed_number(text.removesuffix("%"))
        return round(number / 100, 10) if text.endswith("%") or 10 <= number < 100 else number
    except InputError:
        return text or None


def typed_number(text: str) -> float | int:
    """Read a typed number. A whole one stays an int, so that the site file reads as typed."""
    number = parse_number(text)
    return int(number) if number.is_integer() and abs(number) < 1e15 else number


def field_text(value: Any) -> str:
    """A site file's value as the text of a form's field."""
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, list | tuple):
        return ", ".join(f'"{name}"' if "," in name else name for name in map(str, value))
    return "" if value is None else f"{value:.12g}" if isinstance(value, float) else str(value)


def is_unused(key: str, aircraft: Aircraft) -> bool:
    """Whether a key of [aircraft] belongs to the other time rule, or to curves not flown."""
    if key == "corner_m":
        return not aircraft.flies_curves
    measured_only = ("dwell_s", "yaw_s", "takeoff_s", "landing_s")
    return key in (("turn_s",) if aircraft.is_measured else measured_only)


def _choices(field: SettingField) -> list[str]:
    """What the form offers to choose from, or nothing for a setting that is typed."""
    if field.annotation is bool:
        return ["yes", "no"]
    words = list(PRESETS if (field.table, field.key) == ("aircraft", "preset") else field.words)
    return [NONE, *words] if words and field.default is None else words


def _form_groups() -> dict[str, list[Setting]]:
    """The form's rows under their headings, as the site model declares them."""
    groups: dict[str, list[Setting]] = {heading: [] for heading in FORM_GROUPS}
    for field in sorted(SETTING_FIELDS, key=lambda field: field.order):
        if field.in_form:
            name = f"{field.table}.{field.key}"
            row = Setting(name, field.label, field.help, field.default, _choices(field))
            groups.setdefault(field.group or field.table.capitalize(), []).append(row)
    return groups


GROUPS = _form_groups()
SETTINGS = {setting.name: setting for group in GROUPS.values() for setting in group}

# What a shape or a spot may set for itself: key, label, and what an empty field means.
ENTRY_SETTINGS = {
    "area": [
        ("spacing_m", "Spacing, m", THE_SITES),
        ("photo_spacing_m", "Photo spacing, m", THE_SITES),
        ("side_overlap", "Side overlap", f"{THE_SITES}, or such as 0.7 in place of a spacing"),
        ("front_overlap", "Front overlap", THE_SITES),
        ("min_views", "Least views", THE_SITES),
        ("altitude_m", "Survey height, m", THE_SITES),
        ("angle_deg", "Angle, degrees", THE_SITES),
        ("gimbal_deg", "Gimbal, degrees", f"{THE_SITES}, or -90 (straight down) to -45"),
    ],
    "no_fly": [("clearance_m", "Clearance, m", "5")],
    "slow_zone": [("speed_mps", "Top speed, m/s", "")],
    "home": [("elevation_m", "Elevation, m", "unknown, or from the terrain")],
}
