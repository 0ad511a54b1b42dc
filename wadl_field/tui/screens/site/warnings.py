"""The list that `w` opens: a site's problems, its warnings, and what the crews are told."""

from textual.screen import ModalScreen

from exporters.wording import BEFORE_LAUNCH, GOOD_TO_KNOW, SET_RETURN_HEIGHT
from wadl_field.errors import NoPlanError
from wadl_field.exporting import crews
from wadl_field.exporting.return_heights import return_height_notes
from wadl_field.exporting.separation import separation_notes
from wadl_field.planning.plan import Plan
from wadl_field.tui import reports
from wadl_field.tui.dialogs.sections import HeadedList, SectionsNotice
from wadl_field.tui.editing.problem_words import problem_text
from wadl_field.tui.panels.warning_words import open_warnings
from wadl_field.tui.state.site_state import SiteState
from wadl_field.wording import for_app


def warnings_dialog(state: SiteState) -> ModalScreen[None]:
    """The dialog of all that there is to say of a site and its plan, worst first."""
    workspace, (pressing, others) = state.workspace, open_warnings(state)
    plan = None if workspace.stale else workspace.plan
    sections = [
        HeadedList("Mend this first", _problems(state), "pressing"),
        HeadedList(BEFORE_LAUNCH, pressing, "pressing"),
        HeadedList(SET_RETURN_HEIGHT, return_height_notes(plan) if plan else []),
        HeadedList("Keeping aircraft apart", separation_notes(plan) if plan else []),
        HeadedList("The day", _day_notes(plan) if plan else []),
        HeadedList(GOOD_TO_KNOW, others),
    ]
    text = ""
    if plan and workspace.wind_changed:
        redone = "A replan or an export works out its warnings for the wind as it is now."
        text = f"{reports.planned_wind(plan)} {redone}"
    elif not (plan or any(section.items for section in sections)):
        text = "Nothing so far. Planning may bring warnings."
    elif not any(section.items for section in sections):
        text = f"{reports.NOTHING_LEFT}."
    return SectionsNotice("Warnings and notes", sections, text)


def _problems(state: SiteState) -> list[str]:
    """What stops the site from being planned."""
    workspace, preview = state.workspace, state.preview
    errors = [workspace.problem, workspace.site and preview and preview.error]
    problems = [
        for_app(error) if isinstance(error, NoPlanError) else problem_text(error)
        for error in errors
        if error
    ]
    problems += [str(workspace.unreadable)] if workspace.unreadable else []
    return list(dict.fromkeys(problems))


def _day_notes(plan: Plan) -> list[str]:
    notes = [*crews.flying_notes(plan, crews.BY_KEY), *crews.clock_notes(plan)]
    return notes + crews.crew_notes(plan) + [reports.lower_bounds(plan)] * bool(plan.flights)
