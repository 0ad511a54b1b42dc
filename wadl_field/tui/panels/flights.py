"""The plan: its totals, the change from the last one, and a table of flights."""

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

from rich.text import Text
from textual.app import ComposeResult
from textual.binding import Binding
from textual.widgets import OptionList, Static

from wadl_field.planning.plan import Flight, Plan
from wadl_field.tui import reports
from wadl_field.tui.editing.picking import distances_m
from wadl_field.tui.map.canvas import legs
from wadl_field.tui.map.scene import Scene
from wadl_field.tui.panels.base import Panel
from wadl_field.tui.text import cell, clock, one_line
from wadl_field.tui.widgets.profile import Profile
from wadl_field.tui.widgets.table import Rows
from wadl_field.wording import count

if TYPE_CHECKING:
    from wadl_field.tui.screens.site.screen import SiteScreen

WIDE_CELLS = 54
CLICK_CELLS = 2  # how far from a track a click may land


class FlightTable(Panel):
    """What the flights and the survey day share: a list, of which one flight may be lit."""

    SHOWS_FLIGHTS = True
    BINDINGS = [
        Binding("tab", "turn(1)", "Flight", tooltip="Select the next flight"),
        Binding("shift+tab", "turn(-1)", show=False, tooltip="Select the previous flight"),
        Binding("z", "zoom_to", show=False, tooltip="Zoom to the selected flight"),
    ]

    def __init__(self, page: "SiteScreen") -> None:
        super().__init__(page)
        self.summary, self.heading = Static(classes="summary"), Static(classes="heading")
        self.rows, self.details = Rows(), Static(classes="details")

    def compose(self) -> ComposeResult:
        yield from (self.summary, self.heading, self.rows, self.details)

    @property
    def flights(self) -> Sequence[Flight]:
        return self.workspace.plan.flights if self.workspace.plan else ()

    @property
    def flight(self) -> Flight | None:
        return next((flight for flight in self.flights if flight.number == self.page.lit), None)

    def show_table(self, heading: str, rows: Sequence[Text], details: Sequence[str]) -> None:
        self.heading.update(Text(heading))
        self.heading.display = bool(rows)
        order = [flight.number for flight in self.flights]
        self.rows.show(rows, order.index(self.flight.number) if self.flight else None)
        self.details.update(Text("\n".join(map(one_line, details))))
        self.details.display = bool(details)

    def number(self, flight: Flight) -> Text:
        palette = self.app.palette
        ink = f"bold {palette.paper} on {palette.flight(self.map.scene.colours.get(flight.number))}"
        width = len(str(max(other.number for other in self.flights)))
        return Text.assemble((f"{flight.number:>{max(width, 2)}}", ink), " " * (width < 3))

    def populate_scene(self, scene: Scene) -> None:
        scene.selected_flight = self.flight.number if self.flight else None

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool | None:
        return {"turn": bool(self.flights), "zoom_to": bool(self.flight)}.get(action, True)

    def action_turn(self, step: int) -> None:
        order = [flight.number for flight in self.flights]
        at = order.index(self.flight.number) + step if self.flight else min(step, 0)
        self.page.light(order[at % len(order)])

    def action_zoom_to(self) -> None:
        if self.flight:
            self.map.fit(self.workspace.frame.to_xy([point.at for point in self.flight.waypoints]))

    def on_option_list_option_selected(self, event: OptionList.OptionSelected) -> None:
        self.page.light(self.flights[event.option_index].number)

    def click_map(self, right: bool, twice: bool) -> None:
        """A survey leg counts before a transit leg that passes over it."""
        reach_m = CLICK_CELLS * self.map.view.cell_m[0]
        near = [
            (in_transit, away_m, track.number)
            for track in self.map.scene.tracks
            for in_transit, pairs in enumerate((track.survey, legs(track.xy)))
            if (away_m := distances_m(pairs, self.map.cursor).min(initial=1e9)) <= reach_m
        ]
        self.page.light(min(near)[2] if near else None)


