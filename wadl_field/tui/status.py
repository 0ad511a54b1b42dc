"""What a site screen says of itself: above the map, under it, and in its list of warnings."""

from typing import TYPE_CHECKING

from rich.text import Text

from wadl_field.tui import reports
from wadl_field.tui.text import ground, one_line, plain
from wadl_field.tui.workspace import Workspace
from wadl_field.wording import count

if TYPE_CHECKING:
    from wadl_field.tui.screens.site import SiteScreen

MODES = {"edit": "Edit", "draw": "Edit", "settings": "Settings", "day": "Survey day"}


def problem(work: Workspace) -> str:
    assert work.problem
    return plain(reports.reason(work.problem))


def title(page: "SiteScreen") -> tuple[Text, Text]:
    work, inks, preview = page.work, page.app.inks, page.planning.preview
    unsaved, figures = " (unsaved)" if work.unsaved else "", ""
    if work.site and preview and (tiles := preview.tiles):
        points = count(len(tiles.xy), "point")
        figures = f"  {ground(tiles.ground.area)}, {points}, {count(tiles.count, 'tile')}"

    def badge(text: str, paper: str) -> Text:
        return Text.assemble((f" {text} ", f"bold {inks.paper} on {paper}"))

    badges = []
    if page.planning.running:
        badges.append(badge("PLANNING", inks.good))
    elif work.problem or work.unreadable or (preview and preview.error):
        badges.append(badge("PROBLEM: w", inks.danger))
    elif work.stale:
        badges.append(badge("STALE PLAN", inks.caution))
    if page.mode in MODES and page.size.width >= 100:
        badges.append(badge(MODES[page.mode], inks.text))
    right = Text(" ").join(badges)
    room = page.size.width - len(unsaved + figures) - right.cell_len - 3
    return Text.assemble((one_line(work.name, max(room, 10)), "bold"), unsaved, figures), right


def under_map(page: "SiteScreen") -> tuple[Text, Text]:
    position = page.work.frame.position(page.map.cursor)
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
    work, preview = page.work, page.planning.preview
    lines = [f"! {problem(work)}"] if work.problem else []
    lines += [f"! {work.unreadable}"] if work.unreadable else []
    if work.site and preview and preview.error:
        lines.append(f"! {reports.reason(preview.error)}")
    if work.plan and not work.stale:
        lines += [f"! {warning}" for warning in work.plan.all_warnings]
        lines += reports.separation(work.plan)
        lines += [reports.bounds(work.plan)] if work.plan.flights else []
    elif work.site:
        lines += [f"! {warning}" for warning in work.site.warnings]
    return "\n\n".join(lines) or "Nothing so far. Planning may bring warnings."
