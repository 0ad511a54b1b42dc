"""The widgets of an open site: which panel shows, and drawing them all from the state."""

from functools import partial

from rich.text import Text
from textual import on
from textual.app import ComposeResult
from textual.containers import Container, Horizontal, Vertical
from textual.widgets import ContentSwitcher
from textual.worker import Worker

from wadl_field.tui.base import MainScreen
from wadl_field.tui.panels.base import Panel
from wadl_field.tui.panels.cards import Cards
from wadl_field.tui.panels.day import DayPanel
from wadl_field.tui.panels.draw import DrawPanel
from wadl_field.tui.panels.edit import EditPanel
from wadl_field.tui.panels.flights import FlightsPanel
from wadl_field.tui.panels.homes import HomesPanel
from wadl_field.tui.panels.progress import ProgressPanel
from wadl_field.tui.panels.review import ReviewPanel
from wadl_field.tui.panels.settings import SettingsPanel
from wadl_field.tui.panels.views import ViewsPanel
from wadl_field.tui.screens.site import modes, status
from wadl_field.tui.screens.site.cursor_words import as_fits, cursor_place
from wadl_field.tui.screens.site.map_scene import MapScene
from wadl_field.tui.state.site_state import SiteState
from wadl_field.tui.state.workspace import Workspace
from wadl_field.tui.text import one_line
from wadl_field.tui.widgets.bars import Bar
from wadl_field.tui.widgets.keys import KeyBar
from wadl_field.tui.widgets.map_view import MapView
from wadl_field.tui.widgets.tabs import ModeTabs
from wadl_field.tui.widgets.timeline import Timeline

MESSAGE_S = 5
TIMELINE_ROWS = 36  # a screen this tall has room for the timeline beside the flights


