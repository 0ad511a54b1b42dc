"""The command `wadl-field calibrate`."""

from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from wadl_field.cli import options, output

if TYPE_CHECKING:
    from wadl_field.review.calibration.results import CalibratedFlight, Calibration

MANY_FILES = 500
NAME_WIDTH = 29  # leaves a row within 80 columns


def percent(text: str) -> float:
    """A percentage as people type it, with or without its sign."""
    return options.positive_number(text.removesuffix("%"))


def calibrate(
    paths: Annotated[
        list[Path],
        typer.Argument(metavar="LOG...", help="Flight logs, folders of photos, or lists of them."),
    ],
    site_file: Annotated[
        Path | None,
        typer.Option("--site", metavar="SITE", help="The site file to compare with, and its plan."),
    ] = None,
    reserve: Annotated[
        float | None,
        typer.Option(
            parser=percent,
            metavar="PERCENT",
            help="The battery to land with. Without this, flight_min is never raised.",
        ),
    ] = None,
    write: Annotated[
        bool, typer.Option("--write", help="Put the values in the site file, keeping its comments.")
    ] = False,
    as_json: options.AsJson = False,
) -> None:
    """Fit the aircraft's settings to its real flights."""
    from wadl_field.cli.terminal import Terminal
    from wadl_field.project.calibration import calibrate_site

    class Telling(Terminal):
        def reading(self, done: int, files: int) -> None:
            if not done and files > MANY_FILES:
                self.note(f"Reading {files:,} files.")

    found = calibrate_site(paths, site_file, Telling(), reserve_percent=reserve, write=write)
    if as_json:
        output.say_json(asdict(found))
    else:
        _show_flights(found)
        _show_settings(found)
        _say_what_next(found, site_file)
    output.warn(found.warnings)


def _show_flights(found: "Calibration") -> None:
    names = [_short(flight.name) for flight in found.flights]
    width = max(len("Flight"), *map(len, names))
    output.say_exactly(f"{'Flight':{width}}  Seconds  Metres  Battery  Timed, s  Before   After")
    for name, flight in zip(names, found.flights, strict=True):
        used = "-" if flight.battery_used is None else f"{flight.battery_used:.0f}%"
        facts = f"{flight.seconds:7,.0f}  {flight.length_m:6,.0f}  {used:>7}"
        output.say_exactly(f"{name:{width}}  {facts}  {_times([flight])}")
    timed = [flight for flight in found.flights if flight.timed_s]
    if len(timed) > 1:
        output.say_exactly(f"{'All':{width + 26}}  {_times(timed)}")
    if timed:
        output.say(
            "Timed is the real time on the mission, less pauses and flying by hand. Before and "
            "After are how far the old and the new settings are from it: below 0, too quick."
        )
    else:
        output.say("No part could be timed: that takes straight legs, flown by the autopilot.")
    if found.battery_per_min is not None:
        output.say(f"The battery went down by {found.battery_per_min:.1f}% a minute.")


def _short(name: str) -> str:
    """A name that fits its column. Its end is what tells it from the others."""
    return name if len(name) <= NAME_WIDTH else f"{name[:6]}...{name[9 - NAME_WIDTH :]}"


def _times(flights: list["CalibratedFlight"]) -> str:
    """The real time of some flights' timed parts, and the error of each prediction."""
    if not (real_s := sum(flight.timed_s or 0 for flight in flights)):
        return f"{'-':>8}  {'-':>6}  {'-':>6}"
    before_s = sum(flight.before_s or 0 for flight in flights)
    after_s = sum(flight.after_s or 0 for flight in flights)
    return f"{real_s:8,.0f}  {before_s / real_s - 1:+z6.1%}  {after_s / real_s - 1:+z6.1%}"


def _show_settings(found: "Calibration") -> None:
    if found.settings:
        output.say("\nFitted, for the [aircraft] table:")
    for key, value in found.settings.items():
        was = "not set" if (old := found.before[key]) is None else f"{old:g}"
        output.say(f"  {key} = {value:g}  # Was {was}. {found.basis[key]}")
    if found.not_fitted:
        output.say("\nNot fitted:")
    for key, reason in found.not_fitted.items():
        kept = "" if (old := found.before[key]) is None else f" stays {old:g}"
        output.say(f"  {key}{kept}. {reason}")


def _say_what_next(found: "Calibration", site_file: Path | None) -> None:
    if found.written:
        output.say(f"\nThe values are now in {site_file}.")
    elif not found.changes:
        output.say("\nThere is nothing to change.")
    elif site_file:
        output.say(f"\nNo file was changed. To put the values in {site_file}, add --write.")
    else:
        output.say(
            "\nThe old values are a new site's. To change your own, add --site SITE --write."
        )
