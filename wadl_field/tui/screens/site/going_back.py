"""Going back to the last plan, and to the site as it was when that plan was made."""

from wadl_field.tui.dialogs.basic import Question
from wadl_field.tui.editing.wind import with_wind
from wadl_field.tui.screens.site.layout import SiteLayout


async def go_to_last_plan(screen: SiteLayout) -> None:
    """Swap to the other plan, after asking if a no-fly zone or the boundary would be lost.

    The wind stays as it is, since going back does not change the weather.
    """
    workspace = screen.workspace
    version, now = workspace.plans.other(), workspace.site
    limits = [*now.no_fly, now.boundary] if now else []
    then = [*version.plan.site.no_fly, version.plan.site.boundary]
    lost = ", ".join(f'"{shape.name}"' for shape in limits if shape and shape not in then)
    if version.draft and lost:
        text = f"The site goes back too, to before these were added or changed: {lost}."
        if await Question("Go back?", text, c="Cancel", b="Go back").ask() != "b":
            return
    screen.panel.leave()
    screen.state.selected_flight = None
    try:
        workspace.plans.go_back(version)
        if version.draft:
            draft = with_wind(version.draft, workspace.draft.tables.get("wind"))
            workspace.apply(draft, "go back to the last plan")
    finally:
        screen.show_edit()
    site = ", and to the site as it was then" if version.draft else ""
    site = ", in the wind as it is now" if workspace.wind_changed else site
    stale = ", which does not fit the site as it is" if workspace.stale else ""
    screen.say(f"Back to the other plan{stale or site}. b returns.")
