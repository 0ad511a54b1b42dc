"""The one lock over a survey's files, and clearing up after a run that was killed with it."""

import math
import os
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, ExitStack, contextmanager, suppress
from pathlib import Path

from wadl_field.files import listed_exports, remove_drafts
from wadl_field.locks import BusyError, locked
from wadl_field.project.front import Front
from wadl_field.project.paths import missions_path, survey_stem

SITE_FILES = (".toml", ".plan.json", ".marks.json", ".exports.json", ".review.json")


@contextmanager
def site_lock(
    *files: Path, wait_s: float = math.inf, on_wait: Callable[[], None] = lambda: None
) -> Iterator[bool]:
    """Hold the site that each site or plan file belongs to, from reading it until it is saved.

    Gives whether any lock was newly taken.
    """
    is_new = False
    sites = {(Path(os.path.realpath(file.parent)), survey_stem(file)): file for file in files}
    with ExitStack() as stack:
        # Always in one order, so that two runs never wait for each other.
        for (folder, stem), file in sorted(sites.items()):
            busy = (
                f"Another run of wadl-field is working on {file.name}, so nothing was changed "
                "here. Try again when it has ended."
            )
            if stack.enter_context(locked(_lock_file(folder, stem), busy, wait_s, on_wait)):
                remove_drafts(folder, (file.name, *(stem + ending for ending in SITE_FILES)))
                is_new = True
        yield is_new


def taking_turns(front: Front, *files: Path) -> AbstractContextManager[bool]:
    """Clear up after any killed run, then lock each file's site, telling the front of a wait."""
    for warning in recover_from_crash(files[0]):
        front.warn(warning)
    waiting = "Waiting for another run of wadl-field on this site to end. Ctrl+C gives up."
    return site_lock(*files, wait_s=front.lock_wait_s, on_wait=lambda: front.note(waiting))


def recover_from_crash(file: Path | None = None) -> list[str]:
    """Clear what a killed run left beside a site or plan file, and undo its unfinished export.

    With no file, it goes by the cache's list of exports under way. Returns warnings.
    """
    folders = []
    if file and _lock_file(file.parent, survey_stem(file)).exists():
        with suppress(BusyError), site_lock(file, wait_s=0) as was_abandoned:
            folders += [missions_path(file)] * was_abandoned  # which that list may have lost
    if not (folders if file else listed_exports()):
        return []
    from wadl_field.exporting.journal import roll_back_broken_exports

    return roll_back_broken_exports(*folders)


def _lock_file(folder: Path, stem: str) -> Path:
    return folder / f".{stem[:50]}.lock"
