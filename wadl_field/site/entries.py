"""A site file's areas, zones, homes and gates, with their files read and their names settled."""

import math
from collections.abc import Iterator, Sequence
from itertools import count
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

from wadl_field.errors import InputError
from wadl_field.importers.features import Role, plain_name
from wadl_field.importers.limits import check_vertices
from wadl_field.importers.text import excerpt
from wadl_field.site.errors import KeyPath, SiteError, choices, errors_at, quoted_list
from wadl_field.site.frame import position_text
from wadl_field.site.ground import Ground, is_buffered, read_ground
from wadl_field.site.model import OWN_KEYS, Gate, Home, NoFly, Outline, Ring, Shape, SlowZone
from wadl_field.site.outlines import valid_outlines
from wadl_field.site.schema import (
    GUESSED_HOME,
    BaseEntry,
    HomeEntry,
    NoFlyEntry,
    PointEntry,
    ShapeEntry,
    SiteSchema,
    header,
)
from wadl_field.site.settings import Position
from wadl_field.site.sources import MAX_SPOTS, read_points, resolve_path
from wadl_field.site.zones import ZoneParts, geofences_in, read_zone, zone_from_positions

ShapeFields = dict[str, Any]  # the values from which a Shape is built, by field
EntryT = TypeVar("EntryT", bound=ShapeEntry)

GUESS_WARNING = "No home was given"  # how that warning begins
UNMOVED_DEG = 1e-6  # about 0.1 m, which allows for rounding


class NamedPoint(NamedTuple):
    """A home or a gate, with the index of the site file's entry that it comes from."""

    entry: int
    name: str
    at: Position


