"""The rows of the settings form, derived from the site model, and their values as text."""

import csv
import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from wadl_field.errors import InputError
from wadl_field.importers.positions import parse_number, parse_position
from wadl_field.site.presentation import SettingField, table_fields
from wadl_field.site.presets import PRESETS
from wadl_field.site.schema import TABLES
from wadl_field.site.settings import FORM_GROUPS, PHOTOS, SITE, TABLE_GROUPS, WIND, Aircraft
from wadl_field.tui.editing.draft import KINDS

NONE, THE_SITES = "none", "the site's"
SIZE_LABELS = {"width_m": "Corridor width, m", "radius_m": "Radius, m"}


@dataclass(frozen=True, eq=False)
class Setting:
    """One row of the settings form."""

    name: str  # TABLE.KEY, a key at the top of the file, or a table that has a dialog
    label: str
    help: str
    default: Any = None
    choices: Sequence[str] = ()  # empty where the value is typed

    def value(self, text: str) -> Any:
        """The value for the site file that typed or chosen text stands for; None for no value.

        Text that is no number is kept, for the loader to explain.
        """
        if self.choices:
            return {"yes": True, "no": False, NONE: None}.get(text, text)
        if self.name == "name":
            return text.strip() or None
        if self.name == "survey.origin":
            return _typed_position(text)
        return typed_names(text) if self.default == () else typed_value(self.name, text)


def _typed_position(text: str) -> list[float] | str | None:
    try:
        return list(parse_position(text))
    except InputError:
        return text.strip() or None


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
    for heading, row in FIRST_ROWS.items():
        groups[heading].append(row)
    for field in sorted(FIELDS, key=lambda field: field.order):
        if field.table not in (row.name for row in FIRST_ROWS.values()):
            name = f"{field.table}.{field.key}"
            row = Setting(name, field.label, field.help, field.default, _choices(field))
            heading = field.group or TABLE_GROUPS.get(field.table, field.table.capitalize())
            groups.setdefault(heading, []).append(row)
    return groups


FIELDS = [
    f for name, table in TABLES.items() if name not in KINDS for f in table_fields(name, table)
]
# The rows that are no key of a table. The keys of [camera] and of [wind] make sense only together.
FIRST_ROWS = {
    PHOTOS: Setting(
        "camera", "Camera", "Its sensor, lens and shutter, with its height and overlaps."
    ),
    WIND: Setting("wind", "Wind now", "The wind's speed, and where it blows from."),
    SITE: Setting("name", "Site name", "Its name in exports. Empty: the site file's name."),
}
LABELS = {"name": FIRST_ROWS[SITE].label} | {f"{f.table}.{f.key}": f.label for f in FIELDS}
GROUPS = _form_groups()
SETTINGS = {setting.name: setting for group in GROUPS.values() for setting in group}

# What a shape or a spot may set for itself: key, label, and what an empty field means.
ENTRY_SETTINGS = {
    "area": [
        ("spacing_m", "Spacing, m", THE_SITES),
        ("photo_spacing_m", "Photo spacing, m", THE_SITES),
        ("side_overlap", "Side overlap", f"{THE_SITES}, or such as 0.7"),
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
ENTRY_LABELS = {
    **{key: label for rows in ENTRY_SETTINGS.values() for key, label, _ in rows},
    **SIZE_LABELS,
    "name": "Name",
    "crosshatch": "Crosshatch",
    "homes": "Flown only from",
    "shape": "Its positions are",
    "file": "File",
    "select": "Only those named",
    "crs": "Coordinate system",
}
