"""Reviewing a card, choosing its photos by time, and taking a review back."""

import asyncio
from collections.abc import Callable
from functools import partial

from wadl_field.errors import InputError
from wadl_field.project.project import Project
from wadl_field.review import words
from wadl_field.review.cautions import day_warnings
from wadl_field.review.findings import Review
from wadl_field.review.readings import CardContents
from wadl_field.tui.dialogs.basic import Notice, Question
from wadl_field.tui.dialogs.files import FolderOrFilePicker
from wadl_field.tui.dialogs.photo_time import ask_time
from wadl_field.tui.screens.site.file_sync import FileSync
from wadl_field.tui.screens.site.layout import SiteLayout
from wadl_field.tui.state.card_run import CardRun
from wadl_field.tui.state.site_state import SiteState
from wadl_field.wording import listed

POLL_S = 0.1
MOST_LISTED = 200  # gaps or flights in a dialog. The page has them all


async def act_on(screen: SiteLayout, files: FileSync, what: str) -> None:
    """Do what a `ReviewPanel.ReviewRequested` names."""
    if what == "details":
        await Notice("The review", _details(screen)).ask()
        return
    refuse_if_reading(screen.state, "try again")
    if screen.state.run:
        raise InputError("Wait for the planning to end, then change the review.")
    files.checked_site()
    if what == "card":
        await _add_card(screen, files)
    elif not screen.workspace.plans.has_cards:
        screen.say(words.NO_CARD)
    elif what == "undo":
        await _take_back(screen, files)
    else:
        await _choose_time(screen, files)


def refuse_if_reading(state: SiteState, then: str) -> None:
    """Raise InputError while a card is on its way into the record."""
    if state.card_run or state.is_recording:
        raise InputError(f"A card is being read. Wait for it, or stop it with Escape, then {then}.")


async def _add_card(screen: SiteLayout, files: FileSync) -> None:
    """Ask for a card, and start to read it."""
    start = (
        screen.state.last_card.parent if screen.state.last_card else screen.workspace.path.parent
    )
    if path := await FolderOrFilePicker("Review a card, a folder or a log", start).ask():
        run = screen.state.card_run = CardRun(path)
        screen.state.last_card = path
        screen.run_worker(_follow_reading(screen, files, run), group="planning")
        screen.redraw()


async def _follow_reading(screen: SiteLayout, files: FileSync, run: CardRun) -> None:
    """Show a card's progress until it has been read, then record it and show the result."""
    state, project = screen.state, screen.workspace.project
    with screen.app.reporting_errors():
        try:
            while not run.finished:
                await asyncio.sleep(POLL_S)
                if screen.mode == "review":
                    screen.panel.redraw()
        finally:
            is_stopped, state.card_run = run.stop.is_set(), None
            run.stop.set()  # if this was cancelled, nobody waits for the card
        if is_stopped:
            screen.say("Stopped. Nothing of that card was recorded.")
        elif run.error:
            raise run.error
        elif run.contents:
            state.card_warnings = tuple(run.contents.warnings)
            await _record(screen, files, partial(project.add_card, [run.path], run.contents))
            is_looked_at = screen.is_active and screen.mode == "review"
            if is_looked_at and state.review and _has_several_days(project, state.review):
                await _choose_time(screen, files)
    screen.redraw()


def _has_several_days(project: Project, review: Review) -> bool:
    """Whether the review warns that another day's photos count."""
    return any(day_warnings(project.cards, [p for p in review.record.photos if not p.by_log]))


async def _choose_time(screen: SiteLayout, files: FileSync) -> None:
    await screen.state.update_review(screen.redraw)
    if span := await ask_time(screen.workspace.project.cards, screen.state.review):
        add_card = screen.workspace.project.add_card
        await _record(screen, files, partial(add_card, [], CardContents(), *span))


async def _take_back(screen: SiteLayout, files: FileSync) -> None:
    """Take the last review back, after asking: its card may have been wiped since."""
    project = screen.workspace.project
    text = f"The review of {project.cards.cards[-1].label} will be forgotten. No photo is touched."
    if await Question("Take it back?", text, k="Keep it", t="Take it back").ask() == "t":
        screen.state.card_warnings = ()
        await _record(screen, files, project.take_back_card)


async def _record(screen: SiteLayout, files: FileSync, change: Callable[[], object]) -> None:
    """Change the record of cards, review them all again, and write the pages.

    The change gives False if it had nothing new.
    """
    state, workspace = screen.state, screen.workspace
    files.reload_changed()
    state.is_recording = True
    screen.redraw()
    try:
        is_new = await asyncio.to_thread(change)
    finally:
        state.is_recording = False
        screen.redraw()
    await state.update_review(screen.redraw)
    if workspace.site and not (state.reviewed and state.reviewed.error):
        async with state.writing_pages:  # or an earlier review's pages might come last
            _, pages = await asyncio.to_thread(workspace.project.write_review, workspace.site)
        where = f"The page is {pages[0].relative_to(pages[0].parents[1])}."
        screen.say(where if is_new else "All of that was reviewed before, so nothing is added.")


def _details(screen: SiteLayout) -> str:
    """All that the command says of a review, with its warnings first."""
    if not (review := screen.state.review):
        return "Nothing so far."
    return "\n\n".join(
        [
            words.headline(review),
            *(f"! {warning}" for warning in screen.state.review_warnings),
            *words.paragraphs(review, MOST_LISTED),
            f"Cards reviewed:{listed(review.cards)}",
            words.next_step(review),
        ]
    )
