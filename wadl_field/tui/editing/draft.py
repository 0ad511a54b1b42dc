"""A site file's content as immutable plain data. Every edit makes a new draft."""

import tomllib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

KINDS = {
    "area": "area",
    "no_fly": "no-fly zone",
    "slow_zone": "slow zone",
    "boundary": "boundary",
    "home": "home",
    "gate": "gate",
}
POINT_KINDS = ("home", "gate")


def changed(values: Mapping[str, Any], changes: Mapping[str, Any]) -> dict[str, Any]:
    """A copy of a mapping with some changes made. A change to None removes its key."""
    return {key: value for key, value in {**values, **changes}.items() if value is not None}


@dataclass(frozen=True)
class Entry:
    """One table of a site file that gives shapes or points, such as an [[area]] or a [[home]]."""

    kind: str
    values: Mapping[str, Any]
    origin: int | None = field(default=None, compare=False)  # its place among its kind in the file


@dataclass(frozen=True, eq=False)
class Draft:
    """A site file as edited so far. It need not make a valid site."""

    source: str  # the text that the edits began from, kept for its comments
    tables: Mapping[str, Any]  # all but the entries
    entries: tuple[Entry, ...]

    @classmethod
    def of(cls, source: str) -> "Draft":
        """The draft of an unedited site file, from its text."""
        tables, entries = tomllib.loads(source), []
        for kind in KINDS:
            found: Any = [tables.get(kind)] if kind == "boundary" else tables.get(kind)
            # Anything misshapen stays among the tables, for the loader to explain.
            if isinstance(found, list) and all(isinstance(values, dict) for values in found):
                entries += [Entry(kind, values, n) for n, values in enumerate(found)]
                del tables[kind]
        return cls(source, tables, tuple(entries))

    def data(self) -> dict[str, Any]:
        """The draft's values, as a TOML reader would give them."""
        data = dict(self.tables)
        for kind in KINDS:
            if found := [dict(entry.values) for entry in self.entries if entry.kind == kind]:
                data[kind] = found[0] if kind == "boundary" else found
        return data

    def setting(self, name: str) -> Any:
        """The value written for "TABLE.KEY" or for a key at the top of the file, or None."""
        table, _, key = name.partition(".")
        values = self.tables.get(table)
        if not key:
            return values
        return values.get(key) if isinstance(values, dict) else None

    @property
    def terrain_files(self) -> list[str]:
        return self.files("survey.terrain")

    def files(self, name: str) -> list[str]:
        """The files that a setting names, whether it gives none, one or several."""
        written = self.setting(name)
        return [str(file) for file in (written if isinstance(written, list) else [written]) if file]

    def with_setting(self, name: str, value: Any) -> "Draft":
        """A draft with "TABLE.KEY" set to a value, or removed for None."""
        if self.setting(name) == value:
            return self
        table, _, key = name.partition(".")
        if not key:
            return replace(self, tables=changed(self.tables, {name: value}))
        old = self.tables.get(table)
        values = changed(old if isinstance(old, dict) else {}, {key: value})
        return replace(self, tables=changed(self.tables, {table: values or None}))

    def with_entries(self, index: int, entries: Sequence[Entry]) -> "Draft":
        """A draft with the entry at `index` replaced by any number of others."""
        return replace(self, entries=(*self.entries[:index], *entries, *self.entries[index + 1 :]))

    def with_values(self, index: int, changes: Mapping[str, Any]) -> "Draft":
        """A draft with some keys of the entry at `index` changed."""
        entry = self.entries[index]
        return self.with_entries(index, [replace(entry, values=changed(entry.values, changes))])

    def adding(self, entry: Entry) -> "Draft":
        """A draft with one more entry, at the end."""
        return replace(self, entries=(*self.entries, entry))