class FlightsPanel(FlightTable):
    BINDINGS = [Binding("escape", "unlight", show=False, tooltip="Show all flights")]

    def compose(self) -> ComposeResult:
        yield from super().compose()
        yield Profile()

    def redraw(self) -> None:
        plan, flight = self.workspace.plan, self.flight
        self.summary.update(Text("\n").join(self._summary(plan)))
        wide = self.size.width >= WIDE_CELLS
        home_cells = max(self.size.width - (46 if wide else 27), 4)
        heading = f" # {'Home':<{home_cells}} " + (
            "Craft   Min Battery         Waypts Photos" if wide else " Min Battery  Wpt Pics"
        )
        rows = [self._row(flight, home_cells, wide) for flight in self.flights]
        self.show_table(heading, rows, self._details(flight) if flight else ())
        self.query_one(Profile).show(flight if plan and plan.site.survey.terrain else None)

    def _row(self, flight: Flight, home_cells: int, wide: bool) -> Text:
        assert self.workspace.plan
        minutes = flight.seconds / 60
        used = minutes / self.workspace.plan.site.aircraft.flight_min
        bar, stops, photos = self.app.glyphs.bar, len(flight.waypoints), flight.photos
        if wide:
            rest = f"{flight.aircraft:5} {minutes:5.1f} {bar(used, 10)} {used:4.0%}"
            rest += f" {stops:6} {photos:6}"
        else:
            rest = f"{minutes:4.1f} {bar(used, 4)}{used:4.0%} {stops:3} {photos:4}"
        return self.number(flight) + f"{cell(flight.home, home_cells)} {rest}"

    def _summary(self, plan: Plan | None) -> Iterator[Text]:
        palette, plans = self.app.palette, self.workspace.plans
        if plan is None:
            yield from self._first_steps()
            return
        yield Text(reports.plan_totals(plan), "bold")
        if self.workspace.stale:
            yield Text("Stale since your edit. r replans", f"bold {palette.caution}")
        elif self.workspace.project.marks:
            yield Text("r plans what is left to fly", f"bold {palette.caution}")
        if plans.earlier and plans.earlier.plan.flown != plan.flown:  # no like for like
            left = "left to fly; " if plan.flights else ""
            yield Text.assemble(left, ("b", f"bold {palette.key}"), " for the other plan")
        elif plans.earlier:
            yield Text(reports.change(plans.earlier.plan, plan))
            yield Text.assemble("from the last plan; ", ("b", f"bold {palette.key}"), " goes back")
        for line in reports.files_to_change(plans.reloads, "Export and load again"):
            yield Text(line, "bold")
        if not self.workspace.stale and (warnings := plan.all_warnings):
            text = f"! {count(len(warnings), 'warning')}: "
            yield Text.assemble((text, palette.caution), ("w", f"bold {palette.key}"), " to read")

    def _first_steps(self) -> Iterator[Text]:
        yield from (Text("No plan yet", "bold"), Text())
        steps = {
            "s": "Set your battery and heights",
            "e": "Edit the fence and the homes",
            "r": "Plan the flights",
            "x": "Export them",
        }
        for key, step in steps.items():
            yield Text.assemble((f" {key}  ", f"bold {self.app.palette.key}"), step)
        if self.workspace.site:
            for warning in self.workspace.site.warnings:
                yield from (Text(), Text(f"! {one_line(warning)}", self.app.palette.caution))

    @staticmethod
    def _details(flight: Flight) -> list[str]:
        pad = f", pad {flight.pad}" if flight.pad else ""
        return [
            f"Aircraft {flight.aircraft} from {flight.home}{pad}",
            f"Return height {flight.return_height_m:.0f} m, recall {clock(flight.recall_s)}",
        ]

    def hint(self) -> str:
        if self.flight:
            return "z zooms to it, esc shows all"
        return "arrows move, + - zoom, f fits"

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool | None:
        return bool(self.flight) if action == "unlight" else super().check_action(action, ())

    def action_unlight(self) -> None:
        self.page.light(None)
