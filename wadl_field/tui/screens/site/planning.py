"""Running the planner for a site's screen, without ever holding up its keys."""

import asyncio

from wadl_field.errors import StoppedError
from wadl_field.site.model import Site
from wadl_field.tui.dialogs.two_ways import ask_way
from wadl_field.tui.panels.plan_words import plan_totals
from wadl_field.tui.screens.site.layout import SiteLayout
from wadl_field.tui.state.plan_history import PlanVersion
from wadl_field.tui.state.run import Run

POLL_S = 0.02
FRAME_S = 0.125


def start_planning(screen: SiteLayout, site: Site, afresh: bool) -> None:
    """Plan a site. A run that an edit has overtaken is stopped, and followed by a new one."""
    workspace, run = screen.workspace, screen.state.run
    if run is None:
        planner = workspace.project.planner(site, afresh, workspace.plans.terms)
        run = screen.state.run = Run(planner, site, workspace.draft)
        screen.run_worker(_follow_run(screen, run, afresh), group="planning")
    elif not workspace.plans_like(run.site):
        run.cancel(restart=True)


async def _follow_run(screen: SiteLayout, run: Run, afresh: bool) -> None:
    """Show a run's progress until it ends, then its result."""
    with screen.app.reporting_errors():
        try:
            drawn_s, drawn = 0.0, None
            while not run.finished:
                await asyncio.sleep(POLL_S)
                if run.seconds - drawn_s >= FRAME_S:
                    news = id(run.layout), len(run.minutes), run.workers, run.solved
                    if news != drawn:
                        screen.redraw()
                    elif screen.mode == "progress":  # the map is as it was
                        screen.panel.redraw()
                    drawn_s, drawn = run.seconds, news
            if not run.restart:
                await _take_result(screen, run)
        finally:
            run.stop.set()  # if this was cancelled, nobody waits for the plan
            screen.state.run = None
    if run.restart and screen.workspace.site:
        start_planning(screen, screen.workspace.site, afresh)
    elif screen.mode == "progress":
        message = screen.message
        screen.switch("flights")
        screen.message = message
    screen.redraw()


async def _take_result(screen: SiteLayout, run: Run) -> None:
    """Save a finished run's plan, or the chosen one of two, and say how it went."""
    if isinstance(run.error, StoppedError):
        screen.say("Planning ended before there was a plan. Nothing has changed.")
    elif run.error:
        raise run.error
    else:
        seconds, before = run.seconds, screen.workspace.plan
        plan = await ask_way(before, *run.plans) if before and run.plans[1:] else run.plans[0]
        if plan is None:
            screen.say("The old plan and the marks are kept. r plans both ways again.")
            return
        screen.state.selected_flight = None
        version = PlanVersion(plan, run.draft)
        await asyncio.to_thread(screen.workspace.plans.adopt, version)  # it verifies again
        verb = "Kept the best so far:" if run.stop.is_set() else "Planned"
        totals = plan_totals(plan)
        timed = f"{verb} {totals} in {seconds:.1f} s"
        screen.say(f"{timed if plan.flights else totals}.")
        if run.notices:
            screen.app.toast(" ".join(run.notices))
