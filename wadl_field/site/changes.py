"""How two versions of a site differ, in sentences for the operator."""

from collections.abc import Iterator, Sequence
from typing import Any

from wadl_field.site.model import Area, Gate, Home, Shape, Site
from wadl_field.site.settings import Settings


def describe_changes(before: Site, after: Site) -> list[str]:
    """A sentence for each difference between two versions of a site."""
    return [*feature_changes(before, after), *setting_changes(before, after)]


def feature_changes(before: Site, after: Site) -> Iterator[str]:
    """A sentence for each area, zone, home or gate that differs: all that `--set` cannot change."""
    old, new = _features_by_label(before), _features_by_label(after)
    for label in new | old:
        if old.get(label) != new.get(label):
            what = "is new" if label not in old else "has changed" if label in new else "is gone"
            yield f"{label} {what}."


def setting_changes(before: Site, after: Site) -> Iterator[str]:
    """A sentence for each setting that differs, and one if the elevation files do."""
    old, new = _settings(before), _settings(after)
    for key in old | new:
        if old.get(key) != new.get(key):
            yield f"{key} was {_shown(old.get(key))} and is now {_shown(new.get(key))}."
    if before.terrain_digest != after.terrain_digest:  # its path may differ between laptops
        was, now = (", ".join(site.survey.terrain_files) or "unset" for site in (before, after))
        yield f"{now} has changed." if was == now else f"survey.terrain was {was} and is now {now}."


def _features_by_label(site: Site) -> dict[str, dict[str, Any]]:
    """Each area, zone, home and gate with its own values, by its name in messages."""
    kinds: dict[str, Sequence[Shape | Home | Gate]] = {
        "No-fly zone": site.no_fly,
        "Boundary": [site.boundary] if site.boundary else [],
        "Slow zone": site.slow_zones,
        "Area": site.areas,
        "Home": site.homes,
        "Gate": site.gates,
    }
    found = {}
    for kind, items in kinds.items():
        for item in items:
            inherited = item.inherited if isinstance(item, Area) else set()
            found[f'{kind} "{item.name}"'] = item.model_dump(exclude=inherited)
    return found


def _settings(site: Site) -> dict[str, object]:
    """Every setting's value by TABLE.KEY, but for the paths of the elevation files."""
    return {
        f"{table}.{key}": value
        for table in Settings.model_fields
        for key, value in getattr(site, table) or ()
        if (table, key) != ("survey", "terrain")
    }


def _shown(value: object) -> str:
    """A setting's value as a message gives it."""
    if isinstance(value, tuple):
        return f"[{', '.join(map(_shown, value))}]"
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, float):
        return f"{value:.10g}"
    return "unset" if value is None else str(value)
