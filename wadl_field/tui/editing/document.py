"""Writing a draft back as TOML, changing only what was edited.

Each table is edited apart from the rest. Given the whole file, tomlkit would gather tables of one
kind together, and so leave the operator's comments above the wrong ones.
"""

import re
import tomllib
from collections.abc import Mapping, MutableMapping
from dataclasses import dataclass
from difflib import SequenceMatcher
from typing import Any

import tomlkit
from tomlkit.items import Array

from wadl_field.tui.editing.draft import KINDS, Draft

HEADER = re.compile(r"(?m)^([ \t]*\[\[?[ \t]*([A-Za-z_][\w-]*)[ \t]*\]\]?[ \t]*(?:#.*)?\n)")
COMMENT = re.compile(r"(?m)(?:^|(?<=\s))#.*$")


@dataclass
class Section:
    """One table's text in a site file, in pieces that can be edited apart."""

    name: str  # "" for the keys above the first table
    header: str
    body: str
    tail: str  # the blank line and comments that lead up to the next table
    added: str = ""  # new tables that follow it

    @classmethod
    def of(cls, header: str, name: str, text: str) -> "Section":
        """Split a table's text into its body and the comments that lead up to the next table."""
        lines = text.splitlines(keepends=True)
        cut = len(lines)
        for at in reversed(range(cut)):
            if not lines[at].strip():
                cut = at
            elif not lines[at].lstrip().startswith("#"):
                break
        return cls(name, header, "".join(lines[:cut]), "".join(lines[cut:]))

    def update(self, values: Mapping[str, Any] | None) -> None:
        """Give the table new values, or remove it for None. Comments on their own lines stay."""
        if values is None:
            self.header, self.body = "", "".join(re.findall(r"(?m)^#.*\n", self.body))
            self.tail = self.tail if self.body else self.tail.removeprefix("\n")
        elif values != (old := tomllib.loads(self.body)):
            document = tomlkit.parse(self.body)
            notes = _update(document, old, values)
            self.body = tomlkit.dumps(document) + "".join(f"{note}\n" for note in notes)

    def add_table(self, name: str, values: Mapping[str, Any]) -> None:
        """Write a new table after this one."""
        header = f"[[{name}]]" if name in KINDS and name != "boundary" else f"[{name}]"
        lines = (f"{key} = {_toml_value(value)}\n" for key, value in values.items())
        self.added += f"\n{header}\n{''.join(lines)}"


def to_toml(draft: Draft) -> str:
    """A draft as the text of a site file, with the original's comments and line ends."""
    source = draft.source.replace("\r\n", "\n")
    try:
        text = _edited(source if source.endswith("\n") else source + "\n", draft)
        written = tomllib.loads(text)
    except ValueError:
        text, written = "", {}
    if _filled(written) != _filled(draft.data()):  # a layout too unusual to edit in place
        text = "\n".join([*COMMENT.findall(source), tomlkit.dumps(draft.data())])
    return text.replace("\n", "\r\n") if "\r\n" in draft.source else text


def _filled(data: Mapping[str, Any]) -> dict[str, Any]:
    """A site file's values without its empty tables and lists, which mean nothing."""
    return {key: value for key, value in data.items() if value not in ({}, [])}


def _edited(source: str, draft: Draft) -> str:
    """The source with each table changed in place to the draft's values."""
    top, *parts = HEADER.split(source)
    sections = [Section.of("", "", top)]
    sections += [Section.of(*parts[at : at + 3]) for at in range(0, len(parts), 3)]
    data, at_top = draft.data(), tomllib.loads(sections[0].body)
    at_top |= {key: value for key, value in data.items() if isinstance(value, str)}  # a new name
    sections[0].update({key: value for key, value in data.items() if key in at_top})
    settings = [s for s in sections if s.name not in KINDS or s.name in draft.tables]
    for section in settings[1:]:
        if not isinstance(values := draft.tables.get(section.name), list):  # as [[aera]] would be
            section.update(values)
    for name, values in draft.tables.items():
        if name not in (*at_top, *(section.name for section in sections)):
            settings[-1].add_table(name, values)
    for kind in KINDS:
        if kind not in (*at_top, *draft.tables):
            _update_entries(sections, kind, draft)
    return "".join(s.header + s.body + s.added + s.tail for s in sections)


def _update_entries(sections: list[Section], kind: str, draft: Draft) -> None:
    """Bring one kind's tables up to date. A new entry goes after the one before it."""
    own = [section for section in sections if section.name == kind]
    entries = [entry for entry in draft.entries if entry.kind == kind]
    kept = {entry.origin: entry.values for entry in entries}
    for origin, section in enumerate(own):
        section.update(kept.get(origin))
    last = own[0] if own else sections[-1]
    for entry in entries:
        if entry.origin is None:
            last.add_table(kind, entry.values)
        else:
            last = own[entry.origin]


def _update(table: MutableMapping, old: Mapping[str, Any], new: Mapping[str, Any]) -> list[str]:
    """Change a table from old values to new ones. Returns the comments of removed keys."""
    notes = []
    for key in old:
        if key not in new:
            notes.append(getattr(getattr(table[key], "trivia", None), "comment", ""))
            del table[key]
    for key, value in new.items():
        if key in old and value == old[key]:
            continue
        item = table.get(key)
        if isinstance(item, MutableMapping) and isinstance(value, dict):
            notes += _update(item, old[key], value)
        elif isinstance(item, Array) and isinstance(value, list) and "#" in item.as_string():
            _update_commented(item, old[key], value)
        else:
            table[key] = tomlkit.value(_toml_value(value))
    return list(filter(None, notes))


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


def _toml_value(value: Any, indent: str = "") -> str:
    """A value as TOML, with a ring's corners one to a line."""
    if isinstance(value, dict):
        pairs = (f"{key} = {_toml_value(inner)}" for key, inner in value.items())
        return "{ " + ", ".join(pairs) + " }"
    if not (isinstance(value, list) and value and isinstance(value[0], list | dict)):
        return tomlkit.item(value).as_string()
    lines = "".join(f"{indent}  {_toml_value(inner, indent + '  ')},\n" for inner in value)
    return f"[\n{lines}{indent}]"
