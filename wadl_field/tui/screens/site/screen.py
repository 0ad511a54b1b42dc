"""The keys of an open site and the messages of its panels, each sent on to the job it starts."""

from textual import on
from textual.binding import Binding

from wadl_field.site.settings import Position
from wadl_field.tui.base import dialog_worker
from wadl_field.tui.dialogs.basic import Question
from wadl_field.tui.dialogs.wind import ask_wind
from wadl_field.tui.panels.base import Panel, PanelMessage
from wadl_field.tui.panels.day import DayPanel
from wadl_field.tui.panels.draw import DrawPanel
from wadl_field.tui.panels.edit import EditPanel
from wadl_field.tui.panels.homes import HomesPanel
from wadl_field.tui.panels.progress import ProgressPanel
from wadl_field.tui.panels.review import ReviewPanel
from wadl_field.tui.screens.site import marking, modes, reviewing, warnings
from wadl_field.tui.screens.site.file_sync import FileSync
from wadl_field.tui.screens.site.going_back import go_to_last_plan
from wadl_field.tui.screens.site.map_keys import MAP_ACTIONS, MAP_KEYS, MapKeys
from wadl_field.tui.screens.site.planning import start_planning
from wadl_field.tui.state.workspace import Workspace
from wadl_field.tui.widgets.map_view import MapView
from wadl_field.tui.widgets.tabs import ModeTabs
from wadl_field.tui.widgets.timeline import Timeline
from wadl_field.wording import listed

POLL_S = 0.5  # between looks at the files, and between copies of unsaved edits
KILL_WAIT_S = 2  # for the planner's workers to go


