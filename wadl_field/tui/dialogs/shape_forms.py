"""The forms of the editing tools."""

from typing import Any

from wadl_field.errors import InputError
from wadl_field.site.model import LEAST_LINE_RADIUS_M
from wadl_field.tui.dialogs.form import Form, FormField
from wadl_field.tui.editing.draft import Draft
from wadl_field.tui.editing.fields import (
    typed_number,
)
from wadl_field.tui.editing.reshape import grow, simplify
from wadl_field.tui.state.workspace import Workspace
from wadl_field.wording import count

FARTHEST_M = 10_000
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
        noun = feature.vertex_noun(0, 0)
        corners = count(sum(len(ring) for piece in pieces for ring in piece.xy), noun)
        apart = f" in {len(pieces)} pieces" if len(pieces) > 1 else ""
        return f"{sum(piece.polygon.area for piece in pieces) / 1e4:.2f} ha and {corners}{apart}"

    fields = [FormField("metres", "Distance, m")]
    return Form(f"{verb} {feature.title}", RESHAPES[verb], fields, read, describe)


def zone_limit(kind: str) -> Form[dict[str, Any]]:
    """A form for the one value that a new "pin", "wire" or "slow_zone" needs."""

    def read(texts: dict[str, str]) -> dict[str, Any]:
        number = typed_number(texts[field.name])
        if kind != "slow_zone" and not LEAST_LINE_RADIUS_M <= number <= FARTHEST_M:
            raise InputError(f"Give from {LEAST_LINE_RADIUS_M:g} to {FARTHEST_M:,} m, such as 30.")
        if kind == "slow_zone" and not 0 < number < 1000:
            raise InputError("Give a speed above 0, such as 3.")
        return {field.name: number}

    if noun := {"pin": "pin", "wire": "line"}.get(kind):
        field = FormField("clearance_m", "Clearance, m", "30")
        text = f"No leg of any flight comes nearer to the {noun} than this."
        return Form(f"No-fly {noun}", text, [field], read)
    field = FormField("speed_mps", "Top speed, m/s", "3")
    return Form("Slow zone", "No survey leg that touches the zone is flown faster.", [field], read)
