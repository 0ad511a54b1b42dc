"""An open site: the map, the panel beside it, and the keys that work whatever the panel."""

from textual.app import ComposeResult
from textual.binding import Binding
from textual.containers import Horizontal, Vertical

from wadl_field.errors import InputError
from wadl_field.site.model import Site
from wadl_field.tui import reports
from wadl_field.tui.dialogs.basic import Checklist, Notice, Question
from wadl_field.tui.editing.draft import Draft
from wadl_field.tui.flows import dialog_worker
from wadl_field.tui.map.scene import LAYERS, PlanShapes, Scene
from wadl_field.tui.panels.base import Panel
from wadl_field.tui.panels.day import DayPanel
from wadl_field.tui.panels.draw import DrawPanel, Sketch
from wadl_field.tui.panels.edit import EditPanel
from wadl_field.tui.panels.flights import FlightsPanel
from wadl_field.tui.panels.progress import ProgressPanel
from wadl_field.tui.panels.settings import SettingsPanel
from wadl_field.tui.screens.base import MainScreen
from wadl_field.tui.screens.site import status
from wadl_field.tui.screens.site.file_sync import FileSync
from wadl_field.tui.screens.site.planning import PlanRunner
from wadl_field.tui.state.workspace import Workspace
from wadl_field.tui.widgets.bars import Bar
from wadl_field.tui.widgets.keys import KeyBar
from wadl_field.tui.widgets.map_view import MapView
from wadl_field.tui.widgets.timeline import Timeline

ARROWS = {"left": "-1, 0", "right": "1, 0", "up": "0, 1", "down": "0, -1"}
WATCH_S = 0.5  # between looks at the files, and between copies of unsaved edits
MESSAGE_S = 5
LAST_WAIT_S = 2
ROOMY_ROWS = 36


