"""The one lock over a site's files: the site, its plan, its marks and its record of exports."""

import math
import os
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from wadl_field.files import remove_drafts
from wadl_field.locks import BusyError, locked
from wadl_field.planning.planfile import survey_stem

SITE_FILES = (".toml", ".plan.json", ".marks.json", ".exports.json")


@contextmanager
def site_lock(
    *files: Path, wait_s: float = math.inf, on_wait: Callable[[], None] = lambda: None
) -> Iterator[None]:
    """Hold the site that each site or plan file belongs to, from reading it until it is saved."""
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
        yield


def clear_leftovers(file: Path) -> bool:
    """Remove the lock and the drafts that a killed run left beside a site. True if any."""
    if _lock_file(file.parent, survey_stem(file)).exists():
        with suppress(BusyError), site_lock(file, wait_s=0):
            return True
    return False


def _lock_file(folder: Path, stem: str) -> Path:
    return folder / f".{stem[:50]}.lock"