class EntryReader:
    """Turns a site file's entries into the model's shapes, homes and gates, reading their files.

    What it had to assume is gathered in `warnings`.
    """

    def __init__(self, written: SiteSchema, folder: Path) -> None:
        self.written = written
        self.folder = folder
        self.warnings: list[str] = []
        self.vertices = 0
        self.home_spots = self._spots("home", written.home)
        self.gate_spots = self._spots("gate", written.gate)

    def areas(self) -> list[ShapeFields]:
        """The fields of each area, with only the settings that it gives itself."""
        areas, shapes = [], list(self._shapes("area", self.written.area))
        for index, (entry, shape) in enumerate(shapes):
            own = entry.model_dump(include=set(OWN_KEYS), exclude_none=True)
            homes = self._home_names(entry.homes, index)
            areas.append({**shape, **own, "own": tuple(own), "homes": homes})
        return areas

    def no_fly(self) -> tuple[NoFly, ...]:
        """The no-fly zones, with a warning for pins and lines whose clearance was not chosen."""
        zones = []
        for entry, shape in self._shapes("no_fly", self.written.no_fly):
            zone = NoFly(**shape, clearance_m=entry.clearance_m)
            is_chosen = "clearance_m" in entry.model_fields_set
            if zone.lines and not (is_chosen and zone.clearance_m == zone.line_radius_m):
                self.warnings.append(
                    f'No-fly zone "{zone.name}" has pins or lines, and flights keep only '
                    f"{zone.line_radius_m:g} m from those. Set its clearance_m to the distance "
                    "that they need."
                )
            zones.append(zone)
        return tuple(zones)

    def slow_zones(self) -> tuple[SlowZone, ...]:
        shapes = self._shapes("slow_zone", self.written.slow_zone)
        return tuple(SlowZone(**shape, speed_mps=entry.speed_mps) for entry, shape in shapes)

    def boundary(self) -> Shape | None:
        if (entry := self.written.boundary) is None:
            return None
        geometry = self._geometry(entry, "boundary", ("boundary",))
        return Shape(name=entry.name or "boundary", **geometry)

    def homes(self) -> tuple[Home, ...]:
        """The homes, with a warning for one that is still where a new site guessed it."""
        homes = []
        for index, name, at in self.home_spots:
            entry = self.written.home[index]
            homes.append(Home(name=name, at=at, pads=entry.pads, elevation_m=entry.elevation_m))
            is_unmoved = entry.guessed_at and math.dist(at, entry.guessed_at) < UNMOVED_DEG
            if name == GUESSED_HOME and is_unmoved:
                self.warnings.append(
                    f'{GUESS_WARNING}, so "{name}" is only a guess, at {position_text(at)}. '
                    "Move it to where you will really launch before you fly, "
                    "or rename it if it is right. For suggestions, run wadl-field homes, "
                    "or press h in the app."
                )
        return tuple(homes)

    def gates(self) -> tuple[Gate, ...]:
        return tuple(Gate(name=spot.name, at=spot.at) for spot in self.gate_spots)

    def positions(self) -> Iterator[tuple[str, Position, KeyPath]]:
        """Each home, pad and gate: its title in messages, its position and its key."""
        for index, name, at in self.home_spots:
            yield excerpt(name), at, ("home", index)
            for pad in self.written.home[index].pads:
                yield f"A pad of {excerpt(name)}", pad, ("home", index, "pads")
        for index, name, at in self.gate_spots:
            yield excerpt(name), at, ("gate", index)

    def unused_fences(self) -> Iterator[str]:
        """Warnings of the geofences in a named file that no entry takes in.

        An entry with `select` has made its choice among the file's shapes.
        """
        written = self.written
        boundaries = [written.boundary] if written.boundary else []
        users: dict[str, Sequence[BaseEntry]] = {"no_fly": written.no_fly, "boundary": boundaries}
        for entry in (*written.area, *written.home, *written.no_fly, *boundaries):
            if entry.file is None or entry.select:
                continue
            path = resolve_path(entry.file, self.folder)
            for use, names in geofences_in(path, entry.crs).items():
                files = [resolve_path(e.file, self.folder).resolve() for e in users[use] if e.file]
                if path.resolve() not in files:
                    yield (
                        f"{path.name} has a geofence that these flights do NOT keep to: "
                        f'{quoted_list(names)}. Add {header(use)} with file = "{entry.file}" or, '
                        "if it no longer holds, name the shapes that you want with select."
                    )

    def _shapes(
        self, role: Role, entries: Sequence[EntryT]
    ) -> Iterator[tuple[EntryT, ShapeFields]]:
        """Each entry of one table, with the name and the geometry of its shape."""
        names = _UniqueNames(role, entries)
        for index, entry in enumerate(entries):
            geometry = self._geometry(entry, role, (role, index))
            name = entry.name or names.claim(self._default_name(entry, role, index))
            yield entry, {"name": name, **geometry}

    def _geometry(self, entry: ShapeEntry, role: Role, where: KeyPath) -> ShapeFields:
        """An entry's `outlines` and any `lines`, counted against the limit for the whole site."""
        parts: ZoneParts | Ground
        with errors_at(*where, _source_key(entry, "points", where)):
            if isinstance(entry, NoFlyEntry):
                parts = self._zone_parts(entry)
            else:
                parts = read_ground(entry, self.folder, role)
        prefix = f"{entry.name or _title(role)}: " if entry.file is None else ""
        self.warnings += [prefix + note for note in parts.notes]
        outlines = tuple(outline for _, outline in parts.outlines)
        lines = tuple(line for _, line in parts.lines)
        if entry.file is not None and entry.holes and not is_buffered(entry):
            with errors_at(*where, "holes"):
                outlines = _with_holes(outlines, entry.holes)
        self.vertices += sum(len(ring) for o in outlines for ring in (o.points, *o.holes))
        self.vertices += sum(map(len, lines))
        with errors_at(*where):
            check_vertices(self.vertices)
        if isinstance(parts, ZoneParts):
            return {"outlines": outlines, "lines": lines}
        corridor = {"lines": lines, "width_m": parts.width_m} if role == "area" else {}
        return {"outlines": outlines, **corridor}

    def _zone_parts(self, entry: NoFlyEntry) -> ZoneParts:
        """Read a no-fly zone's file or its typed points."""
        if entry.file is None:
            return zone_from_positions(entry.points or (), entry.holes, entry.shape)
        path = resolve_path(entry.file, self.folder)
        return read_zone(path, entry.select, entry.crs, entry.shape)

    def _spots(self, kind: str, entries: Sequence[PointEntry]) -> list[NamedPoint]:
        """The homes or the gates that some entries give, each with a name of its own."""
        names, spots = _UniqueNames(kind, entries), []
        for index, entry in enumerate(entries):
            where = (kind, index)
            found = self._points(entry, where)
            stem = entry.name or self._default_name(entry, kind, index)
            if len(found) == 1:
                name, position = found[0]
                spots.append(NamedPoint(index, entry.name or names.claim(name or stem), position))
            else:
                _check_single_home_keys(entry, len(found), where)
                for number, (name, position) in enumerate(found, 1):
                    unique = names.claim(name or f"{stem} {number}")
                    spots.append(NamedPoint(index, unique, position))
            if len(spots) > MAX_SPOTS:
                raise SiteError(f"The site is over the limit of {MAX_SPOTS} {kind}s.", where)
        return spots

    def _points(self, entry: PointEntry, where: KeyPath) -> list[tuple[str, Position]]:
        """An entry's typed position or its file's points, each with its name or ""."""
        with errors_at(*where, _source_key(entry, "at", where)):
            if entry.at is not None:
                return [("", entry.at)]
            path = resolve_path(entry.file or "", self.folder)
            found, notes = read_points(path, entry.select, entry.crs)
        self.warnings += notes
        return found

    def _default_name(self, entry: BaseEntry, kind: str, index: int) -> str:
        """The name for an entry that has none: its one selection, its file, or its number."""
        if len(entry.select) == 1:
            return entry.select[0]
        stem = plain_name(resolve_path(entry.file, self.folder).stem) if entry.file else ""
        return stem or f"{_title(kind)} {index + 1}"

    def _home_names(self, wanted: Sequence[str], area: int) -> tuple[str, ...]:
        """The homes that an area's `homes` names. An entry's name stands for all its points."""
        known = [(spot.name, spot.name) for spot in self.home_spots]
        known += [(self.written.home[spot.entry].name, spot.name) for spot in self.home_spots]
        homes = []
        for name in wanted:
            found = [home for key, home in known if key and key.casefold() == name.casefold()]
            if not found:
                advice = choices(name, (key for key, _ in known if key))
                raise SiteError(
                    f"No home is named {excerpt(name)}. {advice}", ("area", area, "homes")
                )
            homes += found
        return tuple(dict.fromkeys(homes))


