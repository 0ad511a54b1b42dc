"""Asking which way to go on after a recall: keep the loaded files, or load some again."""

from wadl_field.planning.plan import Plan
from wadl_field.project.planners import changed_again
from wadl_field.tui.dialogs.basic import Question
from wadl_field.wording import count


async def ask_way(before: Plan, free: Plan, keeping: Plan) -> Plan | None:
    """Show what each of two replans costs. Returns the chosen one, or None if cancelled."""
    again, more = len(changed_again(before, free)), len(keeping.flights) - len(free.flights)
    extra = "one more flight" if more == 1 else f"{more} more flights" if more > 0 else ""
    text = (
        f"Keep the loaded files: {extra or 'no more flights'}.\n{_figures(before, keeping)}\n\n"
        f"Change them: load {count(again, 'file')} again.\n{_figures(before, free)}\n\n"
        "Escape keeps the old plan and your marks."
    )
    question = Question("Two ways to go on", text, k="Keep them", c="Change them")
    return {"k": keeping, "c": free}.get(await question.ask() or "")


def _figures(before: Plan, plan: Plan) -> str:
    """An indented line on a replan's flights, the length of its day and its other files to load."""
    start, added = plan.day_start, len(plan.reloads.load) - len(changed_again(before, plan))
    flights = count(len(plan.flights) - len(start.flying), "flight")
    files = f", {count(added, 'new file')} to load" if added else ""
    left_min = plan.day_min - start.now_s / 60
    return f"  {flights} to launch, done in {left_min:.0f} min{files}."
