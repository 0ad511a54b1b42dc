"""The command `wadl-field new`."""

import os
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from wadl_field.cli import options, output
from wadl_field.errors import InputError

if TYPE_CHECKING:
    from wadl_field.site.settings import Position


def new(
    site_file: Annotated[Path, typer.Argument(metavar="SITE", help="The site file to write.")],
    areas: Annotated[
        list[Path], typer.Option("--area", metavar="FILE", help="A fence to photograph. Repeats.")
    ],
    spacing_m: Annotated[
        float,
        typer.Option(
            "--spacing", parser=options.positive_number, metavar="M", help="Metres between photos."
        ),
    ],
    homes: Annotated[
        list[str] | None,
        typer.Option(
            "--home",
            metavar="LAT,LON|FILE",
            help="A launch spot, or a file of them. Repeats. By default, one at the fence's edge.",
        ),
    ] = None,
    no_fly: Annotated[
        list[Path] | None,
        typer.Option(metavar="FILE", help="No-fly outlines, lines or pins. Repeats."),
    ] = None,
    select: Annotated[
        list[str] | None,
        typer.Option(metavar="NAME", help="Use only this shape of the --area files. Repeats."),
    ] = None,
    crs: Annotated[
        str | None,
        typer.Option(
            "--crs", metavar="CRS", help="For files in eastings and northings, such as EPSG:32723."
        ),
    ] = None,
    force: Annotated[
        bool, typer.Option("--force", help="Replace SITE if it exists, keeping a copy.")
    ] = False,
    as_json: options.AsJson = False,
) -> None:
    """Write a commented site file from a fence."""
    from wadl_field.cli.terminal import Terminal
    from wadl_field.project.site_files import write_site
    from wadl_field.site.template import new_site_text

    site_file = site_name(site_file)
    if site_file.exists() and not force:
        raise InputError(f"{site_file} exists. Choose another name, or add --force to replace it.")
    text, notes = new_site_text(
        site_file,
        areas=areas,
        homes=[read_home(home) for home in homes or ()],
        no_fly=no_fly or (),
        spacing_m=spacing_m,
        select=select or (),
        crs=crs,
    )
    write_site(site_file, text, Terminal())
    if as_json:
        output.say_json({"site": str(site_file), "warnings": notes})
    else:
        output.say(f"Wrote {site_file}. Set your battery's flight_min and your heights in it.")
        output.suggest("Then", "plan", site_file)
    output.warn(notes)


def site_name(path: Path) -> Path:
    """The path to write a new site to, ending in .toml."""
    if path.is_dir():
        raise InputError(f"{path} is a folder. Name a file, such as {path / 'site.toml'}.")
    if path.suffix.lower() == ".toml":
        return path
    if path.exists():
        raise InputError(f"{path} exists and is not a site file. Name a new file ending in .toml.")
    return path.with_name(f"{path.name}.toml")


def read_home(text: str) -> "Path | Position":
    """The file or the position that a --home stands for."""
    from wadl_field.importers.positions import parse_position

    if os.path.isfile(text):  # noqa: PTH113 (Path raises on some text that is no file name)
        return Path(text)
    try:
        return parse_position(text)
    except InputError as error:
        raise InputError(f'--home "{text}" is neither a file nor a position. {error}') from error
