"""What a site's screen says of its state, above the map."""

from functools import lru_cache

import numpy as np
from rich.style import Style
from rich.text import Text

from wadl_field.tui.map.tiles import TileMap
from wadl_field.tui.state.site_state import SiteState
from wadl_field.tui.text import area_text, one_line
from wadl_field.tui.themes import Palette
from wadl_field.wording import count


def title(state: SiteState, warnings_key: str, width: int, palette: Palette) -> tuple[Text, Text]:
    """The two ends of the top line: the site's name and size, and a badge for its state."""
    workspace, preview = state.workspace, state.preview
    facts = " (unsaved)" if workspace.unsaved else ""
    if workspace.site and preview and (tiles := preview.tiles):
        points = count(_distinct_points(tiles), "point")
        facts += f"  {area_text(tiles.ground.area)}, {points}"
        facts += f", {count(tiles.count, 'tile')}" if tiles.count else ""  # a corridor has none
    right = Text()
    if badge := _badge(state, warnings_key, palette):
        text, colour, action = badge
        style = Style(color=palette.paper, bgcolor=colour, bold=True, meta={"action": action})
        right.append(f" {text} ", style)
    room = width - len(facts) - right.cell_len - 3
    return Text.assemble((one_line(workspace.name, max(room, 10)), "bold"), facts), right


@lru_cache(maxsize=1)
def _distinct_points(tiles: TileMap) -> int:
    """The photo points, counting once those that both passes of a crosshatch fly over."""
    return len(np.unique((tiles.xy @ (1, 1j)).round(3)))


def _badge(state: SiteState, warnings_key: str, palette: Palette) -> tuple[str, str, str] | None:
    """The badge's words, its colour, and the screen's action for a click on it."""
    workspace, preview = state.workspace, state.preview
    if state.run:
        return "PLANNING", palette.good, "tab('progress')"
    if workspace.wind_refusal and not workspace.unreadable:
        return "TOO WINDY", palette.danger, "wind"
    if workspace.problem or workspace.unreadable or (preview and preview.error):
        return f"PROBLEM: {warnings_key}", palette.danger, "warnings"
    if workspace.stale:
        return "STALE PLAN", palette.caution, "plan"
    if workspace.wind_changed and workspace.unfit_flights:
        return "WIND: REPLAN", palette.danger, "plan"
    return None
