"""Asking where on the map to go: to a position, or to something by its name."""

import re

import numpy as np

from wadl_field.errors import InputError
from wadl_field.importers.positions import parse_position
from wadl_field.importers.text import excerpt
from wadl_field.site.frame import position_text
from wadl_field.site.placement import COORDINATE_MISTAKES
from wadl_field.tui.dialogs.form import Form, FormField
from wadl_field.tui.dialogs.positions import SPELLINGS
from wadl_field.tui.state.site_state import SiteState

FARTHEST_M = 300_000  # from the site. Beyond that a position is a mistake, and the map is skewed


def go_to_form(state: SiteState) -> Form[np.ndarray]:
    """A form whose answer is a spot on the map."""
    text = f"{SPELLINGS} Or the name of a home, a shape or a point of an overlay."
    field = FormField("at", "Position or name")
    return Form("Go to", text, [field], lambda texts: find_spot(state, texts["at"]))


def find_spot(state: SiteState, text: str) -> np.ndarray:
    """The spot on the map that a typed or pasted text stands for."""
    features, frame = [f for f in state.workspace.features if f.xy], state.workspace.frame
    if not features:
        raise InputError("The map has no place yet. Press e, then a, to add a fence or a home.")
    named = [(f.name, f.xy[0][0] if f.is_point else f.xy[0].mean(axis=0)) for f in features]
    for overlay in state.ground.layers.overlays:
        named += zip(overlay.names, overlay.name_xy, strict=True)
    text = text.strip()
    for name, xy in named:
        if name.casefold() == text.casefold():
            return xy
    if len(re.findall(r"\d+", text)) < 2:
        raise InputError(f"{excerpt(text)} is no position, and nothing on the map has that name.")
    position = parse_position(text)
    if (away_m := np.hypot(*(xy := frame.to_xy(position)))) <= FARTHEST_M:
        return xy
    advice = "check the position."
    for cause, undo in reversed(COORDINATE_MISTAKES.items()):
        if abs((meant := undo(*position))[0]) <= 90 and np.hypot(*frame.to_xy(meant)) < FARTHEST_M:
            advice = f"{cause}. Did you mean {position_text(meant)}?"
    raise InputError(f"That is {away_m / 1000:,.0f} km from the site: {advice}")
