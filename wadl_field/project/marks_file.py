"""The file beside a plan where marks wait until a replan takes them in."""

from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path
from typing import Literal

from pydantic import ValidationError

from wadl_field.errors import InputError
from wadl_field.files import write_atomic
from wadl_field.planning.plan import FlightMark
from wadl_field.site.settings import FrozenModel


class MarksFile(FrozenModel):
    """The content of STEM.marks.json."""

    format: Literal[1] = 1
    marks: tuple[FlightMark, ...]


def load_marks(path: Path) -> tuple[FlightMark, ...]:
    """Read a marks file. One that does not exist holds no marks."""
    try:
        return MarksFile.model_validate_json(path.read_bytes()).marks if path.exists() else ()
    except (OSError, ValidationError) as error:
        raise InputError(f"{path} is damaged or was written by a newer wadl-field.") from error


def save_marks(marks: Iterable[FlightMark], path: Path) -> None:
    """Write a marks file, or remove it if there are no marks."""
    if marks := tuple(marks):
        write_atomic(path, MarksFile(marks=marks).model_dump_json())
    else:
        with suppress(OSError):  # marks that a plan has taken in are passed over when read
            path.unlink()
