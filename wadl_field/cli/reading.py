"""Opening the site or plan that a command was given."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from pathlib import Path

from wadl_field.cli.output import command_line, listed
from wadl_field.errors import InputError
from wadl_field.importers.features import plain_name
from wadl_field.planning.plan import Plan
from wadl_field.planning.planfile import is_plan_file, survey_stem
from wadl_field.site.changes import ground_changes, setting_changes
from wadl_field.site.document import read_toml
from wadl_field.site.load import load_site, with_overrides
from wadl_field.site.model import Site
from wadl_field.site.terrain_files import with_current_terrain


def read_site(path: Path, settings: Sequence[str] | None) -> Site:
    if path.is_file() and is_plan_file(path):
        raise InputError(
            f"{path} is a plan, and this needs a site file (.toml). "
            f"To write its missions: {command_line('export', path)}"
        )
    return load_site(path, settings or ())


def unasked_changes(plan: Plan, site: Site, settings: Sequence[str] | None) -> list[str]:
    """Settings in which `site` departs from the plan, other than by this run's --set.

    Each is either an edit of the site file or the loss of an earlier --set. Nothing tells which.
    """
    expected = plan.site
    with suppress(InputError):  # they may suit only the edited site
        expected = with_overrides(plan.site, settings or ())
    return list(setting_changes(expected, site))


def stale_warnings(plan: Plan, path: Path) -> Iterator[str]:
    """A plan holds its own site, so it does not follow edits of the site file beside it.

    This goes by content: a replan makes the plan the newer file without taking an edit in.
    """
    for site_file in _site_files(plan, path):
        try:
            site = load_site(site_file)
        except InputError as error:
            yield f"This plan may lack edits of {site_file}, which cannot be read. {error}"
            continue
        take_in = command_line("replan", path, "--site", site_file)
        ground, settings = (
            list(ground_changes(plan.site, site)),
            list(setting_changes(with_current_terrain(plan.site), site)),  # exporting tells of that
        )
        if ground:
            keep = " (add any --set that still holds)" if settings else ""
            yield (
                f"{site_file} was edited, and these flights do NOT follow it:"
                f"{listed(ground + settings)}\nBefore you fly, take that in{keep}: {take_in}"
            )
        elif settings:
            yield (
                f"The flights keep the plan's settings, and {site_file} differs:{listed(settings)}"
                f"\nThat is as it should be after --set. If you edited the file, run: {take_in}"
            )


def _site_files(plan: Plan, path: Path) -> list[Path]:
    """The plan's namesake or, for a plan saved under another name, the files of its site's name."""
    if (namesake := path.with_name(f"{survey_stem(path)}.toml")).is_file():
        return [namesake]
    found = []
    for file in sorted(path.parent.glob("*.toml")):
        with suppress(InputError):
            if plain_name(str(read_toml(file)[1].get("name") or file.stem)) == plan.site.name:
                found.append(file)
    return found
