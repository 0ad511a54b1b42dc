"""Marking a flight as flown or stopped, after asking about anything that looks like a mistake."""

from wadl_field.errors import InputError
from wadl_field.planning.marks import mark_at_spot, mark_done
from wadl_field.planning.plan import Flight, FlightMark
from wadl_field.project.typed_marks import describe_mark
from wadl_field.site.settings import Position
from wadl_field.tui.dialogs.basic import Question
from wadl_field.tui.dialogs.day_now import day_now_form
from wadl_field.tui.dialogs.files import typed_path
from wadl_field.tui.dialogs.stopped import stop_form
from wadl_field.tui.screens.site.layout import SiteLayout


async def mark_flight(screen: SiteLayout, how: str, cursor: Position) -> None:
    """Mark the selected flight in the way that a `DayPanel.MarkRequested` names."""
    workspace, plan, flight = screen.workspace, screen.workspace.plan, screen.day.flight
    if plan is None or flight is None:
        raise InputError("Select a flight first, with tab or a click.")
    if screen.state.run:
        raise InputError("Wait for the planning to end, then mark the flight.")
    if flight not in plan.flights:
        raise InputError(
            f"Flight {flight.number} is recorded in the plan, which covers only what it left. "
            "If that was a mistake, go back to the earlier plan with b."
        )
    old, mark = workspace.project.marks.get(flight.number), None
    if how == "cursor":
        mark = mark_at_spot(plan, flight.number, cursor)
    elif how == "flown" and not old:
        mark = mark_done(plan, flight.number)
    if not await (_may_replace(screen, old, how) if old else _is_as_exported(screen, flight)):
        return
    if how == "typed":
        mark = await stop_form(plan, flight, screen.app.preferences.formats).ask()
        if mark is None:
            return
    workspace.plans.mark(flight.number, mark)
    screen.say(describe_mark(mark) if mark else f"Flight {flight.number} is to fly again.")


async def ask_day_now(screen: SiteLayout) -> None:
    """Ask which flights are in the air and how long the crews have waited, for the next replan."""
    if screen.state.run:
        raise InputError("Wait for the planning to end, then say how the day stands.")
    if terms := await day_now_form(screen.workspace.plans).ask():
        screen.workspace.plans.terms = terms


def undo_mark(screen: SiteLayout) -> None:
    """Take back the last change to the marks, if one has been made since the plan."""
    if not screen.state.run and screen.workspace.plans.undo_mark():
        screen.say("The last change to the marks is undone.")
    else:
        screen.say("There is no new mark to undo.")


async def _may_replace(screen: SiteLayout, old: FlightMark, how: str) -> bool:
    """Whether an old mark may go. A stop corrects a stop unasked, and "flown" unmarks "flown"."""
    if (old.reached is None) == (how == "flown"):
        return True
    text = f"{describe_mark(old)} Is that mark wrong?"
    return await Question("Already marked", text, k="Keep it", c="Change it").ask() == "c"


async def _is_as_exported(screen: SiteLayout, flight: Flight) -> bool:
    """Whether a flight is the one in its file. A mark on another would record the wrong ground."""
    workspace = screen.workspace
    typed = screen.app.preferences.export_folder(workspace.path)
    if not workspace.project.differs_from_export(flight, typed_path(typed, workspace.path.parent)):
        return True
    text = (
        f"Flight {flight.number} has changed since the last export, to {typed}. If the "
        "aircraft flew the file from there, cancel, go back to that plan with b, and mark it."
    )
    question = Question("Not the exported flight", text, c="Cancel", m="Mark it anyway")
    return await question.ask() == "m"