class _UniqueNames:
    """Keeps the names of one kind unique. The operator's must differ; others are numbered."""

    def __init__(self, kind: str, entries: Sequence[BaseEntry]) -> None:
        self.taken: set[str] = set()
        for index, entry in enumerate(entries):
            if entry.name and entry.name.casefold() in self.taken:
                reason = f"Another {_title(kind)} is named {excerpt(entry.name)}. Rename one."
                raise SiteError(reason, (kind, index, "name"))
            self.taken.add(entry.name.casefold())

    def claim(self, wish: str) -> str:
        """Take the name wished for or, if it is taken, the first free one such as "camp (2)"."""
        names = (wish if number == 1 else f"{wish} ({number})" for number in count(1))
        name = next(name for name in names if name.casefold() not in self.taken)
        self.taken.add(name.casefold())
        return name


def _title(kind: str) -> str:
    """A table's name as messages give it."""
    return {"no_fly": "no-fly zone", "slow_zone": "slow zone"}.get(kind, kind)


def _source_key(entry: BaseEntry, inline_key: str, where: KeyPath) -> str:
    """The key that gives an entry's positions: "file" or `inline_key`. It must have just one."""
    if (entry.file is None) == (getattr(entry, inline_key) is None):
        both = "" if entry.file is None else ", not both"
        raise SiteError(f'Give either "file" or "{inline_key}"{both}.', where)
    for key in ("select", "crs"):
        if entry.file is None and getattr(entry, key):
            reason = f'This goes with "file". Typed positions are in WGS 84 degrees. Remove {key}.'
            raise SiteError(reason, (*where, key))
    return inline_key if entry.file is None else "file"


def _check_single_home_keys(entry: PointEntry, points: int, where: KeyPath) -> None:
    """Refuse `pads` or `elevation_m` on an entry whose file gives several homes."""
    if isinstance(entry, HomeEntry) and (entry.pads or entry.elevation_m is not None):
        raise SiteError(
            f"This belongs to one home, and the file has {points}. Choose one with select.",
            (*where, "pads" if entry.pads else "elevation_m"),
        )


def _with_holes(outlines: Sequence[Outline], holes: tuple[Ring, ...]) -> tuple[Outline, ...]:
    """The one outline from an entry's file, with the entry's typed holes cut out of it."""
    if len(outlines) != 1:
        raise InputError(
            f"The file has {len(outlines)} outlines. Choose the one with the holes with select."
        )
    return valid_outlines(outlines[0].points, outlines[0].holes + holes)[0]
