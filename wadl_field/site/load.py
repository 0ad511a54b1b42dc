"""From a site file to a checked `Site`."""

import os
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from wadl_field.importers.features import plain_name
from wadl_field.site.checks import (
    check_heights,
    check_tile_sizes,
    is_redone,
    setting_warnings,
    with_known_stations,
)
from wadl_field.site.derive import resolve_area, resolve_settings, with_preset
from wadl_field.site.document import line_of, read_site_toml
from wadl_field.site.entries import EntryReader
from wadl_field.site.errors import SiteError, errors_at, validated
from wadl_field.site.model import Site
from wadl_field.site.overrides import Override, apply_overrides, parse_override
from wadl_field.site.placement import PlacementChecker
from wadl_field.site.presets import PRESETS
from wadl_field.site.schema import FORMAT, SiteSchema
from wadl_field.site.settings import Settings
from wadl_field.site.sources import resolve_path
from wadl_field.site.terrain_files import terrain_digest

REQUIRED_ENTRIES = {"area": 'file = "fence.kml"', "home": "at = [lat, lon]"}  # with examples


def load_site(path: Path, overrides: Sequence[str] = ()) -> Site:
    """Read a site file and the files that it names. Each override is "TABLE.KEY=VALUE"."""
    changes = [parse_override(text) for text in overrides]
    text, data, warnings = read_site_toml(path)
    with _errors_located(str(path), text, changes):
        return _resolve(apply_overrides(data, changes), path, warnings)


def resolve_site(
    data: Mapping[str, Any], path: Path, text: str = "", changes: Sequence[Override] = ()
) -> Site:
    """Build a site from data that belongs at `path`. With `text`, errors give their line.

    `changes` are the overrides that the data already has, so that an error can name them.
    """
    with _errors_located(str(path), text, changes):
        return _resolve(data, path, [])


def with_overrides(site: Site, overrides: Sequence[str]) -> Site:
    """The site as its file would load with these overrides, though that file is not at hand."""
    changes = [parse_override(text) for text in overrides]
    with _errors_located("", "", changes):
        data = with_preset(_without_empty_wind(apply_overrides(_as_written(site), changes)))
        validated(SiteSchema, {"map": data.pop("map", {})})  # which is no part of a site
        settings = resolve_settings(validated(Settings, data))
        digest = site.terrain_digest
        if settings.survey.terrain != site.survey.terrain:
            settings, digest = _with_terrain(settings, Path.cwd())
        owned = ({k: v for k, v in area if k not in area.inherited} for area in site.areas)
        areas = [resolve_area(settings, own, index) for index, own in enumerate(owned)]
        changed = Site(**dict(site) | dict(settings) | {"areas": areas, "terrain_digest": digest})
        changed = with_known_stations(changed)
        _checked_placement(changed)
    stale = {*setting_warnings(site), *filter(is_redone, site.warnings)}
    return _with_warnings(changed, [warning for warning in site.warnings if warning not in stale])


def _resolve(data: Mapping[str, Any], path: Path, warnings: list[str]) -> Site:
    """Validate a site file's data, read the files that it names, and check the result."""
    _check_format(data)
    written = validated(SiteSchema, with_preset(_without_empty_wind(data)))
    for kind, example in REQUIRED_ENTRIES.items():
        if not getattr(written, kind):
            raise SiteError(
                f"The site has no {kind}. Add a line [[{kind}]], and under it {example}."
                + " Or run wadl-field homes on this file, for suggestions." * (kind == "home")
            )
    settings, digest = _with_terrain(resolve_settings(written), path.parent)
    entries = EntryReader(written, path.parent)
    site = Site(
        name=written.name or plain_name(path.stem),
        **dict(settings),
        areas=tuple(resolve_area(settings, own, n) for n, own in enumerate(entries.areas())),
        homes=entries.homes(),
        no_fly=entries.no_fly(),
        slow_zones=entries.slow_zones(),
        gates=entries.gates(),
        boundary=entries.boundary(),
        terrain_digest=digest,
    )
    site = with_known_stations(site)
    placement = _checked_placement(site)
    for title, position, place in entries.positions():
        placement.check_spot(title, position, place)
    warnings += [*entries.warnings, *entries.unused_fences(), *placement.check_zones()]
    return _with_warnings(site, warnings)


def _without_empty_wind(data: Mapping[str, Any]) -> dict[str, Any]:
    """The data without a [wind] that has no keys, which stands for no wind."""
    return {table: values for table, values in data.items() if (table, values) != ("wind", {})}


def _check_format(data: Mapping[str, Any]) -> None:
    """Refuse a newer format, before validation would only call its keys unknown."""
    version = data.get("format")
    if isinstance(version, int | float) and version > FORMAT:
        raise SiteError(
            f"This is a site file of format {version}, and this wadl-field reads up to format "
            f"{FORMAT}. Open it with a newer wadl-field.",
            ("format",),
        )


def _checked_placement(site: Site) -> PlacementChecker:
    """Make the checks that a change of settings can affect, and return the checker for more."""
    check_heights(site)
    check_tile_sizes(site)
    placement = PlacementChecker(site)
    placement.check_size()
    if site.survey.origin:
        placement.check_spot("The origin", site.survey.origin, ("survey", "origin"))
    return placement


def _with_warnings(site: Site, warnings: list[str]) -> Site:
    """The site with these warnings and those of its settings, each once."""
    unique = dict.fromkeys([*warnings, *setting_warnings(site)])
    return site.model_copy(update={"warnings": tuple(unique)})


def _with_terrain(settings: Settings, folder: Path) -> tuple[Settings, str | None]:
    """The settings with absolute paths to the elevation files, and the digest of those files."""
    if not (files := settings.survey.terrain_files):
        return settings, None
    with errors_at("survey", "terrain"):
        paths = [os.path.realpath(resolve_path(file, folder)) for file in files]
        digest = terrain_digest(paths)
    survey = settings.survey.with_terrain_files(paths)
    return settings.model_copy(update={"survey": survey}), digest


def _as_written(site: Site) -> dict[str, Any]:
    """The settings without those that were derived, so that they can be derived afresh."""
    data = site.model_dump(include=set(Settings.model_fields), exclude_none=True)
    if site.survey.gsd_cm is not None:
        del data["survey"]["altitude_m"]
    if site.survey.side_overlap is not None:
        del data["survey"]["overlap"]
    if site.aircraft.is_measured:
        del data["aircraft"]["turn_s"]
    if site.wind and not (site.wind.speed_mps or site.wind.from_deg):
        del data["wind"]["from_deg"]  # a calm may have gone without, and a new speed needs one
    if preset := PRESETS.get(site.aircraft.preset or ""):
        for table, filled in (("camera", preset.camera), ("aircraft", preset.aircraft)):
            data[table] = {k: v for k, v in data.get(table, {}).items() if filled.get(k) != v}
    return {table: values for table, values in data.items() if values}


@contextmanager
def _errors_located(file: str, text: str, changes: Sequence[Override]) -> Iterator[None]:
    """Begin any SiteError raised within with the override or the line that it comes from."""
    try:
        yield
    except SiteError as error:
        blamed = [change for change in changes if error.place[:2] == change[:2]]
        line = line_of(error.place, text)
        where = f"--set {blamed[-1].text}" if blamed else f"{file}, line {line}" if line else file
        raise SiteError(error.reason, error.place, where) from error
