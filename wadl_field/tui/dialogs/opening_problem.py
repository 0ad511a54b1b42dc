"""Telling the operator why a site that was just opened cannot be planned."""

from wadl_field.site.document import line_of
from wadl_field.site.errors import SiteError, unknown_key_in
from wadl_field.tui.dialogs.basic import Notice, Question
from wadl_field.tui.editing.draft import KINDS
from wadl_field.tui.editing.fields import SETTINGS
from wadl_field.tui.editing.mistyped import Correction
from wadl_field.tui.editing.problem_words import problem_text
from wadl_field.tui.state.workspace import Workspace
from wadl_field.wording import count, listed

MOST_LISTED = 6


async def tell_problem(workspace: Workspace) -> None:
    """Offer to correct any mistyped keys, and show the problem that then remains, if any."""
    if correction := workspace.correction:
        if await _correction_question(workspace, correction).ask() != "c":
            return
        workspace.apply(correction.draft, "correct what was mistyped")
    # A site that has yet to get its area or its home is no fault, and the panel says what to do.
    if isinstance(problem := workspace.problem, SiteError) and problem.place:
        text = problem_text(problem)
        if problem.place != ("format",):  # which a newer release mends, and no edit
            text += f"\n\n{_remedy(workspace, problem)}"
        await Notice(f"{workspace.path.name} has a problem", text, error=True).ask()


def _correction_question(workspace: Workspace, correction: Correction) -> Question:
    slips = [
        f'Line {line}: "{typed}" should be "{meant}"' for line, typed, meant in correction.slips
    ]
    if more := len(slips[MOST_LISTED:]):
        slips[MOST_LISTED:] = [f"and {more} more"]
    keys, them = count(len(correction.slips), "unknown key"), "them" if slips[1:] else "it"
    text = (
        f"It cannot be planned, since it has {keys}, most likely mistyped:{listed(slips)}\n\n"
        f"Correct {them} here and then save with Ctrl+S, or else in a text editor."
    )
    return Question(f"{workspace.path.name} has a problem", text, c=f"Correct {them}", l="Leave")


def _remedy(workspace: Workspace, problem: SiteError) -> str:
    """Where a problem is mended: in the site file, and in the app if it can be there."""
    line = None if workspace.unsaved else line_of(problem.place, workspace.saved_text)
    file = f"{f'line {line} of ' * bool(line)}{workspace.path.name}"
    in_file = f"{file} in a text editor. It is read again when you save it."
    table = problem.place[0]
    if not unknown_key_in(problem):
        if table in SETTINGS or ".".join(map(str, problem.place[:2])) in SETTINGS:
            return f"Press s to change that setting, or correct {in_file}"
        if table in KINDS and table not in workspace.draft.tables:
            return f"Press e to edit that {KINDS[str(table)]}, or correct {in_file}"
    return f"Correct {in_file}"
