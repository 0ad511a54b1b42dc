"""Asking for the width that makes a line a corridor, or the radius that makes a point a circle."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

from wadl_field.errors import InputError
from wadl_field.site.errors import SiteError, validated
from wadl_field.site.frame import Frame, union
from wadl_field.site.ground import Ground, read_ground
from wadl_field.site.model import Ring
from wadl_field.site.schema import GroundEntry
from wadl_field.tui.dialogs.form import Form, FormField
from wadl_field.tui.editing.fields import SIZE_LABELS, field_text, typed_number
from wadl_field.tui.editing.reading import SIZED_NOUNS
from wadl_field.tui.text import area_text

HINTS = {"width_m": "from edge to edge, such as 60", "radius_m": "such as 100"}
MEANINGS = {
    "width_m": "The corridor reaches half its width to each side of the line, and past its ends.",
    "radius_m": "A circle reaches this far from its point.",
}


def drawn_size_form(key: str, points: Ring) -> Form[dict[str, Any]]:
    """A form for the width of a drawn line, or the radius round a drawn point."""
    return size_form(key, lambda size: read_ground(GroundEntry(points=points, **size), Path()))


def size_form(
    key: str, ground_of: Callable[[dict[str, Any]], Ground], why: str = "", now: float | None = None
) -> Form[dict[str, Any]]:
    """A form for a "width_m" or a "radius_m", which gives the ground's area as it is typed."""

    def read(texts: dict[str, str]) -> dict[str, Any]:
        if not texts[key]:
            raise InputError(f"Give the {key.removesuffix('_m')} in metres, {HINTS[key]}.")
        size = {key: typed_number(texts[key])}
        try:
            validated(GroundEntry, size)
        except SiteError as error:
            raise InputError(error.reason) from error
        ground_of(size)
        return size

    def describe(size: dict[str, Any]) -> str:
        outlines = [outline for _, outline in ground_of(size).outlines]
        ground = union(map(Frame(outlines[0].points[0]).polygon, outlines))
        return f"It covers {area_text(ground.area)}."

    field = FormField(key, SIZE_LABELS[key], field_text(now), HINTS[key])
    return Form(SIZED_NOUNS[key].capitalize(), why or MEANINGS[key], [field], read, describe)
