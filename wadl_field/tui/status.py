"""What a site screen says of itself: above the map, under it, and in its list of warnings."""

from typing import TYPE_CHECKING

from rich.text import Text

from wadl_field.tui import reports
from wadl_field.tui.text import count, one_line, plain
from wadl_field.tui.workspace import Workspace

if TYPE_CHECKING:
    from wadl_field.tui.screens.site import SiteScreen

MODES = {"edit": "Edit", "draw": "Edit", "settings": "Settings", "day": "Survey day"}


def problem(work: Workspace) -> str:
    assert work.problem
    return plain(reports.reason(work.problem))


def title(page: "SiteScreen") -> tuple[Text, Text]:
    work, inks, preview = page.work, page.app.inks, page.planning.preview
    name = one_line(work.name, max(page.size.width // 4, 18))
    left = Text.assemble((name, "bold"), " (unsaved)" if work.unsaved else "")
    if work.site and preview and preview.tiles:
        points, tiles = count(len(preview.tiles.xy), "point"), count(preview.tiles.count, "tile")
        left.append(f"  {preview.hectares:,.1f} ha, {points}, {tiles}")

    def badge(text: str, paper: str) -> Text:
        return Text.assemble((f" {text} ", f"bold {inks.paper} on {paper}"))

    badges = []
    if page.planning.running:
        badges.append(badge("PLANNING", inks.good))
    elif work.problem or (preview and preview.error):
        badges.append(badge("PROBLEM: w", inks.danger))
    elif work.stale:
        badges.append(badge("STALE PLAN", inks.caution))
    if page.mode in MODES and page.size.width >= 100:
        badges.append(badge(MODES[page.mode], inks.text))
    return left, Text(" ").join(badges)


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
    if work.site and preview and preview.error:
        lines.append(f"! {reports.reason(preview.error)}")
    if work.plan and not work.stale:
        lines += [f"! {warning}" for warning in reports.warnings(work.plan)]
        lines += reports.separation(work.plan)
        lines += [reports.bounds(work.plan)] if work.plan.flights else []
    elif work.site:
        lines += [f"! {warning}" for warning in work.site.warnings]
    return "\n\n".join(lines) or "Nothing so far. Planning may bring warnings."
