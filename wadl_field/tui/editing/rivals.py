"""Changing one setting together with those that it rules out, and those that it needs."""

from contextlib import suppress
from typing import Any

from wadl_field.errors import WadlError
from wadl_field.site.derive import (
    OVERLAP_KEYS,
    SIDE_OVERLAP,
    SPACING_KEYS,
    photo_values,
    resolve_settings,
    with_preset,
)
from wadl_field.site.errors import validated
from wadl_field.site.model import Area, Site
from wadl_field.site.overrides import REPLACES
from wadl_field.site.settings import MOST_TILE_POINTS, Settings, Solver
from wadl_field.tui.editing.draft import Draft


def settings_of(draft: Draft) -> Settings:
    """A draft's settings alone, whatever its shapes, or an error that says what is wrong."""
    tables = {
        name: values for name, values in draft.tables.items() if name in Settings.model_fields
    }
    return resolve_settings(validated(Settings, with_preset(tables)))


def plain_area(settings: Settings | None) -> Area | None:
    """An area with no ground and no settings of its own, if the site's are enough to make one."""
    if settings:
        with suppress(WadlError):
            return Area.model_construct(**photo_values(settings, {}, 0))
    return None


def with_setting_in_force(draft: Draft, site: Site | None, name: str, value: Any) -> Draft:
    """A draft with "TABLE.KEY" set, and the keys beside it made to agree. `site` is the draft's."""
    table, _, key = name.partition(".")
    area, by_overlaps = plain_area(site), draft.setting("survey.side_overlap") is not None
    lane_pitch_m = round(area.lane_pitch_m, 2) if area else None
    changes: dict[str, Any]
    if value is None:
        changes = {"front_overlap": None} if key == "side_overlap" else {}
    elif key == "front_overlap" and not by_overlaps:
        changes = dict.fromkeys(SPACING_KEYS) | {"side_overlap": SIDE_OVERLAP}
    elif key == "photo_spacing_m" and by_overlaps:
        changes = dict.fromkeys(OVERLAP_KEYS) | {"spacing_m": lane_pitch_m}
    else:
        changes = dict.fromkeys(REPLACES.get(key, ()))
    if name == "solver.tile_size":
        changes = _tile_limits_for(draft, value)
    edited = draft.with_setting(name, value)
    for other, its_value in changes.items():
        edited = edited.with_setting(f"{table}.{other}", its_value)
    return _with_areas_kept(edited, draft, site)


def _tile_limits_for(draft: Draft, size: Any) -> dict[str, int]:
    """The limit that a new nominal tile size would pass, moved along to leave room for merging."""
    size = Solver().tile_size if size is None else size
    keys = ("tile_min", "tile_size", "tile_max")
    written = (draft.setting(f"solver.{key}") or getattr(Solver(), key) for key in keys)
    least, was, most = written
    if not all(type(n) is int and 0 < n <= MOST_TILE_POINTS for n in (size, least, was, most)):
        return {}  # the site's problem explains it
    if size > most:
        return {"tile_max": min(size + max(most - was, 0), MOST_TILE_POINTS)}
    return {"tile_min": max(size * least // max(was, least), 1)} if size < least else {}


def _with_areas_kept(draft: Draft, before: Draft, site: Site | None) -> Draft:
    """A draft whose areas keep the lanes that their own photo keys go with.

    That is for when the site has gone from overlaps to spacings, or back. `site` is as `before`.
    """
    side, was = draft.setting("survey.side_overlap"), before.setting("survey.side_overlap")
    if (side is None) == (was is None):
        return draft
    area = plain_area(site)
    lane_pitch_m = round(area.lane_pitch_m, 2) if area else None
    needing = "front_overlap" if side is None else "photo_spacing_m"
    lanes = {"side_overlap": was} if side is None else {"spacing_m": lane_pitch_m}
    for index, entry in enumerate(draft.entries):
        if needing in entry.values and not entry.values.keys() & {"side_overlap", "spacing_m"}:
            draft = draft.with_values(index, lanes)
    return draft
