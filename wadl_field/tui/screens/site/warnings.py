"""What an open site has to warn of, and what is good to know of its plan."""

from textual.screen import ModalScreen

from wadl_field.exporting import crews
from wadl_field.exporting.separation import separation_notes
from wadl_field.tui import reports
from wadl_field.tui.dialogs.basic import Notice
from wadl_field.tui.state.site_state import SiteState
from wadl_field.tui.state.workspace import Workspace
from wadl_field.wording import flight_list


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


def warnings_dialog(state: SiteState) -> ModalScreen[None]:
    """The dialog that `w` opens."""
    return Notice("Warnings and notes", warnings_and_notes(state))
