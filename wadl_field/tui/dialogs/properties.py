"""The form for one shape or spot: its name, its own settings, and the file that it comes from."""

from collections.abc import Iterator, Mapping
from typing import Any

from wadl_field.errors import InputError
from wadl_field.site.sources import CORRIDOR_ROLES
from wadl_field.tui import reports
from wadl_field.tui.dialogs.file_kinds import SHAPE_FILES
from wadl_field.tui.dialogs.files import FilePicker
from wadl_field.tui.dialogs.form import Form, FormField
from wadl_field.tui.editing.draft import Draft
from wadl_field.tui.editing.features import SiteFeature
from wadl_field.tui.editing.fields import (
    ENTRY_LABELS,
    ENTRY_SETTINGS,
    THE_SITES,
    field_text,
    typed_number,
    typed_value,
)
from wadl_field.tui.editing.reading import name_in_site, read_entry
from wadl_field.tui.state.workspace import Workspace

AS_THEY_LOOK = "as they look"
CHOICES: dict[str, dict[str, Any]] = {  # the first of each leaves its key out
    "crosshatch": {THE_SITES: None, "yes": True, "no": False},
    "shape": {AS_THEY_LOOK: None, "an outline": "outline", "a line": "line", "pins": "pins"},
}
NAME_LISTS = ("homes", "select")
HOW_READ = ("file", "select", "crs", "shape")  # these belong to the entry, and all its features
UNSIZED = {
    "width_m": "none, or a corridor along its corners",
    "radius_m": "none, or a circle round each corner",
}


def properties(workspace: Workspace, index: int) -> Form[Draft]:
    """A form for a feature's name, the settings that it may have of its own, and its file."""
    feature = workspace.features[index]
    fields = [_field("name", feature.name), *_own_fields(workspace, feature)]
    before = {field.name: field.value for field in fields}

    def read(texts: dict[str, str]) -> Draft:
        if not texts["name"]:
            raise InputError("Give it a name.")
        values = {key: _own_value(key, text) for key, text in texts.items()}
        if (size := feature.size) and values[size.key] is None:
            raise InputError(f"A {size.noun} needs its {size.key.removesuffix('_m')}.")
        edited = {key: value for key, value in values.items() if texts[key] != before[key]}
        if edited.keys() & HOW_READ or not feature.xy:
            draft = _read_anew(workspace, feature, edited)
        else:
            own = {key: value for key, value in values.items() if key not in HOW_READ}
            draft = workspace.editor.set_values(index, own)
        if workspace.site:  # a site that was sound is not to be broken here
            workspace.site_of(draft)
        return draft

    def describe(draft: Draft) -> str:
        features = workspace.feature_cache.features(draft)
        if workspace.site is None or index >= len(features) or features[index].kind != "area":
            return ""
        site, earlier = workspace.site_of(draft), draft.entries[: features[index].entry]
        area = site.areas[sum(other.kind == "area" for other in earlier)]
        return reports.photo_layout(area, site.camera)

    text = "It is read from a file, which is never changed." if feature.file else ""
    heading = feature.title[0].upper() + feature.title[1:]
    return Form(heading, text, fields, read, describe if feature.kind == "area" else None)


def _read_anew(workspace: Workspace, feature: SiteFeature, edited: Mapping[str, Any]) -> Draft:
    """The draft with a feature's whole entry changed, or an error if that cannot be read."""
    draft = workspace.editor.set_entry_values(feature.entry, edited)
    read_entry(draft.entries[feature.entry], feature.name, workspace.path.parent)
    return draft


def _own_fields(workspace: Workspace, feature: SiteFeature) -> Iterator[FormField]:
    """The fields for what a feature may set for itself, a corridor's or a circle's size first."""
    now = workspace.editor.draft.entries[feature.entry].values

    async def pick_file() -> str | None:
        path = await FilePicker("Read it from", workspace.path.parent, SHAPE_FILES).ask()
        return name_in_site(path, workspace.path) if path else None

    if size := feature.size:
        yield _field(size.key, size.metres)
    for key, _, empty in ENTRY_SETTINGS.get(feature.kind, []):
        yield _field(key, now.get(key), empty)
    if feature.kind == "area":
        yield _field("crosshatch", now.get("crosshatch"))
        yield _field("homes", now.get("homes"), "any home, or names with ; between")
    if feature.kind == "no_fly":
        yield _field("shape", now.get("shape"))
    if feature.kind in CORRIDOR_ROLES and not size:
        yield from (_field(key, now.get(key), hint) for key, hint in UNSIZED.items())
    if feature.file is not None:
        yield FormField("file", ENTRY_LABELS["file"], feature.file, pick=pick_file)
        yield _field("select", now.get("select"), "all in the file, or names with ; between")
        yield _field("crs", now.get("crs"), "the file's own, or such as EPSG:32723")


def _field(key: str, value: Any, hint: str = "") -> FormField:
    if choices := CHOICES.get(key):
        chosen = next((word for word, meant in choices.items() if meant == value), str(value))
        return FormField(key, ENTRY_LABELS[key], chosen, choices=list(choices))
    is_list = key in NAME_LISTS and isinstance(value, list)
    text = "; ".join(map(str, value)) if is_list else field_text(value)
    return FormField(key, ENTRY_LABELS[key], text, hint)


def _own_value(key: str, text: str) -> Any:
    """The site file's value for the text of one of a feature's fields."""
    if key in ("name", "file", "crs"):
        return text or None
    if key in NAME_LISTS:
        return [name.strip() for name in text.split(";") if name.strip()] or None
    if key in CHOICES:
        return CHOICES[key].get(text)
    value = typed_value(key, text)
    try:
        return typed_number(text) if isinstance(value, str) and value != "auto" else value
    except InputError as error:
        raise InputError(f"{ENTRY_LABELS[key]}: {error}") from error