class SiteLayout(MainScreen):
    """A map, one panel beside it, and the bars. The mode is the id of the panel that shows."""

    AUTO_FOCUS = ""
    HORIZONTAL_BREAKPOINTS = [(0, "-small"), (110, "-medium"), (140, "-wide"), (180, "-vast")]

    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self.workspace, self.state = workspace, (state := SiteState(workspace))
        self.map, self.timeline = MapView(state), Timeline(state)
        self.title_bar, self.status_bar = Bar(id="title"), Bar(id="status")
        self.drawing, self.day = DrawPanel(state, "draw"), DayPanel(state, "day")
        # The larger panels are mounted when they are first asked for, so that the map shows sooner.
        early = FlightsPanel(state, "flights"), ProgressPanel(state, "progress"), self.drawing
        self.homes = HomesPanel(state, "homes")
        late = EditPanel(state, "edit"), SettingsPanel(state, "settings"), self.day, self.homes
        photos = ViewsPanel(state, "views"), ReviewPanel(state, "review")
        self.panels = {panel.id: panel for panel in (*early, *late, *photos)}
        self.switcher = ContentSwitcher(*early, id="panels", initial="flights")
        self.cards = Cards(state)
        self.side = Vertical(self.switcher, id="side")
        self.map_frame = Container(self.map, id="map-frame", classes="frame")
        self.tabs, self.key_bar = ModeTabs(), KeyBar()
        self.message = ""  # under the map
        self.map_scene, self._frame = MapScene(state, self.map), workspace.frame
        self._previewer: Worker[None] | None = None
        self._counter: Worker[None] | None = None
        self._reviewer: Worker[None] | None = None

    @property
    def mode(self) -> str:
        """What is being done, such as "flights", "edit" or "day"."""
        return self.switcher.current or "flights"

    @property
    def panel(self) -> Panel:
        """The panel that shows."""
        return self.panels[self.mode]

    @property
    def shows_flights(self) -> bool:
        """Whether the map shows flights. Stale ones give way to the tiles, unless looked at."""
        looked_at = self.mode == "day" or self.state.selected_flight is not None
        has_flights = self.panel.SHOWS_FLIGHTS and self.workspace.plan is not None
        return has_flights and (looked_at or not self.workspace.stale)

    def compose(self) -> ComposeResult:
        self._fit_screen()
        yield from (self.title_bar, self.tabs)
        yield Horizontal(Vertical(self.map_frame, self.timeline, id="ground"), self.side)
        yield from (self.status_bar, self.key_bar)

    def on_mount(self) -> None:
        self.map_frame.border_title = "Map"
        self.bindings_updated_signal.subscribe(self, lambda _: self._redraw_keys())
        self.panel.enter()
        self.switch("flights")

    async def add_cards(self) -> None:
        """Mount the cards. They wait for this so that the map shows sooner."""
        await self.side.mount(self.cards)

    def on_resize(self) -> None:
        self._fit_screen()
        self.redraw()

    def _fit_screen(self) -> None:
        """Have the stylesheet frame each part and show the tabs, if there is room for that."""
        is_roomy = self.app.is_roomy
        sizes = {"-cramped": not is_roomy, "-roomy": is_roomy, "-large": self.app.is_large}
        self.update_classes(sizes)
        self.key_bar.omitted = modes.TAB_ACTIONS if is_roomy else ()

    def switch(self, mode: str) -> None:
        """Show another panel, which must be mounted."""
        if mode != self.mode:
            self.panel.leave()
            self.switcher.current, self.message = mode, ""
            self.side.remove_class("-hidden")
            self.panel.enter()
        self.help_topic = self.panel.HELP_TOPIC
        self.redraw()

    def show_edit(self) -> None:
        """Redraw after a change to the site, and have its grid and tiles worked out again."""
        if self._previewer is None or self._previewer.is_finished:
            self._previewer = self.run_worker(partial(self.state.update_preview, self.redraw))
        self.redraw()
        if self.workspace.frame is not self._frame:  # the first shape of an empty site
            self._frame = self.workspace.frame
            self.map.fit()

    def redraw(self) -> None:
        """Build the scene from the state, and draw the map, the panel and the bars."""
        flights = self.shows_flights
        self.map_scene.build(self.panel, flights)
        self.panel.redraw()
        if self.cards.is_mounted:
            self.cards.show(self.mode, self.panel.flight, modes.working_key(self, "w"))
        self.timeline.show(self.mode == "day" or (flights and self.size.height >= TIMELINE_ROWS))
        self.side.border_title = self.switcher.border_title = modes.TITLES[self.mode]
        self.refresh_bindings()  # which has the bars drawn
        self._count_views()
        self._review_cards()

    def _redraw_keys(self) -> None:
        """Draw the bars that name keys. Which keys work depends on what has the focus."""
        key = modes.working_key(self, "w")
        self.title_bar.ends = status.title(self.state, key, self.size.width, self.app.palette)
        self.tabs.tabs = tuple(modes.tabs(self, self.state, self.mode))
        self.redraw_status()

    def _count_views(self) -> None:
        """Have the plan's views counted, if the panel is to show them and they are not known."""
        is_wanted = self.mode == "views" or (self.mode == "flights" and not self.workspace.stale)
        is_idle = self._counter is None or self._counter.is_finished
        if is_wanted and is_idle and self.state.lacks_views:
            self._counter = self.run_worker(partial(self.state.count_views, self.redraw))

    def _review_cards(self) -> None:
        """Have the cards reviewed, if that is not done. While editing, it would never keep up."""
        is_wanted = self.mode in ("flights", "day", "review")
        is_idle = self._reviewer is None or self._reviewer.is_finished
        if is_wanted and is_idle and self.state.lacks_review:
            self._reviewer = self.run_worker(partial(self.state.update_review, self.redraw))

    @on(MapView.CursorMoved)
    def redraw_status(self) -> None:
        """Show the line under the map: the cursor's position, and a message or the panel's hint."""
        place, width = cursor_place(self.state), self.size.width - 4
        right = Text(one_line(modes.with_working_keys(self, self.message), width + 1), "bold")
        if not self.message:
            # The keys of these two are in the footer and the panel, so their hints can be spared.
            can_spare = self.mode in ("flights", "edit") or self.state.ruler is not None
            right = Text(self.panel.hint())
            if can_spare and len(as_fits(place, width)) + right.cell_len > width:
                right = Text()
        self.status_bar.ends = Text(as_fits(place, width - right.cell_len)), right

    def say(self, message: str) -> None:
        """Show a few words under the map, which go away by themselves."""

        def forget() -> None:
            if self.message is message:
                self.message = ""
                self.redraw_status()

        self.message = message
        self.set_timer(MESSAGE_S, forget)
        self.redraw_status()
