"""A plan and its export as the commands report them: a table and a few lines, or JSON."""

import io
import sys
from pathlib import Path

from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from exporters import FORMATS
from exporters.text import clock
from wadl_field.cautions.topics import card_warnings
from wadl_field.cli import output
from wadl_field.cli.day_summary import day_json
from wadl_field.cli.photo_summary import (
    photo_lines,
    photos_json,
    reviewed_json,
    reviewed_lines,
    view_chart,
)
from wadl_field.exporting import crews
from wadl_field.exporting.export import ExportResult
from wadl_field.exporting.return_heights import high_ground_m, return_height_notes
from wadl_field.exporting.separation import separation_notes
from wadl_field.planning.plan import Flight, Plan
from wadl_field.planning.views import ViewShades, photo_report
from wadl_field.planning.wind_check import bears, describe_wind, wind_load
from wadl_field.wording import count

BATTERY_CELLS = 8
ROOMY_COLUMNS = 100
COLUMNS = (
    "Flight",
    "Aircraft",
    "Home",
    "Launch",
    "Min",
    "Battery",
    "No.",
    "Waypoints",
    "Return",
    "Bears m/s",
)


def battery_used(plan: Plan, flight: Flight) -> float:
    """The share of the battery that a flight takes in the plan's wind, from 0 to 1."""
    return wind_load(plan, flight, plan.site.wind).battery_share


def plan_json(plan: Plan) -> dict[str, object]:
    return {
        "flights": len(plan.flights),
        "minutes": plan.minutes,
        "longest_min": plan.longest_min,
        "day_min": plan.day_min,
        "stops": plan.stops,
        **photos_json(plan, photo_report(plan)),
        "wind": plan.site.wind and plan.site.wind.model_dump(),
        **plan.statistics.model_dump(mode="json"),
        "flight_list": [flight_json(plan, flight) for flight in plan.flights],
        "flown": [flown.flight.number for flown in plan.flown],
        "reviewed": reviewed_json(plan),
        **day_json(plan),
        "separation": plan.separation.model_dump(mode="json"),
        "warnings": plan.all_warnings,
    }


def flight_json(plan: Plan, flight: Flight) -> dict[str, object]:
    borne = bears(plan, flight)
    return {
        "number": flight.number,
        "aircraft": flight.aircraft,
        "home": flight.home,
        "pad": flight.pad,
        "start_min": flight.start_s / 60,
        "minutes": flight.seconds / 60,
        "battery": battery_used(plan, flight),
        "battery_number": flight.battery,
        "waypoints": len(flight.waypoints),
        "photos": flight.photos,
        "return_height_m": flight.return_height_m,
        "high_ground_m": high_ground_m(plan, flight),
        "recall_min": flight.recall_s / 60,
        "max_wind_mps": borne.as_written_mps,
        "max_wind_slowed_mps": borne.slowed_mps,
        "warnings": card_warnings(flight, plan.site),
    }


def show_plan(plan: Plan) -> None:
    if plan.flights:
        output.say_exactly(render(flight_table(plan)))
        lines = [
            totals_line(plan),
            *return_height_notes(plan),
            *crews.flying_notes(plan, crews.BY_COMMAND),
            *crews.clock_notes(plan),
            *crews.crew_notes(plan),
            bounds_line(plan),
            wind_line(plan),
            *linking_lines(plan),
            *separation_notes(plan),
        ]
    else:
        lines = [f"{plan.site.name}: nothing is left to fly."]
    for line in lines + flown(plan) + reviewed_lines(plan):
        output.say(line)
    show_photos(plan)


def show_photos(plan: Plan) -> None:
    """Say what the photos give, with a map of the views if the site has a camera."""
    report = photo_report(plan)
    for line in photo_lines(plan, report):
        output.say(line)
    if report:
        show_view_chart(report)


def show_view_chart(report: ViewShades, worst: bool = False) -> None:
    """Draw a small map of views, if there is room. With `worst`, no missing spot is lost in it."""
    columns = Console().width if sys.stdout.isatty() else ROOMY_COLUMNS
    if chart := view_chart(report, columns, draws_blocks(), worst):
        output.say_exactly("\n".join(["", *chart, ""]))


