"""Settings that follow from others: a preset's, heights and spacings, and what areas inherit."""

import math
from collections.abc import Collection, Mapping
from typing import Any

from wadl_field.importers.text import excerpt
from wadl_field.site.errors import KeyPath, SiteError, choices, validated
from wadl_field.site.model import OWN_KEYS, Area
from wadl_field.site.presets import PRESETS
from wadl_field.site.settings import Aircraft, Camera, Settings
from wadl_field.site.values import CLOSEST_PHOTOS_M, MAX_M

MIN_SPACING_M = 0.01
SIDE_OVERLAP, FRONT_OVERLAP = 0.7, 0.8  # a new site's. The second is also the default.
MOST_DEFAULT_VIEWS = 5
SPACING_KEYS = ("spacing_m", "overlap", "photo_spacing_m")  # side_overlap excludes these
OVERLAP_KEYS = ("side_overlap", "front_overlap")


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
    given = {key for key in survey.model_fields_set if getattr(survey, key) is not None}
    _check_photo_keys(written, given, ("survey",))
    if survey.gsd_cm is not None:
        if "altitude_m" in survey.model_fields_set:
            raise SiteError("Give gsd_cm or altitude_m, not both.", ("survey", "gsd_cm"))
        altitude_m = survey.gsd_cm / _camera(written, ("survey", "gsd_cm")).gsd_cm(1)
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


def _check_photo_keys(settings: Settings, given: Collection[str], table: KeyPath) -> None:
    """Refuse keys that contradict one another, or that lack what they need."""
    if "side_overlap" in given:
        for key in SPACING_KEYS:
            if key in given:
                raise SiteError(
                    f"Give side_overlap or {key}, not both. Remove {key}: side_overlap sets the "
                    "distance between lanes, and front_overlap that between photos.",
                    (*table, key),
                )
    elif "front_overlap" in given:
        replaced = " and ".join(key for key in SPACING_KEYS if key in given)
        raise SiteError(
            f"This goes with side_overlap. Add side_overlap = {SIDE_OVERLAP}"
            + (f" in place of {replaced}" if replaced else "")
            + ", or remove front_overlap.",
            (*table, "front_overlap"),
        )
    for key in ("side_overlap", "min_views"):
        if key in given:
            _camera(settings, (*table, key))


def resolve_area(settings: Settings, own: Mapping[str, Any], index: int) -> Area:
    """Build the site's area at an index from its own values, and the site's where it has none."""
    return Area.model_validate(photo_values(settings, own, index))


def photo_values(settings: Settings, own: Mapping[str, Any], index: int) -> dict[str, Any]:
    """An area's own values, with those that it inherits and the spacings that follow."""
    survey = settings.survey
    values = {key: getattr(survey, key) for key in (*OWN_KEYS, "margin_m")}
    if "spacing_m" in own:
        values |= dict.fromkeys(OVERLAP_KEYS)
    if "side_overlap" in own:
        values |= {"spacing_m": None, "photo_spacing_m": None}
    values |= own
    given = [key for key in OWN_KEYS if values[key] is not None]
    if "photo_spacing_m" in own and "side_overlap" in given and "side_overlap" not in own:
        raise SiteError(
            "This goes with spacing_m, and the site has side_overlap. Give this area a "
            "front_overlap in its place, or a spacing_m too.",
            ("area", index, "photo_spacing_m"),
        )
    _check_photo_keys(settings, given, ("area", index))
    altitude_m = values["altitude_m"]
    if values["margin_m"] == "footprint":
        values["margin_m"] = _camera(settings, ("survey", "margin_m")).footprint_m(altitude_m) / 2
    if "side_overlap" in given:
        places = [("area", index, key) if key in own else ("survey", key) for key in OVERLAP_KEYS]
        values |= _from_overlaps(_camera(settings, places[0]), values, *places)
    elif "spacing_m" not in given:
        values["spacing_m"] = _spacing_m(settings, altitude_m)
    return values


def _from_overlaps(
    camera: Camera, values: Mapping[str, Any], side_place: KeyPath, front_place: KeyPath
) -> dict[str, Any]:
    """An area's two spacings and its least views, from its overlaps and its height."""
    altitude_m, side, front = values["altitude_m"], values["side_overlap"], values["front_overlap"]
    front = FRONT_OVERLAP if front is None else front
    lanes_m = camera.footprint_across_m(altitude_m) * (1 - side)
    photos_m = camera.footprint_m(altitude_m) * (1 - front)
    for what, apart_m, place in (("lanes", lanes_m, side_place), ("photos", photos_m, front_place)):
        if not CLOSEST_PHOTOS_M <= apart_m <= MAX_M:
            remedy = "Check" if apart_m > MAX_M else "Lower the overlap or fly higher, and check"
            raise SiteError(
                f"From {altitude_m:.4g} m it puts {what} {apart_m:.3g} m apart, which cannot be "
                f"flown. {remedy} the camera's figures.",
                place,
            )
    # A spot at a corner of the fence is in far fewer photos than one in the middle.
    views = math.floor(round(1 / (3 * (1 - side) * (1 - front)), 9))
    return {
        "spacing_m": round(lanes_m, 9),  # so that 7 m is not written as 6.999999999999997
        "photo_spacing_m": round(photos_m, 9),
        "front_overlap": front,
        "min_views": values["min_views"] or min(max(views, 1), MOST_DEFAULT_VIEWS),
    }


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


def _camera(settings: Settings, place: KeyPath) -> Camera:
    """The site's camera, or an error at the key that needs one."""
    if settings.camera is None:
        reason = "This needs a camera. Add a [camera] table, or an aircraft preset that has one."
        raise SiteError(reason, place)
    return settings.camera
