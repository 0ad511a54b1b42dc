"""Where a survey's files lie, and whether a place can take one."""

import secrets
from pathlib import Path

from wadl_field.errors import InputError, WriteError

FileStamp = tuple[int, int] | None  # the time of last change and the size; None if there is no file


def survey_stem(path: Path) -> str:
    """The name that a site file and its plan share: "west" for west.toml and west.plan.json."""
    return path.stem.removesuffix(".plan")


def plan_path(site_file: Path) -> Path:
    """Where a site's plan is saved unless the operator says otherwise."""
    return site_file.with_name(f"{site_file.stem}.plan.json")


def missions_path(path: Path) -> Path:
    """Where a site's or a plan's missions are exported unless the operator says otherwise."""
    return path.parent / f"{survey_stem(path)}-missions"


def marks_path(plan_file: Path) -> Path:
    """The file beside a plan where marks wait for a replan."""
    return plan_file.with_name(f"{plan_file.name.removesuffix('.plan.json')}.marks.json")


def review_path(plan_file: Path) -> Path:
    """The file beside a plan that holds the cards reviewed so far."""
    return plan_file.with_name(f"{survey_stem(plan_file)}.review.json")


def review_pages_path(plan_file: Path) -> Path:
    """The folder for a review's page and maps, unless the operator says otherwise."""
    return plan_file.parent / f"{survey_stem(plan_file)}-review"


def export_record_path(plan_file: Path) -> Path:
    """The file beside a plan that records what was last exported from it."""
    return plan_file.with_name(f"{survey_stem(plan_file)}.exports.json")


def file_stamp(path: Path) -> FileStamp:
    """A value that differs once the file has been changed."""
    try:
        status = path.stat()
    except (OSError, ValueError):
        return None
    return status.st_mtime_ns, status.st_size


def is_plan_file(path: Path) -> bool:
    """Whether a file is meant as a plan, even a damaged one, and not as a site."""
    try:
        with path.open("rb") as file:
            start = file.read(256).lstrip(b"\xef\xbb\xbf\xff\xfe\0 \t\r\n")
    except OSError:
        start = b""
    return start.startswith(b"{") or path.suffix.lower() == ".json"


def check_writable(folder: Path) -> None:
    """Refuse a folder that cannot be written to now, and not after minutes of planning."""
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


def check_plan_target(path: Path) -> None:
    """Refuse a path that a plan cannot, or should not, be written to."""
    if path.is_dir():
        raise InputError(f"{path} is a folder. Name a file, such as {path / 'survey.plan.json'}.")
    if path.exists() and not is_plan_file(path):
        raise InputError(f"{path} exists and is not a plan. Choose another name with --out.")
    check_writable(path.parent)
