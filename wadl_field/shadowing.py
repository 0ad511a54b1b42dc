"""Noticing that a file of the user's hides one of the packages that are installed with this one."""

from importlib.util import find_spec
from pathlib import Path

from wadl_field.errors import InputError


def refuse_if_hidden(*packages: str) -> None:
    """Raise InputError if Python would import another module under one of these names."""
    for name in packages:
        origin = (spec := find_spec(name)) and spec.origin
        if origin and Path(origin).resolve().parent != Path(__file__).resolve().parents[1] / name:
            theirs = Path(origin).parent if Path(origin).stem == "__init__" else origin
            raise InputError(
                f'{theirs} hides the package "{name}", which is a part of wadl-field. Rename it, '
                "or run your script or command from another folder."
            )
