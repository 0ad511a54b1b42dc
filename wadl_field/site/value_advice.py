"""What to write for a key whose value is no TOML, by the type of value that the key takes."""

import json
import re
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, Union, get_args, get_origin

from pydantic import TypeAdapter, ValidationError
from pydantic.fields import FieldInfo

from wadl_field.errors import InputError
from wadl_field.importers.positions import parse_position
from wadl_field.site.schema import TABLES, SiteSchema

NUMBER_HINTS = {  # by what shows in the value
    r"-?\d+,\d+": "Write a decimal point, not a comma.",
    r"-?\.\d+": "Write a 0 before the decimal point.",
    r"-?[\d.]+\s*([^\W\d][\w/²]*|°)": "Write the number with no unit.",
}
DEGREE_SIGNS = "Put a position with degree signs in three single quotes: '''46°30'N 8°15'E'''."
EXAMPLES = {"sensor_mm": "[13.2, 8.8]", "pixels": "[5472, 3648]"}
POSITION_KEYS = ("at", "origin", "guessed_at")
LIST_EXAMPLES = dict.fromkeys(("points", "pads"), "[[lat, lon], ...]")
LIST_EXAMPLES |= {"holes": "[[[lat, lon], ...], ...]"}
LONGEST_ECHOED = 60


def value_advice(table: str | None, key: str, typed: str) -> str | None:
    """How to write what was typed for a key of a table, or of the file's top. None if unknown."""
    model = TABLES.get(table) if table else SiteSchema
    if not (field := model and model.model_fields.get(key)) or key in TABLES:
        return None
    kinds = _kinds(field.annotation)
    words = [word for kind in kinds if get_origin(kind) is Literal for word in get_args(kind)]
    if bool in kinds:
        return "Write true or false, in lower case and with no quotes."
    if key in POSITION_KEYS or key in LIST_EXAMPLES or key in EXAMPLES:
        return _bracket_advice(key, typed)
    if typed.lower() in words:
        return _in_quotes(key, typed.lower())
    if float in kinds or int in kinds:
        return _number_advice(key, typed, field, words)
    if words:
        return f"Write one of {', '.join(map(json.dumps, words))}, with its quotes."
    if typed.startswith("[") and any(get_origin(kind) is tuple for kind in kinds):
        return f'Put each in its own quotes: {key} = ["one", "another"].'
    return _in_quotes(key, typed.replace("\\", "/"))


def _kinds(annotation: Any) -> list[Any]:
    """The types that an annotation allows, apart from None."""
    if get_origin(annotation) is Annotated:
        return _kinds(get_args(annotation)[0])
    if get_origin(annotation) in (Union, UnionType):
        return [kind for part in get_args(annotation) for kind in _kinds(part)]
    return [] if annotation is NoneType else [annotation]


def _bracket_advice(key: str, typed: str) -> str | None:
    """Advice for a position, a list of them, or a pair of numbers."""
    if "°" in typed:
        return DEGREE_SIGNS
    if typed.startswith("[") and not re.search(r"[^\W\d]", typed):
        return None  # its brackets or its commas are at fault
    if key in EXAMPLES:
        return f"Write the width and the height in brackets, such as {key} = {EXAMPLES[key]}."
    if key in LIST_EXAMPLES:
        return f"Write the positions as numbers in brackets: {key} = {LIST_EXAMPLES[key]}."
    try:
        lat, lon = parse_position(typed.strip("[]"))
    except InputError:
        return f"Put a position in brackets, in degrees: {key} = [lat, lon]."
    return f"Put a position in brackets: {key} = [{round(lat, 8)}, {round(lon, 8)}]."


def _number_advice(key: str, typed: str, field: FieldInfo, words: list[str]) -> str:
    """Advice for a number. Some keys also take it as text, such as "15 kt", "SW" or "1/1000"."""
    if not re.fullmatch(r"[-+\d.,\s°]*", typed) and _accepts(field, typed):
        return _in_quotes(key, typed)
    if hint := next((h for sign, h in NUMBER_HINTS.items() if re.fullmatch(sign, typed)), None):
        return hint
    is_number = type(field.default) in (int, float)
    example = f", such as {key} = {field.default:g}" if is_number else ", with no quotes"
    noun = "a whole number" if int in _kinds(field.annotation) else "a number"
    return f"Write {noun} in digits{example}" + "".join(f', or "{w}"' for w in words) + "."


def _accepts(field: FieldInfo, text: str) -> bool:
    try:
        TypeAdapter(field.rebuild_annotation()).validate_python(text)
    except ValidationError:
        return False
    return True


def _in_quotes(key: str, text: str) -> str:
    shown = text if 0 < len(text) <= LONGEST_ECHOED and text.isprintable() else "..."
    return f"Put text in quotes: {key} = {json.dumps(shown, ensure_ascii=False)}."