class SiteScreen(MapKeys):
    """An open site, with the keys that work whichever panel shows."""

    BINDINGS = [
        Binding("r", "plan", "Plan", tooltip="Plan the flights, or replan what is left"),
        Binding("f5", "plan", show=False),
        Binding("a,f2", "wind", "Wind", tooltip="Set the wind, and see which flights fit it"),
        Binding("e", "switch('edit')", "Edit", tooltip="Edit the fence, zones and homes"),
        Binding("s", "switch('settings')", "Settings", tooltip="Change the settings"),
        Binding("x", "export", "Export", tooltip="Export the missions"),
        Binding("d", "switch('day')", "Day", tooltip="Run the survey day: mark flights as flown"),
        Binding("c", "switch('views')", "Views", tooltip="Map how many photos hold each spot"),
        Binding("m", "review", "Review", tooltip="Review the photos: find what ground is missing"),
        Binding("h", "switch('homes')", show=False, tooltip="Suggest homes to launch from"),
        Binding("ctrl+s", "save", "Save", tooltip="Save the site file"),
        Binding("u,ctrl+z", "undo", "Undo", tooltip="Undo"),
        Binding("y,ctrl+y", "redo", "Redo", tooltip="Redo"),
        Binding("w,f6", "warnings", "Warnings", tooltip="Read the warnings and notes"),
        Binding("b", "last_plan", "Last plan", tooltip="Go back to the last plan"),
        *MAP_KEYS,
        Binding("v", "toggle_panel", show=False, tooltip="Hide or show the panel"),
        Binding("o", "open", "Open", tooltip="Open another site"),
        Binding("ctrl+r", "afresh", show=False, tooltip="Plan afresh, as if nothing were flown"),
    ]

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self.files = FileSync(self)
        self._before_review = "flights"  # the mode to go back to

    def on_mount(self) -> None:
        self.call_after_refresh(self._open_files)

    @dialog_worker
    async def _open_files(self) -> None:
        """Read the plan and any unsaved edits once the map shows, then watch the files."""
        try:
            await self.add_cards()
            await self.files.open()
        finally:
            self.show_edit()
            self.set_interval(POLL_S, self.files.poll)

    def on_unmount(self) -> None:
        self.before_kill(wait_s=0)

    def before_kill(self, wait_s: float = KILL_WAIT_S) -> None:
        self.files.write_recovery()
        self.homes.stop_search(wait_s)
        if self.state.card_run:
            self.state.card_run.stop.set()
        if self.state.run:
            self.state.run.cancel(wait_s=wait_s)

    @property
    def is_planning(self) -> bool:
        return self.state.run is not None

    async def may_leave(self) -> bool:
        return await self.files.may_leave()

    @on(PanelMessage)
    @on(MapView.MouseUsed)
    @on(ModeTabs.Clicked)
    @on(Timeline.FlightClicked)
    def _act_on(self, message: object) -> None:
        """Act on a message from a panel or a widget. A failure becomes a dialog."""
        with self.app.reporting_errors():
            match message:
                case Panel.SiteEdited():
                    self.show_edit()
                case Panel.Changed():
                    self.redraw()
                case Panel.Reported(text):
                    self.say(text)
                case Panel.PointChosen(xy):
                    self.map.put_cursor(xy)
                case Panel.ZoomRequested(xy):
                    self.map.fit(xy)
                case Panel.PlanRequested():
                    self.action_plan()
                case Panel.Closed() if self.mode == "review" and self._before_review == "day":
                    self.switch("day")
                case Panel.Closed():
                    self.state.selected_flight = None
                    self.switch("progress" if self.state.run else "flights")
                case DayPanel.FlightSelected(number) | Timeline.FlightClicked(number):
                    self.state.selected_flight = number
                    self.redraw()
                case DayPanel.MarkRequested(how, cursor):
                    self._mark(how, cursor)
                case ReviewPanel.ReviewRequested(what):
                    self._review(what)
                case EditPanel.DrawingStarted(sketch):
                    self.drawing.sketch = sketch
                    self.switch("draw")
                case ModeTabs.Clicked(mode):
                    self.call_next(self.action_tab, mode)
                case HomesPanel.Requested():
                    self.call_next(self.action_switch, "homes")
                case DrawPanel.DrawingEnded():
                    self.switch("edit")
                case ProgressPanel.StopRequested() if self.state.run:
                    self.state.run.cancel()
                case MapView.MouseUsed(gesture, cell):
                    self.map_input.use_mouse(self.panel, gesture, cell)

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool | None:
        workspace, idle = self.workspace, self.state.run is None
        if self.mode == "draw":
            return action in (*MAP_ACTIONS, "toggle_panel", "warnings", "tab")
        if action == "switch":
            needs_plan = parameters[0] in modes.NEED_A_PLAN
            return parameters[0] != self.mode and (bool(workspace.plan) or not needs_plan)
        return {
            "undo": workspace.history.can_undo and self.mode not in ("day", "review"),
            "redo": workspace.history.can_redo and self.mode not in ("day", "review"),
            "review": self.mode not in ("review", "progress"),
            "last_plan": idle and workspace.plans.can_go_back,
            "afresh": idle and bool(workspace.plan),
            "plan": self.mode != "progress",
        }.get(action, True)

    async def action_switch(self, mode: str) -> None:
        if self.panels[mode].parent is None:
            await self.switcher.add_content(self.panels[mode])
        self.switch(mode)

    async def action_tab(self, mode: str) -> None:
        """Go to the mode of a tab that was clicked, or say why not."""
        if self.mode == "draw":
            self.say("Finish the drawing with enter, or cancel it with esc.")
        elif mode in modes.NEED_A_PLAN and not self.workspace.plan:
            self.say(f"{modes.TITLES[mode]} needs a plan. r plans.")
        elif mode == "review" and mode != self.mode:
            await self.action_review()
        else:
            await self.action_switch(mode)

    def action_toggle_panel(self) -> None:
        self.side.toggle_class("-hidden")

    @dialog_worker
    async def action_wind(self) -> None:
        self.panel.leave()
        if draft := await ask_wind(self.workspace):
            self.workspace.apply(draft, "set the wind")
        self.show_edit()

    def action_undo(self) -> None:
        self.panel.leave()
        self.say(f"Undone: {self.workspace.undo()}.")
        self.show_edit()

    def action_redo(self) -> None:
        self.panel.leave()
        self.say(f"Redone: {self.workspace.redo()}.")
        self.show_edit()

    def action_plan(self, afresh: bool = False, confirmed: bool = False) -> None:
        reviewing.refuse_if_reading(self.state, "plan")
        site = self.files.checked_site()
        if not (afresh or confirmed) and (at_risk := self.workspace.plans.settings_at_risk(site)):
            self._confirm_settings(at_risk)
            return
        start_planning(self, site, afresh)
        self.switch("progress")

    @dialog_worker
    async def _confirm_settings(self, at_risk: list[str]) -> None:
        text = f"The plan being flown has other settings than the site:{listed(at_risk)}"
        question = Question("Change them?", text, c="Cancel, to set them", p="Plan with the site's")
        if await question.ask() == "p":
            self.action_plan(confirmed=True)

    @dialog_worker
    async def action_afresh(self) -> None:
        """Plan the whole site anew, after asking if anything has been flown."""
        text = (
            "The new plan will cover the whole site, what has been flown included. The record of "
            "those flights and their photos is kept in files beside the site."
        )
        question = Question("Plan afresh?", text, c="Cancel", a="Plan afresh")
        if not self.workspace.plans.is_under_way or await question.ask() == "a":
            self.action_plan(afresh=True)

    @dialog_worker
    async def action_last_plan(self) -> None:
        self.files.reload_changed()
        await go_to_last_plan(self)

    @dialog_worker
    async def _mark(self, how: str, cursor: Position) -> None:
        """Mark the selected flight, undo a mark or ask how the day stands, for the day panel."""
        try:
            if how == "undo":
                marking.undo_mark(self)
            elif how == "now":
                await marking.ask_day_now(self)
            else:
                self.files.reload_changed()
                await marking.mark_flight(self, how, cursor)
        finally:  # a mark that could not be saved still holds
            self.redraw()

    async def action_review(self) -> None:
        """Show the review so far. If there is none, ask for a card at once."""
        self._before_review = self.mode
        await self.action_switch("review")
        if not (self.workspace.plans.has_cards or self.state.card_run or self.state.run):
            self._review("card")

    @dialog_worker
    async def _review(self, what: str) -> None:
        await reviewing.act_on(self, self.files, what)

    def action_warnings(self) -> None:
        self.app.push_screen(warnings.warnings_dialog(self.state))

    @dialog_worker
    async def action_save(self) -> None:
        await self.files.save()

    @dialog_worker
    async def action_export(self) -> None:
        from wadl_field.tui.screens.site.export import export  # the exporters are slow to load

        await export(self, self.files)

    def action_open(self) -> None:
        self.panel.leave()
        self.app.show_start(self.workspace.path)
