"""What an open site has to warn of, and the panels' lines on that."""

from rich.text import Text

from wadl_field.cautions.ranks import Caution, Rank, Urgency, by_urgency
from wadl_field.cautions.topics import card_warnings
from wadl_field.exporting.crews import plan_warnings
from wadl_field.tui.state.site_state import SiteState
from wadl_field.tui.state.workspace import Workspace
from wadl_field.tui.text import one_line
from wadl_field.tui.themes import Palette
from wadl_field.wording import count, flight_list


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


def open_warnings(state: SiteState) -> Urgency:
    """The warnings of the wind, of the map, and of the plan or, if that is stale, of the site."""
    workspace, warnings = state.workspace, list[str]()
    if unfit := workspace.wind_refusal or unfit_warning(workspace):
        warnings.append(Caution(unfit, Rank.WRONG_PLAN))
    if workspace.plan and not workspace.stale:
        warnings += plan_warnings(workspace.plan)
    elif workspace.site:
        warnings += workspace.site.warnings
    return by_urgency([*warnings, *state.map_warnings])


def warning_count_line(state: SiteState, palette: Palette) -> Text | None:
    """The line that counts the warnings and names the key that shows them. None if none."""
    pressing, others = map(len, open_warnings(state))
    counts = [Text(f"! {pressing} before launch", f"bold {palette.danger}")] * bool(pressing)
    counts += [Text(count(others, "note"))] * bool(others)
    key = ("w", f"bold {palette.key}")
    return Text.assemble(Text(", ").join(counts), ": ", key) if counts else None


def flight_warning_lines(state: SiteState, number: int, palette: Palette) -> list[Text]:
    """One flight's warnings as on its card, worst first."""
    if (plan := state.workspace.plan) is None:
        return []
    return [
        Text.assemble(("! ", f"bold {palette.danger}"), one_line(warning))
        for flight in plan.flights
        if flight.number == number
        for warning in card_warnings(flight, plan.site)
    ]
