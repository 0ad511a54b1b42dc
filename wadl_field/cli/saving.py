"""Saving a plan without losing a file, or the record of what was flown."""

import secrets
from contextlib import AbstractContextManager
from functools import partial
from pathlib import Path

from wadl_field.backups import keep_copy, keep_latest
from wadl_field.cli import output
from wadl_field.cli.record import records_flown
from wadl_field.cli.running import Outcome
from wadl_field.errors import InputError, WadlError, WriteError
from wadl_field.planning.marksfile import load_marks, marks_path, save_marks
from wadl_field.planning.plan import Plan
from wadl_field.planning.planfile import is_plan_file, load_plan, missions_path, save_plan
from wadl_field.planning.site_lock import clear_leftovers, site_lock


def tidy_up(file: Path) -> None:
    """After a killed run on this site, even one that the cache's list of exports has lost."""
    if clear_leftovers(file):
        from wadl_field.exporting.journal import mend_broken_exports

        output.warn(mend_broken_exports(missions_path(file)))


def taking_turns(*files: Path) -> AbstractContextManager[None]:
    """Hold the lock of each file's site, waiting aloud for any other run that has it."""
    tidy_up(files[0])
    waiting = "Waiting for another run of wadl-field on this site to end. Ctrl+C gives up."
    return site_lock(*files, on_wait=partial(output.note, waiting))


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


def retire_marks(path: Path, plan: Plan) -> None:
    """The app's marks belong to the plan that was replaced. Any not taken in are kept aside."""
    if not (file := marks_path(path)).exists():
        return
    try:
        taken_in = all(mark in plan.flown for mark in load_marks(file))
    except InputError:
        taken_in = False
    if not taken_in:
        output.note(f"The marks made in the app are kept as {keep_copy(file)}.")
    save_marks((), file)


def save(outcome: Outcome, path: Path) -> None:
    """Save a plan, keeping the one before it: a crew may be flying that, and need a replan.

    Only the latest such copy is kept, but a record of what was flown is kept for good.
    """
    if path.exists() and path.stat().st_size:
        old = readable_plan(path)
        if old is None:
            output.warn([f"{path} is damaged or is not a plan. It is kept as {keep_copy(path)}."])
        elif records_flown(path) or outcome.plan.flown:
            output.note(f"The earlier plan is kept as {keep_copy(path)}.")
        elif old.flights != outcome.plan.flights:
            output.note(f"The earlier plan had other flights. It is kept as {keep_latest(path)}.")
    save_plan(outcome.plan, path)
    retire_marks(path, outcome.plan)
    if outcome.interrupted:
        output.note(f"Interrupted. The best plan so far meets every limit and is saved as {path}.")
