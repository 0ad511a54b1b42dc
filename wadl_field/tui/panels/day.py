"""The survey day: marking flights as flown or stopped, so that the rest can be planned."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial

from rich.text import Text
from textual.app import ComposeResult
from textual.binding import Binding

from wadl_field.errors import InputError
from wadl_field.planning.marks import mark_at_spot, mark_done
from wadl_field.planning.plan import Flight, FlightMark, Plan
from wadl_field.project.typed_marks import describe_mark
from wadl_field.tui import reports
from wadl_field.tui.dialogs.basic import Question
from wadl_field.tui.dialogs.files import typed_path
from wadl_field.tui.dialogs.stopped import stop_form
from wadl_field.tui.flows import dialog_worker
from wadl_field.tui.panels.flights import WIDE_CELLS, FlightTable
from wadl_field.tui.text import cell, clock
from wadl_field.tui.widgets.keys import KeyPad

KEYS = [
    Binding("space", "flown", "Flown", False, tooltip="Mark the flight as flown, or unmark it"),
    Binding(
        "p", "stopped", "Stop at...", False, tooltip="Mark a stop at a waypoint, time or position"
    ),
    Binding("h", "stopped_here", "Stop at cursor", False, tooltip="Mark a stop at the cursor"),
    Binding("r", "screen.plan", "Replan"),
]


class DayPanel(FlightTable):
    HELP_TOPIC = "Survey day"
    BINDINGS = [
        Binding("escape", "screen.back", "Back"),
        *KEYS,
        Binding("u,ctrl+z", "take_back", "Undo mark", tooltip="Undo the last mark"),
    ]

    def compose(self) -> ComposeResult:
        yield from super().compose()
        yield KeyPad(KEYS)

    @property
    def flights(self) -> Sequence[Flight]:
        plan = self.workspace.plan
        flights = [*plan.flights, *(flown.flight for flown in plan.flown)] if plan else []
        return sorted(flights, key=lambda flight: flight.number)

    def enter(self) -> None:
        super().enter()
        if self.flight is None:
            self._light_next()

    def _light_next(self) -> None:
        flown = {flown.flight.number for flown in self.workspace.project.flown}
        waiting = [flight.number for flight in self.flights if flight.number not in flown]
        self.page.light(waiting[0] if waiting else None)

    def redraw(self) -> None:
        if (plan := self.workspace.plan) is None:
            return
        self.summary.update(Text("\n").join(self._summary(plan)))
        flown = {flown.flight.number: flown for flown in self.workspace.project.flown}
        home_cells = self.size.width - 37 if self.size.width >= WIDE_CELLS else 0
        rows = [self._row(plan, f, flown.get(f.number), home_cells) for f in self.flights]
        home = f"{'Home':<{home_cells}}" if home_cells else ""
        details = reports.separation(plan) if self.size.height > 30 else []
        self.show_table(f" # {home}Craft   Launch State", rows, details)

    def _row(self, plan: Plan, flight: Flight, flown: FlightMark | None, home_cells: int) -> Text:
        if flown:
            sign = self.app.glyphs.tick if flown.reached is None else "!"
            state = f"{sign} {reports.progress_of(flown)}"
        else:
            state = "load again" if flight.number in self.workspace.plans.reloads.load else "to fly"
        launch = "" if flown in plan.flown else f"+{clock(flight.start_s)}"
        home = cell(flight.home, home_cells) if home_cells else ""
        return self.number(flight) + f"{home}{flight.aircraft:5} {launch:>8} {state}"

    def _summary(self, plan: Plan) -> Iterator[Text]:
        project, caution = self.workspace.project, f"bold {self.app.palette.caution}"
        yield Text(f"{len(project.flown)} of {len(self.flights)} flights launched", "bold")
        if project.marks or self.workspace.stale:
            yield Text("Press r to plan what is left", caution)
        elif plan.flights:
            yield Text(f"Last landing after {plan.day_min:.0f} min")
        if any(not conflict.timed for conflict in plan.separation.conflicts):
            yield Text("! Some must not fly together: w", self.app.palette.caution)

    def hint(self) -> str:
        return "shift+arrows move the cursor"

    def _chosen(self) -> tuple[Plan, Flight]:
        self.page.files.follow_files()
        plan, flight = self.workspace.plan, self.flight
        if plan is None or flight is None:
            raise InputError("Select a flight first, with tab or a click.")
        if self.page.planning.running:
            raise InputError("Wait for the planning to end, then mark the flight.")
        if flight not in plan.flights:
            raise InputError(
                f"Flight {flight.number} is recorded in the plan, which covers only what it left. "
                "If that was a mistake, go back to the earlier plan with b."
            )
        return plan, flight

    def arrow(self, east: int, north: int, shifted: bool) -> None:
        if shifted:
            self.map.step_cursor(east, north)
        else:
            self.action_turn(east - north)

    async def _may_replace(self, old: FlightMark) -> bool:
        text = f"{describe_mark(old)} Is that mark wrong?"
        question = Question("Already marked", text, k="Keep it", c="Change it")
        return await self.app.push_screen_wait(question) == "c"

    async def _is_as_loaded(self, flight: Flight) -> bool:
        """A mark on a flight that differs from its file would record the wrong ground."""
        typed = self.app.preferences.export_folder(self.workspace.path)
        if not self.workspace.project.differs_from_export(
            flight, typed_path(typed, self.workspace.path.parent)
        ):
            return True
        text = (
            f"Flight {flight.number} has changed since the last export, to {typed}. If the "
            "aircraft flew the file from there, cancel, go back to that plan with b, and mark it."
        )
        question = Question("Not the exported flight", text, c="Cancel", m="Mark it anyway")
        return await self.app.push_screen_wait(question) == "m"

    async def _free_to_stop(self, flight: Flight) -> bool:
        """One stop may correct another unasked, but not a mark as flown."""
        if (old := self.workspace.project.marks.get(flight.number)) is None:
            return await self._is_as_loaded(flight)
        return old.reached is not None or await self._may_replace(old)

    @dialog_worker
    async def action_flown(self) -> None:
        plan, flight = self._chosen()
        if (old := self.workspace.project.marks.get(flight.number)) is None:
            if await self._is_as_loaded(flight):
                self._mark(mark_done(plan, flight.number))
        elif old.reached is None or await self._may_replace(old):
            self._change(partial(self.workspace.plans.mark, flight.number, None))
            self.page.say(f"Flight {flight.number} is to fly again.")

    @dialog_worker
    async def action_stopped(self) -> None:
        plan, flight = self._chosen()
        if await self._free_to_stop(flight):
            form = stop_form(plan, flight, self.app.preferences.formats)
            if flown := await self.app.push_screen_wait(form):
                self._mark(flown)

    @dialog_worker
    async def action_stopped_here(self) -> None:
        plan, flight = self._chosen()
        flown = mark_at_spot(plan, flight.number, self.workspace.frame.position(self.map.cursor))
        if await self._free_to_stop(flight):
            self._mark(flown)

    def action_take_back(self) -> None:
        if self.workspace.plans.can_take_back and not self.page.planning.running:
            self._change(self.workspace.plans.take_back)
            self.page.say("The last change to the marks is undone.")
        else:
            self.page.say("There is no new mark to undo.")

    def _mark(self, flown: FlightMark) -> None:
        self._change(partial(self.workspace.plans.mark, flown.flight.number, flown))
        self.page.say(describe_mark(flown))

    def _change(self, change: Callable[[], None]) -> None:
        try:
            change()
        finally:  # a mark that could not be saved still holds
            self.page.redraw()

    def click_map(self, right: bool, twice: bool) -> None:
        if right:
            self.action_stopped_here()
        elif self.flight is None or twice:  # a click is also the way to put the cursor on a stop
            super().click_map(right, twice)
