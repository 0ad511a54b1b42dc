"""Suggesting homes for a site that may have none yet, and taking them into its file."""

import threading
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

from wadl_field.errors import InputError
from wadl_field.planning.homes.terms import (
    EFFORTS,
    MOST_HOMES,
    HomeOption,
    HomeSuggestions,
    HomeTerms,
)
from wadl_field.project.front import Front
from wadl_field.project.home_lines import with_homes_taken, without_homes
from wadl_field.project.paths import is_plan_file
from wadl_field.project.site_files import read_site, rewrite_site
from wadl_field.site.document import read_site_toml
from wadl_field.site.entries import GUESS_WARNING, EntryReader
from wadl_field.site.errors import validated
from wadl_field.site.load import resolve_site, with_overrides
from wadl_field.site.model import Site
from wadl_field.site.overrides import Override, apply_overrides, parse_override
from wadl_field.site.schema import SiteSchema


class SearchedSite(NamedTuple):
    """A site to find homes for. One that has none yet has a stand-in, since a Site needs one."""

    site: Site
    has_homes: bool = True


def read_searched_site(source: Site | Path, settings: Sequence[str] = ()) -> SearchedSite:
    """A site with any --set. A site file is loaded even if it has no home."""
    if isinstance(source, Site):
        return SearchedSite(with_overrides(source, settings) if settings else source)
    if (path := source).is_file() and not is_plan_file(path):
        text, data, _ = read_site_toml(path)
        if not data.get("home"):
            changes = [parse_override(setting) for setting in settings]
            return searched_site(apply_overrides(data, changes), path, text, changes)
    return SearchedSite(read_site(path, settings))


def searched_site(
    data: Mapping[str, Any], path: Path, text: str = "", changes: Sequence[Override] = ()
) -> SearchedSite:
    """Build a site from data that belongs at `path`, even if it has no home."""
    if data.get("home"):
        return SearchedSite(resolve_site(data, path, text, changes))
    data, corner = without_homes(data), (0.0, 0.0)
    with suppress(InputError):  # resolving the site says what is wrong with its areas, and where
        written = validated(SiteSchema, {"area": data.get("area", [])})
        for area in EntryReader(written, path.parent).areas()[:1]:
            corner = area["outlines"][0].points[0]
    data |= {"home": [{"at": list(corner)}]}
    return SearchedSite(resolve_site(data, path, text, changes), False)


def suggest_homes(
    searched: SearchedSite,
    terms: HomeTerms,
    jobs: int | None = None,
    on_progress: Callable[[str], None] = lambda text: None,
    stop: threading.Event | None = None,
) -> HomeSuggestions:
    """Find the best homes for each count. It changes no file, and raises NoPlanError if none."""
    from wadl_field.planning.homes.search import HomeSearch

    if terms.count is not None and terms.count not in range(1, MOST_HOMES + 1):
        raise InputError(f"Cannot suggest {terms.count} homes. Ask for 1 to {MOST_HOMES}.")
    if terms.effort not in EFFORTS:
        raise InputError(f'The effort is "{terms.effort}". Give one of {", ".join(EFFORTS)}.')
    if terms.within and terms.inside:
        raise InputError(
            "Give either --within or --inside. The ground given may itself lie inside the areas."
        )
    site = searched.site
    warnings = [warning for warning in site.warnings if not warning.startswith(GUESS_WARNING)]
    is_guessed = len(warnings) < len(site.warnings) and len(site.homes) == 1
    terms = replace(terms, compare=terms.compare and searched.has_homes and not is_guessed)
    found = HomeSearch(site, terms, jobs, on_progress, stop).run()
    found.warnings += warnings
    return found


def take_homes(path: Path, searched_text: str, option: HomeOption, front: Front) -> None:
    """Put an option's homes in a site file, unless that has changed since it was searched."""
    if_changed = "during the search, so the homes were not put in it"
    rewrite_site(path, searched_text, with_homes_taken(searched_text, option), front, if_changed)
