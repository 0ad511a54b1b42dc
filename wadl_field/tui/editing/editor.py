"""Edits to shapes and spots. Each gives a new draft, and none touches an imported file."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import count
from typing import Any

import numpy as np

from wadl_field.errors import InputError
from wadl_field.site.frame import Frame
from wadl_field.site.settings import Position
from wadl_field.tui.editing.draft import KINDS, SPOTS, Draft, Entry, changed
from wadl_field.tui.editing.figures import Figure, Part
from wadl_field.tui.editing.picking import nearest_vertex
from wadl_field.tui.editing.reading import SOURCE_KEYS, Rings

DECIMALS = 8  # of a degree: about a millimetre, so that small steps add up


def geometry_values(kind: str, rings: Rings) -> dict[str, Any]:
    first, *rest = ([list(position) for position in ring] for ring in rings)
    if kind in SPOTS:
        return changed({}, {"at": first[0], "pads": first[1:] or None})
    return changed({}, {"points": first, "holes": rest or None})


def free_name(name: str, taken: Collection[str]) -> str:
    names = (name if number == 1 else f"{name} {number}" for number in count(1))
    folded = {name.casefold() for name in taken}
    return next(candidate for candidate in names if candidate.casefold() not in folded)


@dataclass(frozen=True)
class Editor:
    draft: Draft
    figures: Sequence[Figure]
    frame: Frame

    def position(self, xy: np.ndarray) -> Position:
        lat, lon = self.frame.position(xy)
        return round(lat, DECIMALS), round(lon, DECIMALS)

    def move_vertex(self, part: Part, vertex: int, to: Position) -> Draft:
        ring = self.figures[part.figure].rings[part.ring]
        return self._with_ring(part, (*ring[:vertex], to, *ring[vertex + 1 :]))

    def insert_vertex(self, part: Part, vertex: int, at: Position) -> Draft:
        ring = self.figures[part.figure].rings[part.ring]
        return self._with_ring(part, (*ring[:vertex], at, *ring[vertex:]))

    def delete_vertex(self, part: Part, vertex: int) -> Draft:
        figure = self.figures[part.figure]
        ring = figure.rings[part.ring]
        if (figure.is_spot and vertex == 0) or len(ring) == 1:
            return self.delete(part)
        if not (figure.is_spot or figure.radius_m) and len(ring) <= 3:
            raise InputError("A shape needs three corners. To delete all of it, press k.")
        return self._with_ring(part, (*ring[:vertex], *ring[vertex + 1 :]))

    def delete(self, part: Part) -> Draft:
        figure = self.figures[part.figure]
        if part.ring:
            rings = (*figure.rings[: part.ring], *figure.rings[part.ring + 1 :])
            return self.reshape({part.figure: [rings]})
        draft = self.reshape({part.figure: []})
        return _with_home_renamed(draft, figure.name, []) if figure.kind == "home" else draft

    def add(self, kind: str, rings: Rings, **values: Any) -> Draft:
        return self.add_entry(kind, values | geometry_values(kind, rings))

    def add_pad(self, at: Position) -> Draft:
        """To the nearest home."""
        homes = [Part(n) for n, figure in enumerate(self.figures) if figure.kind == "home"]
        if not (pick := nearest_vertex(self.figures, homes, self.frame.to_xy(at))):
            raise InputError("A pad belongs to a home. Add a home first.")
        return self.insert_vertex(pick.part, len(self.figures[pick.part.figure].rings[0]), at)

    def add_entry(self, kind: str, values: Mapping[str, Any]) -> Draft:
        if self.draft.tables.get(kind):  # not in a form that can be added to without losing it
            raise InputError(f'First correct how "{kind}" is written in the site file.')
        if kind == "boundary" and any(figure.kind == kind for figure in self.figures):
            raise InputError("A site has one boundary. Edit the one it has, or delete that first.")
        if kind in SPOTS and "file" in values:  # they have their names from the file
            return self.draft.adding(Entry(kind, values))
        name = free_name(values.get("name") or KINDS[kind], self._names(kind))
        rest = {key: value for key, value in values.items() if key != "name"}
        return self.draft.adding(Entry(kind, {"name": name, **rest}))

    def set_values(self, index: int, values: Mapping[str, Any]) -> Draft:
        """Change a figure's name or its own settings."""
        figure = self.figures[index]
        name = values.get("name", figure.name)
        if name != free_name(name, self._names(figure.kind) - {figure.name}):
            raise InputError(f'Another {KINDS[figure.kind]} is named "{name}". Choose a new name.')
        siblings = self._siblings(figure.entry)
        draft, entry = self.draft, figure.entry
        if len(siblings) > 1 or (figure.is_spot and figure.file):
            draft, entry = self.reshape({index: [figure.rings]}), entry + siblings.index(index)
        draft = draft.with_values(entry, values)
        return _with_home_renamed(draft, figure.name, [name]) if figure.kind == "home" else draft

    def reshape(self, outcomes: Mapping[int, Sequence[Rings]]) -> Draft:
        """Replace figures, each by any number of others.

        All the figures of an imported file are then written out in the site file, an entry each.
        """
        draft = self.draft
        for index in sorted({self.figures[n].entry for n in outcomes}, reverse=True):
            entry, siblings = draft.entries[index], self._siblings(index)
            taken = {f.name for f in self.figures if f.kind == entry.kind and f.entry != index}
            entries: list[Entry] = []
            for n in siblings:
                for rings in outcomes.get(n, [self.figures[n].rings]):
                    name = free_name(self.figures[n].name, taken)
                    taken.add(name)
                    own: dict[str, Any] = dict.fromkeys(SOURCE_KEYS) | {"name": name}
                    own |= geometry_values(entry.kind, rings)
                    own |= {"shape": "line"} if self.figures[n].radius_m and rings[0][2:] else {}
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

    def _with_ring(self, part: Part, ring: tuple[Position, ...]) -> Draft:
        rings = self.figures[part.figure].rings
        return self.reshape({part.figure: [(*rings[: part.ring], ring, *rings[part.ring + 1 :])]})

    def _siblings(self, entry: int) -> list[int]:
        return [n for n, figure in enumerate(self.figures) if figure.entry == entry]

    def _names(self, kind: str) -> set[str]:
        return {figure.name for figure in self.figures if figure.kind == kind}


def _with_home_renamed(draft: Draft, old: str, new: Sequence[str]) -> Draft:
    """Areas that name their homes follow a home's new name, or let go of a deleted one."""
    for index, entry in enumerate(draft.entries):
        homes = entry.values.get("homes")
        homes = [homes] if isinstance(homes, str) else homes if isinstance(homes, list) else []
        if any(hits := [str(home).casefold() == old.casefold() for home in homes]):
            kept = [
                n for home, hit in zip(homes, hits, strict=True) for n in (new if hit else [home])
            ]
            draft = draft.with_values(index, {"homes": kept or None})
    return draft
