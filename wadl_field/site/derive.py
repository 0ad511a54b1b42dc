"""Settings that follow from others: a preset's, the height for a GSD, and what areas inherit."""

from collections.abc import Mapping
from typing import Any

from wadl_field.importers.text import excerpt
from wadl_field.site.errors import SiteError, choices, validated
from wadl_field.site.model import OWN_KEYS, Area
from wadl_field.site.presets import PRESETS
from wadl_field.site.settings import Aircraft, Camera, Settings
from wadl_field.site.values import MAX_M

MIN_SPACING_M = 0.01
FRONT_OVERLAP = 0.8


def with_preset(data: Mapping[str, Any]) -> dict[str, Any]:
    """A site file's data, with its aircraft preset's values wherever it gives none itself."""
    match data:
        case {"aircraft": {"preset": str(written)} as aircraft}:
            key = "-".join(written.lower().replace("_", " ").split()).removeprefix("dji-")
        case _:
            return dict(data)
    if key not in PRESETS:
        raise SiteError(
            f"There is no preset {excerpt(written)}. {choices(key, PRESETS)} "
            "For another aircraft, leave it out and give a [camera] or a spacing.",
            ("aircraft", "preset"),
        )
    preset, camera = PRESETS[key], data.get("camera", {})
    filled = {**data, "aircraft": {**preset.aircraft, **aircraft, "preset": key}}
    if preset.camera and isinstance(camera, Mapping):
        filled["camera"] = {**preset.camera, **camera}
    return filled


def resolve_settings(written: Settings) -> Settings:
    """The tables of settings alone, with `altitude_m` worked out if `gsd_cm` stands for it."""
    tables = {name: getattr(written, name) for name in Settings.model_fields}
    _check_time_rule(written.aircraft)
    if (wind := written.wind) and wind.speed_mps and "from_deg" not in wind.model_fields_set:
        reason = "This is missing. Give where the wind blows from, such as 180 for the south."
        raise SiteError(reason, ("wind", "from_deg"))
    survey = written.survey
    if survey.gsd_cm is not None:
        if "altitude_m" in survey.model_fields_set:
            raise SiteError("Give gsd_cm or altitude_m, not both.", ("survey", "gsd_cm"))
        altitude_m = survey.gsd_cm / _camera(written, "gsd_cm").gsd_cm(1)
        tables["survey"] = dict(survey) | {"altitude_m": altitude_m}
    return validated(Settings, tables)


def _check_time_rule(aircraft: Aircraft) -> None:
    """Refuse keys of both time rules together, and curves that the flat rule cannot time."""
    if aircraft.is_measured and "turn_s" in aircraft.model_fields_set:
        raise SiteError(
            "Give accel_mps2 or turn_s, not both. Remove turn_s: with accel_mps2, the time of "
            "each turn follows from its speed and its angle.",
            ("aircraft", "turn_s"),
        )
    if aircraft.flies_curves and not aircraft.is_measured:
        raise SiteError(
            "Curves need aircraft.accel_mps2, from which their speed follows. Give it, such as "
            "accel_mps2 = 2.3, in place of any turn_s.",
            ("aircraft", "corners"),
        )


def resolve_area(settings: Settings, own: Mapping[str, Any]) -> Area:
    """Build an area from its own values, and the site's settings wherever it has none."""
    survey = settings.survey
    altitude_m = own.get("altitude_m", survey.altitude_m)
    margin_m = survey.margin_m
    if margin_m == "footprint":
        margin_m = _camera(settings, "margin_m").footprint_m(altitude_m) / 2
    inherited = {key: getattr(survey, key) for key in OWN_KEYS} | {"margin_m": margin_m}
    values = {**inherited, **own}
    if (side := values["side_overlap"]) is not None:
        camera = _camera(settings, "side_overlap")
        front = FRONT_OVERLAP if values["front_overlap"] is None else values["front_overlap"]
        values["front_overlap"] = front
        values["spacing_m"] = camera.footprint_across_m(altitude_m) * (1 - side)
        values["photo_spacing_m"] = camera.footprint_m(altitude_m) * (1 - front)
        views = int(1 / (3 * (1 - side) * (1 - front)) + 1e-9)
        values["min_views"] = values["min_views"] or min(max(views, 1), 5)
    values["spacing_m"] = values["spacing_m"] or _spacing_m(settings, altitude_m)
    return Area.model_validate(values)


def _spacing_m(settings: Settings, altitude_m: float) -> float:
    """The spacing that gives the survey's overlap, from the camera's footprint at a height."""
    if settings.camera is None:
        raise SiteError(
            "This is missing. Give the metres between photos, such as spacing_m = 30, "
            "or a [camera] or an aircraft preset to work it out from.",
            ("survey", "spacing_m"),
        )
    spacing_m = settings.camera.footprint_m(altitude_m) * (1 - settings.survey.overlap)
    if not MIN_SPACING_M <= spacing_m <= MAX_M:
        raise SiteError(
            f"It gives a spacing of {spacing_m:.3g} m. Check it, the overlap and the altitude.",
            ("camera",),
        )
    return spacing_m


def _camera(settings: Settings, key: str) -> Camera:
    """The site's camera, or an error at the key of [survey] that needs one."""
    if settings.camera is None:
        reason = "This needs a camera. Add a [camera] table, or an aircraft preset that has one."
        raise SiteError(reason, ("survey", key))
    return settings.camera
