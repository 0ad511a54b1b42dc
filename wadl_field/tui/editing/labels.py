"""The label of each key of a site file, and putting labels for the keys in a message."""

import re

from wadl_field.site.errors import KeyPath, key_label
from wadl_field.site.schema import TABLES
from wadl_field.tui.editing.draft import KINDS
from wadl_field.tui.editing.fields import ENTRY_LABELS, LABELS

# A key with no underscore may be a plain word, such as "overlap", so it counts only with its table.
BARE_LABELS = {name.partition(".")[2]: label for name, label in LABELS.items()} | ENTRY_LABELS
KEY_LABELS = LABELS | {key: label for key, label in BARE_LABELS.items() if "_" in key}
QUOTED = r'"[^"\n]*"'
# What is in quotes is the operator's own text, and a key within a path is part of a file's name.
KEY_OR_QUOTED = re.compile(
    rf"{QUOTED}|(?<![\w./\\-])(?P<key>[a-z]+[._][a-z_0-9]+)(?![\w/\\-]|\.\w)"
    rf"(?: = (?P<value>{QUOTED}|\[[^\]]*\]|true|false|-?\d+(?:\.\d+)?))?"
)
# Advice on writing the site file, and how the same is done in the app.
REMEDIES = {
    r"Add a line \[\[area\]\].*": "To add one, press e and then a.",
    r"Add a line \[\[home\]\].*": "To add one, press e and then a. For suggestions, press h.",
    r"run wadl-field homes, or press h in the app": "press h",
    r"a \[camera\]( table)?": "a camera",
    r" under \[aircraft\](, and set .*) there\.": r"\1.",
    r"with select\b": f'with "{ENTRY_LABELS["select"]}"',
    r"\b(the|right) crs\b": r"\1 coordinate system",
    r"beside the file in the site, such as crs = ": "with n while editing, such as ",
    r"(width|radius)_m = \d+ in the site, or new --\w+ \d+": "press n while editing",
}


def place_label(place: KeyPath) -> str:
    """A key's path by its labels, such as "Area 2, Spacing, m". An unknown key stays as written."""
    match place:
        case [str(table), str(key), *_] if f"{table}.{key}" in LABELS:
            return LABELS[f"{table}.{key}"]
        case [str(kind), *rest] if kind in KINDS:
            known = TABLES[kind].model_fields
            keys = [ENTRY_LABELS.get(str(key), key) if key in known else key for key in rest]
            label = key_label((KINDS[kind].capitalize(), *keys))
            return label.replace(".", ", ", 1) if kind == "boundary" else label
        case ["camera" | "wind" | "name" as table]:
            return LABELS.get(table, table.capitalize())
    return key_label(place)


def replace_keys(message: str) -> str:
    """A message with labels for its keys, and the app's remedies for those of the site file."""
    for written, in_app in REMEDIES.items():
        message = re.sub(written, in_app, message)
    return KEY_OR_QUOTED.sub(_labelled, message)


def _labelled(found: re.Match[str]) -> str:
    """A key, or "key = value", as it reads in its sentence."""
    if not (label := KEY_LABELS.get(found["key"])):
        return found[0]
    if not found["value"]:
        return f'"{label}"'
    value = {"true": "yes", "false": "no"}.get(found["value"], found["value"].strip("[]"))
    before = found.string[: found.start()].rpartition(". ")[2].lower()
    if before.endswith(("such as ", "as in ")):
        return f'{value} for "{label}"'
    if before.endswith(("unless ", "if ")):
        return f'"{label}" is {value}'
    is_set = re.search(r"\bset ($|\S+ = )", before)
    return f'"{label}" {"to" if is_set else "set to"} {value}'
