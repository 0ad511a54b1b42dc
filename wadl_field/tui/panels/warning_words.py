"""The panels' lines on warnings: how many there are, and those of one flight."""

from rich.text import Text

from wadl_field.exporting.crews import plan_warnings
from wadl_field.tui.state.site_state import SiteState
from wadl_field.tui.text import one_line
from wadl_field.tui.themes import Palette
from wadl_field.wording import count


def warning_count_line(state: SiteState, palette: Palette) -> Text | None:
    """The line that counts the warnings and names the key that shows them. None if none."""
    plan = state.workspace.plan
    if not (plan and not state.workspace.stale and (warnings := plan_warnings(plan))):
        return None
    text = f"! {count(len(warnings), 'warning')}: "
    return Text.assemble((text, palette.caution), ("w", f"bold {palette.key}"), " to read")


def flight_warning_lines(state: SiteState, number: int, palette: Palette) -> list[Text]:
    """One flight's warnings, worst first."""
    flights = state.workspace.plan.flights if state.workspace.plan else ()
    warnings = [text for flight in flights if flight.number == number for text in flight.warnings]
    return [Text(f"! {one_line(text)}", palette.caution) for text in warnings]
