"""What the lists of flights say of the crews: what is in the air, batteries and moves."""

from collections.abc import Iterator

from rich.text import Text

from wadl_field.exporting import crews
from wadl_field.exporting.batteries import battery_reuses, battery_words
from wadl_field.planning.crews import hurried_moves
from wadl_field.planning.plan import Flight, Plan
from wadl_field.tui.state.workspace import Workspace
from wadl_field.tui.themes import Palette


def crew_lines(workspace: Workspace, palette: Palette, keys: str) -> Iterator[Text]:
    """Lines on launch times that cannot be kept, and on what is in the air, which `keys` change."""
    key, plan = f"bold {palette.key}", workspace.plan
    if plan and hurried_moves(plan) and not workspace.stale:
        yield Text("! No time to walk: r replans", f"bold {palette.danger}")
    if flying := workspace.plans.in_the_air():
        numbers = ", ".join(f"#{number}" for number in flying)
        yield Text.assemble(f"In the air: {numbers}; ", (keys, key), " corrects")
    if waited_min := workspace.plans.terms.waited_min:
        yield Text(f"Waited {waited_min:g} min")


def crew_details(plan: Plan, flight: Flight) -> list[str]:
    """Lines on a flight's battery, if they are counted, and on its crew's move to another home."""
    battery = battery_words(flight, battery_reuses(plan).get(flight.number))
    moves = crews.moves_by_flight(plan).get(flight.number, ())
    return [f"Battery no. {battery}"] * bool(battery) + [crews.move_words(move) for move in moves]
