"""Edits to a site's features. Each gives a new draft, and none touches an imported file."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import count
from typing import Any

import numpy as np

from wadl_field.errors import InputError
from wadl_field.site.frame import Frame
from wadl_field.site.settings import Position
from wadl_field.tui.editing.draft import KINDS, POINT_KINDS, Draft, Entry, changed
from wadl_field.tui.editing.features import Part, SiteFeature
from wadl_field.tui.editing.picking import nearest
from wadl_field.tui.editing.reading import SIZED_NOUNS, SOURCE_KEYS, Rings

DECIMALS = 8  # of a degree: about a millimetre, so that small steps add up


def geometry_values(kind: str, rings: Rings) -> dict[str, Any]:
    """The keys by which a site file gives a feature's rings."""
    first, *rest = ([list(position) for position in ring] for ring in rings)
    if kind in POINT_KINDS:
        return changed({}, {"at": first[0], "pads": first[1:] or None})
    return changed({}, {"points": first, "holes": rest or None})


def unique_name(name: str, taken: Collection[str]) -> str:
    """A name, with a number after it if it is already taken in any letter case."""
    names = (name if number == 1 else f"{name} {number}" for number in count(1))
    folded = {name.casefold() for name in taken}
    return next(candidate for candidate in names if candidate.casefold() not in folded)


@dataclass(frozen=True)
class Editor:
    """Makes new drafts from one draft and its features, which it leaves unchanged."""

    draft: Draft
    features: Sequence[SiteFeature]
    frame: Frame
    refusal: str = ""  # why no edit may be made, if none may

    def position(self, xy: np.ndarray) -> Position:
        """A point of the map as a position, rounded as the site file will hold it."""
        lat, lon = self.frame.position(xy)
        return round(lat, DECIMALS), round(lon, DECIMALS)

    def move_vertex(self, part: Part, vertex: int, to: Position) -> Draft:
        return self._splice(part, vertex, vertex + 1, to)

    def insert_vertex(self, part: Part, vertex: int, at: Position) -> Draft:
        if self.features[part.feature].is_circle and part.ring == 0:
            raise InputError(
                "A circle has only its centre. Move that, or change its radius with n."
            )
        return self._splice(part, vertex, vertex, at)

    def delete_vertex(self, part: Part, vertex: int) -> Draft:
        """Delete a corner or a pad. Deleting a home, gate or pin's own point deletes all of it."""
        feature = self.features[part.feature]
        ring = feature.rings[part.ring]
        if (feature.is_point and vertex == 0) or len(ring) == 1:
            return self.delete(part)
        if feature.is_closed(part.ring) and len(ring) <= 3:
            raise InputError("A shape needs three corners. To delete all of it, press k.")
        if feature.size and len(ring) <= 2:
            raise InputError("A corridor needs both its ends. To delete all of it, press k.")
        return self._splice(part, vertex, vertex + 1)

    def delete(self, part: Part) -> Draft:
        """Delete a hole, or a whole feature."""
        feature = self.features[part.feature]
        if part.ring:
            rings = (*feature.rings[: part.ring], *feature.rings[part.ring + 1 :])
            return self.reshape({part.feature: [rings]})
        draft = self.reshape({part.feature: []})
        return _with_home_renamed(draft, feature.name, []) if feature.kind == "home" else draft

    def add(self, kind: str, rings: Rings, **values: Any) -> Draft:
        """Add a feature of some kind, from its rings."""
        return self.add_entry(kind, values | geometry_values(kind, rings))

    def add_pad(self, at: Position) -> Draft:
        """Add a pad to the nearest home."""
        homes = [Part(n) for n, feature in enumerate(self.features) if feature.kind == "home"]
        if not (pick := nearest(self.features, homes, self.frame.to_xy(at), edges=False)):
            raise InputError("A pad belongs to a home. Add a home first.")
        return self.insert_vertex(pick.part, len(self.features[pick.part.feature].rings[0]), at)

    def add_entry(self, kind: str, values: Mapping[str, Any]) -> Draft:
        """Add an entry of some kind, under a name that is not taken."""
        self._check_allowed()
        if self.draft.tables.get(kind):  # not in a form that can be added to without losing it
            raise InputError(f'First correct how "{kind}" is written in the site file.')
        if kind == "boundary" and any(feature.kind == kind for feature in self.features):
            raise InputError("A site has one boundary. Edit the one it has, or delete that first.")
        if kind in POINT_KINDS and "file" in values:  # they have their names from the file
            return self.draft.adding(Entry(kind, values))
        noun = next((noun for key, noun in SIZED_NOUNS.items() if key in values), KINDS[kind])
        name = unique_name(values.get("name") or noun, self._names(kind))
        rest = {key: value for key, value in values.items() if key != "name"}
        return self.draft.adding(Entry(kind, {"name": name, **rest}))

    def set_values(self, index: int, values: Mapping[str, Any]) -> Draft:
        """Change a feature's name or its own settings."""
        self._check_allowed()
        feature = self.features[index]
        name = values.get("name", feature.name)
        if name != unique_name(name, self._names(feature.kind) - {feature.name}):
            raise InputError(f'Another {KINDS[feature.kind]} is named "{name}". Choose a new name.')
        siblings = self._siblings(feature.entry)
        draft, entry = self.draft, feature.entry
        if len(siblings) > 1 or (feature.is_point and feature.file):
            draft, entry = self.reshape({index: [feature.rings]}), entry + siblings.index(index)
        draft = draft.with_values(entry, values)
        return _with_home_renamed(draft, feature.name, [name]) if feature.kind == "home" else draft

    def set_entry_values(self, entry: int, values: Mapping[str, Any]) -> Draft:
        """Change keys of a whole entry, such as its file, from which all its features come."""
        self._check_allowed()
        draft, old = self.draft.with_values(entry, values), self.draft.entries[entry]
        if old.kind == "home" and "name" in old.values and "name" in values:
            return _with_home_renamed(draft, str(old.values["name"]), [values["name"]])
        return draft

    def reshape(self, outcomes: Mapping[int, Sequence[Rings]]) -> Draft:
        """Replace features, each by any number of others.

        All the features of an imported file are then written out in the site file, an entry each.
        """
        self._check_allowed()
        draft = self.draft
        for index in sorted({self.features[n].entry for n in outcomes}, reverse=True):
            entry, siblings = draft.entries[index], self._siblings(index)
            taken = {f.name for f in self.features if f.kind == entry.kind and f.entry != index}
            entries: list[Entry] = []
            for n in siblings:
                for rings in outcomes.get(n, [self.features[n].rings]):
                    name = unique_name(self.features[n].name, taken)
                    taken.add(name)
                    own: dict[str, Any] = dict.fromkeys(SOURCE_KEYS) | {"name": name}
                    own |= _reading_values(self.features[n], rings)
                    own |= geometry_values(entry.kind, rings)
                    origin = None if entries else entry.origin
                    entries.append(replace(entry, values=changed(entry.values, own), origin=origin))
            if entry.kind == "boundary" and len(entries) > 1:
                raise InputError(
                    "The boundary would be in several pieces, and one that is edited here must be "
                    "a single piece. Delete it and draw a new one, or import it from a file."
                )
            draft = draft.with_entries(index, entries)
            if entry.kind == "home" and len(siblings) > 1 and "name" in entry.values:
                names = [own.values["name"] for own in entries]  # the file's name stood for all
                draft = _with_home_renamed(draft, str(entry.values["name"]), names)
        return draft

    def _check_allowed(self) -> None:
        if self.refusal:
            raise InputError(self.refusal)

    def _splice(self, part: Part, start: int, end: int, *positions: Position) -> Draft:
        """Replace a ring's corners from `start` up to `end` by others."""
        rings = list(self.features[part.feature].rings)
        rings[part.ring] = (*rings[part.ring][:start], *positions, *rings[part.ring][end:])
        return self.reshape({part.feature: [tuple(rings)]})

    def _siblings(self, entry: int) -> list[int]:
        """The indices of the features that come from one entry."""
        return [n for n, feature in enumerate(self.features) if feature.entry == entry]

    def _names(self, kind: str) -> set[str]:
        return {feature.name for feature in self.features if feature.kind == kind}


