"""The survey day: who flies what and when, and which flights are marked as flown or stopped."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from rich.text import Text
from textual.app import ComposeResult
from textual.binding import Binding

from wadl_field.exporting.separation import separation_notes
from wadl_field.planning.plan import Flight, FlightMark, Plan
from wadl_field.site.settings import Position
from wadl_field.tui.panels.base import PanelMessage
from wadl_field.tui.panels.flights import WIDE_CELLS, FlightListPanel
from wadl_field.tui.panels.wind_words import battery_cell, wind_lines
from wadl_field.tui.text import clock
from wadl_field.tui.widgets.keys import KeyPad, pad_keys

KEYS = pad_keys(
    ("space", "mark('flown')", "Flown", "Mark the flight as flown, or unmark it"),
    ("p", "mark('typed')", "Stop at...", "Mark a stop at a waypoint, time or position"),
    ("h", "mark('cursor')", "Stop at cursor", "Mark a stop at the cursor"),
)
KEYS.append(Binding("r", "request_plan", "Replan"))  # in the footer too


class DayPanel(FlightListPanel):
    """Every flight of the day, flown or not, with its launch time and its state."""

    HELP_TOPIC = "Survey day"
    BINDINGS = [
        Binding("escape", "close", "Back"),
        *KEYS,
        Binding("u,ctrl+z", "mark('undo')", "Undo mark", tooltip="Undo the last mark"),
    ]

    @dataclass
    class MarkRequested(PanelMessage):
        """The operator asked to mark the selected flight, or to undo the last mark."""

        how: str  # "flown"; stopped where "typed" or at the "cursor"; or "undo"
        cursor: Position  # as it was then, for the mouse may since have moved it

    def compose(self) -> ComposeResult:
        yield from super().compose()
        yield KeyPad(KEYS)

    @property
    def flights(self) -> Sequence[Flight]:
        plan = self.workspace.plan
        flights = [*plan.flights, *(mark.flight for mark in plan.flown)] if plan else []
        return sorted(flights, key=lambda flight: flight.number)

    @property
    def _marks(self) -> dict[int, FlightMark]:
        return {mark.flight.number: mark for mark in self.workspace.project.flown}

    def enter(self) -> None:
        super().enter()
        if self.flight is None:
            to_fly = {flight.number for flight in self.flights} - self._marks.keys()
            self.post_message(self.FlightSelected(min(to_fly, default=None)))

    def redraw(self) -> None:
        if plan := self.workspace.plan:
            self.summary.update(Text("\n").join(self._summary(plan)))
            wide, marks = self.size.width >= WIDE_CELLS, self._marks
            columns = {"#": "right"} | ({"Home": "fill"} if wide else {})
            columns |= {"Craft": "right", "Launch": "right", "State, battery": "left"}
            rows = [self._row(plan, f, marks.get(f.number), wide) for f in self.flights]
            self.show_table(columns, rows, separation_notes(plan) if self.size.height > 30 else [])

    def _row(self, plan: Plan, flight: Flight, mark: FlightMark | None, wide: bool) -> list[object]:
        state: str | Text
        if mark is None:
            todo = "load again" if flight.number in self.workspace.plans.reloads.load else "to fly"
            state = battery_cell(self.workspace, flight, f"{todo:11}", self.app.palette)
        elif mark.reached is None:
            state = f"{self.app.glyphs.tick} flown"
        else:
            state = f"! stopped {int(mark.reached)}/{len(mark.flight.waypoints)}"
        launch = "" if mark in plan.flown else f"+{clock(flight.start_s)}"
        return [self.coloured_number(flight), *[flight.home] * wide, flight.aircraft, launch, state]

    def _summary(self, plan: Plan) -> Iterator[Text]:
        project, caution = self.workspace.project, self.app.palette.caution
        yield Text(f"{len(project.flown)} of {len(self.flights)} flights launched", "bold")
        yield from wind_lines(self.workspace, self.app.palette)
        if project.marks or self.workspace.stale:
            yield Text("Press r to plan what is left", f"bold {caution}")
        elif plan.flights:
            yield Text(f"Last landing after {plan.day_min:.0f} min")
        if any(not conflict.timed for conflict in plan.separation.conflicts):
            yield Text("! Some must not fly together: w", caution)

    def hint(self) -> str:
        return "shift+arrows move the cursor"

    def take_arrow(self, east: int, north: int, shifted: bool) -> bool:
        if shifted:
            self.post_message(self.PointChosen(self.view.beside_cursor(east, north)))
        else:
            self.action_next_flight(east - north)
        return True

    def action_mark(self, how: str) -> None:
        self.post_message(self.MarkRequested(how, self.workspace.frame.position(self.view.cursor)))

    def click_map(self, right: bool, twice: bool) -> None:
        if right:
            self.action_mark("cursor")
        elif self.flight is None or twice:  # a click is also the way to put the cursor on a stop
            super().click_map(right, twice)
