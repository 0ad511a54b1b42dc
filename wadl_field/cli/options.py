"""Arguments and options that several commands share."""

import math
from pathlib import Path
from typing import Annotated

import typer

from wadl_field.errors import InputError

# Spelt out because --help must not load the exporters. A test holds it to their list.
FORMAT_NAMES = "litchi, ugcs, ugcs-csv, kml, geojson, dji-pilot, dji-fly, qgc, waypoints, briefing"


def positive_number(text: str) -> float:
    """A number as people type it, decimal comma included."""
    from wadl_field.importers.positions import parse_number

    try:
        number = parse_number(text)
    except InputError as error:
        raise typer.BadParameter(str(error)) from error
    if not 0 < number < math.inf:
        raise typer.BadParameter(f"{text} is not a number above 0.")
    return number


SiteArgument = Annotated[Path, typer.Argument(metavar="SITE", help="The site file.")]
AsJson = Annotated[bool, typer.Option("--json", help="Print the result as one JSON object.")]
Overrides = Annotated[
    list[str] | None,
    typer.Option(
        "--set", metavar="TABLE.KEY=VALUE", help="Change a setting for this run. Repeats."
    ),
]
Jobs = Annotated[
    int | None,
    typer.Option("--jobs", min=1, metavar="N", help="Cores to use. By default, all of them."),
]
TimeLimit = Annotated[
    float | None,
    typer.Option(
        "--time-limit",
        parser=positive_number,
        metavar="SECONDS",
        help="Stop improving after this long and keep the best plan.",
    ),
]
