"""The types that every reader shares: the source file going in, and the features coming out."""

import unicodedata
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from wadl_field.errors import InputError

LONGEST_NAME = 200

Coord = tuple[float, float]
GeometryKind = Literal["polygon", "line", "point"]
Role = Literal["area", "no_fly", "slow_zone", "boundary", "home"]


class NeedsCrsError(InputError):
    """The file's numbers are not degrees, and it does not say what they are."""


class Feature(NamedTuple):
    """A polygon, line or point as its file has it, valid or not.

    The parts of a multi-part shape are features that share its name.
    """

    kind: GeometryKind
    points: tuple[Coord, ...]
    holes: tuple[tuple[Coord, ...], ...] = ()
    name: str = ""
    folders: tuple[str, ...] = ()  # the folders or layers that it lies in
    use: Role | None = None  # what it is for, where the format says
    is_row: bool = False  # from a table, whose rows may be spots as well as corners
    is_named: bool = True  # False where the name is only its number in the file
    member: tuple[str, ...] = ()  # the file in an archive that it is from, outermost first
    runs: tuple[int, ...] = ()  # of a table: for each point, which unbroken run of rows it is in
    width_m: float | None = None  # of a line that its file makes a corridor

    @property
    def is_open_line(self) -> bool:
        return self.kind == "line" and self.points[0] != self.points[-1]


@dataclass(frozen=True)
class FileContents:
    """The features of one file in WGS 84, and warnings of what was assumed in reading it."""

    features: tuple[Feature, ...]
    warnings: tuple[str, ...] = ()


@dataclass(frozen=True)
class Source:
    """A file to read, from disk or from an archive, which gathers its reader's warnings."""

    name: str
    data: bytes
    crs: str | None  # the operator's word on what its numbers are
    companion: Callable[[str], bytes | None]  # the file of the same stem with another suffix
    warnings: list[str] = field(default_factory=list)


def plain_name(name: object) -> str:
    """Any value as a name that is printable, on one line and not too long."""
    return plain_text("" if name is None else str(name)[:LONGEST_NAME])


def plain_text(text: str) -> str:
    """Text on one line, and without the characters that no file or screen can hold."""
    text = unicodedata.normalize("NFC", text)
    kept = (" " if unicodedata.category(c) in ("Cc", "Cs") else c for c in text)
    return " ".join("".join(kept).split())


def name_from_attributes(attributes: dict) -> str:
    """The value of the attribute most likely to be a feature's name, or ""."""
    values = {str(key).casefold(): plain_name(value) for key, value in attributes.items()}
    keys = ["name", "title", "label", *(k for k in values if k.startswith(("nam", "nom")))]
    keys += [key for key in values if key.endswith("name")]
    return next((values[key] for key in (*keys, "site", "area_id", "id") if values.get(key)), "")