class SiteScreen(MainScreen):
    AUTO_FOCUS = ""
    HORIZONTAL_BREAKPOINTS = [(0, "-small"), (140, "-wide")]
    BINDINGS = [
        Binding("r", "plan", "Plan", tooltip="Plan the flights, or replan what is left"),
        Binding("f5", "plan", show=False),
        Binding("e", "switch('edit')", "Edit", tooltip="Edit the fence, zones and homes"),
        Binding("s", "switch('settings')", "Settings", tooltip="Change the settings"),
        Binding("x", "export", "Export", tooltip="Export the missions"),
        Binding("d", "switch('day')", "Day", tooltip="Run the survey day: mark flights as flown"),
        Binding("ctrl+s", "save", "Save", tooltip="Save the site file"),
        Binding("u,ctrl+z", "undo", "Undo", tooltip="Undo"),
        Binding("y,ctrl+y", "redo", "Redo", tooltip="Redo"),
        Binding("w", "warnings", "Warnings", tooltip="Read the warnings and notes"),
        Binding("b", "last_plan", "Last plan", tooltip="Go back to the last plan"),
        Binding("l", "layers", "Layers", tooltip="Choose the map's layers"),
        Binding("f", "fit", "Fit", tooltip="Fit the site on the map"),
        Binding("plus,equals_sign,pageup", "zoom(1)", show=False, tooltip="Zoom in"),
        Binding("minus,pagedown", "zoom(-1)", show=False, tooltip="Zoom out"),
        Binding("v", "widen", show=False, tooltip="Hide or show the panel"),
        Binding("o", "close", "Open", tooltip="Open another site"),
        Binding(
            "ctrl+r", "start_over", show=False, tooltip="Plan afresh, as if nothing were flown"
        ),
        *(Binding(key, f"arrow({way}, False)", show=False) for key, way in ARROWS.items()),
        *(
            Binding(f"shift+{key}", f"arrow({way}, True)", show=False)
            for key, way in ARROWS.items()
        ),
    ]

    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self.workspace, self.map, self.timeline = workspace, MapView(self), Timeline()
        self.planning, self.files, self.shapes = PlanRunner(self), FileSync(self), PlanShapes()
        self.drawing = DrawPanel(self)
        self.panels: dict[str, Panel] = {
            "flights": FlightsPanel(self),
            "progress": ProgressPanel(self),
            "edit": EditPanel(self),
            "draw": self.drawing,
            "settings": SettingsPanel(self),
            "day": DayPanel(self),
        }
        self.mode = "flights"
        self.lit: int | None = None  # the number of the selected flight
        self.message = ""
        # The layers left out while the map shows flights, and while it does not.
        self.hidden = {True: {"points", "tiles"}, False: {"flights"}}
        self.title_bar, self.status_bar = Bar(id="title"), Bar(id="status")
        for panel in self.panels.values():
            panel.display = panel is self.panel
        # The larger panels join when they are first asked for, so that the map shows sooner.
        self.side = Vertical(self.panel, self.panels["progress"], self.drawing, id="side")

    @property
    def panel(self) -> Panel:
        return self.panels[self.mode]

    @property
    def help_topic(self) -> str:
        return self.panel.HELP_TOPIC

    @property
    def shows_flights(self) -> bool:
        """A stale plan gives way to the new tiles, unless one of its flights is being looked at."""
        fresh = not self.workspace.stale or self.mode == "day" or self.lit is not None
        return self.panel.SHOWS_FLIGHTS and self.workspace.plan is not None and fresh

    def compose(self) -> ComposeResult:
        yield self.title_bar
        yield Horizontal(self.map, self.side)
        yield from (self.timeline, self.status_bar, KeyBar())

    def on_mount(self) -> None:
        self.panel.enter()
        self.redraw()
        self.call_after_refresh(self._take_stock)

    @dialog_worker
    async def _take_stock(self) -> None:
        try:
            await self.files.open()
        finally:
            self.changed()
            self.set_interval(WATCH_S, self.files.watch)

    def on_resize(self) -> None:
        self.redraw()

    def on_unmount(self) -> None:
        self.planning.stop()
        self.files.write_recovery()

    def abandon(self) -> None:
        self.files.write_recovery()
        if self.planning.run:
            self.planning.run.end(LAST_WAIT_S)

    async def may_leave(self) -> bool:
        return await self.files.may_leave()

    def apply(self, draft: Draft, label: str, gesture: object = None) -> None:
        frame = self.workspace.frame
        self.workspace.apply(draft, label, gesture)
        self.changed()
        if self.workspace.frame is not frame:  # the first shape of an empty site
            self.map.fit()

    def changed(self) -> None:
        self.planning.follow_edits()
        self.redraw()

    def redraw(self) -> None:
        workspace, preview = self.workspace, self.planning.preview
        scene = Scene(workspace.features, self.hidden[self.shows_flights])
        scene.tiles = preview.tiles if preview and workspace.site else None
        if workspace.plan:
            self.shapes.populate_scene(
                scene, workspace.plan, workspace.project.marks, workspace.frame
            )
        self.panel.populate_scene(scene)
        self.map.show(scene)
        self.panel.redraw()
        roomy = self.mode == "flights" and self.size.height >= ROOMY_ROWS and self.shows_flights
        plan = workspace.plan if roomy or self.mode == "day" else None
        self.timeline.show(plan, workspace.project.marks, scene)
        self.title_bar.show(*status.title(self))
        self.cursor_moved()
        self.refresh_bindings()

    def cursor_moved(self) -> None:
        self.status_bar.show(*status.under_map(self))

    def say(self, message: str) -> None:
        """A few words under the map, which go away by themselves."""

        def forget() -> None:
            if self.message is message:
                self.message = ""
                self.cursor_moved()

        self.message = message
        self.set_timer(MESSAGE_S, forget)
        self.cursor_moved()

    def switch(self, mode: str) -> None:
        if mode != self.mode:
            self.panel.leave()
            self.panel.display, self.mode, self.message = False, mode, ""
            self.panel.display = True
            self.side.remove_class("-hidden")
            self.panel.enter()
        self.redraw()

    def draw(self, sketch: Sketch) -> None:
        self.drawing.sketch = sketch
        self.switch("draw")

    def light(self, number: int | None) -> None:
        self.lit = number
        self.redraw()

    def on_timeline_picked(self, event: Timeline.Picked) -> None:
        self.light(event.number)

    def progressed(self) -> None:
        if self.mode == "progress" and not self.planning.running:
            message = self.message
            self.switch("flights")
            self.message = message
        self.redraw()

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool | None:
        workspace, running = self.workspace, self.planning.running
        if self.mode == "draw":
            return action in ("arrow", "zoom", "fit", "layers", "widen")
        if action == "switch":
            return parameters[0] != self.mode and (parameters[0] != "day" or bool(workspace.plan))
        return {
            "undo": workspace.history.can_undo and self.mode != "day",
            "redo": workspace.history.can_redo and self.mode != "day",
            "last_plan": not running and workspace.plans.can_go_back,
            "start_over": bool(workspace.plan) and not running,
            "plan": self.mode != "progress",
        }.get(action, True)

    async def action_switch(self, mode: str) -> None:
        if self.panels[mode].parent is None:
            await self.side.mount(self.panels[mode])
        self.switch(mode)

    def action_back(self) -> None:
        self.lit = None
        self.switch("progress" if self.planning.running else "flights")

    def action_arrow(self, east: int, north: int, shifted: bool) -> None:
        self.panel.arrow(east, north, shifted)

    def action_zoom(self, steps: int) -> None:
        self.map.zoom(steps)

    def action_fit(self) -> None:
        self.map.fit()

    def action_widen(self) -> None:
        self.side.toggle_class("-hidden")

    @dialog_worker
    async def action_layers(self) -> None:
        flights = self.shows_flights
        text = (
            "Shown with a plan." if flights else "Shown while editing, and until there is a plan."
        )
        dialog = Checklist("Layers", text, LAYERS, LAYERS.keys() - self.hidden[flights])
        if (shown := await self.app.push_screen_wait(dialog)) is not None:
            self.hidden[flights] = LAYERS.keys() - shown
            self.redraw()

    def action_undo(self) -> None:
        self.panel.leave()
        self.say(f"Undone: {self.workspace.undo()}.")
        self.changed()

    def action_redo(self) -> None:
        self.panel.leave()
        self.say(f"Redone: {self.workspace.redo()}.")
        self.changed()

    def checked_site(self) -> Site:
        """As the files now have it."""
        self.files.follow_files()
        if self.workspace.unreadable:
            raise InputError(
                f"{self.workspace.unreadable}\n\nMend it, or save over it with Ctrl+S."
            )
        if self.workspace.site is None:
            raise InputError(status.problem(self.workspace))
        return self.workspace.site

    def action_plan(self, afresh: bool = False) -> None:
        self.planning.start(self.checked_site(), afresh)
        self.switch("progress")

    @dialog_worker
    async def action_start_over(self) -> None:
        text = (
            "The new plan will cover the whole site, what has been flown included. The record of "
            "those flights is kept in a file beside the site."
        )
        question = Question("Plan afresh?", text, c="Cancel", a="Plan afresh")
        if not self.workspace.project.flown or await self.app.push_screen_wait(question) == "a":
            self.action_plan(afresh=True)

    @dialog_worker
    async def action_last_plan(self) -> None:
        workspace = self.workspace
        self.files.follow_files()
        version = workspace.plans.other()
        if version.draft and (lost := reports.limits_lost(workspace.site, version.plan.site)):
            text = f"The site goes back too, to before these were added or changed: {lost}."
            question = Question("Go back?", text, c="Cancel", b="Go back")
            if await self.app.push_screen_wait(question) != "b":
                return
        self.panel.leave()
        self.lit = None
        try:
            workspace.plans.go_back(version)
            if version.draft:
                workspace.apply(version.draft, "go back to the last plan")
        finally:
            self.changed()
        site = ", and to the site as it was then" if version.draft else ""
        stale = ", which does not fit the site as it is" if workspace.stale else ""
        self.say(f"Back to the other plan{stale or site}. b returns.")

    def action_warnings(self) -> None:
        self.app.push_screen(Notice("Warnings and notes", status.notes(self)))

    @dialog_worker
    async def action_save(self) -> None:
        await self.files.save()

    @dialog_worker
    async def action_export(self) -> None:
        from wadl_field.tui.dialogs.export import export

        await export(self)

    @dialog_worker
    async def action_close(self) -> None:
        if await self.may_leave():
            self.app.pop_screen()
