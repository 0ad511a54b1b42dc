"""The survey day: a row for each aircraft, a bar for each flight and dots for each move."""

from dataclasses import dataclass

from rich.cells import cell_len
from rich.style import Style
from rich.text import Text
from textual import events
from textual.message import Message

from wadl_field.exporting.crews import move_end_s
from wadl_field.planning.crews import CrewMove, crew_moves
from wadl_field.planning.plan import Flight
from wadl_field.tui.base import BaseWidget
from wadl_field.tui.state.site_state import SiteState
from wadl_field.tui.text import one_line

LABEL_CELLS, SHORT_LABEL_CELLS = 12, 4
TICKS_MIN = (1, 2, 5, 10, 15, 30, 60, 120, 240, 480, 1440)


class Timeline(BaseWidget):
    """A chart of the survey day, with a row for each aircraft and a bar for each flight."""

    @dataclass
    class FlightClicked(Message):
        """A flight's bar was clicked."""

        number: int

    def __init__(self, state: SiteState) -> None:
        super().__init__(classes="frame")
        self.state = state

    def show(self, wanted: bool) -> None:
        """Redraw the timeline, or hide it if it is not wanted or there is nothing to fly."""
        plan = self.state.workspace.plan
        aircraft = {flight.aircraft for flight in plan.flights} if plan and wanted else ()
        self.border_title = "Timeline" + ", by aircraft" * (not self.app.is_roomy)
        self.display, self.styles.height = bool(aircraft), len(aircraft) + 1
        self.refresh()

    def render(self) -> Text:
        if not ((plan := self.state.workspace.plan) and plan.flights):
            return Text()
        is_narrow = not self.app.is_roomy
        margin = SHORT_LABEL_CELLS if is_narrow else LABEL_CELLS
        width = max(self.size.width - margin - 1, 1)
        cells_per_s = width / (plan.day_min * 60)
        unit = "min" if is_narrow else " Minutes"
        rows = [Text(unit.ljust(margin) + self._axis(width, 60 * cells_per_s))]
        moves = {move.before.number: move for move in crew_moves(plan)}

        def cell_of(seconds: float) -> int:
            return margin + round(seconds * cells_per_s)

        for aircraft in sorted({flight.aircraft for flight in plan.flights}):
            row = Text(f"{'' if is_narrow else ' Aircraft'} {aircraft}".ljust(margin))
            own = [flight for flight in plan.flights if flight.aircraft == aircraft]
            for flight in sorted(own, key=lambda flight: flight.start_s):
                if move := moves.get(flight.number):
                    row.pad_right(max(cell_of(move.leave_s) - len(row), 0))
                    row.append(self._walk(move, cell_of(move_end_s(move)) - len(row)))
                row.pad_right(max(cell_of(flight.start_s) - len(row), 0))
                row.append(self._bar(flight, cell_of(flight.end_s) - len(row)))
            rows.append(row)
        return Text("\n", no_wrap=True).join(rows)

    def _walk(self, move: CrewMove, width: int) -> str:
        """A move's dotted line, with where it leads as far as that fits."""
        labels = f" walk to {one_line(move.before.home)} ", "walk", ""
        label = next(text for text in labels if cell_len(text) == len(text) <= max(width - 2, 0))
        return label.center(width, self.app.glyphs.empty)

    def _bar(self, flight: Flight, width: int) -> Text:
        """A flight's bar, with its number and any mark as far as they fit."""
        palette, scene = self.app.palette, self.state.scene
        sign = self._sign(flight)
        selected = flight.number == scene.selected_flight
        short = f">{sign}{flight.number}<" if selected else f"{sign}{flight.number}"
        label = next((text for text in (short, short.strip("<>")) if len(text) <= width), "")
        colour = None if sign else scene.colours.get(flight.number)
        paper = palette.flight(colour)
        style = Style(color=palette.paper, bgcolor=paper, bold=True, meta={"flight": flight.number})
        return Text.assemble((label.center(width), style + Style(underline=selected)))

    def _sign(self, flight: Flight) -> str:
        """A tick for a flight that is flown, and "!" for one that was launched and left ground."""
        mark = self.state.workspace.project.marks.get(flight.number)
        if reviewed := self.state.reviewed_flights.get(flight.number):
            launched = "!" if mark or reviewed.state == "partly" else ""
            return self.app.glyphs.tick if reviewed.state == "flown" else launched
        return "" if mark is None else self.app.glyphs.tick if mark.reached is None else "!"

    def _axis(self, width: int, cells_per_min: float) -> str:
        """The top row: a scale of minutes."""
        step = next((step for step in TICKS_MIN if step * cells_per_min >= 7), TICKS_MIN[-1])
        axis = ""
        for minutes in range(0, int(width / cells_per_min) + 1, step):
            label = f"|{minutes}"
            if (at := round(minutes * cells_per_min)) + len(label) <= width:
                axis = axis.ljust(at) + label
        return axis

    def on_click(self, event: events.Click) -> None:
        if number := event.style.meta.get("flight"):
            self.post_message(self.FlightClicked(number))
