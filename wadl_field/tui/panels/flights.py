"""The plan: its totals, the change from the last one, and a table of flights."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

import shapely
from rich.text import Text
from textual.app import ComposeResult
from textual.binding import Binding
from textual.widgets import Static

from exporters.text import round_up
from wadl_field.planning.plan import Flight, Plan
from wadl_field.tui import reports
from wadl_field.tui.map.canvas import legs
from wadl_field.tui.map.scene import Scene
from wadl_field.tui.panels.base import Panel, PanelMessage
from wadl_field.tui.panels.crew_words import crew_details, crew_lines
from wadl_field.tui.panels.plan_words import plan_change, plan_totals
from wadl_field.tui.panels.review_words import review_lines
from wadl_field.tui.panels.views import COUNTING
from wadl_field.tui.panels.warning_words import warning_count_line
from wadl_field.tui.panels.wind_words import battery_cell, borne_lines, wind_lines
from wadl_field.tui.text import clock, one_line
from wadl_field.tui.widgets.table import Rows, Table
from wadl_field.wording import count

WIDE_CELLS = 44  # a panel this wide has room for whole headings
VAST_CELLS = 76  # and one this wide for long bars
CLICK_CELLS = 2  # how far from a track a click may land
COLUMNS = {
    "#": "right",
    "Home": "fill",
    "Aircraft": "right",
    "Launch": "right",
    "Min": "right",
    "Battery": "left",
    "Return, m": "right",
    "Waypoints": "right",
    "Photos": "right",
}
SHORT_TITLES = {"Waypoints": "Wpt", "Photos": "Pics"}
FIRST_STEPS = {
    "s": "Set your battery and heights",
    "e": "Edit the fence and the homes",
    "h": "Have homes suggested",
    "r": "Plan the flights",
    "x": "Export them",
    "m": "Review the photos afterwards",
}


class FlightListPanel(Panel):
    """What the flights and the survey day share: a table of flights, of which one is selected."""

    SHOWS_FLIGHTS = True
    BINDINGS = [
        Binding("tab", "next_flight(1)", "Flight", tooltip="Select the next flight"),
        Binding("shift+tab", "next_flight(-1)", show=False, tooltip="Select the previous flight"),
        Binding("z", "zoom_to", show=False, tooltip="Zoom to the selected flight"),
    ]

    @dataclass
    class FlightSelected(PanelMessage):
        """The operator selected a flight by its number, or none."""

        number: int | None

    def compose(self) -> ComposeResult:
        self.summary, self.details = Static(classes="summary"), Static(classes="details")
        self.table = Table()
        yield from (self.summary, self.table, self.details)

    @property
    def flights(self) -> Sequence[Flight]:
        """The flights in the table, in its order."""
        return self.workspace.plan.flights if self.workspace.plan else ()

    @property
    def flight(self) -> Flight | None:
        """The selected flight, if it is in the table."""
        return next((f for f in self.flights if f.number == self.state.selected_flight), None)

    def show_table(
        self,
        columns: Mapping[str, str],
        rows: Rows,
        details: Sequence[str],
        spare: Sequence[str] = (),
    ) -> None:
        """Show a row for each flight, and some lines of detail under the table."""
        at = self.flights.index(self.flight) if self.flight else None
        self.table.show(columns, rows, self.size.width, at, spare)
        has_card = self.app.is_roomy or not self.flight
        self.details.border_title = None if has_card else f"Flight {self.state.selected_flight}"
        self.details.update(Text("\n".join(map(one_line, details))))
        self.details.display = bool(details)

    def coloured_number(self, flight: Flight) -> Text:
        """A flight's number on the colour that it has on the map."""
        palette = self.app.palette
        colour = palette.flight(self.state.scene.colours.get(flight.number))
        return Text.assemble((f"{flight.number:2}", f"bold {palette.paper} on {colour}"))

    def populate_scene(self, scene: Scene) -> None:
        scene.selected_flight = self.flight.number if self.flight else None

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool | None:
        if action in ("zoom_to", "show_all"):
            return bool(self.flight)
        return action != "next_flight" or bool(self.flights)

    def action_next_flight(self, step: int) -> None:
        flights = self.flights
        at = flights.index(self.flight) + step if self.flight else min(step, 0)
        self.post_message(self.FlightSelected(flights[at % len(flights)].number))

    def action_zoom_to(self) -> None:
        if self.flight:
            xy = self.workspace.frame.to_xy([point.at for point in self.flight.waypoints])
            self.post_message(self.ZoomRequested(xy))

    def on_table_row_clicked(self, event: Table.RowClicked) -> None:
        self.post_message(self.FlightSelected(self.flights[event.index].number))

    def click_map(self, right: bool, twice: bool) -> None:
        """Select the nearest flight. A survey leg counts before a transit leg that passes over."""
        reach_m, cursor = CLICK_CELLS * self.view.cell_m[0], shapely.Point(self.view.cursor)
        near = [
            (in_transit, away_m, track.number)
            for track in self.state.scene.tracks
            for in_transit, pairs in enumerate((track.survey, legs(track.xy)))
            if (away_m := cursor.distance(shapely.MultiLineString(list(pairs)))) <= reach_m
        ]
        self.post_message(self.FlightSelected(min(near)[2] if near else None))


