"""What a site screen says of itself: above the map, under it, and in its list of warnings."""

from typing import TYPE_CHECKING

from rich.text import Text

from wadl_field.tui import reports
from wadl_field.tui.state.workspace import Workspace
from wadl_field.tui.text import ground, one_line, plain
from wadl_field.wording import count

if TYPE_CHECKING:
    from wadl_field.tui.screens.site.screen import SiteScreen

MODES = {"edit": "Edit", "draw": "Edit", "settings": "Settings", "day": "Survey day"}


def problem(workspace: Workspace) -> str:
    assert workspace.problem
    return plain(reports.reason(workspace.problem))


def title(page: "SiteScreen") -> tuple[Text, Text]:
    workspace, palette, preview = page.workspace, page.app.palette, page.planning.preview
    unsaved, features = " (unsaved)" if workspace.unsaved else "", ""
    if workspace.site and preview and (tiles := preview.tiles):
        points = count(len(tiles.xy), "point")
        features = f"  {ground(tiles.ground.area)}, {points}, {count(tiles.count, 'tile')}"

    def badge(text: str, paper: str) -> Text:
        return Text.assemble((f" {text} ", f"bold {palette.paper} on {paper}"))

    badges = []
    if page.planning.running:
        badges.append(badge("PLANNING", palette.good))
    elif workspace.problem or workspace.unreadable or (preview and preview.error):
        badges.append(badge("PROBLEM: w", palette.danger))
    elif workspace.stale:
        badges.append(badge("STALE PLAN", palette.caution))
    if page.mode in MODES and page.size.width >= 100:
        badges.append(badge(MODES[page.mode], palette.text))
    right = Text(" ").join(badges)
    room = page.size.width - len(unsaved + features) - right.cell_len - 3
    return Text.assemble(
        (one_line(workspace.name, max(room, 10)), "bold"), unsaved, features
    ), right


def under_map(page: "SiteScreen") -> tuple[Text, Text]:
    position = page.workspace.frame.position(page.map.cursor)
    place = "{:.6f}, {:.6f}".format(*position)
    preview = page.planning.preview
    if preview and preview.terrain:
        ground_m = preview.ground_m(position)
        place += "  ground unknown" if ground_m is None else f"  ground {ground_m:.0f} m"
    if not page.message:
        return Text(place), Text(page.panel.hint())
    message = Text(one_line(page.message, page.size.width - 3), "bold")
    return Text(place if len(place) + message.cell_len + 4 <= page.size.width else ""), message


def notes(page: "SiteScreen") -> str:
    workspace, preview = page.workspace, page.planning.preview
    lines = [f"! {problem(workspace)}"] if workspace.problem else []
    lines += [f"! {workspace.unreadable}"] if workspace.unreadable else []
    if workspace.site and preview and preview.error:
        lines.append(f"! {reports.reason(preview.error)}")
    if workspace.plan and not workspace.stale:
        lines += [f"! {warning}" for warning in workspace.plan.all_warnings]
        lines += reports.separation(workspace.plan)
        lines += [reports.bounds(workspace.plan)] if workspace.plan.flights else []
    elif workspace.site:
        lines += [f"! {warning}" for warning in workspace.site.warnings]
    return "\n\n".join(lines) or "Nothing so far. Planning may bring warnings."
