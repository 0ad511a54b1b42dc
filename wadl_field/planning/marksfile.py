"""The file beside a plan where marks wait until a replan takes them in."""

from contextlib import suppress
from pathlib import Path
from typing import Literal

from pydantic import ValidationError

from wadl_field.errors import InputError
from wadl_field.files import write_atomic
from wadl_field.planning.plan import FlightMark
from wadl_field.site.settings import Table


class MarksFile(Table):
    format: Literal[1] = 1
    marks: tuple[FlightMark, ...]


def marks_path(plan_file: Path) -> Path:
    return plan_file.with_name(f"{plan_file.name.removesuffix('.plan.json')}.marks.json")


def load_marks(path: Path) -> tuple[FlightMark, ...]:
    try:
        return MarksFile.model_validate_json(path.read_bytes()).marks if path.exists() else ()
    except (OSError, ValidationError) as error:
        raise InputError(f"{path} is damaged or was written by a newer wadl-field.") from error


def save_marks(marks: tuple[FlightMark, ...], path: Path) -> None:
    """With no marks there is no file."""
    if marks:
        write_atomic(path, MarksFile(marks=marks).model_dump_json())
    else:
        with suppress(OSError):  # marks that a plan has taken in are passed over when read
            path.unlink()
