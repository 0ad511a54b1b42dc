"""Opening the site or plan that a command was given."""

from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from wadl_field.cli.output import command_line
from wadl_field.errors import InputError
from wadl_field.planning.plan import Plan
from wadl_field.planning.planfile import is_current, is_plan_file, survey_stem
from wadl_field.site.load import load_site
from wadl_field.site.model import Site


def read_site(path: Path, settings: Sequence[str] | None) -> Site:
    if path.is_file() and is_plan_file(path):
        raise InputError(
            f"{path} is a plan, and this needs a site file (.toml). "
            f"To write its missions: {command_line('export', path)}"
        )
    return load_site(path, settings or ())


def stale_warnings(plan: Plan, path: Path) -> list[str]:
    """A plan holds its own site, so it does not follow edits of the site file beside it."""
    site_file = path.with_name(f"{survey_stem(path)}.toml")
    if not site_file.is_file() or site_file.stat().st_mtime <= path.stat().st_mtime:
        return []
    with suppress(InputError):
        if is_current(plan, load_site(site_file)):
            return []
    return [
        f"{site_file} was edited after this plan was made. To take the edit in: "
        + command_line("replan", path, "--site", site_file)
    ]
