"""The record of what was flown: in a plan file, and in the marks that the app leaves beside it."""

import re
from pathlib import Path

from wadl_field.cli.output import command_line, flight_list
from wadl_field.errors import InputError
from wadl_field.planning.marksfile import load_marks, marks_path
from wadl_field.planning.plan import FlightMark, Plan

FLOWN = re.compile(rb'"flown"\s*:\s*\[\s*\{')


def records_flown(path: Path) -> bool:
    """Goes by the text, so that the record counts even in a plan that no longer loads."""
    if not path.is_file():
        return False
    return marks_path(path).is_file() or bool(FLOWN.search(path.read_bytes().replace(b"\0", b"")))


def refuse_if_flown(path: Path, site_file: Path) -> None:
    if records_flown(path):
        raise InputError(
            f"{path} records flights that were flown, and a new plan would fly them again.\n"
            f"To export that plan: {command_line('export', path)}\n"
            f"To take in an edit: {command_line('replan', path, '--site', site_file)}\n"
            f"To start afresh: {command_line('plan', site_file, '--force')}"
        )


def waiting_marks(plan: Plan, path: Path) -> list[FlightMark]:
    """The app's marks on flights that the plan at `path` still has to fly."""
    file, known = marks_path(path), [*plan.flights, *(flown.flight for flown in plan.flown)]
    remedy = "Delete it, and give what was flown with replan --done and --stopped."
    try:
        marks = load_marks(file)
    except InputError as error:
        raise InputError(f"{error} {remedy}") from error
    if strays := [mark.flight.number for mark in marks if mark.flight not in known]:
        raise InputError(f"{file} marks {flight_list(strays)} of another plan. {remedy}")
    return [mark for mark in marks if mark.flight in plan.flights]


def marks_to_take_in(plan: Plan, path: Path, typed: list[FlightMark]) -> list[FlightMark]:
    """The app's marks, corrected by the typed ones, less those that the plan already records."""
    recorded = {mark.flight.number: mark for mark in plan.flown}
    if other := [m.flight.number for m in typed if recorded.get(m.flight.number, m) != m]:
        raise InputError(
            f"Another run has just recorded {flight_list(other)} in {path} in another way, so "
            "nothing was saved. See which is right, and give the other marks again."
        )
    by_number = {mark.flight.number: mark for mark in waiting_marks(plan, path) + typed}
    return [by_number[number] for number in sorted(by_number.keys() - recorded.keys())]


def waiting_warnings(plan: Plan, path: Path) -> list[str]:
    try:
        numbers = [mark.flight.number for mark in waiting_marks(plan, path)]
    except InputError as error:
        return [str(error)]
    if not numbers:
        return []
    return [
        f"The app has {flight_list(numbers)} marked as flown or stopped, and this export still "
        f"holds them. To plan only what is left: {command_line('replan', path)}"
    ]