class FlightsPanel(FlightListPanel):
    """The panel that shows when nothing else is being done: the plan, or how to get one."""

    BINDINGS = [Binding("escape", "show_all", show=False, tooltip="Show all flights")]

    def redraw(self) -> None:
        plan, flight, width = self.workspace.plan, self.flight, self.size.width
        self.summary.update(Text("\n").join(self._summary(plan) if plan else self._first_steps()))
        titles = [SHORT_TITLES.get(title, title) for title in COLUMNS]
        titles = titles if width < WIDE_CELLS else list(COLUMNS)
        columns = dict(zip(titles, COLUMNS.values(), strict=True))
        rows = [self._row(flight) for flight in plan.flights] if plan else []
        details = self._details(plan, flight) if plan and flight and not self.app.is_roomy else ()
        self.show_table(columns, rows, details, spare=("Return, m", "Launch", "Aircraft"))

    def _row(self, flight: Flight) -> list[object]:
        used = self.workspace.loads[flight.number].battery_share
        bar = self.app.glyphs.bar(used, 10 if self.size.width >= VAST_CELLS else 4)
        battery = battery_cell(self.workspace, flight, f"{bar} ", self.app.palette)
        who = self.coloured_number(flight), flight.home, flight.aircraft
        when = f"+{clock(flight.start_s)}", f"{flight.seconds / 60:.1f}"
        size = len(flight.waypoints), flight.photos
        return [*who, *when, battery, round_up(flight.return_height_m), *size]

    def _summary(self, plan: Plan) -> Iterator[Text]:
        caution, key = self.app.palette.caution, f"bold {self.app.palette.key}"
        earlier, reloads = self.workspace.plans.earlier, self.workspace.plans.reloads
        yield Text(plan_totals(plan), "bold")
        if plan.flights and not self.workspace.stale:
            yield from self._photo_lines(plan)
        yield from wind_lines(self.workspace, self.app.palette)
        yield from crew_lines(self.workspace, self.app.palette, "d, i")
        yield from review_lines(self.state, self.app.palette)
        if self.workspace.stale:
            yield Text("Stale since your edit. r replans", f"bold {caution}")
        elif self.workspace.plans.has_news:
            yield Text("r plans what is left to fly", f"bold {caution}")
        if earlier and earlier.plan.flown != plan.flown:  # no like for like
            left = "What is left; " if plan.flights else ""
            yield Text.assemble(left, ("b", key), " for the other plan")
        elif earlier and not self.workspace.wind_changed:
            yield Text(plan_change(earlier.plan, plan))
            yield Text.assemble("from the last plan; ", ("b", key), " goes back")
        for line in reports.files_to_change(reloads, "Export and load"):
            yield Text(line, "bold")
        if warnings := warning_count_line(self.state, self.app.palette):
            yield warnings

    def _photo_lines(self, plan: Plan) -> Iterator[Text]:
        views, key = self.state.views, ("c", f"bold {self.app.palette.key}")
        if plan.site.camera is None:
            photos = count(sum(flight.photos for flight in plan.flights), "photo")
            yield Text(f"{photos}; views need a camera")
        elif views is None:
            yield from (Text(COUNTING), Text())  # two lines, so that the table stays put
        elif report := views.report:
            yield Text(reports.photo_totals(report))
            figures = f"Views {report.usual_views}, at worst {report.worst_views}; "
            yield Text.assemble(figures, key, " maps them")
        else:
            yield Text.assemble("No count of views: ", key, " says why")

    def _first_steps(self) -> Iterator[Text]:
        yield from (Text("No plan yet", "bold"), Text())
        for key, step in FIRST_STEPS.items():
            yield Text.assemble((f" {key}  ", f"bold {self.app.palette.key}"), step)
        palette = self.app.palette
        for line in (*review_lines(self.state, palette), *wind_lines(self.workspace, palette)):
            yield from (Text(), line)
        for warning in self.workspace.site.warnings if self.workspace.site else ():
            yield from (Text(), Text(f"! {one_line(warning)}", self.app.palette.caution))

    def _details(self, plan: Plan, flight: Flight) -> list[str]:
        pad = f", pad {flight.pad}" if flight.pad else ""
        # The recall time holds only in the wind that was planned for.
        recall = "" if self.workspace.wind_changed else f", recall {clock(flight.recall_s)}"
        return [
            f"Aircraft {flight.aircraft} from {flight.home}{pad}",
            f"Return height {round_up(flight.return_height_m)} m{recall}",
            *borne_lines(self.workspace, flight),
            *crew_details(plan, flight),
        ]

    def hint(self) -> str:
        return "z zooms to it, esc shows all" if self.flight else "arrows move, + - zoom, f fits"

    def action_show_all(self) -> None:
        self.post_message(self.FlightSelected(None))
