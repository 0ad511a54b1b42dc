"""Suggested homes as lines of a site file, and putting them in place of the homes that it has."""

import json
import re
import tomllib
from collections.abc import Iterator, Mapping
from typing import Any

from wadl_field.errors import InputError
from wadl_field.planning.homes.terms import HomeOption
from wadl_field.site.frame import position_text
from wadl_field.site.template import GUESS_NOTE

SUGGESTED = "# Suggested by wadl-field. Nobody has looked at this spot."
TIES = {"area": "homes", "fleet": "stations"}  # the key of each table that names homes
# All that decides whether a line's end is also a statement's: strings, comments and brackets.
TOKEN = re.compile(
    r'''"""(?:\\.|[^\\])*?"{3,5}|"(?:\\.|[^"\\])*"|'{3}.*?'{3,5}|'[^']*'|#[^\n]*|[][{}\n]''', re.S
)


def home_lines(option: HomeOption) -> str:
    """The [[home]] tables of an option."""
    return "\n".join(
        f"[[home]]\n{SUGGESTED}\nname = {json.dumps(name, ensure_ascii=False)}\n"
        f"at = [{position_text(at)}]\n"
        for name, at in zip(option.names, option.homes, strict=True)
    )


def without_homes(data: Mapping[str, Any]) -> dict[str, Any]:
    """A site file's data without its homes, and without the keys that name them."""

    def untied(values: Any, key: str) -> Any:
        if isinstance(values, list):
            return [untied(entry, key) for entry in values]
        return {k: v for k, v in values.items() if k != key} if isinstance(values, dict) else values

    kept = {table: values for table, values in data.items() if table != "home"}
    return kept | {table: untied(kept[table], key) for table, key in TIES.items() if table in kept}


def with_homes_taken(text: str, option: HomeOption) -> str:
    """A site file's text with an option's homes. Old homes, and ties to them, become comments."""
    lines, table = [], ""
    for statement in _statements(text.replace("\r\n", "\n").removesuffix("\n") + "\n"):
        key, value = next(iter(tomllib.loads(statement).items()), ("", None))
        if statement.lstrip().startswith("["):
            table, key = key, "heading"
        is_home = table == "home" or (table, key) == ("", "home")
        is_tie = TIES.get(table) == key or (not table and _is_only_tie(key, value))
        if key and (is_home or is_tie):
            lines += [f"# {line}\n" for line in statement.split("\n")[:-1]]
        elif statement.strip() not in GUESS_NOTE:
            lines.append(statement)
    added = home_lines(option)
    taken = "".join(lines).rstrip("\n") + f"\n\n{added}"
    wanted = without_homes(tomllib.loads(text)) | tomllib.loads(added)
    if _filled(tomllib.loads(taken)) != _filled(wanted):
        raise InputError(
            "The site file names its homes within { }, where they cannot be changed safely. "
            "Remove fleet.stations and each area's homes by hand, and take the homes again."
        )
    return taken.replace("\n", "\r\n") if "\r\n" in text else taken


def _is_only_tie(key: str, value: object) -> bool:
    """Whether a statement above the first table is such as `fleet.stations = [...]`."""
    return isinstance(value, dict) and list(value) == [TIES.get(key)]


def _filled(data: Mapping[str, Any]) -> dict[str, Any]:
    return {table: values for table, values in data.items() if values != {}}


def _statements(text: str) -> Iterator[str]:
    """Valid TOML, cut into headings, keys with their values, and other lines."""
    start = depth = 0
    for token in TOKEN.finditer(text):
        depth += (token[0] in "[{") - (token[0] in "]}")
        if token[0] == "\n" and not depth:
            yield text[start : token.end()]
            start = token.end()
