"""Limits on input, far above real use, checked before the memory is spent."""

from difflib import get_close_matches
from pathlib import Path

from wadl_field.errors import InputError

MAX_FILE_MB = 20  # also for all that is unpacked from one archive
MAX_VERTICES = 100_000
MAX_ITEMS = 2_000_000  # tags, JSON values or table cells
MAX_NESTING = 50
MAX_MEMBERS = 200  # of an archive, and layers of a GeoPackage
CUT_DOWN = "Save only the shapes that you need to a file of their own, or simplify them."
TOO_DEEP = f"It is nested deeper than the limit of {MAX_NESTING} levels. {CUT_DOWN}"


def read_bytes(path: Path, limit_mb: int = MAX_FILE_MB) -> bytes:
    """A file's content, unless it is over the limit. Errors leave naming it to the caller."""
    try:
        if path.is_dir():
            raise InputError("This is a folder. Name a file in it.")
        if path.exists() and not path.is_file():
            raise InputError("This is not an ordinary file.")
        if path.stat().st_size > limit_mb * 1_000_000:
            raise InputError(f"The file is over the limit of {limit_mb} MB. {CUT_DOWN}")
        return path.read_bytes()
    except FileNotFoundError as error:
        raise InputError(f"There is no such file. {missing_hint(path)}") from error
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", None) or error
        raise InputError(
            f"Cannot read the file: {cause}. Check the path, and close any program using it."
        ) from error


def missing_hint(path: Path) -> str:
    """Advice for a missing file: a neighbour whose name differs in case, a typo or its ending."""
    try:
        names = {other.name.casefold(): other.name for other in path.parent.iterdir()}
    except (OSError, ValueError):
        return "Check the path: its folder does not exist."
    wanted = path.name.casefold()
    near = [name for name in sorted(names) if name.rpartition(".")[0] == wanted]
    near += get_close_matches(wanted, names, n=1, cutoff=0.8)
    return f'Did you mean "{names[near[0]]}"?' if near else "Check the name and the folder."


def check_vertices(count: int) -> None:
    """Refuse input with too many vertices."""
    if count > MAX_VERTICES:
        raise InputError(f"It is over the limit of {MAX_VERTICES:,} vertices. {CUT_DOWN}")


def check_items(count: int) -> None:
    """Refuse input with too many tags, JSON values or table cells."""
    if count > MAX_ITEMS:
        raise InputError(f"It is over the limit of {MAX_ITEMS:,} tags or values. {CUT_DOWN}")


def check_nesting(depth: int) -> None:
    """Refuse input that is nested too deeply."""
    if depth > MAX_NESTING:
        raise InputError(TOO_DEEP)
