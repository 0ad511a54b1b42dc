"""The command `wadl-field new`."""

import os
import re
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from wadl_field.cli import options, output
from wadl_field.errors import InputError

if TYPE_CHECKING:
    from wadl_field.site.settings import Position


# The option for each setting, by TABLE.KEY.
FLAGS = {
    "aircraft.preset": "--preset",
    "camera.sensor_mm": "--sensor",
    "camera.focal_mm": "--focal",
    "camera.pixels": "--pixels",
    "survey.spacing_m": "--spacing",
    "survey.altitude_m": "--altitude",
    "survey.gsd_cm": "--gsd",
    "survey.side_overlap": "--side-overlap",
    "survey.front_overlap": "--front-overlap",
    "survey.crosshatch": "--crosshatch",
    "survey.gimbal_deg": "--gimbal",
}
RIVALS = [
    ("--altitude", "--gsd"),
    ("--spacing", "--side-overlap"),
    ("--spacing", "--front-overlap"),
]


def _measure(flag: str, text: str, metavar: str = "M") -> Any:
    """An option that takes a number above 0."""
    return typer.Option(flag, parser=options.positive_number, metavar=metavar, help=text)


def _setting(flag: str, text: str, metavar: str) -> Any:
    """An option whose text is read as the site file's key would be."""
    return typer.Option(flag, metavar=metavar, help=text)


def new(
    site_file: Annotated[Path, typer.Argument(metavar="SITE", help="The site file to write.")],
    areas: Annotated[
        list[Path], typer.Option("--area", metavar="FILE", help="A fence to photograph. Repeats.")
    ],
    spacing_m: Annotated[
        float | None, _measure("--spacing", "Metres between photos, if no camera is given.")
    ] = None,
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
    width_m: Annotated[
        float | None, _measure("--width", "The --area files' lines are corridors this wide.")
    ] = None,
    radius_m: Annotated[
        float | None, _measure("--radius", "The --area files' points are circles of this radius.")
    ] = None,
    preset: Annotated[
        str | None, _setting("--preset", "The aircraft and its camera, such as mavic-3e.", "NAME")
    ] = None,
    sensor: Annotated[
        str | None, _setting("--sensor", "Another camera's sensor in mm, such as 13.2x8.8.", "WxH")
    ] = None,
    focal_mm: Annotated[float | None, _measure("--focal", "Its true focal length.", "MM")] = None,
    pixels: Annotated[
        str | None, _setting("--pixels", "Its photos' size, such as 5472x3648.", "WxH")
    ] = None,
    altitude_m: Annotated[
        float | None, _measure("--altitude", "The survey's height above ground. By default, 35.")
    ] = None,
    gsd_cm: Annotated[
        float | None, _measure("--gsd", "The ground in one pixel, in place of --altitude.", "CM")
    ] = None,
    side_overlap: Annotated[
        str | None, _setting("--side-overlap", "Between lanes. By default, 70%.", "SHARE")
    ] = None,
    front_overlap: Annotated[
        str | None, _setting("--front-overlap", "Along a lane. By default, 80%.", "SHARE")
    ] = None,
    crosshatch: Annotated[
        bool, typer.Option("--crosshatch", help="Fly all ground twice, at right angles.")
    ] = False,
    gimbal: Annotated[
        str | None, _setting("--gimbal", "The camera's pitch: -90, straight down, to -45.", "DEG")
    ] = None,
    force: Annotated[
        bool, typer.Option("--force", help="Replace SITE if it exists, keeping a copy.")
    ] = False,
    as_json: options.AsJson = False,
) -> None:
    """Write a commented site file from a fence."""
    from wadl_field.cli.terminal import Terminal
    from wadl_field.project.site_files import write_site
    from wadl_field.site.errors import SiteError, key_label
    from wadl_field.site.template import new_site_text

    site_file = site_name(site_file)
    if site_file.exists() and not force:
        raise InputError(f"{site_file} exists. Choose another name, or add --force to replace it.")
    given = {
        "--preset": preset,
        "--sensor": _pair(sensor),
        "--focal": focal_mm,
        "--pixels": _pair(pixels),
        "--spacing": spacing_m,
        "--altitude": altitude_m,
        "--gsd": gsd_cm,
        "--side-overlap": side_overlap,
        "--front-overlap": front_overlap,
        "--crosshatch": crosshatch or None,
        "--gimbal": gimbal,
    }
    _check_choice(given)
    try:
        text, notes = new_site_text(
            site_file,
            areas=areas,
            homes=[read_home(home) for home in homes or ()],
            no_fly=no_fly or (),
            settings={name: given[flag] for name, flag in FLAGS.items()},
            width_m=width_m,
            radius_m=radius_m,
            select=select or (),
            crs=crs,
        )
    except SiteError as error:
        name = key_label(error.place[:2])
        raise InputError(f"{FLAGS.get(name, name)}: {error.reason}") from error
    write_site(site_file, text, Terminal())
    if as_json:
        output.say_json({"site": str(site_file), "warnings": notes})
    else:
        output.say(f"Wrote {site_file}. Set your battery's flight_min and your heights in it.")
        output.suggest("Then", "plan", site_file)
    output.warn(notes)


def _pair(text: str | None) -> list[str] | None:
    """The width and the height in text such as "13.2x8.8"."""
    if text is None:
        return None
    return re.split(r"[x×*]" if re.search(r"[x×*]", text.lower()) else r",|\s+", text.lower())


def _check_choice(given: dict[str, Any]) -> None:
    """Refuse options that leave the distance between photos unknown, or that give it twice."""
    flags = {flag for flag, value in given.items() if value is not None}
    if not flags & {"--spacing", "--preset", "--sensor", "--focal", "--pixels"}:
        raise InputError(
            "Name the aircraft, such as --preset phantom-4-pro, or give its camera's --sensor, "
            "--focal and --pixels. Or give the metres between photos, such as --spacing 30."
        )
    for one, other in RIVALS:
        if {one, other} <= flags:
            raise InputError(f"Give {one} or {other}, not both: either sets the other.")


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