def flight_table(plan: Plan) -> Table:
    table = Table(box=box.SIMPLE_HEAD, pad_edge=False, collapse_padding=True, show_edge=False)
    is_numbered = any(flight.battery for flight in plan.flights)
    for title in COLUMNS:
        if title == "No." and not is_numbered:
            continue
        if title == "Home":
            table.add_column(title, overflow="fold")
        else:
            table.add_column(title, justify="left" if title == "Battery" else "right", no_wrap=True)
    for flight in plan.flights:
        table.add_row(
            str(flight.number),
            str(flight.aircraft),
            Text(flight.home + (f" pad {flight.pad}" if flight.pad else "")),
            "in air" if flight.number in plan.day_start.flying else clock(flight.start_s),
            f"{flight.seconds / 60:.1f}",
            battery_bar(battery_used(plan, flight)),
            *[str(flight.battery or "")] * is_numbered,
            str(len(flight.waypoints)),
            f"{flight.return_height_m:.0f} m",
            "{:.1f}/{:.1f}".format(*bears(plan, flight)),
        )
    return table


def battery_bar(used: float) -> str:
    full, empty = "█░" if draws_blocks() else "#."
    return (full * round(used * BATTERY_CELLS)).ljust(BATTERY_CELLS, empty) + f" {used:4.0%}"


def draws_blocks() -> bool:
    return sys.stdout.isatty() and sys.stdout.encoding.lower().startswith("utf")


def render(table: Table) -> str:
    """A table as plain text, in ASCII unless the terminal can do better."""
    if not draws_blocks():
        table.box = box.Box("    \n    \n -- \n    \n    \n    \n    \n    \n", ascii=True)
    text = io.StringIO()
    width = max(Console().width, 72) if sys.stdout.isatty() else 200
    if width < ROOMY_COLUMNS:
        table.padding = (0, 0, 0, 0)
    Console(file=text, width=width, color_system=None).print(table)
    return "".join(f"\n{line.rstrip()}" for line in text.getvalue().splitlines()) + "\n"


def totals_line(plan: Plan) -> str:
    """The line that sums a plan up."""
    corners = count(plan.stops, "corner")
    return (
        f"{plan.site.name}: {count(len(plan.flights), 'flight')}, {plan.minutes:.1f} min in the "
        f"air, {corners}, {count(plan.statistics.points, 'photo point')}. "
        f"The last landing is {plan.day_min:.0f} min after {crews.clock_zero(plan)}."
    )


def bounds_line(plan: Plan) -> str:
    """The line that compares a plan with its lower bounds."""
    least = plan.statistics
    if not all(map(plan.site.is_pinned, plan.site.areas)):
        return (
            "Lower bounds, which leave out the ground near the edges: "
            f"{count(least.min_flights, 'flight')} and {least.min_minutes:.1f} min."
        )
    spare = len(plan.flights) - least.min_flights
    flights_gap = f"this plan has {spare} more" if spare else "met"
    time_gap = plan.minutes / least.min_minutes - 1 if least.min_minutes else 0
    loose = " With curves they are loose." if plan.site.aircraft.flies_curves else ""
    return (
        f"Lower bounds: {count(least.min_flights, 'flight')} ({flights_gap}) and "
        f"{least.min_minutes:.1f} min (this plan takes {time_gap:.1%} more).{loose}"
    )


def wind_line(plan: Plan) -> str:
    """The line that names the plan's wind, and explains the table's column of winds."""
    wind = plan.site.wind
    air = f"a wind of {describe_wind(wind)}" if wind else "still air"
    return (
        f"The batteries are for {air}. A flight bears the first wind given, from any direction, as "
        "it is written, and the second once a replan has slowed its legs."
    )


def linking_lines(plan: Plan) -> list[str]:
    """The line that says what the MILP proved, if it ran."""
    if plan.statistics.link_proven is None:
        return []
    proven = "proven" if plan.statistics.link_proven else "not proven"
    return [f"MILP: {proven} that no fewer flights link these tiles."]


def flown(plan: Plan) -> list[str]:
    """The line that lists the flights already flown, if there are any."""
    marks = [f"{f.flight.number}{'' if f.reached is None else ' (in part)'}" for f in plan.flown]
    return [f"Already flown: {', '.join(marks)}."] if marks else []


def show_files(result: ExportResult, out: Path) -> None:
    """List the folders that an export wrote, and the formats that refused it."""
    output.say(f"\nIn {out}:")
    for name, paths in result.files.items():
        output.say(f"  {name:<10} {count(len(paths), 'file'):>9}  {FORMATS[name].title}")
    for name in result.refused:
        output.say(f"  {name:<10} {'refused':>9}  {FORMATS[name].title}")
    if result.files:
        output.say("Read the pilot's notes in a folder before you load its files.")
