"""What a site's screen says of its state, above the map."""

from rich.text import Text

from wadl_field.tui.state.site_state import SiteState
from wadl_field.tui.text import area_text, one_line
from wadl_field.tui.themes import Palette
from wadl_field.wording import count

MODES = {
    "edit": "Edit",
    "draw": "Edit",
    "settings": "Settings",
    "day": "Survey day",
    "views": "Views",
    "review": "Review",
}


def title(state: SiteState, mode: str, width: int, palette: Palette) -> tuple[Text, Text]:
    """The two ends of the top line: the site's name and size, and badges for its state and mode."""
    workspace, preview, badges = state.workspace, state.preview, {}
    facts = " (unsaved)" if workspace.unsaved else ""
    if workspace.site and preview and (tiles := preview.tiles):
        points = count(len(tiles.xy), "point")
        facts += f"  {area_text(tiles.ground.area)}, {points}"
        facts += f", {count(tiles.count, 'tile')}" if tiles.count else ""  # a corridor has none
    if state.run:
        badges["PLANNING"] = palette.good
    elif workspace.wind_refusal and not workspace.unreadable:
        badges["TOO WINDY"] = palette.danger
    elif workspace.problem or workspace.unreadable or (preview and preview.error):
        badges["PROBLEM: w"] = palette.danger
    elif workspace.stale:
        badges["STALE PLAN"] = palette.caution
    elif workspace.wind_changed and workspace.unfit_flights:
        badges["WIND: REPLAN"] = palette.danger
    if mode in MODES and width >= 100:
        badges[MODES[mode]] = palette.text
    right = Text(" ").join(
        Text(f" {text} ", f"bold {palette.paper} on {colour}") for text, colour in badges.items()
    )
    room = width - len(facts) - right.cell_len - 3
    return Text.assemble((one_line(workspace.name, max(room, 10)), "bold"), facts), right
