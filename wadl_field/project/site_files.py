"""Reading and writing the site file of a survey."""

from collections.abc import Sequence
from pathlib import Path

from wadl_field.errors import InputError
from wadl_field.files import write_atomic
from wadl_field.project.backups import keep_for_good
from wadl_field.project.front import Front
from wadl_field.project.lock import taking_turns
from wadl_field.project.paths import is_plan_file
from wadl_field.site.document import read_site_text
from wadl_field.site.load import load_site
from wadl_field.site.model import Site
from wadl_field.wording import command_line


def read_site(path: Path, settings: Sequence[str] = ()) -> Site:
    """Load a site file with any --set, and say so if the file is a plan."""
    if path.is_file() and is_plan_file(path):
        raise InputError(
            f"{path} is a plan, and this needs a site file (.toml). "
            f"To write its missions: {command_line('export', path)}"
        )
    return load_site(path, settings)


def write_site(path: Path, text: str, front: Front, *, keep_old: bool = True) -> None:
    """Write a site file under its lock. `keep_old` keeps a copy of any file that it replaces."""
    with taking_turns(front, path):
        if keep_old and path.exists():
            front.note(f"The earlier site file is kept as {keep_for_good(path)}.")
        write_atomic(path, text)


def rewrite_site(path: Path, read_text: str, text: str, front: Front, if_changed: str) -> None:
    """Replace a site file that is still as it was read. `if_changed` goes in the error if not."""
    with taking_turns(front, path):
        if read_site_text(path) != read_text:
            raise InputError(f"{path} was changed {if_changed}. Run the command again.")
        write_site(path, text, front)


def copy_sample(sample: Path, copy: Path) -> bool:
    """Copy a sample site and its files, overwriting none. False if the site there differs."""
    places = {file: copy.with_name(file.name) for file in sample.parent.glob(f"{sample.stem}-*")}
    for file, place in (places | {sample: copy}).items():
        if not place.exists():
            write_atomic(place, file.read_bytes())
    return copy.read_bytes() == sample.read_bytes()
