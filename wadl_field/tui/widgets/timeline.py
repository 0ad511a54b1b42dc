"""The survey day: a row for each aircraft and a bar for each flight."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING

from rich.style import Style
from rich.text import Text
from textual import events
from textual.message import Message
from textual.widget import Widget

from wadl_field.planning.plan import Flight, FlightMark, Plan
from wadl_field.tui.map.scene import Scene

if TYPE_CHECKING:
    from wadl_field.tui.app import FieldApp

LABEL_CELLS = 12
TICKS_MIN = (1, 2, 5, 10, 15, 30, 60, 120, 240, 480, 1440)


class Timeline(Widget):
    app: "FieldApp"
    plan: Plan | None = None
    marks: Mapping[int, FlightMark] = {}
    scene = Scene()

    @dataclass
    class Picked(Message):
        number: int

    def show(self, plan: Plan | None, marks: Mapping[int, FlightMark], scene: Scene) -> None:
        self.plan, self.marks, self.scene = plan, marks, scene
        self.display = bool(plan and plan.flights)
        self.styles.height = len(self._aircraft) + 1
        self.refresh()

    @property
    def _aircraft(self) -> list[int]:
        return sorted({flight.aircraft for flight in self.plan.flights}) if self.plan else []

    def render(self) -> Text:
        if not (self.plan and self.plan.flights):
            return Text()
        width = max(self.size.width - LABEL_CELLS - 1, 1)
        cells_per_s = width / (self.plan.day_min * 60)
        rows = [self._axis(width, 60 * cells_per_s)]
        for aircraft in self._aircraft:
            row = Text(f" Aircraft {aircraft}".ljust(LABEL_CELLS))
            own = [flight for flight in self.plan.flights if flight.aircraft == aircraft]
            for flight in sorted(own, key=lambda flight: flight.start_s):
                row.pad_right(max(LABEL_CELLS + round(flight.start_s * cells_per_s) - len(row), 0))
                end = LABEL_CELLS + round((flight.start_s + flight.seconds) * cells_per_s)
                row.append(self._bar(flight, end - len(row)))
            rows.append(row)
        return Text("\n", no_wrap=True).join(rows)

    def _bar(self, flight: Flight, width: int) -> Text:
        palette, mark = self.app.palette, self.marks.get(flight.number)
        sign = "" if mark is None else self.app.glyphs.tick if mark.reached is None else "!"
        lit = flight.number == self.scene.selected_flight
        short = f">{sign}{flight.number}<" if lit else f"{sign}{flight.number}"
        label = next((text for text in (short, short.strip("<>")) if len(text) <= width), "")
        colour = None if mark else self.scene.colours.get(flight.number)
        paper = palette.selected if lit else palette.flight(colour)
        style = Style(color=palette.paper, bgcolor=paper, bold=True, meta={"flight": flight.number})
        return Text.assemble((label.center(width), style))

    def _axis(self, width: int, cells_per_min: float) -> Text:
        step = next((step for step in TICKS_MIN if step * cells_per_min >= 7), TICKS_MIN[-1])
        axis = ""
        for minutes in range(0, int(width / cells_per_min) + 1, step):
            label = f"|{minutes}"
            if (at := round(minutes * cells_per_min)) + len(label) <= width:
                axis = axis.ljust(at) + label
        return Text(" Minutes".ljust(LABEL_CELLS) + axis)

    def on_click(self, event: events.Click) -> None:
        if number := event.style.meta.get("flight"):
            self.post_message(self.Picked(number))
