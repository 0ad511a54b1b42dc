"""Opening the file that a command was given, when it may be of the other kind."""

from collections.abc import Sequence
from pathlib import Path

from wadl_field.cli.output import command_line
from wadl_field.errors import InputError
from wadl_field.planning.planfile import is_plan_file
from wadl_field.site.load import load_site
from wadl_field.site.model import Site


def read_site(path: Path, settings: Sequence[str] | None) -> Site:
    if path.is_file() and is_plan_file(path):
        raise InputError(
            f"{path} is a plan, and this needs a site file (.toml). "
            f"To write its missions: {command_line('export', path)}"
        )
    return load_site(path, settings or ())
