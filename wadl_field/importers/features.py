"""What every reader is given, and what it gives back."""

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
    """A shape as the file has it, valid or not. The parts of one shape share its name."""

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

    @property
    def is_open_line(self) -> bool:
        return self.kind == "line" and self.points[0] != self.points[-1]


@dataclass(frozen=True)
class FileContents:
    features: tuple[Feature, ...]
    warnings: tuple[str, ...] = ()


@dataclass(frozen=True)
class Source:
    """A file on disk or in an archive."""

    name: str
    data: bytes
    crs: str | None  # the operator's word on what its numbers are
    companion: Callable[[str], bytes | None]  # the file of the same stem with another suffix
    warnings: list[str] = field(default_factory=list)


def plain_name(name: object) -> str:
    return plain_text("" if name is None else str(name)[:LONGEST_NAME])


def plain_text(text: str) -> str:
    """On one line, and without the characters that no file or screen can hold."""
    text = unicodedata.normalize("NFC", text)
    kept = (" " if unicodedata.category(c) in ("Cc", "Cs") else c for c in text)
    return " ".join("".join(kept).split())


def name_from_attributes(attributes: dict) -> str:
    """The value of the attribute most likely to be a name."""
    values = {str(key).casefold(): plain_name(value) for key, value in attributes.items()}
    keys = ["name", "title", "label", *(k for k in values if k.startswith(("nam", "nom")))]
    keys += [key for key in values if key.endswith("name")]
    return next((values[key] for key in (*keys, "site", "area_id", "id") if values.get(key)), "")
