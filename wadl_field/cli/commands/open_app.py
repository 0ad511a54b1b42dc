"""The command `wadl-field [SITE]`, which opens the app."""

import sys
from pathlib import Path
from typing import Annotated

import typer

from wadl_field.errors import InputError


def open_app(site: Annotated[Path | None, typer.Argument(metavar="SITE")] = None) -> None:
    """Open the terminal app."""
    if site and not site.is_file():
        raise InputError(
            f"There is no file {site}. Check the name, or run wadl-field alone to make a new site."
        )
    if not has_terminal():
        raise InputError("The app needs a terminal. For commands that do not: wadl-field --help")

    from wadl_field.tui import run

    run(site)


def has_terminal() -> bool:
    return bool(sys.stdin) and sys.stdin.isatty() and sys.stdout.isatty()
