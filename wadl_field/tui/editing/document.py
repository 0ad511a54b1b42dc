"""Writing a draft back as TOML, changing only what was edited."""

import re
import tomllib
from collections.abc import Mapping, MutableMapping, Sequence
from difflib import SequenceMatcher
from typing import Any

import tomlkit
from tomlkit.items import AoT, Array, Table, Whitespace

from wadl_field.tui.editing.draft import KINDS, Draft, Entry

# A removed table's header gets this name and is cut from the text, which spares the comments
# under it: to tomlkit, those that introduce the next table belong to this one.
REMOVED = "removed-by-wadl-field"


def to_toml(draft: Draft) -> str:
    source = draft.source.replace("\r\n", "\n")
    document = tomlkit.parse(source if source.endswith("\n") else source + "\n")
    before, data = Draft.of(source), draft.data()
    old = before.data()
    for kind in KINDS:
        if isinstance(document.get(kind), AoT) and kind not in draft.tables:
            entries = [entry for entry in draft.entries if entry.kind == kind]
            _update_entries(document[kind], old.pop(kind), entries)
            data.pop(kind, None)
    _update(document, old, data)
    text = re.sub(rf"(?m)^[ \t]*\[+{REMOVED}\]+.*\n", "", tomlkit.dumps(document))
    if not _holds(text, draft):  # a layout that tomlkit cannot edit in place
        comments = re.findall(r"(?m)(?:^|(?<=\s))#.*$", source)
        text = "\n".join([*comments, tomlkit.dumps(draft.data())])
    return text.replace("\n", "\r\n") if "\r\n" in draft.source else text


def _holds(text: str, draft: Draft) -> bool:
    def filled(data: Mapping[str, Any]) -> dict[str, Any]:
        return {key: value for key, value in data.items() if value not in ({}, [])}

    try:
        return filled(tomllib.loads(text)) == filled(draft.data())
    except tomllib.TOMLDecodeError:
        return False


def _update_entries(tables: Any, old: Sequence[Mapping], entries: Sequence[Entry]) -> None:
    originals = list(tables)
    kept = {entry.origin: entry for entry in entries}
    for origin, table in enumerate(originals):
        if origin in kept:
            _update(table, old[origin], kept[origin].values)
        else:
            _remove(table)
    place = 0
    for entry in entries:
        if entry.origin is not None:
            place = next(n for n, t in enumerate(tables) if t is originals[entry.origin]) + 1
            continue
        table = _item(dict(entry.values))
        tail = _lift_tail(tables[place - 1]) if place else []
        tables.insert(place, table)
        table.trivia.indent = "\n" if place else ""
        table.value.body.extend(tail if place else [(None, Whitespace("\n"))])
        place += 1


def _update(table: MutableMapping, old: Mapping[str, Any], new: Mapping[str, Any]) -> None:
    tail, orphans = _lift_tail(table), []
    for key in old:
        if key in new:
            continue
        if isinstance(table[key], Table):
            _remove(table[key])
        else:
            orphans.append(getattr(getattr(table[key], "trivia", None), "comment", ""))
            del table[key]
    for key, value in new.items():
        if key not in old:
            table[key] = _item(value)
        elif value != old[key]:
            _replace(table, key, old[key], value)
    if isinstance(table, Table):
        for comment in filter(None, orphans):
            table.add(tomlkit.comment(comment.lstrip("# ")))
        table.value.body.extend(tail)


def _replace(table: MutableMapping, key: str, old: Any, new: Any) -> None:
    item = table[key]
    if isinstance(old, dict) and isinstance(new, dict):
        _update(item, old, new)
    elif isinstance(item, Array) and isinstance(new, list) and "#" in item.as_string():
        _update_commented(item, old, new)
    else:
        table[key] = _item(new)


def _update_commented(array: Array, old: list, new: list) -> None:
    """Change a list item by item, so that notes on single corners stay beside them."""
    matcher = SequenceMatcher(a=list(map(repr, old)), b=list(map(repr, new)), autojunk=False)
    for tag, start, end, new_start, new_end in reversed(matcher.get_opcodes()):
        if tag == "equal":
            continue
        values = new[new_start:new_end]
        for _ in range(end - start - len(values)):
            del array[start + len(values)]
        for at, value in enumerate(values, start):
            if at < end:
                array[at] = value
            else:
                array.insert(at, value)


def _remove(table: Table) -> None:
    for key in list(table):
        del table[key]
    table.display_name = REMOVED


def _lift_tail(table: Any) -> list:
    """Take off the blank line and comments that lead up to the next table."""
    if not isinstance(table, Table):
        return []
    body = table.value.body
    cut = len(body)
    for at in reversed(range(len(body))):
        key, item = body[at]
        if key is not None:
            break
        if isinstance(item, Whitespace):
            cut = at
    tail = body[cut:]
    del body[cut:]
    return tail


def _item(value: Any) -> Any:
    """A value as TOML, with a ring's corners one to a line."""
    if isinstance(value, dict):
        table = tomlkit.table()
        for key, inner in value.items():
            table[key] = _item(inner)
        return table
    if isinstance(value, list) and value and isinstance(value[0], dict):
        return AoT([_item(inner) for inner in value])
    if isinstance(value, list) and value and isinstance(value[0], list):
        return tomlkit.array(_nested(value, ""))
    return value


def _nested(value: Any, indent: str) -> str:
    if not (isinstance(value, list) and value and isinstance(value[0], list)):
        return tomlkit.item(value).as_string()
    lines = "".join(f"{indent}  {_nested(inner, indent + '  ')},\n" for inner in value)
    return f"[\n{lines}{indent}]"
