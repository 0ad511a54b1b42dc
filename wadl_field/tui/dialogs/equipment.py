"""Asking for a camera, with the height and the overlaps that go with it."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from typing import Any

from wadl_field.site.derive import FRONT_OVERLAP, SIDE_OVERLAP, photo_values, with_preset
from wadl_field.site.errors import SiteError, validated
from wadl_field.site.model import Site
from wadl_field.site.settings import Camera
from wadl_field.tui import reports
from wadl_field.tui.dialogs import camera_fields
from wadl_field.tui.dialogs.camera_fields import HEIGHT_NAMES, OPTICS, setting_field
from wadl_field.tui.dialogs.form import Form, FormField
from wadl_field.tui.editing.draft import Draft, changed
from wadl_field.tui.editing.rivals import plain_area, settings_of, with_setting_in_force
from wadl_field.tui.state.workspace import Workspace

SIDE, FRONT = "survey.side_overlap", "survey.front_overlap"
TIMING_NAMES = ("camera.min_interval_s", "camera.shutter_s")


async def ask_camera(workspace: Workspace) -> Draft | None:
    """Ask for a camera, its height and its overlaps. Returns the draft, or None if cancelled."""
    before, built_in = workspace.draft, _preset_camera(workspace.draft)

    def read(texts: dict[str, str]) -> Draft:
        values = camera_fields.read_settings(texts)
        optics = camera_fields.read_optics(texts) if any(texts[name] for name in OPTICS) else {}
        timing = {name.partition(".")[2]: values.pop(name, None) for name in TIMING_NAMES}
        table = _own_figures(changed(optics, timing), built_in, before)
        draft = replace(before, tables=changed(before.tables, {"camera": table or None}))
        if not (optics or built_in):  # so no pixel size or overlap can stand
            return _without_camera(draft, workspace.site)
        for name, value in values.items():
            draft = with_setting_in_force(draft, workspace.site, name, value)
        photo_values(settings_of(draft), {}, 0)
        return draft

    def describe(draft: Draft) -> str:
        if not (built_in or "camera" in draft.tables):
            return "No camera."
        settings = settings_of(draft)
        area = plain_area(settings)
        return reports.photo_layout(area, settings.camera) if area else ""

    text = "Empty the first five fields to use the preset's camera, or none."
    return await Form("Camera", text, _camera_form(before, built_in), read, describe).ask()


def _camera_form(draft: Draft, built_in: Mapping[str, Any]) -> list[FormField]:
    """The camera's fields as they stand. A site's first camera starts with the usual overlaps."""
    own = draft.tables.get("camera")
    figures, camera = {**built_in, **(own if isinstance(own, dict) else {})}, None
    with suppress(SiteError):
        camera = validated(Camera, figures)

    def has_camera(texts: dict[str, str]) -> bool:
        return bool(built_in) or any(texts[name] for name in OPTICS)

    def has_overlaps(texts: dict[str, str]) -> bool:
        return has_camera(texts) and bool(texts[SIDE])

    values = {name: figures.get(name.partition(".")[2]) for name in TIMING_NAMES}
    values |= {name: draft.setting(name) for name in HEIGHT_NAMES}
    # A site that is flown by a spacing, or by one overlap, stays so unless asked.
    side, front = map(draft.setting, (SIDE, FRONT)) if figures else (SIDE_OVERLAP, FRONT_OVERLAP)
    return [
        *camera_fields.optics_fields(camera),
        *(setting_field(name, value, when=has_camera) for name, value in values.items()),
        setting_field(SIDE, side, f"such as {SIDE_OVERLAP}; empty goes by the spacing", has_camera),
        setting_field(FRONT, front, str(FRONT_OVERLAP), has_overlaps),
    ]


def _preset_camera(draft: Draft) -> Mapping[str, Any]:
    """The [camera] table that a draft's aircraft preset brings, which may be empty."""
    try:
        return with_preset({"aircraft": draft.tables.get("aircraft")}).get("camera", {})
    except SiteError:  # an unknown preset, which the site's problem explains
        return {}


def _own_figures(
    table: dict[str, Any], built_in: Mapping[str, Any], before: Draft
) -> dict[str, Any]:
    """A [camera] table without what the preset gives anyway, so that it follows a new preset."""
    return {
        key: value
        for key, value in table.items()
        if before.setting(f"camera.{key}") is not None
        or built_in.get(key) != (tuple(value) if isinstance(value, list) else value)
    }


def _without_camera(draft: Draft, site: Site | None) -> Draft:
    """A draft that keeps its height and its spacings, as figures that need no camera."""
    if not (site and site.camera and (area := plain_area(site))):
        return draft
    figures = {"spacing_m": area.lane_pitch_m, "photo_spacing_m": area.photo_spacing_m}
    if site.survey.gsd_cm:
        figures["altitude_m"] = area.altitude_m
    for key, metres in figures.items():
        draft = with_setting_in_force(draft, site, f"survey.{key}", metres and round(metres, 2))
    return draft.with_setting("survey.min_views", None)
