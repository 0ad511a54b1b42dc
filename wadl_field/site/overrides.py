"""`--set TABLE.KEY=VALUE`: changing a setting for one run."""

import tomllib
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from wadl_field.errors import InputError
from wadl_field.importers.text import excerpt
from wadl_field.site.errors import choices, nearest
from wadl_field.site.schema import TABLES
from wadl_field.site.settings import Settings

TIME_RULES = {"turn_s": "accel_mps2", "accel_mps2": "turn_s"}
# Setting one of a pair unsets the other.
STANDS_FOR = {"altitude_m": "gsd_cm", "gsd_cm": "altitude_m", **TIME_RULES}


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
    if table not in Settings.model_fields:
        advice = choices(table, Settings.model_fields)
        raise InputError(f"--set {text}: {excerpt(table)} is not a table of settings. {advice}")
    return Override(table, key, _value(key, value), text)


def _value(key: str, text: str) -> Any:
    """Read a value as TOML where it is that, else as text, since a shell takes the quotes off."""
    if not text:
        return None
    if key == "terrain" and text.startswith("[") and text.endswith("]"):
        return [name.strip().strip("\"'") for name in text[1:-1].split(",") if name.strip()]
    if key == "terrain":
        return text.strip("\"'") or None
    try:
        return tomllib.loads(f"value = {text}")["value"]
    except (ValueError, RecursionError):
        return text.split(",") if key in ("sensor_mm", "pixels") else text


def apply_overrides(data: Mapping[str, Any], overrides: Sequence[Override]) -> dict[str, Any]:
    """A site file's data with the overrides applied. The data given is left as it was."""
    changed = dict(data)
    both_rules = TIME_RULES.keys() <= {each.key for each in overrides if each.value is not None}
    for table, key, value, _ in overrides:
        values = changed.get(table, {})
        if not isinstance(values, Mapping):
            continue  # validation will explain it
        if value is None and key in TABLES[table].model_fields:
            changed[table] = {k: v for k, v in values.items() if k != key}
        else:
            # Both time rules are left in, for validation to refuse: neither may win in silence.
            unset = None if both_rules and key in TIME_RULES else STANDS_FOR.get(key)
            changed[table] = {k: v for k, v in values.items() if k != unset} | {key: value}
    return changed
