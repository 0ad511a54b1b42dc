"""What the lists of flights say of the wind: each flight's battery, and what to do about it."""

from collections.abc import Iterator

from rich.text import Text

from wadl_field.planning.plan import Flight
from wadl_field.tui.state.workspace import Workspace
from wadl_field.tui.themes import Palette
from wadl_field.wording import count


def battery_cell(workspace: Workspace, flight: Flight, lead: str, palette: Palette) -> Text:
    """A flight's share of a battery in the site's wind, led by `lead` or else by what is wrong."""
    load, alarm = workspace.loads[flight.number], f"bold {palette.paper} on {palette.danger}"
    share = f"{load.battery_share:4.0%}"
    if flight.number in workspace.project.marks:
        return Text(lead + share)
    if workspace.wind_refusal:
        return Text.assemble(("too windy", alarm))
    if load.fits:
        return Text(lead + share)
    fault = f"too {'long' if load.too_long else 'fast'} "
    shown = fault if len(fault) <= len(lead) else fault.removeprefix("too ")
    return Text.assemble((shown.ljust(len(lead)) + share, alarm))


def wind_lines(workspace: Workspace, palette: Palette) -> Iterator[Text]:
    """Whether the flights may be flown in the site's wind, if that is news, and what to do."""
    if workspace.wind_refusal:
        yield Text(f"! {workspace.wind_refusal}", f"bold {palette.danger}")
    elif not workspace.wind_changed:
        return
    elif unfit := len(workspace.unfit_flights):
        verb = "does" if unfit == 1 else "do"
        yield Text(f"! {count(unfit, 'flight')} {verb} not fit the wind", f"bold {palette.danger}")
        yield Text.assemble(("r", f"bold {palette.key}"), " replans, and keeps those that fit")
    elif workspace.loads:
        air = "this wind" if workspace.wind else "with no wind"
        yield Text(f"Every flight fits {air}", f"bold {palette.good}")


def borne_lines(workspace: Workspace, flight: Flight) -> list[str]:
    """The strongest wind that a flight bears, and what a replan would make of that."""
    assert workspace.batteries
    written_mps, slowed_mps = workspace.batteries.borne(flight)
    slowed = f"  or {slowed_mps:g} m/s, slowed by a replan"
    return [f"Bears {written_mps:g} m/s from any side", *[slowed] * (slowed_mps > written_mps)]
