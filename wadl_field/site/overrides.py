"""`--set TABLE.KEY=VALUE`: changing a setting for one run."""

import tomllib
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from wadl_field.errors import InputError
from wadl_field.importers.text import excerpt
from wadl_field.site.derive import OVERLAP_KEYS, SPACING_KEYS
from wadl_field.site.errors import choices, nearest
from wadl_field.site.schema import TABLES
from wadl_field.site.settings import Settings

# Setting a key unsets these others of its table.
REPLACES = {
    "altitude_m": ("gsd_cm",),
    "gsd_cm": ("altitude_m",),
    "turn_s": ("accel_mps2",),
    "accel_mps2": ("turn_s",),
    "spacing_m": OVERLAP_KEYS,
    "overlap": OVERLAP_KEYS,
    "side_overlap": SPACING_KEYS,
}
FILE_KEYS = {"terrain", "backdrop", "overlays"}
LAST_WINS = {"altitude_m", "gsd_cm"}


class Override(NamedTuple):
    """One `--set` argument, parsed, with its `text` as it was typed."""

    table: str
    key: str
    value: Any  # None unsets the key
    text: str


def parse_override(text: str) -> Override:
    """Read one TABLE.KEY=VALUE. The key and the value are checked later, with the site."""
    name, equals, value = (part.strip() for part in text.partition("="))
    table, dot, key = name.partition(".")
    if not (equals and dot):
        names = {k: f"{t}.{k}" for t in Settings.model_fields for k in TABLES[t].model_fields}
        example = names.get(nearest(key or table, names) or "", "survey.spacing_m")
        raise InputError(
            f"Cannot read --set {excerpt(text)}. Write TABLE.KEY=VALUE, such as {example}=VALUE."
        )
    if table not in (tables := [*Settings.model_fields, "map"]):
        advice = choices(table, tables)
        raise InputError(f"--set {text}: {excerpt(table)} is not a table of settings. {advice}")
    return Override(table, key, _value(key, value), text)


def _value(key: str, text: str) -> Any:
    """Read a value as TOML where it is that, else as text, since a shell takes the quotes off."""
    if not text:
        return None
    if key in FILE_KEYS and text.startswith("[") and text.endswith("]"):
        return [name.strip().strip("\"'") for name in text[1:-1].split(",") if name.strip()]
    if key in FILE_KEYS:
        return text.strip("\"'") or None
    try:
        return tomllib.loads(f"value = {text}")["value"]
    except (ValueError, RecursionError):
        if key == "stations":
            return [name.strip().strip("\"'") for name in text.strip("[]").split(",")]
        return text.split(",") if key in ("sensor_mm", "pixels") else text


def apply_overrides(data: Mapping[str, Any], overrides: Sequence[Override]) -> dict[str, Any]:
    """A site file's data with the overrides applied. The data given is left as it was."""
    changed = dict(data)
    # Rivals that are both set are left in, for validation to refuse: neither may win in silence.
    kept = {each.key for each in overrides if each.value is not None} - LAST_WINS
    for table, key, value, _ in overrides:
        values = changed.get(table, {})
        if not isinstance(values, Mapping):
            continue  # validation will explain it
        if value is None and key in TABLES[table].model_fields:
            changed[table] = {k: v for k, v in values.items() if k != key}
        else:
            unset = set(REPLACES.get(key, ())) - kept
            changed[table] = {k: v for k, v in values.items() if k not in unset} | {key: value}
    return changed
