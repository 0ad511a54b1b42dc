"""The forms of the editing tools."""

from collections.abc import Callable
from typing import Any

from wadl_field.errors import InputError
from wadl_field.site.model import LEAST_LINE_RADIUS_M
from wadl_field.tui import reports
from wadl_field.tui.dialogs.form import Form, FormField
from wadl_field.tui.editing import reshape
from wadl_field.tui.editing.draft import Draft
from wadl_field.tui.editing.editor import Editor
from wadl_field.tui.editing.fields import ENTRY_SETTINGS, field_text, typed_number
from wadl_field.tui.state.workspace import Workspace
from wadl_field.wording import count

FARTHEST_M = 10_000


def grow(workspace: Workspace, index: int) -> Form[Draft]:
    text = "Moves every edge outward. A negative distance moves it inward."
    return _by_metres(workspace, index, "Grow or shrink", text, reshape.grow)


def simplify(workspace: Workspace, index: int) -> Form[Draft]:
    text = "Drops corners, and moves no edge farther than this, inward or outward."
    return _by_metres(workspace, index, "Simplify", text, reshape.simplify)


def _by_metres(
    workspace: Workspace,
    index: int,
    verb: str,
    text: str,
    tool: Callable[[Editor, int, float], Draft],
) -> Form[Draft]:
    feature = workspace.features[index]

    def read(texts: dict[str, str]) -> Draft:
        metres = typed_number(texts["metres"])
        if abs(metres) > FARTHEST_M:
            raise InputError(f"Give at most {FARTHEST_M:,} m.")
        return tool(workspace.editor, index, metres)

    def describe(draft: Draft) -> str:
        features = workspace.features_of(draft)
        pieces = features[index : index + 1 + len(features) - len(workspace.features)]
        return f"From {size([feature])} to {size(pieces)}."

    def size(pieces: list) -> str:
        corners = count(sum(len(ring) for piece in pieces for ring in piece.xy), "corner")
        apart = f" in {len(pieces)} pieces" if len(pieces) > 1 else ""
        return f"{sum(piece.polygon.area for piece in pieces) / 1e4:.2f} ha and {corners}{apart}"

    return Form(
        f"{verb} {feature.title}", text, [FormField("metres", "Distance, m")], read, describe
    )


def top_speed() -> Form[dict[str, Any]]:
    def read(texts: dict[str, str]) -> dict[str, Any]:
        if not 0 < (speed_mps := typed_number(texts["speed"])) < 1000:
            raise InputError("Give a speed above 0, such as 3.")
        return {"speed_mps": speed_mps}

    text = "No survey leg that touches the zone is flown faster."
    return Form("Slow zone", text, [FormField("speed", "Top speed, m/s", "3")], read)


def pin_clearance() -> Form[dict[str, Any]]:
    def read(texts: dict[str, str]) -> dict[str, Any]:
        if not LEAST_LINE_RADIUS_M <= (clearance_m := typed_number(texts["metres"])) <= FARTHEST_M:
            raise InputError(f"Give from {LEAST_LINE_RADIUS_M:g} to {FARTHEST_M:,} m, such as 30.")
        return {"clearance_m": clearance_m}

    text = "No leg of any flight comes nearer to the pin."
    return Form("No-fly pin", text, [FormField("metres", "Clearance, m", "30")], read)


def properties(workspace: Workspace, index: int) -> Form[Draft]:
    feature = workspace.features[index]
    now, own = workspace.draft.entries[feature.entry].values, ENTRY_SETTINGS.get(feature.kind, [])
    fields = [FormField("name", "Name", feature.name)]
    fields += [FormField(key, label, field_text(now.get(key)), empty) for key, label, empty in own]
    if feature.kind == "area":
        homes = now.get("homes")
        names = "; ".join(map(str, homes)) if isinstance(homes, list) else field_text(homes)
        fields.append(
            FormField("homes", "Flown only from", names, "any home, or names with ; between")
        )

    def read(texts: dict[str, str]) -> Draft:
        if not texts["name"]:
            raise InputError("Give it a name.")
        values: dict[str, Any] = {"name": texts["name"]}
        for key, *_ in own:
            text = texts[key].lower()
            values[key] = (text or None) if text in ("", "auto") else typed_number(text)
        if "homes" in texts:
            values["homes"] = [name.strip() for name in texts["homes"].split(";") if name] or None
        draft = workspace.editor.set_values(index, values)
        if workspace.site:  # a site that was sound is not to be broken here
            try:
                workspace.site_of(draft)
            except InputError as error:
                raise InputError(reports.reason(error)) from error
        return draft

    text = f"Read from {feature.file}, which is never changed." if feature.file else ""
    return Form(feature.title[0].upper() + feature.title[1:], text, fields, read)
