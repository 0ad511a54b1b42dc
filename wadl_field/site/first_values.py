"""The settings that a new site file starts with: those given, and others that suit them."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from wadl_field.site.checks import rounded_down
from wadl_field.site.derive import (
    FRONT_OVERLAP,
    OVERLAP_KEYS,
    SIDE_OVERLAP,
    photo_values,
    resolve_settings,
    with_preset,
)
from wadl_field.site.errors import SiteError, validated
from wadl_field.site.overrides import REPLACES
from wadl_field.site.settings import SETTING_FIELDS, Camera, Settings

APP_INTERVAL_S = 2.0  # Litchi and DJI Fly take photos no faster, whatever the camera
SPEED = "aircraft.survey_mps"


class FirstValues(NamedTuple):
    """The settings that get a line in a new file, by TABLE.KEY. None is a line commented out."""

    by_name: dict[str, Any]
    reasons: dict[str, str]  # comments that take the place of the usual help


def first_values(settings: Mapping[str, Any]) -> FirstValues:
    """A new site's settings from those given by TABLE.KEY, of which any that is None is not given.

    With a camera and no spacing it has the usual overlaps, and a speed that the camera can follow.
    """
    given = {name: value for name, value in settings.items() if value is not None}
    if not given.keys() & {"survey.spacing_m", "survey.overlap"}:
        _check_camera(_by_table(given))
        usual = zip(OVERLAP_KEYS, (SIDE_OVERLAP, FRONT_OVERLAP), strict=True)
        given = {f"survey.{key}": overlap for key, overlap in usual} | given
    resolved = resolve_settings(validated(Settings, with_preset(_by_table(given))))
    values = {f"{f.table}.{f.key}": f.first_value for f in SETTING_FIELDS if f.in_new_file}
    for name in given:
        table, _, key = name.partition(".")
        for rival in REPLACES.get(key, ()):
            values.pop(f"{table}.{rival}", None)
        values[name] = getattr(getattr(resolved, table), key)  # as it was read: 0.7 for "70%"
    first = FirstValues(values, {})
    if resolved.camera and SPEED not in given:
        _slow_for_camera(first, resolved, resolved.camera)
    return first


def _by_table(given: Mapping[str, Any]) -> dict[str, dict[str, Any]]:
    tables: dict[str, dict[str, Any]] = {}
    for name, value in given.items():
        table, _, key = name.partition(".")
        tables.setdefault(table, {})[key] = value
    return tables


def _check_camera(tables: Mapping[str, Any]) -> None:
    """Refuse settings that have neither a spacing nor a camera to work one out from."""
    if "camera" in with_preset(tables):
        return
    remedy = "Give the camera's sensor, focal length and pixels, or the metres between photos."
    if "preset" in tables.get("aircraft", {}):
        raise SiteError(f"This aircraft takes several cameras. {remedy}", ("aircraft", "preset"))
    raise SiteError(f"This is missing. {remedy}", ("survey", "spacing_m"))


def _slow_for_camera(first: FirstValues, settings: Settings, camera: Camera) -> None:
    """Lower the survey speed until no photo is due before the camera and the app are ready."""
    photos = photo_values(settings, {}, 0)
    apart_m = photos["photo_spacing_m"] or photos["spacing_m"]
    interval_s = max(camera.min_interval_s or 0, APP_INTERVAL_S)
    fastest_mps = rounded_down(apart_m / interval_s, 1 if apart_m > interval_s else 2)
    if fastest_mps < first.by_name[SPEED]:
        is_camera = interval_s == camera.min_interval_s
        who = "the camera needs" if is_camera else "Litchi and DJI Fly need"
        first.by_name[SPEED] = fastest_mps
        first.reasons[SPEED] = (
            f"Speed while taking photos. They are {apart_m:.3g} m apart, and {who} "
            f"{interval_s:g} s for each. A higher survey can be flown faster."
        )