def _reading_values(feature: SiteFeature, rings: Rings) -> dict[str, Any]:
    """The keys that keep a feature's positions from being read as an outline, where it is none."""
    if feature.size:
        metres = feature.size.metres
        whole = int(metres) if metres.is_integer() else metres  # as it would be typed
        return dict.fromkeys(SIZED_NOUNS) | {feature.size.key: whole}
    return {"shape": "line"} if feature.reach_m and rings[0][2:] else {}


def _with_home_renamed(draft: Draft, old: str, new: Sequence[str]) -> Draft:
    """Areas' homes and the fleet's stations follow a home's new name, or drop a deleted one."""
    for index, entry in enumerate(draft.entries):
        if (homes := _renamed(entry.values.get("homes"), old, new)) is not None:
            draft = draft.with_values(index, {"homes": homes or None})
    if (stations := _renamed(draft.setting("fleet.stations"), old, new[:1])) is not None:
        draft = draft.with_setting("fleet.stations", stations or None)
    return draft


def _renamed(written: Any, old: str, new: Sequence[str]) -> list[Any] | None:
    """A site file's name or list of names, with others in place of one. None if it has no such."""
    names = [written] if isinstance(written, str) else written if isinstance(written, list) else []
    kept = [
        n for name in names for n in (new if str(name).casefold() == old.casefold() else [name])
    ]
    return None if kept == names else kept
