"""What a site's screen says of its state: above the map, under it, and in its list of warnings."""

import math

from rich.text import Text

from wadl_field.exporting import crews
from wadl_field.exporting.separation import separation_notes
from wadl_field.site.frame import position_text
from wadl_field.tui import reports
from wadl_field.tui.state.site_state import SiteState
from wadl_field.tui.state.workspace import Workspace
from wadl_field.tui.text import area_text, one_line
from wadl_field.tui.themes import Palette
from wadl_field.wording import count, flight_list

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


def cursor_place(state: SiteState) -> str:
    """The cursor's latitude and longitude, and the ground's height there if there is terrain."""
    position, ground = state.workspace.frame.position(state.view.cursor), ""
    if terrain := state.preview and state.preview.terrain:
        ground_m = terrain.heights_m(terrain.frame.to_xy(position))[0]
        ground = f"  ground {ground_m:.0f} m" if math.isfinite(ground_m) else "  ground unknown"
    return position_text(position) + ground


def unfit_warning(workspace: Workspace) -> str | None:
    """Which flights a change of wind has made unfit to fly, why, and what to do. None if none."""
    if not (workspace.wind_changed and (unfit := workspace.unfit_flights)):
        return None
    loads = workspace.loads
    faults = {
        "would outlast the battery": [n for n in unfit if loads[n].too_long],
        "would need more airspeed than the aircraft has": [n for n in unfit if loads[n].too_fast],
    }
    found = ", and ".join(f"{flight_list(some)} {fault}" for fault, some in faults.items() if some)
    return f"In this wind, {found}. Press r to replan: the flights that still fit are kept."


def warnings_and_notes(state: SiteState) -> str:
    """The site's problems and warnings, then what is good to know of a current plan."""
    workspace, site, preview = state.workspace, state.workspace.site, state.preview
    warnings = [reports.reason(workspace.problem)] if workspace.problem else []
    warnings += [str(workspace.unreadable)] if workspace.unreadable else []
    warnings += [reports.reason(preview.error)] if site and preview and preview.error else []
    warnings += filter(None, [workspace.wind_refusal or unfit_warning(workspace)])
    notes = []
    if (plan := workspace.plan) and not workspace.stale:
        warnings += crews.plan_warnings(plan)
        notes = [*crews.flying_notes(plan, crews.BY_KEY), *crews.clock_notes(plan)]
        notes += crews.crew_notes(plan) + separation_notes(plan)
        notes += [reports.lower_bounds(plan)] if plan.flights else []
        if workspace.wind_changed:
            redone = "A replan or an export works out its warnings for the wind as it is now."
            notes.insert(0, f"{reports.planned_wind(plan)} {redone}")
    elif site:
        warnings += site.warnings
    lines = [f"! {warning}" for warning in dict.fromkeys(warnings)] + notes
    return "\n\n".join(lines) or "Nothing so far. Planning may bring warnings."
