"""Saving a plan without losing a file, or the record of what was flown."""

import itertools
import re
import secrets
from pathlib import Path

from wadl_field.cli import output
from wadl_field.cli.running import Outcome
from wadl_field.errors import InputError, WadlError, WriteError
from wadl_field.files import write_atomic
from wadl_field.planning.plan import Plan
from wadl_field.planning.planfile import is_plan_file, load_plan, save_plan

FLOWN = re.compile(rb'"flown"\s*:\s*\[\s*\{')


def records_flown(path: Path) -> bool:
    """Goes by the text, so that the record counts even in a plan that no longer loads."""
    return path.is_file() and bool(FLOWN.search(path.read_bytes().replace(b"\0", b"")))


def refuse_if_flown(path: Path, site_file: Path) -> None:
    if records_flown(path):
        raise InputError(
            f"{path} records flights that were flown, and a new plan would fly them again.\n"
            f"To export what is left: {output.command_line('export', path)}\n"
            f"To take in an edit: {output.command_line('replan', path, '--site', site_file)}\n"
            f"To start afresh: {output.command_line('plan', site_file, '--force')}"
        )


def readable_plan(path: Path) -> Plan | None:
    try:
        return load_plan(path)
    except WadlError:
        return None


def check_writable(folder: Path) -> None:
    """Find out now, and not after minutes of planning."""
    folder = folder.absolute()
    nearest = next((part for part in (folder, *folder.parents) if part.exists()), folder)
    try:
        # Not TemporaryFile: on Windows it retries for hours in a folder that it may not write to.
        probe = nearest / f".{secrets.token_hex(4)}.tmp"
        probe.touch(exist_ok=False)
        probe.unlink()
    except OSError as error:
        raise WriteError(
            f"Cannot write in {folder}: {error.strerror or error}. Choose another place with --out."
        ) from error


def check_target(path: Path) -> None:
    """Refuse a path that a plan cannot, or should not, be written to."""
    if path.is_dir():
        raise InputError(f"{path} is a folder. Name a file, such as {path / 'survey.plan.json'}.")
    if path.exists() and not (path.suffix.lower() == ".json" or is_plan_file(path)):
        raise InputError(f"{path} exists and is not a plan. Choose another name with --out.")
    check_writable(path.parent)


def keep_copy(path: Path) -> Path:
    """Copy a file to the first free name of the form NAME.1.bak."""
    names = (path.with_name(f"{path.name}.{number}.bak") for number in itertools.count(1))
    copy = next(name for name in names if not name.exists())
    write_atomic(copy, path.read_bytes())
    return copy


def save(outcome: Outcome, path: Path) -> None:
    """Save a plan. What it replaces is copied first, unless planning again would bring it back."""
    if path.exists() and path.stat().st_size:
        old = readable_plan(path)
        if old is None:
            output.warn([f"{path} is damaged or is not a plan. It is kept as {keep_copy(path)}."])
        elif old.flown or outcome.plan.flown or outcome.interrupted:
            output.note(f"The earlier plan is kept as {keep_copy(path)}.")
    save_plan(outcome.plan, path)
    if outcome.interrupted:
        output.note(f"Interrupted. The best plan so far meets every limit and is saved as {path}.")
