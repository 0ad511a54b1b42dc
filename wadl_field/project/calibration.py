"""Calibrating a site's aircraft on real flights, and putting the values in its file."""

import re
import tomllib
from collections.abc import Mapping, Sequence
from pathlib import Path

from wadl_field.errors import InputError, WadlError
from wadl_field.planning.plan import Flight
from wadl_field.planning.planfile import load_plan
from wadl_field.project.front import Front
from wadl_field.project.homes import read_searched_site
from wadl_field.project.paths import is_plan_file, plan_path
from wadl_field.project.project import records_flown
from wadl_field.project.site_files import rewrite_site
from wadl_field.review.calibration.calibrating import calibrate, new_site_aircraft
from wadl_field.review.calibration.results import Calibration
from wadl_field.review.cards import read_cards
from wadl_field.site.document import KEY, line_of, read_site_text
from wadl_field.site.model import Site
from wadl_field.site.settings import Aircraft
from wadl_field.wording import command_line

MOST_RESERVE_PERCENT = 80
# A line that sets a number: all before the value, and the spaces and the comment after it.
VALUE = re.compile(r"([^=]*=[ \t]*)[^#\r]*?([ \t]*)(#.*|\r|)")


def calibrate_site(
    paths: Sequence[Path],
    site: Site | Path | None,
    front: Front,
    *,
    reserve_percent: float | None = None,
    write: bool = False,
) -> Calibration:
    """Fit a site's aircraft, or a new site's, to logs and photos. `write` changes its file."""
    if reserve_percent is not None and not 1 <= reserve_percent <= MOST_RESERVE_PERCENT:
        raise InputError(
            f"A reserve of {reserve_percent:g}% cannot be used. Give the percent of battery to "
            f"land with, from 1 to {MOST_RESERVE_PERCENT}, such as 20."
        )
    site_file = site if isinstance(site, Path) else None
    if write and not site_file:
        raise InputError("There is no site file to write the values in. Name one with --site.")
    if site_file and site_file.is_file() and is_plan_file(site_file):
        raise InputError(f"{site_file} is a plan. Give its site file (.toml): the plan is found.")
    text = read_site_text(site_file) if site_file else ""
    aircraft = read_searched_site(site).site.aircraft if site else new_site_aircraft()
    warnings: list[str] = []
    planned = _planned_flights(plan_path(site_file), warnings) if site_file else []
    found = calibrate(read_cards(paths, front.reading), aircraft, planned, reserve_percent)
    found.warnings += warnings
    if write and site_file and found.changes:
        _write(site_file, text, found, front)
    elif site and found.changes.get("flight_min", aircraft.flight_min) < aircraft.flight_min:
        found.warnings.append(_battery_warning(aircraft, found))
    return found


def _planned_flights(plan_file: Path, warnings: list[str]) -> list[Flight]:
    """Every flight of a saved plan, flown or not. It may have been made for other settings."""
    if not plan_file.is_file():
        return []
    try:
        plan = load_plan(plan_file)
    except WadlError:
        warnings.append(
            f"{plan_file} is damaged, so the corners were taken from the tracks. "
            "For a closer fit, put back a copy of the plan that was flown."
        )
        return []
    return [*(mark.flight for mark in plan.flown), *plan.flights]


def _battery_warning(aircraft: Aircraft, found: Calibration) -> str:
    return (
        f"flight_min = {aircraft.flight_min:g} is too long for this battery. Lower it to "
        f"{found.settings['flight_min']:g} and plan again before you fly."
    )


def _write(site_file: Path, read_text: str, found: Calibration, front: Front) -> None:
    text = with_aircraft_values(read_text, found.changes)
    if_changed = "while the logs were read, so nothing was put in it"
    rewrite_site(site_file, read_text, text, front, if_changed)
    found.written = True
    if (plan_file := plan_path(site_file)).is_file():
        replan: list[str | Path] = ["replan", plan_file, "--site", site_file]
        words = replan if records_flown(plan_file) else ["plan", site_file]
        found.warnings.append(
            f"{plan_file.name} still has the old times. To plan with the new ones: "
            + command_line(*words)
        )


def with_aircraft_values(text: str, values: Mapping[str, float]) -> str:
    """A site file's text with some keys of [aircraft] set, and all else as it was.

    An acceleration replaces any `turn_s`, whose line becomes a comment.
    """
    wanted = tomllib.loads(text)
    wanted["aircraft"] = wanted.get("aircraft", {}) | dict(values)
    end = "\r" if "\r\n" in text else ""
    lines = text.removesuffix("\n").removesuffix("\r").split("\n")
    lines[-1] += end
    if "accel_mps2" in values:
        wanted["aircraft"].pop("turn_s", None)
        if (at := _index_of("turn_s", lines)) is not None:
            lines[at] = f"# {lines[at]}"
    added = []
    for key, value in values.items():
        if (at := _index_of(key, lines)) is None:
            added.append(f"{key} = {value:g}{end}")
        else:
            lines[at] = _with_value(lines[at], value)
    edited = "\n".join(_with_lines_added(lines, added, end)) + "\n"
    try:
        is_right = tomllib.loads(edited) == wanted
    except tomllib.TOMLDecodeError:
        is_right = False
    if not is_right:
        typed = ", ".join(f"{key} = {value:g}" for key, value in values.items())
        raise InputError(
            "The site file gives its aircraft in a form that cannot be changed safely, such as "
            f"within {{ }}. Set these by hand, and remove any turn_s with accel_mps2: {typed}."
        )
    return edited


def _index_of(key: str, lines: Sequence[str]) -> int | None:
    """The line that sets a key of [aircraft], counted from 0."""
    number = line_of(("aircraft", key), "\n".join(lines))
    found = KEY.match(lines[number - 1]) if number else None
    return number - 1 if number and found and found[1] in (key, f"aircraft.{key}") else None


def _with_value(line: str, value: float) -> str:
    """A line with a new value, and its comment in the same column if there is room."""
    found = VALUE.fullmatch(line)
    assert found, "the line sets a key"
    start = f"{found[1]}{value:g}"
    return (f"{start} ".ljust(found.start(3)) if "#" in found[3] else start) + found[3]


def _with_lines_added(lines: list[str], added: list[str], end: str) -> list[str]:
    """The lines with more keys of [aircraft], however the file gives that table, if at all."""
    if not added:
        return lines
    if heading := line_of(("aircraft",), "\n".join(lines)):
        return [*lines[:heading], *added, *lines[heading:]]
    for at, line in enumerate(lines):
        if line.removeprefix("# ").lstrip().startswith("aircraft."):
            return [*lines[:at], *(f"aircraft.{each}" for each in added), *lines[at:]]
    return [*lines, end, f"[aircraft]{end}", *added]
