"""The survey day: who flies what and when, and which flights are marked as flown or stopped."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from rich.text import Text
from textual.app import ComposeResult
from textual.binding import Binding

from exporters.text import round_up
from wadl_field.exporting import crews
from wadl_field.exporting.separation import separation_notes
from wadl_field.planning.plan import Flight, FlightMark, Plan
from wadl_field.review.words import flight_notes
from wadl_field.site.settings import Position
from wadl_field.tui.panels.base import PanelMessage
from wadl_field.tui.panels.crew_words import crew_details, crew_lines
from wadl_field.tui.panels.flights import FlightListPanel
from wadl_field.tui.panels.review_words import review_lines
from wadl_field.tui.panels.wind_words import battery_cell, wind_lines
from wadl_field.tui.text import clock
from wadl_field.tui.widgets.keys import KeyPad, pad_keys
from wadl_field.wording import rough_duration

COLUMNS = {
    "#": "right",
    "Home": "fill",
    "Aircraft": "right",
    "Launch": "right",
    "Bat": "right",
    "State, battery": "left",
}
SPARE_COLUMNS = ("Aircraft", "Bat")  # the timeline and the flight's details have these too
SHORT_ROWS = 20
NOTES_ROWS = 16  # a panel with so many rows besides its flights has room for the day's notes
KEYS = pad_keys(
    ("space", "mark('flown')", "Flown", "Mark the flight as flown, or unmark it"),
    ("p", "mark('typed')", "Stopped...", "Mark it as stopped at a waypoint, time or position"),
    ("h", "mark('cursor')", "Stopped here", "Mark it as stopped at the cursor"),
    ("i", "mark('now')", "In the air...", "Say which flights are in the air, and the time waited"),
)


class DayPanel(FlightListPanel):
    """Every flight of the day, flown or not, with its launch time and its state."""

    HELP_TOPIC = "Survey day"
    BINDINGS = [
        Binding("escape", "close", "Back"),
        *KEYS,
        Binding("r", "request_plan", "Replan"),
        Binding("m", "screen.review", "Review"),
        Binding("u,ctrl+z", "mark('undo')", "Undo mark", tooltip="Undo the last mark"),
    ]

    @dataclass
    class MarkRequested(PanelMessage):
        """The operator asked to mark the selected flight, undo a mark or say how the day stands."""

        how: str  # "flown"; stopped where "typed" or at the "cursor"; "undo"; or "now"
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

    @property
    def _launched(self) -> set[int]:
        """The flights that are marked, or that a review has seen."""
        reviewed = self.state.reviewed_flights.values()
        return {*self._marks, *(each.number for each in reviewed if each.state != "not flown")}

    def enter(self) -> None:
        super().enter()
        if self.flight is None:
            to_fly = {flight.number for flight in self.flights} - self._launched
            self.post_message(self.FlightSelected(min(to_fly, default=None)))

    def redraw(self) -> None:
        if not (plan := self.workspace.plan):
            return
        flying, marks, chosen = self.workspace.plans.in_the_air(), self._marks, self.flight
        self.summary.update(Text("\n").join(self._summary(plan, flying)))
        is_numbered = any(flight.battery for flight in plan.flights)
        columns = {t: align for t, align in COLUMNS.items() if is_numbered or t != "Bat"}
        cells = (self._cells(plan, f, marks.get(f.number), flying) for f in self.flights)
        rows = [[row[title] for title in columns] for row in cells]
        if is_numbered:  # "battery" is then the other column
            columns["State, used"] = columns.pop("State, battery")
        details = []
        if chosen and chosen in plan.flights and not self.app.is_roomy:  # else its card has these
            height = (
                f"Aircraft {chosen.aircraft}, return height {round_up(chosen.return_height_m)} m"
            )
            details = [height, *crew_details(plan, chosen)]
        if self.flight and (reviewed := self.state.reviewed_flights.get(self.flight.number)):
            details += flight_notes(reviewed)
        if self.size.height > len(rows) + NOTES_ROWS:
            details += [*crews.clock_notes(plan), *crews.limit_notes(plan), *separation_notes(plan)]
        self.show_table(columns, rows, details, SPARE_COLUMNS)

    def _cells(
        self, plan: Plan, flight: Flight, mark: FlightMark | None, flying: Sequence[int]
    ) -> dict[str, object]:
        """A flight's cell under each heading."""
        state: str | Text
        if reviewed := self._reviewed_state(flight, mark):
            state = reviewed
        elif mark is None:
            reloads = self.workspace.plans.reloads
            load = "load again" if flight.number in reloads.exported else "load"
            todo = load if flight.number in reloads.load else "to fly"
            todo = "in the air" if flight.number in flying else todo
            state = battery_cell(
                self.workspace, flight, f"{todo:{self._todo_cells(flying)}}", self.app.palette
            )
        elif mark.reached is None:
            state = f"{self.app.glyphs.tick} flown"
        else:
            state = f"! stopped {int(mark.reached)}/{len(mark.flight.waypoints)}"
        launch = "" if mark in plan.flown else f"+{clock(flight.start_s)}"
        who = self.coloured_number(flight), flight.home, flight.aircraft
        return dict(zip(COLUMNS, (*who, launch, flight.battery or "", state), strict=True))

    def _todo_cells(self, flying: Sequence[int]) -> int:
        """The room for the word before each share of a battery, so that the shares line up."""
        is_plain = not (flying or self.workspace.plans.reloads.load or self.workspace.unfit_flights)
        return len("to fly " if is_plain else "load again ")

    def _reviewed_state(self, flight: Flight, mark: FlightMark | None) -> str | None:
        """A flight's state by its photos or its log. None if they say nothing new."""
        reviewed = self.state.reviewed_flights.get(flight.number)
        if reviewed is None or (reviewed.state == "not flown" and mark is None):
            return None
        if reviewed.state == "not flown":
            return "! no photos"
        if not (reviewed.photos or reviewed.by_log):  # its mark stands in
            return None
        proof = "by log" if reviewed.by_log else f"{reviewed.photos}/{reviewed.planned_photos}"
        state = f"{self.app.glyphs.tick} flown" if reviewed.state == "flown" else "! partly"
        return f"{state} {proof}"

    def _summary(self, plan: Plan, flying: Sequence[int]) -> Iterator[Text]:
        launched, palette = len({*self._launched, *flying}), self.app.palette
        yield Text(f"{launched} of {len(self.flights)} flights launched", "bold")
        yield from review_lines(self.state, palette)
        yield from wind_lines(self.workspace, palette)
        yield from crew_lines(self.workspace, palette, "i")
        if self.workspace.plans.has_news or self.workspace.stale:
            yield Text("Press r to plan what is left", f"bold {palette.caution}")
        elif plan.flights:
            yield from self._length_lines(plan)
        if any(not conflict.timed for conflict in plan.separation.conflicts):
            yield Text("! Some must not fly together: w", palette.caution)

    def _length_lines(self, plan: Plan) -> Iterator[Text]:
        """When the day ends, and what bounds it if that is more than the flying."""
        runs_on = crews.clock_runs_on(plan)
        yield Text(
            f"Clock runs on; ends at +{clock(plan.day_min * 60)}"
            if runs_on
            else f"Last landing after {plan.day_min:.0f} min"
        )
        has_room = not runs_on or self.size.height > SHORT_ROWS
        if (limit := plan.day_limit) and limit.cause != "flying" and has_room:
            key = "w", f"bold {self.app.palette.key}"
            yield Text.assemble(f"{rough_duration(limit.lost_s)} lost to {limit.cause}: ", key)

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
