"""What the line under the map says of the cursor: where it is, how high, and how far from home."""

import math

import numpy as np
from rich.cells import cell_len

from wadl_field.importers.datums import EARTH
from wadl_field.site.frame import position_text
from wadl_field.tui.state.site_state import SiteState
from wadl_field.tui.text import clip_name

NAME_CELLS = 14


def as_fits(parts: list[str], width: int) -> str:
    """As many of some parts as fit a width, from the first."""
    texts = ("  ".join(parts[:count]) for count in range(len(parts), 0, -1))
    return next((text for text in texts if cell_len(text) <= width), "")


def cursor_place(state: SiteState) -> list[str]:
    """The cursor's position, the ground's height, and its place from the ruler's end or a home."""
    cursor = state.view.cursor
    parts = [position_text(state.workspace.frame.position(cursor))]
    if (ground_m := _height_m(state, cursor)) is not None:
        parts.append(f"ground {ground_m:.0f} m" if math.isfinite(ground_m) else "ground unknown")
    if state.ruler is not None:
        ends_m = [math.nan if m is None else m for m in (ground_m, _height_m(state, state.ruler))]
        rise_m = ends_m[0] - ends_m[1]
        rise = f", {abs(rise_m):.0f} m {'up' if rise_m > 0 else 'down'}" if abs(rise_m) >= 1 else ""
        return [f"Ruler: {_from(state, state.ruler)}{rise} (F4 ends)", *parts]
    homes = [f for f in state.workspace.features if f.kind == "home" and f.xy]
    if homes := [home for home in homes if home.name == state.scene.home] or homes:
        home = min(homes, key=lambda home: math.dist(home.xy[0][0], cursor))
        parts.append(f"{_from(state, home.xy[0][0])} from {clip_name(home.name, NAME_CELLS)}")
    return parts


def _from(state: SiteState, start: np.ndarray) -> str:
    """The cursor's distance from a spot, and its bearing from true north there."""
    (lat, lon), (to_lat, to_lon) = state.workspace.frame.to_degrees([start, state.view.cursor])
    bearing_deg, _, range_m = EARTH.inv(lon, lat, to_lon, to_lat)
    distance = f"{range_m:,.0f} m" if range_m < 10_000 else f"{range_m / 1000:,.1f} km"
    return f"{distance} at {round(bearing_deg) % 360:03}°" if range_m >= 0.5 else distance


def _height_m(state: SiteState, xy: np.ndarray) -> float | None:
    """The ground's height as planning has it, or beyond that as the map does. NaN if unknown."""
    if terrain := state.preview and state.preview.terrain:
        there = terrain.frame.to_xy(state.workspace.frame.to_degrees(xy))
        if terrain.reaches(there):
            return float(terrain.heights_m(there)[0])
    return state.ground.layers.height_m(xy)
