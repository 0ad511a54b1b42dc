"""The forms of the editing tools."""

from collections.abc import Iterator
from typing import Any

from wadl_field.errors import InputError
from wadl_field.site.model import LEAST_LINE_RADIUS_M
from wadl_field.site.sources import CORRIDOR_ROLES
from wadl_field.tui import reports
from wadl_field.tui.dialogs.form import Form, FormField
from wadl_field.tui.editing.draft import Draft
from wadl_field.tui.editing.features import SiteFeature
from wadl_field.tui.editing.fields import (
    ENTRY_SETTINGS,
    SIZE_LABELS,
    THE_SITES,
    field_text,
    typed_number,
    typed_value,
)
from wadl_field.tui.editing.reshape import grow, simplify
from wadl_field.tui.state.workspace import Workspace
from wadl_field.wording import count

FARTHEST_M = 10_000
CROSSHATCH = {THE_SITES: None, "yes": True, "no": False}
RESHAPES = {
    "Grow or shrink": "Moves every edge outward. A negative distance moves it inward.",
    "Simplify": "Drops corners, and moves no edge farther than this, inward or outward.",
}


def reshape_by_metres(workspace: Workspace, index: int, verb: str) -> Form[Draft]:
    """A form for one of the `RESHAPES` of a feature, which describes the result as it is typed."""
    feature, tool = workspace.features[index], simplify if verb == "Simplify" else grow

    def read(texts: dict[str, str]) -> Draft:
        metres = typed_number(texts["metres"])
        if abs(metres) > FARTHEST_M:
            raise InputError(f"Give at most {FARTHEST_M:,} m.")
        return tool(workspace.editor, index, metres)

    def describe(draft: Draft) -> str:
        features = workspace.feature_cache.features(draft)
        pieces = features[index : index + 1 + len(features) - len(workspace.features)]
        return f"From {size([feature])} to {size(pieces)}."

    def size(pieces: list) -> str:
        corners = count(sum(len(ring) for piece in pieces for ring in piece.xy), "corner")
        apart = f" in {len(pieces)} pieces" if len(pieces) > 1 else ""
        return f"{sum(piece.polygon.area for piece in pieces) / 1e4:.2f} ha and {corners}{apart}"

    fields = [FormField("metres", "Distance, m")]
    return Form(f"{verb} {feature.title}", RESHAPES[verb], fields, read, describe)


def zone_limit(kind: str) -> Form[dict[str, Any]]:
    """A form for the one value that a new "pin" or "slow_zone" needs: its clearance or speed."""

    def read(texts: dict[str, str]) -> dict[str, Any]:
        number = typed_number(texts[field.name])
        if kind == "pin" and not LEAST_LINE_RADIUS_M <= number <= FARTHEST_M:
            raise InputError(f"Give from {LEAST_LINE_RADIUS_M:g} to {FARTHEST_M:,} m, such as 30.")
        if kind == "slow_zone" and not 0 < number < 1000:
            raise InputError("Give a speed above 0, such as 3.")
        return {field.name: number}

    if kind == "pin":
        field = FormField("clearance_m", "Clearance, m", "30")
        return Form("No-fly pin", "No leg of any flight comes nearer to the pin.", [field], read)
    field = FormField("speed_mps", "Top speed, m/s", "3")
    return Form("Slow zone", "No survey leg that touches the zone is flown faster.", [field], read)


def properties(workspace: Workspace, index: int) -> Form[Draft]:
    """A form for a feature's name, and the settings that it may have of its own."""
    feature = workspace.features[index]
    fields = [FormField("name", "Name", feature.name), *_own_fields(workspace, feature)]

    def read(texts: dict[str, str]) -> Draft:
        if not texts["name"]:
            raise InputError("Give it a name.")
        values = {key: _own_value(key, text) for key, text in texts.items()}
        if feature.size and values[feature.size.key] is None:
            raise InputError(
                f"A {feature.size.noun} needs its {feature.size.key.removesuffix('_m')}."
            )
        draft = workspace.editor.set_values(index, values)
        if workspace.site:  # a site that was sound is not to be broken here
            try:
                workspace.site_of(draft)
            except InputError as error:
                raise InputError(reports.reason(error)) from error
        return draft

    def describe(draft: Draft) -> str:
        if workspace.site is None:
            return ""
        entry = workspace.feature_cache.features(draft)[index].entry
        site = workspace.site_of(draft)
        area = site.areas[sum(other.kind == "area" for other in draft.entries[:entry])]
        return reports.photo_layout(area, site.camera)

    text = f"Read from {feature.file}, which is never changed." if feature.file else ""
    heading = feature.title[0].upper() + feature.title[1:]
    return Form(heading, text, fields, read, describe if feature.kind == "area" else None)


def _own_fields(workspace: Workspace, feature: SiteFeature) -> Iterator[FormField]:
    """The fields for what a feature may set for itself, a corridor's or a circle's size first."""
    now = workspace.draft.entries[feature.entry].values
    if size := feature.size:
        yield FormField(size.key, SIZE_LABELS[size.key], field_text(size.metres))
    for key, label, empty in ENTRY_SETTINGS.get(feature.kind, []):
        yield FormField(key, label, field_text(now.get(key)), empty)
    if feature.kind == "area":
        chosen = field_text(now.get("crosshatch")) or THE_SITES
        yield FormField("crosshatch", "Crosshatch", chosen, choices=list(CROSSHATCH))
        homes = now.get("homes")
        names = "; ".join(map(str, homes)) if isinstance(homes, list) else field_text(homes)
        yield FormField("homes", "Flown only from", names, "any home, or names with ; between")
    if feature.kind in CORRIDOR_ROLES and not size:
        yield FormField("width_m", SIZE_LABELS["width_m"], hint="none: its corners are an outline")


def _own_value(key: str, text: str) -> Any:
    """The site file's value for the text of one of a feature's fields."""
    if key == "name":
        return text
    if key == "homes":
        return [name.strip() for name in text.split(";") if name] or None
    if key == "crosshatch":
        return CROSSHATCH.get(text)
    value = typed_value(key, text)
    return typed_number(text) if isinstance(value, str) and value != "auto" else value
