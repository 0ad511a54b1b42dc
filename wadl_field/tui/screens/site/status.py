"""What a site's screen says of its state: above the map, under it, and in its list of warnings."""

import math

from rich.text import Text

from wadl_field.exporting.separation import separation_notes
from wadl_field.site.frame import position_text
from wadl_field.tui import reports
from wadl_field.tui.state.site_state import SiteState
from wadl_field.tui.text import area_text, one_line
from wadl_field.tui.themes import Palette
from wadl_field.wording import count

MODES = {"edit": "Edit", "draw": "Edit", "settings": "Settings", "day": "Survey day"}


def title(state: SiteState, mode: str, width: int, palette: Palette) -> tuple[Text, Text]:
    """The two ends of the top line: the site's name and size, and badges for its state and mode."""
    workspace, preview, badges = state.workspace, state.preview, {}
    facts = " (unsaved)" if workspace.unsaved else ""
    if workspace.site and preview and (tiles := preview.tiles):
        points = count(len(tiles.xy), "point")
        facts += f"  {area_text(tiles.ground.area)}, {points}, {count(tiles.count, 'tile')}"
    if state.run:
        badges["PLANNING"] = palette.good
    elif workspace.problem or workspace.unreadable or (preview and preview.error):
        badges["PROBLEM: w"] = palette.danger
    elif workspace.stale:
        badges["STALE PLAN"] = palette.caution
    if mode in MODES and width >= 100:
        badges[MODES[mode]] = palette.text
    right = Text(" ").join(
        Text(f" {text} ", f"bold {palette.paper} on {colour}") for text, colour in badges.items()
    )
    room = width - len(facts) - right.cell_len - 3
    return Text.assemble((one_line(workspace.name, max(room, 10)), "bold"), facts), right


def cursor_place(state: SiteState) -> str:
    """The cursor's latitude and longitude, and the ground's height there if there is terrain."""
    position, ground = state.workspace.frame.position(state.view.cursor), ""
    if terrain := state.preview and state.preview.terrain:
        ground_m = terrain.heights_m(terrain.frame.to_xy(position))[0]
        ground = f"  ground {ground_m:.0f} m" if math.isfinite(ground_m) else "  ground unknown"
    return position_text(position) + ground


def warnings_and_notes(state: SiteState) -> str:
    """The site's problems and warnings, then what is good to know of a current plan."""
    workspace, site, preview = state.workspace, state.workspace.site, state.preview
    warnings = [reports.reason(workspace.problem)] if workspace.problem else []
    warnings += [str(workspace.unreadable)] if workspace.unreadable else []
    warnings += [reports.reason(preview.error)] if site and preview and preview.error else []
    notes = []
    if (plan := workspace.plan) and not workspace.stale:
        warnings += plan.all_warnings
        notes = separation_notes(plan) + ([reports.lower_bounds(plan)] if plan.flights else [])
    elif site:
        warnings += site.warnings
    lines = [f"! {warning}" for warning in warnings] + notes
    return "\n\n".join(lines) or "Nothing so far. Planning may bring warnings."
